package rdfxml

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/page"
	"github.com/scops/scops/rdf/internal/xmlscan"
)

// An Encoder writes RDF/XML. The root element declares the namespaces of the
// first page's predicates; a later predicate declares its own.
type Encoder struct {
	offered  map[string]string    // by namespace, the prefix that the caller would like
	declared map[string]string    // by namespace, the prefixes of the root element
	elements map[rdf.Term]element // of this page's predicates
	out      []byte
	err      error
}

// An element is how a predicate is written.
type element struct{ name, declaration string }

// NewEncoder returns an encoder that may use the given prefixes.
func NewEncoder(prefixes rdf.Prefixes) *Encoder {
	e := &Encoder{offered: map[string]string{}, elements: map[rdf.Term]element{}}
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(prefixes))) {
		if isNCName(name) && name != "rdf" && !strings.HasPrefix(strings.ToLower(name), "xml") {
			e.offered[prefixes[name]] = name
		}
	}
	return e
}

// Append appends a page of triples that are grouped by subject.
func (e *Encoder) Append(dst []byte, triples []rdf.Quad) ([]byte, error) {
	e.out = dst
	clear(e.elements)
	if e.declared == nil {
		e.root(triples)
	}
	for subject := range page.BySubject(triples) {
		e.out = append(e.out, "  <rdf:Description"...)
		e.node("rdf:about", subject[0].Subject)
		e.out = append(e.out, ">\n"...)
		for _, q := range subject {
			e.property(e.element(q.Predicate), q.Object)
		}
		e.out = append(e.out, "  </rdf:Description>\n"...)
	}
	return e.out, e.err
}

// AppendEnd closes the root element, which Append must have opened.
func (e *Encoder) AppendEnd(dst []byte) []byte { return append(dst, "</rdf:RDF>\n"...) }

func (e *Encoder) root(triples []rdf.Quad) {
	e.declared = map[string]string{lex.RDF: "rdf"}
	e.out = append(e.out, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<rdf:RDF xmlns:rdf="`+lex.RDF+`"`...)
	taken := map[string]bool{"": true}
	for _, name := range e.offered {
		taken[name] = true
	}
	made := 0
	for run := range page.ByPredicate(triples) {
		namespace, _ := e.split(run[0].Predicate)
		if e.declared[namespace] != "" {
			continue
		}
		name, offered := e.offered[namespace]
		for !offered && taken[name] {
			made++
			name = fmt.Sprint("ns", made)
		}
		e.declared[namespace] = name
		e.out = append(e.out, "\n   "...)
		e.attribute("xmlns:"+name, namespace)
	}
	e.out = append(e.out, ">\n"...)
}

func (e *Encoder) element(predicate rdf.Term) element {
	t, known := e.elements[predicate]
	if known {
		return t
	}
	namespace, local := e.split(predicate)
	if prefix, ok := e.declared[namespace]; ok {
		t = element{name: prefix + ":" + local}
	} else {
		t = element{name: local, declaration: namespace}
	}
	e.elements[predicate] = t
	return t
}

// split finds the longest end of a predicate that is an XML name.
func (e *Encoder) split(predicate rdf.Term) (namespace, local string) {
	iri := predicate.Value()
	start := len(iri)
	for i := len(iri); i > 0; {
		r, size := utf8.DecodeLastRuneInString(iri[:i])
		if !lex.IsNameChar(r) && r != '.' {
			break
		}
		if i -= size; lex.IsNameStart(r) && iri[:i] != xmlscan.XMLNSNamespace {
			start = i
		}
	}
	namespace, local = iri[:start], iri[start:]
	if local == "" || namespace == lex.RDF && isReserved(local) {
		e.fail(fmt.Errorf("RDF/XML has no way to write the predicate %s: use turtle or ntriples", predicate))
	}
	return namespace, local
}

func (e *Encoder) property(t element, object rdf.Term) {
	e.out = append(append(e.out, "    <"...), t.name...)
	if t.declaration != "" {
		e.attribute("xmlns", t.declaration)
	}
	switch {
	case object.Kind() != rdf.KindLiteral:
		e.node("rdf:resource", object)
		e.out = append(e.out, "/>\n"...)
		return
	case object.Lang() != "":
		e.attribute("xml:lang", object.Lang())
	case object.Datatype() != lex.XSD+"string":
		e.attribute("rdf:datatype", object.Datatype())
	}
	e.out = append(e.out, '>')
	e.text(object.Value(), false)
	e.out = append(append(append(e.out, "</"...), t.name...), ">\n"...)
}

func (e *Encoder) node(attribute string, t rdf.Term) {
	if t.Kind() == rdf.KindIRI {
		e.attribute(attribute, t.Value())
		return
	}
	// A label may start with a digit and an XML name may not. Labels that start
	// with an underscore get one too, so that no two become the same.
	label := t.Value()
	if label == "" || lex.IsDigit(label[0]) || label[0] == '_' {
		label = "_" + label
	}
	e.attribute("rdf:nodeID", label)
}

func (e *Encoder) attribute(name, value string) {
	e.out = append(append(append(e.out, ' '), name...), `="`...)
	e.text(value, true)
	e.out = append(e.out, '"')
}

func (e *Encoder) text(text string, inAttribute bool) {
	for _, r := range text {
		if !xmlscan.IsChar(r) {
			e.fail(fmt.Errorf("XML cannot hold the character %U in %s: use turtle or ntriples", r, lex.Quote(text)))
			return
		}
	}
	e.out = appendEscaped(e.out, text, inAttribute)
}

func (e *Encoder) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}
