package owl2dl_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/lubm"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
)

// A shape is data of any size that a careless reasoner makes quadratic.
type shape struct {
	name     string
	size     int // for the benchmark
	axioms   string
	link     func(i int) string // for i from 1 to the size
	patterns string             // N stands for the size
	rows     func(size int) int
}

func hardShapes() []shape {
	link := func(format string, other func(int) int) func(int) string {
		return func(i int) string { return fmt.Sprintf(format+"\n", i, other(i)) }
	}
	previous, parent := func(i int) int { return i - 1 }, func(i int) int { return i / 10 }
	const classes = ":c%d rdfs:subClassOf :c%d . :x%[1]d a :c%[1]d ."
	all, oneMore := func(size int) int { return size }, func(size int) int { return size + 1 }
	return []shape{
		{"tree/members", 100_000, "", link(classes, parent), "?x a :c0 .", all},
		{"tree/classes", 100_000, "", link(classes, parent), ":xN a ?c .", func(size int) int { return len(fmt.Sprint(size)) + 1 }},
		{"chain/members", 10_000, "", link(classes, previous), "?x a :c0 .", all},
		{"chain/classes", 10_000, "", link(classes, previous), ":xN a ?c .", oneMore},
		{"chain/below", 10_000, "", link(classes, previous), "?c rdfs:subClassOf :c0 .", all},
		{"chain/above", 10_000, "", link(classes, previous), ":cN rdfs:subClassOf ?c .", all},
		{"chain/mentions", 10_000, ":c0 rdfs:subClassOf :d0 .", link(":c%d rdfs:subClassOf :c%d . :d%[2]d rdfs:subClassOf :d%[1]d .", previous), "?s ?p :c0 .", all},
		{"chain/declared", 10_000, ":c0 a owl:Class .", link(classes+" :c%[1]d a owl:Class .", previous), "?x a :c0 .", all},
		{"chain/properties", 10_000, "", link(":p%d rdfs:subPropertyOf :p%d . :x%[1]d :p%[1]d :y .", previous), "?x :p0 :y .", all},
		{
			"restrictions/classes", 10_000, ":x0 a :c0 .",
			link(":r%[1]d owl:onProperty :p ; owl:someValuesFrom :c%[2]d ; rdfs:subClassOf :c%[1]d . :x%[1]d :p :x%[2]d .", previous), ":xN a ?c .", func(int) int { return 2 },
		},
		{"domains/classes", 10_000, "", link(":p%d rdfs:domain :c%[1]d ; rdfs:range :d%d . :x%[1]d :p%[1]d :y .", parent), ":xN a ?c .", func(int) int { return 1 }},
		{"transitive/forward", 100_000, ":p a owl:TransitiveProperty .", link(":x%d :p :x%d .", previous), ":xN :p ?y .", all},
		{"transitive/backward", 100_000, ":p a owl:TransitiveProperty ; owl:inverseOf :q .", link(":x%d :p :x%d .", previous), ":x0 :q ?y .", all},
		{
			"transitive/some", 100_000, ":p a owl:TransitiveProperty ; owl:inverseOf :q . :R owl:onProperty :p ; owl:someValuesFrom :A .",
			link(":x%[2]d :q :x%[1]d ; a :A .", previous), "?x a :R .", all,
		},
		{
			"transitive/only", 100_000, ":p a owl:TransitiveProperty . :A owl:onProperty :p ; owl:allValuesFrom :A . :x0 a :A .",
			link(":x%[2]d :p :x%[1]d .", previous), "?x a :A .", oneMore,
		},
		{"same/names", 100_000, "", link(":x%d owl:sameAs :x%d .", previous), ":xN owl:sameAs ?y .", all},
		{"same/facts", 100_000, ":x0 a :A .", link(":x%d owl:sameAs :x%d .", previous), "?x a :A .", oneMore},
		{"same/key", 100_000, ":id a owl:InverseFunctionalProperty . :x0 :id 0 .", link(":x%d :id 0 ; :n %d .", previous), ":x0 :n ?n .", all},
		{
			"same/cascade", 100_000, ":p a owl:FunctionalProperty . :x0 owl:sameAs :y0 .",
			link(":x%[2]d :p :x%[1]d . :y%[2]d :p :y%[1]d .", previous), ":xN owl:sameAs ?y .", func(int) int { return 1 },
		},
	}
}

func (s shape) quads(t testing.TB, size int) []rdf.Quad {
	var text strings.Builder
	for i := 1; i <= size; i++ {
		text.WriteString(s.link(i))
	}
	return quadsOf(t, s.axioms+text.String())
}

