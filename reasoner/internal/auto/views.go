package auto

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

// Views nest, so one that is read in several places can take exponentially many
// steps. These limits keep that, and the depth of the stack, in bounds.
const (
	mostViewArity   = 60
	mostViewDepth   = 48
	mostSharedSteps = 2000
)

// SplitViews chooses the predicates that the evaluator should compute call by
// call, and returns the program for it, given the input and the output of
// restricted magic sets.
//
// A view needs no magic predicate, because the bindings of each call are its
// magic set, so it gets back the rules that it had before. Asked beyond that set
// it may then be wrong, where it reads a predicate that is still restricted. But
// such a binding fails the binders of the calling rule, so no answer changes.
//
// A magic atom without arguments only delays a rule until it is needed. The
// evaluator does that anyway, so those go too, and what they guarded is complete.
func SplitViews(plain, rewritten ast.Program) (ast.Program, map[*ast.Predicate]bool) {
	views := chooseViews(plain)
	result := ast.Program{Goal: rewritten.Goal}
	for _, rule := range plain.Rules {
		if views[rule.Head.Pred] {
			result.Rules = append(result.Rules, rule)
		}
	}
	for _, rule := range rewritten.Rules {
		if !views[rule.Head.Pred] {
			rule.Body = slices.DeleteFunc(slices.Clone(rule.Body), func(l ast.Literal) bool {
				return l.Kind == ast.Positive && l.Atom.Pred.Magic && l.Atom.Pred.Arity == 0
			})
			result.Rules = append(result.Rules, rule)
		}
	}
	return depend.Reachable(result), views
}

func chooseViews(p ast.Program) map[*ast.Predicate]bool {
	graph, definitions := depend.Of(p.Rules), p.Definitions()
	readers := make([]int, len(graph.Nodes))
	for _, arcs := range graph.Arcs {
		for _, to := range arcs {
			readers[to]++
		}
	}
	views := map[*ast.Predicate]bool{}
	depths, steps := make([]int, len(graph.Nodes)), make([]int, len(graph.Nodes))
	for component, members := range graph.Members() {
		pred := members[0]
		if graph.Cyclic[component] || len(definitions[pred]) == 0 || pred.Arity > mostViewArity {
			continue
		}
		node, depth, size := graph.Node[pred], 1, 0
		for _, to := range graph.Arcs[node] {
			depth, size = max(depth, depths[to]+1), size+steps[to]+1
		}
		if depth <= mostViewDepth && (readers[node] <= 1 || size <= mostSharedSteps) {
			views[pred], depths[node], steps[node] = true, depth, size
		}
	}
	return views
}
