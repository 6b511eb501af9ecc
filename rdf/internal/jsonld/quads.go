package jsonld

import (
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
	skipped []*lex.Fault // in the current object
	triples int
	err     error
}

// none stands for a term that is ill-formed. A triple with it is left out.
const none parse.Ref = -1

// topNodes converts what one object at the top of the document expanded to.
func (c *converter) topNodes(nodes []*item) error {
	c.each(nodes, func(node *item) {
		if c.node(node); c.err == nil {
			c.err = c.out.EndStatement()
		}
	})
	slices.SortStableFunc(c.skipped, func(a, b *lex.Fault) int { return a.At - b.At })
	for i := 0; i < len(c.skipped) && c.err == nil; i++ {
		c.out.Note(c.place(c.skipped[i]))
		c.err = c.out.EndStatement()
	}
	c.skipped = nil
	return c.err
}

// object pushes the term of an item, and adds its triples.
func (c *converter) object(it *item) parse.Ref {
	switch it.kind {
	case valueItem:
		return c.literal(it)
	case listItem:
		return c.list(it.members)
	}
	return c.node(it)
}

func (c *converter) node(it *item) parse.Ref {
	self := c.name(it)
	top := c.out.Top()
	for _, e := range it.edges {
		predicate := c.iri(e.predicate, e.at)
		c.each(e.values, func(value *item) {
			if other := c.object(value); e.reverse {
				c.add(other, predicate, self)
			} else {
				c.add(self, predicate, other)
			}
		})
		c.out.Drop(top)
	}
	c.nodes(it.included)
	if self != none && len(it.graph) > 0 {
		outer := c.out.Copy(parse.Graph)
		c.out.Set(parse.Graph, self)
		c.nodes(it.graph)
		c.out.Set(parse.Graph, outer)
		c.out.Drop(top)
	}
	return self
}

// nodes adds the triples of items that are the values of no property.
func (c *converter) nodes(items []*item) {
	c.each(items, func(it *item) {
		if it.isNode() {
			c.node(it)
		}
	})
}

// each visits items, and pops what each visit pushes.
func (c *converter) each(items []*item, visit func(*item)) {
	top := c.out.Top()
	for i := 0; i < len(items) && c.err == nil; i++ {
		visit(items[i])
		c.out.Drop(top)
	}
}

// list leaves the cell of an ill-formed member empty, so the others keep their places.
func (c *converter) list(members []*item) parse.Ref {
	list := c.out.PushList()
	c.each(members, func(it *item) {
		switch member := c.object(it); {
		case c.err != nil:
		case member == none:
			c.err = c.out.AddCell(&list)
		default:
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

func (c *converter) name(node *item) parse.Ref {
	if node.id == nil {
		return c.out.PushAnonymous()
	}
	if label, blank := strings.CutPrefix(*node.id, "_:"); blank {
		return c.out.PushBlank([]byte(label))
	}
	return c.iri(*node.id, node.at)
}

func (c *converter) iri(text string, at int) parse.Ref {
	if text == nothing {
		return c.refuse(at, "this name stands for no IRI: it has the form of a keyword, or the context maps it to null")
	}
	if err := rdf.CheckIRI(text); err != nil {
		return c.refuse(at, err.Error())
	}
	return c.push(rdf.IRI(text), at)
}

func (c *converter) literal(it *item) parse.Ref {
	if it.datatype != "" && it.datatype != "@json" {
		if err := rdf.CheckIRI(it.datatype); err != nil {
			return c.refuse(it.at, "invalid typed value: "+err.Error())
		}
	}
	text, datatype, err := lexicalForm(it.value, it.datatype)
	switch tag := it.language; {
	case err != nil:
		return c.refuse(it.at, err.Error())
	case tag == nil:
		return c.push(rdf.Literal(text, datatype), it.at)
	case *tag == "" || lex.LangTag(*tag) != len(*tag):
		return c.refuse(it.at, lex.Quote(*tag)+" is not a language tag, as en and en-GB are")
	}
	return c.push(rdf.LangLiteral(text, *it.language), it.at)
}

func (c *converter) push(term rdf.Term, at int) parse.Ref {
	ref, fault := c.out.Admit([]byte(term), at)
	if fault != nil {
		c.fail(fault)
		return none
	}
	return ref
}

// refuse reports a term that the specification would drop in silence.
func (c *converter) refuse(at int, why string) parse.Ref {
	if fault := (&lex.Fault{At: at, Message: why}); c.doc.Lenient {
		c.skipped = append(c.skipped, fault)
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
