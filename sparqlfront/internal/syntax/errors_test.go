package syntax_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

func parseEither(text string, o syntax.Options, update bool) (err error) {
	if update {
		_, err = syntax.Update(text, o)
	} else {
		_, err = syntax.Query(text, o)
	}
	return err
}

// In each text, ¦ marks the place that the error must name.
func TestErrorsGivePlaceAndCause(t *testing.T) {
	for _, c := range []struct {
		update     bool
		text, want string
	}{
		{text: "¦", want: "expected SELECT, ASK, CONSTRUCT or DESCRIBE, but the text ends"},
		{text: "SELECT *\n{ ?s ?p ?o¦\n\n", want: "but the text ends"},
		{text: "SELECT *\n{ \"é\" ¦rdfs:label ?o }", want: "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>"},
		{text: "ASK { ?s ?p ?o ¦?s ?p ?o }", want: `expected ".", ";", "," or "}", found "?s"`},
		{text: "ASK { ?s ¦A ?o }", want: "expected a predicate"},
		{text: "ASK { ?s ?p ¦<o> }", want: "is relative, and there is no base"},
		{text: "ASK { ?s ?p ¦<a:b c> }", want: "holds no space"},
		{text: `ASK { ?s ?p ¦<a:\u0022> }`, want: "an IRI cannot hold"},
		{text: "ASK { ?s ?p ¦\"a\n\" }", want: "not closed on its line"},
		{text: `ASK { FILTER REGEX(?s, "a¦\.") }`, want: `write a backslash as \\`},
		{text: `ASK { ?s ?p "¦\uD800" }`, want: "code point of a character"},
		{text: "ASK { ?s ?p \"¦\xE9\" }", want: "byte 0xE9 is not UTF-8"},
		{text: "ASK { FILTER(¦substr(?s)) }", want: "must be 2 or 3, not 1"},
		{text: "ASK { FILTER(¦COUNT(*)) }", want: "only in SELECT, HAVING or ORDER BY"},
		{text: "SELECT (SUM(¦MAX(?x)) AS ?y) {}", want: "not in another aggregate"},
		{text: "SELECT (EXISTS { FILTER(¦MAX(?x)) } AS ?y) {}", want: "only in SELECT"},
		{text: "SELECT ¦COUNT(*) {}", want: "needs brackets and a name"},
		{text: "SELECT ¦(?s + COUNT(*) AS ?n) { ?s ?p ?o }", want: "?s is selected, but"},
		{text: "SELECT ¦* {} ORDER BY COUNT(*)", want: "SELECT * cannot"},
		{text: "SELECT ?x (1 AS ¦?x) {}", want: "?x is already in use"},
		{text: "ASK { OPTIONAL { ?x :p 1 } BIND(1 AS ¦?x) }", want: "?x is already in use"},
		{text: "ASK { _:a :p 1 BIND(1 AS ?x) ¦_:a :p 2 }", want: "another basic graph pattern"},
		{text: "ASK { VALUES (?a ¦?a) {} }", want: "listed twice"},
		{text: "ASK { VALUES (?a ?b) { ¦(1) } }", want: "a value for each variable (2), found 1"},
		{text: "ASK {} LIMIT ¦-1", want: "without a sign"},
		{text: "ASK {} LIMIT 1 ¦ORDER BY ?x", want: "in that order"},
		{text: "¦CLEAR ALL", want: "this is an update"},
		{update: true, text: "¦ASK {}", want: "this is a query"},
		{update: true, text: "CLEAR ALL ; ¦;", want: "expected INSERT"},
		{update: true, text: "INSERT { :s :p 1 }¦", want: "write INSERT DATA"},
		{update: true, text: "INSERT DATA { GRAPH ¦?g {} }", want: "a variable cannot"},
		{update: true, text: "INSERT DATA { ¦1 :p :o }", want: "a literal cannot be the subject"},
		{update: true, text: "DELETE WHERE { :s :p ¦(1) }", want: "a blank node cannot"},
		{update: true, text: "INSERT DATA { _:a :p 1 } ; INSERT DATA { ¦_:a :p 1 }", want: "another operation"},
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			before, after, _ := strings.Cut(c.text, "¦")
			lines := strings.Split(before, "\n")
			place := fmt.Sprintf("%d:%d: ", len(lines), len([]rune(lines[len(lines)-1]))+1)
			err := parseEither(strings.ReplaceAll(before+after, "\n", lineEnd), options(), c.update)
			if _, ok := errors.AsType[*rdf.SyntaxError](err); !ok || !strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%q: got %v\nwant %s%s", c.text, err, place, c.want)
			}
		}
	}
}

