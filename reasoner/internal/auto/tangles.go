package auto

import (
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

const (
	// tangledJoins is the number of recursive joins that makes a component a tangle.
	tangledJoins = 100
	// tuplesPerJoin is how many stored tuples plain evaluation gets through in
	// the time that one such join takes to rewrite, with some allowance for the
	// later queries that find its results cached.
	tuplesPerJoin = 20_000
)

// SetAsideTangles takes out of a program the components that are cheaper to
// derive in full than to rewrite, with all that they depend on. No unfolding
// unties hundreds of recursive joins, and magic sets give each several rules
// and in the end ask for everything.
func SetAsideTangles(p ast.Program, storedTuples int64) (rest ast.Program, aside []ast.Rule) {
	graph := depend.Of(p.Rules)
	joins := make([]int64, len(graph.Cyclic))
	for _, rule := range p.Rules {
		component := graph.ComponentOf(rule.Head.Pred)
		for atom := range rule.Atoms() {
			if len(rule.Body) > 1 && graph.ComponentOf(atom.Pred) == component {
				joins[component]++
				break
			}
		}
	}
	whole, members := make([]bool, len(joins)), graph.Members()
	for component := len(joins) - 1; component >= 0; component-- {
		if n := joins[component]; !whole[component] && (n < tangledJoins || n*tuplesPerJoin < storedTuples) {
			continue
		}
		whole[component] = true
		for _, member := range members[component] {
			for _, to := range graph.Arcs[graph.Node[member]] {
				whole[graph.Component[to]] = true
			}
		}
	}
	rest.Goal = p.Goal
	for _, rule := range p.Rules {
		if whole[graph.ComponentOf(rule.Head.Pred)] {
			aside = append(aside, rule)
		} else {
			rest.Rules = append(rest.Rules, rule)
		}
	}
	return rest, lineariseAll(IsolateLinks(ast.Program{Rules: aside}))
}

func lineariseAll(p ast.Program) (rules []ast.Rule) {
	definitions := p.Definitions()
	for _, rule := range p.Rules {
		rules = append(rules, linearise(definitions[rule.Head.Pred], true)...)
		delete(definitions, rule.Head.Pred)
	}
	return rules
}
