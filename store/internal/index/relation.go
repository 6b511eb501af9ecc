package index

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/tree"
)

// A relation is one subset of the quads, read in place.
type relation struct {
	index Reader
	subset
	// merged says that in graphLast the graph is dropped, and not a column.
	merged   bool
	stats    tuple.Stats
	distinct [4]int64
}

// open returns the relation, which is empty if the subset has no quads.
func (r Reader) open(s subset, merged bool) (*relation, error) {
	c, err := r.counts(s)
	if err != nil {
		return nil, err
	}
	rel := &relation{index: r, subset: s, merged: merged}
	var distinct []int64
	switch {
	case s.class != tuple.None:
		distinct = append(rel.distinct[:0], c.rows)
	case s.predicate != tuple.None:
		distinct = append(rel.distinct[:0], c.distinct[subject], c.distinct[object])
	default:
		distinct = append(rel.distinct[:0], c.distinct[:]...)
	}
	if rel.hasGraphColumn() {
		distinct = append(distinct, min(c.rows, r.Root.Graphs))
	}
	rel.stats = tuple.Stats{Rows: c.rows, Exact: !merged || c.rows <= 1, Distinct: distinct, Version: c.version}
	return rel, nil
}

func (r *relation) hasGraphColumn() bool { return r.family == graphLast && !r.merged }

// width returns the number of columns, not counting the graph.
func (s subset) width() int {
	switch {
	case s.class != tuple.None:
		return 1
	case s.predicate != tuple.None:
		return 2
	}
	return 3
}

// Stats implements tuple.Relation.
func (r *relation) Stats() tuple.Stats { return r.stats }

// columnOrders lists, by width and then by the set of bound columns, the order
// that has those first. The column after the last is the graph, which comes
// last unless it is bound. The table is never changed.
var columnOrders = [4][][]int{
	1: {{0, 1}, {0, 1}, {1, 0}, {1, 0}},
	2: {
		{0, 1, 2}, {0, 1, 2}, {1, 0, 2}, {0, 1, 2},
		{2, 0, 1}, {2, 0, 1}, {2, 1, 0}, {2, 0, 1},
	},
	3: {
		{0, 1, 2, 3}, {0, 1, 2, 3}, {1, 0, 2, 3}, {0, 1, 2, 3}, {2, 0, 1, 3}, {2, 0, 1, 3}, {1, 2, 0, 3}, {0, 1, 2, 3},
		{3, 0, 1, 2}, {3, 0, 1, 2}, {3, 1, 0, 2}, {3, 0, 1, 2}, {3, 2, 0, 1}, {3, 2, 0, 1}, {3, 1, 2, 0}, {3, 0, 1, 2},
	},
}

// Order implements tuple.Relation.
func (r *relation) Order(bound uint64) []int {
	arity := len(r.stats.Distinct)
	return columnOrders[r.width()][bound%(1<<arity)][:arity:arity]
}

// treeOrder returns the order of the tree that gives columns, less the graph, as asked.
func (s subset) treeOrder(columns []int) order {
	switch {
	case s.class != tuple.None, s.predicate != tuple.None && columns[0] == 1:
		return pos
	case s.predicate != tuple.None:
		return pso
	case columns[0] == subject:
		return spo
	case columns[0] == object:
		return osp
	case columns[1] == subject:
		return pso
	}
	return pos
}

// Cursor implements tuple.Relation.
func (r *relation) Cursor(columns []int) tuple.Cursor {
	if r.hasGraphColumn() && columns[0] == r.width() {
		o := r.treeOrder(columns[1:])
		if r.predicate == tuple.None {
			return r.index.Forest.Cursor(r.index.Root.Trees[graphFirst][o])
		}
		return &graphByGraph{index: r.index, subset: subset{graphFirst, r.predicate, r.class, tuple.None}, order: o}
	}
	cursor := r.index.cursor(r.subset, r.treeOrder(columns))
	if r.merged {
		return cursor.DropLast()
	}
	return cursor
}

