package index

import (
	"fmt"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// Graph returns the triples of a scope.
func (r Reader) Graph(scope dataset.Scope) dataset.Graph { return &scoped{index: r, scope: scope} }

type scoped struct {
	index Reader
	scope dataset.Scope
	// listed remembers the relations of a Merge, which cost a look at each graph.
	listed relationMemo
}

// absent stands in for tuple.None, which in a subset would mean any term.
const absent = tuple.Other

func orAbsent(id tuple.ID) tuple.ID {
	if id == tuple.None {
		return absent
	}
	return id
}

func (g *scoped) Property(predicate tuple.ID) (tuple.Relation, error) {
	return g.relation(subset{predicate: orAbsent(predicate)})
}

func (g *scoped) Class(class tuple.ID) (tuple.Relation, error) {
	return g.relation(subset{predicate: vocab.RDFType, class: orAbsent(class)})
}

func (g *scoped) Triples() (tuple.Relation, error) { return g.relation(subset{}) }

// relation returns, within the scope, what s selects from the default graph.
func (g *scoped) relation(s subset) (tuple.Relation, error) {
	switch g.scope.Kind {
	case dataset.Default:
		return orError(g.index.open(s, false))
	case dataset.Named:
		s.family = graphLast
		return orError(g.index.open(s, false))
	case dataset.Union:
		plain, err := g.index.open(s, false)
		if err != nil || g.index.Root.Graphs == 0 {
			return orError(plain, err)
		}
		s.family = graphLast
		named, err := g.index.open(s, true)
		if err != nil {
			return nil, err
		}
		return unite(s, plain, named), nil
	case dataset.Merge:
		return g.listed.get(s, func() (tuple.Relation, error) { return g.index.merge(s, g.scope.Graphs) })
	}
	return nil, fmt.Errorf("unknown kind of scope %d", g.scope.Kind)
}

func orError(r *relation, err error) (tuple.Relation, error) {
	if err != nil {
		return nil, err
	}
	return r, nil
}