func (s shape) ask(d *database, size int, report *reasoner.Report) {
	g := d.view(underRL)
	q := g.query(patternsOf(d.t, strings.ReplaceAll(s.patterns, "N", fmt.Sprint(size)))...)
	if rows := len(g.solve(q, owl2dl.SolveOptions{Report: report})); rows != s.rows(size) {
		d.t.Errorf("%d rows, want %d", rows, s.rows(size))
	}
}

func TestWorkIsLinearOnDeepAndWideData(t *testing.T) {
	const size = 2000
	for _, s := range hardShapes() {
		t.Run(s.name, func(t *testing.T) {
			var report reasoner.Report
			s.ask(newDatabase(t, rdf.SourceOf(s.quads(t, size))), size, &report)
			if work := report.Derived + report.Scanned; work > 20*size || report.Rules > 100 {
				t.Errorf("derived %d and scanned %d tuples with %d rules", report.Derived, report.Scanned, report.Rules)
			}
		})
	}
}

// BenchmarkLoadAndAnswer runs each shape at a tenth of its size, and whole.
func BenchmarkLoadAndAnswer(b *testing.B) {
	for _, s := range hardShapes() {
		for _, size := range []int{s.size / 10, s.size} {
			b.Run(fmt.Sprint(s.name, "/", size), func(b *testing.B) {
				quads := s.quads(b, size)
				for b.Loop() {
					s.ask(newDatabase(b, rdf.SourceOf(quads)), size, nil)
				}
			})
		}
	}
}

func BenchmarkClosure(b *testing.B) {
	for _, name := range []string{"brick-soda-hall", "wine-food"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				newDatabase(b, ontologyFiles(b, name)).view(underRL).export()
			}
		})
	}
}

const lubmPrefixes = "@prefix ub: <http://swat.cse.lehigh.edu/onto/univ-bench.owl#> . @prefix d: <http://www.Department0.University0.edu/> . "

func universities(t testing.TB, n int) *database {
	d := newDatabase(t, lubm.Generate(lubm.Config{Universities: n}))
	d.write(lubm.Ontology(), "")
	return d
}

func TestVariableClassesAndPredicatesStayGoalDirected(t *testing.T) {
	d := universities(t, 1) // about 100,000 triples
	for _, patterns := range []string{
		"d:GraduateStudent1 a ?c .", "d:FullProfessor7 ?p ?o .", "?s ?p d:FullProfessor7 .", "?c rdfs:subClassOf ub:Employee .",
		"?c rdfs:subClassOf ub:Professor . ?x a ?c .",
	} {
		var report reasoner.Report
		g := d.view(underRL)
		rows := g.solve(g.query(patternsOf(t, lubmPrefixes+patterns)...), owl2dl.SolveOptions{Report: &report})
		if len(rows) == 0 || report.Derived > 2000 || report.Scanned > 5000 {
			t.Errorf("%s gave %d rows, derived %d tuples and scanned %d", patterns, len(rows), report.Derived, report.Scanned)
		}
	}
}

func TestAskingForAFewOfManyTriplesEndsEarly(t *testing.T) {
	g := universities(t, 1).view(underRL)
	for _, patterns := range []string{"?s ?p ?o .", "?s ?p ub:Person ."} {
		var totals reasoner.Totals
		enough := errors.New("enough")
		err := g.Solve(t.Context(), g.query(patternsOf(t, lubmPrefixes+patterns)...), owl2dl.SolveOptions{Stream: true, Totals: &totals},
			func(tuple.Columns, int) error { return enough })
		if work := totals.Derived.Load() + totals.Scanned.Load(); !errors.Is(err, enough) || work == 0 || work > 20_000 {
			t.Errorf("%s ended with %v after %d tuples", patterns, err, work)
		}
	}
}

// BenchmarkView measures what this package adds to a query: with the program
// kept, and with the ontology still to read.
func BenchmarkView(b *testing.B) {
	d := universities(b, 1)
	snapshot := d.store.Snapshot()
	defer snapshot.Close()
	patterns := patternsOf(b, lubmPrefixes+"?x a ub:Student ; ub:takesCourse d:GraduateCourse0 .")
	for _, state := range []string{"warm", "cold"} {
		b.Run(state, func(b *testing.B) {
			for b.Loop() {
				if state == "cold" {
					d.reasoner = owl2dl.NewReasoner(64 << 20)
				}
				d.view(owl2dl.Request{Snapshot: snapshot}).query(patterns...)
			}
		})
	}
}
