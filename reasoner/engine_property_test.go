package reasoner

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// A randomWorld draws programs that look like ontologies: mostly single-atom
// rules and transitivity, with some of everything else. Predicates come in
// levels, and only lower ones are negated or counted.
type randomWorld struct {
	*rand.Rand
	preds   []*Predicate
	builtin *Predicate
	fresh   int
}

const predsPerLevel = 4

func newRandomWorld(seed uint64) *randomWorld {
	w := &randomWorld{Rand: rand.New(rand.NewPCG(seed, 1)), builtin: &Predicate{Name: "halves", Arity: 2, Builtin: halves{}}}
	for i := range 3 * predsPerLevel {
		w.preds = append(w.preds, &Predicate{Name: fmt.Sprint("p", i), Arity: []int{0, 1, 1, 1, 2, 2, 2, 2, 2, 3}[w.IntN(10)]})
	}
	return w
}

func (w *randomWorld) constant() tuple.ID { return tuple.ID(1 + w.IntN(5)) }

func (w *randomWorld) known(vars []Term) Term {
	if len(vars) == 0 || w.IntN(8) == 0 {
		return Const(w.constant())
	}
	return vars[w.IntN(len(vars))]
}

func (w *randomWorld) variable() Term {
	w.fresh++
	return Var(fmt.Sprint("F", w.fresh))
}

// atom draws an atom of a predicate below a level, and adds its variables to vars.
func (w *randomWorld) atom(level int, vars *[]Term) Atom {
	atom := w.preds[w.IntN(level*predsPerLevel)].Of()
	for range atom.Pred.Arity {
		t := w.known(*vars)
		if w.IntN(1+len(*vars)) < 2 && w.IntN(6) > 0 {
			t = w.variable()
			*vars = append(*vars, t)
		}
		atom.Args = append(atom.Args, t)
	}
	return atom
}

func (w *randomWorld) body(level, atoms, others int) (body []Literal, vars []Term) {
	for range atoms {
		body = append(body, Holds(w.atom(min(level+1, 3), &vars)))
	}
	for range others {
		a, b, local, result := w.known(vars), w.known(vars), slices.Clone(vars), w.variable()
		switch kind := w.IntN(7); {
		case kind <= 1 && level > 0:
			body = append(body, Not(w.atom(level, &local)))
		case kind == 2 && level > 0:
			element := ast.Element{Body: []Literal{Holds(w.atom(level, &local))}}
			element.Terms = []Term{w.known(local)}
			count := &ast.Aggregate{Function: Count, Elements: []ast.Element{element}}
			body, vars = append(body, Literal{Kind: Aggregation, Aggregate: count, Right: result.Expr()}), append(vars, result)
		case kind == 3:
			sum := &ast.Expr{Op: Add, Left: a.Expr(), Right: b.Expr()}
			body, vars = append(body, Literal{Kind: Comparison, Left: result.Expr(), Right: sum}), append(vars, result)
		case kind == 4:
			body, vars = append(body, Holds(w.builtin.Of(a, result))), append(vars, result)
		case kind == 5:
			body = append(body, Literal{Kind: Comparison, Op: Less, Left: a.Expr(), Right: b.Expr()})
		default:
			body = append(body, Differs(a, b))
		}
	}
	return body, vars
}

func (w *randomWorld) rules() (rules []Rule) {
	x, y, z := Var("X"), Var("Y"), Var("Z")
	for i, p := range w.preds {
		level := i / predsPerLevel
		other := w.preds[w.IntN((level+1)*predsPerLevel)]
		rest := p.General().Args[min(2, p.Arity):]
		of := func(p *Predicate, from, to Term) Atom { return p.Of(append([]Term{from, to}, rest...)...) }
		if via := Var("Via"); p.Arity >= 2 && other.Arity == p.Arity && w.IntN(2) == 0 {
			rules = append(rules, of(p, x, y).If(of(other, x, y)), of(p, x, y).If(of(other, x, via), of(p, via, y)))
			continue
		} else if p.Arity >= 2 && w.IntN(3) == 0 {
			rules = append(rules, of(p, x, y).If(of(p, x, via), of(p, via, y)))
		}
		if p.Arity == 2 && other.Arity == 2 {
			rules = append(rules, p.Of(x, z).If(other.Of(z, x)))
		}
		for range w.IntN(4) {
			body, vars := w.body(level, 1, 0)
			if w.IntN(2) == 0 {
				body, vars = w.body(level, w.IntN(4), w.IntN(3))
			}
			head := p.Of()
			for range p.Arity {
				head.Args = append(head.Args, w.known(vars))
			}
			rules = append(rules, Rule{Head: head, Body: body})
		}
	}
	return rules
}

