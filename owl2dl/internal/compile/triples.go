package compile

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/reasoner"
)

// tripleRules defines the predicate for a variable property. No class or
// property depends on it, so it is not recursive, and its stored facts come first.
func (b *builder) tripleRules(r role) {
	s, p, o := variables("S", "P", "O")
	upper := reasoner.Var("Q")
	if b.Schema.Level == schema.Asserted {
		return
	}
	b.rule(b.atom(r, s, upper, o),
		b.atom(subProperty, p), b.atom(asserted, s, p, o), b.about(within, vocab.RDFSSubPropertyOf, p, upper))
	for _, id := range b.ruledProperties() {
		pairs := b.has(id, s, o)
		if id == vocab.RDFType {
			if r == untypedTriple {
				continue
			}
			pairs = b.atom(typed, s, o)
		} else if id == vocab.OWLSameAs && r == otherTriple {
			pairs = b.about(given, id, s, o)
		}
		if len(b.Schema.Properties.Above(id)) == 0 {
			b.rule(b.atom(r, s, reasoner.Const(id), o), pairs)
		} else {
			b.rule(b.atom(r, s, upper, o), pairs, b.about(within, vocab.RDFSSubPropertyOf, reasoner.Const(id), upper))
		}
	}
}

// pointerRules defines the triples whose object is a class. Its members then come
// from its own predicate, which streams and is far cheaper than all of typed.
func (b *builder) pointerRules(k key) {
	s, p := reasoner.Var("S"), reasoner.Var("P")
	b.rule(b.apply(k, s, p), b.is(k.term, s), b.about(within, vocab.RDFSSubPropertyOf, reasoner.Const(vocab.RDFType), p))
	b.rule(b.apply(k, s, p), b.atom(untypedTriple, s, p, b.constant(k.term)))
}

// ruledProperties returns, sorted, the properties that have rules other than
// those of the hierarchy.
func (b *builder) ruledProperties() []tuple.ID {
	ruled := b.Schema.Properties.Defined()
	for id := range vocab.Count {
		if b.isClosed(id) {
			ruled = append(ruled, id)
		}
	}
	slices.Sort(ruled)
	return slices.Compact(ruled)
}

// literalRules lists the literals of the data and of the axioms.
func (b *builder) literalRules() {
	s, p, o := variables("S", "P", "O")
	b.rule(b.atom(literal, o), b.atom(asserted, s, p, o), b.atom(hasDatatype, o, reasoner.Const(vocab.RDFSLiteral)))
	for _, id := range b.axiomLiterals() {
		b.rule(b.atom(literal, reasoner.Const(id)))
	}
}

// axiomLiterals returns the literals that axioms, which may lie in another graph,
// bring into this one.
func (b *builder) axiomLiterals() (literals []tuple.ID) {
	for _, id := range b.Schema.Classes.Defined() {
		for _, a := range b.Schema.Classes.Axioms[id] {
			if a.Value.Kind() == tuple.Literal {
				literals = append(literals, a.Value)
			}
		}
	}
	return literals
}

func (b *builder) nodeRules() {
	s, p, o := variables("S", "P", "O")
	for _, end := range []term{s, o} {
		b.match([]Pattern{{s, p, o, b.graph}}, testAlways)
		b.rule(b.atom(node, end))
	}
}
