package magic_test

import (
	"testing"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/asttest"
	"github.com/scops/scops/reasoner/internal/check"
	"github.com/scops/scops/reasoner/internal/magic"
)

// pi returns the paper's Π1, Π2 or Π3, which differ in how a reads b.
func pi(condition string) string {
	return "a(X,Y) :- edb(X,Y), " + condition + ". b(X) :- edb(X,Y). c(X,Y) :- a(X,Y), b(Y). c(0,Y)?"
}

func classic(p ast.Program) ast.Program    { return magic.Classic(p, magic.LeftToRight) }
func restricted(p ast.Program) ast.Program { return magic.Restricted(p, magic.LeftToRight) }
func collapsed(p ast.Program) ast.Program  { return magic.CollapseFullFree(restricted(p)) }

func TestRewritings(t *testing.T) {
	for _, c := range []struct {
		name          string
		pass          func(ast.Program) ast.Program
		program, want string
	}{
		{"classic makes Π1 recursive", classic, pi("b(X)"), `
			m#c#bf(0).
			m#a#bf(X) :- m#c#bf(X).
			m#b#b(Y) :- m#c#bf(X), a(X,Y).
			m#b#b(X) :- m#a#bf(X), edb(X,Y).
			a(X,Y) :- m#a#bf(X), edb(X,Y), b(X).
			b(X) :- m#b#b(X), edb(X,Y).
			c(X,Y) :- m#c#bf(X), a(X,Y), b(Y).`},
		{"the restriction refuses that binder", restricted, pi("b(X)"), `
			m#c#bf(0).
			m#a#bf(X) :- m#c#bf(X).
			m#b#f :- m#c#bf(X).
			m#b#b(X) :- m#a#bf(X), edb(X,Y).
			a(X,Y) :- m#a#bf(X), edb(X,Y), b(X).
			b(X) :- m#b#f, edb(X,Y).
			b(X) :- m#b#b(X), edb(X,Y).
			c(X,Y) :- m#c#bf(X), a(X,Y), b(Y).`},
		{"a full-free demand replaces the others", collapsed, pi("#sum{1 : b(X)} = 0"), `
			m#c#bf(0).
			m#a#bf(X) :- m#c#bf(X).
			m#b#f :- m#c#bf(X).
			m#b#f :- m#a#bf(X), edb(X,Y).
			a(X,Y) :- m#a#bf(X), edb(X,Y), #sum{1 : b(X)} = 0.
			b(X) :- m#b#f, edb(X,Y).
			c(X,Y) :- m#c#bf(X), a(X,Y), b(Y).`},
		{"a full-free demand replaces the seed", collapsed, "a(X) :- b(X), a(Y), not c(X,Y). a(0)?", `
			m#a#f.
			a(X) :- m#a#f, b(X), a(Y), not c(X,Y).`},
		{"demands that only dropped rules raised go too", collapsed,
			"q :- p(1,Y), p(X,Z). p(X,Y) :- r(X,Y). r(X,Y) :- e(X,Y). q?", `
			m#q#.
			m#p#ff :- m#q#.
			m#p#ff :- m#q#.
			m#r#ff :- m#p#ff.
			q :- m#q#, p(1,Y), p(X,Z).
			p(X,Y) :- m#p#ff, r(X,Y).
			r(X,Y) :- m#r#ff, e(X,Y).`},
		{"a binder of the same component is kept", restricted, "t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z). t(1,Z)?", `
			m#t#bf(1).
			m#t#bf(Y) :- m#t#bf(X), t(X,Y).
			t(X,Y) :- m#t#bf(X), e(X,Y).
			t(X,Z) :- m#t#bf(X), t(X,Y), t(Y,Z).`},
		{"arithmetic does not bind a recursive call", classic, "p(X) :- Y = X+1, p(Y), e(X). p(0)?", `
			m#p#b(0).
			m#p#f :- m#p#b(X).
			p(X) :- m#p#b(X), Y = X+1, p(Y), e(X).
			p(X) :- m#p#f, p(Y), e(X), Y = X+1.`},
		{"but it tests what an atom binds", classic, "p(X) :- Y = X+1, e(Y), p(Y), e(X). p(0)?", `
			m#p#b(0).
			m#p#b(Y) :- m#p#b(X), e(Y), Y = X+1.
			p(X) :- m#p#b(X), Y = X+1, e(Y), p(Y), e(X).`},
		{"and binds any other call", restricted, "q(X) :- e(X), Y = X+1, p(Y). p(X) :- e(X). q(0)?", `
			m#q#b(0).
			m#p#b(Y) :- m#q#b(X), e(X), Y = X+1.
			q(X) :- m#q#b(X), e(X), Y = X+1, p(Y).
			p(X) :- m#p#b(X), e(X).`},
		{"a negation waits for its variables and binds none", restricted, "q(X) :- not p(X,_), e(X). p(X,Y) :- f(X,Y). q(X)?", `
			m#q#f.
			m#p#bf(X) :- m#q#f, e(X).
			q(X) :- m#q#f, e(X), not p(X,_).
			p(X,Y) :- m#p#bf(X), f(X,Y).`},
		{"a local variable is not captured by an earlier aggregate", restricted,
			"q :- #count{L : e(L)} > 1, #count{L : f(L), p(L)} > 0. p(X) :- e(X). q?", `
			m#q#.
			m#p#b(L) :- m#q#, f(L).
			q :- m#q#, #count{L : e(L)} > 1, #count{L : f(L), p(L)} > 0.
			p(X) :- m#p#b(X), e(X).`},
		{"a stored goal needs no rules", restricted, "p(X) :- e(X). e(1)?", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			program, printer := asttest.Parse(t, c.program)
			asttest.Expect(t, printer, c.pass(program).Rules, c.want)
		})
	}
}

