package lubm

import (
	_ "embed"
	"strings"
)

const (
	// OntologyIRI names univ-bench, the ontology that the data is written in.
	OntologyIRI = "http://swat.cse.lehigh.edu/onto/univ-bench.owl"
	// Namespace begins the IRI of each of its classes and properties.
	Namespace = OntologyIRI + "#"

	// formerIRI is where the ontology first stood. Data that uses it is still about.
	formerIRI = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl"
)

//go:embed univ-bench.ttl
var ontology string

// Ontology returns the axioms of univ-bench in Turtle.
func Ontology() string { return ontology }

// Import returns the ontology in Turtle, in the namespace that goes with iri,
// if iri is one of the two names under which univ-bench is imported.
func Import(iri string) (turtle string, ok bool) {
	switch strings.TrimSuffix(iri, "#") {
	case OntologyIRI:
		return ontology, true
	case formerIRI:
		return strings.ReplaceAll(ontology, OntologyIRI, formerIRI), true
	}
	return "", false
}
