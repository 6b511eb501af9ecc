package equality

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// A Merger is a union-find structure over names. The zero value is ready.
type Merger struct {
	index  index   // the names that have a partner
	parent []int32 // by number; a representative is its own
	merges int
}

// Merges returns how many unions have joined two classes.
func (m *Merger) Merges() int { return m.merges }

func (m *Merger) root(at int32) int32 {
	for m.parent[at] != at {
		m.parent[at] = m.parent[m.parent[at]]
		at = m.parent[at]
	}
	return at
}

func (m *Merger) rootOf(n name) int32 {
	at := m.index.add(n)
	if int(at) == len(m.parent) {
		m.parent = append(m.parent, at)
	}
	return m.root(at)
}

// Union joins the classes of two names. It returns the representative that
// stays and the one that became an alias, which are equal if nothing changed.
func (m *Merger) Union(a, b, graph tuple.ID) (kept, lost tuple.ID) {
	if a == b {
		return a, a
	}
	i, k := m.rootOf(name{a, graph}), m.rootOf(name{b, graph})
	if m.index.names[k].id < m.index.names[i].id {
		i, k = k, i
	}
	if i != k {
		m.parent[k] = i
		m.merges++
	}
	return m.index.names[i].id, m.index.names[k].id
}

// Classes returns the partition as it is now.
func (m *Merger) Classes() *Classes {
	names := slices.Clip(m.index.names)
	c := &Classes{index: index{names, slices.Clone(m.index.slots)}, spans: make([]span, len(names)), members: make([]tuple.ID, len(names))}
	sizes := make([]int32, len(names))
	for at := range names {
		m.parent[at] = m.root(int32(at))
		sizes[m.parent[at]]++
	}
	var end int32
	for at, size := range sizes {
		c.spans[at], end = span{end, end + size}, end+size
	}
	aliases, standIns := make([]tuple.ID, 0, m.merges), make(tuple.Columns, 2)
	for at, n := range names {
		root := m.parent[at]
		sizes[root]--
		c.spans[at] = c.spans[root]
		c.members[c.spans[root].from+sizes[root]] = n.id
		if int(root) != at {
			aliases, c.literals = append(aliases, n.id), c.literals || n.id.Kind() == tuple.Literal
		}
		if n.graph != tuple.None {
			standIns[0], standIns[1] = append(standIns[0], n.id), append(standIns[1], names[root].id)
		}
	}
	for at, s := range c.spans {
		if int(m.parent[at]) == at {
			slices.Sort(c.members[s.from:s.to])
		}
	}
	c.aliases, c.standIns = tuple.NewRun(tuple.Columns{aliases}).Tuples()[0], tuple.NewRun(standIns).Tuples()
	return c
}
