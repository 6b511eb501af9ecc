package jsonld

import (
	"reflect"
	"slices"

	"github.com/piprate/json-gold/ld"

	"github.com/scops/scops/rdf/internal/lex"
)

// json-gold mistakes two kinds of scoped context. It never applies that of an
// alias of @nest, which is therefore refused. And it looks for a term's
// @container and @reverse after it has applied the term's own context, which may
// have cleared the term or redefined it.

// standIn is the IRI of a term that is put back into the context that cleared
// it. Data that uses the term in there would get this IRI, and is refused.
const standIn = "x-scops:cleared-term"

// scopes holds what the contexts of one object have shown so far.
type scopes struct {
	aliases map[string][]string // the terms that have each @id
	scoped  map[string]bool     // the terms that have a context
	opaque  string              // a @base that isOpaque
	fault   *lex.Fault
}

func newScopes() *scopes { return &scopes{aliases: map[string][]string{}, scoped: map[string]bool{}} }

// mend visits all contexts in a value, and changes those that can be mended.
func (s *scopes) mend(value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			s.mend(item)
		}
	case map[string]any:
		for name, member := range value {
			if name == "@context" {
				s.mendContext(member)
			} else if name != "@value" {
				s.mend(member)
			}
		}
	}
}

func (s *scopes) mendContext(context any) {
	for _, part := range ld.Arrayify(context) {
		definitions, _ := part.(map[string]any)
		if base, _ := definitions["@base"].(string); isOpaque(base) {
			s.opaque = base
		}
		for term, value := range definitions {
			definition, expanded := value.(map[string]any)
			if expanded {
				value = definition["@id"]
			}
			if id, isString := value.(string); isString {
				s.aliases[id] = append(s.aliases[id], term)
			}
			if inner, scoped := definition["@context"]; scoped {
				s.scoped[term] = true
				s.mendContext(inner)
				s.keepShape(term, definition)
			}
		}
	}
}

// keepShape sees to it that a term has the same shape inside its own context.
func (s *scopes) keepShape(term string, definition map[string]any) {
	shape, parts := shapeOf(definition), ld.Arrayify(definition["@context"])
	for i, part := range slices.Backward(parts) {
		definitions, _ := part.(map[string]any)
		if inner, redefined := definitions[term]; redefined {
			if again, _ := inner.(map[string]any); !reflect.DeepEqual(shape, shapeOf(again)) {
				s.fault = lex.Faultf(0, "the context of the term %s gives that term another @container or @reverse, which is not supported", lex.Quote(term))
				s.fault.Hint = "give the inner term another name"
			}
			return
		}
		if part == nil {
			if len(shape) > 0 {
				if shape["@reverse"] == nil {
					shape["@id"] = standIn
				}
				definition["@context"] = slices.Insert(parts, i+1, any(map[string]any{term: shape}))
			}
			return
		}
	}
}

// shapeOf returns the part of a definition that says how a term's values are laid out.
func shapeOf(definition map[string]any) map[string]any {
	shape := map[string]any{}
	for _, key := range []string{"@container", "@index"} {
		if value := definition[key]; value != nil && value != "@set" {
			shape[key] = value
		}
	}
	if definition["@reverse"] != nil {
		shape["@reverse"] = standIn
	}
	return shape
}

// unsupported returns a fault if the contexts have what cannot be mended.
func (s *scopes) unsupported() *lex.Fault {
	seen := map[string]bool{}
	for nests := slices.Clone(s.aliases["@nest"]); len(nests) > 0; nests = nests[1:] {
		switch term := nests[0]; {
		case s.scoped[term]:
			fault := lex.Faultf(0, "the term %s stands for @nest and has a context, which is not supported", lex.Quote(term))
			fault.Hint = "move its definitions to the outer context"
			return fault
		case !seen[term]:
			seen[term], nests = true, append(nests, s.aliases[term]...)
		}
	}
	return s.fault
}
