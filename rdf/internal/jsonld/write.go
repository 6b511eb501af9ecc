package jsonld

import (
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/page"
)

// An Encoder writes JSON-LD in expanded form: an array with a node object to a
// line. It needs no context, and [Read] takes it in an object at a time. Values
// stay strings, because a JSON number would not keep its lexical form.
type Encoder struct{ begun bool }

// Append appends a page of quads that are grouped by graph, subject and predicate.
func (e *Encoder) Append(dst []byte, quads []rdf.Quad) ([]byte, error) {
	for graph := range page.ByGraph(quads) {
		name := graph[0].Graph
		if name == "" {
			for subject := range page.BySubject(graph) {
				dst = appendNode(e.next(dst), subject)
			}
			continue
		}
		dst = append(appendID(e.next(dst), name), `, "@graph": [`...)
		separator := "\n    "
		for subject := range page.BySubject(graph) {
			dst = appendNode(append(dst, separator...), subject)
			separator = ",\n    "
		}
		dst = append(dst, "\n  ]}"...)
	}
	return dst, nil
}

// AppendEnd closes the array.
func (e *Encoder) AppendEnd(dst []byte) []byte {
	if !e.begun {
		return append(dst, "[]\n"...)
	}
	return append(dst, "\n]\n"...)
}

func (e *Encoder) next(dst []byte) []byte {
	if e.begun {
		return append(dst, ",\n  "...)
	}
	e.begun = true
	return append(dst, "[\n  "...)
}

func appendNode(dst []byte, quads []rdf.Quad) []byte {
	dst = appendID(dst, quads[0].Subject)
	for property := range page.ByPredicate(quads) {
		key, appendObject := property[0].Predicate.Value(), appendValue
		if key == lex.RDF+"type" && allNodes(property) {
			key, appendObject = "@type", appendName
		}
		dst = append(appendString(append(dst, ", "...), key), ": ["...)
		for i, q := range property {
			if i > 0 {
				dst = append(dst, ", "...)
			}
			dst = appendObject(dst, q.Object)
		}
		dst = append(dst, ']')
	}
	return append(dst, '}')
}

func allNodes(quads []rdf.Quad) bool {
	for _, q := range quads {
		if q.Object.Kind() == rdf.KindLiteral {
			return false
		}
	}
	return true
}

func appendValue(dst []byte, t rdf.Term) []byte {
	if t.Kind() != rdf.KindLiteral {
		return append(appendID(dst, t), '}')
	}
	dst = appendString(append(dst, `{"@value": `...), t.Value())
	if t.Lang() != "" {
		dst = appendString(append(dst, `, "@language": `...), t.Lang())
	} else if t.Datatype() != lex.XSD+"string" {
		dst = appendString(append(dst, `, "@type": `...), t.Datatype())
	}
	return append(dst, '}')
}

// appendID opens an object.
func appendID(dst []byte, node rdf.Term) []byte { return appendName(append(dst, `{"@id": `...), node) }

func appendName(dst []byte, node rdf.Term) []byte {
	if node.Kind() == rdf.KindBlank {
		return appendString(dst, string(node))
	}
	return appendString(dst, node.Value())
}

// appendString writes a string as RFC 8785 does: with no escape it can do without.
func appendString(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	for i := range len(s) {
		switch c := s[i]; {
		case c == '"' || c == '\\':
			dst = append(dst, '\\', c)
		case c >= ' ':
			dst = append(dst, c)
		case c >= '\b' && c <= '\r' && c != '\v':
			dst = append(dst, '\\', "btnvfr"[c-'\b'])
		default:
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(dst, '"')
}
