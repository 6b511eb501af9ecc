package schema

import (
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner"
)

// A Hierarchy is a graph of steps from a term to a more general one, maybe with
// cycles. It is walked on demand, because the closure of a deep one is quadratic.
//
// As a reasoner.Builtin it is the reflexive and transitive closure: (lower, upper).
type Hierarchy struct {
	up, down tuple.Columns // (from, to), sorted

	mu     sync.Mutex
	walks  map[walk][]tuple.ID
	walked int // the total length of walks
}

type walk struct {
	from tuple.ID
	up   bool
}

// keptWalks bounds the IDs that a hierarchy keeps from earlier walks.
const keptWalks = 1 << 20

// newHierarchy takes over steps: (lower, upper), in any order.
func newHierarchy(steps tuple.Columns) *Hierarchy {
	run := tuple.NewRun(steps)
	return &Hierarchy{up: run.Tuples(), down: run.Sorted([]int{1, 0}), walks: map[walk][]tuple.ID{}}
}

// Above returns the terms one step above a term.
func (h *Hierarchy) Above(term tuple.ID) []tuple.ID { return neighbours(h.up, term) }

// Below returns the terms one step below a term.
func (h *Hierarchy) Below(term tuple.ID) []tuple.ID { return neighbours(h.down, term) }

// AtOrAbove returns some terms and all that are above one of them.
func (h *Hierarchy) AtOrAbove(terms []tuple.ID) map[tuple.ID]bool {
	met := map[tuple.ID]bool{}
	for todo := slices.Clone(terms); len(todo) > 0; todo = todo[1:] {
		if term := todo[0]; !met[term] {
			met[term], todo = true, append(todo, h.Above(term)...)
		}
	}
	return met
}

// Lower returns, sorted, the terms that have one above them.
func (h *Hierarchy) Lower() []tuple.ID { return slices.Compact(slices.Clone(h.up[0])) }

// Upper returns, sorted, the terms that have one below them.
func (h *Hierarchy) Upper() []tuple.ID { return slices.Compact(slices.Clone(h.down[0])) }

func neighbours(steps tuple.Columns, term tuple.ID) []tuple.ID {
	from, to := steps.Narrow(0, steps.Len(), []tuple.ID{term})
	return steps[1][from:to]
}

// Frontier walks down from a term, but not past those for which stop holds. It
// returns the terms it stopped at and the number of others that it met.
func (h *Hierarchy) Frontier(term tuple.ID, stop func(tuple.ID) bool) (stops []tuple.ID, others int) {
	met := reach(h.down, term, func(id tuple.ID) bool {
		if !stop(id) {
			return false
		}
		stops = append(stops, id)
		return true
	})
	return stops, len(met) - len(stops) - 1
}

// reach returns start and what it leads to, leaving no term for which stop holds.
func reach(steps tuple.Columns, start tuple.ID, stop func(tuple.ID) bool) []tuple.ID {
	met, seen := []tuple.ID{start}, map[tuple.ID]struct{}{start: {}}
	for i := 0; i < len(met); i++ {
		if i > 0 && stop != nil && stop(met[i]) {
			continue
		}
		for _, next := range neighbours(steps, met[i]) {
			if _, ok := seen[next]; !ok {
				seen[next] = struct{}{}
				met = append(met, next)
			}
		}
	}
	return met
}

// closure returns, sorted, the start of a walk and all terms above or below it.
// The caller holds mu.
func (h *Hierarchy) closure(w walk) []tuple.ID {
	if met, ok := h.walks[w]; ok {
		return met
	}
	steps := h.down
	if w.up {
		steps = h.up
	}
	met := reach(steps, w.from, nil)
	slices.Sort(met)
	if h.walked += len(met); h.walked > keptWalks {
		clear(h.walks)
		h.walked = len(met)
	}
	h.walks[w] = met
	return met
}

// Fanout implements reasoner.Builtin.
func (h *Hierarchy) Fanout(bound uint64) (float64, bool) {
	return [...]float64{0, 4, 8, 0.5}[bound&0b11], bound&0b11 != 0
}

// Match implements reasoner.Builtin.
func (h *Hierarchy) Match(_ reasoner.Domain, in tuple.Columns, _ int, out *reasoner.Matches) error {
	// With both ends known, walk from the one that changes less often.
	from, to := 0, 1
	if in[0] == nil || in[1] != nil && changes(in[1]) < changes(in[0]) {
		from, to = 1, 0
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	var met []tuple.ID
	for i, term := range in[from] {
		if i == 0 || term != in[from][i-1] {
			met = h.closure(walk{term, from == 0})
		}
		if in[to] == nil {
			out.Free[to] = append(out.Free[to], met...)
			for range met {
				out.Rows = append(out.Rows, int32(i))
			}
		} else if _, found := slices.BinarySearch(met, in[to][i]); found {
			out.Rows = append(out.Rows, int32(i))
		}
	}
	return nil
}

func changes(ids []tuple.ID) (n int) {
	for i := 1; i < len(ids); i++ {
		if ids[i] != ids[i-1] {
			n++
		}
	}
	return n
}
