package compile

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/reasoner"
)

// The rule eq-ref also speaks of terms that occur only in what the datatype rules
// conclude. A few literals give all of those, so a query need not read the others.

// A Sampler picks, for each graph, a literal of each datatype and two whose values
// differ. The zero value is ready.
type Sampler struct {
	datatypes map[datatypeIn]bool
	values    map[tuple.ID][]rdf.Term
}

type datatypeIn struct {
	iri   string
	graph tuple.ID
}

// Picks reports whether a literal shows something that those before it did not.
func (s *Sampler) Picks(literal rdf.Term, graph tuple.ID) (picked bool) {
	if s.datatypes == nil {
		s.datatypes, s.values = map[datatypeIn]bool{}, map[tuple.ID][]rdf.Term{}
	}
	if datatype := (datatypeIn{literal.Datatype(), graph}); !s.datatypes[datatype] {
		s.datatypes[datatype], picked = true, true
	}
	values := s.values[graph]
	if len(values) == 0 && xsd.Of(literal).Known() || len(values) == 1 && terms.Differ(values[0], literal) {
		s.values[graph], picked = append(values, literal), true
	}
	return picked
}

// sampleRules adds some of the axioms' literals to the stored samples.
func (b *builder) sampleRules() {
	ids := b.axiomLiterals()
	literals, err := terms.Literals(b.Terms, ids)
	if err != nil {
		b.fail(err)
		return
	}
	var sampler Sampler
	for i, id := range ids {
		if sampler.Picks(literals[i], tuple.None) {
			b.rule(b.atom(sample, reasoner.Const(id)))
		}
	}
}

// datatypeReflexivity is eq-ref on the conclusions of dt-type2 and dt-diff, and
// on what the hierarchies make of those.
func (b *builder) datatypeReflexivity() {
	x, y, upper := variables("X", "Y", "U")
	head, differs := b.has(vocab.OWLSameAs, upper, upper), reasoner.Const(vocab.OWLDifferentFrom)
	b.rule(head, b.atom(sample, x), b.atom(hasDatatype, x, y), b.about(within, vocab.RDFSSubClassOf, y, upper))
	b.rule(head, b.atom(sample, x), b.atom(sample, y), b.atom(compares, x, y, differs),
		b.about(within, vocab.RDFSSubPropertyOf, differs, upper))
	if b.OwnSchema {
		return // the triples of the hierarchy name all that is in it
	}
	// The samples need not lie in every value space that some literal does.
	for _, id := range terms.ProfileDatatypes() {
		if datatype := reasoner.Const(id); len(b.Schema.Classes.Above(id)) > 0 {
			b.rule(head, b.atom(literal, x), b.atom(hasDatatype, x, datatype), b.about(within, vocab.RDFSSubClassOf, datatype, upper))
		}
	}
}
