package expr

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// logicFunction compiles the forms that can survive an error in an argument.
// Each computes an argument only for the solutions that still depend on it.
func logicFunction(f algebra.Func, args []node) (node, bool) {
	switch f {
	case algebra.Not:
		return node{truths: map1(args[0].asTruths(), truth.not)}, true
	case algebra.And:
		return node{truths: connective(no, forms(args, node.asTruths))}, true
	case algebra.Or:
		return node{truths: connective(yes, forms(args, node.asTruths))}, true
	case algebra.Bound:
		return node{truths: map1(args[0].asIDs(), func(id tuple.ID) truth { return truthOf(id != tuple.None) })}, true
	case algebra.If:
		if haveIDs(args[1:]...) {
			return node{ids: conditional(args[0].asTruths(), args[1].ids, args[2].ids)}, true
		}
		return node{terms: conditional(args[0].asTruths(), args[1].asTerms(), args[2].asTerms())}, true
	case algebra.Coalesce:
		if haveIDs(args...) {
			return node{ids: coalesce(forms(args, node.asIDs))}, true
		}
		return node{terms: coalesce(forms(args, node.asTerms))}, true
	}
	return node{}, false
}

// withLists returns the arguments of a call. Of a ||, those that find one
// variable equal to constants become an IN, which takes one look-up however many
// they are; of a &&, the like become a NOT IN.
func withLists(e *algebra.Call) []algebra.Expr {
	single, list := algebra.Equal, algebra.In
	if e.Func == algebra.And {
		single, list = algebra.NotEqual, algebra.NotIn
	} else if e.Func != algebra.Or {
		return e.Args
	}
	var args []algebra.Expr
	lists := map[algebra.Var]*algebra.Call{}
	for _, arg := range e.Args {
		v, constant, ok := comparesWithConstant(arg, single)
		switch {
		case !ok:
			args = append(args, arg)
		case lists[v] == nil:
			lists[v] = &algebra.Call{Func: single, Args: []algebra.Expr{v, constant}}
			args = append(args, lists[v])
		default:
			lists[v].Func, lists[v].Args = list, append(lists[v].Args, constant)
		}
	}
	return args
}

func comparesWithConstant(e algebra.Expr, f algebra.Func) (v algebra.Var, constant algebra.Constant, ok bool) {
	if call, isCall := e.(*algebra.Call); isCall && call.Func == f {
		for _, arg := range call.Args {
			switch arg := arg.(type) {
			case algebra.Var:
				v = arg
			case algebra.Constant:
				constant = arg
			}
		}
	}
	return v, constant, v != 0 && constant.Term != ""
}

func haveIDs(nodes ...node) bool {
	return !slices.ContainsFunc(nodes, func(n node) bool { return n.ids == nil })
}

func forms[T any](nodes []node, form func(node) column[T]) []column[T] {
	columns := make([]column[T], len(nodes))
	for i, n := range nodes {
		columns[i] = form(n)
	}
	return columns
}

// connective is || if yes decides it, and && if no does.
func connective(decisive truth, operands []column[truth]) column[truth] {
	var buffer []truth
	var open selection
	return func(b *batch) []truth {
		out := resize(&buffer, b.n)
		for i := range out {
			out[i] = decisive.not()
		}
		choose(&open, out, decisive.not())
		for _, operand := range operands {
			left := 0
			for i, t := range compute(&open, b, operand) {
				at := open.at[i]
				if t != decisive.not() {
					out[at] = t
				}
				if t != decisive {
					open.at[left] = at
					left++
				}
			}
			open.at = open.at[:left]
		}
		return out
	}
}

func conditional[T any](condition column[truth], then, otherwise column[T]) column[T] {
	var buffer []T
	var taken selection
	return func(b *batch) []T {
		truths, out := condition(b), resize(&buffer, b.n)
		clear(out)
		choose(&taken, truths, yes)
		fill(out, &taken, b, then)
		choose(&taken, truths, no)
		fill(out, &taken, b, otherwise)
		return out
	}
}

func coalesce[T comparable](alternatives []column[T]) column[T] {
	var buffer []T
	var open selection
	return func(b *batch) []T {
		var missing T
		out := resize(&buffer, b.n)
		clear(out)
		for _, alternative := range alternatives {
			choose(&open, out, missing)
			fill(out, &open, b, alternative)
		}
		return out
	}
}

// fill computes the selected elements of out.
func fill[T any](out []T, s *selection, b *batch, c column[T]) {
	for i, element := range compute(s, b, c) {
		out[s.at[i]] = element
	}
}