func TestDepthIsLimitedInEveryKindOfNesting(t *testing.T) {
	for name, text := range map[string]func(n int) string{
		"groups":     nest("ASK {", "{", "", "}", "}"),
		"subqueries": nest("ASK {", "SELECT * {", "", "}", "}"),
		"brackets":   nest("ASK { FILTER", "(", "1", ")", "}"),
		"calls":      nest("ASK { FILTER ", "STR(", "1", ")", "}"),
		"exists":     nest("ASK {", "FILTER EXISTS {", "", "}", "}"),
		"paths":      nest("ASK { ?s ", "(", ":p", ")*", " ?o }"),
		"lists":      nest("ASK { ?s :p ", "(", "1", ")", "}"),
		"blanks":     nest("ASK { ?s :p ", "[:p ", "1", "]", "}"),
		"sums":       nest("ASK { FILTER(1", strings.Repeat("+1*1", 50), "", "", ")}"),
		"variables":  nest("ASK { ?s :p []", strings.Repeat(", []", 100), "", "", "}"),
		"optionals":  nest("ASK {", strings.Repeat("OPTIONAL {}", 100), "", "", "}"),
	} {
		o := options()
		o.MaxDepth = 20
		if _, err := syntax.Query(text(19), o); err != nil {
			t.Errorf("%s within the limit: %v", name, err)
		}
		for _, n := range []int{21, 2000} {
			if _, err := syntax.Query(text(n), o); err == nil || !strings.Contains(err.Error(), "--max-depth") {
				t.Errorf("%s, %d deep: got %v", name, n, err)
			}
		}
	}
}

func nest(before, opening, inside, closing, after string) func(int) string {
	return func(n int) string {
		return before + strings.Repeat(opening, n) + inside + strings.Repeat(closing, n) + after
	}
}

func TestLongFlatListsAreNotNesting(t *testing.T) {
	for _, text := range []func(int) string{
		nest("ASK { FILTER(?x", " || ?x = 1", "", "", ")}"),
		nest("ASK { {}", " UNION { BIND(1 AS ?x) }", "", "", "}"),
		nest("ASK { VALUES ?x {", " 1", "", "", "}}"),
		nest("CONSTRUCT { ?s :p (", " 1", "", "", ")} {}"),
	} {
		o := options()
		o.MaxDepth = 5
		if _, err := syntax.Query(text(5000), o); err != nil {
			t.Error(err)
		}
	}
}

func TestAShortTextCannotExpandWithoutBound(t *testing.T) {
	text := "PREFIX p: <a:" + strings.Repeat("x", 1<<20) + "> ASK { VALUES ?x {" + strings.Repeat(" p:a", 10_000) + "}}"
	if _, err := syntax.Query(text, options()); err == nil || !strings.Contains(err.Error(), "expand this text") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		`BASE <a:/b> PREFIX p: <c> SELECT DISTINCT ?s (GROUP_CONCAT(?o; SEPARATOR="\t") AS ?n) FROM NAMED p:g { ?s p:a\.b/^a*|!(:p) [ :q (1 -2.e3 'x'@en) ]
		OPTIONAL { GRAPH ?g { _:b ?p """\u0041"""^^p:t } FILTER(?a NOT IN (1) && BOUND(?b)) } } GROUP BY ?s HAVING(SUM(?o) > 1) ORDER BY DESC(?s) LIMIT 1`,
		`CONSTRUCT { [] :p ?o } { {SELECT ?o {} VALUES (?o) {(UNDEF)}} UNION { SERVICE SILENT :e { BIND(EXISTS {} AS ?x) } } MINUS {} }`,
		`DESCRIBE * { ?\u0078 a :C }`,
		`INSERT DATA { GRAPH :g { _:a :p true } }; WITH :g DELETE { ?s ?p ?o } INSERT { } USING :g WHERE {}; DELETE WHERE { GRAPH ?g {} }; LOAD :d; COPY :a TO DEFAULT`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		q, queryErr := syntax.Query(text, options())
		if queryErr == nil {
			printer{q.Names}.print(q.Pattern) // panics on a missing node or an unknown variable
		}
		_, updateErr := syntax.Update(text, options())
		_, tripleErr := syntax.Triple(text, options())
		for _, err := range []error{queryErr, updateErr, tripleErr} {
			if fault, ok := errors.AsType[*rdf.SyntaxError](err); err != nil && (!ok || fault.Line < 1 || fault.Column < 1 || fault.Error() == "") {
				t.Errorf("an error without a place: %v", err)
			}
		}
	})
}
