package scops_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scops/scops"
	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
)

func open(t *testing.T, dir string, o scops.Options) *scops.DB {
	t.Helper()
	db, err := scops.Open(dir, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

func family(t *testing.T, dir string) *scops.DB {
	t.Helper()
	db := open(t, dir, scops.Options{})
	if _, err := db.Load(t.Context(), "testdata/family.ttl"); err != nil {
		t.Fatal(err)
	}
	return db
}

func TestLeavingTheLoopStopsTheQuery(t *testing.T) {
	db := family(t, "")
	for solution, err := range db.Query(t.Context(), "SELECT ?s ?unbound { ?s ?p ?o }") {
		if err != nil || len(solution) != 1 || solution["s"] == "" {
			t.Errorf("got %v, %v", solution, err)
		}
		break
	}
	if open := db.Service().Store().Metrics().OpenSnapshots; open != 0 {
		t.Errorf("%d snapshots are still open", open)
	}
}

func TestAQueryThatCannotRunYieldsOneError(t *testing.T) {
	db := family(t, "")
	for query, isSyntax := range map[string]bool{"SELECT ?x {": true, "ASK {}": false} {
		var errs []error
		for _, err := range db.Query(t.Context(), query) {
			errs = append(errs, err)
		}
		if len(errs) != 1 || errs[0] == nil || errors.As(errs[0], new(*rdf.SyntaxError)) != isSyntax {
			t.Errorf("%s yielded %v", query, errs)
		}
	}
}

func TestOptionsApplyToADatabaseThatIsOpenedAgain(t *testing.T) {
	dir := t.TempDir()
	if err := family(t, dir).Close(); err != nil {
		t.Fatal(err)
	}
	db := open(t, dir, scops.Options{ReadOnly: true, Reasoning: "rdfs"})
	for pattern, want := range map[string]bool{":ann :hasAncestor :eve": true, ":ann :hasAncestor :max": false} {
		if got, err := db.Ask(t.Context(), "PREFIX : <http://example.org/> ASK { "+pattern+" }"); got != want || err != nil {
			t.Errorf("%s: %t, %v", pattern, got, err)
		}
	}
	if _, err := db.Update(t.Context(), "CLEAR ALL"); err == nil {
		t.Error("a read-only database took an update")
	}
}

func TestOpenRefusesOptionsThatMeanNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "db")
	for _, o := range []scops.Options{{Reasoning: "owl"}, {Strategy: "fast"}, {Memory: -1}} {
		if _, err := scops.Open(dir, o); err == nil {
			t.Fatalf("%+v was accepted", o)
		}
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the database was created")
	}
}

func TestTheREADMEsProgramRunsFromAnotherModule(t *testing.T) {
	const module = "github.com/scops/scops"
	read := func(name string) string { return string(must(os.ReadFile(name))) }
	_, program, _ := strings.Cut(read("README.md"), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	dir := t.TempDir()
	for name, content := range map[string]string{
		"main.go":    program,
		"family.ttl": read("testdata/family.ttl"),
		"go.sum":     read("go.sum"),
		"go.mod": strings.Replace(read("go.mod"), module, "example.org/reader", 1) +
			"require " + module + " v0.0.0\nreplace " + module + " => \"" + filepath.ToSlash(must(os.Getwd())) + "\"\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run := exec.CommandContext(t.Context(), testkit.Tool(t, "go"), "run", ".")
	run.Dir = dir
	if out, err := run.CombinedOutput(); err != nil || string(out) != "http://example.org/eve\nhttp://example.org/max\n" {
		t.Errorf("%v:\n%s", err, out)
	}
}

func TestARemotePrefixMustBeAURL(t *testing.T) {
	if _, err := scops.Open("", scops.Options{AllowRemote: []string{"example.org"}}); err == nil || !strings.Contains(err.Error(), "--allow-remote") {
		t.Errorf("got %v", err)
	}
}
