package eval

import (
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
)

// A growing relation is a set that is added to round by round, and read in
// between. Each of its indexes is a few disjoint sorted runs, every one at most
// half as long as the one before, so a tuple is merged a logarithmic number of times.
type growing struct {
	run     *Run
	own     *index // in the order of the columns
	charged int64

	size     int
	trickled int           // the tuples that came in rounds far smaller than the set
	filter   *tuple.Filter // of all tuples, once searching the runs has cost as much as making it

	mu      sync.Mutex // guards the list, which readers add to
	indexes []*index
}

type index struct {
	order []int
	// runs ends with the tuples of the last round, of which there may be none.
	runs []tuple.Columns
}

func newGrowing(run *Run, width int) *growing {
	own := &index{order: tuple.BoundFirst(width, 0), runs: make([]tuple.Columns, 1)}
	return &growing{run: run, own: own, indexes: []*index{own}}
}

func (x *index) stable() []tuple.Columns { return x.runs[:len(x.runs)-1] }
func (x *index) recent() tuple.Columns   { return x.runs[len(x.runs)-1] }

// advance starts a round with fresh tuples: a sorted set, none of them known.
func (g *growing) advance(fresh tuple.Columns, sorter *tuple.Sorter) error {
	bytes := fresh.Bytes() * int64(len(g.indexes)+1) // a merge needs one more copy
	if err := g.run.charge(bytes); err != nil {
		return err
	}
	g.charged += bytes
	for _, x := range g.indexes {
		runs := x.runs
		if x.recent().Len() == 0 {
			runs = x.stable()
		}
		for n := len(runs); n > 1 && runs[n-2].Len() <= 2*runs[n-1].Len(); n-- {
			runs[n-2], runs[n-1] = tuple.Merge(runs[n-2], runs[n-1]), nil
			runs = runs[:n-1]
		}
		x.runs = append(runs, x.arrange(fresh, sorter))
	}
	return g.updateFilter(fresh)
}

// updateFilter serves deep recursions. To show a tuple new takes a search of
// every run, and each misses the cache when a round's tuples lie far apart.
func (g *growing) updateFilter(fresh tuple.Columns) error {
	const farSmaller, searchCost, cachedRows = 32, 16, 1 << 14
	g.size += fresh.Len()
	if g.size > max(farSmaller*fresh.Len(), cachedRows) {
		g.trickled += fresh.Len()
	}
	if g.filter != nil && g.size <= g.filter.Capacity() {
		g.filter.Add(fresh)
		return nil
	}
	if g.filter = nil; g.trickled*searchCost <= g.size {
		return nil
	}
	bytes := tuple.FilterBytes(2 * g.size)
	if err := g.run.charge(bytes); err != nil {
		return err
	}
	g.charged += bytes
	g.filter = tuple.NewFilter(2 * g.size)
	for _, run := range g.own.runs {
		g.filter.Add(run)
	}
	return nil
}

func (x *index) arrange(tuples tuple.Columns, sorter *tuple.Sorter) tuple.Columns {
	if tuples.Len() == 0 || slices.IsSorted(x.order) {
		return tuples
	}
	return tuple.Reorder(tuples, x.order, sorter)
}

// index returns the index in an order, which is kept up from then on.
func (g *growing) index(order []int, sorter *tuple.Sorter) *index {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, x := range g.indexes {
		if slices.Equal(x.order, order) {
			return x
		}
	}
	x := &index{order: order}
	for _, run := range g.own.runs {
		x.runs = append(x.runs, x.arrange(run, sorter))
	}
	g.indexes = append(g.indexes, x)
	return x
}

// subtractFrom removes the tuples of g from a sorted set.
func (g *growing) subtractFrom(tuples tuple.Columns) {
	if g.filter == nil {
		g.searchRuns(tuples)
		return
	}
	suspects := g.filter.Extract(tuples)
	if g.searchRuns(suspects); suspects.Len() > 0 {
		all := tuple.Merge(tuples, suspects)
		tuples.Truncate(0)
		tuples.Append(all, 0, all.Len())
	}
}

func (g *growing) searchRuns(tuples tuple.Columns) {
	for _, run := range g.own.runs {
		tuple.Subtract(tuples, run)
	}
}

// finish returns all tuples as one sorted set, and gives up the rest.
func (g *growing) finish() tuple.Columns {
	runs := slices.DeleteFunc(g.own.runs, func(run tuple.Columns) bool { return run.Len() == 0 })
	g.run.release(g.charged)
	g.filter = nil
	for _, x := range g.indexes {
		x.runs = nil
	}
	if len(runs) == 0 {
		return make(tuple.Columns, len(g.own.order))
	}
	return mergeAll(runs)
}
