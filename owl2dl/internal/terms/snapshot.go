// Package terms connects IDs with the RDF terms and values that they stand for.
package terms

import (
	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
)

// A Dictionary translates between terms and IDs.
type Dictionary interface {
	// Lookup returns the ID of a term, or tuple.None if it has none.
	Lookup(term rdf.Term) (tuple.ID, error)
	// Decode sets terms[i] to the term of ids[i]; tuple.None gives the empty term.
	Decode(ids []tuple.ID, terms []rdf.Term) error
}

// A Snapshot is the asserted quads as one commit left them. It is safe for
// concurrent use. IDs are never reused, so they mean the same in later
// snapshots of one database.
type Snapshot interface {
	Dictionary
	// Commit returns the number of the commit; later ones are greater. It is 0
	// for a view of changes not yet committed, of which nothing may be cached.
	Commit() uint64
	// Graph returns the triples of a scope. It reads nothing.
	Graph(scope dataset.Scope) dataset.Graph
	// NamedGraphs returns the names of the graphs that hold a triple, as one column.
	NamedGraphs() (tuple.Relation, error)
	// Datatypes returns the datatypes of the stored literals, but for xsd:string
	// and rdf:langString. It may name some that are no longer used.
	Datatypes() ([]rdf.Term, error)
}
