package owl2dl

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/asserted"
	"github.com/scops/scops/owl2dl/internal/proof"
	"github.com/scops/scops/reasoner"
)

type (
	// A Proof derives a triple, or a contradiction, from asserted triples.
	Proof = proof.Proof
	// A Step is one use of a rule in a proof.
	Step = proof.Step
)

// Why returns a shortest proof of a triple, or nil if the graph does not hold
// it. The view's scope must be one graph, so not dataset.Named.
func (v *View) Why(ctx context.Context, triple [3]tuple.ID) (*Proof, error) {
	if v.request.Scope.Kind == dataset.Named {
		return nil, errors.New("a proof is of a triple in one graph")
	}
	// The reasoner says no much sooner than a search that has to try everything.
	if found, err := v.countTriples(ctx, triple); err != nil || found == 0 {
		return nil, err
	}
	prover, err := v.prover(ctx)
	if err != nil {
		return nil, err
	}
	return prover.Prove(ctx, triple)
}

// countTriples counts those that agree with a pattern in which tuple.None is free.
func (v *View) countTriples(ctx context.Context, pattern [3]tuple.ID) (n int64, err error) {
	var q reasoner.Query
	var parts [3]reasoner.Term
	for i, name := range []string{"S", "P", "O"} {
		if parts[i] = reasoner.Const(pattern[i]); pattern[i] == tuple.None {
			parts[i], q.Select = reasoner.Var(name), append(q.Select, name)
		}
	}
	if q.Body, err = v.Match(Pattern{Subject: parts[0], Predicate: parts[1], Object: parts[2]}); err != nil {
		return 0, err
	}
	return v.Count(ctx, q, SolveOptions{})
}

// within returns the view of another scope.
func (v *View) within(ctx context.Context, scope dataset.Scope) (*View, error) {
	request := v.request
	request.Scope = scope
	return v.reasoner.View(ctx, request)
}

func (v *View) prover(ctx context.Context) (*proof.Prover, error) {
	datatypes, err := v.request.Snapshot.Datatypes()
	if err != nil {
		return nil, err
	}
	all := dataset.Scope{Kind: dataset.Union}
	setting := proof.Setting{
		Facts: asserted.Graph{Graph: v.graph}, Axioms: asserted.Graph{Graph: v.request.Snapshot.Graph(all)},
		Separate: v.compiled.ontology != nil, Datatypes: datatypes,
		Level: v.request.Regime.level(), Terms: v.request.Terms, Budget: v.request.Budget,
	}
	whole := sync.OnceValues(func() (*View, error) { return v.within(ctx, all) })
	viewOf := func(allGraphs bool) (*View, error) {
		if allGraphs {
			return whole()
		}
		return v, nil
	}
	setting.Count = func(inAllGraphs bool, pattern [3]tuple.ID) (int64, error) {
		view, err := viewOf(inAllGraphs)
		if err != nil {
			return 0, err
		}
		return view.generalized().countTriples(ctx, pattern)
	}
	for _, rule := range v.compiled.User.All() {
		user := proof.UserRule{Text: reasoner.FormatRule(rule, v.request.Terms.Format), Head: rule.Head, Premises: positiveAtoms(rule)}
		user.Instances = func(inAllGraphs bool, variables []string, values []tuple.ID, yield func([]tuple.ID)) error {
			view, err := viewOf(inAllGraphs)
			if err != nil {
				return err
			}
			return view.instances(ctx, rule, variables, values, yield)
		}
		setting.User = append(setting.User, user)
	}
	return proof.NewProver(ctx, setting)
}

// instances yields the values of some variables for which the body of a user's
// rule holds. Those that are not tuple.None are given.
func (v *View) instances(ctx context.Context, rule reasoner.Rule, variables []string, values []tuple.ID, yield func([]tuple.ID)) error {
	body, err := v.bodyOf(ctx, rule)
	if err != nil {
		return err
	}
	q := reasoner.Query{Select: variables, Body: body}
	var given []reasoner.Term
	var seed tuple.Columns
	for i, id := range values {
		if id != tuple.None {
			given, seed = append(given, reasoner.Var(variables[i])), append(seed, []tuple.ID{id})
		}
	}
	if len(given) > 0 {
		p := &reasoner.Predicate{Name: "given", Arity: len(given)}
		q.Body = append(slices.Clip(body), reasoner.Holds(p.Of(given...)))
		q.Facts = map[*reasoner.Predicate]tuple.Relation{p: tuple.SortedRun(seed)}
	}
	return v.eachRow(ctx, q, func(row []tuple.ID) error {
		yield(row)
		return nil
	})
}

func positiveAtoms(rule reasoner.Rule) (atoms []reasoner.Atom) {
	for _, literal := range rule.Body {
		if literal.Kind == reasoner.Positive {
			atoms = append(atoms, literal.Atom)
		}
	}
	return atoms
}

// bodyOf returns the body of a user's rule as literals of the view. A rule that
// only joins sees what OWL's rules see, and any other what SPARQL does.
func (v *View) bodyOf(ctx context.Context, rule reasoner.Rule) ([]reasoner.Literal, error) {
	if len(positiveAtoms(rule)) < len(rule.Body) {
		return v.source(ctx).MatchUser(rule.Body)
	}
	var patterns []Pattern
	var own []reasoner.Literal
	for _, literal := range rule.Body {
		if triple, ok := proof.TripleOf(literal.Atom); ok {
			patterns = append(patterns, Pattern{Subject: triple[0], Predicate: triple[1], Object: triple[2]})
		} else {
			own = append(own, literal)
		}
	}
	body, err := v.generalized().Match(patterns...)
	if err != nil {
		return nil, err
	}
	own, err = v.source(ctx).MatchUser(own)
	return append(body, own...), err
}

// eachRow visits the answers to a query one by one. A row lasts until visit returns.
func (v *View) eachRow(ctx context.Context, q reasoner.Query, visit func(row []tuple.ID) error) error {
	row := make([]tuple.ID, len(q.Select))
	return v.Solve(ctx, q, SolveOptions{}, func(columns tuple.Columns, rows int) error {
		for i := range rows {
			for k := range row {
				row[k] = columns[k][i]
			}
			if err := visit(row); err != nil {
				return err
			}
		}
		return nil
	})
}
