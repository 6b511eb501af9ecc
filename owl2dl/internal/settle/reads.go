package settle

import (
	"maps"
	"sync"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/terms"
)

// Reads is the stored relations that an outcome was found from, with their versions.
type Reads struct {
	scope dataset.Scope
	// datatypes is one more than the store knew, a number that only grows, or 0 if they were not read.
	datatypes int

	mu       sync.Mutex
	versions map[read]uint64
}

type read struct {
	sort readSort
	term tuple.ID
}

type readSort uint8

const (
	readClass readSort = iota
	readProperty
	readTriples
	readGraphNames
)

func newReads(scope dataset.Scope) *Reads {
	return &Reads{scope: scope, versions: map[read]uint64{}}
}

func (r *Reads) include(other *Reads) {
	maps.Copy(r.versions, other.versions)
	r.datatypes = max(r.datatypes, other.datatypes)
}

// HoldIn reports whether a snapshot has all the relations as they were.
func (r *Reads) HoldIn(snapshot terms.Snapshot) (bool, error) {
	graph := snapshot.Graph(r.scope)
	for what, version := range r.versions {
		relation, err := what.from(snapshot, graph)
		if err != nil || relation.Stats().Version != version {
			return false, err
		}
	}
	if r.datatypes == 0 {
		return true, nil
	}
	known, err := snapshot.Datatypes()
	return len(known)+1 == r.datatypes, err
}

func (r read) from(snapshot terms.Snapshot, graph dataset.Graph) (tuple.Relation, error) {
	switch r.sort {
	case readClass:
		return graph.Class(r.term)
	case readProperty:
		return graph.Property(r.term)
	case readTriples:
		return graph.Triples()
	}
	return snapshot.NamedGraphs()
}

// A watcher is a snapshot and one of its graphs that note what is read of them.
type watcher struct {
	terms.Snapshot
	graph dataset.Graph
	reads *Reads
}

func (w watcher) Class(c tuple.ID) (tuple.Relation, error) { return w.note(read{readClass, c}) }

func (w watcher) Property(p tuple.ID) (tuple.Relation, error) { return w.note(read{readProperty, p}) }

func (w watcher) Triples() (tuple.Relation, error) { return w.note(read{sort: readTriples}) }

func (w watcher) NamedGraphs() (tuple.Relation, error) { return w.note(read{sort: readGraphNames}) }

func (w watcher) note(what read) (tuple.Relation, error) {
	relation, err := what.from(w.Snapshot, w.graph)
	if err != nil {
		return nil, err
	}
	w.reads.mu.Lock()
	defer w.reads.mu.Unlock()
	w.reads.versions[what] = relation.Stats().Version
	return relation, nil
}
