package expr

import (
	"context"

	"github.com/scops/scops/internal/tuple"
)

// An evaluation is one pass of a program over some consecutive solutions.
type evaluation struct {
	ctx  context.Context
	env  *Env
	in   tuple.Columns
	from int    // the first of the solutions in in
	seen uint64 // how many the program saw before that one

	held int64 // bytes charged for strings that last until the pass ends
	err  error // once set, columns still have the right length but no meaning
}

// fail keeps the first error, and reports whether there has been one.
func (e *evaluation) fail(err error) bool {
	if e.err == nil {
		e.err = err
	}
	return e.err != nil
}

// hold charges for a string, and reports whether it may be kept. Short ones are
// free, because maxBatchCells bounds their number.
func (e *evaluation) hold(bytes int) bool {
	const short = 128
	if bytes <= short {
		return e.err == nil
	}
	if e.err != nil || e.fail(e.env.account.Charge(int64(bytes))) {
		return false
	}
	e.held += int64(bytes)
	return true
}

// A batch is the solutions for which a column is wanted: all those of an
// evaluation, or the ones that an enclosing && or IF has left open.
type batch struct {
	*evaluation
	n    int
	rows []int32 // counted from evaluation.from; nil for all
}

func (b *batch) row(i int) int {
	if b.rows == nil {
		return i
	}
	return int(b.rows[i])
}

// gather returns one column of the solutions, using buffer if it must copy.
func (b *batch) gather(column int, buffer *[]tuple.ID) []tuple.ID {
	ids := b.in[column][b.from:]
	if b.rows == nil {
		return ids[:b.n]
	}
	out := resize(buffer, b.n)
	for i, row := range b.rows {
		out[i] = ids[row]
	}
	return out
}

// A selection is a part of a batch. It keeps its memory from one use to the next.
type selection struct {
	at   []int32 // positions in the whole batch
	rows []int32
	part batch
}

// choose selects the positions at which marks holds want.
func choose[T comparable](s *selection, marks []T, want T) {
	s.at = s.at[:0]
	for i, mark := range marks {
		if mark == want {
			s.at = append(s.at, int32(i))
		}
	}
}

// compute returns a column for the selected part of b, in the order of s.at.
func compute[T any](s *selection, b *batch, c column[T]) []T {
	switch len(s.at) {
	case 0:
		return nil
	case b.n:
		return c(b)
	}
	rows := resize(&s.rows, len(s.at))
	for i, at := range s.at {
		rows[i] = int32(b.row(int(at)))
	}
	s.part = batch{evaluation: b.evaluation, n: len(rows), rows: rows}
	return c(&s.part)
}

// resize gives a buffer the length n, with any content.
func resize[T any](buffer *[]T, n int) []T {
	if cap(*buffer) < n {
		*buffer = make([]T, n, max(n, min(2*cap(*buffer), maxBatchRows)))
	}
	*buffer = (*buffer)[:n]
	return *buffer
}
