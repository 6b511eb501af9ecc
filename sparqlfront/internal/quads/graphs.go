package quads

import (
	"slices"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
)

// MergeOf returns the scope that merges some graphs, of which those that the
// snapshot lacks are empty. The empty term is the default graph.
func MergeOf(snapshot owl2dl.Snapshot, names ...rdf.Term) (dataset.Scope, error) {
	if len(names) == 1 && names[0] == "" {
		return dataset.Scope{Kind: dataset.Default}, nil
	}
	scope := dataset.Scope{Kind: dataset.Merge}
	for _, name := range names {
		if name == "" {
			scope.Graphs = append(scope.Graphs, tuple.None)
			continue
		}
		id, err := snapshot.Lookup(name)
		if err != nil {
			return scope, err
		}
		if id != tuple.None {
			scope.Graphs = append(scope.Graphs, id)
		}
	}
	slices.Sort(scope.Graphs)
	scope.Graphs = slices.Compact(scope.Graphs)
	return scope, nil
}

// HasGraph reports whether a graph exists: the default graph always does, and
// a named one while it holds a triple.
func HasGraph(snapshot owl2dl.Snapshot, name rdf.Term) (bool, error) {
	if name == "" {
		return true, nil
	}
	id, err := snapshot.Lookup(name)
	if err != nil || id == tuple.None {
		return false, err
	}
	names, err := snapshot.NamedGraphs()
	if err != nil {
		return false, err
	}
	found, err := Among(names, []tuple.ID{id})
	return len(found) > 0, err
}

// Among returns the positions of those ids that a relation of one column holds.
func Among(r tuple.Relation, ids []tuple.ID) ([]int32, error) {
	cursor := r.Cursor(r.Order(1))
	defer cursor.Close()
	var rows []int32
	for i, id := range ids {
		if block := cursor.Seek(ids[i : i+1]); block != nil {
			if _, found := slices.BinarySearch(block[0], id); found {
				rows = append(rows, int32(i))
			}
		} else if err := cursor.Err(); err != nil {
			return nil, err
		}
	}
	return rows, nil
}
