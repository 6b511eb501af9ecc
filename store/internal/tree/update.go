package tree

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/page"
)

// A Stream gives distinct, ascending tuples a block at a time, then nil. A
// block need only stay valid until the next call.
type Stream func() (tuple.Columns, error)

// StreamOf streams tuples that are already sorted.
func StreamOf(tuples tuple.Columns) Stream {
	done := 0
	return func() (tuple.Columns, error) {
		from := done
		if done = min(from+int(widest), tuples.Len()); done == from {
			return nil, nil
		}
		return tuples.Slice(from, done), nil
	}
}

// Scan streams a cursor from its start.
func Scan(cursor tuple.Cursor) Stream {
	started := false
	return func() (block tuple.Columns, err error) {
		if started {
			block = cursor.Next()
		} else {
			block, started = cursor.Seek(nil), true
		}
		if block == nil {
			return nil, cursor.Err()
		}
		return block, nil
	}
}

// Insert returns t with the tuples of a stream. It shows those that are new to
// added, in order, unless that is nil.
func (f *Forest) Insert(ctx context.Context, w *page.Writer, t Tree, tuples Stream, added func(tuple.Columns) error) (Tree, error) {
	u := &update{forest: f, writer: w, stream: tuples, added: added}
	return u.apply(ctx, t)
}

// Delete returns t without the tuples of a stream. A node goes when it is
// empty, and is not merged with its neighbours before that.
func (f *Forest) Delete(ctx context.Context, w *page.Writer, t Tree, tuples Stream) (Tree, error) {
	u := &update{forest: f, writer: w, stream: tuples, deleting: true}
	return u.apply(ctx, t)
}

// An update is one pass over the paths of a tree that a stream touches. The
// same pass inserts one tuple or builds a tree of billions, and holds two
// leaves and the branches it is writing.
type update struct {
	forest   *Forest
	writer   *page.Writer
	stream   Stream
	deleting bool
	added    func(tuple.Columns) error

	block   tuple.Columns // from the stream, taken up to row; nil at the end
	row     int
	err     error         // why the stream ended early
	leaf    tuple.Columns // tuples that await a page
	scratch []byte
}

func (u *update) apply(ctx context.Context, t Tree) (Tree, error) {
	var err error
	if u.block, err = u.stream(); u.block == nil {
		return t, err
	}
	arity := len(u.block)
	u.leaf = make(tuple.Columns, arity)
	level := make(tuple.Columns, arity+1)
	if changed, err := u.rewrite(ctx, t, nil, level); err != nil || !changed {
		return t, err
	}
	for level.Len() > 1 {
		above := make(tuple.Columns, arity+1)
		if err := u.write(level, level.Len(), u.forest.fanout, above); err != nil {
			return Tree{}, err
		}
		level, t.Height = above, t.Height+1
	}
	if level.Len() == 0 {
		return Tree{}, nil
	}
	for t.Root = child(level, 0); t.Height > 0 && u.deleting; t.Height-- {
		root, err := u.forest.node(t.Root)
		if err != nil || root.Len() > 1 {
			return t, err
		}
		u.writer.Free(t.Root)
		t.Root = child(root, 0)
	}
	return t, nil
}

// pending reports whether the stream has a tuple up to bound; a nil bound is no bound.
func (u *update) pending(ctx context.Context, bound []tuple.ID) bool {
	if u.block != nil && u.row == u.block.Len() {
		if u.block, u.row, u.err = nil, 0, ctx.Err(); u.err == nil {
			u.block, u.err = u.stream()
		}
	}
	return u.block != nil && u.block.Compare(u.row, bound) <= 0
}

// rewrite applies the stream up to bound to a subtree. If that changes it,
// rewrite frees its root and appends to parent the nodes that replace it.
func (u *update) rewrite(ctx context.Context, t Tree, bound []tuple.ID, parent tuple.Columns) (changed bool, err error) {
	var node tuple.Columns
	if t.Root != 0 {
		if node, err = u.forest.node(t.Root); err != nil {
			return false, err
		}
	}
	if t.Height == 0 {
		changed, err = u.rewriteLeaf(ctx, node, bound, parent)
	} else {
		changed, err = u.rewriteBranch(ctx, node, t.Height, bound, parent)
	}
	if changed && t.Root != 0 {
		u.writer.Free(t.Root)
	}
	return changed, err
}

