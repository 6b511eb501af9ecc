package rdfio_test

import (
	"os"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
)

func assertSame(t testing.TB, got, want []rdf.Quad) {
	t.Helper()
	if !testkit.Isomorphic(got, want) {
		t.Fatalf("got  %d quads: %.2000q\nwant %d quads: %.2000q", len(got), got[:min(len(got), 20)], len(want), want[:min(len(want), 20)])
	}
}

func contents(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
