package owl2dl_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/store"
)

// expectAnswers asks each pattern, given with its answer, under every strategy.
func (d *database) expectAnswers(request owl2dl.Request, patternsAndAnswers ...string) {
	d.t.Helper()
	for _, request.Strategy = range everyStrategy {
		if request.Strategy == reasoner.Classic && d.rules != nil {
			continue // it may refuse negation
		}
		for i := 0; i < len(patternsAndAnswers); i += 2 {
			patterns, want := patternsAndAnswers[i], patternsAndAnswers[i+1]
			if got := d.view(request).answer(patterns); got != want {
				d.t.Errorf("%v, %v: %s\n got %s\nwant %s", request.Regime, request.Strategy, patterns, got, want)
			}
		}
	}
}

var (
	underRL   = owl2dl.Request{}
	underFull = owl2dl.Request{Regime: owl2dl.OWLRLFull}
	perGraph  = owl2dl.Request{Scope: dataset.Scope{Kind: dataset.Named}}
)

func TestEachRegimeAddsToTheOneBefore(t *testing.T) {
	d := databaseOf(t, `:A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :p rdfs:subPropertyOf :q ; owl:inverseOf :r .
		:q rdfs:domain :A . :a :p :b .`)
	const all = "?s ?p :b ."
	d.expectAnswers(owl2dl.Request{Regime: owl2dl.None}, all, ":a :p", ":a a ?c .", "", ":A rdfs:subClassOf ?c .", ":B")
	d.expectAnswers(owl2dl.Request{Regime: owl2dl.RDFS}, all, ":a :p, :a :q", ":a a ?c .", ":A, :B, :C",
		":A rdfs:subClassOf ?c .", ":B, :C", ":b ?p ?o .", "", ":p rdfs:domain ?c .", "")
	d.expectAnswers(underRL, all, ":a :p, :a :q", ":b ?p ?o .", ":r :a", ":p rdfs:domain ?c .", ":A, :B, :C", "owl:Thing a ?c .", "")
	d.expectAnswers(underFull, all, ":a :p, :a :q, :b owl:sameAs", "owl:Thing a ?c .", "owl:Class")
}

func TestRegimesAreKnownByName(t *testing.T) {
	for name, want := range map[string]owl2dl.Regime{
		"": owl2dl.OWLRL, "true": owl2dl.OWLRL, "false": owl2dl.None, "none": owl2dl.None,
		"rdfs": owl2dl.RDFS, "owl-rl": owl2dl.OWLRL, "owl-rl-full": owl2dl.OWLRLFull,
	} {
		if got, err := owl2dl.ParseRegime(name); got != want || err != nil {
			t.Errorf("ParseRegime(%q) = %v, %v; want %v", name, got, err, want)
		}
	}
	if _, err := owl2dl.ParseRegime("owl-dl"); err == nil || !strings.Contains(err.Error(), "owl-rl-full") {
		t.Errorf("an unknown name gives %v, which does not list the known ones", err)
	}
}

func TestRulesCompareLiteralsByValueAndAnswersShowThemAsStored(t *testing.T) {
	d := databaseOf(t, `:id a owl:InverseFunctionalProperty . :a :id 1 . :b :id "01"^^xsd:int . :c :id "1" .
		:K owl:hasKey ( :x :y ) . :k a :K ; :x 2.0 ; :y true . :l a :K ; :x 2 ; :y "1"^^xsd:boolean .
		:age a owl:FunctionalProperty . :m :age 30, 030 . :n :age 30 .
		:Thirty owl:onProperty :age ; owl:hasValue "+30"^^xsd:short . :o :age 31 .`)
	d.expectAnswers(underRL, ":a owl:sameAs ?x .", ":b", ":k owl:sameAs ?x .", ":l", "?x a :Thirty .", ":m, :n",
		":o :age 031 .", "", "?x :age 030 .", ":m")
	d.expectAnswers(underFull, ":o :age 031 .", "yes", `?x :age "31.0"^^xsd:decimal .`, ":o", ":o :age 31e0 .", "")
}

func TestDatatypesHoldTheirValueSpacesOnlyInFull(t *testing.T) {
	d := databaseOf(t, `:Small owl:onProperty :n ; owl:someValuesFrom xsd:byte . :a :n 5 . :b :n 500 . :c :n "5"^^xsd:byte .
		:Shaped owl:onProperty :n ; owl:someValuesFrom :wkt . :d :n "POINT"^^:wkt . :w owl:sameAs 7 .`)
	d.expectAnswers(underRL, "?x a :Small .", ":c", "?x a :Shaped .", ":d", "?x a xsd:integer .", ":w")
	d.expectAnswers(underFull, "?x a :Small .", ":a, :c", "?x a xsd:byte .", ":w",
		":w owl:differentFrom 500 .", "yes", "?x owl:differentFrom 8 .", ":w", ":w owl:differentFrom 07 .", "")
}

