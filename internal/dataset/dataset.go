// Package dataset is the view of stored triples, on IDs alone, that the store
// offers and the rooms above it read.
package dataset

import "github.com/scops/scops/internal/tuple"

// A Graph offers the triples of a scope as relations. Each is returned in
// constant time, and is empty, never nil, if nothing matches. In the scope
// [Named] each has one more column, the last, for the graph's name.
type Graph interface {
	// Property returns (subject, object) for one predicate.
	Property(predicate tuple.ID) (tuple.Relation, error)
	// Class returns (subject) for the triples "subject rdf:type class".
	Class(class tuple.ID) (tuple.Relation, error)
	// Triples returns (subject, predicate, object). Any one column can lead.
	Triples() (tuple.Relation, error)
}

// A Scope selects graphs.
type Scope struct {
	Kind ScopeKind
	// Graphs lists the graphs of a Merge, sorted; tuple.None is the default graph.
	Graphs []tuple.ID
}

// A ScopeKind is a way to select graphs.
type ScopeKind uint8

// The kinds of scope. A triple that several graphs of a Union or a Merge hold
// appears once.
const (
	Default ScopeKind = iota // the default graph
	Union                    // the merge of the default graph and all named ones
	Merge                    // the merge of the listed graphs, which may be none
	Named                    // every named graph, kept apart by a column
)
