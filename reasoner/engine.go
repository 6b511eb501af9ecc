package reasoner

import (
	"context"
	"hash/maphash"
	"time"

	"github.com/scops/scops/internal/lru"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/eval"
)

// cachedRules bounds the plans that an engine keeps, by the rules in them.
const cachedRules = 100_000

// An Engine answers queries over one set of rules, whose facts may change from
// one query to the next. It keeps plans, and relations that had to be derived
// in full, for as long as they hold. It is safe for concurrent use.
type Engine struct {
	seed      maphash.Seed
	plans     *lru.Cache[string, *prepared]
	relations *lru.Cache[*Predicate, cachedRelation] // nil if none are kept
}

// NewEngine returns an engine that keeps at most cacheBytes of relations.
func NewEngine(cacheBytes int64) *Engine {
	e := &Engine{seed: maphash.MakeSeed(), plans: lru.New[string, *prepared](cachedRules)}
	if cacheBytes > 0 {
		e.relations = lru.New[*Predicate, cachedRelation](cacheBytes)
	}
	return e
}

// Solve calls emit with the distinct rows of the answer, a batch at a time, on
// the caller's goroutine. The columns follow q.Select and are valid until emit
// returns. If nothing is selected, a body that holds gives one row.
func (e *Engine) Solve(ctx context.Context, q Query, o Options, emit func(columns tuple.Columns, rows int) error) error {
	return e.run(ctx, q, o, func(run *eval.Run) error { return run.Answer(o.Report.counting(emit)) })
}

// Count returns the number of rows that Solve would give.
func (e *Engine) Count(ctx context.Context, q Query, o Options) (rows int64, err error) {
	o.Stream = false
	err = e.run(ctx, q, o, func(run *eval.Run) (err error) {
		if rows, err = run.Count(); o.Report != nil {
			o.Report.Rows = rows
		}
		return err
	})
	return rows, err
}

// Derive returns all tuples of a predicate that has arguments.
func (e *Engine) Derive(ctx context.Context, p *Predicate, o Options) (relation tuple.Relation, err error) {
	q := Query{Body: []Literal{Holds(p.General())}}
	for _, t := range q.Body[0].Atom.Args {
		q.Select = append(q.Select, t.Var)
	}
	o.Stream = false
	err = e.run(ctx, q, o, func(run *eval.Run) (err error) {
		relation, err = run.Instances()
		return err
	})
	return relation, err
}

func (e *Engine) run(ctx context.Context, q Query, o Options, use func(*eval.Run) error) error {
	start := time.Now()
	r := request{source: o.Source, domain: o.Domain, strategy: o.Strategy, budget: o.Budget, report: o.Report, totals: o.Totals}
	s := e.shapeOf(q, o.Strategy)
	b, err := e.bind(ctx, s, r)
	if err != nil {
		return err
	}
	if r.report != nil {
		r.report.describeProgram(b.transformation, r, start, b.constantsFact()...)
	}
	world := eval.World{Stored: b.stored, Builtin: b.builtin, Stream: o.Stream}
	if e.relations != nil && o.Strategy == Auto {
		world.Cache = &relationCache{engine: e, binding: b}
	}
	return r.evaluate(ctx, b.plan, world, use)
}

// bind finds or makes a plan for a query, and gathers the relations that it reads.
func (e *Engine) bind(ctx context.Context, s *shape, r request) (*binding, error) {
	if p, known := e.plans.Get(string(s.key)); known {
		if b, err := p.bind(s, r.source); b != nil || err != nil {
			return b, err
		}
	}
	b, err := prepare(ctx, s, r)
	if err != nil {
		return nil, err
	}
	e.plans.Put(string(s.key), b.prepared, int64(len(b.transformation.original.Rules)+len(b.transformation.program.Rules)+16))
	return b, nil
}