func TestANameForALiteralHasItsDatatype(t *testing.T) {
	databaseOf(t, `:w owl:sameAs "d"^^:T .`).expectAnswers(underRL, "?x a :T .", ":w", ":w a ?c .", ":T, rdfs:Literal", "?x a :U .", "")
}

func TestWhatOnlyTheDatatypeRulesMentionIsTheSameAsItself(t *testing.T) {
	const data = `:o { xsd:byte rdfs:subClassOf :Small . :R owl:onProperty :p ; owl:hasValue "v"^^:V . }
		:g { :a :p 500, "d"^^:T, 600, 5 . } :h { :a :p 500, 0500 . } :b a :R .`
	d := databaseOf(t, data)
	named := owl2dl.Request{Regime: owl2dl.OWLRLFull, Scope: perGraph.Scope}
	d.expectAnswers(named, "GRAPH ?g { :T owl:sameAs ?x }", ":T :g", "GRAPH ?g { :Small owl:sameAs :Small }", ":g, :o",
		"GRAPH ?g { owl:differentFrom owl:sameAs ?x }", "owl:differentFrom :g")
	d.expectAnswers(underFull, ":V owl:sameAs :V .", "yes", ":T owl:sameAs :T .", "")
	d.write(`:b :q "2000-01-01"^^xsd:date, 1 .`, "")
	for _, q := range quadsOf(t, "xsd:date owl:sameAs xsd:date . owl:differentFrom owl:sameAs owl:differentFrom . :V owl:sameAs :V .") {
		d.view(underFull).prove(q, quadsOf(t, data), data)
	}
}

func TestListsMayBeOfAnyLength(t *testing.T) {
	const length = 150
	var classes, properties, facts strings.Builder
	for i := range length {
		fmt.Fprintf(&classes, ":C%d ", i)
		fmt.Fprintf(&properties, ":p%d ", i)
		fmt.Fprintf(&facts, ":x a :C%d . :n%[1]d :p%[1]d :n%d . :k :p%[1]d %[1]d . :l :p%[1]d %[1]d . :m :p%[1]d %[3]d .\n", i, i+1, min(i, length-2))
	}
	d := databaseOf(t, fmt.Sprintf(`:All owl:intersectionOf ( %s ) . :Any owl:unionOf ( %[1]s ) . :far owl:propertyChainAxiom ( %s ) .
		:K owl:hasKey ( %[2]s ) . :k a :K . :l a :K . :m a :K . :y a :C7 . %s`, &classes, &properties, &facts))
	d.expectAnswers(underRL, "?x a :All .", ":x", "?x a :Any .", ":x, :y", "?x :far ?y .", ":n0 :n150", ":k owl:sameAs ?x .", ":l")
}

// One join of all its steps would go through 10¹⁰ paths.
func TestALongChainOnADenseGraphEnds(t *testing.T) {
	d := databaseOf(t, ":p a owl:SymmetricProperty ; owl:propertyChainAxiom (:p :p :p :p :p :p :p :p :p) . :n0 :p :n0 ."+chainOf(9, ":n%d :p :n%d"))
	if triples := d.view(underRL).answer("?x :p ?y ."); strings.Count(triples, ",")+1 != 100 {
		t.Errorf("not every pair is in %s", triples)
	}
}

func TestLargeHierarchiesAnswerAsSmallOnesDo(t *testing.T) {
	var text strings.Builder
	for i := 1; i < 600; i++ {
		fmt.Fprintf(&text, ":C%d rdfs:subClassOf :C%d . :p%[1]d rdfs:subPropertyOf :p%[2]d .\n", i, i/2)
	}
	d := databaseOf(t, text.String()+`:a a :C599 ; :p599 :b . :q rdfs:domain :C300 ; owl:inverseOf :p301 . :c :q :d . :a owl:sameAs :e .
		:Same owl:sameAs :C17 . :f a :Same .`)
	d.expectAnswers(underRL, "?x a :C0 .", ":a, :c, :e, :f", "?x :p0 ?y .", ":a :b, :d :c, :e :b", ":c a :C1 .", "yes",
		":f a ?c .", ":C0, :C1, :C17, :C2, :C4, :C8, :Same")
}

func TestAxiomsCountFromAnyGraphAndFactsFromTheirOwn(t *testing.T) {
	d := databaseOf(t, `:o { :A rdfs:subClassOf :B . :B rdfs:subClassOf :C ; owl:sameAs :Bee . :p a owl:TransitiveProperty .
			:R owl:onProperty :q ; owl:hasValue :v . }
		:g { :a a :A ; :p :b . :a owl:sameAs :x . :u owl:sameAs :v . } :h { :b :p :c . :a a :D . :y :q :u . :z a :R . } :d a :Bee .`)
	d.expectAnswers(underRL, "?s a ?c .", ":d :B, :d :Bee, :d :C", "?s rdfs:subClassOf ?c .", "")
	d.expectAnswers(perGraph, "GRAPH ?g { :x a ?c }", ":A :g, :B :g, :Bee :g, :C :g", "GRAPH ?g { :a :p :c }", "",
		"GRAPH ?g { :A rdfs:subClassOf :C }", ":o", "GRAPH :h { ?x a :R }", ":z", "GRAPH :h { :z :q ?v }", ":v")
	d.expectAnswers(owl2dl.Request{Scope: dataset.Scope{Kind: dataset.Union}}, ":x :p :c .", "yes", "?x a :R .", ":y, :z")
}

