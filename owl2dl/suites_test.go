package owl2dl_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

// readTSV returns the rows of a file, without its header.
func readTSV(t testing.TB, path string) (rows [][]string) {
	t.Helper()
	text, err := os.ReadFile(path)
	succeed(t, err)
	for line := range strings.Lines(string(text)) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows[1:]
}

func (d *database) consistent(regime owl2dl.Regime) bool {
	d.t.Helper()
	snapshot := d.store.Snapshot()
	defer snapshot.Close()
	found, err := d.reasoner.Check(d.t.Context(), owl2dl.Request{Snapshot: snapshot, Terms: owl2dl.NewTerms(snapshot, nil), Regime: regime})
	succeed(d.t, err)
	return found.Consistent
}

func TestConformanceSuitePasses(t *testing.T) {
	folder, ran := testkit.Suite(t, "suites", "owl2rl"), 0
	for _, row := range readTSV(t, filepath.Join(folder, "index.tsv")) {
		name, kind := row[0], row[1]
		if row[3] != "yes" { // beyond any implementation of the rules
			continue
		}
		ran++
		t.Run(name, func(t *testing.T) {
			d := newDatabase(t, rdf.SourceOf(testkit.ReadQuads(t, filepath.Join(folder, name, "premise.nt"))))
			g := d.view(owl2dl.Request{Regime: owl2dl.OWLRLFull})
			if consistent := d.consistent(owl2dl.OWLRLFull); consistent != (kind != "inconsistent") {
				t.Errorf("consistent = %v in a test of the kind %s", consistent, kind)
			}
			if !strings.HasSuffix(kind, "entailed") {
				return
			}
			conclusion := testkit.ReadQuads(t, filepath.Join(folder, name, "conclusion.nt"))
			for i := range conclusion {
				for _, term := range []*rdf.Term{&conclusion[i].Subject, &conclusion[i].Object} {
					if term.Kind() == rdf.KindBlank {
						*term = rdf.Term("?b" + term.Value())
					}
				}
			}
			holds := len(conclusion) == 0 || len(g.solve(g.query(conclusion...), owl2dl.SolveOptions{})) > 0
			if holds != (kind == "entailed") {
				t.Errorf("the conclusion holds = %v in a test of the kind %s", holds, kind)
			}
		})
	}
	if ran != 317 {
		t.Errorf("ran %d tests, want 317", ran)
	}
}

func ontologyFiles(t testing.TB, name string) rdf.Source {
	files, err := filepath.Glob(filepath.Join(testkit.Suite(t, "suites", "ontologies", name), "*.gz"))
	succeed(t, err)
	return rdfio.Files(files, rdfio.Options{})
}

func TestRealOntologiesGiveTheirClosures(t *testing.T) {
	for _, name := range []string{"brick-soda-hall", "wine-food"} {
		t.Run(name, func(t *testing.T) {
			d := newDatabase(t, ontologyFiles(t, name))
			closure := d.view(owl2dl.Request{}).export()
			var ground []string
			for _, q := range closure {
				if q.Subject.Kind() != rdf.KindBlank && q.Object.Kind() != rdf.KindBlank {
					ground = append(ground, escapeBeyondASCII(fmt.Sprintf("%v %v %v .\n", q.Subject, q.Predicate, q.Object)))
				}
			}
			slices.Sort(ground)
			got := map[string]string{
				"asserted":       fmt.Sprint(len(d.view(owl2dl.Request{Regime: owl2dl.None}).export())),
				"closure":        fmt.Sprint(len(closure)),
				"ground_closure": fmt.Sprint(len(ground)),
				"ground_digest":  fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(ground, ""))))[:16],
				"consistent":     map[bool]string{true: "yes", false: "no"}[d.consistent(owl2dl.OWLRL)],
			}
			for _, row := range readTSV(t, testkit.Suite(t, "suites", "ontologies", name, "expected.tsv")) {
				if got[row[0]] != row[1] {
					t.Errorf("%s = %s, want %s", row[0], got[row[0]], row[1])
				}
			}
		})
	}
}

func escapeBeyondASCII(line string) string {
	var out strings.Builder
	for _, r := range line {
		if r < 0x80 {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, `\u%04X`, r)
		}
	}
	return out.String()
}
