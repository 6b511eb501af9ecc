package rdf

import (
	"strings"

	"github.com/scops/scops/rdf/internal/lex"
)

// A Term is an IRI, a blank node or a literal, held as one string: its
// N-Triples form with no escapes. That is <iri>, _:label, "text", "text"@tag
// or "text"^^<datatype>, and never ^^xsd:string. Two terms are the same term
// exactly when they are ==. The empty Term stands for no term: an unbound
// variable, or the default graph.
//
// The form is unambiguous because neither a language tag nor an IRI holds a
// quotation mark, so the last one ends the text.
type Term string

// A Kind tells the three sorts of term apart.
type Kind uint8

// The kinds of term. KindNone is the kind of the empty Term.
const (
	KindNone Kind = iota
	KindIRI
	KindBlank
	KindLiteral
)

const (
	xsdString  = lex.XSD + "string"
	langString = lex.RDF + "langString"
)

// IRI returns the term for an absolute IRI.
func IRI(iri string) Term { return Term("<" + iri + ">") }

// Blank returns the blank node with the given label.
func Blank(label string) Term { return Term("_:" + label) }

// Literal returns the literal of a datatype. An empty datatype is xsd:string.
func Literal(text, datatype string) Term {
	if datatype == "" || datatype == xsdString {
		return Term(`"` + text + `"`)
	}
	return Term(`"` + text + `"^^<` + datatype + ">")
}

// LangLiteral returns a literal with a language tag, whose case is kept.
func LangLiteral(text, tag string) Term { return Term(`"` + text + `"@` + tag) }

// Kind returns the sort of term that t is.
func (t Term) Kind() Kind {
	switch {
	case t == "":
		return KindNone
	case t[0] == '<':
		return KindIRI
	case t[0] == '_':
		return KindBlank
	}
	return KindLiteral
}

// Value returns an IRI's text, a blank node's label or a literal's lexical form.
func (t Term) Value() string {
	switch t.Kind() {
	case KindIRI:
		return string(t[1 : len(t)-1])
	case KindBlank:
		return string(t[2:])
	case KindLiteral:
		return string(t[1:t.closingQuote()])
	}
	return ""
}

// Datatype returns a literal's datatype IRI, and "" for any other term.
func (t Term) Datatype() string {
	if t.Kind() != KindLiteral {
		return ""
	}
	switch t[len(t)-1] {
	case '"':
		return xsdString
	case '>':
		return string(t[t.closingQuote()+len(`"^^<`) : len(t)-1])
	}
	return langString
}

// Lang returns a literal's language tag, or "" if it has none.
func (t Term) Lang() string {
	if t.Kind() != KindLiteral || t[len(t)-1] == '"' || t[len(t)-1] == '>' {
		return ""
	}
	return string(t[t.closingQuote()+len(`"@`):])
}

func (t Term) closingQuote() int { return strings.LastIndexByte(string(t), '"') }

// String returns t in N-Triples syntax.
func (t Term) String() string { return string(t.Append(nil)) }

// Append appends t in N-Triples syntax, which has no raw tab or line break.
func (t Term) Append(dst []byte) []byte {
	if t.Kind() != KindLiteral {
		return append(dst, t...)
	}
	const hex = "0123456789ABCDEF"
	done := 0
	for i, end := 1, t.closingQuote(); i < end; i++ {
		c := t[i]
		if c >= ' ' && c != '"' && c != '\\' && c != 0x7f {
			continue
		}
		dst = append(dst, t[done:i]...)
		done = i + 1
		if short := strings.IndexByte("\"\\\n\r\t\b\f", c); short >= 0 {
			dst = append(dst, '\\', `"\nrtbf`[short])
		} else {
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(dst, t[done:]...)
}

// A Quad is a triple in a graph. An empty Graph is the default graph.
type Quad struct {
	Subject, Predicate, Object, Graph Term
}
