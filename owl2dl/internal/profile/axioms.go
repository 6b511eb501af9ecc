// Package profile tells users which of their axioms lie outside OWL 2 RL or are
// malformed, and which imports are missing. Reasoning does not depend on it.
package profile

import (
	"context"
	"slices"
	"strings"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/asserted"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
)

// axioms reads the asserted triples of all graphs. After a failure, which it
// keeps, there seem to be none.
type axioms struct {
	ctx      context.Context
	snapshot terms.Snapshot
	graph    asserted.Graph
	prefixes rdf.Prefixes
	err      error
}

func open(ctx context.Context, snapshot terms.Snapshot) *axioms {
	all := asserted.Graph{Graph: snapshot.Graph(dataset.Scope{Kind: dataset.Union})}
	return &axioms{ctx: ctx, snapshot: snapshot, graph: all, prefixes: rdf.CommonPrefixes()}
}

func (a *axioms) ok(err error) bool {
	if a.err == nil {
		a.err = err
	}
	if a.err == nil {
		a.err = a.ctx.Err()
	}
	return a.err == nil
}

func (a *axioms) all(relation tuple.Relation, err error, arity int) tuple.Columns {
	tuples := make(tuple.Columns, arity)
	if a.ok(err) {
		for block, err := range tuple.Blocks(relation) {
			if !a.ok(err) {
				break
			}
			tuples.Append(block, 0, block.Len())
		}
	}
	return tuples
}

func (a *axioms) instances(class tuple.ID) []tuple.ID {
	relation, err := a.graph.Class(class)
	return a.all(relation, err, 1)[0]
}

func (a *axioms) pairs(property tuple.ID, visit func(subject, object tuple.ID)) {
	relation, err := a.graph.Property(property)
	pairs := a.all(relation, err, 2)
	for i, subject := range pairs[0] {
		visit(subject, pairs[1][i])
	}
}

func (a *axioms) objects(subject, property tuple.ID) (objects []tuple.ID) {
	for triple, err := range a.graph.Matching([3]tuple.ID{subject, property}) {
		if !a.ok(err) {
			return nil
		}
		objects = append(objects, triple[2])
	}
	return objects
}

// object returns one object, or tuple.None.
func (a *axioms) object(subject, property tuple.ID) tuple.ID {
	if objects := a.objects(subject, property); len(objects) > 0 {
		return objects[0]
	}
	return tuple.None
}

// list returns the entries of a list as far as it is well-formed, and what is
// wrong with it, if anything.
func (a *axioms) list(at tuple.ID) (entries []tuple.ID, fault string) {
	for seen := map[tuple.ID]bool{}; at != vocab.RDFNil; {
		first, rest := a.objects(at, vocab.RDFFirst), a.objects(at, vocab.RDFRest)
		switch {
		case seen[at]:
			return entries, "its list runs in a circle"
		case len(first) == 0:
			return entries, "a cell of its list has no rdf:first"
		case len(rest) == 0:
			return append(entries, first...), "its list does not end with rdf:nil"
		case len(first) > 1 || len(rest) > 1:
			return append(entries, first...), "a cell of its list has several rdf:first or rdf:rest"
		}
		seen[at], entries, at = true, append(entries, first[0]), rest[0]
	}
	return entries, ""
}

func (a *axioms) term(id tuple.ID) rdf.Term {
	var term [1]rdf.Term
	a.ok(a.snapshot.Decode([]tuple.ID{id}, term[:]))
	return term[0]
}

func (a *axioms) name(id tuple.ID) string { return a.prefixes.Shorten(a.term(id)) }

// UnmetImports returns the sorted IRIs of the imports that nothing loaded meets.
func UnmetImports(ctx context.Context, snapshot terms.Snapshot) ([]string, error) {
	a := open(ctx, snapshot)
	var wanted []tuple.ID
	a.pairs(vocab.OWLImports, func(_, imported tuple.ID) { wanted = append(wanted, imported) })
	if len(wanted) == 0 {
		return nil, a.err
	}
	graphs, err := snapshot.NamedGraphs()
	loaded := append(a.instances(vocab.OWLOntology), a.all(graphs, err, 1)[0]...)
	a.pairs(vocab.OWLVersionIRI, func(_, version tuple.ID) { loaded = append(loaded, version) })

	// An ontology is often named with the "#" or "/" of its namespace, and imported without.
	bare := func(id tuple.ID) string { return strings.TrimRight(a.term(id).Value(), "#/") }
	met := map[string]bool{}
	for _, id := range loaded {
		met[bare(id)] = true
	}
	var unmet []string
	slices.Sort(wanted)
	for _, id := range slices.Compact(wanted) {
		if id.Kind() == tuple.IRI && !met[bare(id)] {
			unmet = append(unmet, a.term(id).Value())
		}
	}
	slices.Sort(unmet)
	return unmet, a.err
}
