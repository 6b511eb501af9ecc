package reasoner_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/reasoner/internal/asttest"
	"github.com/scops/scops/reasoner/internal/constant"
)

// FuzzStrategiesAgree runs whatever text is accepted. Only a limit may stop it.
func FuzzStrategiesAgree(f *testing.F) {
	f.Add("n(1..9). s(X+1) :- n(X). f(X,1..X) :- n(X), not s(X), not n(X-1). f(1,Y)?")
	f.Add("e(1,2). e(2,a). t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z). c(X,N) :- e(X,_), 0 < #sum{Y*2,1 : t(X,Y); X} = N. c(1,N)?")
	for seed := range uint64(6) {
		sample := asttest.Random(seed, "")
		f.Add(sample.Rules + sample.Facts + sample.Queries[len(sample.Queries)-1].String() + "?")
	}
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		program := reasoner.NewProgram(4 << 20)
		if program.Parse(ctx, "", strings.NewReader(text)) != nil {
			return
		}
		var first []string
		for i, strategy := range []reasoner.Strategy{reasoner.Materialize, reasoner.Paper, reasoner.Auto} {
			var out strings.Builder
			var full *budget.Error
			switch err := program.WriteAnswers(ctx, &out, reasoner.Run{Strategy: strategy}); {
			case errors.As(err, &full), errors.Is(err, context.DeadlineExceeded), errors.Is(err, constant.ErrOverflow), errors.Is(err, constant.ErrLongInterval):
				return
			case err != nil:
				t.Fatalf("%s: %v", strategy, err)
			}
			if facts := slices.Sorted(strings.Lines(out.String())); i == 0 {
				first = facts
			} else if !slices.Equal(facts, first) {
				t.Fatalf("%s gives %q, and materialize %q", strategy, facts, first)
			}
		}
	})
}
