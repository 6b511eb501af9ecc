// Package tree keeps sorted sets of tuples in copy-on-write B+ trees of pages.
//
// A leaf is a block of some thousand tuples, in columns, and is what a cursor
// returns. A branch is a block too: the last tuple under each child, and one
// more column for the child's page.
package tree

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/page"
)

// A Tree is one state of a set. The zero Tree is empty.
type Tree struct {
	Root page.Number
	// Height is the number of branches above a leaf.
	Height uint8
}

// A Forest reads and writes the trees in one pager.
type Forest struct {
	pager     *page.Pager
	constants constants
	// leafIDs and fanout bound the nodes that are written.
	leafIDs, fanout int
}

// NewForest returns the forest in a pager.
func NewForest(pager *page.Pager) *Forest {
	return &Forest{pager: pager, leafIDs: blockIDs, fanout: 256}
}

// Shrink makes new nodes tiny, so that a test reaches deep trees with little data.
func (f *Forest) Shrink() { f.leafIDs, f.fanout = 24, 4 }

// Pager returns the pager that holds the trees.
func (f *Forest) Pager() *page.Pager { return f.pager }

func (f *Forest) node(n page.Number) (tuple.Columns, error) {
	node, err := page.Load(f.pager, n, func(data []byte) (*tuple.Columns, int64, error) {
		block, bytes, err := decode(data, &f.constants)
		return &block, bytes, err
	})
	if err != nil {
		return nil, err
	}
	return *node, nil
}

func child(branch tuple.Columns, i int) page.Number { return page.Number(branch[len(branch)-1][i]) }

// A Side says whether a search stops before or after the tuples that begin with its key.
type Side int

// The sides.
const (
	AtOrAfter Side = iota
	After
)

// Search returns the first row from which on the leading columns of a block are
// on one side of key, or the length of the block.
func Search(block tuple.Columns, key []tuple.ID, side Side) int {
	from, to := 0, block.Len()
	for from < to {
		if mid := int(uint(from+to) >> 1); block.Compare(mid, key) < int(side) {
			from = mid + 1
		} else {
			to = mid
		}
	}
	return from
}

// descend returns the leaf with the first tuple on one side of key, if there is one.
func (f *Forest) descend(t Tree, key []tuple.ID, side Side) (page.Number, tuple.Columns, error) {
	if t.Root == 0 {
		return 0, nil, nil
	}
	for n, height := t.Root, t.Height; ; height-- {
		node, err := f.node(n)
		if err != nil || node.Compare(node.Len()-1, key) < int(side) {
			return 0, nil, err
		}
		if height == 0 {
			return n, node, nil
		}
		n = child(node, Search(node, key, side))
	}
}

// Ceiling returns the place of the first tuple at or after key, or a nil leaf.
func (f *Forest) Ceiling(t Tree, key []tuple.ID) (leaf tuple.Columns, row int, err error) {
	_, leaf, err = f.descend(t, key, AtOrAfter)
	return leaf, Search(leaf, key, AtOrAfter), err
}

// Find returns the place of the first tuple that begins with key, or a nil leaf.
func (f *Forest) Find(t Tree, key []tuple.ID) (leaf tuple.Columns, row int, err error) {
	if leaf, row, err = f.Ceiling(t, key); leaf == nil || leaf.Compare(row, key) != 0 {
		return nil, 0, err
	}
	return leaf, row, nil
}

// AppendRow appends one tuple of a block to a key.
func AppendRow(key []tuple.ID, block tuple.Columns, row int) []tuple.ID {
	for _, column := range block {
		key = append(key, column[row])
	}
	return key
}

// covers reports whether a gapless block holds the first tuple at or after key.
func covers(block tuple.Columns, key []tuple.ID) bool {
	if block == nil || block.Compare(block.Len()-1, key) < 0 {
		return false
	}
	order := block.Compare(0, key)
	return order < 0 || order == 0 && len(key) == len(block)
}
