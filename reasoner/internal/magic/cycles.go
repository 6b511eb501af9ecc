package magic

import (
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

// A cycleGuard holds the dependency graph that the rewritten program will have,
// with one node for all magic predicates of a predicate. Its invariant is that
// no cycle passes through two components of the original program.
type cycleGuard struct {
	original *depend.Graph
	// Node i is the original's node i, and node n+i its magic predicates.
	arcs     [][]int
	verdicts map[[2]int]bool

	// seen[node] is clock once the current search has been there, and clock+1
	// once it has been there by way of another component.
	seen  []int
	clock int
	stack []visit
	steps int
}

type visit struct {
	node    int
	strayed bool // the path has left the component in which it began
}

// searchSteps bounds the arcs that all searches follow together, since each may
// cross the whole graph. Past it binders are refused, which is always sound.
const searchSteps = 1 << 24

// newCycleGuard starts with every arc that no choice of binders can avoid. The
// arc from a callee's magic node to its caller's must be there from the start:
// added later, it could close a cycle with a binder that was already admitted.
func newCycleGuard(original *depend.Graph, derived func(*ast.Predicate) bool) *cycleGuard {
	n := len(original.Nodes)
	g := &cycleGuard{
		original: original,
		arcs:     make([][]int, 2*n),
		verdicts: map[[2]int]bool{},
		seen:     make([]int, 2*n),
		steps:    searchSteps,
	}
	for head, body := range original.Arcs {
		if !derived(original.Nodes[head]) {
			continue
		}
		for _, callee := range body {
			if derived(original.Nodes[callee]) {
				g.arcs[head] = append(g.arcs[head], callee)
				g.arcs[n+callee] = append(g.arcs[n+callee], n+head)
			}
		}
		g.arcs[head] = append(g.arcs[head], n+head)
	}
	return g
}

// admit reports whether a magic rule of callee may read binder, and if so
// records that it does.
func (g *cycleGuard) admit(callee, binder *ast.Predicate) bool {
	from, to := len(g.original.Nodes)+g.original.Node[callee], g.original.Node[binder]
	admitted, known := g.verdicts[[2]int{from, to}]
	if !known {
		admitted = !g.merges(from, to)
		g.verdicts[[2]int{from, to}] = admitted
		if admitted {
			g.arcs[from] = append(g.arcs[from], to)
		}
	}
	return admitted
}

// merges reports whether an arc from a magic node to a binder would put two
// components on one cycle: whether a path leads back through another component.
func (g *cycleGuard) merges(magic, binder int) bool {
	component := g.original.Component
	g.clock += 2
	g.stack = append(g.stack[:0], visit{node: binder})
	for len(g.stack) > 0 {
		at := g.stack[len(g.stack)-1]
		g.stack = g.stack[:len(g.stack)-1]
		if g.steps -= len(g.arcs[at.node]); g.steps < 0 {
			return true
		}
		for _, next := range g.arcs[at.node] {
			strayed := at.strayed || next < len(component) && component[next] != component[binder]
			mark := g.clock
			if strayed {
				if next == magic {
					return true
				}
				mark++
			}
			if g.seen[next] < mark {
				g.seen[next] = mark
				g.stack = append(g.stack, visit{next, strayed})
			}
		}
	}
	return false
}
