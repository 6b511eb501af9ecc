package exec

import (
	"context"
	"runtime"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/expr"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// selectivity is the share of solutions that a condition is taken to keep.
const selectivity = 0.3

// A condition is a filter as a built-in predicate over its variables, so that
// the reasoner can apply it between two joins, and on all cores.
type condition struct {
	arity int
	// compile makes a tester, which serves one goroutine at a time, and idle has
	// those that none is using.
	compile func() tester
	idle    chan tester
}

// A tester appends the numbers of the rows that pass.
type tester func(in tuple.Columns, rows int, passed []int32) ([]int32, error)

func (q *question) addCondition(ctx context.Context, e *plan.Expr) {
	vars := slices.Collect(e.Mentions.All())
	c := &condition{arity: len(vars), idle: make(chan tester, runtime.GOMAXPROCS(0))}
	c.compile = func() tester {
		env := expr.NewEnv(q.x.terms, q.x.account, q.x.base)
		p, err := env.Compile(e.Expr, expr.Scope{Column: func(v algebra.Var) int { return slices.Index(vars, v) }})
		var holds []bool
		return func(in tuple.Columns, rows int, passed []int32) ([]int32, error) {
			if err != nil {
				return nil, err
			}
			holds = slices.Grow(holds[:0], rows)[:rows]
			err := p.Test(ctx, in, rows, holds)
			return solution.RowsWhere(passed, holds, true), err
		}
	}
	args := make([]reasoner.Term, len(vars))
	for i, v := range vars {
		args[i] = q.variable(v)
	}
	p := q.relation("filter", nil, len(args))
	p.Builtin = c
	q.Body = append(q.Body, reasoner.Holds(p.Of(args...)))
}

// Fanout implements reasoner.Builtin.
func (c *condition) Fanout(bound uint64) (tuples float64, ok bool) {
	return selectivity, bound == 1<<c.arity-1
}

// Match implements reasoner.Builtin.
func (c *condition) Match(_ reasoner.Domain, in tuple.Columns, bindings int, out *reasoner.Matches) (err error) {
	var test tester
	select {
	case test = <-c.idle:
	default:
		test = c.compile()
	}
	out.Rows, err = test(in, bindings, out.Rows)
	select {
	case c.idle <- test:
	default:
	}
	return err
}
