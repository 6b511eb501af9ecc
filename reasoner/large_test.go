package reasoner_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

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