// keepsPromise checks a rewriting's safety, stratification and components.
func keepsPromise(t *testing.T, text string, pass func(ast.Program) ast.Program) {
	t.Helper()
	program, printer := asttest.Parse(t, text)
	rules := pass(program).Rules
	if a, b := asttest.Merged(program.Rules, rules); a != nil {
		t.Fatalf("%s and %s now share a component, from\n%s", a.Name, b.Name, text)
	}
	if err := check.Stratified(rules, printer); err != nil {
		t.Fatalf("%v, from\n%s", err, text)
	}
	for _, rule := range rules {
		if err := check.Safe(rule, printer); err != nil {
			t.Fatalf("%v, from\n%s", err, text)
		}
	}
}

func TestClassicUnstratifiesWhatTheRestrictionDoesNot(t *testing.T) {
	for _, condition := range []string{"not b(X)", "#sum{1 : b(X)} = 0"} {
		program, printer := asttest.Parse(t, pi(condition))
		if check.Stratified(classic(program).Rules, printer) == nil {
			t.Errorf("with %s, the classic rewriting is stratified", condition)
		}
		keepsPromise(t, pi(condition), restricted)
	}
}

func TestCorrection1ALaterCallClosesNoCycleWithAnEarlierBinder(t *testing.T) {
	for _, d := range []string{"d(X)", "not d(X)"} {
		keepsPromise(t, "c(X,Y) :- a(X,Y), b(Y). a(X,Y) :- e(X,Y), "+d+". b(X) :- d(X). d(X) :- f(X). c(0,Y)?", restricted)
	}
}

func TestCorrection2WhatNeedsARefusedBinderGoesWithIt(t *testing.T) {
	program, printer := asttest.Parse(t,
		"c(X,Z) :- a(X,Y), Y > 0, Z = Y+1, X < 9, b(Z). a(X,Y) :- e(X,Y), b(X). b(X) :- f(X). c(0,Z)?")
	asttest.Expect(t, printer, restricted(program).Rules[2:3], "m#b#f :- m#c#bf(X), X < 9.")
}

func TestCorrection6OnlyAnAggregateOverStoredFactsBinds(t *testing.T) {
	keepsPromise(t, "q(X) :- e(X), #sum{L : p(X,L)} = S, p(X,S). p(X,Y) :- f(X,Y). q(1)?", restricted)
	program, printer := asttest.Parse(t, "q(X) :- e(X), #sum{L : f(X,L)} = S, p(X,S). p(X,Y) :- f(X,Y). q(1)?")
	asttest.Expect(t, printer, restricted(program).Rules[1:2], "m#p#bb(X,S) :- m#q#b(X), e(X), #sum{L : f(X,L)} = S.")
}

func TestRandomProgramsKeepTheirComponents(t *testing.T) {
	for seed := range uint64(400) {
		sample := asttest.Random(seed, "")
		for _, query := range sample.Queries[len(sample.Queries)-3:] {
			keepsPromise(t, sample.Rules+query.String()+"?", restricted)
			keepsPromise(t, sample.Rules+query.String()+"?", collapsed)
		}
	}
}

func TestLargeProgramsKeepTheirComponents(t *testing.T) {
	programs := asttest.LargePrograms()
	for _, name := range []string{"tree", "web"} {
		keepsPromise(t, programs[name]+"p0(0,Y)?", collapsed)
	}
}
