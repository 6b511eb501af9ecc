package owl2dl_test

import (
	"strings"
	"testing"

	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/store"
)

func parseRules(text string) (*owl2dl.Rules, error) {
	return owl2dl.ParseRules(owl2dl.RuleFile{Name: "test.dl", Text: "@prefix : <http://e/> . @prefix ex: <http://e/> .\n" + text})
}

// adopt makes rules the database's, and stores their terms if asked to.
func (d *database) adopt(text string, storeTerms bool) {
	d.t.Helper()
	var err error
	d.rules, err = parseRules(text)
	succeed(d.t, err)
	if storeTerms {
		_, err = d.store.Write(d.t.Context(), func(txn *store.Txn) error {
			for _, term := range d.rules.Terms() {
				succeed(d.t, txn.Intern(term))
			}
			return txn.SetMeta("rules", text)
		})
		succeed(d.t, err)
	}
}

func TestUserRulesWorkTogetherWithTheOntology(t *testing.T) {
	for _, storeTerms := range []bool{true, false} {
		d := databaseOf(t, `:teaches rdfs:domain :Faculty . :Busy rdfs:subClassOf :Tired . :heads rdfs:domain :Chair .
			:a :teaches :c1, :c2 ; :pay 1.5 . :b :teaches :c1, :c2 ; :heads :d . :c :teaches :c3 ; :born "2001-01-01"^^xsd:date .
			:Paid owl:onProperty :twice ; owl:someValuesFrom xsd:decimal .`)
		d.adopt(`ex:Busy(X) :- ex:Faculty(X), not ex:Chair(X), #count{C : ex:teaches(X,C)} >= 2.
			ex:twice(X,T) :- ex:pay(X,P), T = P * 2.
			ex:Young(X) :- ex:born(X,D), D > "2000-06-01"^^xsd:date.
			shares(X,Y,C) :- ex:teaches(X,C), ex:teaches(Y,C).
			ex:colleague(X,Y) :- shares(X,Y,_), X != Y.
			rdf:type(X,ex:Any) :- rdf:type(X,ex:Young).
			ex:Any(ex:newcomer).`, storeTerms)
		d.expectAnswers(underRL, "?x a :Tired .", ":a", "?x :twice ?t .", ":a 3.0", "?x a :Any .", ":c, :newcomer", "?x a :Paid .", ":a",
			"?x :colleague ?y .", ":a :b, :b :a", ":c a ?c .", ":Any, :Faculty, :Young", ":b ?p :a .", ":colleague")
		d.expectAnswers(owl2dl.Request{Regime: owl2dl.RDFS}, "?x a :Tired .", "")
	}
}

func TestUserRulesCountNamesAndMayDeriveEqualitiesAndAxioms(t *testing.T) {
	d := databaseOf(t, `:a :mail "m" ; :likes :x . :b :mail "m" . :x owl:sameAs :y . :A :narrowerThan :B . :a a :A .`)
	d.adopt(`owl:sameAs(X,Y) :- ex:mail(X,M), ex:mail(Y,M).
		rdfs:subClassOf(C,D) :- ex:narrowerThan(C,D).
		ex:liked(X,N) :- ex:B(X), N = #count{Y : ex:likes(X,Y)}.`, true)
	d.expectAnswers(underRL, "?x owl:sameAs ?y .", ":a :b, :b :a, :x :y, :y :x", "?x :liked ?n .", ":a 2, :b 2")
}

func TestLiteralsThatRulesMakeHaveDatatypesAndValues(t *testing.T) {
	const data = `:Number owl:unionOf (xsd:integer xsd:decimal) . :Rated owl:onProperty :rate ; owl:someValuesFrom :Number . :a :pay 1.5 .`
	d := databaseOf(t, data)
	d.adopt("ex:rate(X,7) :- ex:pay(X,_).", true)
	d.expectAnswers(underRL, "?x a :Rated .", ":a")
	d.adopt("ex:rate(X,R) :- ex:pay(X,P), R = P * 2.", true)
	d.expectAnswers(underRL, "?x a :Rated .", ":a", ":a a ?c .", ":Rated")
	if got := d.view(underFull).why(":a :rate 3").Text(examplePrefix()); !strings.Contains(got, "3.0 owl:sameAs 3  [dt-eq]") {
		t.Errorf("the proof does not pass through the computed spelling:\n%s", got)
	}
}

func TestUserRulesApplyWithinEachGraph(t *testing.T) {
	d := databaseOf(t, `:g { :a a :P ; :knows :b . :a owl:sameAs :c . } :h { :a a :P . }`)
	d.adopt(`ex:Lonely(X) :- ex:P(X), not ex:knows(X,_). ex:friends(X,N) :- ex:P(X), N = #count{Y : ex:knows(X,Y)}.`, true)
	d.expectAnswers(perGraph, "GRAPH ?g { ?x a :Lonely }", ":a :h", "GRAPH ?g { ?x :friends ?n }", ":a 0 :h, :a 1 :g, :c 1 :g")
}

func TestBadRulesAreRefusedWithTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"ex:A(Who) :- not ex:B(Who).":      "Who",
		"ex:A(X) :- ex:B(X), not ex:A(X).": "http://e/A",
		"ex:p(X,X,X) :- ex:B(X).":          "a class takes one and a property two",
		"ex:A(X) :- no:B(X).":              "test.dl:2",
	} {
		if _, err := parseRules(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, which lacks %q", text, err, want)
		}
	}
}

func TestAxiomsThatCloseACycleThroughNegationAreRefused(t *testing.T) {
	for axiom, want := range map[string]string{
		":Free rdfs:subClassOf :Taken .":                "Taken",
		":Free owl:hasKey ( :id ) .":                    "axiomsAndEqualities",
		":Free rdfs:subClassOf owl:SymmetricProperty .": "axiomsAndEqualities",
		":Free rdfs:subClassOf :Other .":                "",
	} {
		d := databaseOf(t, ":a a :Seat . "+axiom)
		d.adopt("ex:Free(X) :- ex:Seat(X), not ex:Taken(X).", true)
		snapshot := d.store.Snapshot()
		err := d.reasoner.Validate(t.Context(), snapshot, d.rules)
		snapshot.Close()
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want a cycle through %q", axiom, err, want)
		}
	}
}

func TestTheProgramShowsOneRuleForEachAxiom(t *testing.T) {
	d := databaseOf(t, `:A rdfs:subClassOf :B . :p rdfs:range :A . :q a owl:TransitiveProperty .
		:R owl:onProperty :p ; owl:someValuesFrom :B .`)
	var out strings.Builder
	succeed(t, d.view(underRL).WriteProgram(t.Context(), &out))
	want := `:A(X) :- :p(Y,X).
:B(X) :- :A(X).
:R(X) :- :p(X,Y), :B(Y).
:q(X,Z) :- :q(X,Y), :q(Y,Z).
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
