package expr_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/expr"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

// A dictionary numbers terms, and counts how many it decodes.
type dictionary struct {
	ids     map[rdf.Term]tuple.ID
	terms   []rdf.Term
	decoded int
}

func (d *dictionary) Intern(term rdf.Term) (tuple.ID, error) {
	if _, known := d.ids[term]; !known {
		d.ids[term] = [...]tuple.ID{0, tuple.IRI, tuple.Blank, tuple.Literal}[term.Kind()] | tuple.ID(len(d.terms))
		d.terms = append(d.terms, term)
	}
	return d.ids[term], nil
}

func (d *dictionary) Decode(ids []tuple.ID, terms []rdf.Term) error {
	for i, id := range ids {
		terms[i] = d.terms[id.Serial()]
	}
	d.decoded += len(ids)
	return nil
}

// A query has the variables ?a, ?b and ?c, as far as it is given columns for them.
type query struct {
	testing.TB
	*dictionary
	env    *expr.Env
	exists expr.ExistsFunc
	after  *expr.Program
}

func newQuery(t testing.TB, account *budget.Account) *query {
	d := &dictionary{ids: map[rdf.Term]tuple.ID{"": tuple.None}, terms: []rdf.Term{""}}
	return &query{TB: t, dictionary: d, env: expr.NewEnv(d, account, "http://e/dir/file")}
}

func prefixes() rdf.Prefixes {
	p := rdf.CommonPrefixes()
	p[""] = "http://e/"
	return p
}

func (q *query) must(err error) {
	q.Helper()
	if err != nil {
		q.Fatal(err)
	}
}

func (q *query) tryCompile(text string) (*expr.Program, error) {
	q.Helper()
	parsed, err := syntax.Query("SELECT ("+text+" AS ?result) {}", syntax.Options{Prefixes: prefixes()})
	q.must(err)
	return q.env.Compile(parsed.Pattern.(*algebra.Project).Input.(*algebra.Extend).Expr, expr.Scope{
		Column: func(v algebra.Var) int { return slices.Index([]string{"a", "b", "c"}, parsed.Names[v]) },
		Exists: func(algebra.Pattern) (expr.ExistsFunc, error) { return q.exists, nil },
		After:  q.after,
	})
}

func (q *query) compile(text string) *expr.Program {
	q.Helper()
	p, err := q.tryCompile(text)
	q.must(err)
	return p
}

// column reads terms that spaces separate, with - for none.
func (q *query) column(text string) (ids []tuple.ID) {
	q.Helper()
	for word := range strings.FieldsSeq(text) {
		var triple rdf.Quad
		if word != "-" {
			var err error
			triple, err = syntax.Triple(":s :p "+word, syntax.Options{Prefixes: prefixes()})
			q.must(err)
		}
		id, _ := q.Intern(triple.Object)
		ids = append(ids, id)
	}
	return ids
}

func (q *query) spell(ids []tuple.ID) string {
	words := make([]string, len(ids))
	for i, id := range ids {
		if words[i] = "-"; id != tuple.None {
			words[i] = prefixes().Shorten(q.terms[id.Serial()])
		}
	}
	return strings.Join(words, " ")
}

func (q *query) eval(text string, in ...[]tuple.ID) []tuple.ID {
	q.Helper()
	out := make([]tuple.ID, max(tuple.Columns(in).Len(), 1))
	q.must(q.compile(text).Eval(q.Context(), in, len(out), out))
	return out
}

func TestFunctionsGiveWhatTheSpecificationSays(t *testing.T) {
	q := newQuery(t, nil)
	cases, err := os.ReadFile("testdata/functions.txt")
	q.must(err)
	for line := range strings.Lines(string(cases)) {
		if line == "\n" || line[0] == '#' {
			continue
		}
		text, want, _ := strings.Cut(strings.TrimSpace(line), " => ")
		if got := q.spell(q.eval(text)); got != want {
			t.Errorf("%s = %s, want %s", text, got, want)
		}
	}
}

