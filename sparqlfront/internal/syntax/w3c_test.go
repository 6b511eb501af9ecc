package syntax_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

// TestW3CSyntax runs every syntax test of the suites, in whichever folder it is.
func TestW3CSyntax(t *testing.T) {
	for _, suite := range []string{"sparql10", "sparql11"} {
		root := testkit.Suite(t, "suites", "w3c", suite)
		manifests, err := fs.Glob(os.DirFS(root), "*/manifest.ttl")
		if err != nil {
			t.Fatal(err)
		}
		count := 0
		for _, manifest := range manifests {
			for _, entry := range testkit.ReadManifest(t, filepath.Join(root, manifest)).Entries() {
				kind := entry.Get("rdf:type").Name()
				if !strings.Contains(kind, "SyntaxTest") {
					continue
				}
				count++
				action := entry.Get("mf:action")
				text, err := os.ReadFile(action.Path())
				if err != nil {
					t.Fatal(err)
				}
				err = parseEither(string(text), syntax.Options{Base: action.Value()}, strings.HasSuffix(action.Path(), ".ru"))
				if (err == nil) != strings.HasPrefix(kind, "Positive") {
					t.Errorf("%s, a %s: %v\n%s", action.Path(), kind, err, text)
				}
			}
		}
		if t.Logf("%s: %d syntax tests", suite, count); count == 0 {
			t.Errorf("%s has no syntax tests", root)
		}
	}
}
