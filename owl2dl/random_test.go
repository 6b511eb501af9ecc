package owl2dl_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
)

var (
	ontologies = flag.Int("ontologies", 36, "how many random ontologies to compare with the reference")
	firstSeed  = flag.Uint64("first-seed", 0, "the seed of the first random ontology")
)

func eachSeed(t *testing.T, seeds int, test func(t *testing.T, o ontologist)) {
	for seed := *firstSeed; seed < *firstSeed+uint64(seeds); seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			test(t, ontologist{Rand: rand.New(rand.NewPCG(seed, 1)), meta: seed%3 == 2, equality: seed%2 == 1})
		})
	}
}

// expectGraph compares a view with the quads it should hold: whole, and on
// random patterns under every strategy.
func expectGraph(d *database, o ontologist, request owl2dl.Request, want []rdf.Quad, text string) {
	t := d.t
	t.Helper()
	slices.SortFunc(want, func(a, b rdf.Quad) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	if diff := difference(spellQuads(d.view(request).export()), spellQuads(want)); diff != "" {
		t.Fatalf("the export differs:\n%s\nfor\n%s", diff, text)
	}
	for range 5 {
		patterns := o.patterns(want)
		var rows []string
		for i, strategy := range everyStrategy {
			if request.Strategy = strategy; strategy == reasoner.Classic && d.rules != nil {
				continue // it may refuse negation
			}
			g := d.view(request)
			q := g.query(patterns...)
			if i == 0 {
				rows = spellRows(referenceRows(want, patterns, q.Select, map[rdf.Term]rdf.Term{}))
			}
			if diff := difference(spellRows(g.solve(q, owl2dl.SolveOptions{Stream: o.oneIn(2)})), rows); diff != "" {
				t.Fatalf("%v differs on %v:\n%s\nfor\n%s", strategy, patterns, diff, text)
			}
			n, err := g.Count(t.Context(), q, owl2dl.SolveOptions{})
			if err != nil || n != int64(len(rows)) {
				t.Fatalf("%v counts %d, %v on %v; want %d for\n%s", strategy, n, err, patterns, len(rows), text)
			}
		}
	}
}

func TestRandomOntologiesEntailWhatTheReferenceDoes(t *testing.T) {
	eachSeed(t, *ontologies, func(t *testing.T, o ontologist) {
		text := o.some(9, o.axiom) + o.some(12, o.fact)
		quads := quadsOf(t, text)
		expectGraph(newDatabase(t, rdf.SourceOf(quads)), o, owl2dl.Request{}, referenceClosure(t, quads), text)
	})
}

func TestRestrictionsOnTransitivePropertiesEntailWhatTheReferenceDoes(t *testing.T) {
	restriction := func(o ontologist) string {
		return fmt.Sprintf("%s owl:onProperty :p ; %s %s .\n", o.namedClass(), o.pick("owl:someValuesFrom owl:allValuesFrom"), o.namedClass())
	}
	eachSeed(t, *ontologies/3, func(t *testing.T, o ontologist) {
		text := ":p a owl:TransitiveProperty .\n" + restriction(o) + restriction(o) + o.some(9, o.axiom) + o.some(12, o.fact) +
			o.some(4, func() string { return o.individual() + " :p " + o.individual() })
		quads := quadsOf(t, text)
		expectGraph(newDatabase(t, rdf.SourceOf(quads)), o, underRL, referenceClosure(t, quads), text)
	})
}

// Past some size, an ontology's axioms are applied from tables and not by a rule each.
func TestRandomAxiomsEntailTheSameWithinALargeOntology(t *testing.T) {
	var padding strings.Builder
	for i := range 200 {
		fmt.Fprintf(&padding, ":unused rdfs:domain :Unused%d .\n", i)
	}
	eachSeed(t, *ontologies/3, func(t *testing.T, o ontologist) {
		text := o.some(9, o.axiom) + o.some(12, o.fact)
		quads := quadsOf(t, text+padding.String())
		d, want := newDatabase(t, rdf.SourceOf(quads)), referenceClosure(t, quads)
		expectGraph(d, o, underRL, want, text)
		for _, pattern := range patternsOf(t, "?x a ?c . :a a ?c . ?x ?c :A .") {
			g := d.view(underRL)
			q := g.query(pattern)
			rows := referenceRows(want, []rdf.Quad{pattern}, q.Select, map[rdf.Term]rdf.Term{})
			if diff := difference(spellRows(g.solve(q, owl2dl.SolveOptions{})), spellRows(rows)); diff != "" {
				t.Fatalf("%v differs:\n%s\nfor\n%s", pattern, diff, text)
			}
		}
	})
}

func TestTheOtherRegimesEntailWhatTheirReferencesDo(t *testing.T) {
	eachSeed(t, *ontologies/8, func(t *testing.T, o ontologist) {
		text := o.some(9, o.axiom) + o.some(12, o.fact)
		quads := quadsOf(t, text)
		d := newDatabase(t, rdf.SourceOf(quads))
		for _, regime := range []owl2dl.Regime{owl2dl.RDFS, owl2dl.OWLRLFull} {
			expectGraph(d, o, owl2dl.Request{Regime: regime}, referenceUnder(t, regime, quads), regime.String()+"\n"+text)
		}
	})
}

func TestInferencesFollowRandomChanges(t *testing.T) {
	eachSeed(t, *ontologies/8, func(t *testing.T, o ontologist) {
		text := o.some(9, o.axiom) + o.some(12, o.fact)
		d := databaseOf(t, text)
		for range 3 {
			asserted := d.view(owl2dl.Request{Regime: owl2dl.None}).export()
			expectGraph(d, o, owl2dl.Request{}, referenceClosure(t, asserted), text)
			gone := asserted[o.IntN(len(asserted))]
			insert, remove := o.fact()+" .", fmt.Sprintf("%v %v %v .", gone.Subject, gone.Predicate, gone.Object)
			d.write(insert, remove)
			text += "then + " + insert + " - " + remove + "\n"
		}
	})
}

func TestEachGraphEntailsWhatItsOwnFactsDo(t *testing.T) {
	names := []rdf.Term{"<http://e/axioms>", "<http://e/g1>", "<http://e/g2>"}
	eachSeed(t, *ontologies/4, func(t *testing.T, o ontologist) {
		text := fmt.Sprintf(":axioms {\n%s}\n:g1 {\n%s}\n:g2 {\n%s}\n%s",
			o.some(9, o.axiom), o.some(9, o.fact), o.some(9, o.fact), o.some(4, o.fact))
		quads := quadsOf(t, text)
		d := newDatabase(t, rdf.SourceOf(quads))
		expectGraph(d, o, owl2dl.Request{Scope: dataset.Scope{Kind: dataset.Union}}, referenceClosure(t, quads), text)

		var apart []rdf.Quad
		for _, name := range names {
			got := d.view(owl2dl.Request{}, name).export()
			for _, q := range got {
				q.Graph = name
				apart = append(apart, q)
			}
			if o.meta || strings.Contains(text, "owl:hasValue") && o.equality {
				continue // the facts of another graph may derive axioms
			}
			seen := slices.DeleteFunc(slices.Clone(quads), func(q rdf.Quad) bool { return q.Graph != name && q.Graph != names[0] })
			if diff := difference(spellQuads(aboutIndividuals(got)), spellQuads(aboutIndividuals(referenceClosure(t, seen)))); diff != "" {
				t.Fatalf("%v differs:\n%s\nfor\n%s", name, diff, text)
			}
		}
		expectGraph(d, o, owl2dl.Request{Scope: dataset.Scope{Kind: dataset.Named}}, apart, text)
	})
}

// aboutIndividuals keeps the triples whose subject is one of :a to :f.
func aboutIndividuals(quads []rdf.Quad) []rdf.Quad {
	return slices.DeleteFunc(slices.Clone(quads), func(q rdf.Quad) bool {
		return q.Subject < "<http://e/a>" || q.Subject > "<http://e/f>"
	})
}