// cursor reads a subset, without the columns that it fixes.
func (r Reader) cursor(s subset, o order) *tree.Cursor {
	fixed := [...]tuple.ID{s.graph, s.predicate, s.class}
	prefix := fixed[:4-s.width()]
	if s.family != graphFirst {
		prefix = prefix[1:]
	}
	return r.Forest.Cursor(r.Root.Trees[s.family][o], prefix...)
}

// graphByGraph reads a property or a class with the graph as its first column.
// The statistics tell it which graphs to visit.
type graphByGraph struct {
	index  Reader
	subset subset // its graph is the current one
	order  order
	inner  *tree.Cursor
	names  []tuple.ID // the current graph's name, repeated
	err    error
}

func (c *graphByGraph) Seek(key []tuple.ID) tuple.Columns {
	if len(key) == 0 {
		return c.enter(tuple.None, nil)
	}
	return c.enter(key[0], key[1:])
}

// enter finds the first tuple at or after (name, rest).
func (c *graphByGraph) enter(name tuple.ID, rest []tuple.ID) tuple.Columns {
	for ; c.Err() == nil; name, rest = c.subset.graph+1, nil {
		if c.inner == nil || name != c.subset.graph {
			c.inner, c.names, c.subset.graph = nil, nil, name
			key := c.subset.key()
			leaf, row, err := c.index.Forest.Ceiling(c.index.Root.Stats, key[:])
			if c.err = err; leaf == nil || leaf.Compare(row, key[:keyColumns-1]) != 0 {
				return nil
			}
			if c.subset.graph = leaf[keyColumns-1][row]; c.subset.graph != name {
				rest = nil
			}
			c.inner = c.index.cursor(c.subset, c.order)
		}
		if block := c.inner.Seek(rest); block != nil {
			return c.withName(block)
		}
	}
	return nil
}

func (c *graphByGraph) Next() tuple.Columns {
	if c.inner == nil {
		return nil
	}
	if block := c.inner.Next(); block != nil {
		return c.withName(block)
	}
	return c.enter(c.subset.graph+1, nil)
}

func (c *graphByGraph) withName(block tuple.Columns) tuple.Columns {
	rows := block.Len()
	if len(c.names) < rows {
		c.names = slices.Repeat([]tuple.ID{c.subset.graph}, rows)
	}
	return append(append(make(tuple.Columns, 0, 1+len(block)), c.names[:rows:rows]), block...)
}

func (c *graphByGraph) Err() error {
	if c.err == nil && c.inner != nil {
		return c.inner.Err()
	}
	return c.err
}

func (*graphByGraph) Close() {}

// NamedGraphs returns the names of the graphs that hold a triple.
func (r Reader) NamedGraphs() tuple.Relation { return graphNames{r} }

type graphNames struct{ index Reader }

func (g graphNames) Stats() tuple.Stats {
	root := g.index.Root
	stats := tuple.Stats{Rows: root.Graphs, Exact: true, Distinct: []int64{root.Graphs}}
	if root.Graphs > 0 {
		stats.Version = root.GraphsVersion
	}
	return stats
}

func (graphNames) Order(uint64) []int { return []int{0} }

func (g graphNames) Cursor([]int) tuple.Cursor {
	key := subset{family: graphFirst}.key()
	return firstColumn{g.index.Forest.Cursor(g.index.Root.Stats, key[:keyColumns-1]...)}
}

// firstColumn reads the first column of tuples that all differ in it.
type firstColumn struct{ *tree.Cursor }

func (c firstColumn) Seek(key []tuple.ID) tuple.Columns { return first(c.Cursor.Seek(key)) }
func (c firstColumn) Next() tuple.Columns               { return first(c.Cursor.Next()) }

func first(block tuple.Columns) tuple.Columns {
	if block == nil {
		return nil
	}
	return block[:1:1]
}
