package reasoner_test

import (
	"context"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/reasoner"
)

func parse(t testing.TB, texts ...string) *reasoner.Program {
	t.Helper()
	program := reasoner.NewProgram(256 << 20)
	for _, text := range texts {
		if err := program.Parse(t.Context(), "", strings.NewReader(text)); err != nil {
			t.Fatalf("%v\nin\n%s", err, text)
		}
	}
	return program
}

// answers returns the facts of a run, sorted, with any repeats.
func answers(t *testing.T, program *reasoner.Program, run reasoner.Run) ([]string, error) {
	t.Helper()
	var facts []string
	for fact, err := range program.Answers(t.Context(), run) {
		if err != nil {
			return nil, err
		}
		facts = append(facts, fact.String())
	}
	slices.Sort(facts)
	return facts, nil
}

func rewriting(t *testing.T, program *reasoner.Program, run reasoner.Run) string {
	t.Helper()
	var text strings.Builder
	if err := program.WriteRewriting(t.Context(), &text, run); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func expectAnswers(t *testing.T, program *reasoner.Program, query, want string) {
	t.Helper()
	for _, strategy := range []reasoner.Strategy{reasoner.Auto, reasoner.Paper, reasoner.Materialize} {
		got, err := answers(t, program, reasoner.Run{Query: query, Strategy: strategy})
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s by %s\ngot  %v, %v\nwant %s", query, strategy, got, err, want)
		}
	}
}

func TestTheLanguage(t *testing.T) {
	const items = "order(o1). item(o1,i1,20). item(o1,i2,20). "
	for _, c := range []struct{ name, program, query, want string }{
		{"a sum ranges over tuples", items + "t(S) :- order(O), #sum{P,I : item(O,I,P)} = S.", "t(S)", "t(40)"},
		{"which form a set", items + "t(S) :- order(O), #sum{P : item(O,I,P)} = S.", "t(S)", "t(20)"},
		{"empty aggregates", "t(A,B,C,D) :- A = #sum{X : e(X)}, B = #count{X : e(X)}, C = #min{X : e(X)}, D = #max{}.", "t(A,B,C,D)", "t(0,0,#sup,#inf)"},
		{"integers have 64 bits", "n(3037000499). s(X*X) :- n(X).", "s(X)", "s(9223372030926249001)"},
		{"undefined arithmetic derives nothing", "n(0). n(a). n(2). q(6/X) :- n(X).", "q(X)", "q(3)"},
		{"arithmetic in a recursive call ends", "e(0..3). p(3). p(X) :- Y = X+1, p(Y), e(X).", "p(0)", "p(0)"},
		{"intervals in rules", "n(2). n(a). p(N,1..N) :- n(N).", "p(N,M)", "p(2,1) p(2,2)"},
		{"an interval as a test", "e(1..5). p(X) :- e(X), X = 2..3.", "p(3)", "p(3)"},
		{"a repeated variable in the query", "e(1,1). e(1,2).", "e(X,X)", "e(1,1)"},
		{"no arguments", "a. b :- a, not c. c :- d.", "", "a b"},
		{"a name with two arities", "p(1). p(X,X) :- p(X).", "", "p(1) p(1,1)"},
		{"the program's own query", "e(1,2). e(2,3). e(2,Y)?", "", "e(2,3)"},
		{"#show narrows the model", "e(1). p(X) :- e(X). #show p/1.", "", "p(1)"},
		{"correction 1", "e(0,1). e(0,2). f(1). c(X,Y) :- a(X,Y), b(Y). a(X,Y) :- e(X,Y), not d(X). b(X) :- d(X). d(X) :- f(X).", "c(0,Y)", "c(0,1)"},
		{"correction 6", "e(1). f(1,2). q(X) :- e(X), #sum{L : p(X,L)} = S, p(X,S). p(X,Y) :- f(X,Y).", "q(1)", "q(1)"},
	} {
		t.Run(c.name, func(t *testing.T) { expectAnswers(t, parse(t, c.program), c.query, c.want) })
	}
}

func TestCorrection5FactsOfADerivedPredicateAreReadThroughARule(t *testing.T) {
	program := parse(t, "p(X,Y) :- p(Y,X).", "p(1,2). p(3,1).")
	expectAnswers(t, program, "p(1,Y)", "p(1,2) p(1,3)")
	if text := rewriting(t, program, reasoner.Run{Query: "p(1,Y)", Strategy: reasoner.Paper}); !strings.Contains(text, ", p#stored(") {
		t.Errorf("no rule reads the facts:\n%s", text)
	}
}

func TestARewritingStandsInForItsFileHoweverOftenItIsRewritten(t *testing.T) {
	for _, strategy := range []reasoner.Strategy{reasoner.Auto, reasoner.Paper, reasoner.Classic} {
		text := "e(1,2). e(2,3). e(5,6). t(3,4). ok. t(X,Y) :- e(X,Y), ok. t(X,Z) :- e(X,Y), t(Y,Z), not e(Z,_). t(1,Y)?"
		for range 3 {
			text = rewriting(t, parse(t, text), reasoner.Run{Strategy: strategy})
			expectAnswers(t, parse(t, text), "", "t(1,2) t(1,3) t(1,4)")
		}
	}
}

