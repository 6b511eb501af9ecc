package reasoner_test

import (
	"flag"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/reasoner/internal/asttest"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first random program")
	programs  = flag.Uint64("programs", 100, "how many random programs to compare with gringo")
)

// ground returns the facts of a stratified program's model, by predicate.
func ground(t *testing.T, gringo, text string) map[string][]string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), gringo, "--text", "--warn=none")
	cmd.Stdin = strings.NewReader(text)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("gringo: %v\n%.2000s", err, out)
	}
	model := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		if line[0] == '#' { // an atom of gringo's own
			continue
		}
		if strings.Contains(line, ":-") {
			t.Fatalf("gringo left a rule: %s", line)
		}
		fact := strings.TrimSuffix(line, ".\n")
		predicate, _, _ := strings.Cut(fact, "(")
		model[predicate] = append(model[predicate], fact)
	}
	return model
}

// instances returns the facts that match a query, sorted.
func instances(model map[string][]string, query asttest.Query) []string {
	matching := slices.DeleteFunc(slices.Clone(model[query.Predicate]), func(fact string) bool {
		values := strings.Split(strings.Trim(strings.TrimPrefix(fact, query.Predicate), "()"), ",")
		for i, arg := range query.Args {
			if arg == "X" || arg == "Y" || arg == "Z" {
				arg = values[slices.Index(query.Args, arg)]
			}
			if arg != "_" && arg != values[i] {
				return true
			}
		}
		return false
	})
	slices.Sort(matching)
	return matching
}

type tally struct{ queries, nonEmpty, refused int }

func TestRandomProgramsGiveGringosAnswersUnderEveryStrategy(t *testing.T) {
	const batch = 100 // programs to one run of gringo
	gringo := testkit.Tool(t, "gringo")
	var seen tally
	for first, end := *firstSeed, *firstSeed+*programs; first < end; first += batch {
		var samples []asttest.Sample
		var all strings.Builder
		for seed := first; seed < min(first+batch, end); seed++ {
			sample := asttest.Random(seed, fmt.Sprintf("s%d_", seed))
			samples = append(samples, sample)
			all.WriteString(sample.Rules + sample.Facts)
		}
		model := ground(t, gringo, all.String())
		for i, sample := range samples {
			seed := first + uint64(i)
			if fault := compare(t, sample, model, fmt.Sprintf("s%d_", seed), &seen); fault != "" {
				text := fault + "\n" + sample.Rules + strings.ReplaceAll(sample.Facts, "\n", " ")
				t.Fatalf("seed %d: %s", seed, strings.ReplaceAll(text, fmt.Sprintf("s%d_", seed), ""))
			}
		}
	}
	t.Logf("%+v", seen)
	if *programs >= batch && (seen.nonEmpty < seen.queries/4 || seen.refused == 0 || seen.refused > seen.queries/2) {
		t.Errorf("the programs show too little: %+v", seen)
	}
}

// compare returns the first way in which a sample departs from a model, or "".
func compare(t *testing.T, sample asttest.Sample, model map[string][]string, prefix string, seen *tally) string {
	t.Helper()
	// A rewriting repeats the facts if they share a text with the rules.
	program, apart := parse(t, sample.Rules, sample.Facts), sample.Facts
	if len(sample.Rules)%2 == 0 {
		program, apart = parse(t, sample.Rules+sample.Facts), ""
	}
	var whole []string
	for predicate, facts := range model {
		if strings.HasPrefix(predicate, prefix) {
			whole = append(whole, facts...)
		}
	}
	slices.Sort(whole)
	if got, err := answers(t, program, reasoner.Run{}); err != nil || !slices.Equal(got, whole) {
		return fmt.Sprintf("the whole model\ngot  %v, %v\nwant %v", got, err, whole)
	}
	for _, query := range sample.Queries {
		want := instances(model, query)
		seen.queries++
		seen.nonEmpty += min(len(want), 1)
		for strategy := reasoner.Auto; strategy <= reasoner.Materialize; strategy++ {
			run := reasoner.Run{Query: query.String(), Strategy: strategy}
			got, err := answers(t, program, run)
			if strategy == reasoner.Classic && err != nil && strings.Contains(err.Error(), "not stratified") {
				seen.refused++
				continue
			}
			if err != nil || !slices.Equal(got, want) {
				return fmt.Sprintf("%s by %s\ngot  %v, %v\nwant %v", query, strategy, got, err, want)
			}
			if seen.queries%3 != int(strategy) { // the rewriting strategies take turns
				continue
			}
			rewritten := rewriting(t, program, run)
			if got, err = rerun(t, rewritten, apart, run.Query); err != nil || !slices.Equal(got, want) {
				return fmt.Sprintf("%s, run again after %s\ngot  %v, %v\nwant %v\nrewritten:\n%s", query, strategy, got, err, want, rewritten)
			}
		}
	}
	return ""
}

// rerun runs a printed rewriting, which is refused unless safe and stratified.
// The length of the text picks the strategy.
func rerun(t *testing.T, rewritten, facts, query string) ([]string, error) {
	t.Helper()
	program := parse(t, facts)
	if err := program.Parse(t.Context(), "rewritten", strings.NewReader(rewritten)); err != nil {
		return nil, err
	}
	strategies := []reasoner.Strategy{reasoner.Auto, reasoner.Paper, reasoner.Materialize}
	return answers(t, program, reasoner.Run{Query: query, Strategy: strategies[len(rewritten)%len(strategies)]})
}
