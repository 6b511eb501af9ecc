package eval

import "github.com/scops/scops/internal/tuple"

// A thinning drops the repeats that a batch has once a variable is forgotten.
// Each later join would multiply them, so that a long body over a handful of
// values would walk exponentially many paths.
type thinning struct {
	worker *worker
	next   operator
	slots  []int
	rows   tuple.Columns
	out    batch

	// After a batch with few repeats, ever more are let through untried.
	pause, untried int
}

func newThinning(out output, slots []int) *thinning {
	return &thinning{
		worker: out.worker, next: out.next, slots: slots,
		rows: make(tuple.Columns, len(slots)), out: batch{columns: make(tuple.Columns, len(out.out.columns))},
	}
}

func (t *thinning) push(in *batch) error {
	const fewRows, longestPause = 32, 15
	if in.rows < fewRows {
		return t.next.push(in)
	}
	if t.untried > 0 {
		t.untried--
		return t.next.push(in)
	}
	for i, slot := range t.slots {
		t.rows[i] = append(t.rows[i][:0], in.columns[slot][:in.rows]...)
	}
	if t.worker.sorter.Sort(t.rows); t.rows.Len() > in.rows*7/8 {
		t.pause = min(2*t.pause+1, longestPause)
		t.untried = t.pause
		return t.next.push(in)
	}
	for i, slot := range t.slots {
		t.out.columns[slot] = t.rows[i]
	}
	t.pause, t.out.rows = 0, t.rows.Len()
	return t.next.push(&t.out)
}
