package cost

import (
	"maps"
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// bindings is a rule part way through an order: what its literals have bound
// so far, and to how many values. Names are looked up once, when it is made.
type bindings struct {
	model *Model
	head  []*term
	body  []literal
	trail []narrowing // what to restore on the way back

	// These serve the literals that may have to wait, and are nil if there are none.
	bound, globals ast.Vars
}

// A term is a variable, shared by its occurrences, or a constant.
type term struct {
	name   string
	uses   int
	values float64 // how many it is drawn from; 0 while it is free
}

type literal struct {
	*ast.Literal
	pred   *predicate // nil unless it has an atom that is not built in
	terms  []*term
	placed bool
}

type narrowing struct {
	term   *term
	values float64
}

func (t *term) isBound() bool { return t.values > 0 }

// isNews reports whether t is a free variable that something else reads.
func (t *term) isNews() bool { return !t.isBound() && t.uses > 1 }

func (l *literal) mayWait() bool { return l.Kind != ast.Positive || l.pred == nil }

// positions returns the bit set of the atom's bound arguments.
func (l *literal) positions() (bound uint64) {
	for i, t := range l.terms {
		if t.isBound() {
			bound |= 1 << i
		}
	}
	return bound
}

func newBindings(m *Model, rule ast.Rule, bound ast.Vars) bindings {
	b := bindings{model: m, body: make([]literal, len(rule.Body))}
	named := map[string]*term{}
	occurrences := make([]*term, 0, len(rule.Head.Args)+2*len(rule.Body))
	use := func(t ast.Term) {
		shared := named[t.Var]
		if shared == nil {
			if shared = (&term{name: t.Var}); bound.Covers(t) {
				shared.values = 1
			}
			named[t.Var] = shared
		}
		shared.uses++
		occurrences = append(occurrences, shared)
	}
	for _, t := range rule.Head.Args {
		use(t)
	}
	b.head = occurrences
	for i := range b.body {
		l, first := &b.body[i], len(occurrences)
		l.Literal = &rule.Body[i]
		for t := range l.Terms() {
			use(t)
		}
		l.terms = occurrences[first:]
		if p := l.Atom.Pred; p != nil && p.Builtin == nil {
			l.pred = m.predicate(p)
		}
		if l.mayWait() && b.bound == nil {
			b.bound, b.globals = ast.Vars{}, rule.Globals()
			maps.Copy(b.bound, bound)
		}
	}
	return b
}

// fanout estimates the tuples of a literal's relation that match one row.
func (b *bindings) fanout(l *literal) float64 {
	size := b.model.size(l.pred)
	rows := size.rows
	for i, t := range l.terms {
		if t.isBound() {
			rows /= max(size.distinct[i], t.values)
		}
	}
	return rows
}

func (b *bindings) bind(l *literal) {
	if l.Kind != ast.Positive {
		if name, assigns := l.Assigns(b.bound); assigns {
			b.narrow(l.terms[slices.IndexFunc(l.terms, func(t *term) bool { return t.name == name })], 1)
		}
		return
	}
	for i, t := range l.terms {
		if l.pred != nil {
			b.narrow(t, b.model.size(l.pred).distinct[i])
		} else if !t.isBound() {
			b.narrow(t, unknownRows)
		}
	}
}

// narrow binds a variable to one of so many values.
func (b *bindings) narrow(t *term, values float64) {
	if !t.isBound() || values < t.values {
		b.trail = append(b.trail, narrowing{t, t.values})
		if t.values = values; b.bound != nil {
			b.bound[t.name] = true
		}
	}
}

// unbind undoes what was bound since the trail had a length.
func (b *bindings) unbind(length int) {
	for _, n := range slices.Backward(b.trail[length:]) {
		if n.term.values = n.values; n.values == 0 {
			delete(b.bound, n.term.name)
		}
	}
	b.trail = b.trail[:length]
}
