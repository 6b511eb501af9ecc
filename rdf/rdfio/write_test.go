package rdfio_test

import (
	"errors"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

// awkwardQuads draws terms from the pieces that each syntax has trouble with.
func awkwardQuads(format rdfio.Format) *rapid.Generator[[]rdf.Quad] {
	joined := func(pieces ...string) *rapid.Generator[string] {
		return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 4), func(s []string) string { return strings.Join(s, "") })
	}
	common := rdf.CommonPrefixes()
	tail := joined("a", "1", ".", "-", "_", ":", "/", "#", "%20", "%", "é", "🦉", "&", "'", ",", "?", "/../", "~")
	iri := func(end string) *rapid.Generator[rdf.Term] {
		return rapid.Custom(func(t *rapid.T) rdf.Term {
			return rdf.IRI(rapid.SampledFrom([]string{"http://e/", "e:", common["rdf"]}).Draw(t, "start") + tail.Draw(t, "tail") + end)
		})
	}
	pieces := []string{"a", "1", ".", "e1", "-", "true", " ", "\n", "\r", "\t", `"`, "'", `\`, `\n`, "<", "]]>", "&amp;", "é", "🦉", "\u0085", "\u2028", "\uFFFD", "\x7f"}
	if format != rdfio.RDFXML {
		pieces = append(pieces, "\x00", "\v", "\f", "\uFFFF")
	}
	literal := rapid.Custom(func(t *rapid.T) rdf.Term {
		text := joined(pieces...).Draw(t, "text")
		if tag := rapid.SampledFrom([]string{"", "", "", "en-GB", "en-gb", "DE"}).Draw(t, "tag"); tag != "" {
			return rdf.LangLiteral(text, tag)
		}
		xsd := common["xsd"]
		datatypes := []string{"", xsd + "integer", xsd + "decimal", xsd + "double", xsd + "boolean", common["rdf"] + "XMLLiteral", common["rdf"] + "JSON", "e:t"}
		return rdf.Literal(text, rapid.SampledFrom(datatypes).Draw(t, "datatype"))
	})
	node := rapid.OneOf(iri(""), rapid.SampledFrom([]rdf.Term{"_:1", "_:_1", "_:a.b", "_:é", "<e:s>"}))
	predicate := rapid.OneOf(iri("p"), rapid.SampledFrom([]rdf.Term{rdf.IRI(common["rdf"] + "type"), "<e:p>"}))
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) rdf.Quad {
		q := rdf.Quad{Subject: node.Draw(t, "s"), Predicate: predicate.Draw(t, "p"), Object: rapid.OneOf(literal, node).Draw(t, "o")}
		if format.HasGraphs() && rapid.Bool().Draw(t, "named") {
			q.Graph = node.Draw(t, "g")
		}
		return q
	}), 0, 20)
}

func awkwardPrefixes() rdf.Prefixes {
	prefixes := rdf.CommonPrefixes()
	prefixes[""], prefixes["ns1"], prefixes["a"], prefixes["xml"], prefixes["1"] = "http://e/", "e:", "http://e/a", "e:1", "e:a"
	return prefixes
}

func TestWhatIsWrittenReadsBackTheSame(t *testing.T) {
	for _, format := range rdfio.Formats() {
		t.Run(string(format), func(t *testing.T) {
			quads := awkwardQuads(format)
			for seed := range 300 {
				want := quads.Example(seed)
				text := write(t, format, awkwardPrefixes(), want)
				for _, o := range []rdfio.Options{{Format: format, Mode: rdfio.Strict}, {Base: "http://base/"}} {
					if got, err := rdfio.Parse(text, o); err != nil || !testkit.Isomorphic(got, want) {
						t.Fatalf("seed %d: %v\n%s\ngot  %q\nwant %q", seed, err, text, got, want)
					}
				}
			}
		})
	}
}

func TestLaterPagesMayBringNewNamespacesAndGraphs(t *testing.T) {
	for _, format := range rdfio.Formats() {
		want := append(staff(1500), sample(format.HasGraphs())...)
		text := write(t, format, rdf.Prefixes{"s": staffNamespace, "e": "http://e/"}, want)
		assertSame(t, parse(t, text, rdfio.Options{Format: format, Mode: rdfio.Strict}), want)
	}
}

func TestTriGIsGroupedAndDeclaresOnlyThePrefixesThatItUses(t *testing.T) {
	const want = `@prefix e: <http://e/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

e:ann a e:Person ;
    e:age 31,
        "x"^^xsd:int .

e:bob e:name "Bob"@en .

e:g {
    e:ann e:knows <http://f/cy> .
}
`
	prefixes := rdf.CommonPrefixes()
	prefixes["e"] = "http://e/"
	quads := parse(t, want, rdfio.Options{})
	mixed := []rdf.Quad{quads[0], quads[4], quads[3], quads[1], quads[2]}
	if got := write(t, rdfio.TriG, prefixes, mixed); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWhatAFormatCannotHoldIsAnError(t *testing.T) {
	for _, c := range []struct {
		format rdfio.Format
		quad   [4]rdf.Term
		want   string
	}{
		{rdfio.Turtle, [4]rdf.Term{"<a:s>", "<a:p>", "<a:o>", "<a:g>"}, "cannot hold the named graph <a:g>"},
		{rdfio.NQuads, [4]rdf.Term{`"s"`, "<a:p>", "<a:o>"}, "not an RDF statement"},
		{rdfio.JSONLD, [4]rdf.Term{"<a:s>", "_:p", "<a:o>"}, "not an RDF statement"},
		{rdfio.RDFXML, [4]rdf.Term{"<a:s>", "<a:/1>", "<a:o>"}, "the predicate <a:/1>"},
		{rdfio.RDFXML, [4]rdf.Term{"<a:s>", rdf.IRI(rdf.CommonPrefixes()["rdf"] + "li"), "<a:o>"}, "the predicate"},
		{rdfio.RDFXML, [4]rdf.Term{"<a:s>", "<a:p>", "\"\x01\""}, "U+0001"},
		{"csv", [4]rdf.Term{"<a:s>", "<a:p>", "<a:o>"}, "unknown RDF format"},
	} {
		_, err := written(c.format, nil, []rdf.Quad{{Subject: c.quad[0], Predicate: c.quad[1], Object: c.quad[2], Graph: c.quad[3]}})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %q: got the error %v, want %q", c.format, c.quad, err, c.want)
		}
	}
}

func TestAWriterStreamsAndKeepsItsFirstError(t *testing.T) {
	for _, format := range rdfio.Formats() {
		r, closed := io.Pipe()
		r.Close()
		w := rdfio.NewWriter(closed, format, nil)
		if err := rdf.SourceOf(staff(1500))(t.Context(), w.WriteBatch); !errors.Is(err, io.ErrClosedPipe) || !errors.Is(w.Close(), io.ErrClosedPipe) {
			t.Errorf("%s: before Close got %v", format, err)
		}
	}
}

func TestAnotherParserReadsWhatIsWritten(t *testing.T) {
	rapper := testkit.Tool(t, "rapper")
	for _, format := range []rdfio.Format{rdfio.NTriples, rdfio.NQuads, rdfio.Turtle, rdfio.TriG, rdfio.RDFXML} {
		want := append(append(staff(3), sample(format.HasGraphs())...),
			rdf.Quad{Subject: "_:1", Predicate: "<http://e/a.b>", Object: rdf.Literal("<&\"\\\r\n\t]]>", "http://e/t")})
		want[18].Object = rdf.LangLiteral("Zoë 🦉", "en") // rapper lowers the case of tags
		path := filepath.Join(save(t, "a", write(t, format, awkwardPrefixes(), want)), "a")
		out, err := exec.CommandContext(t.Context(), rapper, "-q", "-i", string(format), "-o", "nquads", path).Output()
		if err != nil {
			t.Fatalf("%s: %v", format, err)
		}
		assertSame(t, parse(t, string(out), rdfio.Options{Format: rdfio.NQuads}), want)
	}
}
