package jsonld

import (
	"cmp"

	"github.com/scops/scops/rdf/internal/lex"
)

// property adds a member whose name stands for a predicate.
func (e *expander) property(o *object, s *scope, predicate string, v *value) (fault *lex.Fault) {
	var expanded *item
	t, isMap := s.term(v.name), v.kind == jsonObject
	switch {
	case t != nil && t.Type == "@json":
		expanded = &item{kind: valueItem, at: v.at, value: v, datatype: "@json"}
	case isMap && t.has("@language"):
		expanded, fault = languageMap(s, v)
	case isMap && (t.has("@index") || t.has("@id") || t.has("@type")):
		expanded, fault = e.indexMap(s, t, v)
	default:
		expanded, fault = e.element(s, v.name, v, false)
	}
	if expanded == nil || fault != nil {
		return fault
	}
	if t.has("@list") && expanded.kind != listItem {
		expanded = &item{kind: listItem, at: v.at, members: expanded.flat()}
	}
	values := expanded.flat()
	if t.has("@graph") && !t.has("@id") && !t.has("@index") {
		for i := range values {
			values[i] = graphOf(values[i])
		}
	}
	return o.add(edge{at: v.at, predicate: predicate, reverse: t != nil && t.Reverse, values: values})
}

func graphOf(it *item) *item { return &item{kind: graphItem, at: it.at, graph: []*item{it}} }

func (it *item) add(property edge) *lex.Fault {
	for _, subject := range property.values {
		if property.reverse && !subject.isNode() {
			return lex.Faultf(subject.at, "invalid reverse property value: a value or a list cannot be a subject")
		}
	}
	it.edges = append(it.edges, property)
	return nil
}

func languageMap(s *scope, v *value) (*item, *lex.Fault) {
	set := &item{kind: setItem}
	for i := range v.members {
		language := &v.members[i].name
		if s.keyword(*language) == "@none" {
			language = nil
		}
		for _, text := range v.members[i].each() {
			if text.kind == jsonString {
				set.members = append(set.members, &item{kind: valueItem, at: text.at, value: &text, language: language})
			} else if text.kind != jsonNull {
				return nil, text.invalid("invalid language map value", "it must be a string")
			}
		}
	}
	return set, nil
}

// indexMap expands an object whose names say something about the values under them.
func (e *expander) indexMap(s *scope, t *term, v *value) (*item, *lex.Fault) {
	set := &item{kind: setItem}
	for i := range v.members {
		entry := &v.members[i]
		key := &value{kind: jsonString, at: entry.at, text: entry.name}
		inner, fault := e.scopeInMap(s, t, key)
		if fault != nil {
			return nil, fault
		}
		values, fault := e.array(inner, v.name, entry.each(), true)
		if fault != nil {
			return nil, fault
		}
		for _, member := range values.members {
			if t.has("@graph") && member.kind != graphItem {
				member = graphOf(member)
			}
			if fault := e.applyKey(s, t, key, member); fault != nil {
				return nil, fault
			}
			set.members = append(set.members, member)
		}
	}
	return set, nil
}

func (e *expander) scopeInMap(s *scope, t *term, key *value) (*scope, *lex.Fault) {
	if !t.has("@type") {
		return s, nil
	}
	if s.previous != nil {
		s = s.previous
	}
	return e.applyScoped(s, s.term(key.text), key, manner{confined: true})
}

// applyKey gives an item what its name in a map says about it.
func (e *expander) applyKey(s *scope, t *term, key *value, it *item) (fault *lex.Fault) {
	var said *item
	switch {
	case t.has("@index") && t.Index == "", s.keyword(key.text) == "@none":
	case !it.isNode():
		fault = lex.Faultf(it.at, "invalid value object: the name %s can say nothing about a value or a list", lex.Quote(key.text))
	case t.has("@index"):
		predicate := s.property(t.Index)
		said, fault = e.scalar(s, t.Index, key)
		it.edges = append(it.edges, edge{at: key.at, predicate: predicate, values: said.flat()})
		fault = cmp.Or(fault, e.spend(len(predicate)))
	case t.has("@type"):
		said, fault = e.reference(key, s.class(key.text))
		it.edges = append(it.edges, edge{predicate: rdfType, values: said.flat()})
	case it.id == nil:
		said, fault = e.reference(key, s.node(key.text))
		it.id, it.at = said.id, key.at
	}
	return fault
}
