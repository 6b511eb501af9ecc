package compile

import (
	"errors"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/reasoner"
)

// A Pattern is a triple with variables. Graph counts where graphs are kept apart.
type Pattern struct{ Subject, Predicate, Object, Graph reasoner.Term }

// A testing says when a match tests that its triples are legal RDF.
type testing uint8

const (
	testWhereNeeded testing = iota
	testAlways              // within a rule, where the analysis would need that very rule
	testNever
)

// Match returns the literals that hold when all patterns do. The caller's
// variables hold names. If generalized is set, a triple need not be legal RDF.
func (s *Source) Match(patterns []Pattern, generalized bool) ([]reasoner.Literal, error) {
	mode := testWhereNeeded
	if generalized {
		mode = testNever
	}
	b := s.open()
	b.match(patterns, mode)
	return b.pending, b.close()
}

// Node returns the literals that hold when a name is a subject or an object.
func (s *Source) Node(name, graph reasoner.Term) ([]reasoner.Literal, error) {
	b := s.open()
	b.enter(graph)
	b.require(b.atom(node, name))
	return b.pending, b.close()
}

func (b *builder) enter(graph term) {
	if b.graph = graph; b.PerGraph && graph == (term{}) {
		b.fail(errors.New("a pattern over the named graphs has no graph"))
	}
}

// match adds the conditions for patterns to the pending ones.
func (b *builder) match(patterns []Pattern, mode testing) {
	for _, p := range patterns {
		b.enter(p.Graph)
		if mode != testNever && !mayBeLegal(p) {
			b.require(b.atom(nothing, p.Subject, p.Predicate, p.Object))
			continue
		}
		b.require(b.patternAtom(p, mode))
	}
	if mode == testNever || b.Schema.Level == schema.Asserted {
		return
	}
	for _, p := range patterns {
		b.graph = p.Graph
		if p.Subject.IsVar() && (mode == testAlways || b.mayBeLiteral(p.Subject)) {
			b.require(b.atom(notLiteral, p.Subject))
		}
		if p.Predicate.IsVar() {
			b.require(b.atom(isIRI, p.Predicate))
		}
		if (p.Predicate.IsVar() || p.Predicate.Const == vocab.OWLSameAs) && b.Schema.Level == schema.RL &&
			(!b.Same.Empty() || b.Derives(vocab.OWLSameAs)) {
			b.require(b.atom(notTrivial, p.Subject, p.Predicate, p.Object))
		}
	}
}

func mayBeLegal(p Pattern) bool {
	return (p.Subject.IsVar() || p.Subject.Const.Kind() != tuple.Literal) &&
		(p.Predicate.IsVar() || p.Predicate.Const.Kind() == tuple.IRI)
}

// patternAtom returns the most specific atom for a pattern.
func (b *builder) patternAtom(p Pattern, mode testing) atom {
	isType := p.Predicate == reasoner.Const(vocab.RDFType)
	switch {
	case p.Predicate.IsVar() && !p.Object.IsVar() && b.infersMembers(p.Object.Const):
		return b.about(pointer, p.Object.Const, b.inside(p.Subject), b.inside(p.Predicate))
	case p.Predicate.IsVar():
		return b.atom(triple, b.inside(p.Subject), b.inside(p.Predicate), b.inside(p.Object))
	case isType && isUnknown(p.Object, b.Schema.Classes) && (b.Same.HasLiterals() || b.Derives(vocab.RDFType)):
		// It may be a datatype, which the store knows only as part of a literal.
		return b.atom(typed, b.inside(p.Subject), p.Object)
	case isUnknown(p.Predicate, b.Schema.Properties), isType && isUnknown(p.Object, b.Schema.Classes):
		return b.atom(nothing, p.Subject, p.Predicate, p.Object)
	case isType && !p.Object.IsVar():
		return b.is(p.Object.Const, b.inside(p.Subject))
	case isType && mode != testNever && b.isClosed(vocab.RDFType):
		return b.atom(typed, b.inside(p.Subject), b.inside(p.Object))
	case p.Predicate.Const == vocab.OWLDifferentFrom && b.isValue(p.Object):
		label := spelling(p.Subject) + spelling(p.Object) + "@" + spelling(b.graph)
		value, how := reasoner.Var("_r="+label), reasoner.Var("_r?"+label)
		b.require(b.atom(compares, value, p.Object, how))
		return b.atom(contrast, b.inside(p.Subject), value, how)
	}
	return b.has(p.Predicate.Const, b.inside(p.Subject), b.inside(p.Object))
}

// infersMembers reports whether a term is a class that axioms add to.
func (b *builder) infersMembers(c tuple.ID) bool {
	classes := b.Schema.Classes
	return c.Kind() != tuple.Literal && (classes.Axioms[c] != nil || len(classes.Below(c)) > 0)
}

// isUnknown reports whether a term is a constant that only this query knows. No
// predicate is made for it, because its ID means something else in the next.
func isUnknown(t term, family schema.Family) bool {
	return !t.IsVar() && t.Const.IsTransient() && family.Axioms[t.Const] == nil && len(family.Below(t.Const)) == 0
}

// isValue reports whether a term is a literal that matches by value (dt-eq).
func (b *builder) isValue(t term) bool {
	return b.Schema.Level == schema.Full && !t.IsVar() && t.Const.Kind() == tuple.Literal
}

// inside returns what the rules have in place of a term of a pattern.
func (b *builder) inside(t term) term {
	switch {
	case t.IsVar():
		return b.represented(t)
	case b.isValue(t):
		value := reasoner.Var("_r=" + spelling(t) + "@" + spelling(b.graph))
		b.require(b.atom(sameValue, value, t))
		return b.represented(value)
	}
	return b.constant(t.Const)
}

// mayBeLiteral reports whether the pending atoms could bind a variable to a literal.
func (b *builder) mayBeLiteral(name term) bool {
	if b.Same.HasLiterals() {
		return true
	}
	inside := b.represented(name)
	return !slices.ContainsFunc(b.pending, func(l reasoner.Literal) bool {
		if !slices.Contains(l.Atom.Args, inside) {
			return false
		}
		b.analyse(l.Atom.Pred)
		return excludesLiterals(l, inside)
	})
}
