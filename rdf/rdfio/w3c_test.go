package rdfio_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func TestW3CSuitesPassInFull(t *testing.T) {
	for folder, format := range map[string]rdfio.Format{
		"rdf-n-triples": rdfio.NTriples, "rdf-n-quads": rdfio.NQuads,
		"rdf-turtle": rdfio.Turtle, "rdf-trig": rdfio.TriG, "rdf-xml": rdfio.RDFXML,
	} {
		t.Run(folder, func(t *testing.T) {
			dir := testkit.Suite(t, "suites", "w3c", folder)
			manifest := testkit.ReadManifest(t, filepath.Join(dir, "manifest.ttl"))
			entries := manifest.Entries()
			if len(entries) == 0 {
				t.Fatal("the manifest lists no test")
			}
			for _, entry := range entries {
				base := entry.Get("mf:action").Value()
				if assumed := manifest.Get("mf:assumedTestBase").Value(); assumed != "" {
					base = assumed + strings.TrimPrefix(base, rdfio.FileIRI(dir)+"/")
				}
				t.Run(entry.Name(), func(t *testing.T) { runW3C(t, entry, format, base) })
			}
			t.Logf("%d tests", len(entries))
		})
	}
}

func runW3C(t *testing.T, entry testkit.Node, format rdfio.Format, base string) {
	path := []string{entry.Get("mf:action").Path()}
	got, err := rdfio.Files(path, rdfio.Options{Format: format, Base: base, Mode: rdfio.Strict}).Collect(t.Context())
	if strings.Contains(entry.Get("rdf:type").Name(), "Negative") {
		if fault := (*rdf.SyntaxError)(nil); !errors.As(err, &fault) || fault.Line == 0 {
			t.Fatalf("got %v and the error %v, want a syntax error with a place", got, err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if result := entry.Get("mf:result"); result.Term != "" {
		assertSame(t, got, testkit.ReadQuads(t, result.Path()))
	}

	// A valid document must not need its name or the strict mode.
	sniffed, err := rdfio.Parse(contents(t, path[0]), rdfio.Options{Base: base})
	if err != nil {
		t.Fatalf("with the format left to be found: %v", err)
	}
	assertSame(t, sniffed, got)
}
