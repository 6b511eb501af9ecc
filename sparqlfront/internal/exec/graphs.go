package exec

import (
	"context"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// graphs is a query's dataset, with the views of it that were opened so far.
type graphs struct {
	listed               *tuple.Run // FROM NAMED; nil for all named graphs of the store
	defaultView, anyView *owl2dl.View
	namedViews           map[rdf.Term]*owl2dl.View
}

// UseDataset replaces the store's default graph and named graphs, if d is not nil.
func (x *Executor) UseDataset(d *algebra.Dataset) error {
	if d == nil {
		return nil
	}
	named := make([]tuple.ID, len(d.Named))
	for i, name := range d.Named {
		id, err := x.terms.Intern(name)
		if err != nil {
			return err
		}
		named[i] = id
	}
	x.graphs.listed = tuple.NewRun(tuple.Columns{named})
	return x.UseDefaultGraph(d.Default...)
}

// UseDefaultGraph makes the merge of some named graphs the default graph.
func (x *Executor) UseDefaultGraph(names ...rdf.Term) (err error) {
	x.Request.Scope, err = quads.MergeOf(x.Request.Snapshot, names...)
	return err
}

// view returns the entailed triples of the default graph, of one named graph,
// or for a variable of all named graphs.
func (x *Executor) view(ctx context.Context, graph algebra.Node) (view *owl2dl.View, err error) {
	request := x.Request
	switch g := &x.graphs; {
	case graph.IsVar():
		if g.anyView == nil {
			request.Scope = dataset.Scope{Kind: dataset.Named}
			g.anyView, err = x.Reasoner.View(ctx, request)
		}
		return g.anyView, err
	case graph.Term == "":
		if g.defaultView == nil {
			g.defaultView, err = x.Reasoner.View(ctx, request)
		}
		return g.defaultView, err
	case g.namedViews[graph.Term] != nil:
		return g.namedViews[graph.Term], nil
	}
	if request.Scope, err = quads.MergeOf(request.Snapshot, graph.Term); err != nil {
		return nil, err
	}
	view, err = x.Reasoner.View(ctx, request)
	remember(&x.graphs.namedViews, graph.Term, view)
	return view, err
}

// graphNames returns the names of the dataset's named graphs.
func (x *Executor) graphNames() (tuple.Relation, error) {
	if x.graphs.listed != nil {
		return x.graphs.listed, nil
	}
	return x.Request.Snapshot.NamedGraphs()
}

func (x *Executor) eachGraph(ctx context.Context, n *plan.EachGraph, in seeds, emit sink) error {
	names, err := x.graphNames()
	if err != nil {
		return err
	}
	name := n.Name.Var
	if !n.Name.IsVar() {
		id, err := x.terms.Intern(n.Name.Term)
		if err != nil {
			return err
		}
		if found, err := quads.Among(names, []tuple.ID{id}); len(found) == 0 {
			return err
		}
		return x.run(ctx, n.Input, in, emit)
	}

	inner := seeds{fixed: in.fixed.With(name), early: in.early}
	if in.fixed.Has(name) || in.hints.Has(name) {
		found, err := quads.Among(names, in.rows.Columns[name])
		if len(found) == 0 {
			return err
		}
		inner.rows, inner.hints = new(solution.Buffer).Pick(in.rows, found), in.hints
		return x.run(ctx, n.Input, inner, emit)
	}
	for block, err := range tuple.Blocks(names) {
		if err != nil {
			return err
		}
		some := solution.Unit(x.width).With(name, block[0])
		some.Rows = block.Len()
		err = x.crossFixed(ctx, some, in, func(b solution.Batch) error {
			inner.rows = b
			return x.run(ctx, n.Input, inner, emit)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *Executor) nameGraph(ctx context.Context, n *plan.NameGraph, in seeds, emit sink) error {
	if in.fixed.Has(n.Var) || in.hints.Has(n.Var) {
		in.rows, in.hints = in.rows.With(n.Hidden, in.rows.Columns[n.Var]), in.hints.With(n.Hidden)
	}
	var (
		picked solution.Buffer
		rows   []int32
	)
	return x.run(ctx, n.Input, in, func(b solution.Batch) error {
		rows = rows[:0]
		for row, graph := range b.Columns[n.Hidden] {
			if id := b.At(n.Var, row); id == tuple.None || id == graph {
				rows = append(rows, int32(row))
			}
		}
		return emitRows(&picked, b.With(n.Var, b.Columns[n.Hidden]).With(n.Hidden, nil), rows, emit)
	})
}