func TestABatchGivesWhatItsRowsDoAlone(t *testing.T) {
	const terms = `- :x :y _:b 0 1 01 1.0 2e0 "NaN"^^xsd:double "" "1" "1"@en true "x"^^:T "x"^^xsd:integer`
	for _, text := range []string{
		"?a = ?b", "?a != 1", "?a < ?b || ?c", "?a && ?b && !?c", "(?a || ?b) && (?c || ?a = ?b)", "sameTerm(?a, ?b)",
		"IF(?a, ?b, ?c)", "IF(?a = ?b, IF(?c, ?a + 1, STR(?b)), COALESCE(?c + ?a, ?b))", "COALESCE(?a, ?b, ?c) = ?c",
		"?a IN (?b, ?c)", `?a IN (1, :x, "1", 2e0)`, "?a NOT IN (:x, :y)", `?a IN (0, "x"^^:T)`, "isIRI(?a) || isBlank(IF(?c, ?b, ?a))",
		"CONCAT(STR(?a), ?b)", "REGEX(?a, ?b)", "BOUND(?a) && DATATYPE(?b) = xsd:integer",
	} {
		q := newQuery(t, nil)
		ids, in := q.column(terms+" -"), make(tuple.Columns, 3) // 17³ rows, more than a batch
		for row := range len(ids) * len(ids) * len(ids) {
			for k := range in {
				in[k], row = append(in[k], ids[row%len(ids)]), row/len(ids)
			}
		}
		together, keep := q.eval(text, in...), make([]bool, in.Len())
		q.must(q.compile(text).Test(t.Context(), in, in.Len(), keep))
		// With constants in place of the variables, other paths are taken.
		for row := 0; row < in.Len(); row += 13 {
			a, b, c := q.spell(in[0][row:row+1]), q.spell(in[1][row:row+1]), q.spell(in[2][row:row+1])
			alone := strings.NewReplacer("BOUND(?a)", fmt.Sprint(a != "-"), "?a", constant(a), "?b", constant(b), "?c", constant(c)).Replace(text)
			if strings.Contains(alone, "_:") {
				continue
			}
			want := q.eval(alone)
			if truth := q.spell(q.eval("!(!(" + alone + "))")); together[row] != want[0] || keep[row] != (truth == "true") {
				t.Fatalf("%s = %s and kept = %v, but %s = %s", text, q.spell(together[row:row+1]), keep[row], alone, q.spell(want))
			}
		}
	}
}

// constant spells a term so that it does not compile to IDs.
func constant(term string) string {
	if term == "-" {
		return "(1/0)"
	}
	return "COALESCE(" + term + ", 1/0)"
}

func TestTestsOnIDsDecodeNothing(t *testing.T) {
	q := newQuery(t, nil)
	a, b := q.column(`:x :y 1 _:b -`), q.column(`:x 2 :y _:b :x`)
	for text, want := range map[string]string{
		"?a = ?b":                        "true false false true -",
		"?a != :x && !isBlank(?a)":       "false true true false -",
		"?a IN (:y, :z) || !BOUND(?a)":   "false true false false true",
		"IF(isLiteral(?a), ?b, ?a)":      ":x :y :y _:b -",
		"sameTerm(COALESCE(?a, :x), ?b)": "true false false true true",
	} {
		if got := q.spell(q.eval(text, a, b)); got != want || q.decoded > 0 {
			t.Errorf("%s = %s after decoding %d terms, want %s", text, got, q.decoded, want)
		}
	}
}

func TestExistsGetsTheOpenSolutionsAsOneBatch(t *testing.T) {
	q := newQuery(t, nil)
	var batches []string
	q.exists = func(_ context.Context, in tuple.Columns, rows int, holds []bool) error {
		batches = append(batches, q.spell(in[0][:rows]))
		holds[0] = true
		return nil
	}
	if got := q.spell(q.eval("isIRI(?a) && NOT EXISTS {}", q.column(":x 1 :y 2 :z"))); got != "false false true false true" || !slices.Equal(batches, []string{":x :y :z"}) {
		t.Errorf("got %s from the batches %q", got, batches)
	}
	q.exists = func(context.Context, tuple.Columns, int, []bool) error { return context.DeadlineExceeded }
	if err := q.compile("COALESCE(EXISTS {}, 1)").Eval(t.Context(), nil, 1, make([]tuple.ID, 1)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a failure became %v", err)
	}
}

