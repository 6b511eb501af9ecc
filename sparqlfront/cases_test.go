package sparqlfront_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/results"
)

func glob(t *testing.T, pattern ...string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(pattern...))
	if err != nil || len(paths) == 0 {
		t.Fatalf("nothing matches %v: %v", pattern, err)
	}
	return paths
}

// TestCases runs the folders of testdata/cases, which are model-written: the
// data, then update.ru if there is one, then query.rq under the regime in the
// file reasoning.
func TestCases(t *testing.T) {
	for _, dir := range glob(t, "testdata", "cases", "*") {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			s := open(t, sparqlfront.Config{Reasoning: strings.TrimSpace(readFile(t, filepath.Join(dir, "reasoning")))})
			load(t, s, rdfio.Files(glob(t, dir, "data.*"), rdfio.Options{}))
			if update, err := os.ReadFile(filepath.Join(dir, "update.ru")); err == nil {
				apply(t, s, string(update))
			}
			query := readFile(t, filepath.Join(dir, "query.rq"))
			want := expectation{answer: parseResults(t, readFile(t, filepath.Join(dir, "expected.tsv")), results.TSV), ordered: endsOrdered(query)}
			for _, strategy := range strategies() {
				got, err := ask(t, s, query, sparqlfront.Options{Strategy: strategy})
				check(t, err)
				if err := want.compare(t, got); err != nil {
					t.Errorf("under %s: %v", strategy, err)
				}
			}
		})
	}
}

// TestScripts runs the files of testdata/scripts. Blank lines separate their
// steps, and each step is a command, its text, and after a line ---- the rows
// or the error that it must give. The commands are:
//
//	data REGIME   start a new database with this TriG, and query it under the regime
//	update        apply an update
//	query [union] run a query under every strategy
func TestScripts(t *testing.T) {
	for _, path := range glob(t, "testdata", "scripts", "*.txt") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var s *sparqlfront.Service
			for step := range strings.SplitSeq(readFile(t, path), "\n\n") {
				lines := slices.DeleteFunc(strings.Split(strings.TrimSpace(step), "\n"), func(line string) bool { return line[0] == '#' })
				var want []string
				if i := slices.Index(lines, "----"); i >= 0 {
					lines, want = lines[:i], lines[i+1:]
				}
				command, argument, _ := strings.Cut(lines[0], " ")
				text := strings.Join(lines[1:], "\n")
				switch command {
				case "data":
					s = open(t, sparqlfront.Config{Reasoning: argument})
					load(t, s, trig(text))
				case "update":
					_, err := s.Update(t.Context(), text, sparqlfront.Options{Prefixes: prefixes()})
					compareStep(t, step, nil, err, want)
				case "query":
					runQueryStep(t, s, text, argument == "union", want)
				default:
					t.Fatalf("unknown command %q", command)
				}
			}
		})
	}
}

func runQueryStep(t *testing.T, s *sparqlfront.Service, query string, union bool, want []string) {
	t.Helper()
	for _, strategy := range strategies() {
		a, err := ask(t, s, query, sparqlfront.Options{Strategy: strategy, UnionDefaultGraph: union})
		got := a.lines()
		if !endsOrdered(query) {
			got, want = a.bag(), slices.Sorted(slices.Values(want))
		}
		if !compareStep(t, strategy+": "+query, got, err, want) {
			return
		}
	}
}

func compareStep(t *testing.T, step string, got []string, err error, want []string) bool {
	t.Helper()
	if len(want) == 1 && strings.HasPrefix(want[0], "error: ") {
		if err != nil && sparqlfront.KindOf(err) != sparqlfront.KindInternal && strings.Contains(err.Error(), strings.TrimPrefix(want[0], "error: ")) {
			return true
		}
	} else if err == nil && slices.Equal(got, want) {
		return true
	}
	t.Errorf("%s\ngot  %q, error %v\nwant %q", step, got, err, want)
	return false
}