func TestARewritingKeepsTheNamedConstantsThatOtherFilesUse(t *testing.T) {
	const facts = "e(1..top)."
	text := rewriting(t, parse(t, "#const top = 3. p(X) :- e(X), X > top-2.", facts), reasoner.Run{Query: "p(X)"})
	expectAnswers(t, parse(t, text, facts), "p(X)", "p(2) p(3)")
}

func TestARewritingWithoutFactsServesThoseThatComeLater(t *testing.T) {
	text := rewriting(t, parse(t, "t(X,Y) :- e(X,Y), not cut(X). t(X,Z) :- t(X,Y), t(Y,Z)."), reasoner.Run{Query: "t(1,Y)"})
	expectAnswers(t, parse(t, text, "e(1,2). e(2,3). e(3,4). cut(3)."), "t(1,Y)", "t(1,2) t(1,3)")
}

func TestValuesComeBackAsTheyWentIn(t *testing.T) {
	program := parse(t, "q(A,B,C,D) :- p(A,B,C,D).")
	want := []any{int64(math.MinInt64), "a", reasoner.Symbol("a"), "\"\\n\n\x00\xff"}
	if err := program.Add("p", want...); err != nil {
		t.Fatal(err)
	}
	var got [][]any
	for fact, err := range program.Answers(t.Context(), reasoner.Run{Query: `q(A,"a",a,D)`}) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, fact.Args)
	}
	if !reflect.DeepEqual(got, [][]any{want}) {
		t.Errorf("got %q, want %q", got, want)
	}
	var printed strings.Builder
	if err := program.WriteAnswers(t.Context(), &printed, reasoner.Run{Query: "p(A,B,C,D)"}); err != nil {
		t.Fatal(err)
	}
	expectAnswers(t, parse(t, printed.String()), "", reasoner.Fact{Predicate: "p", Args: want}.String())
}

func TestAddRefusesWhatCouldNotBePrinted(t *testing.T) {
	program := parse(t)
	for _, err := range []error{program.Add("P"), program.Add("p(1). q"), program.Add("p", 1.5), program.Add("p", reasoner.Symbol("a b"))} {
		if err == nil {
			t.Error("a bad fact was accepted")
		}
	}
	expectAnswers(t, program, "", "")
}

func TestFactsAndRulesCanBeAddedBetweenRuns(t *testing.T) {
	program := parse(t, "e(2). p(X) :- e(X).")
	expectAnswers(t, program, "p(X)", "p(2)")
	if err := errors.Join(program.Add("e", 1), program.Parse(t.Context(), "", strings.NewReader("p(X+5) :- e(X)."))); err != nil {
		t.Fatal(err)
	}
	expectAnswers(t, program, "p(X)", "p(1) p(2) p(6) p(7)")
}

func TestAnUnstratifiedProgramStaysRefused(t *testing.T) {
	program := parse(t, "p :- not q.")
	var fault *reasoner.SyntaxError
	if err := program.Parse(t.Context(), "more.lp", strings.NewReader("q :- p.")); !errors.As(err, &fault) {
		t.Errorf("Parse gave %v", err)
	}
	if _, err := answers(t, program, reasoner.Run{}); !errors.As(err, &fault) {
		t.Errorf("Answers gave %v", err)
	}
}

func TestTheCallerMayStopEarly(t *testing.T) {
	facts := 0
	for _, err := range parse(t, "n(1..10000). m(X) :- n(X).").Answers(t.Context(), reasoner.Run{}) {
		if facts++; err != nil || facts == 3 {
			break
		}
	}
	if facts != 3 {
		t.Errorf("saw %d facts", facts)
	}
}

func TestAnOverflowIsAnError(t *testing.T) {
	for _, text := range []string{"n(2). n(X*X) :- n(X).", "n(9223372036854775807). n(1). s(S) :- #sum{X : n(X)} = S."} {
		if _, err := answers(t, parse(t, text), reasoner.Run{}); err == nil || !strings.Contains(err.Error(), "overflow") {
			t.Errorf("%s gave %v", text, err)
		}
	}
}

func TestAnEndlessProgramMeetsItsLimits(t *testing.T) {
	const endless = "d(0..9). n(1). n(X*10+D) :- n(X), d(D)."
	program := reasoner.NewProgram(4 << 20)
	if err := program.Parse(t.Context(), "", strings.NewReader(endless)); err != nil {
		t.Fatal(err)
	}
	var full *budget.Error
	if err := program.WriteAnswers(t.Context(), io.Discard, reasoner.Run{}); !errors.As(err, &full) {
		t.Errorf("with little memory: %v", err)
	}
	expectAnswers(t, program, "d(9)", "d(9)") // the memory was given back

	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := parse(t, "n(0). n(X+1) :- n(X).").WriteAnswers(ctx, io.Discard, reasoner.Run{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with little time: %v", err)
	}
}
