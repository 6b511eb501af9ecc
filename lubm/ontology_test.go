package lubm_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/lubm"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func TestOntologyHasExactlyLehighsAxioms(t *testing.T) {
	theirs := slices.DeleteFunc(testkit.ReadQuads(t, testkit.Suite(t, "lubm", "univ-bench.owl")), func(q rdf.Quad) bool {
		return q.Object.Kind() == rdf.KindLiteral // the annotations
	})
	ours, err := rdfio.Parse(lubm.Ontology(), rdfio.Options{Format: rdfio.Turtle, Mode: rdfio.Strict})
	if err != nil {
		t.Fatal(err)
	}
	if !testkit.Isomorphic(ours, theirs) {
		t.Errorf("our %d triples are not Lehigh's %d", len(ours), len(theirs))
	}
}

func TestImportIsMetInTheNamespaceAskedFor(t *testing.T) {
	const former = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl"
	for iri, other := range map[string]string{lubm.OntologyIRI: former, former: lubm.OntologyIRI} {
		if turtle, ok := lubm.Import(iri); !ok || !strings.Contains(turtle, "<"+iri+"#>") || strings.Contains(turtle, other) {
			t.Errorf("%s is not met in its own namespace", iri)
		}
	}
	if _, ok := lubm.Import("http://example.org/univ-bench.owl"); ok {
		t.Error("an unknown ontology was met")
	}
}
