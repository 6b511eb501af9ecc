// Package equality keeps the names that owl:sameAs joins.
//
// Each class of names is represented by its least ID, so by an IRI if it has
// one and by a literal only if it has nothing else. The other names are its
// aliases. Rules are complete on representatives. They may also derive tuples
// that hold an alias; those are true but redundant, and [Names] drops them.
package equality

import (
	"iter"
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// Classes is an immutable partition of names. The zero value joins none.
type Classes struct {
	index   index      // the names that have a partner
	spans   []span     // by number, where a name's class lies in members
	members []tuple.ID // the classes, each sorted
	aliases []tuple.ID // what is an alias in some graph, sorted
	// standIns is (name, representative in some graph), sorted, if graphs are kept apart.
	standIns tuple.Columns
	literals bool
}

type span struct{ from, to int32 }

// Empty reports whether every name stands alone.
func (c *Classes) Empty() bool { return len(c.members) == 0 }

// HasLiterals reports whether a literal is the same as something else.
func (c *Classes) HasLiterals() bool { return c.literals }

// Joined reports whether a name has a partner in some graph.
func (c *Classes) Joined(id tuple.ID) bool {
	return c.index.find(name{id, tuple.None}) >= 0 || len(c.standInsOf(id)) > 0
}

func (c *Classes) standInsOf(id tuple.ID) []tuple.ID {
	if c.standIns.Len() == 0 {
		return nil
	}
	from, to := c.standIns.Narrow(0, c.standIns.Len(), []tuple.ID{id})
	return c.standIns[1][from:to]
}

// Representative returns the name that stands for id in a graph.
func (c *Classes) Representative(id, graph tuple.ID) tuple.ID {
	if members := c.Members(id, graph); members != nil {
		return members[0]
	}
	return id
}

// Members returns the sorted class of a name, or nil if it stands alone.
func (c *Classes) Members(id, graph tuple.ID) []tuple.ID {
	at := c.index.find(name{id, graph})
	if at < 0 {
		return nil
	}
	return slices.Clip(c.members[c.spans[at].from:c.spans[at].to])
}

// All yields each class of two or more names, after its graph.
func (c *Classes) All() iter.Seq2[tuple.ID, []tuple.ID] {
	return func(yield func(tuple.ID, []tuple.ID) bool) {
		for at, n := range c.index.names {
			if s := c.spans[at]; c.members[s.from] == n.id && !yield(n.graph, slices.Clip(c.members[s.from:s.to])) {
				return
			}
		}
	}
}

// Equal reports whether two partitions are the same.
func (c *Classes) Equal(other *Classes) bool {
	if len(c.members) != len(other.members) {
		return false
	}
	for graph, members := range c.All() {
		if !slices.Equal(members, other.Members(members[0], graph)) {
			return false
		}
	}
	return true
}
