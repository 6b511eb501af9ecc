package exec

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/expr"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A Setting is the database as one request sees it.
type Setting struct {
	Reasoner *owl2dl.Reasoner
	// Request has the scope of the default graph, unless a dataset replaces it.
	Request owl2dl.Request
	Remote  *http.Client
	// MaxTerm is the size of the longest term that a SERVICE may answer with.
	MaxTerm int
	// Memory is the most that the request may be charged.
	Memory int64
	Totals *reasoner.Totals
	// Observe, if set, is given the report of each query to the reasoner.
	Observe func(*reasoner.Report)
}

// An Executor runs one plan, on one goroutine.
type Executor struct {
	Setting
	plan    *plan.Plan
	base    string
	width   int
	terms   *owl2dl.Terms
	account *budget.Account

	graphs    graphs
	variables []string
	env       *expr.Env
	programs  []*expr.Program
	unbound   []tuple.ID
	tables    map[*plan.Values]solution.Batch
	responses map[request]solution.Batch
}

// New prepares to run a plan. The base is the one that IRI() resolves against.
func New(s Setting, p *plan.Plan, base string) (*Executor, error) {
	x := &Executor{Setting: s, plan: p, base: base, width: len(p.Names), terms: s.Request.Terms, account: s.Request.Budget}
	return x, x.compile()
}

// A sink takes solutions. A batch is never empty, is valid only during the
// call, and must not be changed.
type sink = func(solution.Batch) error

// seeds is what an operator is told from above. Every row binds all fixed
// variables and hints; rows may repeat, and their other columns mean nothing.
type seeds struct {
	rows         solution.Batch
	fixed, hints solution.Vars
	// nodes has variables whose values in the rows are nodes of the default graph.
	nodes solution.Vars
	// early says that the reader may stop after the first few solutions.
	early bool
}

// Run calls emit with the solutions. A batch is valid only during the call.
func (x *Executor) Run(ctx context.Context, emit func(solution.Batch) error) error {
	return x.run(ctx, x.plan.Root, seeds{rows: solution.Unit(x.width)}, emit)
}

// Ask reports whether there is a solution.
func (x *Executor) Ask(ctx context.Context) (bool, error) {
	found := newStop()
	err := x.run(ctx, x.plan.Root, seeds{rows: solution.Unit(x.width), early: true}, func(solution.Batch) error { return found })
	return errors.Is(err, found), unless(err, found)
}

// newStop returns an error with which a sink ends its input. Each is distinct,
// so that nested operators cannot take one another's.
func newStop() error { return errors.New("no more solutions are needed") }

func unless(err, stop error) error {
	if errors.Is(err, stop) {
		return nil
	}
	return err
}

// manyVariables is where the width of a batch begins to count as memory.
const manyVariables = 100

func (x *Executor) run(ctx context.Context, node plan.Node, in seeds, emit sink) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if x.width > manyVariables {
		// An operator has a few batches, each with room for every variable.
		const bytesPerVariable = 96
		if err := x.account.Charge(bytesPerVariable * int64(x.width)); err != nil {
			return err
		}
		defer x.account.Release(bytesPerVariable * int64(x.width))
	}
	in.hints = in.hints.And(node.About().Binds).Without(in.fixed)
	switch n := node.(type) {
	case *plan.Match:
		return x.match(ctx, n, in, emit)
	case *plan.Join:
		return x.join(ctx, n, in, emit)
	case *plan.Union:
		for _, branch := range n.Branches {
			if err := x.run(ctx, branch, in, emit); err != nil {
				return err
			}
		}
		return nil
	case *plan.Filter:
		return x.filter(ctx, n, in, emit)
	case *plan.Extend:
		return x.extend(ctx, n, in, emit)
	case *plan.Values:
		return x.values(ctx, n, in, emit)
	case *plan.Service:
		return x.service(ctx, n, in, emit)
	case *plan.EachGraph:
		return x.eachGraph(ctx, n, in, emit)
	case *plan.NameGraph:
		return x.nameGraph(ctx, n, in, emit)
	case *plan.Group:
		return x.sparingly(ctx, n, in, emit, func(in seeds, emit sink) error { return x.group(ctx, n, in, emit) })
	case *plan.Order:
		return x.order(ctx, n, in, emit)
	case *plan.Project:
		kept := n.Binds.Or(in.fixed)
		return x.run(ctx, n.Input, in, func(b solution.Batch) error { return emit(b.Only(kept)) })
	case *plan.Distinct:
		return x.distinct(ctx, n, in, emit)
	case *plan.Slice:
		return x.sparingly(ctx, n, in, emit, func(in seeds, emit sink) error { return x.slice(ctx, n, in, emit) })
	}
	return fmt.Errorf("no way to run a %T", node)
}

