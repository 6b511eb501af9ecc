package testkit

import (
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

// ReadQuads returns the quads of a file, whose base is its own file: IRI.
func ReadQuads(t testing.TB, path string) []rdf.Quad {
	t.Helper()
	quads, err := rdfio.Files([]string{path}, rdfio.Options{}).Collect(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return quads
}

// ReadManifest returns the manifest node of a W3C test manifest.
func ReadManifest(t testing.TB, path string) Node {
	t.Helper()
	root := NodeOf(ReadQuads(t, path), "")
	root.graph.include = func(path string) Node { return ReadManifest(t, path) }
	manifests := root.Instances("mf:Manifest")
	if len(manifests) != 1 {
		t.Fatalf("%s describes %d manifests, want 1", path, len(manifests))
	}
	return manifests[0]
}

// A Node is a term from which a graph can be walked. Its methods take a full
// IRI, or a name with one of the prefixes that the W3C's manifests use. Where
// there is no node they return one with an empty Term, on which they all work.
type Node struct {
	Term  rdf.Term
	graph *graph
}

type graph struct {
	quads   []rdf.Quad
	objects map[[2]rdf.Term][]Node
	include func(path string) Node
}

// NodeOf returns the node of a term among quads, whose graphs it ignores.
func NodeOf(quads []rdf.Quad, term rdf.Term) Node {
	g := &graph{quads: quads, objects: map[[2]rdf.Term][]Node{}}
	for _, q := range quads {
		key := [2]rdf.Term{q.Subject, q.Predicate}
		g.objects[key] = append(g.objects[key], Node{q.Object, g})
	}
	return Node{term, g}
}

// All returns the values of a property, in the order of the document.
func (n Node) All(property string) []Node {
	if n.graph == nil {
		return nil
	}
	return n.graph.objects[[2]rdf.Term{n.Term, expand(property)}]
}

// Get returns the first value of a property.
func (n Node) Get(property string) Node {
	if values := n.All(property); len(values) > 0 {
		return values[0]
	}
	return Node{graph: n.graph}
}

// List returns the members of the collection that n starts.
func (n Node) List() []Node {
	var members []Node
	for ; n.Get("rdf:first").Term != ""; n = n.Get("rdf:rest") {
		members = append(members, n.Get("rdf:first"))
	}
	return members
}

// Is reports whether n has a type.
func (n Node) Is(class string) bool {
	for _, own := range n.All("rdf:type") {
		if own.Term == expand(class) {
			return true
		}
	}
	return false
}

// Instances returns the nodes of a type in n's graph.
func (n Node) Instances(class string) []Node {
	if n.graph == nil {
		return nil
	}
	var nodes []Node
	isA, wanted := expand("rdf:type"), expand(class)
	for _, q := range n.graph.quads {
		if q.Predicate == isA && q.Object == wanted {
			nodes = append(nodes, Node{q.Subject, n.graph})
		}
	}
	return nodes
}

// Entries returns the tests of a manifest and of those that it includes.
func (n Node) Entries() []Node {
	entries := n.Get("mf:entries").List()
	for _, included := range n.Get("mf:include").List() {
		entries = append(entries, n.graph.include(included.Path()).Entries()...)
	}
	return entries
}

// Value returns the text of n's IRI or literal.
func (n Node) Value() string { return n.Term.Value() }

// Name returns the fragment of n's IRI, or else its last segment.
func (n Node) Name() string { return n.Value()[strings.LastIndexAny(n.Value(), "#/")+1:] }

// Path returns the path that a file: IRI names, and "" for any other term.
func (n Node) Path() string {
	address, err := url.Parse(n.Value())
	if err != nil || address.Scheme != "file" {
		return ""
	}
	if onDrive := strings.TrimPrefix(address.Path, "/"); filepath.VolumeName(onDrive) != "" {
		return filepath.FromSlash(onDrive)
	}
	return filepath.FromSlash(address.Path)
}

func expand(name string) rdf.Term {
	const dawg = "http://www.w3.org/2001/sw/DataAccess/tests/"
	prefix, local, _ := strings.Cut(name, ":")
	namespace, known := map[string]string{
		"rdf":   "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
		"rdfs":  "http://www.w3.org/2000/01/rdf-schema#",
		"mf":    dawg + "test-manifest#",
		"qt":    dawg + "test-query#",
		"dawgt": dawg + "test-dawg#",
		"rs":    dawg + "result-set#",
		"ut":    "http://www.w3.org/2009/sparql/tests/test-update#",
		"sd":    "http://www.w3.org/ns/sparql-service-description#",
		"rdft":  "http://www.w3.org/ns/rdftest#",
		"ht":    "http://www.w3.org/2011/http#",
		"cnt":   "http://www.w3.org/2011/content#",
		"ent":   "http://www.w3.org/ns/entailment/",
		"pr":    "http://www.w3.org/ns/owl-profile/",
	}[prefix]
	if !known {
		return rdf.IRI(name)
	}
	return rdf.IRI(namespace + local)
}
