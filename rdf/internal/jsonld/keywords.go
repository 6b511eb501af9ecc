package jsonld

import (
	"slices"

	"github.com/scops/scops/rdf/internal/lex"
)

// An object is an item whose members are still being read.
type object struct {
	*item
	property string   // that it is a value of
	untyped  *scope   // before the contexts of its types
	keywords []string // that it has, each once
	types    []*item
	typeList bool // whether the types were given as an array
}

func (o *object) has(keyword string) bool { return slices.Contains(o.keywords, keyword) }

// hasOnly reports whether the object has no property and no keyword but these.
func (o *object) hasOnly(allowed ...string) bool {
	return len(o.edges) == 0 && !slices.ContainsFunc(o.keywords, func(key string) bool { return !slices.Contains(allowed, key) })
}

// statesNothing reports whether a finished object has no meaning outside a property.
func (o *object) statesNothing() bool {
	return o.kind == valueItem || o.kind == listItem || o.hasOnly("@id")
}

// keyword adds a member whose name stands for a keyword.
func (e *expander) keyword(o *object, s *scope, key string, v *value) (fault *lex.Fault) {
	if o.property == "@reverse" {
		return v.invalid("invalid reverse property map", "%s cannot be reversed", key)
	}
	if o.has(key) && key != "@type" && key != "@included" {
		return v.invalid("colliding keywords", "this object has %s twice", key)
	}
	var inner *item
	switch key {
	case "@id":
		if fault = checkString(v, "invalid @id value"); fault == nil {
			inner, fault = e.reference(v, s.node(v.text))
			o.id, o.at = inner.id, v.at
		}
	case "@type":
		fault = e.types(o, v)
	case "@value":
		o.value = v
	case "@language":
		o.language, fault = &v.text, checkString(v, "invalid language-tagged string")
	case "@direction":
		fault = checkDirection(v)
	case "@index":
		fault = checkString(v, "invalid @index value")
	case "@graph":
		inner, fault = e.element(s, key, v, false)
		o.graph = inner.flat()
	case "@list", "@set":
		inner, fault = e.element(s, o.property, v, false)
		if o.members = inner.flat(); key == "@set" && inner != nil {
			o.kind = setItem
		}
	case "@included":
		fault = e.included(o, s, v)
	case "@reverse":
		fault = e.reversed(o, s, v)
	case "@nest":
		return e.nested(o, s, v)
	default:
		return nil // it has no meaning outside a context or a frame
	}
	if !o.has(key) {
		o.keywords = append(o.keywords, key)
	}
	return fault
}

func checkString(v *value, code string) *lex.Fault {
	if v.kind != jsonString {
		return v.invalid(code, "it must be a string")
	}
	return nil
}

func (e *expander) types(o *object, v *value) *lex.Fault {
	o.typeList = v.kind == jsonArray || o.has("@type")
	for _, name := range v.each() {
		if name.kind != jsonString {
			return name.invalid("invalid type value", "@type must be a string or an array of strings")
		}
		class, fault := e.reference(&name, o.untyped.class(name.text))
		if fault != nil {
			return fault
		}
		o.types = append(o.types, class)
	}
	return nil
}

func (e *expander) included(o *object, s *scope, v *value) *lex.Fault {
	inner, fault := e.element(s, "@included", v, false)
	for _, node := range inner.flat() {
		if !node.isNode() {
			return lex.Faultf(node.at, "invalid @included value: only nodes can be included")
		}
		o.included = append(o.included, node)
	}
	return fault
}

func (e *expander) reversed(o *object, s *scope, v *value) *lex.Fault {
	if v.kind != jsonObject {
		return v.invalid("invalid @reverse value", "it must be an object")
	}
	inner, fault := e.object(s, "@reverse", v, false)
	for i := 0; fault == nil && i < len(inner.edges); i++ {
		inner.edges[i].reverse = !inner.edges[i].reverse
		fault = o.add(inner.edges[i])
	}
	return fault
}

func (e *expander) nested(o *object, s *scope, v *value) *lex.Fault {
	s, fault := e.applyScoped(s, s.term(v.name), v, manner{overrides: true})
	nests := v.each()
	for i := 0; fault == nil && i < len(nests); i++ {
		isValue := func(member value) bool { return s.keyword(member.name) == "@value" }
		if nests[i].kind != jsonObject || slices.ContainsFunc(nests[i].members, isValue) {
			return nests[i].invalid("invalid @nest value", "it must be an object of properties")
		}
		fault = e.members(o, s, &nests[i])
	}
	return fault
}

// finish decides what kind of item the object is, and checks that it is one.
func (o *object) finish(v *value) (*item, *lex.Fault) {
	switch {
	case o.has("@value"):
		return o.finishValue(v)
	case o.has("@list") || o.has("@set"):
		if !o.hasOnly("@list", "@index") && !o.hasOnly("@set", "@index") {
			return nil, v.invalid("invalid set or list object", "only @index can stand beside @set or @list")
		}
		if o.has("@list") {
			o.kind = listItem
		} else if o.kind != setItem {
			return nil, nil
		}
	case o.has("@language") && o.hasOnly("@language"):
		return nil, nil
	case o.has("@graph") && o.hasOnly("@graph", "@id", "@index"):
		o.kind, o.onlyGraph = graphItem, o.hasOnly("@graph")
	case len(o.types) > 0:
		o.edges = slices.Insert(o.edges, 0, edge{predicate: rdfType, values: o.types})
	}
	return o.item, nil
}

func (o *object) finishValue(v *value) (*item, *lex.Fault) {
	o.kind = valueItem
	switch {
	case !o.hasOnly("@value", "@index", "@type") && !o.hasOnly("@value", "@index", "@language", "@direction"):
		return nil, v.invalid("invalid value object", "@value goes with @type, or with @language and @direction, and with no property")
	case o.typeList:
		return nil, v.invalid("invalid typed value", "the @type of a value must be one string")
	case o.has("@type"):
		if o.datatype = *o.types[0].id; o.datatype == "" {
			o.datatype = nothing // it is relative, and must not pass for no datatype
		}
	}
	switch {
	case o.datatype == "@json":
	case o.value.kind == jsonNull:
		return nil, nil
	case o.value.kind == jsonArray || o.value.kind == jsonObject:
		return nil, o.value.invalid("invalid value object value", "@value must be a string, a number, a boolean or null")
	case o.language != nil && o.value.kind != jsonString:
		return nil, o.value.invalid("invalid language-tagged value", "only a string can have a language")
	}
	return o.item, nil
}
