package index

import (
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/tree"
)

// A combined relation is the union of others with the same columns.
type combined struct {
	stats  tuple.Stats
	cursor func(columns []int) tuple.Cursor
}

func (c *combined) Stats() tuple.Stats                { return c.stats }
func (c *combined) Cursor(columns []int) tuple.Cursor { return c.cursor(columns) }

func (c *combined) Order(bound uint64) []int {
	width := len(c.stats.Distinct)
	return columnOrders[width][bound%(1<<width)][:width:width]
}

// unite returns the union of relations shaped like s, read by merging their cursors.
func unite(s subset, parts ...tuple.Relation) tuple.Relation {
	parts = slices.DeleteFunc(parts, func(part tuple.Relation) bool { return part.Stats().Rows == 0 })
	switch len(parts) {
	case 0:
		return tuple.Empty(s.width())
	case 1:
		return parts[0]
	}
	return &combined{sum(s, parts), func(columns []int) tuple.Cursor {
		cursors := make([]tuple.Cursor, len(parts))
		for i, part := range parts {
			cursors[i] = part.Cursor(columns)
		}
		return tree.Union(cursors...)
	}}
}

func sum(s subset, parts []tuple.Relation) tuple.Stats {
	total := tuple.Stats{Distinct: make([]int64, s.width())}
	for _, part := range parts {
		stats := part.Stats()
		total.Rows += stats.Rows
		for k, n := range stats.Distinct {
			total.Distinct[k] += n
		}
		// One change gives all it touches the same version, so the graph is mixed in.
		if r, ok := part.(*relation); ok {
			total.Version = mix(total.Version ^ uint64(r.graph) ^ uint64(r.family)<<56)
		}
		total.Version = mix(total.Version ^ stats.Version)
	}
	return total
}

func mix(x uint64) uint64 {
	x = (x + 1) * 0x9e3779b97f4a7c15
	return x ^ x>>29
}

const (
	// fewGraphs is how many cursors are worth merging whatever the alternatives.
	fewGraphs = 4
	// smallMerge is how many tuples may be copied to spare that.
	smallMerge = 1 << 16
)

// merge returns what s selects from the listed graphs.
//
// A seek in merged cursors costs one for each graph. So when the graphs are
// many, their tuples are copied and sorted if they are few, or else picked out
// of those of all graphs if that passes over fewer than the seeks would cost.
func (r Reader) merge(s subset, graphs []tuple.ID) (tuple.Relation, error) {
	var plain tuple.Relation = tuple.Empty(s.width())
	var parts []tuple.Relation
	for _, name := range graphs {
		one := s
		if name != tuple.None {
			one.family, one.graph = graphFirst, name
		}
		part, err := r.open(one, false)
		switch {
		case err != nil:
			return nil, err
		case name == tuple.None:
			plain = part
		case part.stats.Rows > 0:
			parts = append(parts, part)
		}
	}
	if len(parts) <= fewGraphs {
		return unite(s, append(parts, plain)...), nil
	}
	s.family = graphLast
	everywhere, err := r.open(s, true)
	if err != nil {
		return nil, err
	}
	named := &combined{stats: sum(s, parts)}
	for k, n := range everywhere.stats.Distinct {
		named.stats.Distinct[k] = min(named.stats.Distinct[k], n)
	}
	switch rows := named.stats.Rows; {
	case rows == everywhere.stats.Rows:
		named.cursor = everywhere.Cursor
	case rows <= smallMerge:
		if named.cursor, err = copied(s, parts); err != nil {
			return nil, err
		}
	case everywhere.stats.Rows/rows < int64(len(parts)):
		named.cursor = func(columns []int) tuple.Cursor {
			return &amongGraphs{Cursor: r.cursor(s, s.treeOrder(columns)), graphs: graphs}
		}
	default:
		named.cursor = unite(s, parts...).Cursor
	}
	return unite(s, named, plain), nil
}

func copied(s subset, parts []tuple.Relation) (func([]int) tuple.Cursor, error) {
	all := make(tuple.Columns, s.width())
	for _, part := range parts {
		for block, err := range tuple.Blocks(part) {
			if err != nil {
				return nil, err
			}
			all.Append(block, 0, block.Len())
		}
	}
	return tuple.NewRun(all).Cursor, nil
}

// amongGraphs reads tuples that end in a graph, and keeps those of the listed
// graphs, without the graph and without repeats.
type amongGraphs struct {
	*tree.Cursor
	graphs []tuple.ID
	block  tuple.Columns // read up to row
	row    int
	last   []tuple.ID // the last tuple kept
	window tree.Window
}

func (c *amongGraphs) Seek(key []tuple.ID) tuple.Columns {
	c.block, c.last = c.Cursor.Seek(key), c.last[:0]
	c.row = tree.Search(c.block, key, tree.AtOrAfter)
	c.window.Reset()
	return c.Next()
}

func (c *amongGraphs) Next() tuple.Columns {
	for ; c.block != nil; c.block, c.row = c.Cursor.Next(), 0 {
		triples, names := c.block[:len(c.block)-1], c.block[len(c.block)-1]
		kept := make(tuple.Columns, len(triples))
		for size := c.window.Take(); c.row < len(names) && kept.Len() < size; c.row++ {
			if len(c.last) > 0 && triples.Compare(c.row, c.last) == 0 {
				continue
			}
			if _, listed := slices.BinarySearch(c.graphs, names[c.row]); listed {
				kept.Append(triples, c.row, c.row+1)
				c.last = tree.AppendRow(c.last[:0], triples, c.row)
			}
		}
		if kept.Len() > 0 {
			return kept
		}
	}
	return nil
}

// A relationMemo remembers a bounded number of relations.
type relationMemo struct {
	mu    sync.Mutex
	known map[subset]tuple.Relation
}

func (m *relationMemo) get(s subset, open func() (tuple.Relation, error)) (tuple.Relation, error) {
	const limit = 64
	m.mu.Lock()
	defer m.mu.Unlock()
	if r, known := m.known[s]; known {
		return r, nil
	}
	r, err := open()
	if err == nil {
		if m.known == nil || len(m.known) == limit {
			m.known = map[subset]tuple.Relation{}
		}
		m.known[s] = r
	}
	return r, err
}
