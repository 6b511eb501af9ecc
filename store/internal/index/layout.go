// Package index keeps quads of IDs sorted in every order that a pattern can
// need, with statistics, and offers them as relations.
package index

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/tree"
)

// A Quad is a subject, a predicate, an object and a graph.
type Quad [4]tuple.ID

// The positions in a quad.
const (
	subject = iota
	predicate
	object
	graph
)

// An order is one of four ways to sort triples. Between them, any set of
// positions can come first.
type order uint8

const (
	spo order = iota
	pso
	pos
	osp
	orders
)

// A family is a way to treat the graph, and has a tree for each order.
type family uint8

const (
	unnamed    family = iota // the triples of the default graph
	graphLast                // the quads of named graphs, for reading across graphs
	graphFirst               // the same quads, for reading one graph
	families
)

// A layout is one tree's arrangement of quads.
type layout struct {
	family family
	order  order
}

// positions returns the position of a quad that each column holds.
func (l layout) positions() []int {
	triple := [orders][]int{
		spo: {subject, predicate, object},
		pso: {predicate, subject, object},
		pos: {predicate, object, subject},
		osp: {object, subject, predicate},
	}[l.order]
	switch l.family {
	case graphLast:
		return append(triple, graph)
	case graphFirst:
		return append([]int{graph}, triple...)
	}
	return triple
}

// A Root is one state of the indexes. The zero Root is empty.
type Root struct {
	Trees [families][orders]tree.Tree
	// Stats holds a subset and its counts in each tuple.
	Stats tree.Tree
	// Graphs is the number of named graphs, and GraphsVersion changes with their set.
	Graphs        int64
	GraphsVersion uint64
}

// A Reader reads one state of the indexes. It is safe for concurrent use.
type Reader struct {
	Forest *tree.Forest
	Root   *Root
}

// Has reports whether a quad is stored.
func (r Reader) Has(q Quad) (bool, error) {
	t, key := r.Root.Trees[graphLast][spo], q[:]
	if q[graph] == tuple.None {
		t, key = r.Root.Trees[unnamed][spo], q[:graph]
	}
	leaf, _, err := r.Forest.Find(t, key)
	return leaf != nil, err
}

// Size returns the number of triples in the default graph, and of quads in named ones.
func (r Reader) Size() (triples, quads int64, err error) {
	plain, err := r.counts(subset{family: unnamed})
	if err != nil {
		return 0, 0, err
	}
	named, err := r.counts(subset{family: graphLast})
	return plain.rows, named.rows, err
}