func distinct(ids ...[]tuple.ID) int {
	return len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(ids...)))))
}

func TestBlankNodesAreOnePerStringAndSolution(t *testing.T) {
	q := newQuery(t, nil)
	a, b := q.column(`"x" "x"`), q.column(`"x" "y"`)
	first, left := q.compile("BNODE(?a)"), make([]tuple.ID, 2)
	q.must(first.Eval(t.Context(), tuple.Columns{a, b}, 2, left))
	elsewhere := q.eval("BNODE(?a)", a, b)
	q.after = first
	right := q.eval("BNODE(?b)", a, b)
	if left[0] != right[0] || distinct(left, right, elsewhere, q.eval("BNODE()", a)) != 7 {
		t.Errorf("got %s, then %s, and elsewhere %s", q.spell(left), q.spell(right), q.spell(elsewhere))
	}
	if other := newQuery(t, nil); other.spell(other.eval(`BNODE("x")`)) == q.spell(left[:1]) {
		t.Error("two queries make the same blank node")
	}
}

func TestGeneratorsDifferByRowAndTheClockDoesNot(t *testing.T) {
	q := newQuery(t, nil)
	rows := q.column("1 1 1")
	for text, want := range map[string]int{"RAND()": 3, "UUID()": 3, "STRUUID()": 3, "NOW()": 1} {
		if got := q.eval(text, rows); distinct(got) != want {
			t.Errorf("%s = %s", text, q.spell(got))
		}
	}
	if got := q.spell(q.eval("UUID()")); !regexp.MustCompile(`^<urn:uuid:\w{8}-\w{4}-4\w{3}-[89ab]\w{3}-\w{12}>$`).MatchString(got) {
		t.Errorf("UUID() = %s", got)
	}
}

func TestWhatIsNotSupportedFailsTheQuery(t *testing.T) {
	q := newQuery(t, nil)
	for text, want := range map[string]string{
		":f(1)": "<http://e/f>", "xsd:integer(1, 2)": "one argument", `REPLACE(?a, "a{1001}", "")`: "1000 times",
	} {
		if _, err := q.tryCompile(text); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want a mention of %s", text, err, want)
		}
	}
	err := q.compile(`REGEX("aa", ?a)`).Test(t.Context(), tuple.Columns{q.column(`"a{1001}"`)}, 1, make([]bool, 1))
	if !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("a pattern from the data: %v", err)
	}
}

func TestGrowingStringsAreCharged(t *testing.T) {
	account := budget.New(nil, 1<<20, "--query-memory")
	q := newQuery(t, account)
	in := tuple.Columns{slices.Repeat(q.column(`"`+strings.Repeat("é", 2000)+`"`), 300)}
	for _, text := range []string{`REPLACE(?a, ".", ?a)`, "CONCAT(?a, ?a)", "UCASE(?a)", "ENCODE_FOR_URI(?a)", `STRLANG(?a, "en")`, "xsd:string(?a)"} {
		var exceeded *budget.Error
		if err := q.compile(text).Test(t.Context(), in, in.Len(), make([]bool, in.Len())); !errors.As(err, &exceeded) {
			t.Errorf("%s: %v", text, err)
		}
	}
	if err := account.Charge(1 << 20); err != nil {
		t.Errorf("the memory was not given back: %v", err)
	}
}

func TestACancelledQueryStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := newQuery(t, nil).compile("1 + 1").Test(ctx, nil, 1, make([]bool, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkFilter(b *testing.B) {
	for _, text := range []string{"isIRI(?b) && ?b != :x", "?a * 2 + 1 < 100.5", `CONTAINS(STR(?b), "77")`, `REGEX(STR(?b), "n7+$")`} {
		b.Run(text, func(b *testing.B) {
			q, in := newQuery(b, nil), make(tuple.Columns, 2)
			for i := range 4096 {
				ids := q.column(fmt.Sprint(i, " :n", i))
				in[0], in[1] = append(in[0], ids[0]), append(in[1], ids[1])
			}
			p, keep := q.compile(text), make([]bool, in.Len())
			b.ReportAllocs()
			for b.Loop() {
				q.must(p.Test(b.Context(), in, in.Len(), keep))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*in.Len()), "ns/row")
		})
	}
}
