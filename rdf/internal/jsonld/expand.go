package jsonld

import (
	"context"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

type itemKind uint8

const (
	nodeItem  itemKind = iota
	graphItem          // a node that has a graph, and at most an @id and an @index beside it
	valueItem
	listItem
	setItem // never inside another item
)

// An item is a piece of expanded JSON-LD. The nil item is null.
type item struct {
	kind      itemKind
	onlyGraph bool
	at        int

	id       *string
	edges    []edge
	graph    []*item
	included []*item

	members []*item // of a list or a set

	value    *value
	datatype string
	language *string
}

// An edge is a property of a node, with its values.
type edge struct {
	at        int
	predicate string
	reverse   bool
	values    []*item
}

const rdfType = lex.RDF + "type"

// flat returns the items that an item stands for as the value of a property.
func (it *item) flat() []*item {
	switch {
	case it == nil:
		return nil
	case it.kind == setItem:
		return it.members
	}
	return []*item{it}
}

func (it *item) isNode() bool { return it.kind == nodeItem || it.kind == graphItem }

// An expander runs the specification's expansion algorithm.
type expander struct {
	ctx     context.Context
	doc     *parse.Document
	fetch   Fetch
	options *ld.JsonLdOptions
	initial *scope

	loaded map[string]*value      // the remote contexts
	made   map[application]*scope // the scopes that may be asked for again
	kept   int64                  // bytes that made may hold on to
	spent  int64                  // bytes, on the current object
}

func newExpander(ctx context.Context, doc *parse.Document, fetch Fetch) *expander {
	return &expander{
		ctx: ctx, doc: doc, fetch: fetch, options: ld.NewJsonLdOptions(""), initial: &scope{base: doc.Base},
		loaded: map[string]*value{}, made: map[application]*scope{},
	}
}

// What contexts and IRIs cost is not bounded by the size of the text, and so is
// counted as they are made.
const (
	scopeBytes = 200
	termBytes  = 300
	mostKept   = 32 << 20
)

// spend also notices cancellation, which Read then reports in place of the fault.
func (e *expander) spend(bytes int) *lex.Fault {
	if e.spent += int64(bytes); e.exhausted() {
		return tooLarge(e.doc)
	}
	return nil
}

func (e *expander) exhausted() bool { return e.spent > e.doc.MaxMemory || e.ctx.Err() != nil }

func (e *expander) topObject(object *value, size int) (*item, *lex.Fault) {
	expanded, fault := e.element(e.initial, "@graph", object, false)
	if e.kept += e.spent + int64(size)*memoryPerByte; e.kept > mostKept {
		clear(e.made)
		e.kept = 0
	}
	e.spent = 0
	return expanded, fault
}

// element expands the value of a property. The property of the document itself
// is @graph. inMap is for a value in an index, @id or @type map.
func (e *expander) element(s *scope, property string, v *value, inMap bool) (*item, *lex.Fault) {
	switch {
	case v.kind == jsonArray:
		return e.array(s, property, v.members, inMap)
	case v.kind == jsonObject:
		return e.object(s, property, v, inMap)
	case v.kind == jsonNull || property == "@graph":
		return nil, nil
	}
	s, fault := e.applyScoped(s, s.term(property), v, manner{overrides: true})
	if fault != nil {
		return nil, fault
	}
	return e.scalar(s, property, v)
}

func (e *expander) array(s *scope, property string, values []value, inMap bool) (*item, *lex.Fault) {
	set, inList := &item{kind: setItem}, s.term(property).has("@list")
	for i := range values {
		member, fault := e.element(s, property, &values[i], inMap)
		if fault != nil {
			return nil, fault
		}
		if inList && member != nil && member.kind == setItem {
			member.kind, member.at = listItem, values[i].at
		}
		set.members = append(set.members, member.flat()...)
	}
	return set, nil
}

// scalar is the specification's value expansion.
func (e *expander) scalar(s *scope, property string, v *value) (*item, *lex.Fault) {
	datatype, language := "", s.language
	if t := s.term(property); t != nil {
		if datatype = t.Type; t.HasLanguage {
			language = t.Language
		}
	}
	switch isText := v.kind == jsonString; {
	case isText && datatype == "@id":
		return e.reference(v, s.node(v.text))
	case isText && datatype == "@vocab":
		return e.reference(v, s.class(v.text))
	case datatype != "" && datatype != "@id" && datatype != "@vocab" && datatype != "@none":
		return &item{kind: valueItem, at: v.at, value: v, datatype: datatype}, nil
	case isText:
		return &item{kind: valueItem, at: v.at, value: v, language: language}, nil
	}
	return &item{kind: valueItem, at: v.at, value: v}, nil
}

func (e *expander) reference(v *value, id string) (*item, *lex.Fault) {
	return &item{at: v.at, id: &id}, e.spend(len(id))
}

func (e *expander) object(s *scope, property string, v *value, inMap bool) (*item, *lex.Fault) {
	t := s.term(property)
	if s.previous != nil && !inMap && isNestedNode(s, v) {
		s = s.previous
	}
	s, fault := e.applyScoped(s, t, v, manner{overrides: true})
	if own := v.get("@context"); own != nil && fault == nil {
		s, fault = e.apply(s, own, manner{origin: e.doc.Base})
	}
	if fault != nil {
		return nil, fault
	}
	o := &object{item: &item{at: v.at}, property: property, untyped: s}
	if s, fault = e.applyTypes(s, v); fault != nil {
		return nil, fault
	}
	if fault := e.members(o, s, v); fault != nil {
		return nil, fault
	}
	expanded, fault := o.finish(v)
	if fault != nil || property == "@graph" && o.statesNothing() {
		return nil, fault
	}
	return expanded, nil
}

// isNestedNode reports whether an object is more than a value or a reference.
func isNestedNode(s *scope, v *value) bool {
	return !slices.ContainsFunc(v.members, func(member value) bool {
		key := s.keyword(member.name)
		return key == "@value" || key == "@id" && len(v.members) == 1
	})
}

// applyTypes applies the contexts of an object's types, in the order of their names.
func (e *expander) applyTypes(untyped *scope, v *value) (s *scope, fault *lex.Fault) {
	var scoped []value
	for i := range v.members {
		member := &v.members[i]
		if untyped.keyword(member.name) != "@type" {
			continue
		}
		for _, class := range member.each() {
			if t := untyped.term(class.text); t != nil && t.context != nil {
				class.name = member.name
				scoped = append(scoped, class)
			}
		}
	}
	slices.SortFunc(scoped, func(a, b value) int {
		return slices.Compare([]string{a.name, a.text}, []string{b.name, b.text})
	})
	s = untyped
	for i := 0; i < len(scoped) && fault == nil; i++ {
		s, fault = e.applyScoped(s, untyped.term(scoped[i].text), &scoped[i], manner{confined: true})
	}
	return s, fault
}

// members adds the members of a JSON object, or of one nested in it, to o.
func (e *expander) members(o *object, s *scope, v *value) *lex.Fault {
	for i := range v.members {
		member := &v.members[i]
		key := s.property(member.name)
		fault := e.spend(len(key))
		switch {
		case member.name == "@annotation":
			fault = lex.Faultf(member.at, "annotations, from RDF-star, are not supported")
		case fault != nil, key == "@context", key == nothing:
		case ld.IsKeyword(key):
			fault = e.keyword(o, s, key, member)
		case strings.Contains(key, ":"):
			fault = e.property(o, s, key, member)
		}
		if fault != nil {
			return fault
		}
	}
	return nil
}
