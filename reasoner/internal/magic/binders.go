package magic

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// A caller is the rule in which a call stands.
type caller struct {
	guard   ast.Atom
	globals ast.Vars // set only if the rule has an aggregate
}

// maxBinders keeps the magic rules of a very long body linear in its length.
// Leaving a binder out only ever widens a demand.
const maxBinders = 64

func nearest(before []ast.Literal) []ast.Literal {
	return before[max(len(before)-maxBinders, 0):]
}

// binders returns the body of the magic rule for a call of callee, chosen from
// the literals before the call, and the variables that it binds.
//
// Readiness is judged by the binders that were kept, so whatever needed the
// variables of a refused one goes with it.
func (r *rewriter) binders(callee *ast.Predicate, from caller, before []ast.Literal) ([]ast.Literal, ast.Vars) {
	body := append(make([]ast.Literal, 0, 1+len(before)), ast.Literal{Atom: from.guard})
	bound := ast.Vars{}
	bound.Add(from.guard.Args...)
	recursive := r.graph.ComponentOf(callee) == r.graph.ComponentOf(from.guard.Pred.Origin)
	take := func(l ast.Literal) bool {
		// New values that went round a recursion would make the demand endless.
		if !l.Ready(bound, from.globals) || recursive && invents(l, bound) {
			return false
		}
		l.Bind(bound)
		body = append(body, l)
		return true
	}
	var waiting []ast.Literal
	for _, l := range before {
		if r.mayBind(l, callee) && !take(l) {
			waiting = append(waiting, l)
		}
	}
	takeAll(waiting, take)
	return body, bound
}

// mayBind reports whether l is allowed in a magic rule of callee.
func (r *rewriter) mayBind(l ast.Literal, callee *ast.Predicate) bool {
	switch {
	case l.Kind == ast.Negative:
		return false
	case r.cycles == nil || l.Kind == ast.Comparison:
		return true
	case l.Kind == ast.Positive:
		return !r.derived(l.Atom.Pred) || r.cycles.admit(callee, l.Atom.Pred)
	}
	// A cycle that merges no components is harmless through an atom, but through
	// an aggregate it would leave the program unstratified.
	for atom := range (ast.Rule{Body: []ast.Literal{l}}).Atoms() {
		if r.derived(atom.Pred) {
			return false
		}
	}
	return true
}

// invents reports whether l would assign a value that it computes.
func invents(l ast.Literal, bound ast.Vars) bool {
	_, assigns := l.Assigns(bound)
	return assigns && (l.Kind == ast.Aggregation || l.Left.Op != ast.Leaf || l.Right.Op != ast.Leaf)
}

// withoutCaptured copies literals, less the aggregates that share the name of a
// local variable with an element. In the magic rules of the element's calls its
// variables are global, and would change the meaning of such an aggregate.
func withoutCaptured(literals []ast.Literal, element ast.Element, globals ast.Vars) []ast.Literal {
	names := ast.Vars{}
	for _, inner := range element.Body {
		for t := range inner.Terms() {
			names.Add(t)
		}
	}
	return slices.DeleteFunc(slices.Clone(literals), func(l ast.Literal) bool {
		for t := range l.Terms() {
			if names[t.Var] && !globals[t.Var] {
				return true
			}
		}
		return false
	})
}
