package results_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/results"
)

const xsdInteger = "http://www.w3.org/2001/XMLSchema#integer"

func columnsOf(width int, rows [][]rdf.Term) [][]rdf.Term {
	columns := make([][]rdf.Term, width)
	for _, row := range rows {
		for i, term := range row {
			columns[i] = append(columns[i], term)
		}
	}
	return columns
}

func write(t testing.TB, f results.Format, variables []string, rows [][]rdf.Term) string {
	t.Helper()
	var out strings.Builder
	w := results.NewWriter(&out, f, variables, map[string]string{"ex": "http://example.org/"})
	for batch := range slices.Chunk(rows, 700) {
		if err := w.Write(columnsOf(len(variables), batch), len(batch)); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil || w.Rows() != int64(len(rows)) {
		t.Fatalf("wrote %d of %d rows: %v", w.Rows(), len(rows), err)
	}
	return out.String()
}

func read(document string, f results.Format) (variables []string, rows [][]rdf.Term, _ error) {
	r, err := results.NewReader(strings.NewReader(document), f)
	if err != nil {
		return nil, nil, err
	}
	err = r.Select(func(columns [][]rdf.Term, n int) error {
		for i := range n {
			row := []rdf.Term{}
			for _, column := range columns {
				row = append(row, column[i])
			}
			rows = append(rows, row)
		}
		return nil
	})
	return r.Variables(), rows, err
}

func TestEachFormatIsWrittenAsSpecified(t *testing.T) {
	rows := [][]rdf.Term{
		{rdf.IRI("http://example.org/a"), rdf.LangLiteral("1,\"<\n", "en-GB")},
		{"", rdf.Literal("07", xsdInteger)},
		{rdf.Blank("b"), ""},
	}
	for format, want := range map[results.Format]string{
		results.JSON: `{"head":{"vars":["s","o"]},"results":{"bindings":[
{"s":{"type":"uri","value":"http://example.org/a"},"o":{"type":"literal","value":"1,\"<\n","xml:lang":"en-GB"}},
{"o":{"type":"literal","value":"07","datatype":"` + xsdInteger + `"}},
{"s":{"type":"bnode","value":"b"}}
]}}
`,
		results.XML: `<?xml version="1.0" encoding="UTF-8"?>
<sparql xmlns="http://www.w3.org/2005/sparql-results#">
<head><variable name="s"/><variable name="o"/></head>
<results>
<result><binding name="s"><uri>http://example.org/a</uri></binding><binding name="o"><literal xml:lang="en-GB">1,"&lt;
</literal></binding></result>
<result><binding name="o"><literal datatype="` + xsdInteger + `">07</literal></binding></result>
<result><binding name="s"><bnode>b</bnode></binding></result>
</results>
</sparql>
`,
		results.CSV:   "s,o\r\nhttp://example.org/a,\"1,\"\"<\n\"\r\n,07\r\n_:b,\r\n",
		results.TSV:   "?s\t?o\n<http://example.org/a>\t\"1,\\\"<\\n\"@en-GB\n\t\"07\"^^<" + xsdInteger + ">\n_:b\t\n",
		results.Table: "?s    ?o\n----  ---------------\nex:a  \"1,\\\"<\\n\"@en-GB\n      07\n_:b\n",
	} {
		if got := write(t, format, []string{"s", "o"}, rows); got != want {
			t.Errorf("%s:\n%s\nwant\n%s", format, got, want)
		}
	}
}

// randomRows puts special characters at every offset of the eight-byte scan.
func randomRows(random *rand.Rand, width, n int, specials string) [][]rdf.Term {
	text := func() string {
		var s strings.Builder
		for range random.IntN(4) {
			s.WriteString(strings.Repeat("x", random.IntN(20)))
			s.WriteRune([]rune(specials)[random.IntN(len([]rune(specials)))])
		}
		return s.String()
	}
	rows := make([][]rdf.Term, n)
	for i := range rows {
		rows[i] = make([]rdf.Term, width)
		for j := range rows[i] {
			rows[i][j] = []rdf.Term{
				"", rdf.Blank(fmt.Sprint("b", i)), rdf.IRI(fmt.Sprint("http://example.org/é?a,b&c=", i)),
				rdf.Literal(text(), ""), rdf.LangLiteral(text(), "de-CH"), rdf.Literal(text(), "a:b&c"),
			}[random.IntN(6)]
		}
	}
	return rows
}

const specials = "\"\\,;&<>'\t\r\n \x7fé😀\u2028]"

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for format, more := range map[results.Format]string{results.JSON: "\x00\x1f\b", results.TSV: "\x00\x1f\b", results.XML: "", results.CSV: "\x01"} {
		for width := range 4 {
			variables, rows := []string{"a", "é", "c"}[:width], randomRows(random, width, 2100, specials+more)
			document := write(t, format, variables, rows)
			if format == results.CSV {
				rows = asCSVKeeps(rows)
			}
			gotVariables, got, err := read(document, format)
			if err != nil || !slices.Equal(gotVariables, variables) || !reflect.DeepEqual(got, rows) {
				t.Errorf("%s, %d columns: read %v and %d rows, not what was written: %v", format, width, gotVariables, len(got), err)
			}
			if format == results.JSON && !json.Valid([]byte(document)) {
				t.Error("the JSON is not valid")
			}
		}
	}
}

