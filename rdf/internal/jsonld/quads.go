package jsonld

import (
	"maps"
	"slices"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// A converter turns expanded JSON-LD into quads. Its first error is sticky.
type converter struct {
	doc     *parse.Document
	out     *parse.Builder
	place   func(*lex.Fault) *rdf.SyntaxError
	base    string // for the relative IRIs of the current object
	triples int
	err     error
}

// none stands for a term that is ill-formed. A triple with it is left out.
const none parse.Ref = -1

func (c *converter) topNode(node any) error {
	c.object(node)
	c.out.Drop(parse.Graph + 1)
	if c.err != nil {
		return c.err
	}
	return c.out.EndStatement()
}

// object pushes the term of a node, a list or a value, and adds its triples.
func (c *converter) object(item any) parse.Ref {
	object, isObject := item.(map[string]any)
	if !isObject || object["@index"] == setMark { // what json-gold leaves where it failed to expand one
		c.fail(lex.Faultf(0, "this object has a @set or @list that is not valid JSON-LD"))
		return none
	}
	if _, isValue := object["@value"]; isValue {
		return c.literal(object)
	}
	if members, isList := object["@list"]; isList {
		return c.list(members)
	}
	var node parse.Ref
	switch id, named := object["@id"]; {
	case !named:
		node = c.out.PushAnonymous()
	case id == nil:
		node = c.refuse("an @id has the form of a keyword, and so names nothing")
	default:
		node = c.name(id)
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		c.member(node, key, object[key])
	}
	return node
}

func (c *converter) member(node parse.Ref, key string, values any) {
	defer c.out.Drop(c.out.Top())
	switch key {
	case "@type":
		isA := c.out.PushRDF("type")
		c.each(values, func(class any) { c.add(node, isA, c.name(class)) })
	case "@reverse":
		reversed, _ := values.(map[string]any)
		for _, property := range slices.Sorted(maps.Keys(reversed)) {
			predicate := c.iri(property)
			c.each(reversed[property], func(subject any) { c.add(c.object(subject), predicate, node) })
		}
	case "@graph":
		if node != none {
			outer := c.out.Copy(parse.Graph)
			c.out.Set(parse.Graph, node)
			c.each(values, func(inner any) { c.object(inner) })
			c.out.Set(parse.Graph, outer)
		}
	case "@included":
		c.each(values, func(other any) { c.object(other) })
	default:
		if !strings.HasPrefix(key, "@") {
			predicate := c.iri(key)
			c.each(values, func(value any) { c.add(node, predicate, c.object(value)) })
		}
	}
}

// each visits the members of an array, and pops what each visit pushes.
func (c *converter) each(values any, visit func(any)) {
	array, isArray := values.([]any)
	if !isArray && values != nil {
		array = []any{values}
	}
	top := c.out.Top()
	for _, value := range array {
		if c.err != nil {
			return
		}
		visit(value)
		c.out.Drop(top)
	}
}

func (c *converter) list(members any) parse.Ref {
	list := c.out.PushList()
	c.each(members, func(item any) {
		if member := c.object(item); member != none && c.err == nil {
			c.err = c.out.AddMember(&list, member)
		}
	})
	if c.err == nil {
		c.err = c.out.EndList(list)
	}
	return list.Head
}

func (c *converter) add(subject, predicate, object parse.Ref) {
	if subject != none && predicate != none && object != none && c.err == nil {
		c.triples++
		c.err = c.out.Add(subject, predicate, object)
	}
}

func (c *converter) name(id any) parse.Ref {
	text, _ := id.(string)
	if label, blank := strings.CutPrefix(text, "_:"); blank {
		return c.out.PushBlank([]byte(label))
	}
	return c.iri(rdf.Resolve(c.base, text))
}

func (c *converter) iri(text string) parse.Ref {
	if err := rdf.CheckIRI(text); err != nil {
		return c.refuse(err.Error())
	}
	return c.push(rdf.IRI(text))
}

func (c *converter) literal(object map[string]any) parse.Ref {
	datatype, isString := object["@type"].(string)
	if !isString && object["@type"] != nil {
		return c.refuse("a value has several datatypes")
	}
	text, datatype, err := lexicalForm(object["@value"], datatype)
	if err == nil && datatype != "" {
		err = rdf.CheckIRI(datatype)
	}
	if err != nil {
		return c.refuse(err.Error())
	}
	text, spelled, _ := strings.Cut(text, tagMark)
	tag, tagged := object["@language"].(string)
	if spelled != "" {
		tag = spelled
	}
	switch {
	case !tagged:
		return c.push(rdf.Literal(text, datatype))
	case tag == "" || lex.LangTag(tag) != len(tag):
		return c.refuse(lex.Quote(tag) + " is not a language tag, as en and en-GB are")
	}
	return c.push(rdf.LangLiteral(text, tag))
}

func (c *converter) push(term rdf.Term) parse.Ref {
	if strings.Contains(string(term), standIn) {
		return c.refuse("a term is used inside its own null context, which is not supported")
	}
	ref, fault := c.out.Admit([]byte(term), 0)
	if fault != nil {
		c.fail(fault)
		return none
	}
	return ref
}

// refuse reports a term that the specification would drop in silence.
func (c *converter) refuse(why string) parse.Ref {
	if fault := (&lex.Fault{Message: "in this object, " + why}); c.doc.Lenient {
		c.out.Note(c.place(fault))
	} else {
		c.fail(fault)
	}
	return none
}

func (c *converter) fail(fault *lex.Fault) {
	if c.err == nil {
		c.err = c.place(fault)
	}
}
