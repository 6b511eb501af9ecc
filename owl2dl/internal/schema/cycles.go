package schema

import (
	"math"

	"github.com/scops/scops/internal/tuple"
)

// Cycles returns (term, group) for each term that its steps lead back to. Those
// of one group, a strongly connected component, are equivalent.
func (f Family) Cycles() *tuple.Run {
	t := tarjan{steps: f.Steps.Tuples(), depth: map[tuple.ID]int{}, found: make(tuple.Columns, 2)}
	for _, term := range t.steps[0] {
		t.visit(term)
	}
	return tuple.NewRun(t.found)
}

type tarjan struct {
	steps tuple.Columns
	stack []tuple.ID
	depth map[tuple.ID]int // a term's place on the stack, or math.MaxInt once it has left
	found tuple.Columns
}

// visit returns the lowest place on the stack that a term leads to.
func (t *tarjan) visit(term tuple.ID) int {
	if depth, seen := t.depth[term]; seen {
		return depth
	}
	own, lowest := len(t.stack), math.MaxInt
	t.depth[term], t.stack = own, append(t.stack, term)
	for _, next := range neighbours(t.steps, term) {
		lowest = min(lowest, t.visit(next))
	}
	if lowest < own {
		return lowest
	}
	for _, member := range t.stack[own:] {
		if t.depth[member] = math.MaxInt; lowest == own {
			t.found[0], t.found[1] = append(t.found[0], member), append(t.found[1], term)
		}
	}
	t.stack = t.stack[:own]
	return math.MaxInt
}
