package reasoner

import (
	"context"
	"fmt"
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/auto"
	"github.com/scops/scops/reasoner/internal/check"
	"github.com/scops/scops/reasoner/internal/cost"
	"github.com/scops/scops/reasoner/internal/eval"
	"github.com/scops/scops/reasoner/internal/load"
	"github.com/scops/scops/reasoner/internal/magic"
	"github.com/scops/scops/reasoner/internal/subsume"
)

// A transformation takes a closed program through the passes of a strategy.
type transformation struct {
	original, program ast.Program
	inputs            []load.Input
	writtenOrder      bool

	model       *cost.Model
	aside       []Rule // to be evaluated as they are; the passes take their heads for stored
	beforeMagic ast.Program
	passes      []PassReport
	subsumption subsume.Stats
}

type pass struct {
	name  string
	apply func(ast.Program) ast.Program
}

func (t *transformation) passesOf(s Strategy) []pass {
	paper := []pass{
		{"restricted magic sets", t.restrictedMagic},
		{"full-free adornments", magic.CollapseFullFree},
		{"subsumption", t.dropSubsumed},
	}
	switch s {
	case Auto:
		return append([]pass{
			{"prune", t.prune},
			{"drop implied atoms", auto.DropImplied},
			{"recognise closures", auto.RecogniseClosures},
			{"set aside tangles", t.setAsideTangles},
			{"unfold", auto.Unfold},
			{"isolate links", auto.IsolateLinks},
			{"inline aliases", auto.InlineAliases},
			{"early subsumption", t.dropSubsumed},
			{"copy per call", t.copyPerCall},
		}, paper...)
	case Paper:
		return paper
	case Classic:
		return []pass{{"classic magic sets", t.classicMagic}}
	case Materialize:
	}
	return nil
}

// transform closes the program of a goal and applies a strategy to it.
func transform(ctx context.Context, goal ast.Atom, r request) (*transformation, error) {
	rules, inputs, err := load.Close(r.source, goal.Pred)
	if err != nil {
		return nil, err
	}
	closed := ast.Program{Rules: rules, Goal: goal}
	t := &transformation{original: closed, program: closed, inputs: inputs, writtenOrder: r.writtenOrder && r.strategy != Auto}
	t.record("input")
	for _, p := range t.passesOf(r.strategy) {
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
		t.program = p.apply(t.program)
		t.record(p.name)
	}
	t.program.Rules = slices.Concat(t.program.Rules, t.aside)
	if r.strategy == Classic {
		if err := check.Stratified(t.program.Rules, r.domain.Format); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrClassicRefused, err)
		}
	}
	return t, nil
}

// plan hands the program to the evaluator. The parameters may be nil.
func (t *transformation) plan(s Strategy, parameters *Predicate) *eval.Plan {
	program := eval.Program{Program: t.program, Parameters: parameters, Model: t.costModel(t.program)}
	if s == Auto {
		program.Program, program.Views = auto.SplitViews(t.beforeMagic, t.program)
	}
	return eval.NewPlan(program)
}

func (t *transformation) record(name string) {
	predicates := make(map[*Predicate]bool, len(t.program.Rules))
	for _, rules := range [][]Rule{t.program.Rules, t.aside} {
		for _, rule := range rules {
			predicates[rule.Head.Pred] = true
			for atom := range rule.Atoms() {
				predicates[atom.Pred] = true
			}
		}
	}
	t.passes = append(t.passes, PassReport{Name: name, Rules: len(t.program.Rules) + len(t.aside), Predicates: len(predicates)})
}

// costModel returns the model of the program that it was first asked about.
// It also serves for what later passes make of that.
func (t *transformation) costModel(p ast.Program) *cost.Model {
	if t.model == nil {
		t.model = cost.New(slices.Concat(p.Rules, t.aside))
		for _, input := range t.inputs {
			t.model.Observe(input.Pred, input.Relation.Stats())
		}
	}
	return t.model
}

func (t *transformation) sips(p ast.Program) magic.SIPS {
	if model := t.costModel(p); !t.writtenOrder {
		return model.SIPS
	}
	return magic.LeftToRight
}

func (t *transformation) prune(p ast.Program) ast.Program {
	hasTuples := map[*Predicate]bool{}
	for _, input := range t.inputs {
		hasTuples[input.Pred] = input.Relation.Stats().Rows > 0
	}
	return auto.Prune(p, func(stored *Predicate) bool { return hasTuples[stored] })
}

func (t *transformation) setAsideTangles(p ast.Program) ast.Program {
	var stored int64
	for _, input := range t.inputs {
		stored += input.Relation.Stats().Rows
	}
	p, t.aside = auto.SetAsideTangles(p, stored)
	return p
}

func (t *transformation) copyPerCall(p ast.Program) ast.Program {
	return auto.CopyPerCall(p, t.costModel(p))
}

func (t *transformation) restrictedMagic(p ast.Program) ast.Program {
	t.beforeMagic = ast.Program{Rules: slices.Concat(p.Rules, t.aside), Goal: p.Goal}
	return magic.Restricted(p, t.sips(p))
}

func (t *transformation) classicMagic(p ast.Program) ast.Program { return magic.Classic(p, t.sips(p)) }

func (t *transformation) dropSubsumed(p ast.Program) ast.Program {
	p, stats := subsume.Drop(p)
	t.subsumption.Subsumed += stats.Subsumed
	t.subsumption.Tests += stats.Tests
	t.subsumption.Spared += stats.Spared
	return p
}
