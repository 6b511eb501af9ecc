package compile

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner"
)

// A range or an inverse can put a literal in subject position. Answers must not
// show that, but a test for it is a cost that most queries need not pay. This
// file finds the arguments in which a literal can appear at all.

// analyse works out the literal arguments of a predicate and of all that it
// depends on, as a least fixpoint.
func (b *builder) analyse(root *reasoner.Predicate) {
	var reached []*definition
	meet := func(p *reasoner.Predicate) {
		if d := definitionOf(p); !d.analysed {
			d.analysed, d.literals = true, storedLiterals(p, d)
			b.rulesOf(p)
			reached = append(reached, d)
		}
	}
	meet(root)
	for i := 0; i < len(reached); i++ {
		for _, rule := range reached[i].rules {
			for a := range rule.Atoms() {
				meet(a.Pred)
			}
		}
	}
	for changed := true; changed; {
		changed = false
		for _, d := range slices.Backward(reached) {
			before := d.literals
			for _, rule := range d.rules {
				d.literals |= derivedLiterals(rule)
			}
			changed = changed || d.literals != before
		}
	}
	for _, d := range reached {
		d.analysed = b.err == nil
	}
}

// storedLiterals returns the arguments in which a predicate's facts can be literals.
func storedLiterals(p *reasoner.Predicate, d *definition) uint64 {
	switch r := d.role; {
	case p.Builtin != nil || d.table != nil || r == sample || p.Arity > 64:
		return ^uint64(0)
	case r == given || r == link:
		return 1 << 1
	case r == asserted || r == triple || r == otherTriple || r == untypedTriple:
		return 1 << 2
	}
	return 0
}

func derivedLiterals(rule reasoner.Rule) (literals uint64) {
	for i, t := range rule.Head.Args {
		excluded := t.Const.Kind() != tuple.Literal
		if t.IsVar() {
			excluded = slices.ContainsFunc(rule.Body, func(l reasoner.Literal) bool { return excludesLiterals(l, t) })
		}
		if !excluded {
			literals |= 1 << i
		}
	}
	return literals
}

// excludesLiterals reports whether a condition keeps a variable from being a literal.
func excludesLiterals(l reasoner.Literal, variable term) bool {
	if l.Kind != reasoner.Positive {
		return false
	}
	for i, t := range l.Atom.Args {
		if t == variable && i < 64 && definitionOf(l.Atom.Pred).literals>>i&1 == 0 {
			return true
		}
	}
	return false
}
