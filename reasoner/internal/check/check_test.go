package check_test

import (
	"errors"
	"testing"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/asttest"
	"github.com/scops/scops/reasoner/internal/check"
)

func TestACycleThroughNegationOrAggregationIsNamed(t *testing.T) {
	const prefix = "the program is not stratified: the cycle "
	for text, want := range map[string]string{
		"p :- not p.": "p -> p passes through a negation in the rule p :- not p.",
		"a(X) :- b(X). b(X) :- e(X), not c(X). c(X) :- d(X). c(X) :- a(X). d(X) :- a(X).": "b -> c -> a -> b passes through a negation in the rule b(X) :- e(X), not c(X).",
		"p(S) :- #sum{X : q(X)} = S. q(X) :- p(X).":                                       "p -> q -> p passes through an aggregate in the rule p(S) :- #sum{X : q(X)} = S.",
	} {
		program, printer := asttest.Parse(t, text)
		if err := check.Stratified(program.Rules, printer); !errors.Is(err, errors.ErrUnsupported) || err.Error() != prefix+want {
			t.Errorf("%s\ngot  %v\nwant %s", text, err, prefix+want)
		}
	}
}

func TestRecursionBesideNegationIsStratified(t *testing.T) {
	program, printer := asttest.Parse(t, "p(X) :- p(Y), e(Y,X), not q(X), #count{Z : q(Z)} > 0. q(X) :- q(Y), e(X,Y).")
	if err := check.Stratified(program.Rules, printer); err != nil {
		t.Error(err)
	}
}

func TestABuiltRuleMayProjectAVariableOfOneNegationOnly(t *testing.T) {
	p, e, x, y := &ast.Predicate{Name: "p", Arity: 1}, &ast.Predicate{Name: "e", Arity: 2}, ast.Var("X"), ast.Var("Y")
	rule := p.Of(x).If(e.Of(x, x))
	rule.Body = append(rule.Body, ast.Literal{Kind: ast.Negative, Atom: e.Of(x, y)})
	if err := check.Safe(rule, nil); err != nil {
		t.Error(err)
	}
	rule.Body = append(rule.Body, ast.Literal{Kind: ast.Negative, Atom: e.Of(y, x)})
	var unsafe *check.UnsafeError
	if err := check.Safe(rule, nil); !errors.As(err, &unsafe) || unsafe.Variable != "Y" {
		t.Errorf("got %v; want Y to be unsafe", err)
	}
}
