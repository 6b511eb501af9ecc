package compile

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/reasoner"
)

// The rules of this file are the same for every ontology. They read the axioms
// of the scope as data, so a graph shows the schema that it entails itself.

// vocabularyRules defines a property for which isClosed holds.
func (b *builder) vocabularyRules(p tuple.ID) {
	x, y, z := variables("X", "Y", "Z")
	head, stated := b.has(p, x, y), b.about(given, p, x, y)
	switch p {
	case vocab.RDFType:
		b.rule(head, b.atom(typed, x, y))
		if b.Schema.Level >= schema.RL { // dt-type2
			value := reasoner.Var("L")
			b.rule(b.has(p, b.represented(value), y),
				b.atom(literal, value), b.atom(hasDatatype, value, z), b.about(within, vocab.RDFSSubClassOf, z, y))
		}
	case vocab.RDFSSubClassOf, vocab.RDFSSubPropertyOf: // scm-sco, scm-spo
		b.rule(head, b.about(step, p, x, y))
		b.rule(b.has(p, x, z), head, b.has(p, y, z))
	case vocab.OWLEquivalentClass: // scm-eqc2
		b.rule(head, b.eachBelowTheOther(vocab.RDFSSubClassOf, x, y)...)
	case vocab.OWLEquivalentProperty: // scm-eqp2
		b.rule(head, b.eachBelowTheOther(vocab.RDFSSubPropertyOf, x, y)...)
	case vocab.RDFSDomain, vocab.RDFSRange: // scm-dom1, scm-dom2, scm-rng1, scm-rng2
		upper := reasoner.Var("Q")
		inherits, widens := b.has(vocab.RDFSSubPropertyOf, x, upper), b.has(vocab.RDFSSubClassOf, z, y)
		b.rule(head, stated)
		b.rule(head, b.about(given, p, x, z), widens)
		b.rule(head, inherits, b.about(given, p, upper, y))
		b.rule(head, inherits, b.about(given, p, upper, z), widens)
	case vocab.OWLSameAs:
		b.rule(head, stated)
		b.rule(b.has(p, x, x), b.atom(joined, x)) // eq-sym, eq-trans
		if b.Schema.Level == schema.Full {        // eq-ref
			for _, t := range []term{x, y, z} {
				b.rule(b.has(p, t, t), b.atom(otherTriple, x, y, z))
			}
			b.rule(b.has(p, b.constant(p), b.constant(p)))
			b.datatypeReflexivity()
		}
	case vocab.OWLDifferentFrom:
		b.rule(head, stated)
		if b.Same.HasLiterals() { // dt-diff, where a literal has a name that can be a subject
			value := reasoner.Var("L")
			b.rule(b.has(p, x, b.represented(z)),
				b.atom(valueOf, x, value), b.atom(literal, z), b.atom(compares, value, z, reasoner.Const(p)))
		}
	}
}

// eachBelowTheOther returns the condition for two classes or properties to be
// equivalent. As a join of two searches it is quadratic on a deep hierarchy, so
// the schema's own cycles stand in where they can.
func (b *builder) eachBelowTheOther(order tuple.ID, x, y term) []atom {
	if b.OwnSchema {
		group := reasoner.Var("K")
		return []atom{b.about(cycle, order, x, group), b.about(cycle, order, y, group)}
	}
	return []atom{b.has(order, x, y), b.has(order, y, x)}
}

// contrastRules serves dt-diff for a literal that only the query has.
func (b *builder) contrastRules() {
	x, value := reasoner.Var("X"), reasoner.Var("V")
	b.rule(b.atom(contrast, x, value, reasoner.Const(vocab.OWLDifferentFrom)), b.atom(valueOf, x, value))
	b.rule(b.atom(contrast, x, value, reasoner.Const(vocab.OWLSameAs)), b.about(given, vocab.OWLDifferentFrom, x, b.represented(value)))
}

