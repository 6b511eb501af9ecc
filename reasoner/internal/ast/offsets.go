package ast

import "slices"

// An offset is the equation "sum = base + amount", or the same with a minus.
type offset struct {
	sum, base, amount Term
	op                Operator
}

// SolveOffsets lets bindings cross an offset backwards. After the body it puts
// "X = Y-1" for each "Y = X+1" over integers that is wanted, given Y and X.
func SolveOffsets(body []Literal, wanted func(sum, base Term) bool) []Literal {
	var offsets []offset
	present := map[offset]bool{}
	for i := range body {
		if o, ok := offsetOf(&body[i]); ok {
			offsets, present[o] = append(offsets, o), true
		}
	}
	body = slices.Clip(body)
	for _, o := range offsets {
		if inverse := o.inverse(); !present[inverse] && wanted(o.sum, o.base) {
			body, present[inverse] = append(body, inverse.literal()), true
		}
	}
	return body
}

// Matched reports whether t is an argument of a positive atom of a body.
func Matched(body []Literal, t Term) bool {
	return slices.ContainsFunc(body, func(l Literal) bool { return l.Kind == Positive && slices.Contains(l.Atom.Args, t) })
}

func offsetOf(l *Literal) (offset, bool) {
	if l.Kind != Comparison || l.Op != Same || !l.Integral {
		return offset{}, false
	}
	sum, e := l.Left, l.Right
	if sum.Op != Leaf {
		sum, e = e, sum
	}
	if sum.Op != Leaf || e.Op != Add && e.Op != Subtract || e.Left.Op != Leaf || e.Right.Op != Leaf {
		return offset{}, false
	}
	o := offset{sum: sum.Term, base: e.Left.Term, amount: e.Right.Term, op: e.Op}
	if o.op == Add && o.amount.IsVar() {
		o.base, o.amount = o.amount, o.base
	}
	return o, o.base.IsVar() && !o.amount.IsVar()
}

func (o offset) inverse() offset {
	inverse := offset{sum: o.base, base: o.sum, amount: o.amount, op: Add}
	if o.op == Add {
		inverse.op = Subtract
	}
	return inverse
}

func (o offset) literal() Literal {
	right := &Expr{Op: o.op, Left: o.base.Expr(), Right: o.amount.Expr()}
	return Literal{Kind: Comparison, Op: Same, Left: o.sum.Expr(), Right: right, Integral: true}
}