func (w *randomWorld) redraw(p *Predicate, source memorySource, facts map[*Predicate][][]tuple.ID) {
	facts[p] = nil
	for range w.IntN(4) * w.IntN(2*p.Arity+1) {
		row := make([]tuple.ID, p.Arity)
		for i := range row {
			row[i] = w.constant()
		}
		facts[p] = append(facts[p], row)
	}
	source.facts[p] = chopped(p.Arity, 1+w.IntN(4), facts[p])
}

func (w *randomWorld) query() Query {
	body, vars := w.body(3, 1+w.IntN(3), w.IntN(2))
	q := Query{Body: body}
	for _, t := range vars {
		if w.IntN(4) > 0 {
			q.Select = append(q.Select, t.Var)
		}
	}
	return q
}

func solveToText(t *testing.T, e *Engine, q Query, o Options) ([]string, error) {
	t.Helper()
	var rows []string
	err := e.Solve(t.Context(), q, o, func(columns tuple.Columns, n int) error {
		for i := range n {
			row := []tuple.ID{}
			for _, column := range columns {
				row = append(row, column[i])
			}
			rows = append(rows, fmt.Sprint(row))
		}
		return nil
	})
	slices.Sort(rows)
	return rows, err
}

// One engine serves all rounds, so plans and relations are reused across
// changes of the facts and of the queries' constants.
func TestEngineAgreesWithNaiveEvaluation(t *testing.T) {
	for seed := range uint64(80) {
		w := newRandomWorld(seed)
		rules, facts := w.rules(), map[*Predicate][][]tuple.ID{}
		source, engine := newMemorySource(rules...), NewEngine(1<<20)
		stored := slices.DeleteFunc(slices.Clone(w.preds), func(p *Predicate) bool { return p.Arity == 0 || w.IntN(4) == 0 })
		for _, p := range stored {
			w.redraw(p, source, facts)
		}
		queries := []Query{w.query(), w.query(), w.query(), w.query()}
		for range 3 {
			reference := naiveFixpoint(rules, facts)
			for _, q := range queries {
				compareStrategies(t, seed, engine, q, Options{Source: source, Domain: smallNumbers{}, Stream: w.IntN(2) == 0}, reference)
				for i, l := range q.Body {
					if l.Atom.Pred != nil {
						q.Body[i].Atom = l.Atom.MapTerms(func(t Term) Term { return Term{Var: t.Var, Const: min(t.Const, 1) * w.constant()} })
					}
				}
			}
			w.redraw(stored[w.IntN(len(stored))], source, facts)
		}
	}
}

func compareStrategies(t *testing.T, seed uint64, engine *Engine, q Query, o Options, reference naiveModel) {
	t.Helper()
	var selected []Term
	for _, name := range q.Select {
		selected = append(selected, Var(name))
	}
	want := slices.Sorted(maps.Keys(reference.heads(selected, q.Body, assignment{})))
	for o.Strategy = range Materialize + 1 {
		o.Budget, o.Report = budget.New(nil, 1<<26, "--memory"), &Report{}
		got, err := solveToText(t, engine, q, o)
		if o.Strategy == Classic && errors.Is(err, ErrClassicRefused) {
			continue
		}
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d, %v: got %v, %v; want %v\n%s\n\nwas rewritten to\n%s", seed, o.Strategy, got, err, want,
				strings.Join(o.Report.Original, "\n"), strings.Join(o.Report.Program, "\n"))
		}
		o.Report = nil
		if count, err := engine.Count(t.Context(), q, o); err != nil || count != int64(len(want)) {
			t.Fatalf("seed %d, %v: counted %d, %v; want %d", seed, o.Strategy, count, err, len(want))
		}
		if o.Budget.Used() != 0 {
			t.Fatalf("seed %d, %v: memory is still charged after the query", seed, o.Strategy)
		}
	}
}
