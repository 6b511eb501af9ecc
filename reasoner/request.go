package reasoner

import (
	"context"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/eval"
	"github.com/scops/scops/reasoner/internal/load"
)

// A request says over what, and how, to evaluate once, with nothing cached.
type request struct {
	source   Source
	domain   Domain
	strategy Strategy
	budget   *budget.Account
	report   *Report
	totals   *Totals
	// writtenOrder has Paper and Classic pass bindings from left to right.
	writtenOrder bool
}

// rewriteFor returns the program that a strategy makes for a goal.
func rewriteFor(goal ast.Atom, r request) (ast.Program, error) {
	start := time.Now()
	t, err := transform(context.Background(), goal, r)
	if err != nil {
		return ast.Program{}, err
	}
	r.report.describeProgram(t, r, start)
	return t.program, nil
}

// answer gives emit the instances of a goal.
func answer(ctx context.Context, goal ast.Atom, r request, emit func(tuple.Columns, int) error) error {
	start := time.Now()
	t, err := transform(ctx, goal, r)
	if err != nil {
		return err
	}
	plan := t.plan(r.strategy, nil)
	r.report.describeProgram(t, r, start)
	return r.evaluate(ctx, plan, r.world(t.inputs), func(run *eval.Run) error {
		return run.Answer(r.report.counting(emit))
	})
}

// model gives emit all tuples of some predicates, one predicate after another.
func model(ctx context.Context, preds []*ast.Predicate, r request, emit func(*ast.Predicate, tuple.Columns, int) error) error {
	start := time.Now()
	rules, inputs, err := load.Close(r.source, preds...)
	if err != nil {
		return err
	}
	t := &transformation{original: ast.Program{Rules: rules}, program: ast.Program{Rules: rules}, inputs: inputs}
	t.record("input")
	plan := t.plan(Materialize, nil)
	r.report.describeProgram(t, r, start)
	return r.evaluate(ctx, plan, r.world(inputs), func(run *eval.Run) error {
		for _, p := range preds {
			emitOne := func(columns tuple.Columns, rows int) error { return emit(p, columns, rows) }
			if err := run.Tuples(p, r.report.counting(emitOne)); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r request) world(inputs []load.Input) eval.World {
	relations := make(map[*Predicate]tuple.Relation, len(inputs))
	for _, input := range inputs {
		relations[input.Pred] = input.Relation
	}
	return eval.World{
		Stored:  func(p *Predicate) tuple.Relation { return relations[p] },
		Builtin: func(p *Predicate) Builtin { return p.Builtin },
	}
}

// evaluate starts a run for use, and closes and reports it afterwards.
func (r request) evaluate(ctx context.Context, plan *eval.Plan, world eval.World, use func(*eval.Run) error) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	start := time.Now()
	world.Domain, world.Budget, world.Measure = r.domain, r.budget, r.report != nil
	run := plan.Start(ctx, world)
	defer func() {
		run.Close()
		profile := run.Profile()
		r.report.describeRun(profile, r.domain, start)
		if r.totals != nil {
			r.totals.Derived.Add(profile.Derived)
			r.totals.Scanned.Add(profile.Scanned)
		}
	}()
	return use(run)
}
