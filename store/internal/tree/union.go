package tree

import (
	"errors"

	"github.com/scops/scops/internal/tuple"
)

// A Window is how many tuples a cursor that must copy prepares at a time: few
// after a seek, which may be a probe, and more as a scan goes on.
type Window int

const narrowest, widest Window = 16, 2048

// Reset narrows the window.
func (w *Window) Reset() { *w = narrowest }

// Take returns the size of the window and widens it.
func (w *Window) Take() int {
	size := *w
	*w = min(2*size, widest)
	return int(size)
}

// Union merges one or more cursors and drops repeats. Where they do not
// interleave it returns slices of their blocks and copies nothing.
func Union(cursors ...tuple.Cursor) tuple.Cursor {
	if len(cursors) == 1 {
		return cursors[0]
	}
	half := len(cursors) / 2
	return &union{a: input{Cursor: Union(cursors[:half]...)}, b: input{Cursor: Union(cursors[half:]...)}}
}

type union struct {
	a, b   input
	window Window
	block  tuple.Columns // returned last
	key    [maxArity]tuple.ID
}

// An input has yet to give the rows of its block from row on. The block is nil at the end.
type input struct {
	tuple.Cursor
	block tuple.Columns
	row   int
}

func (in *input) seek(key []tuple.ID) {
	in.block = in.Seek(key)
	in.row = Search(in.block, key, AtOrAfter)
}

// fill returns false on failure.
func (in *input) fill() bool {
	if in.block != nil && in.row == in.block.Len() {
		in.block, in.row = in.Next(), 0
	}
	return in.block != nil || in.Err() == nil
}

func (in *input) take(end int) tuple.Columns {
	part := in.block.Slice(in.row, end)
	in.row = end
	return part
}

func (u *union) Seek(key []tuple.ID) tuple.Columns {
	if covers(u.block, key) {
		return u.block
	}
	u.a.seek(key)
	u.b.seek(key)
	u.window.Reset()
	return u.Next()
}

func (u *union) Next() tuple.Columns {
	u.block = nil
	if u.a.fill() && u.b.fill() && (u.a.block != nil || u.b.block != nil) {
		u.block = u.step()
	}
	return u.block
}

func (u *union) step() tuple.Columns {
	low, high := &u.a, &u.b
	if low.block == nil || high.block != nil && low.block.Compare(low.row, u.row(high, high.row)) > 0 {
		low, high = high, low
	}
	if high.block == nil {
		return low.take(low.block.Len())
	}
	const worthSlicing = 128
	end := Search(low.block, u.row(high, high.row), AtOrAfter)
	if end == low.block.Len() || end-low.row >= worthSlicing {
		return low.take(end)
	}
	// Merge up to the end of whichever window ends first.
	size := u.window.Take()
	lowEnd, highEnd := min(low.row+size, low.block.Len()), min(high.row+size, high.block.Len())
	if bound := u.row(high, highEnd-1); low.block.Compare(lowEnd-1, bound) > 0 {
		lowEnd = Search(low.block, bound, After)
	} else {
		highEnd = max(high.row, Search(high.block, u.row(low, lowEnd-1), After))
	}
	return tuple.Merge(low.take(lowEnd), high.take(highEnd))
}

func (u *union) row(in *input, row int) []tuple.ID { return AppendRow(u.key[:0], in.block, row) }

func (u *union) Err() error { return errors.Join(u.a.Err(), u.b.Err()) }

func (u *union) Close() {
	u.a.Close()
	u.b.Close()
}