// stepRules defines the steps of a hierarchy.
func (b *builder) stepRules(order tuple.ID) {
	x, y, list := variables("X", "Y", "L")
	below := func(lower, upper term) atom { return b.about(step, order, lower, upper) }
	b.rule(below(x, y), b.about(given, order, x, y))
	if b.Schema.Level < schema.RL {
		return
	}
	equivalent := vocab.OWLEquivalentClass
	if order == vocab.RDFSSubPropertyOf {
		equivalent = vocab.OWLEquivalentProperty
	}
	b.rule(below(x, y), b.about(given, equivalent, x, y)) // scm-eqc1, scm-eqp1
	b.rule(below(y, x), b.about(given, equivalent, x, y))
	if order == vocab.RDFSSubPropertyOf {
		b.rule(below(x, x), b.is(vocab.OWLObjectProperty, x))   // scm-op
		b.rule(below(x, x), b.is(vocab.OWLDatatypeProperty, x)) // scm-dp
		return
	}
	declared, entry := b.is(vocab.OWLClass, x), b.has(vocab.RDFFirst, list, y)
	b.rule(below(x, x), declared) // scm-cls
	b.rule(below(x, b.constant(vocab.OWLThing)), declared)
	b.rule(below(b.constant(vocab.OWLNothing), x), declared)
	b.rule(below(x, y), b.about(operand, vocab.OWLIntersectionOf, x, list), entry) // scm-int
	b.rule(below(y, x), b.about(operand, vocab.OWLUnionOf, x, list), entry)        // scm-uni

	p, q, value := variables("P", "Q", "V")
	c, d := reasoner.Var("C"), reasoner.Var("D")
	narrower := b.has(vocab.RDFSSubPropertyOf, p, q)
	b.rule(below(x, y), b.atom(valueKey, x, p, value), narrower, b.atom(valueKey, y, q, value)) // scm-hv
	for _, kind := range []tuple.ID{vocab.OWLSomeValuesFrom, vocab.OWLAllValuesFrom} {
		on := func(args ...term) atom { return b.about(restriction, kind, args...) }
		b.rule(below(x, y), on(x, p, c), b.atom(aboveFiller, c, d), on(y, p, d)) // scm-svf1, scm-avf1
		if kind == vocab.OWLSomeValuesFrom {
			b.rule(below(x, y), on(x, p, c), narrower, on(y, q, c)) // scm-svf2
		} else {
			b.rule(below(y, x), on(x, p, c), narrower, on(y, q, c)) // scm-avf2
		}
	}
}

func (b *builder) restrictionRules(k key) {
	r, p, o := variables("R", "P", "O")
	c, d, e := variables("C", "D", "E")
	switch k.role {
	case restriction:
		b.rule(b.apply(k, r, p, o), b.has(k.term, r, o), b.has(vocab.OWLOnProperty, r, p))
	case qualified:
		b.rule(b.apply(k, r, p, o, c), b.about(restriction, vocab.OWLMaxQualifiedCardinality, r, p, o), b.has(vocab.OWLOnClass, r, c))
	case valueKey:
		value := reasoner.Var("V")
		b.rule(b.apply(k, r, p, o), b.about(restriction, vocab.OWLHasValue, r, p, value), b.atom(identity, value, o))
	case aboveFiller:
		// Walking from the fillers alone keeps the closure of the hierarchy out of its own steps.
		for _, kind := range []tuple.ID{vocab.OWLSomeValuesFrom, vocab.OWLAllValuesFrom} {
			b.rule(b.apply(k, c, d), b.has(kind, r, c), b.about(step, vocab.RDFSSubClassOf, c, d))
		}
		b.rule(b.apply(k, c, e), b.apply(k, c, d), b.about(step, vocab.RDFSSubClassOf, d, e))
	}
}

func (b *builder) listRules(k key) {
	x, list, rest := variables("X", "L", "R")
	next := b.has(vocab.RDFRest, list, rest)
	switch k.role {
	case operand:
		b.rule(b.apply(k, x, list), b.has(k.term, x, list))
		b.rule(b.apply(k, x, rest), b.apply(k, x, list), next)
	case usedCell:
		for _, p := range []tuple.ID{vocab.OWLIntersectionOf, vocab.OWLOneOf, vocab.OWLPropertyChainAxiom, vocab.OWLHasKey} {
			b.rule(b.apply(k, list), b.has(p, x, list))
		}
		b.rule(b.apply(k, rest), b.apply(k, list), next)
	case usedEntry:
		b.rule(b.apply(k, list, x), b.atom(usedCell, list), b.has(k.term, list, x))
	}
}
