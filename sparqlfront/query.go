package sparqlfront

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

// A Form is one of the four kinds of query.
type Form uint8

// The query forms.
const (
	Select    = Form(algebra.Select)
	Ask       = Form(algebra.Ask)
	Construct = Form(algebra.Construct)
	Describe  = Form(algebra.Describe)
)

// String returns the form's keyword in lower case.
func (f Form) String() string { return [...]string{"select", "ask", "construct", "describe"}[f] }

// A Query is a parsed query. It holds no resources, and may be run any number
// of times, also at once; each run reads the latest commit.
type Query struct {
	service  *Service
	choices  choices
	parsed   *algebra.Query
	plan     *plan.Plan
	template []algebra.Quad
}

// Query parses and plans a query without running it. The time that this takes
// counts towards the timeout of each run.
func (s *Service) Query(text string, o Options) (*Query, error) {
	start := time.Now()
	c, err := s.choose(o)
	if err != nil {
		return nil, err
	}
	parsed, err := syntax.Query(text, c.syntax)
	if err != nil {
		return nil, err
	}
	q := &Query{service: s, choices: c, parsed: parsed}
	needed, set := solution.VarsOf(parsed.Columns...), parsed.Form != algebra.Select
	for _, resource := range parsed.Resources {
		needed = needed.With(resource.Var)
	}
	if parsed.Form == algebra.Construct {
		for _, triple := range parsed.Template {
			q.template = append(q.template, algebra.Quad{Triple: triple})
		}
		needed, set = exec.TemplateReads(q.template)
	}
	q.choices.spent = time.Since(start)
	ctx, cancel := q.choices.inTime(context.Background())
	defer cancel()
	if q.plan, err = plan.New(ctx, parsed.Pattern, parsed.Names, needed, set); err != nil {
		return nil, err
	}
	q.choices.spent = time.Since(start)
	return q, nil
}

// Form returns the kind of query.
func (q *Query) Form() Form { return Form(q.parsed.Form) }

// Variables returns the names of a SELECT's columns, without question marks.
func (q *Query) Variables() []string {
	names := make([]string, len(q.parsed.Columns))
	for i, v := range q.parsed.Columns {
		names[i] = q.parsed.Names[v]
	}
	return names
}

// Prefixes returns the prefixes to print the answer with: the query's own, over
// those of the database.
func (q *Query) Prefixes() map[string]string {
	prefixes, err := q.service.Prefixes()
	if err != nil { // running the query reports what is wrong with the store
		prefixes = rdf.CommonPrefixes()
	}
	maps.Copy(prefixes, q.choices.syntax.Prefixes)
	maps.Copy(prefixes, q.parsed.Prefixes)
	return prefixes
}

func (q *Query) run(ctx context.Context, use func(context.Context, *exec.Executor) error, forms ...Form) error {
	if !slices.Contains(forms, q.Form()) {
		return ofKind(KindInvalid, fmt.Errorf("the query has the form %v, not %v", q.Form(), forms[0]))
	}
	return q.service.read(ctx, q.choices, func(ctx context.Context, setting exec.Setting) error {
		x, err := exec.New(setting, q.plan, q.parsed.Base)
		if err != nil {
			return err
		}
		if err := x.UseDataset(cmp.Or(q.choices.dataset, q.parsed.Dataset)); err != nil {
			return err
		}
		return use(ctx, x)
	})
}

// Select calls emit with the solutions, a batch at a time: a column for each of
// Variables, in which the empty term is unbound. The slices are valid only
// during the call. An error from emit stops the query and is returned.
func (q *Query) Select(ctx context.Context, emit func(columns [][]rdf.Term, rows int) error) error {
	return q.run(ctx, func(ctx context.Context, x *exec.Executor) error {
		columns := make([][]rdf.Term, len(q.parsed.Columns))
		decode := func(b solution.Batch) error {
			for i, v := range q.parsed.Columns {
				columns[i] = slices.Grow(columns[i][:0], b.Rows)[:b.Rows]
				if b.Columns[v] == nil {
					clear(columns[i])
				} else if err := x.Request.Terms.Decode(b.Columns[v], columns[i]); err != nil {
					return err
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			return emit(columns, b.Rows)
		}
		return x.Run(ctx, func(b solution.Batch) error { return b.Split(decode) })
	}, Select)
}

// Ask answers an ASK query.
func (q *Query) Ask(ctx context.Context) (answer bool, err error) {
	err = q.run(ctx, func(ctx context.Context, x *exec.Executor) (err error) {
		answer, err = x.Ask(ctx)
		return err
	}, Ask)
	return answer, err
}

// Triples emits the graph of a CONSTRUCT or DESCRIBE query, each triple once.
// The method value is an [rdf.Source].
func (q *Query) Triples(ctx context.Context, emit func(*rdf.Batch) error) error {
	return q.run(ctx, func(ctx context.Context, x *exec.Executor) error { return q.triples(ctx, x, emit) }, Construct, Describe)
}

func (q *Query) triples(ctx context.Context, x *exec.Executor, emit func(*rdf.Batch) error) error {
	if q.Form() == Describe {
		return x.Describe(ctx, q.parsed.Resources, emit)
	}
	return x.Construct(ctx, q.template, emit)
}