func (u *update) rewriteBranch(ctx context.Context, old tuple.Columns, height uint8, bound []tuple.ID, parent tuple.Columns) (bool, error) {
	keys, fresh := old[:len(old)-1], make(tuple.Columns, len(old))
	copied, changed := 0, false
	var key [maxArity]tuple.ID
	for u.pending(ctx, bound) {
		// The last child also takes what lies beyond its last tuple.
		i, limit := Search(keys, AppendRow(key[:0], u.block, u.row), AtOrAfter), bound
		if i = min(i, old.Len()-1); i < old.Len()-1 {
			limit = AppendRow(nil, keys, i)
		}
		fresh.Append(old, copied, i)
		replaced, err := u.rewrite(ctx, Tree{child(old, i), height - 1}, limit, fresh)
		if err != nil {
			return false, err
		}
		if copied = i; replaced {
			copied, changed = i+1, true
		}
	}
	if !changed || u.err != nil {
		return false, u.err
	}
	fresh.Append(old, copied, old.Len())
	return true, u.write(fresh, fresh.Len(), u.forest.fanout, parent)
}

func (u *update) rewriteLeaf(ctx context.Context, old tuple.Columns, bound []tuple.ID, parent tuple.Columns) (bool, error) {
	u.leaf.Truncate(0)
	capacity := u.forest.leafIDs / len(u.leaf)
	copied, changed := 0, false
	var key [maxArity]tuple.ID
	for u.pending(ctx, bound) {
		from := u.row
		u.row = Search(u.block, bound, After)
		given := u.block.Slice(from, u.row)
		// Rows [start, end) of the old leaf lie among the given ones.
		start := Search(old, AppendRow(key[:0], given, 0), AtOrAfter)
		end := Search(old, AppendRow(key[:0], given, given.Len()-1), After)
		if start > copied {
			u.leaf.Append(old, copied, start)
		}
		copied = end
		merged, err := u.combine(old.Slice(start, end), given)
		if err != nil {
			return false, err
		}
		if merged.Len() > 0 {
			u.leaf.Append(merged, 0, merged.Len())
		}
		changed = changed || merged.Len() != end-start
		// Write full leaves, but leave enough that the last one is not tiny.
		if full := (u.leaf.Len() - capacity/2) / capacity * capacity; full > 0 && changed {
			if err := u.write(u.leaf, full, capacity, parent); err != nil {
				return false, err
			}
			for k, column := range u.leaf {
				u.leaf[k] = slices.Delete(column, 0, full)
			}
		}
	}
	if !changed || u.err != nil {
		return false, u.err
	}
	if copied < old.Len() {
		u.leaf.Append(old, copied, old.Len())
	}
	return true, u.write(u.leaf, u.leaf.Len(), capacity, parent)
}

// combine returns the stored tuples with, or without, the given ones.
func (u *update) combine(stored, given tuple.Columns) (merged tuple.Columns, err error) {
	if u.deleting {
		merged = stored.Clone()
		tuple.Subtract(merged, given)
		return merged, nil
	}
	if merged = given; stored.Len() > 0 {
		given = given.Clone()
		tuple.Subtract(given, stored)
		merged = tuple.Merge(stored, given)
	}
	if u.added != nil && given.Len() > 0 {
		err = u.added(given)
	}
	return merged, err
}

// write puts the first rows of a block in as few, equal nodes as will hold
// them, and appends those to parent.
func (u *update) write(block tuple.Columns, rows, capacity int, parent tuple.Columns) error {
	nodes, link := (rows+capacity-1)/capacity, len(parent)-1
	for i := range nodes {
		from, to := i*rows/nodes, (i+1)*rows/nodes
		u.scratch = Encode(u.scratch[:0], block, from, to)
		n, err := u.writer.Put(slices.Clone(u.scratch))
		if err != nil {
			return err
		}
		for k := range link {
			parent[k] = append(parent[k], block[k][to-1])
		}
		parent[link] = append(parent[link], tuple.ID(n))
	}
	return nil
}

// Replace returns t without one sorted set of tuples, and then with another.
func (f *Forest) Replace(ctx context.Context, w *page.Writer, t Tree, gone, come tuple.Columns) (Tree, error) {
	t, err := f.Delete(ctx, w, t, StreamOf(gone))
	if err != nil {
		return Tree{}, err
	}
	return f.Insert(ctx, w, t, StreamOf(come), nil)
}
