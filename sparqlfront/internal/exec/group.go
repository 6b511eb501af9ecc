package exec

import (
	"context"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/expr"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A fold computes one aggregate for all groups.
type fold struct {
	plan.Aggregate
	state *expr.Accumulator
	seen  *novelty // for COUNT(DISTINCT *)
}

func (x *Executor) group(ctx context.Context, n *plan.Group, in seeds, emit sink) error {
	in.early, in.hints = false, in.hints.And(n.Keys)
	if n.Counts != nil && in.fixed.Empty() {
		return x.countAll(ctx, n, in, emit)
	}
	groups := solution.NewKeys(x.width, n.Keys.Or(in.fixed), x.account)
	defer groups.Release()
	if n.Keys.Empty() { // there is a group even where there is no solution
		if _, err := groups.Add(in.rows); err != nil {
			return err
		}
	}
	folds := make([]fold, len(n.Aggregates))
	for i, a := range n.Aggregates {
		folds[i] = fold{Aggregate: a, state: x.environment().NewAccumulator(a.Func, a.Distinct && a.Value != nil, a.Separator)}
		if a.Distinct && a.Value == nil {
			whole := x.plan.Visible(n.Input.About().Binds).Or(n.Keys).Or(in.fixed)
			folds[i].seen = &novelty{Keys: solution.NewKeys(x.width, whole, x.account)}
			defer folds[i].seen.Release()
		}
	}
	if err := x.run(ctx, n.Input, in, x.folder(ctx, groups, folds)); err != nil || groups.Len() == 0 {
		return err
	}
	out := groups.Batch()
	for _, f := range folds {
		results, err := solution.Grow(&groups.Meter, []tuple.ID(nil), out.Rows)
		if err != nil {
			return err
		}
		if err := f.state.Results(results); err != nil {
			return err
		}
		if !in.fixed.Has(f.Var) {
			out.Columns[f.Var] = results
		}
	}
	return replay(ctx, out, emit)
}

// folder returns the sink that adds solutions to their groups.
func (x *Executor) folder(ctx context.Context, groups *solution.Keys, folds []fold) sink {
	return func(b solution.Batch) error {
		numbers, err := groups.Add(b)
		for _, f := range folds {
			switch {
			case err != nil:
			case f.Value != nil:
				err = f.state.AddResults(ctx, x.programs[f.Value.Number], x.operands(f.Value, b), b.Rows, numbers)
			case f.seen == nil:
				err = f.state.Add(numbers, nil)
			default:
				err = f.seen.emitNew(b, func(fresh solution.Batch) error { return f.state.Add(groups.Find(fresh), nil) })
				numbers = groups.Find(b)
			}
		}
		return err
	}
}

func (x *Executor) countAll(ctx context.Context, n *plan.Group, in seeds, emit sink) error {
	count, err := x.count(ctx, n.Counts, in)
	if err != nil {
		return err
	}
	id, err := x.terms.Intern(rdf.Literal(strconv.FormatInt(count, 10), vocab.XSD+"integer"))
	if err != nil {
		return err
	}
	out := solution.Unit(x.width)
	for _, a := range n.Aggregates {
		out.Columns[a.Var] = []tuple.ID{id}
	}
	return emit(out)
}