func asCSVKeeps(rows [][]rdf.Term) [][]rdf.Term {
	for _, row := range rows {
		for i, term := range row {
			if term.Value() == "" {
				row[i] = ""
			} else if term.Kind() != rdf.KindBlank {
				row[i] = rdf.Literal(term.Value(), "")
			}
		}
	}
	return rows
}

func TestTheStandardLibraryReadsTheCSV(t *testing.T) {
	rows := randomRows(rand.New(rand.NewPCG(3, 4)), 2, 500, strings.ReplaceAll(specials, "\r", ""))
	records, err := csv.NewReader(strings.NewReader(write(t, results.CSV, []string{"a", "b"}, rows))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range rows {
		for j, term := range row {
			if got := strings.TrimPrefix(records[i+1][j], "_:"); got != term.Value() {
				t.Fatalf("row %d: got %q, want %q", i, got, term.Value())
			}
		}
	}
}

func TestBooleansAreReadBack(t *testing.T) {
	for _, format := range []results.Format{results.JSON, results.XML, results.CSV, results.TSV} {
		for _, want := range []bool{false, true} {
			var document bytes.Buffer
			if err := results.WriteBoolean(&document, format, want); err != nil {
				t.Fatal(err)
			}
			r, err := results.NewReader(&document, format)
			if err != nil {
				t.Fatal(err)
			}
			if got, isBoolean := r.Boolean(); got != want || !isBoolean {
				t.Errorf("%s: got %v, %v; want %v", format, got, isBoolean, want)
			}
		}
	}
}

func TestXMLRefusesCharactersThatItCannotCarry(t *testing.T) {
	for _, term := range []rdf.Term{"\"a\x01\"", "\"\uFFFF\"@en"} {
		w := results.NewWriter(io.Discard, results.XML, []string{"x"}, nil)
		if err := w.Write([][]rdf.Term{{term}}, 1); !errors.Is(err, results.ErrNotXML) || w.Close() == nil {
			t.Errorf("%s: got %v", term, err)
		}
	}
}

func TestTableAlignsWideTextAndDisarmsControls(t *testing.T) {
	got := write(t, results.Table, []string{"a", "b"}, [][]rdf.Term{{`"日本"`, "\"\x1b\u009b\u202e\""}, {"\"e\u0301\"", `"x"`}})
	want := "?a      ?b\n------  --------------------\n\"日本\"  \"\\u001B\\u009B\\u202E\"\n\"e\u0301\"     \"x\"\n"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	long := write(t, results.Table, []string{"a"}, slices.Repeat([][]rdf.Term{{`"x"`}}, 2500))
	if want := "?a\n---\n" + strings.Repeat("\"x\"\n", 2500); long != want {
		t.Errorf("a long table has %d bytes, want %d", len(long), len(want))
	}
}

func typicalColumns() (columns [][]rdf.Term, rows int) {
	columns, rows = make([][]rdf.Term, 2), 1024
	for i := range rows {
		columns[0] = append(columns[0], rdf.IRI(fmt.Sprint("http://www.Department7.University42.edu/UndergraduateStudent", i)))
		columns[1] = append(columns[1], rdf.Literal(fmt.Sprint("UndergraduateStudent", i, "@Department7.University42.edu"), ""))
	}
	return columns, rows
}

func TestWritersAllocateNothingForARow(t *testing.T) {
	columns, rows := typicalColumns()
	for _, format := range []results.Format{results.JSON, results.XML, results.CSV, results.TSV} {
		w := results.NewWriter(io.Discard, format, []string{"a", "b"}, nil)
		if n := testing.AllocsPerRun(5, func() { _ = w.Write(columns, rows) }); n > 0 {
			t.Errorf("%s: %v allocations a batch", format, n)
		}
	}
}

func BenchmarkWriter(b *testing.B) {
	columns, rows := typicalColumns()
	for _, format := range []results.Format{results.JSON, results.XML, results.CSV, results.TSV} {
		b.Run(string(format), func(b *testing.B) {
			w := results.NewWriter(io.Discard, format, []string{"a", "b"}, nil)
			for b.Loop() {
				if err := w.Write(columns, rows); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(w.Rows()), "ns/row")
		})
	}
}
