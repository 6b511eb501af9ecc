package rdf

import (
	"strings"

	"github.com/scops/scops/rdf/internal/lex"
)

// Prefixes maps prefix names, without their colon, to namespaces.
type Prefixes map[string]string

// CommonPrefixes returns a new map with rdf, rdfs, owl and xsd.
func CommonPrefixes() Prefixes {
	return Prefixes{
		"rdf":  lex.RDF,
		"rdfs": "http://www.w3.org/2000/01/rdf-schema#",
		"owl":  "http://www.w3.org/2002/07/owl#",
		"xsd":  lex.XSD,
	}
}

// Split finds the longest namespace of iri that leaves a local name which
// Turtle and SPARQL can write without escapes. Of two names for one namespace
// it takes the first in alphabetical order.
func (p Prefixes) Split(iri string) (name, local string, ok bool) {
	for candidate, namespace := range p {
		rest, found := strings.CutPrefix(iri, namespace)
		if !found || ok && (len(rest) > len(local) || len(rest) == len(local) && candidate > name) {
			continue
		}
		if n, escaped := lex.Local(rest); n == len(rest) && !escaped && lex.Prefix(candidate) == len(candidate) && IsAbsolute(namespace) {
			name, local, ok = candidate, rest, true
		}
	}
	return name, local, ok
}

// Shorten returns t as Turtle writes it: with a prefix where one fits, and a
// number or a boolean bare if it reads back as the same term.
func (p Prefixes) Shorten(t Term) string {
	switch t.Kind() {
	case KindIRI:
		if name, local, ok := p.Split(t.Value()); ok {
			return name + ":" + local
		}
	case KindLiteral:
		text, datatype := t.Value(), t.Datatype()
		if lex.IsBare(text, datatype) {
			return text
		}
		if t[len(t)-1] == '>' {
			return Literal(text, "").String() + "^^" + p.Shorten(IRI(datatype))
		}
	}
	return t.String()
}
