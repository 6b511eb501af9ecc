package compile

import (
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/reasoner"
)

type (
	term = reasoner.Term
	atom = reasoner.Atom
)

// A builder writes rules while it holds the program's lock. It adds the graph
// to each atom that needs it, so the rules read as if there were one graph.
type builder struct {
	*Source
	graph term
	// pending is conditions that the terms of the next rule depend on.
	pending []reasoner.Literal
	rules   []reasoner.Rule
	err     error
}

func (s *Source) open() *builder {
	s.mu.Lock()
	return &builder{Source: s, graph: reasoner.Var("G")}
}

// close unlocks the program and returns the first failure.
func (b *builder) close() error {
	b.mu.Unlock()
	return b.err
}

func (b *builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func variables(first, second, third string) (term, term, term) {
	return reasoner.Var(first), reasoner.Var(second), reasoner.Var(third)
}

func numbered(prefix string, n int) term { return reasoner.Var(prefix + strconv.Itoa(n)) }

// rulesOf returns the rules of a predicate, which it compiles on first use.
func (b *builder) rulesOf(p *reasoner.Predicate) []reasoner.Rule {
	d := definitionOf(p)
	if d == nil || d.table != nil {
		return nil
	}
	if !d.compiled {
		inner := builder{Source: b.Source, graph: reasoner.Var("G")}
		if inner.compile(d.key); inner.err != nil {
			b.fail(inner.err)
			return nil
		}
		d.rules, d.compiled = slices.Clip(inner.rules), true
	}
	return d.rules
}

func (b *builder) compile(k key) {
	switch k.role {
	case class:
		b.classRules(k.term)
	case given, link:
		b.propertyRules(k.role, k.term)
	case leadsTo, reachedFrom:
		b.spreadRules(k)
	case closed:
		b.vocabularyRules(k.term)
	case pointer:
		b.pointerRules(k)
	case triple, otherTriple, untypedTriple:
		b.tripleRules(k.role)
	case direct, typed:
		b.typeRules(k.role)
	case literal:
		b.literalRules()
	case sample:
		b.sampleRules()
	case contrast:
		b.contrastRules()
	case node:
		b.nodeRules()
	case inAll, path:
		b.cellRules(k.role, k.term)
	case constraint:
		b.constraintRule(b.Schema.Constraints[k.term], func(keys []term, value term) atom { return b.apply(k, append(keys, value)...) })
	case constraints:
		b.constraintsRules(k)
	case step:
		b.stepRules(k.term)
	case restriction, qualified, valueKey, aboveFiller:
		b.restrictionRules(k)
	case operand, usedCell, usedEntry:
		b.listRules(k)
	case auxiliary:
		b.userRules(k)
	case shown:
		b.shownRule(k)
	}
}

// apply returns the atom of a predicate, with the graph if it takes one.
func (b *builder) apply(k key, args ...term) atom {
	p := b.predicate(k)
	if len(args) < p.Arity {
		args = append(slices.Clip(args), b.graph)
	}
	return p.Of(args...)
}

func (b *builder) atom(r role, args ...term) atom { return b.apply(key{role: r}, args...) }

func (b *builder) about(r role, id tuple.ID, args ...term) atom {
	return b.apply(key{role: r, term: id}, args...)
}

// is says that x is a member of a class.
func (b *builder) is(c tuple.ID, x term) atom { return b.about(class, c, x) }

// has says that s has o for a property.
func (b *builder) has(p tuple.ID, s, o term) atom {
	if b.isClosed(p) {
		return b.about(closed, p, s, o)
	}
	return b.about(given, p, s, o)
}

// isClosed reports whether rules that name a property conclude it. Those rules
// read what the axioms give and head a second predicate, which keeps rules like
// scm-eqc1 and scm-eqc2 from being recursive.
func (b *builder) isClosed(p tuple.ID) bool {
	switch p {
	case vocab.RDFType, vocab.RDFSSubClassOf, vocab.RDFSSubPropertyOf:
		return b.Schema.Level >= schema.RDFS
	case vocab.OWLEquivalentClass, vocab.OWLEquivalentProperty, vocab.RDFSDomain, vocab.RDFSRange, vocab.OWLSameAs:
		return b.Schema.Level >= schema.RL
	case vocab.OWLDifferentFrom:
		return b.Schema.Level >= schema.Full
	}
	return false
}

// family returns the classes for rdfs:subClassOf, else the properties.
func (b *builder) family(order tuple.ID) schema.Family {
	if order == vocab.RDFSSubClassOf {
		return b.Schema.Classes
	}
	return b.Schema.Properties
}

// constant returns the term for the representative of a name. Where that
// depends on the graph it is a variable, which pending conditions bind.
func (b *builder) constant(id tuple.ID) term {
	if !b.PerGraph || !b.Same.Joined(id) {
		return reasoner.Const(b.Same.Representative(id, tuple.None))
	}
	return b.standIn(reasoner.Const(id))
}

// standIn returns a variable that pending conditions tie to the representative
// of a name. It is the same one for the same name and graph.
func (b *builder) standIn(name term) term {
	label := "_r" + spelling(name)
	if b.PerGraph {
		label += "@" + spelling(b.graph)
	}
	head := reasoner.Var(label)
	if b.require(b.atom(names, head, name)) && b.PerGraph {
		b.require(b.atom(standsIn, head, name))
	}
	return head
}

func spelling(t term) string {
	if t.IsVar() {
		return t.Var
	}
	return "#" + strconv.FormatUint(uint64(t.Const), 16)
}

// require adds a condition to the pending ones, and reports whether it is new.
func (b *builder) require(a atom) bool {
	for _, l := range b.pending {
		if l.Atom.Pred == a.Pred && slices.Equal(l.Atom.Args, a.Args) {
			return false
		}
	}
	b.pending = append(b.pending, reasoner.Holds(a))
	return true
}

// rule adds "head :- body", with the pending conditions.
func (b *builder) rule(head atom, body ...atom) { b.add(head.If(body...)) }

func (b *builder) add(r reasoner.Rule) {
	r.Body, b.pending = append(r.Body, b.pending...), nil
	binds := func(l reasoner.Literal) bool {
		return l.Kind == reasoner.Positive && l.Atom.Pred.Builtin == nil && slices.Contains(l.Atom.Args, b.graph)
	}
	if b.PerGraph && !slices.ContainsFunc(r.Body, binds) {
		r.Body = append(r.Body, reasoner.Holds(b.atom(graphs, b.graph)))
	}
	b.rules = append(b.rules, r)
}
