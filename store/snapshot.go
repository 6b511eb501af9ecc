package store

import (
	"sync/atomic"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/store/internal/dict"
	"github.com/scops/scops/store/internal/index"
)

// A Snapshot is the database as one commit left it. It is safe for concurrent
// use. Its graphs, relations and cursors can be read until it is closed; the
// blocks and terms they return stay valid for good.
type Snapshot struct {
	store  *Store
	state  *state
	closed atomic.Bool
}

// Snapshot returns the last commit. It reads nothing, and must be closed.
func (s *Store) Snapshot() *Snapshot { return &Snapshot{store: s, state: s.state(s.pager.Pin())} }

// Close lets later commits reclaim the space that only this snapshot uses. It
// may be called again.
func (s *Snapshot) Close() {
	if s.state.head != nil && !s.closed.Swap(true) {
		s.store.pager.Unpin(s.state.head)
	}
}

// Commit returns the number of the commit, or 0 for the view of a running write.
func (s *Snapshot) Commit() uint64 {
	if s.state.head == nil {
		return 0
	}
	return s.state.head.Commit
}

func (s *Snapshot) terms() dict.Reader {
	return dict.Reader{Forest: s.store.forest, Root: &s.state.root.Terms}
}

func (s *Snapshot) quads() index.Reader {
	return index.Reader{Forest: s.store.forest, Root: &s.state.root.Quads}
}

// Lookup returns the ID of a term, or tuple.None if it has none. A term keeps
// its ID after the last quad that uses it is deleted.
func (s *Snapshot) Lookup(term rdf.Term) (tuple.ID, error) { return s.terms().Lookup(string(term)) }

// Decode sets terms[i] to the term of ids[i]; tuple.None gives the empty term.
func (s *Snapshot) Decode(ids []tuple.ID, terms []rdf.Term) error {
	return s.terms().Decode(ids, terms)
}

// Datatypes returns the datatype IRIs of all typed literals that have an ID,
// but for xsd:string and rdf:langString. Each has an ID itself.
func (s *Snapshot) Datatypes() ([]rdf.Term, error) { return s.terms().Datatypes() }

// Graph returns the triples of a scope. It reads nothing.
func (s *Snapshot) Graph(scope dataset.Scope) dataset.Graph { return s.quads().Graph(scope) }

// NamedGraphs returns the names of the graphs that hold a triple, as one column.
func (s *Snapshot) NamedGraphs() (tuple.Relation, error) { return s.quads().NamedGraphs(), nil }

// Meta returns the value that [Txn.SetMeta] gave a name, or "".
func (s *Snapshot) Meta(name string) (string, error) {
	entries, err := s.store.metadata(s.state.root.Metadata)
	return entries[name], err
}
