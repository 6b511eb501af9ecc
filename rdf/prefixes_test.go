package rdf_test

import (
	"testing"

	"github.com/scops/scops/rdf"
)

func TestShortenWritesOnlyWhatReadsBackTheSame(t *testing.T) {
	p := rdf.CommonPrefixes()
	xsd := p["xsd"]
	p["ex"], p["same"], p["deep"], p["not a name"] = "http://e/", "http://e/", "http://e/a_", "http://f/"
	for term, want := range map[rdf.Term]string{
		rdf.IRI("http://e/x"):              "ex:x",
		rdf.IRI("http://e/"):               "ex:",
		rdf.IRI("http://e/1.a%20:é"):       "ex:1.a%20:é",
		rdf.IRI("http://e/a_b"):            "deep:b",
		rdf.IRI("http://e/a_-b"):           "ex:a_-b",
		rdf.IRI("http://e/x."):             "<http://e/x.>",
		rdf.IRI("http://e/x/y"):            "<http://e/x/y>",
		rdf.IRI("http://e/50%"):            "<http://e/50%>",
		rdf.IRI("http://f/x"):              "<http://f/x>",
		rdf.Blank("b"):                     "_:b",
		rdf.Literal("+01", xsd+"integer"):  "+01",
		rdf.Literal("1.0", xsd+"integer"):  `"1.0"^^xsd:integer`,
		rdf.Literal("", xsd+"integer"):     `""^^xsd:integer`,
		rdf.Literal("1.", xsd+"decimal"):   `"1."^^xsd:decimal`,
		rdf.Literal("1.e3", xsd+"double"):  "1.e3",
		rdf.Literal("true", xsd+"boolean"): "true",
		rdf.Literal("1", xsd+"boolean"):    `"1"^^xsd:boolean`,
		rdf.Literal("true", ""):            `"true"`,
		rdf.LangLiteral("a\n\"", "en-GB"):  `"a\n\""@en-GB`,
		"":                                 "",
	} {
		if got := p.Shorten(term); got != want {
			t.Errorf("%s: got %s, want %s", term, got, want)
		}
	}
}
