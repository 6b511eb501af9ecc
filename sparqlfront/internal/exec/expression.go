package exec

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/expr"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

func (x *Executor) environment() *expr.Env {
	if x.env == nil {
		x.env = expr.NewEnv(x.terms, x.account, x.base)
	}
	return x.env
}

// compile prepares all expressions, so that one which cannot be evaluated is
// refused whether or not a solution reaches it.
func (x *Executor) compile() error {
	scope := expr.Scope{
		Column: func(v algebra.Var) int { return int(v) },
		Exists: func(pattern algebra.Pattern) (expr.ExistsFunc, error) {
			return func(ctx context.Context, in tuple.Columns, rows int, holds []bool) error {
				return x.exists(ctx, x.plan.Exists[pattern], solution.Batch{Columns: in, Rows: rows}, holds)
			}, nil
		},
	}
	for _, e := range x.plan.Exprs {
		if scope.After = nil; e.After != nil {
			scope.After = x.programs[e.After.Number]
		}
		p, err := x.environment().Compile(e.Expr, scope)
		if err != nil {
			return err
		}
		x.programs = append(x.programs, p)
	}
	return nil
}

// operands returns the columns of a batch with one for every variable that an
// expression reads.
func (x *Executor) operands(e *plan.Expr, b solution.Batch) tuple.Columns {
	for v := range e.Mentions.All() {
		if b.Columns[v] == nil {
			x.unbound = repeated(x.unbound[:cap(x.unbound)], tuple.None, b.Rows)
			b = b.With(v, x.unbound)
		}
	}
	return b.Columns
}

// A sieve finds the rows that satisfy conditions.
type sieve struct {
	holds   []bool
	rows    []int32
	repeats repeatTester
}

// pass returns the numbers of those rows, valid until the next call.
func (s *sieve) pass(ctx context.Context, x *Executor, b solution.Batch, conditions ...*plan.Expr) ([]int32, error) {
	s.rows = slices.Grow(s.rows[:0], b.Rows)[:b.Rows]
	for i := range s.rows {
		s.rows[i] = int32(i)
	}
	for _, condition := range conditions {
		s.holds = slices.Grow(s.holds[:0], b.Rows)[:b.Rows]
		var err error
		passes := true
		if test, ok := condition.Expr.(*algebra.Exists); ok {
			// A program would cut the batch up, and ask the reasoner once for each piece.
			passes, err = !test.Negated, x.exists(ctx, x.plan.Exists[test.Pattern], b, s.holds)
		} else if vars := condition.Mentions; vars.Len() == 1 && !condition.Volatile && !condition.Tests {
			column := int(slices.Collect(vars.All())[0])
			err = s.repeats.test(ctx, x.programs[condition.Number], x.operands(condition, b), column, b.Rows, s.holds)
		} else {
			err = x.programs[condition.Number].Test(ctx, x.operands(condition, b), b.Rows, s.holds)
		}
		if err != nil {
			return nil, err
		}
		kept := s.rows[:0]
		for _, row := range s.rows {
			if s.holds[row] == passes {
				kept = append(kept, row)
			}
		}
		s.rows = kept
	}
	return s.rows, nil
}

// emitRows emits the rows of b whose numbers are listed in ascending order.
func emitRows(buffer *solution.Buffer, b solution.Batch, rows []int32, emit sink) error {
	switch len(rows) {
	case 0:
		return nil
	case b.Rows:
		return emit(b)
	}
	return buffer.Pick(b, rows).Split(emit)
}

// feed runs the input of an expression. One that holds an EXISTS gets large
// batches, since each costs a query to the reasoner.
func (x *Executor) feed(ctx context.Context, input plan.Node, e *plan.Expr, in seeds, use sink) error {
	if e.Tests {
		return x.inChunks(func(emit sink) error { return x.run(ctx, input, in, emit) }, in.early, false, use)
	}
	return x.run(ctx, input, in, use)
}

func (x *Executor) filter(ctx context.Context, n *plan.Filter, in seeds, emit sink) error {
	var (
		s      sieve
		picked solution.Buffer
	)
	return x.feed(ctx, n.Input, n.Condition, in, func(b solution.Batch) error {
		rows, err := s.pass(ctx, x, b, n.Condition)
		if err != nil {
			return err
		}
		return emitRows(&picked, b, rows, emit)
	})
}

func (x *Executor) extend(ctx context.Context, n *plan.Extend, in seeds, emit sink) error {
	var (
		values []tuple.ID
		rows   []int32
		picked solution.Buffer
	)
	return x.feed(ctx, n.Input, n.Expr, in, func(b solution.Batch) error {
		values = slices.Grow(values[:0], b.Rows)[:b.Rows]
		if err := x.programs[n.Expr.Number].Eval(ctx, x.operands(n.Expr, b), b.Rows, values); err != nil {
			return err
		}
		if !in.fixed.Has(n.Var) {
			return emit(b.With(n.Var, values))
		}
		// The variable has a value from outside, with which this one must agree.
		rows = rows[:0]
		for row, id := range values {
			if id == tuple.None || id == b.Columns[n.Var][row] {
				rows = append(rows, int32(row))
			}
		}
		return emitRows(&picked, b, rows, emit)
	})
}