// replay emits solutions that are held in memory.
func replay(ctx context.Context, all solution.Batch, emit sink) error {
	return all.Split(func(b solution.Batch) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return emit(b)
	})
}

// withDistinct calls use with the distinct values of some variables of the seeds.
func (x *Executor) withDistinct(in seeds, vars solution.Vars, use func(solution.Batch) error) error {
	if in.rows.Rows == 1 || vars.Empty() {
		return use(in.rows.Slice(0, 1).Only(vars))
	}
	keys := solution.NewKeys(x.width, vars, x.account)
	defer keys.Release()
	if _, err := keys.Add(in.rows); err != nil {
		return err
	}
	return use(keys.Batch())
}

// eachFixed calls use once for each value of the fixed variables, without hints.
func (x *Executor) eachFixed(in seeds, use func(seeds) error) error {
	return x.withDistinct(in, in.fixed, func(all solution.Batch) error {
		for row := range all.Rows {
			if err := use(seeds{rows: all.Slice(row, row+1), fixed: in.fixed, early: in.early}); err != nil {
				return err
			}
		}
		return nil
	})
}

// sparingly runs an operator without the fixed variables that it does not
// mention, for each value of which it would do the same work again.
func (x *Executor) sparingly(ctx context.Context, n plan.Node, in seeds, emit sink, run func(seeds, sink) error) error {
	own := in
	if own.fixed = in.fixed.And(n.About().Mentions); own.fixed.Equal(in.fixed) {
		return run(in, emit)
	}
	return x.withSeeds(ctx, in, in.fixed, emit, func(paired sink) error { return run(own, paired) })
}

// crossFixed emits solutions that do not depend on the seeds, once for each
// value of the fixed variables that they agree with.
func (x *Executor) crossFixed(ctx context.Context, all solution.Batch, in seeds, emit sink) error {
	if in.fixed.Empty() {
		return replay(ctx, all, emit)
	}
	return x.withSeeds(ctx, in, in.fixed, emit, all.Split)
}

// withSeeds emits the join of what produce emits with the distinct values of
// some variables of the seeds.
func (x *Executor) withSeeds(ctx context.Context, in seeds, vars solution.Vars, emit sink, produce func(sink) error) error {
	return x.withDistinct(in, vars, func(values solution.Batch) error {
		index := solution.NewIndex(values, vars, x.account)
		defer index.Release()
		var merged solution.Buffer
		return produce(func(b solution.Batch) error {
			return index.Pairs(b, func(own, other []int32) error {
				return replay(ctx, merged.Merge(values, own, b, other), emit)
			})
		})
	})
}

func (x *Executor) values(ctx context.Context, n *plan.Values, in seeds, emit sink) error {
	table, err := x.table(n)
	if err != nil {
		return err
	}
	return x.crossFixed(ctx, table, in, emit)
}

// table returns the rows of a VALUES clause as IDs.
func (x *Executor) table(n *plan.Values) (solution.Batch, error) {
	table, known := x.tables[n]
	if known {
		return table, nil
	}
	table = solution.Batch{Columns: make(tuple.Columns, x.width), Rows: len(n.Rows)}
	if err := x.account.Charge(8 * int64(len(n.Rows)) * int64(len(n.Vars))); err != nil {
		return table, err
	}
	for i, v := range n.Vars {
		table.Columns[v] = make([]tuple.ID, len(n.Rows))
		for row, terms := range n.Rows {
			id, err := x.terms.Intern(terms[i])
			if err != nil {
				return table, err
			}
			table.Columns[v][row] = id
		}
		if n.Stored {
			table.Columns[v] = slices.DeleteFunc(table.Columns[v], tuple.ID.IsTransient)
			table.Rows = len(table.Columns[v])
		}
	}
	remember(&x.tables, n, table)
	return table, nil
}

// remember adds to a map that most queries never need.
func remember[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
