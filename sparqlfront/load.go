package sparqlfront

import (
	"context"
	"fmt"
	"slices"

	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/store"
)

// LoadOptions says where a load goes.
type LoadOptions struct {
	// Graph takes the triples of the source's default graph.
	Graph rdf.Term
	// Replace empties Graph first, in the same commit.
	Replace bool
	// Prefixes is called after the source ends. The database remembers those it
	// returns, for printing and for Options.Prefixes.
	Prefixes func() map[string]string
	// Progress is told the number of quads read so far.
	Progress func(quads int64)
}

// Load adds a source as one commit: all of it or nothing. It warns of each new
// owl:imports that nothing meets, and of new axioms outside OWL 2 RL.
func (s *Service) Load(ctx context.Context, source rdf.Source, o LoadOptions) (Change, error) {
	var progress func(store.Progress)
	if o.Progress != nil {
		progress = func(p store.Progress) { o.Progress(p.Read) }
	}
	return s.writeDocuments(ctx, func(txn *store.Txn, before *store.Snapshot) error {
		if o.Replace {
			if err := txn.Clear(o.Graph); err != nil {
				return err
			}
		}
		if err := txn.Load(quads.Into(o.Graph, source), progress); err != nil || o.Prefixes == nil {
			return err
		}
		return rememberPrefixes(txn, before, o.Prefixes())
	})
}

// writeDocuments is write for one that may bring ontologies or import them.
func (s *Service) writeDocuments(ctx context.Context, apply func(*store.Txn, *store.Snapshot) error) (Change, error) {
	var warnings []string
	change, err := s.write(ctx, func(txn *store.Txn, before *store.Snapshot) error {
		if err := apply(txn, before); err != nil {
			return err
		}
		after, err := s.meetImports(ctx, txn)
		if err != nil {
			return err
		}
		warnings, err = newWarnings(ctx, before, after)
		return err
	})
	if err == nil {
		change.Warnings = warnings
	}
	return change, err
}

// meetImports adds the built-in ontologies that are imported and missing to the
// default graph, and returns the state that results.
func (s *Service) meetImports(ctx context.Context, txn *store.Txn) (*store.Snapshot, error) {
	after, err := txn.Snapshot()
	if err != nil || s.config.Ontology == nil {
		return after, err
	}
	unmet, err := owl2dl.UnmetImports(ctx, after)
	if err != nil {
		return nil, err
	}
	for _, iri := range unmet {
		if ontology := s.config.Ontology(iri); ontology != nil {
			if err := txn.Load(ontology, nil); err != nil {
				return nil, fmt.Errorf("importing <%s>: %w", iri, err)
			}
			if after, err = txn.Snapshot(); err != nil {
				return nil, err
			}
		}
	}
	return after, nil
}

// newWarnings names each unmet import that a write brought, and sums up its
// axioms outside OWL 2 RL.
func newWarnings(ctx context.Context, before, after *store.Snapshot) ([]string, error) {
	unmet, err := added(ctx, before, after, owl2dl.UnmetImports)
	if err != nil {
		return nil, err
	}
	var warnings []string
	for _, iri := range unmet {
		warnings = append(warnings, fmt.Sprintf("owl:imports <%s> is not met: imports are never fetched, so load that ontology too", iri))
	}
	limitations, err := added(ctx, before, after, owl2dl.Limitations)
	if len(limitations) == 0 {
		return warnings, err
	}
	count, first := fmt.Sprintf("%d axioms are", len(limitations)), []rune(limitations[0].Axiom)
	if len(limitations) == 1 {
		count = "1 axiom is"
	}
	const most = 160
	if len(first) > most {
		first = append(first[:most], '…')
	}
	return append(warnings, fmt.Sprintf("%s outside OWL 2 RL or malformed, and not used in full; scops check tells what is lost. The first: %s", count, string(first))), err
}

// added returns what list finds after a write and not before it.
func added[T comparable](ctx context.Context, before, after *store.Snapshot, list func(context.Context, owl2dl.Snapshot) ([]T, error)) ([]T, error) {
	items, err := list(ctx, after)
	if err != nil || len(items) == 0 {
		return nil, err
	}
	earlier, err := list(ctx, before)
	known := make(map[T]bool, len(earlier))
	for _, item := range earlier {
		known[item] = true
	}
	return slices.DeleteFunc(items, func(item T) bool { return known[item] }), err
}
