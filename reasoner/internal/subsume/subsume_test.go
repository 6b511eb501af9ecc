package subsume

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/asttest"
)

// expectKept checks how many of two rules stay, in either order.
func expectKept(t *testing.T, want int, first, second string) {
	t.Helper()
	for _, text := range []string{first + second, second + first} {
		program, _ := asttest.Parse(t, text)
		if kept, _ := Drop(program); len(kept.Rules) != want {
			t.Errorf("%d rules stay of %s; want %d", len(kept.Rules), text, want)
		}
	}
}

func TestAGeneralRuleReplacesItsInstancesAndExtensions(t *testing.T) {
	program, printer := asttest.Parse(t, "q(X) :- p(X,a). q(X) :- p(X,Y). q(X) :- p(X,Y), t(X). q(X) :- t(X). r(X) :- p(X,Y).")
	kept, stats := Drop(program)
	asttest.Expect(t, printer, kept.Rules, "q(X) :- p(X,Y).\n q(X) :- t(X).\n r(X) :- p(X,Y).")
	if want := (Stats{Subsumed: 2, Tests: 2, Spared: 11}); stats != want {
		t.Errorf("got %+v, want %+v", stats, want)
	}
}

func TestTheSearchBacktracksAndKeepsItsSubstitutionConsistent(t *testing.T) {
	expectKept(t, 1, "q(X) :- p(X,Y), t(Y).", "q(X) :- p(X,a), p(X,b), t(b).")
	expectKept(t, 2, "q(X) :- p(X,Y), t(Y).", "q(X) :- p(X,a), t(b).")
	expectKept(t, 2, "q(X) :- p(X,Y).", "q(Y) :- p(X,Y).")
	expectKept(t, 1, "q(X) :- p(X,Y), X < Y+1.", "q(X) :- p(X,2), X < 2+1.")
	expectKept(t, 2, "q(X) :- p(X,Y), X < Y+1.", "q(X) :- p(X,Y), X < Y-1.")
	expectKept(t, 2, "q(X) :- p(X,Y), X < Y.", "q(X) :- p(X,Y), X > Y.")
	expectKept(t, 2, "q(X) :- e(X), t(X).", "q(X) :- e(X), not t(X).")
}

func TestAProjectedVariableMatchesOnlyAnother(t *testing.T) {
	expectKept(t, 2, "q(X) :- e(X), not p(X,_).", "q(X) :- e(X), not p(X,a).")
	expectKept(t, 2, "q(X) :- e(X), not p(X,_).", "q(X) :- e(X), not p(X,X).")
	expectKept(t, 1, "q(X) :- e(X), not p(X,_).", "q(X) :- e(X), t(X), not p(X,_).")
}

func TestCorrection3OfRulesEqualUpToRenamingTheFirstStays(t *testing.T) {
	program, printer := asttest.Parse(t, "q(X) :- p(X,Y). q(A) :- p(A,B). q(Y) :- p(Y,X).")
	kept, _ := Drop(program)
	asttest.Expect(t, printer, kept.Rules, "q(X) :- p(X,Y).")
}

func TestCorrection4AggregatesMatchOnlyUpToRenaming(t *testing.T) {
	const rule = "q(X) :- e(X), #sum{L : p(X,L,M)} > 1."
	expectKept(t, 1, rule, "q(a) :- e(a), t(Y), #sum{M : p(a,M,N)} > 1.")
	for _, other := range []string{
		"#count{L : p(X,L,M)} > 1", "#sum{L : p(X,L,M)} < 1", "#sum{L : p(X,L,M)} > 2",
		"#sum{L : p(X,L,L)} > 1", "#sum{L : p(X,L,a)} > 1", "#sum{L : p(X,L,X)} > 1", "#sum{L,M : p(X,L,M)} > 1",
		"#sum{L : p(X,L,M), e(L)} > 1", "#sum{L : p(X,L,M); L : e(L)} > 1", "e(M), #sum{L : p(X,L,M)} > 1",
	} {
		expectKept(t, 2, rule, "q(X) :- e(X), "+other+".")
	}
}

func TestSignaturesNeverSpareAPairThatSubsumes(t *testing.T) {
	pairs := 0
	for seed := range uint64(300) {
		program, printer := asttest.Parse(t, asttest.Random(seed, "").Rules)
		program.Rules = withSpecialCases(program.Rules, rand.New(rand.NewPCG(seed, 1)))
		rules := describe(program.Rules)
		var m matcher
		for i := range rules {
			for j := range rules {
				general, specific := &rules[i], &rules[j]
				if found, _ := m.subsumes(general, specific, math.MaxInt); !found || i == j {
					continue
				}
				pairs++
				lacked := func(f feature) bool { return !slices.Contains(specific.features, f) }
				if !general.maySubsume(specific) || slices.ContainsFunc(general.features, lacked) {
					t.Fatalf("spared: %s subsumes %s", printer.Rule(general.Rule), printer.Rule(specific.Rule))
				}
			}
		}
		kept, _ := Drop(program)
		rules = describe(kept.Rules)
		for i := range rules {
			for j := range rules {
				if found, _ := m.subsumes(&rules[i], &rules[j], math.MaxInt); found && i != j {
					t.Fatalf("kept: %s subsumes %s", printer.Rule(rules[i].Rule), printer.Rule(rules[j].Rule))
				}
			}
		}
	}
	if pairs < 2000 {
		t.Fatalf("only %d pairs subsumed: the test shows too little", pairs)
	}
}

// withSpecialCases adds for each rule an instance of it with a longer body.
func withSpecialCases(rules []ast.Rule, rng *rand.Rand) []ast.Rule {
	for _, rule := range rules {
		from, to := []string{"X", "Y", "Z"}[rng.IntN(3)], []ast.Term{ast.Var("W"), ast.Const(1), ast.Const(2)}[rng.IntN(3)]
		special := rule.MapTerms(func(t ast.Term) ast.Term {
			if t.Var == from {
				return to
			}
			return t
		})
		special.Body = append(special.Body, rules[rng.IntN(len(rules))].Body[0])
		rng.Shuffle(len(special.Body), func(i, j int) { special.Body[i], special.Body[j] = special.Body[j], special.Body[i] })
		rules = append(rules, special)
	}
	return rules
}

// Mapping a clique into a graph with one colour fewer fails, but only after
// more steps than any machine could take.
func TestAHopelessSearchGivesUpAndKeepsTheRule(t *testing.T) {
	clique := func(size int, node string) string {
		var edges []string
		for i := range size * size {
			if i/size != i%size {
				edges = append(edges, fmt.Sprintf("e(%s%d,%[1]s%[3]d)", node, i/size, i%size))
			}
		}
		return "q :- " + strings.Join(edges, ", ") + "."
	}
	expectKept(t, 2, clique(30, "X"), clique(29, "c"))
}

func TestManyRulesWithOneHeadNeedFewTests(t *testing.T) {
	var text strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&text, "q(X) :- p%d(X), e(X,%d).", i%100, i/100)
	}
	program, _ := asttest.Parse(t, "q(X) :- p7(X), e(X,0), t(X)."+text.String())
	if _, stats := Drop(program); stats.Subsumed != 1 || stats.Tests > 100_000 {
		t.Errorf("got %+v; want 1 rule subsumed, and at most 10 tests a rule", stats)
	}
}
