package plan

import (
	"slices"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// expr examines an expression, and plans the patterns that it tests.
func (b builder) expr(whole algebra.Expr) *Expr {
	out := &Expr{Expr: whole}
	algebra.WalkExpr(whole, func(e algebra.Expr) {
		switch e := e.(type) {
		case algebra.Var:
			out.Mentions = out.Mentions.With(e)
		case *algebra.Call:
			if e.Func == algebra.Rand || e.Func == algebra.BNode || e.Func == algebra.UUID || e.Func == algebra.StrUUID {
				out.Volatile = true
			}
		case *algebra.Exists:
			if b.Exists == nil {
				b.Exists = map[algebra.Pattern]Node{}
			}
			inner := b.prune(b.build(e.Pattern), solution.Vars{}, true)
			b.Exists[e.Pattern] = inner
			out.Mentions, out.Tests = out.Mentions.Or(inner.About().Mentions), true
		}
	})
	out.Number = len(b.Exprs)
	b.Exprs = append(b.Exprs, out)
	return out
}

// conditions splits conjunctions, so that each part can move on its own.
func (b builder) conditions(all []algebra.Expr) []*Expr {
	var out []*Expr
	for _, e := range all {
		if call, ok := e.(*algebra.Call); ok && call.Func == algebra.And {
			out = append(out, b.conditions(call.Args)...)
		} else {
			out = append(out, b.expr(e))
		}
	}
	return out
}

func filterAll(n Node, conditions []*Expr) Node {
	for _, condition := range conditions {
		n = filter(n, condition)
	}
	return n
}

// movable is false for a condition that must see each solution once, and for
// an EXISTS, which is cheapest where the fewest solutions are left.
func (e *Expr) movable() bool { return !e.Volatile && !e.Tests }

// decidedBy reports whether a condition has the same value on a solution of
// side as on its merge with any solution of other.
func decidedBy(e *Expr, side, other Node) bool {
	return e.movable() && e.Mentions.And(other.About().Binds).Within(side.About().Certain)
}

// filter applies a condition as deep within n as it can.
func filter(n Node, e *Expr) Node {
	if !e.movable() || !pushInto(n, e) {
		n = &Filter{Facts: *n.About(), Input: n, Condition: e}
	}
	n.About().use(e)
	return n
}

func pushInto(node Node, e *Expr) bool {
	push := func(input *Node) bool {
		*input = filter(*input, e)
		f := node.About()
		f.Anchored = f.Anchored || (*input).About().Anchored
		return true
	}
	switch n := node.(type) {
	case *Match:
		v, iris := choices(e.Expr)
		if !n.Certain.Has(v) {
			return false
		}
		slices.Sort(iris)
		rows := slices.Collect(slices.Chunk(slices.Compact(iris), 1))
		n.Tables, n.Anchored = append(n.Tables, values([]algebra.Var{v}, rows)), true
		return true
	case *Join:
		switch {
		case n.Kind == Minus || decidedBy(e, n.Left, n.Right):
			return push(&n.Left)
		case n.Kind == Inner && decidedBy(e, n.Right, n.Left):
			return push(&n.Right)
		}
	case *Union:
		for i := range n.Branches {
			n.Branches[i] = filter(n.Branches[i], e)
		}
		return true
	case *Filter:
		// Conditions keep their order, unless this one gets rid of a Filter or
		// spares an EXISTS.
		v, _ := choices(e.Expr)
		_, last := n.Input.(*Match)
		return (v != 0 || n.Condition.Tests || !last) && push(&n.Input)
	case *Extend:
		return !e.Mentions.Has(n.Var) && !n.Expr.Volatile && push(&n.Input)
	case *EachGraph:
		return !n.Name.IsVar() && push(&n.Input)
	}
	return false
}

// choices recognises a condition that says no more than that a variable is one
// of some IRIs. Otherwise it returns Var 0.
func choices(e algebra.Expr) (algebra.Var, []rdf.Term) {
	call, ok := e.(*algebra.Call)
	if !ok {
		return 0, nil
	}
	var iris []rdf.Term
	switch args := call.Args; call.Func {
	case algebra.Or:
		var common algebra.Var
		for _, arg := range args {
			v, more := choices(arg)
			if v == 0 || common != 0 && v != common {
				return 0, nil
			}
			common, iris = v, append(iris, more...)
		}
		return common, iris
	case algebra.Equal, algebra.SameTerm, algebra.In:
		if _, ok := args[0].(algebra.Constant); ok && len(args) == 2 {
			args = []algebra.Expr{args[1], args[0]}
		}
		for _, arg := range args[1:] {
			constant, ok := arg.(algebra.Constant)
			if !ok || constant.Term.Kind() != rdf.KindIRI {
				return 0, nil
			}
			iris = append(iris, constant.Term)
		}
		v, _ := args[0].(algebra.Var)
		return v, iris
	default:
		return 0, nil
	}
}
