package owl2dl

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/reasoner"
)

// Export calls emit with every triple of the graph, once: the columns are
// subject, predicate, object, and in the scope dataset.Named the graph.
func (v *View) Export(ctx context.Context, emit func(columns tuple.Columns, rows int) error) error {
	triples, err := v.graph.Triples()
	if err != nil {
		return err
	}
	if v.request.Regime == None {
		return exportStored(ctx, triples, emit)
	}
	// On little data a large program costs most in planning, so it runs just once.
	const littleData = 1 << 20
	if triples.Stats().Rows < littleData {
		all, err := v.everything(reasoner.Var("P"), reasoner.Var("O"))
		if err != nil {
			return err
		}
		if options := v.options(ctx, SolveOptions{}); v.source(ctx).Wholesale(all.Body) == reasoner.Materialize {
			options.Strategy = reasoner.Materialize
			return v.compiled.engine.Solve(ctx, all, options, emit)
		}
	}
	return v.exportByProperty(ctx, triples, emit)
}

// exportByProperty holds no more at a time than one property needs.
func (v *View) exportByProperty(ctx context.Context, triples tuple.Relation, emit func(tuple.Columns, int) error) error {
	derived := v.source(ctx).DerivedProperties()
	properties, err := secondColumn(triples)
	if err != nil {
		return err
	}
	properties = v.withOtherNames(append(properties, derived...))
	for _, p := range properties {
		if p.Kind() != tuple.IRI {
			continue
		}
		emitPairs := withSecond(p, emit)
		if _, isDerived := slices.BinarySearch(derived, p); isDerived || !v.compiled.Same.Empty() {
			err = v.exportDerived(ctx, p, emitPairs)
		} else if pairs, failure := v.graph.Property(p); failure != nil {
			err = failure
		} else {
			err = exportStored(ctx, pairs, emitPairs)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func exportStored(ctx context.Context, stored tuple.Relation, emit func(tuple.Columns, int) error) error {
	for block, err := range tuple.Blocks(stored) {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := emit(block, block.Len()); err != nil {
			return err
		}
	}
	return nil
}

// everything returns the query for all triples of a predicate and an object, which may be variables.
func (v *View) everything(predicate, object reasoner.Term) (query reasoner.Query, err error) {
	pattern := Pattern{Subject: reasoner.Var("S"), Predicate: predicate, Object: object}
	if v.request.Scope.Kind == dataset.Named {
		pattern.Graph = reasoner.Var("G")
	}
	for _, t := range []reasoner.Term{pattern.Subject, pattern.Predicate, pattern.Object, pattern.Graph} {
		if t.IsVar() {
			query.Select = append(query.Select, t.Var)
		}
	}
	query.Body, err = v.Match(pattern)
	return query, err
}

func (v *View) exportDerived(ctx context.Context, p tuple.ID, emit func(tuple.Columns, int) error) error {
	if p == vocab.RDFType && v.compiled.Same.Empty() && !v.compiled.program.Derives(p) {
		// A query for each class holds far less at a time, and pays while they are few.
		const fewClasses = 200
		classes, err := v.classes()
		if err != nil {
			return err
		}
		if len(classes) <= fewClasses {
			return v.exportByClass(ctx, classes, emit)
		}
	}
	query, err := v.everything(reasoner.Const(p), reasoner.Var("O"))
	if err != nil {
		return err
	}
	return v.Solve(ctx, query, SolveOptions{}, emit)
}

// classes returns, sorted, those that can have members other than literals, if
// nothing has several names and no axiom adds to rdf:type.
func (v *View) classes() ([]tuple.ID, error) {
	memberships, err := v.graph.Property(vocab.RDFType)
	if err != nil {
		return nil, err
	}
	classes, err := secondColumn(memberships)
	classes = append(classes, v.compiled.Schema.Classes.Derived()...)
	slices.Sort(classes)
	return slices.Compact(classes), err
}

func (v *View) exportByClass(ctx context.Context, classes []tuple.ID, emit func(tuple.Columns, int) error) error {
	for _, class := range classes {
		query, err := v.everything(reasoner.Const(vocab.RDFType), reasoner.Const(class))
		if err == nil {
			err = v.Solve(ctx, query, SolveOptions{}, withSecond(class, emit))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// withSecond has a constant put in as the second column of what is emitted.
func withSecond(id tuple.ID, emit func(tuple.Columns, int) error) func(tuple.Columns, int) error {
	var repeated []tuple.ID
	return func(columns tuple.Columns, rows int) error {
		for len(repeated) < rows {
			repeated = append(repeated, id)
		}
		return emit(append(tuple.Columns{columns[0], repeated[:rows]}, columns[1:]...), rows)
	}
}

// secondColumn returns the distinct values of that column, with one seek for each.
func secondColumn(stored tuple.Relation) (values []tuple.ID, err error) {
	cursor := stored.Cursor(stored.Order(1 << 1))
	defer cursor.Close()
	next := []tuple.ID{tuple.None}
	for block := cursor.Seek(next); block != nil; block = cursor.Seek(next) {
		p := block[0][tuple.Bisect(block[0], 0, block.Len(), next[0])]
		values, next[0] = append(values, p), p+1
	}
	return values, cursor.Err()
}

// withOtherNames returns, sorted, some terms and all that are the same as one of them.
func (v *View) withOtherNames(terms []tuple.ID) []tuple.ID {
	slices.Sort(terms)
	given := slices.Clip(terms)
	terms = given
	for _, names := range v.compiled.Same.All() {
		if slices.ContainsFunc(names, func(id tuple.ID) bool { _, found := slices.BinarySearch(given, id); return found }) {
			terms = append(terms, names...)
		}
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}
