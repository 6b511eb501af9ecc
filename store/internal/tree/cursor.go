package tree

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/page"
)

// A Cursor reads the tuples of a tree that begin with a prefix, without the
// prefix. It implements [tuple.Cursor]. Its blocks are the cached leaves
// themselves, or slices of them, and it holds nothing that needs closing.
type Cursor struct {
	forest *Forest
	tree   Tree
	// key holds the prefix, and after it whatever is being sought.
	key      [maxArity]tuple.ID
	prefix   int
	dropLast bool
	// block was returned last; atStart says that no tuple precedes it.
	block   tuple.Columns
	atStart bool
	err     error
}

// Cursor returns a cursor over the tuples that begin with prefix.
func (f *Forest) Cursor(t Tree, prefix ...tuple.ID) *Cursor {
	c := &Cursor{forest: f, tree: t}
	c.prefix = copy(c.key[:], prefix)
	return c
}

// DropLast makes the cursor omit the last column, and the repeats that this
// leaves. However many there are, it skips them with one descent.
func (c *Cursor) DropLast() *Cursor {
	c.dropLast = true
	return c
}

// Seek implements [tuple.Cursor].
func (c *Cursor) Seek(key []tuple.ID) tuple.Columns {
	if covers(c.block, key) || c.atStart && c.block != nil && c.block.Compare(0, key) >= 0 {
		return c.block
	}
	block := c.move(append(c.key[:c.prefix], key...), AtOrAfter)
	c.atStart = c.atStart || len(key) == 0
	return block
}

// Next implements [tuple.Cursor].
func (c *Cursor) Next() tuple.Columns {
	if c.block == nil {
		return nil
	}
	return c.move(AppendRow(c.key[:c.prefix], c.block, c.block.Len()-1), After)
}

func (c *Cursor) move(key []tuple.ID, side Side) tuple.Columns {
	c.block, c.atStart = nil, false
	n, leaf, err := c.forest.descend(c.tree, key, side)
	if leaf == nil {
		if err != nil {
			c.err = err
		}
		return nil
	}
	if c.dropLast {
		leaf = *page.Derive(c.forest.pager, n, func() (*tuple.Columns, int64) { return withoutLast(leaf) })
	}
	prefix, from, to := key[:c.prefix], 0, leaf.Len()
	if leaf.Compare(to-1, prefix) != 0 {
		if to = Search(leaf, prefix, After); to == 0 || leaf.Compare(to-1, key) < int(side) {
			return nil
		}
	}
	if side == After && leaf.Compare(0, key) <= 0 {
		from = Search(leaf, key, After)
	} else if leaf.Compare(0, prefix) != 0 {
		from, c.atStart = Search(leaf, prefix, AtOrAfter), true
	}
	c.block = leaf[c.prefix:].Slice(from, to)
	return c.block
}

// Err implements [tuple.Cursor].
func (c *Cursor) Err() error { return c.err }

// Close implements [tuple.Cursor].
func (*Cursor) Close() {}

// withoutLast projects a leaf. The size counts the columns that it shares with
// the leaf too, since it may keep them after the leaf is evicted.
func withoutLast(leaf tuple.Columns) (*tuple.Columns, int64) {
	projected := leaf[: len(leaf)-1 : len(leaf)-1]
	if !tuple.IsSorted(projected) {
		projected = projected.Clone()
		new(tuple.Sorter).Sort(projected)
	}
	return &projected, leaf.Bytes()
}
