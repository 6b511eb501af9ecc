package rdfio_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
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

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func parse(t testing.TB, text string, o rdfio.Options) []rdf.Quad {
	t.Helper()
	quads, err := rdfio.Parse(text, o)
	if err != nil {
		t.Fatal(err)
	}
	return quads
}

func written(format rdfio.Format, prefixes rdf.Prefixes, quads []rdf.Quad) (string, error) {
	var text strings.Builder
	w := rdfio.NewWriter(&text, format, prefixes)
	err := errors.Join(rdf.SourceOf(quads)(context.Background(), w.WriteBatch), w.Close())
	return text.String(), err
}

func write(t testing.TB, format rdfio.Format, prefixes rdf.Prefixes, quads []rdf.Quad) string {
	t.Helper()
	text, err := written(format, prefixes, quads)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func syntaxError(t testing.TB, err error) *rdf.SyntaxError {
	t.Helper()
	var fault *rdf.SyntaxError
	if !errors.As(err, &fault) {
		t.Fatalf("got the error %v, want a syntax error", err)
	}
	return fault
}

// save writes files, given as pairs of a name and a text, into a new directory.
func save(t testing.TB, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		path := filepath.Join(dir, file[0])
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(file[1]), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

const staffNamespace = "http://staff.example.org/ontology/directory#"

// staff returns triples in the shape of most data: a few about each subject,
// with long IRIs, few predicates and short literals.
func staff(people int) []rdf.Quad {
	var quads []rdf.Quad
	person := func(i int) rdf.Term {
		return rdf.IRI(fmt.Sprintf("http://www.Department%d.Company0.example/SeniorEngineer%d", i/500, i%500))
	}
	for i := range people {
		for _, said := range [][2]rdf.Term{
			{rdf.IRI(rdf.CommonPrefixes()["rdf"] + "type"), rdf.IRI(staffNamespace + "SeniorEngineer")},
			{rdf.IRI(staffNamespace + "name"), rdf.Literal(fmt.Sprint("SeniorEngineer", i%500), "")},
			{rdf.IRI(staffNamespace + "emailAddress"), rdf.Literal(fmt.Sprintf("engineer%d@company0.example", i), "")},
			{rdf.IRI(staffNamespace + "reportsTo"), person(i / 10 * 10)},
			{rdf.IRI(staffNamespace + "worksWith"), person(i + 1)},
			{rdf.IRI(staffNamespace + "worksWith"), person(i + 2)},
		} {
			quads = append(quads, rdf.Quad{Subject: person(i), Predicate: said[0], Object: said[1]})
		}
	}
	return quads
}

// inXML wraps node elements in a document that declares e: and rdf:.
func inXML(nodes string) string {
	return `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="a:">` + "\n" + nodes + "\n</rdf:RDF>\n"
}
