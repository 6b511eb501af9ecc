package main

import (
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/lubm"
	"github.com/scops/scops/lubm/bench"
)

var strategies = []string{"auto", "paper", "classic", "materialize"}

// checkAnswers puts to a server every query whose answer is known for its size.
func checkAnswers(t *testing.T, s *runningServer, universities int, strategy string) {
	t.Helper()
	checked := 0
	for _, q := range append(lubm.Queries(), lubm.HardQueries()...) {
		if want, known := q.Answer(universities); known {
			rows := s.rows(t, q.Text, "strategy", strategy)
			if got := (lubm.Answer{Rows: len(rows), Digest: lubm.Digest(rows)}); got != want {
				t.Errorf("%s on LUBM(%d) by %s: got %v, want %v", q.Name, universities, strategy, got, want)
			}
			checked++
		}
	}
	if checked < 14 {
		t.Errorf("only %d answers are known for LUBM(%d)", checked, universities)
	}
}

func TestGeneratedLUBMIsAnsweredInFullByEveryStrategy(t *testing.T) {
	s := serve(t, "--lubm", "1")
	for _, strategy := range strategies {
		checkAnswers(t, s, 1, strategy)
	}
	if chairs := s.rows(t, sampleLUBMQuery, "reasoning", "none"); len(chairs) > 0 {
		t.Errorf("inferred triples were stored: %q", chairs)
	}
}

func TestLehighsOwnFilesNeedNothingElse(t *testing.T) {
	for _, files := range []string{"uba", "University0.ttl.gz"} {
		t.Run(files, func(t *testing.T) {
			db := filepath.Join(t.TempDir(), "db")
			output(t, "load", "--db", db, testkit.Suite(t, "lubm", files))
			for _, strategy := range strategies { // each after a restart
				s := serve(t, "--db", db)
				checkAnswers(t, s, 1, strategy)
				s.kill()
			}
		})
	}
}

func TestGeneratedFilesLoadInEveryFormat(t *testing.T) {
	for _, format := range []string{"ntriples", "turtle", "rdfxml"} {
		dir := t.TempDir()
		output(t, "lubm", "generate", "--universities", "1", "--format", format, "--out", dir)
		checkAnswers(t, serve(t, dir), 1, "auto")
	}
}

func TestGenerateWritesTheDataAloneToStandardOutput(t *testing.T) {
	text := output(t, "lubm", "generate", "--universities", "1", "--start", "3", "--seed", "7", "--out", "-")
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	if got, want := lubm.Digest(lines), "e4ae2267930adae7"; got != want {
		t.Errorf("%d lines with digest %s, want %s", len(lines), got, want)
	}
}

func TestSelectiveQueriesDeriveNoMoreOnMoreData(t *testing.T) {
	large, checkedStrategies := 10, strategies[:1]
	if os.Getenv("SCOPS_CI") != "" {
		large, checkedStrategies = 50, strategies
	}
	db := filepath.Join(t.TempDir(), "db")
	queries := slices.DeleteFunc(lubm.Queries(), func(q lubm.Query) bool { return !q.Selective() })
	queries = append(queries, lubm.HardQueries()[:3]...)
	// A process for each query, so that nothing is cached.
	derivedOn := func(universities int) (counts []int64) {
		output(t, "load", "--db", db, "--lubm", strconv.Itoa(universities))
		for _, q := range queries {
			var explanation struct{ Derived *int64 }
			if err := json.Unmarshal([]byte(output(t, "explain", "--db", db, "--format", "json", q.Text)), &explanation); err != nil {
				t.Fatal(err)
			}
			counts = append(counts, *explanation.Derived)
		}
		return counts
	}
	few, many := derivedOn(1), derivedOn(large)
	for i, q := range queries {
		if 2*many[i] > 3*few[i] {
			t.Errorf("%s derives %d facts on LUBM(1) and %d on LUBM(%d)", q.Name, few[i], many[i], large)
		}
	}
	s := serve(t, "--db", db)
	for _, strategy := range checkedStrategies {
		checkAnswers(t, s, large, strategy)
	}
}

func TestTheCurlLineThatServePrintsWorks(t *testing.T) {
	testkit.Tool(t, "curl")
	s := serve(t, "--lubm", "1")
	var line string
	for !strings.Contains(line, "curl") {
		var err error
		if line, err = s.stdout.ReadString('\n'); err != nil {
			t.Fatal(err)
		}
	}
	curl := exec.CommandContext(t.Context(), testkit.Tool(t, "sh"), "-c", line)
	curl.Env, curl.Stderr = append(os.Environ(), "no_proxy=*"), io.Discard
	if out, err := curl.Output(); err != nil || strings.Count(string(out), "/FullProfessor") != 5 {
		t.Errorf("%s printed %q: %v", line, out, err)
	}
}

func TestBenchChecksAndTimesItsOwnServer(t *testing.T) {
	dir := t.TempDir()
	text := output(t, "lubm", "bench", "--queries", "all", "--runs", "1", "--vary", "--clients", "2", "--duration", "50ms",
		"--format", "json", "--out", dir)
	var report bench.Report
	if err := json.Unmarshal([]byte(text), &report); err != nil {
		t.Fatal(err)
	}
	store := report.Stores[0]
	for _, result := range store.Results {
		if result.Verdict != bench.Correct || result.All.Median <= 0 || result.Count.First <= 0 {
			t.Errorf("%+v", result)
		}
	}
	if files, _ := filepath.Glob(filepath.Join(dir, "lubm.*")); len(store.Results) != 24 || store.Throughput.Queries == 0 || len(files) != 3 {
		t.Errorf("%d results, throughput %+v, files %q", len(store.Results), store.Throughput, files)
	}
}