func TestAnEqualityOfOneGraphAddsNoMemberToAnEnumerationInAnother(t *testing.T) {
	d := databaseOf(t, ":A owl:oneOf (:a) . :B owl:oneOf (:b) . :g { :a owl:sameAs :b }")
	d.expectAnswers(underRL, "?x a :A .", ":a", "?x a :B .", ":b")
	d.expectAnswers(perGraph, "GRAPH :g { ?x a :B }", ":a, :b")
}

func TestNodesAreTheEndsOfEntailedTriples(t *testing.T) {
	g := databaseOf(t, `:A a owl:Class . :a :p 1 .`).view(underRL)
	body, err := g.Node(reasoner.Var("n"), reasoner.Term{})
	succeed(t, err)
	got := strings.Join(spellRows(g.solve(reasoner.Query{Select: []string{"n"}, Body: body}, owl2dl.SolveOptions{})), " ")
	if want := "1 :A :a owl:Class owl:Nothing owl:Thing"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOldAndUncommittedSnapshotsKeepTheirOwnInferences(t *testing.T) {
	d := databaseOf(t, ":A rdfs:subClassOf :B . :a a :A .")
	old := d.store.Snapshot()
	defer old.Close()
	d.expectAnswers(underRL, ":a a ?c .", ":A, :B")
	d.write(":A rdfs:subClassOf :C .", ":A rdfs:subClassOf :B .")
	d.expectAnswers(underRL, ":a a ?c .", ":A, :C")
	d.expectAnswers(owl2dl.Request{Snapshot: old}, ":a a ?c .", ":A, :B")

	_, err := d.store.Write(t.Context(), func(txn *store.Txn) error {
		succeed(t, txn.Insert(quadsOf(t, ":a owl:sameAs :b .")[0]))
		snapshot, err := txn.Snapshot()
		succeed(t, err)
		d.expectAnswers(owl2dl.Request{Snapshot: snapshot}, "?x a :C .", ":a, :b")
		return store.ErrReadOnly
	})
	if err == nil {
		t.Fatal("the write was not abandoned")
	}
	d.write(":c a :A .", "")
	d.expectAnswers(underRL, "?x a :C .", ":a, :c")
}

func TestTheProgramOutlivesCommitsThatLeaveItsAxiomsAndEqualities(t *testing.T) {
	d := databaseOf(t, ":A rdfs:subClassOf :B . :p a owl:FunctionalProperty . :a a :A ; :p :b .")
	predicate := func() *reasoner.Predicate {
		return d.view(underRL).query(patternsOf(t, ":a a :B .")...).Body[0].Atom.Pred
	}
	first := predicate()
	for _, change := range []string{":c a :A ; :q 1 .", ":c :p :d ."} {
		if d.write(change, ""); predicate() != first {
			t.Errorf("inserting %s made a new program", change)
		}
	}
	if d.write(":c :p :e .", ""); predicate() == first {
		t.Error("a new equality kept the old program")
	}
}

func TestReadersSeeOneCommitWhileAxiomsChange(t *testing.T) {
	d := databaseOf(t, ":a a :C0 .")
	var readers sync.WaitGroup
	for range 3 {
		readers.Go(func() {
			for range 30 {
				snapshot := d.store.Snapshot()
				g := d.view(owl2dl.Request{Snapshot: snapshot})
				// Each commit adds one class above :a, and one name for it.
				commits := int(snapshot.Commit() - 1)
				if rows := g.solve(g.query(patternsOf(t, "?x a ?c .")...), owl2dl.SolveOptions{}); len(rows) != commits*commits {
					t.Errorf("%d rows after %d commits", len(rows), commits)
				}
				snapshot.Close()
			}
		})
	}
	for i := range 10 {
		d.write(fmt.Sprintf(":C%d rdfs:subClassOf :C%d . :a owl:sameAs :a%[1]d .", i, i+1), "")
	}
	readers.Wait()
}

func TestOnlyWhatCouldBeALiteralIsTested(t *testing.T) {
	g := databaseOf(t, `:p rdfs:domain :D ; rdfs:range :R . :a :p "text", :b .`).view(underRL)
	for patterns, literals := range map[string]int{"?x a :D .": 1, "?x a :R .": 2, "?x a :R ; :p ?y .": 2} {
		if body := g.query(patternsOf(t, patterns)...).Body; len(body) != literals {
			t.Errorf("%s became %d literals, want %d", patterns, len(body), literals)
		}
	}
	if got := g.answer("?x a :R ."); got != ":b" {
		t.Errorf("the range has the members %s, want :b", got)
	}
}
