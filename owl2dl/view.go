package owl2dl

import (
	"context"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/compile"
	"github.com/scops/scops/reasoner"
)

// A View is the graph that a scope entails under a regime, for one query. It
// stores no triple: it turns patterns into Datalog and solves that. It is safe
// for concurrent use.
type View struct {
	request  Request
	reasoner *Reasoner
	compiled *compiled
	graph    dataset.Graph
	// unfiltered shows the triples that RDF does not allow, too.
	unfiltered bool
}

// A Pattern is a triple with variables. It has a Graph only in the scope
// dataset.Named.
type Pattern = compile.Pattern

// SolveOptions are those of reasoner.Options that a view does not settle.
type SolveOptions struct {
	Stream bool
	Report *reasoner.Report
	Totals *reasoner.Totals
}

func (v *View) source(ctx context.Context) *compile.Source {
	return &compile.Source{
		Program: v.compiled.program, Context: ctx, Snapshot: v.request.Snapshot, Graph: v.graph, Terms: v.request.Terms,
	}
}

// Match returns literals that hold exactly when all the patterns are in the
// graph, for the body of a query or of one of its rules. The caller's variables
// hold names, as SPARQL sees them. The literals may have other variables, whose
// names start with "_r". Patterns of one call join on representatives of
// owl:sameAs, so a basic graph pattern is best given whole.
func (v *View) Match(patterns ...Pattern) ([]reasoner.Literal, error) {
	return v.source(context.Background()).Match(patterns, v.unfiltered)
}

// Node returns literals that hold when a term is a subject or an object of the graph.
func (v *View) Node(node, graph reasoner.Term) ([]reasoner.Literal, error) {
	return v.source(context.Background()).Node(node, graph)
}

func (v *View) options(ctx context.Context, o SolveOptions) reasoner.Options {
	return reasoner.Options{
		Source: v.source(ctx), Domain: v.request.Terms, Strategy: v.request.Strategy, Budget: v.request.Budget,
		Stream: o.Stream, Report: o.Report, Totals: o.Totals,
	}
}

// Solve calls emit with batches of the distinct answers to a query, which is
// made of this view's literals and the caller's own.
func (v *View) Solve(ctx context.Context, q reasoner.Query, o SolveOptions, emit func(columns tuple.Columns, rows int) error) error {
	return v.compiled.engine.Solve(ctx, q, v.options(ctx, o), emit)
}

// Count returns the number of rows that Solve would give.
func (v *View) Count(ctx context.Context, q reasoner.Query, o SolveOptions) (int64, error) {
	return v.compiled.engine.Count(ctx, q, v.options(ctx, o))
}

// generalized returns the view with literal subjects, blank predicates and the
// derived "x owl:sameAs x" left in.
func (v *View) generalized() *View {
	other := *v
	other.unfiltered = true
	return &other
}
