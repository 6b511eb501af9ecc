package reasoner_test

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/reasoner/internal/asttest"
)

func BenchmarkRewrite10000Rules(b *testing.B) {
	for name, text := range asttest.LargePrograms() {
		for _, strategy := range []reasoner.Strategy{reasoner.Paper, reasoner.Auto} {
			b.Run(fmt.Sprint(name, "/", strategy), func(b *testing.B) {
				program := parse(b, text)
				for b.Loop() {
					if err := program.WriteRewriting(b.Context(), io.Discard, reasoner.Run{Query: "p0(0,Y)", Strategy: strategy}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// Shortcuts make each round find paths that are known from rounds long past.
func TestADeepRecursionDerivesEachTupleOnce(t *testing.T) {
	const n = 700
	program := parse(t, fmt.Sprintf("node(1..%d).", n), `link(X,Y) :- node(X), Y = X+1, node(Y).
		link(X,Y) :- node(X), X \ 100 = 0, Y = X-99.`, closure)
	// Each hundred is a ring, and reaches the hundreds after it.
	expectAnswers(t, program, "n(N)", fmt.Sprintf("n(%d)", n*(n+100)/2))
}

func TestARecursionThroughAnOffsetScansWhatItDerives(t *testing.T) {
	const n = 2000
	for _, rule := range []string{
		`f(N+1,(A+B)\1000) :- f(N,A), f(N-1,B), N < %d.`,
		`f(M,C) :- f(N,A), f(P,B), P+1 = N, M = N+1, C = (A+B)\1000, N < %d.`,
	} {
		program := parse(t, "f(0,0). f(1,1).", fmt.Sprintf(rule, n))
		var report reasoner.Report
		got, err := answers(t, program, reasoner.Run{Query: "f(2000,X)", Report: &report})
		if err != nil || !slices.Equal(got, []string{"f(2000,125)"}) || report.Scanned > 20*n {
			t.Errorf("%s\ngot %v, %v after scanning %d tuples", rule, got, err, report.Scanned)
		}
	}
}

// The members of all groups together would take 70 MB.
func TestLargeGroupsAreFoldedAFewAtATime(t *testing.T) {
	program := reasoner.NewProgram(16 << 20)
	const text = "v(1..3000). next(X,Y) :- v(X), Y = #min{Z : v(Z), Z > X}. n(N) :- #count{X : next(X,X+1)} = N."
	if err := program.Parse(t.Context(), "", strings.NewReader(text)); err != nil {
		t.Fatal(err)
	}
	got, err := answers(t, program, reasoner.Run{Query: "n(N)", Strategy: reasoner.Materialize})
	if err != nil || !slices.Equal(got, []string{"n(2999)"}) {
		t.Errorf("got %v, %v", got, err)
	}
}

// There are 6^13 paths, and 36 pairs of ends.
func TestALongBodyOverFewValuesDoesNotWalkEveryPath(t *testing.T) {
	const links = 12
	var body []string
	for i := range links {
		body = append(body, fmt.Sprintf("p(X%d,X%d)", i, i+1))
	}
	program := parse(t, "p(1..6,1..6). n(N) :- #count{X,Y : p(X,Y)} = N.", fmt.Sprintf("p(X0,X%d) :- %s.", links, strings.Join(body, ", ")))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var got strings.Builder
	if err := program.WriteAnswers(ctx, &got, reasoner.Run{Query: "n(N)"}); err != nil || got.String() != "n(36).\n" {
		t.Errorf("got %q, %v", &got, err)
	}
}

const closure = "path(X,Y) :- link(X,Y). path(X,Z) :- path(X,Y), link(Y,Z). n(N) :- #count{X,Y : path(X,Y)} = N."

// A chain takes as many rounds as it has links, each with few tuples beside those known.
func BenchmarkClosureOfAChain(b *testing.B) {
	var text strings.Builder
	for i := range 2500 {
		fmt.Fprintf(&text, "link(%d,%d).", i, i+1)
	}
	program := parse(b, text.String(), closure)
	for b.Loop() {
		if err := program.WriteAnswers(b.Context(), io.Discard, reasoner.Run{Query: "n(N)"}); err != nil {
			b.Fatal(err)
		}
	}
}
