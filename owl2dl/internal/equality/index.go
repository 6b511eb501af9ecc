package equality

import (
	"math/bits"

	"github.com/scops/scops/internal/tuple"
)

// A name is a term within a graph. The graph is tuple.None unless graphs are
// kept apart.
type name struct{ id, graph tuple.ID }

// An index numbers names as they come. It is a hash table of its own because a
// map of millions of names takes several times as long to fill and to copy.
type index struct {
	names []name
	slots []int32 // a number plus one, or 0; the length is a power of two
}

// slot returns the place that holds a name, or the empty one that would.
func (x *index) slot(n name) int {
	// Neighbouring IDs get neighbouring slots, since most look-ups come in order.
	const golden, nearby = 0x9e3779b97f4a7c15, 8
	hash := (uint64(n.id)/nearby + uint64(n.graph)*golden) * golden
	mask := len(x.slots) - 1
	at := (int(hash>>bits.LeadingZeros64(uint64(mask))) + int(n.id%nearby)) & mask
	for x.slots[at] != 0 && x.names[x.slots[at]-1] != n {
		at = (at + nearby + 1) & mask
	}
	return at
}

// find returns the number of a name, or -1.
func (x *index) find(n name) int32 {
	if x.slots == nil {
		return -1
	}
	return x.slots[x.slot(n)] - 1
}

// add returns the number of a name, which it gives one if need be.
func (x *index) add(n name) int32 {
	if 2*len(x.names) >= len(x.slots) {
		x.slots = make([]int32, max(64, 2*len(x.slots)))
		for i, known := range x.names {
			x.slots[x.slot(known)] = int32(i + 1)
		}
	}
	at := x.slot(n)
	if x.slots[at] == 0 {
		x.names = append(x.names, n)
		x.slots[at] = int32(len(x.names))
	}
	return x.slots[at] - 1
}
