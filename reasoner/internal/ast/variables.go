package ast

import "iter"

// Vars is a set of variables.
type Vars map[string]bool

// Add adds the variables among terms.
func (v Vars) Add(terms ...Term) {
	for _, t := range terms {
		if t.IsVar() {
			v[t.Var] = true
		}
	}
}

// Covers reports whether t is a constant or a variable of the set.
func (v Vars) Covers(t Term) bool { return !t.IsVar() || v[t.Var] }

// CoversExpr reports whether the set holds every variable of e.
func (v Vars) CoversExpr(e *Expr) bool {
	return e.eachTerm(v.Covers)
}

// Positions returns the bit set of a's arguments that are covered. Arguments
// past the 64th count as free.
func (v Vars) Positions(a Atom) (bound uint64) {
	for i, t := range a.Args {
		if v.Covers(t) {
			bound |= 1 << i
		}
	}
	return bound
}

// Expr returns the expression that is t alone.
func (t Term) Expr() *Expr { return &Expr{Term: t} }

// Variable returns the name of the variable that e consists of, if it does.
func (e *Expr) Variable() (string, bool) {
	return e.Term.Var, e.Op == Leaf && e.Term.IsVar()
}

func (e *Expr) eachTerm(yield func(Term) bool) bool {
	switch {
	case e == nil:
		return true
	case e.Op == Leaf:
		return yield(e.Term)
	}
	return e.Left.eachTerm(yield) && e.Right.eachTerm(yield)
}

// Terms yields every occurrence of a term in l, within an aggregate too.
func (l Literal) Terms() iter.Seq[Term] {
	return func(yield func(Term) bool) { l.eachTerm(yield) }
}

func (l *Literal) eachTerm(yield func(Term) bool) bool {
	if !each(l.Atom.Args, yield) || !l.Left.eachTerm(yield) || !l.Right.eachTerm(yield) {
		return false
	}
	if l.Kind == Aggregation {
		for _, element := range l.Aggregate.Elements {
			if !each(element.Terms, yield) {
				return false
			}
			for i := range element.Body {
				if !element.Body[i].eachTerm(yield) {
					return false
				}
			}
		}
	}
	return true
}

func each(terms []Term, yield func(Term) bool) bool {
	for _, t := range terms {
		if !yield(t) {
			return false
		}
	}
	return true
}

// Terms yields every occurrence of a term in the head and the body.
func (r Rule) Terms() iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for i, more := 0, each(r.Head.Args, yield); more && i < len(r.Body); i++ {
			more = r.Body[i].eachTerm(yield)
		}
	}
}

// Atoms yields every atom of the body, within aggregates too, with the kind of
// the body literal that holds it.
func (r Rule) Atoms() iter.Seq2[Atom, LiteralKind] {
	return func(yield func(Atom, LiteralKind) bool) {
		for i := range r.Body {
			l := &r.Body[i]
			if l.Atom.Pred != nil && !yield(l.Atom, l.Kind) {
				return
			}
			if l.Kind != Aggregation {
				continue
			}
			for _, element := range l.Aggregate.Elements {
				for _, inner := range element.Body {
					if inner.Atom.Pred != nil && !yield(inner.Atom, Aggregation) {
						return
					}
				}
			}
		}
	}
}

// Globals returns the variables that the rule as a whole must bind: all but
// those that occur only within braces or only under negation.
func (r Rule) Globals() Vars {
	globals := Vars{}
	globals.Add(r.Head.Args...)
	add := func(t Term) bool { globals.Add(t); return true }
	for i := range r.Body {
		switch l := &r.Body[i]; l.Kind {
		case Positive, Comparison:
			l.eachTerm(add)
		case Aggregation:
			l.Right.eachTerm(add)
		case Negative:
		}
	}
	return globals
}

// Assigns returns the variable that l would assign: l is an equation, and one
// side is that variable, not yet bound. It does not ask whether l is Ready.
func (l Literal) Assigns(bound Vars) (string, bool) {
	if l.Op != Same || l.Kind != Comparison && l.Kind != Aggregation {
		return "", false
	}
	for _, side := range []*Expr{l.Left, l.Right} {
		if side != nil {
			if name, ok := side.Variable(); ok && !bound[name] {
				return name, true
			}
		}
	}
	return "", false
}

// Ready reports whether l can be evaluated once the bound variables are known,
// in a rule with the given global variables.
func (l Literal) Ready(bound, globals Vars) bool {
	known := func(t Term) bool { return bound.Covers(t) || !globals[t.Var] }
	_, assigns := l.Assigns(bound)
	switch l.Kind {
	case Comparison:
		left, right := bound.CoversExpr(l.Left), bound.CoversExpr(l.Right)
		return left && right || assigns && (left || right)
	case Aggregation:
		braces := Literal{Kind: Aggregation, Aggregate: l.Aggregate}
		return braces.eachTerm(known) && (assigns || bound.CoversExpr(l.Right))
	case Negative:
		if !each(l.Atom.Args, known) {
			return false
		}
	case Positive:
	}
	if builtin := l.Atom.Pred.Builtin; builtin != nil {
		_, ok := builtin.Fanout(bound.Positions(l.Atom))
		return ok
	}
	return true
}

// Bind adds to bound what evaluating l, which must be Ready, makes known.
func (l Literal) Bind(bound Vars) {
	if l.Kind == Positive {
		bound.Add(l.Atom.Args...)
	} else if name, ok := l.Assigns(bound); ok {
		bound[name] = true
	}
}
