// Package auto prepares a program so that bindings survive magic sets.
//
// An ontology's domains, ranges and inverses tie most predicates into one
// component. Restricted magic sets then refuse most binders, and everything is
// derived. The passes here untie the components first. Each is a pure function
// that keeps the tuples of every predicate that it keeps.
package auto

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

// Prune drops the rules that can derive nothing from the stored relations that
// have tuples, the negations that then always hold, and what the goal no longer reaches.
func Prune(p ast.Program, hasTuples func(stored *ast.Predicate) bool) ast.Program {
	definitions := p.Definitions()
	productive := map[*ast.Predicate]bool{}
	mayHold := func(pred *ast.Predicate) bool {
		return productive[pred] || pred.Builtin != nil || len(definitions[pred]) == 0 && hasTuples(pred)
	}
	// Each rule waits for its positive atoms that are not yet known to be productive.
	waits := make([]int, len(p.Rules))
	waiting := map[*ast.Predicate][]int{}
	var ready []int
	for i, rule := range p.Rules {
		for atom, kind := range rule.Atoms() {
			if kind == ast.Positive && !mayHold(atom.Pred) {
				waits[i]++
				waiting[atom.Pred] = append(waiting[atom.Pred], i)
			}
		}
		if waits[i] == 0 {
			ready = append(ready, i)
		}
	}
	for ; len(ready) > 0; ready = ready[1:] {
		head := p.Rules[ready[0]].Head.Pred
		for _, i := range waiting[head] {
			if waits[i]--; waits[i] == 0 {
				ready = append(ready, i)
			}
		}
		productive[head], waiting[head] = true, nil
	}
	pruned := ast.Program{Goal: p.Goal}
	alwaysHolds := func(l ast.Literal) bool { return l.Kind == ast.Negative && !mayHold(l.Atom.Pred) }
	for i, rule := range p.Rules {
		if waits[i] > 0 {
			continue
		}
		if slices.ContainsFunc(rule.Body, alwaysHolds) {
			rule.Body = slices.DeleteFunc(slices.Clone(rule.Body), alwaysHolds)
		}
		pruned.Rules = append(pruned.Rules, rule)
	}
	return depend.Reachable(pruned)
}
