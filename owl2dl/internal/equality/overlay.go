package equality

import (
	"slices"
	"sort"

	"github.com/scops/scops/internal/tuple"
)

// Overlay returns the union of a stored relation and a few more tuples. Blocks
// among which none of those falls are passed on as they are.
func Overlay(stored tuple.Relation, more *tuple.Run) tuple.Relation {
	if more.Tuples().Len() == 0 {
		return stored
	}
	return overlay{stored, more}
}

type overlay struct {
	tuple.Relation
	more *tuple.Run
}

func (o overlay) Stats() tuple.Stats {
	stats := o.Relation.Stats()
	stats.Rows, stats.Exact = stats.Rows+o.more.Stats().Rows, false
	return stats
}

func (o overlay) Cursor(order []int) tuple.Cursor {
	return &overlayCursor{Cursor: o.Relation.Cursor(order), more: o.more.Sorted(order)}
}

type overlayCursor struct {
	tuple.Cursor
	more tuple.Columns
	next int  // the first of more that lies after the last block returned
	done bool // the stored tuples have ended
	key  []tuple.ID
}

func (c *overlayCursor) Seek(key []tuple.ID) tuple.Columns {
	block := c.Cursor.Seek(key)
	if block != nil && block.Compare(0, key) < 0 {
		key = c.row(block, 0) // a block has no gaps, so cover it from its start
	}
	c.next = sort.Search(c.more.Len(), func(i int) bool { return c.more.Compare(i, key) >= 0 })
	return c.merged(block)
}

func (c *overlayCursor) Next() tuple.Columns {
	if c.done {
		return nil
	}
	return c.merged(c.Cursor.Next())
}

// merged adds to a block the tuples from next up to its end; to none, all the rest.
func (c *overlayCursor) merged(block tuple.Columns) tuple.Columns {
	from, to := c.next, c.more.Len()
	if c.done = block == nil; !c.done {
		last := c.row(block, block.Len()-1)
		to = from + sort.Search(to-from, func(i int) bool { return c.more.Compare(from+i, last) > 0 })
	}
	if c.next = to; from == to || c.Err() != nil {
		return block
	}
	part := slices.Clone(c.more)
	for k := range part {
		part[k] = part[k][from:to]
	}
	if block == nil {
		return part
	}
	return tuple.Merge(block, part)
}

func (c *overlayCursor) row(block tuple.Columns, i int) []tuple.ID {
	c.key = c.key[:0]
	for _, column := range block {
		c.key = append(c.key, column[i])
	}
	return c.key
}
