package tuple

import (
	"iter"
	"slices"
	"sync"
)

// A Run is a Relation in memory. It sorts a copy of itself the first time that
// it is read in an order other than its own.
type Run struct {
	tuples Columns
	stats  func() Stats

	mu     sync.Mutex
	others []index
}

type index struct {
	order  []int
	tuples Columns
}

// NewRun makes a relation of tuples in any order, which it takes over.
func NewRun(tuples Columns) *Run {
	new(Sorter).Sort(tuples)
	return SortedRun(tuples)
}

// SortedRun makes a relation of distinct, ascending tuples, which it takes over.
func SortedRun(tuples Columns) *Run {
	r := &Run{tuples: tuples}
	r.stats = sync.OnceValue(r.measure)
	return r
}

// Empty returns the relation with no tuples.
func Empty(arity int) *Run { return SortedRun(make(Columns, arity)) }

// Tuples returns the sorted tuples, which must not be changed.
func (r *Run) Tuples() Columns { return r.tuples }

// Stats implements Relation. The version is a hash of the tuples.
func (r *Run) Stats() Stats { return r.stats() }

func (r *Run) measure() Stats {
	stats := Stats{Rows: int64(r.tuples.Len()), Exact: true, Distinct: make([]int64, len(r.tuples))}
	for k, column := range r.tuples {
		var changes int64
		previous, least, most := None, serialMask, None
		for i, id := range column {
			changes += int64(oneIf(i == 0 || id != previous))
			previous, least, most = id, min(least, id&serialMask), max(most, id&serialMask)
			stats.Version = (stats.Version ^ uint64(id) + 1) * 0x9e3779b97f4a7c15
			stats.Version ^= stats.Version >> 29
		}
		// Exact for the first column; for the others, the better of two bounds.
		stats.Distinct[k] = changes
		if k > 0 && changes > 0 {
			stats.Distinct[k] = min(changes, int64(most-least)+1)
		}
	}
	return stats
}

// Order implements Relation: the bound columns come first.
func (r *Run) Order(bound uint64) []int { return BoundFirst(len(r.tuples), bound) }

// BoundFirst returns the order of columns that has the bound ones first.
func BoundFirst(arity int, bound uint64) []int {
	order := make([]int, 0, arity)
	for _, want := range []uint64{1, 0} {
		for column := range arity {
			if bound>>column&1 == want {
				order = append(order, column)
			}
		}
	}
	return order
}

// Cursor implements Relation, for any order.
func (r *Run) Cursor(order []int) Cursor { return runCursor{r.Sorted(order)} }

// Sorted returns the tuples with their columns in an order, sorted by it.
func (r *Run) Sorted(order []int) Columns {
	if slices.IsSorted(order) {
		return r.tuples
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, other := range r.others {
		if slices.Equal(other.order, order) {
			return other.tuples
		}
	}
	tuples := Reorder(r.tuples, order, new(Sorter))
	r.others = append(r.others, index{order, tuples})
	return tuples
}

// Reorder returns a copy of tuples with their columns in an order, sorted by it.
func Reorder(tuples Columns, order []int, sorter *Sorter) Columns {
	moved := make(Columns, len(order))
	for i, column := range order {
		moved[i] = slices.Clone(tuples[column])
	}
	sorter.Sort(moved)
	return moved
}

type runCursor struct{ tuples Columns }

func (c runCursor) Seek(key []ID) Columns {
	if n := c.tuples.Len(); n == 0 || c.tuples.Compare(n-1, key) < 0 {
		return nil
	}
	return c.tuples
}

func (runCursor) Next() Columns { return nil }
func (runCursor) Err() error    { return nil }
func (runCursor) Close()        {}

// Blocks yields all tuples of a relation, with the columns in their own order
// whatever the order of the rows.
func Blocks(r Relation) iter.Seq2[Columns, error] {
	return func(yield func(Columns, error) bool) {
		order := r.Order(0)
		cursor := r.Cursor(order)
		defer cursor.Close()
		for block := cursor.Seek(nil); block != nil; block = cursor.Next() {
			columns := make(Columns, len(order))
			for i, column := range order {
				columns[column] = block[i]
			}
			if !yield(columns, nil) {
				return
			}
		}
		if err := cursor.Err(); err != nil {
			yield(nil, err)
		}
	}
}
