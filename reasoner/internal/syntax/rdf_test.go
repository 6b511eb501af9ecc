package syntax

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// spellingDialect gives every name and constant the spelling that it came with.
func spellingDialect() Dialect {
	terms := []string{""}
	intern := func(term string) (tuple.ID, error) {
		terms = append(terms, strings.ReplaceAll(term, "http://www.w3.org/2001/XMLSchema#", ""))
		return tuple.ID(len(terms) - 1), nil
	}
	return Dialect{
		Predicate: func(name string, isIRI bool, arity int) (*ast.Predicate, error) {
			if isIRI && arity > 2 {
				return nil, errors.New("too many arguments")
			} else if isIRI {
				name = "<" + name + ">"
			}
			return &ast.Predicate{Name: name, Arity: arity}, nil
		},
		IRI: func(iri string) (tuple.ID, error) { return intern("<" + iri + ">") },
		Literal: func(lexical, datatype, language string) (tuple.ID, error) {
			return intern(lexical + "^" + datatype + language)
		},
		Format:   func(id tuple.ID) string { return terms[id] },
		Prefixes: map[string]string{"ex": "x:"},
	}
}

func rdfTexts() [][2]string {
	return [][2]string{
		{"@prefix : <y:a#> . # comment\nPREFIX Up: <z:>\n:A(?x) :- Up:b.c(?x,<w:1%20>), helper(?x), not ex:é-1(?x).",
			"<y:a#A>(?x) :- <z:b.c>(?x,<w:1%20>), helper(?x), not <x:é-1>(?x)."},
		{`h(1,-4.5,4e2,true,"a","b"@en-GB,"c"^^ex:t,ex:,ex:a\/b).`,
			"h(1^integer,-4.5^decimal,4e2^double,true^boolean,a^,b^en-GB,c^x:t,<x:>,<x:a/b>)."},
		{"ex:p(X,N):-ex:q(X),N=#count{Y:ex:r(X,Y);Z :ex:r(Z,X)},N<3,X!=ex:a.",
			"<x:p>(X,N) :- <x:q>(X), #count{Y : <x:r>(X,Y); Z : <x:r>(Z,X)} = N, N < 3^integer, X != <x:a>."},
		{"PREFIX : <y:>\n:A(:b).", "<y:A>(<y:b>)."},
		{"ex:p(X) :- ub:q(X).", `r:1:12: prefix "ub:" is not declared`},
		{"<p>(1).", "r:1:1: the IRI is relative"},
		{"ex:p(1,2,3).", "r:1:1: too many arguments"},
		{"ex:p(alice).", `r:1:6: expected a variable, an IRI or a literal, found "alice"`},
		{"ex:p(1..3).", "r:1:6: rules over RDF cannot have intervals"},
		{"ex:p(?y) :- ex:q(?x).", "r:1:6: variable ?y is unsafe in the rule ex:p(?y) :- ex:q(?x)."},
		{"@prefix a <x:> .", `r:1:9: expected a prefix, such as "ex:", found "a"`},
	}
}

func TestRulesOverRDF(t *testing.T) {
	for _, c := range rdfTexts() {
		d := spellingDialect()
		rules, err := ParseRules("r", c[0], d)
		var got string
		if err != nil {
			got, _, _ = strings.Cut(err.Error(), "\n")
		}
		for _, rule := range rules {
			got += ast.Printer(d.Format).Rule(rule)
		}
		if got != c[1] {
			t.Errorf("%s\ngot  %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestOverRDFAnEquationComparesValuesUnlessItAssigns(t *testing.T) {
	rules, err := ParseRules("", "h(Z) :- X = 1, Y = X+1, Z = Y, Y = 2, X != 3, #sum{V : ex:p(X,W), V = W, W = X} = Z, ex:q(X).", spellingDialect())
	if err != nil {
		t.Fatal(err)
	}
	var got []ast.Comparator
	body := rules[0].Body
	for _, l := range slices.Concat(body[:6], body[5].Aggregate.Elements[0].Body[1:]) {
		got = append(got, l.Op)
	}
	if want := []ast.Comparator{ast.Equal, ast.Same, ast.Same, ast.Equal, ast.Unequal, ast.Equal, ast.Same, ast.Equal}; !slices.Equal(got, want) {
		t.Errorf("got comparators %d, want %d", got, want)
	}
}

func FuzzParseRules(f *testing.F) {
	for _, c := range rdfTexts() {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		var fault *Error
		if _, err := ParseRules("", text, spellingDialect()); err != nil && (!errors.As(err, &fault) || fault.Line > 1+strings.Count(text, "\n")) {
			t.Fatalf("an error without a place in the text: %v", err)
		}
	})
}
