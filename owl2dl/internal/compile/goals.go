package compile

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/reasoner"
)

// Table returns the predicate that holds a table of axioms.
func (s *Source) Table(t schema.Table) (*reasoner.Predicate, error) {
	roles := [...]role{
		schema.Instances: class, schema.Pairs: given, schema.Steps: step,
		schema.Restrictions: restriction, schema.Qualified: qualified, schema.ListCells: usedEntry,
	}
	b := s.open()
	p := b.predicate(key{role: roles[t.Shape], term: t.Term})
	return p, b.close()
}

// Equalities returns the predicates from which equalities follow: the pairs
// that owl:sameAs relates, and the constraints of the schema, in one table for
// each width of key. Its arguments are a key, the number of a constraint, the
// value that they determine, and the graph if graphs are kept apart.
func (s *Source) Equalities() (pairs *reasoner.Predicate, tables []*reasoner.Predicate, err error) {
	b := s.open()
	for _, c := range b.Schema.Constraints {
		if p := b.predicate(key{role: constraints, term: tuple.ID(len(c.Properties))}); !slices.Contains(tables, p) {
			tables = append(tables, p)
		}
	}
	return b.predicate(key{role: given, term: vocab.OWLSameAs}), tables, b.close()
}

// equalitySources returns owl:sameAs and each constraint by itself.
func (b *builder) equalitySources() []*reasoner.Predicate {
	roots := []*reasoner.Predicate{b.predicate(key{role: given, term: vocab.OWLSameAs})}
	for i := range b.Schema.Constraints {
		roots = append(roots, b.predicate(key{role: constraint, term: tuple.ID(i)}))
	}
	return roots
}

// DerivedProperties returns, sorted, the properties that can hold more than is stored.
func (s *Source) DerivedProperties() []tuple.ID {
	b := builder{Source: s}
	derived := append(b.ruledProperties(), s.Schema.Properties.Upper()...)
	slices.Sort(derived)
	return slices.Compact(derived)
}

// Ontology returns the rules that the axioms and the user's rules became, and
// those that they depend on.
func (s *Source) Ontology() ([]reasoner.Rule, error) {
	b := s.open()
	var roots []*reasoner.Predicate
	for r, family := range []schema.Family{class: b.Schema.Classes, given: b.Schema.Properties} {
		for _, id := range family.Derived() {
			roots = append(roots, b.predicate(key{role: role(r), term: id}))
		}
	}
	rules := b.reach(slices.Concat(roots, b.equalitySources(), b.userHeads()))
	return rules, b.close()
}

func (b *builder) userHeads() (heads []*reasoner.Predicate) {
	for _, k := range b.User.heads() {
		heads = append(heads, b.predicate(k))
	}
	return heads
}

// reach returns the rules of some predicates and of all that they depend on.
func (b *builder) reach(roots []*reasoner.Predicate) (rules []reasoner.Rule) {
	seen := map[*reasoner.Predicate]bool{}
	for ; len(roots) > 0; roots = roots[1:] {
		if p := roots[0]; !seen[p] {
			seen[p] = true
			for _, rule := range b.rulesOf(p) {
				rules = append(rules, rule)
				for a := range rule.Atoms() {
					roots = append(roots, a.Pred)
				}
			}
		}
	}
	return rules
}

// Wholesale returns the strategy by which to find all solutions of some atoms. With
// no binding to pass on, rewriting only simplifies, and on a large program that
// costs more than it saves.
func (s *Source) Wholesale(body []reasoner.Literal) reasoner.Strategy {
	const largeProgram = 1000
	var roots []*reasoner.Predicate
	for _, l := range body {
		roots = append(roots, l.Atom.Pred)
	}
	b := s.open()
	rules := b.reach(roots)
	if b.close() == nil && len(rules) > largeProgram {
		return reasoner.Materialize
	}
	return reasoner.Auto
}

// DerivesAny reports whether the axioms or equalities add to any class or
// property that some predicates are made from.
func (s *Source) DerivesAny(roots []*reasoner.Predicate) (bool, error) {
	b := s.open()
	derives := slices.ContainsFunc(b.reach(roots), func(rule reasoner.Rule) bool {
		r := definitionOf(rule.Head.Pred).role
		return r == class || r == given
	})
	return derives, b.close()
}

// CheckStratified refuses a cycle through a negation or an aggregate. The
// tables of axioms and the equalities shape the whole program, so every
// predicate depends on them.
func (s *Source) CheckStratified(tables []*reasoner.Predicate) error {
	if !slices.ContainsFunc(s.User.All(), func(rule reasoner.Rule) bool { return !IsMonotone(rule) }) {
		return nil
	}
	b := s.open()
	foundations := append(b.equalitySources(), tables...)
	rules := b.reach(append(b.userHeads(), foundations...))
	if err := b.close(); err != nil {
		return err
	}
	if err := reasoner.CheckStratified(rules, s.Terms.Format); err != nil {
		return err
	}
	shape := (&reasoner.Predicate{Name: "axiomsAndEqualities"}).Of()
	for _, rule := range rules {
		if definitionOf(rule.Head.Pred).role == shown {
			rules = append(rules, rule.Head.If(shape))
		}
	}
	for _, p := range foundations {
		args := make([]term, p.Arity)
		for i := range args {
			args[i] = numbered("X", i+1)
		}
		rules = append(rules, shape.If(p.Of(args...)))
	}
	return reasoner.CheckStratified(rules, s.Terms.Format)
}
