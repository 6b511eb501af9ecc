package auto_test

import (
	"strings"
	"testing"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/asttest"
	"github.com/scops/scops/reasoner/internal/auto"
	"github.com/scops/scops/reasoner/internal/cost"
	"github.com/scops/scops/reasoner/internal/magic"
)

type pass = func(ast.Program) ast.Program

func expect(t *testing.T, text, want string, passes ...pass) {
	t.Helper()
	program, printer := asttest.Parse(t, text)
	for _, apply := range passes {
		program = apply(program)
	}
	asttest.Expect(t, printer, program.Rules, want)
}

// copyPerCall takes every stored relation to have a thousand tuples.
func copyPerCall(p ast.Program) ast.Program {
	model, definitions := cost.New(p.Rules), p.Definitions()
	for _, rule := range p.Rules {
		for atom := range rule.Atoms() {
			if definitions[atom.Pred] == nil {
				model.Observe(atom.Pred, tuple.Stats{Rows: 1000})
			}
		}
	}
	return auto.CopyPerCall(p, model)
}

func TestPruneDropsWhatEmptyRelationsCannotDerive(t *testing.T) {
	expect(t, `
		q(X) :- a(X), not b(X).  q(X) :- b(X).
		a(X) :- full(X).  b(X) :- empty(X).  b(X) :- c(X), full(X).  c(X) :- b(X).
		unreached(X) :- full(X).  q(X)?`, `
		q(X) :- a(X).
		a(X) :- full(X).`,
		func(p ast.Program) ast.Program {
			return auto.Prune(p, func(stored *ast.Predicate) bool { return stored.Name == "full" })
		})
}

func TestImpliedAtomsGoButOneOfTwoEquivalentsStays(t *testing.T) {
	expect(t, `
		q(X) :- person(X), worksFor(X,Y), person(Y), employs(Y,X).
		person(Y) :- employs(X,Y).  employs(Y,X) :- worksFor(X,Y).  worksFor(Y,X) :- employs(X,Y).  q(X)?`, `
		q(X) :- person(Y), employs(Y,X).
		person(Y) :- employs(X,Y).
		employs(Y,X) :- worksFor(X,Y).
		worksFor(Y,X) :- employs(X,Y).`, auto.DropImplied)
}

func TestUnfoldingBreaksCyclesAndDropsTautologies(t *testing.T) {
	expect(t, `
		q(X) :- person(X).
		person(X) :- student(X).  person(Y) :- member(X,Y).
		student(X) :- person(X), takes(X,Y).  student(X) :- enrolled(X).
		member(X,Y) :- memberOf(Y,X).  memberOf(X,Y) :- member(Y,X).  memberOf(X,Y) :- joined(X,Y).  q(X)?`, `
		q(X) :- person(X).
		person(X) :- enrolled(X).
		person(X) :- joined(X,Y).`, auto.Unfold)
}

func TestUnfoldingEntersATransitivePredicateOnlyWhereChainsDoNotMatter(t *testing.T) {
	expect(t, `
		q(X) :- near(X,Y), part(X).
		near(X,Y) :- in(X,Y).  part(X) :- in(X,Y).
		in(X,Y) :- has(Y,X).  in(X,Z) :- in(X,Y), in(Y,Z).
		has(X,Y) :- in(Y,X).  has(X,Z) :- has(X,Y), has(Y,Z).  has(X,Y) :- holds(X,Y).  q(X)?`, `
		q(X) :- near(X,Y), part(X).
		near(X,Y) :- in(X,Y).
		part(X) :- holds(Y,X).
		in(X,Y) :- holds(Y,X).
		in(X,Z) :- in(X,Y), in(Y,Z).`, auto.Unfold)
}

func TestClosureIsSearchedFromTheEndThatEachCallBinds(t *testing.T) {
	expect(t, `
		q(X) :- path(0,X).  q(X) :- path(X,9).
		path(X,Y) :- edge(X,Y).  path(X,Z) :- edge(X,Y), path(Y,Z).  q(X)?`, `
		q(X) :- path(0,X).
		q(X) :- path#2(X,9).
		path(X,Y) :- edge(X,Y).
		path(X,Y) :- path(X,Z), edge(Z,Y).
		path#2(X,Y) :- edge(X,Y).
		path#2(X,Y) :- path#2(Z,Y), edge(X,Z).`, auto.RecogniseClosures, auto.IsolateLinks, auto.InlineAliases, copyPerCall)
}

func TestCopiesKeepTheBindingsThatThePaperLoses(t *testing.T) {
	const first = `a(X,Y) :- edb(X,Y), b(X).  b(X) :- edb(X,Y).  c(X,Y) :- a(X,Y), b(Y).  c(0,Y)?`
	program, _ := asttest.Parse(t, first)
	for _, rule := range magic.Restricted(copyPerCall(program), magic.LeftToRight).Rules {
		if p := rule.Head.Pred; p.Magic && !strings.Contains(p.Adornment, "b") {
			t.Errorf("%s asks for everything", p.Name)
		}
	}
}

func TestCopyingStaysWithinItsBudget(t *testing.T) {
	var text strings.Builder
	for i := range 40 {
		this, next := "p"+strings.Repeat("x", i), "p"+strings.Repeat("x", i+1)
		text.WriteString(this + "(X,Z) :- " + next + "(X,Y), " + next + "(Y,Z).\n")
	}
	program, _ := asttest.Parse(t, text.String()+"p(0,X)?")
	if n := len(copyPerCall(program).Rules); n > 3000 {
		t.Errorf("40 rules became %d", n)
	}
}

func TestOnlyRecursionKeepsItsMagicPredicates(t *testing.T) {
	expect(t, `
		q(Y) :- start(X), path(X,Y).  start(X) :- red(X), big(X).
		path(X,Y) :- edge(X,Y).  path(X,Z) :- path(X,Y), edge(Y,Z).  q(Y)?`, `
		q(Y) :- start(X), path(X,Y).
		start(X) :- red(X), big(X).
		m#path#bf(X) :- start(X).
		path(X,Y) :- m#path#bf(X), edge(X,Y).
		path(X,Z) :- m#path#bf(X), path(X,Y), edge(Y,Z).`,
		func(p ast.Program) ast.Program {
			split, _ := auto.SplitViews(p, magic.Restricted(p, magic.LeftToRight))
			return split
		})
}
