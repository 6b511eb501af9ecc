// Package depend finds which predicates of a program depend on which.
package depend

import "github.com/scops/scops/reasoner/internal/ast"

// A Graph has an arc from each head predicate to each predicate of its body.
// Nodes are numbered in order of first appearance.
type Graph struct {
	Nodes []*ast.Predicate
	Node  map[*ast.Predicate]int
	Arcs  [][]int // by tail; an arc may be listed more than once

	// Component numbers the strongly connected components so that no arc leads
	// to a greater number: counting up is an order of evaluation.
	Component []int
	// Cyclic tells, by component, whether it holds an arc.
	Cyclic []bool
}

// Of returns the dependency graph of rules.
func Of(rules []ast.Rule) *Graph {
	g := &Graph{Node: make(map[*ast.Predicate]int, len(rules))}
	for _, rule := range rules {
		head := g.add(rule.Head.Pred)
		for atom := range rule.Atoms() {
			body := g.add(atom.Pred)
			g.Arcs[head] = append(g.Arcs[head], body)
		}
	}
	var count int
	g.Component, count = Components(g.Arcs)
	g.Cyclic = make([]bool, count)
	for from, arcs := range g.Arcs {
		for _, to := range arcs {
			if g.Component[from] == g.Component[to] {
				g.Cyclic[g.Component[from]] = true
			}
		}
	}
	return g
}

func (g *Graph) add(p *ast.Predicate) int {
	node, known := g.Node[p]
	if !known {
		node = len(g.Nodes)
		g.Node[p] = node
		g.Nodes, g.Arcs = append(g.Nodes, p), append(g.Arcs, nil)
	}
	return node
}

// ComponentOf returns the component of p, or -1 if no rule mentions p.
func (g *Graph) ComponentOf(p *ast.Predicate) int {
	if node, known := g.Node[p]; known {
		return g.Component[node]
	}
	return -1
}

// Recursive reports whether p depends on itself.
func (g *Graph) Recursive(p *ast.Predicate) bool {
	component := g.ComponentOf(p)
	return component >= 0 && g.Cyclic[component]
}

// Members returns the predicates of each component.
func (g *Graph) Members() [][]*ast.Predicate {
	members := make([][]*ast.Predicate, len(g.Cyclic))
	for node, p := range g.Nodes {
		members[g.Component[node]] = append(members[g.Component[node]], p)
	}
	return members
}

// Components numbers the strongly connected components of any graph so that no
// arc leads to a greater number. It is Tarjan's algorithm on a stack of its
// own, since a chain of rules may be very long.
func Components(arcs [][]int) (component []int, count int) {
	const open = -1
	type frame struct{ node, arc int }
	component = make([]int, len(arcs))
	entered, low := make([]int, len(arcs)), make([]int, len(arcs))
	var path []frame
	var pending []int
	clock := 0
	enter := func(node int) {
		clock++
		entered[node], low[node], component[node] = clock, clock, open
		path, pending = append(path, frame{node: node}), append(pending, node)
	}
	for root := range arcs {
		if entered[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			node := top.node
			if top.arc < len(arcs[node]) {
				next := arcs[node][top.arc]
				top.arc++
				if entered[next] == 0 {
					enter(next)
				} else if component[next] == open {
					low[node] = min(low[node], entered[next])
				}
				continue
			}
			if path = path[:len(path)-1]; len(path) > 0 {
				parent := path[len(path)-1].node
				low[parent] = min(low[parent], low[node])
			}
			if low[node] == entered[node] {
				for member := open; member != node; {
					member, pending = pending[len(pending)-1], pending[:len(pending)-1]
					component[member] = count
				}
				count++
			}
		}
	}
	return component, count
}

// Reachable returns p without the rules that its goal does not depend on.
func Reachable(p ast.Program) ast.Program {
	definitions := p.Definitions()
	reached := make(map[*ast.Predicate]bool, len(definitions))
	reached[p.Goal.Pred] = true
	for queue := []*ast.Predicate{p.Goal.Pred}; len(queue) > 0; queue = queue[1:] {
		for _, rule := range definitions[queue[0]] {
			for atom := range rule.Atoms() {
				if !reached[atom.Pred] {
					reached[atom.Pred] = true
					queue = append(queue, atom.Pred)
				}
			}
		}
	}
	kept := ast.Program{Goal: p.Goal, Rules: make([]ast.Rule, 0, len(p.Rules))}
	for _, rule := range p.Rules {
		if reached[rule.Head.Pred] {
			kept.Rules = append(kept.Rules, rule)
		}
	}
	return kept
}
