package expr

import (
	"context"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// Each node of an expression holds a column or two, so a large expression takes
// fewer rows at a time.
const (
	maxBatchRows  = 4096
	maxBatchCells = 1 << 16
)

// A Program is a compiled expression.
type Program struct {
	env *Env
	// The forms of the result.
	ids    column[tuple.ID]
	values column[xsd.Value]
	truths column[truth]

	batchRows int
	series    uint64 // shared by the programs that see the same solutions
	seen      uint64 // how many solutions this one has seen
	batch     batch
}

// Compile prepares an expression. It fails on a function that it does not know.
func (e *Env) Compile(expression algebra.Expr, scope Scope) (*Program, error) {
	c := compiler{env: e, scope: scope, series: e.nextSerial()}
	if scope.After != nil {
		c.series = scope.After.series
	}
	root := c.compile(expression)
	if c.err != nil {
		return nil, c.err
	}
	return &Program{
		env: e, ids: root.asIDs(), values: root.asValues(), truths: root.asTruths(),
		batchRows: min(max(maxBatchCells/c.nodes, 1), maxBatchRows), series: c.series,
	}, nil
}

// Eval sets out[i] to the value under solution i, or to tuple.None for an error.
func (p *Program) Eval(ctx context.Context, in tuple.Columns, rows int, out []tuple.ID) error {
	return run(ctx, p, p.ids, in, rows, func(from int, ids []tuple.ID) error {
		copy(out[from:], ids)
		return nil
	})
}

// Test sets keep[i] to whether a FILTER keeps solution i.
func (p *Program) Test(ctx context.Context, in tuple.Columns, rows int, keep []bool) error {
	return run(ctx, p, p.truths, in, rows, func(from int, truths []truth) error {
		for i, t := range truths {
			keep[from+i] = t == yes
		}
		return nil
	})
}

// run computes one form of a program's result, a batch at a time.
func run[T any](ctx context.Context, p *Program, result column[T], in tuple.Columns, rows int, use func(from int, part []T) error) error {
	for from := 0; from < rows; from += p.batchRows {
		if err := ctx.Err(); err != nil {
			return err
		}
		state := evaluation{ctx: ctx, env: p.env, in: in, from: from, seen: p.seen}
		p.batch = batch{evaluation: &state, n: min(p.batchRows, rows-from)}
		if part := result(&p.batch); state.err == nil {
			state.err = use(from, part)
		}
		p.seen += uint64(p.batch.n)
		p.env.account.Release(state.held)
		if state.err != nil {
			return state.err
		}
	}
	return nil
}
