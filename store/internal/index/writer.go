package index

import (
	"context"
	"sync/atomic"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/page"
	"github.com/scops/scops/store/internal/tree"
)

// A Writer changes the indexes. After a failure its root must be abandoned.
type Writer struct {
	Forest *tree.Forest
	Pages  *page.Writer
	Root   Root
}

// Reader reads the current state, and follows later changes.
func (w *Writer) Reader() Reader { return Reader{w.Forest, &w.Root} }

// Insert adds the quads of a set, and returns how many were new. Unless it is
// nil, progress is told the share of the work done, from several goroutines.
func (w *Writer) Insert(ctx context.Context, set *Set, progress func(done float64)) (int64, error) {
	var done atomic.Int64
	work := float64(int64(orders) * (set.plain + 2*set.named))
	return w.change(ctx, set, func(ctx context.Context, l layout, open func() tuple.Cursor, book *ledger) error {
		t, tuples := &w.Root.Trees[l.family][l.order], open()
		defer tuples.Close()
		next, counter := tree.Scan(tuples), w.tally(l, *t, +1)
		stream := func() (tuple.Columns, error) {
			block, err := next()
			if progress != nil {
				progress(float64(done.Add(int64(block.Len()))) / work)
			}
			return block, err
		}
		grown, err := w.Forest.Insert(ctx, w.Pages, *t, stream, func(added tuple.Columns) error {
			return counter.report(ctx, added, book)
		})
		*t = grown
		return err
	})
}

// Delete removes the quads of a set, all of which must be stored, and returns
// their number.
func (w *Writer) Delete(ctx context.Context, set *Set) (int64, error) {
	growth, err := w.change(ctx, set, func(ctx context.Context, l layout, open func() tuple.Cursor, book *ledger) (err error) {
		t, tuples := &w.Root.Trees[l.family][l.order], open()
		defer tuples.Close()
		if *t, err = w.Forest.Delete(ctx, w.Pages, *t, tree.Scan(tuples)); err != nil {
			return err
		}
		// Which values are gone shows only in the finished tree.
		again, counter := open(), w.tally(l, *t, -1)
		defer again.Close()
		for block := again.Seek(nil); block != nil; block = again.Next() {
			if err := counter.report(ctx, block, book); err != nil {
				return err
			}
		}
		return again.Err()
	})
	return -growth, err
}

// change has each tree changed, in parallel, and returns the gain in quads.
func (w *Writer) change(ctx context.Context, set *Set, apply func(context.Context, layout, func() tuple.Cursor, *ledger) error) (int64, error) {
	if set.plain+set.named == 0 {
		return 0, nil
	}
	triples, quads, err := w.Reader().Size()
	if err != nil {
		return 0, err
	}
	before := triples + quads
	book := &ledger{index: w.Reader(), pages: w.Pages, version: uint64(w.Pages.Next())}
	err = set.each(ctx, func(ctx context.Context, l layout, open func() tuple.Cursor) error {
		return apply(ctx, l, open, book)
	})
	if err != nil {
		return 0, err
	}
	if err := book.post(ctx); err != nil {
		return 0, err
	}
	triples, quads, err = w.Reader().Size()
	return triples + quads - before, err
}

func (w *Writer) tally(l layout, without tree.Tree, sign int64) *tally {
	t := &tally{layout: l, sign: sign}
	if without.Root != 0 {
		t.without = w.Forest.Cursor(without)
	}
	return t
}

func (t *tally) report(ctx context.Context, block tuple.Columns, book *ledger) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	t.deltas = t.deltas[:0]
	if err := t.count(block); err != nil {
		return err
	}
	return book.add(ctx, t.deltas)
}

// GatherGraph adds to a set the quads of one graph; tuple.None is the default graph.
func (r Reader) GatherGraph(ctx context.Context, set *Set, name tuple.ID) error {
	if name == tuple.None {
		return gather(ctx, set, r.Forest.Cursor(r.Root.Trees[unnamed][spo]), name)
	}
	return gather(ctx, set, r.Forest.Cursor(r.Root.Trees[graphFirst][spo], name), name)
}

// GatherNamed adds to a set the quads of all named graphs.
func (r Reader) GatherNamed(ctx context.Context, set *Set) error {
	return gather(ctx, set, r.Forest.Cursor(r.Root.Trees[graphLast][spo]), tuple.None)
}

// gather reads quads, or the triples of the graph name.
func gather(ctx context.Context, set *Set, from *tree.Cursor, name tuple.ID) error {
	var ids []tuple.ID
	var quads [][4]uint32
	for block := from.Seek(nil); block != nil; block = from.Next() {
		ids, quads = append(ids[:0], name), quads[:0]
		var places [4]uint32
		for i := range block.Len() {
			for k, column := range block {
				if i == 0 || column[i] != column[i-1] {
					places[k], ids = uint32(len(ids)), append(ids, column[i])
				}
			}
			quads = append(quads, places)
		}
		if _, err := set.Add(ctx, ids, quads); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return from.Err()
}
