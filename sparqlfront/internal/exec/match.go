package exec

import (
	"context"
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A question is a Match and its seeds, put as one query to the reasoner.
type question struct {
	reasoner.Query
	solution.Meter
	x       *Executor
	view    *owl2dl.View
	match   *plan.Match
	seeds   seeds
	options owl2dl.SolveOptions

	// pinned has the value of each variable that can have only one. It is
	// written as a constant, which costs less than a relation of one tuple.
	pinned []tuple.ID
	// listed has a column of values for each other variable that a table or the
	// seeds restrict.
	listed   map[algebra.Var][]tuple.ID
	selected []algebra.Var
	// impossible says that no solution can agree with the seeds.
	impossible bool
	predicates int
}

func (x *Executor) match(ctx context.Context, m *plan.Match, in seeds, emit sink) error {
	q, err := x.ask(ctx, m, in)
	defer q.close()
	if err != nil || q.impossible {
		return err
	}
	kept := m.Keep.Or(in.fixed)
	out := solution.Batch{Columns: make(tuple.Columns, x.width)}
	return q.view.Solve(ctx, q.Query, q.options, func(columns tuple.Columns, rows int) error {
		const most = 4 * solution.BatchRows
		for from := 0; from < rows; from += most {
			out.Rows = min(most, rows-from)
			for i, v := range q.selected {
				if kept.Has(v) {
					out.Columns[v] = columns[i][from : from+out.Rows]
				}
			}
			for v, id := range q.pinned {
				if id != tuple.None && kept.Has(algebra.Var(v)) {
					out.Columns[v] = repeated(out.Columns[v], id, out.Rows)
				}
			}
			if err := emit(out); err != nil {
				return err
			}
		}
		return nil
	})
}

// repeated returns n copies of id, in the memory of an earlier result if it can.
func repeated(earlier []tuple.ID, id tuple.ID, n int) []tuple.ID {
	if n <= len(earlier) {
		return earlier[:n]
	}
	return slices.Repeat([]tuple.ID{id}, n)
}

// count returns the number of solutions of a Match without producing them.
func (x *Executor) count(ctx context.Context, m *plan.Match, in seeds) (int64, error) {
	q, err := x.ask(ctx, m, in)
	defer q.close()
	if err != nil || q.impossible {
		return 0, err
	}
	return q.view.Count(ctx, q.Query, q.options)
}

func (x *Executor) ask(ctx context.Context, m *plan.Match, in seeds) (*question, error) {
	q := &question{x: x, match: m, seeds: in, Meter: solution.Meter{Account: x.account}}
	q.options.Stream, q.options.Totals = in.early, x.Totals
	err := q.build(ctx)
	if x.Observe != nil && err == nil && !q.impossible {
		q.options.Report = new(reasoner.Report)
	}
	return q, err
}

func (q *question) close() {
	q.Release()
	if q.options.Report != nil {
		q.x.Observe(q.options.Report)
	}
}

func (q *question) build(ctx context.Context) (err error) {
	m := q.match
	if err := q.addTables(); err != nil || q.impossible {
		return err
	}
	if q.view, err = q.x.view(ctx, m.Graph); err != nil {
		return err
	}
	if m.Graph.IsVar() && q.x.graphs.listed != nil {
		q.Body = append(q.Body, reasoner.Holds(q.relation("graphs", q.x.graphs.listed, 1).Of(q.variable(m.Graph.Var))))
	}
	if err := q.addTriples(); err != nil {
		return err
	}
	for _, closure := range m.Closures {
		if err := q.addClosure(closure); err != nil {
			return err
		}
	}
	for _, exclusion := range m.Excluded {
		differences, err := q.differences(q.variable(exclusion.Var), exclusion.Terms)
		if err != nil {
			return err
		}
		q.Body = append(q.Body, differences...)
	}
	for _, pair := range m.Same {
		q.Body = append(q.Body, reasoner.Same(q.variable(pair[0]), q.variable(pair[1])))
	}
	for _, e := range m.Conditions {
		q.addCondition(ctx, e)
	}

	// The reasoner gives a set, so to keep duplicates every variable is selected.
	selected := m.Binds
	if m.Set {
		selected = m.Keep
	}
	selected = selected.Or(q.seeds.fixed)
	q.selected, q.Select = make([]algebra.Var, 0, selected.Len()), make([]string, 0, selected.Len())
	for v := range selected.All() {
		if term := q.variable(v); term.IsVar() {
			q.selected, q.Select = append(q.selected, v), append(q.Select, term.Var)
		}
	}
	return nil
}

// addTables restricts the query to the seeds and to the Match's own tables.
func (q *question) addTables() error {
	type table struct {
		vars   []algebra.Var
		tuples tuple.Columns
	}
	var tables []table
	add := func(rows solution.Batch, vars solution.Vars) error {
		var t table
		for v := range vars.All() {
			column := rows.Columns[v]
			if len(column) > 0 && !slices.ContainsFunc(column, func(id tuple.ID) bool { return id != column[0] }) {
				q.pin(v, column[0])
			} else {
				t.vars, t.tuples = append(t.vars, v), append(t.tuples, column)
				remember(&q.listed, v, column)
			}
		}
		q.impossible = q.impossible || rows.Rows == 0
		if t.vars != nil {
			tables = append(tables, t)
		}
		return q.Charge(2 * t.tuples.Bytes()) // the sorted copy, and one other order
	}
	if err := add(q.seeds.rows, q.seeds.fixed.Or(q.seeds.hints)); err != nil {
		return err
	}
	for _, values := range q.match.Tables {
		rows, err := q.x.table(values)
		if err == nil {
			err = add(rows, values.Binds)
		}
		if err != nil {
			return err
		}
	}
	for _, t := range tables {
		args := make([]reasoner.Term, len(t.vars))
		for i, v := range t.vars {
			args[i] = q.variable(v)
		}
		q.Body = append(q.Body, reasoner.Holds(q.relation("seeds", tuple.NewRun(t.tuples.Clone()), len(args)).Of(args...)))
	}
	return nil
}

func (q *question) pin(v algebra.Var, id tuple.ID) {
	if q.pinned == nil {
		q.pinned = make([]tuple.ID, q.x.width)
	}
	q.impossible = q.impossible || q.pinned[v] != tuple.None && q.pinned[v] != id
	q.pinned[v] = id
}

func (q *question) addTriples() (err error) {
	patterns := make([]owl2dl.Pattern, 0, len(q.match.Triples))
	for _, t := range q.match.Triples {
		var terms [4]reasoner.Term
		for k, node := range [3]algebra.Node{t.Subject, t.Predicate, t.Object} {
			if terms[k], err = q.term(node); err != nil {
				return err
			}
		}
		if q.match.Graph.IsVar() {
			terms[3] = q.variable(q.match.Graph.Var)
		}
		if position, values := q.cases(t); values == nil {
			patterns = append(patterns, patternOf(terms))
		} else if err := q.addCases(terms, position, values); err != nil {
			return err
		}
	}
	if len(patterns) == 0 {
		return nil
	}
	literals, err := q.view.Match(patterns...)
	q.Body = append(q.Body, literals...)
	return err
}

func (q *question) predicate(purpose string, arity int) *reasoner.Predicate {
	q.predicates++
	return &reasoner.Predicate{Name: purpose + strconv.Itoa(q.predicates), Arity: arity}
}

func (q *question) relation(purpose string, tuples tuple.Relation, arity int) *reasoner.Predicate {
	p := q.predicate(purpose, arity)
	remember(&q.Facts, p, tuples)
	return p
}

// among returns the condition that a term is one of some IDs, which it keeps.
func (q *question) among(purpose string, ids []tuple.ID, term reasoner.Term) reasoner.Literal {
	return reasoner.Holds(q.relation(purpose, tuple.NewRun(tuple.Columns{ids}), 1).Of(term))
}

func (q *question) term(n algebra.Node) (reasoner.Term, error) {
	if n.IsVar() {
		return q.variable(n.Var), nil
	}
	if n.Term.Lang() != "" {
		return q.tagged(n.Term)
	}
	id, err := q.x.terms.Intern(n.Term)
	return reasoner.Const(id), err
}

func (q *question) variable(v algebra.Var) reasoner.Term {
	if q.pinned != nil && q.pinned[v] != tuple.None {
		return reasoner.Const(q.pinned[v])
	}
	if q.x.variables == nil {
		q.x.variables = q.x.plan.Spellings()
	}
	return reasoner.Var(q.x.variables[v])
}
