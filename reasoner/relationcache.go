package reasoner

import (
	"hash/maphash"
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
)

// A cachedRelation is all of a predicate of the source, for one state of the
// stored relations that it depends on.
type cachedRelation struct {
	tuples *tuple.Run
	state  uint64
}

// A relationCache is an engine's relations as one query sees them. It takes
// none of the query's own predicates, and so never an answer.
type relationCache struct {
	engine  *Engine
	binding *binding

	once   sync.Once
	states []uint64 // by component of the original program
}

func (c *relationCache) Get(p *Predicate) *tuple.Run {
	p = copied(p)
	if cached, ok := c.engine.relations.Get(p); ok && cached.state == c.state(p) {
		return cached.tuples
	}
	return nil
}

func (c *relationCache) Put(p *Predicate, relation *tuple.Run) {
	p = copied(p)
	if c.binding.graph().ComponentOf(p) < 0 || slices.Contains(c.binding.own, p) {
		return
	}
	tuples := relation.Tuples()
	for _, column := range tuples {
		if slices.ContainsFunc(column, tuple.ID.IsTransient) {
			return
		}
	}
	// A relation is sorted again for each column that queries look it up by.
	const overhead = 256
	c.engine.relations.Put(p, cachedRelation{relation, c.state(p)}, tuples.Bytes()*int64(len(tuples))+overhead)
}

// copied returns the predicate that p is a copy of, or p.
func copied(p *Predicate) *Predicate {
	if p.Origin != nil && !p.Magic {
		return p.Origin
	}
	return p
}

// state hashes the versions of all stored relations that p depends on in the
// original program. It does not depend on which query reached p.
func (c *relationCache) state(p *Predicate) uint64 {
	graph := c.binding.graph()
	c.once.Do(func() {
		type read struct {
			pred  *Predicate
			state uint64
		}
		seed := c.engine.seed
		c.states = make([]uint64, len(graph.Cyclic))
		for component, members := range c.binding.members() {
			var state uint64
			for _, member := range members {
				if i, isInput := c.binding.inputOf[member]; isInput {
					state += maphash.Comparable(seed, read{c.binding.inputs[i].of, c.binding.versions[i]})
				}
				for _, to := range graph.Arcs[graph.Node[member]] {
					state += c.states[graph.Component[to]] // still 0 for this component
				}
			}
			c.states[component] = maphash.Comparable(seed, state)
		}
	})
	return c.states[graph.ComponentOf(p)]
}
