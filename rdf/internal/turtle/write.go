package turtle

import (
	"maps"
	"slices"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/page"
)

// An Encoder writes TriG, which is Turtle as long as no quad has a graph. Each
// page starts with the prefixes that it is the first to use.
type Encoder struct {
	prefixes rdf.Prefixes
	declared map[string]bool
	spelled  map[rdf.Term]string // the IRIs of this page
	body     []byte
	begun    bool
}

// NewEncoder returns an encoder that may use the given prefixes.
func NewEncoder(prefixes rdf.Prefixes) *Encoder {
	return &Encoder{prefixes: maps.Clone(prefixes), declared: map[string]bool{}, spelled: map[rdf.Term]string{}}
}

// Append appends a page of quads that are grouped by graph, subject and predicate.
func (e *Encoder) Append(dst []byte, quads []rdf.Quad) ([]byte, error) {
	if len(quads) == 0 {
		return dst, nil
	}
	clear(e.spelled)
	e.body = e.body[:0]
	for graph := range page.ByGraph(quads) {
		e.graph(graph)
	}

	var header []byte
	for _, name := range slices.Sorted(maps.Keys(e.declared)) {
		if !e.declared[name] {
			e.declared[name] = true
			header = append(header, "@prefix "+name+": <"+e.prefixes[name]+"> .\n"...)
		}
	}
	body := e.body
	switch {
	case e.begun && header != nil:
		dst = append(dst, '\n')
	case !e.begun && header == nil:
		body = body[len("\n"):]
	}
	e.begun = true
	return append(append(dst, header...), body...), nil
}

// AppendEnd appends nothing, because every page is complete.
func (e *Encoder) AppendEnd(dst []byte) []byte { return dst }

// graph and subject start with an empty line.
func (e *Encoder) graph(quads []rdf.Quad) {
	name, indent := quads[0].Graph, ""
	if name != "" {
		e.put("\n")
		e.term(name)
		e.put(" {")
		indent = "    "
	}
	for subject := range page.BySubject(quads) {
		e.subject(subject, indent)
	}
	if name != "" {
		e.put("}\n")
	}
}

func (e *Encoder) subject(quads []rdf.Quad, indent string) {
	e.put("\n", indent)
	e.term(quads[0].Subject)
	for i, q := range quads {
		switch {
		case i == 0:
			e.put(" ")
			e.verb(q.Predicate)
		case q.Predicate != quads[i-1].Predicate:
			e.put(" ;\n", indent, "    ")
			e.verb(q.Predicate)
		default:
			e.put(",\n", indent, "       ")
		}
		e.put(" ")
		e.term(q.Object)
	}
	e.put(" .\n")
}

func (e *Encoder) verb(predicate rdf.Term) {
	if predicate == "<"+lex.RDF+"type>" {
		e.put("a")
	} else {
		e.term(predicate)
	}
}

func (e *Encoder) term(t rdf.Term) {
	switch {
	case t.Kind() == rdf.KindIRI:
		e.put(e.spell(t))
	case t[len(t)-1] != '>':
		e.body = t.Append(e.body)
	case lex.IsBare(t.Value(), t.Datatype()):
		e.put(t.Value())
	default:
		datatype := len(t) - len(t.Datatype()) - len("<>")
		e.body = t[:datatype-len("^^")].Append(e.body)
		e.put("^^", e.spell(t[datatype:]))
	}
}

func (e *Encoder) spell(iri rdf.Term) string {
	spelling, known := e.spelled[iri]
	if known {
		return spelling
	}
	spelling = string(iri)
	if name, local, ok := e.prefixes.Split(iri.Value()); ok {
		spelling = name + ":" + local
		if !e.declared[name] {
			e.declared[name] = false // wanted, and not yet written
		}
	}
	e.spelled[iri] = spelling
	return spelling
}

func (e *Encoder) put(texts ...string) {
	for _, text := range texts {
		e.body = append(e.body, text...)
	}
}
