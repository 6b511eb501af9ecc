// Package equality keeps the names that owl:sameAs joins.
//
// Each class of names is represented by its least ID, so by an IRI if it has
// one and by a literal only if it has nothing else. The other names are its
// aliases. Rules are complete on representatives. They may also derive tuples
// that hold an alias; those are true but redundant, and [Names] drops them.
package equality

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// A name is a term within a graph. The graph is tuple.None unless graphs are
// kept apart.
type name struct{ id, graph tuple.ID }

// Classes is an immutable partition of names. The zero value joins none.
type Classes struct {
	members map[name][]tuple.ID // for each name that has a partner, its sorted class
	heads   []name              // the representatives, sorted
	aliases []tuple.ID          // what is an alias in some graph, sorted
	// standIns lists, for each name that has a partner, its representatives in all graphs.
	standIns map[tuple.ID][]tuple.ID
	literals bool
}

// Empty reports whether every name stands alone.
func (c *Classes) Empty() bool { return len(c.heads) == 0 }

// HasLiterals reports whether a literal is the same as something else.
func (c *Classes) HasLiterals() bool { return c.literals }

// Joined reports whether a name has a partner in some graph.
func (c *Classes) Joined(id tuple.ID) bool { return c.standIns[id] != nil }

// Representative returns the name that stands for id in a graph.
func (c *Classes) Representative(id, graph tuple.ID) tuple.ID {
	if members := c.members[name{id, graph}]; members != nil {
		return members[0]
	}
	return id
}

// Members returns the sorted class of a name, or nil if it stands alone.
func (c *Classes) Members(id, graph tuple.ID) []tuple.ID { return c.members[name{id, graph}] }

// All yields each class of two or more names, after its graph.
func (c *Classes) All() iter.Seq2[tuple.ID, []tuple.ID] {
	return func(yield func(tuple.ID, []tuple.ID) bool) {
		for _, head := range c.heads {
			if !yield(head.graph, c.members[head]) {
				return
			}
		}
	}
}

// Equal reports whether two partitions are the same.
func (c *Classes) Equal(other *Classes) bool {
	return slices.EqualFunc(c.heads, other.heads, func(a, b name) bool {
		return a == b && slices.Equal(c.members[a], other.members[b])
	})
}

// A Merger is a union-find structure over names. The zero value is ready.
type Merger struct {
	parent map[name]tuple.ID // has no entry for a root
}

// Merges returns how many unions have joined two classes.
func (m *Merger) Merges() int { return len(m.parent) }

// Find returns the current representative of a name.
func (m *Merger) Find(id, graph tuple.ID) tuple.ID {
	for {
		parent, ok := m.parent[name{id, graph}]
		if !ok {
			return id
		}
		grandparent, ok := m.parent[name{parent, graph}]
		if !ok {
			return parent
		}
		m.parent[name{id, graph}], id = grandparent, grandparent
	}
}

// Union joins the classes of two names. It returns the representative that
// stays and the one that became an alias, which are equal if nothing changed.
func (m *Merger) Union(a, b, graph tuple.ID) (kept, lost tuple.ID) {
	a, b = m.Find(a, graph), m.Find(b, graph)
	kept, lost = min(a, b), max(a, b)
	if kept != lost {
		if m.parent == nil {
			m.parent = map[name]tuple.ID{}
		}
		m.parent[name{lost, graph}] = kept
	}
	return kept, lost
}

// Classes returns the partition as it is now.
func (m *Merger) Classes() *Classes {
	byHead := map[name][]tuple.ID{}
	c := &Classes{
		members:  make(map[name][]tuple.ID, len(m.parent)),
		standIns: make(map[tuple.ID][]tuple.ID, len(m.parent)),
	}
	for alias := range m.parent {
		head := name{m.Find(alias.id, alias.graph), alias.graph}
		byHead[head] = append(byHead[head], alias.id)
		c.aliases = append(c.aliases, alias.id)
		c.literals = c.literals || alias.id.Kind() == tuple.Literal
	}
	slices.Sort(c.aliases)
	c.aliases = slices.Compact(c.aliases)

	// In this order each list of stand-ins is sorted as it grows.
	c.heads = slices.SortedFunc(maps.Keys(byHead), func(a, b name) int {
		return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.graph, b.graph))
	})
	for _, head := range c.heads {
		members := append(byHead[head], head.id)
		slices.Sort(members)
		for _, id := range members {
			c.members[name{id, head.graph}] = members
			switch known := c.standIns[id]; {
			case known == nil:
				c.standIns[id] = members[:1:1]
			case known[len(known)-1] != head.id:
				c.standIns[id] = append(known, head.id)
			}
		}
	}
	return c
}
