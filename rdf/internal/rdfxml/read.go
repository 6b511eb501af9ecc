// Package rdfxml reads and writes RDF/XML.
//
// The reader follows the productions of the W3C's grammar over the events of
// package xmlscan: node elements and property elements, by turns.
package rdfxml

import (
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
	"github.com/scops/scops/rdf/internal/xmlscan"
)

type parser struct {
	in  *xmlscan.Scanner
	doc *parse.Document
	out *parse.Builder

	ids  map[string]bool // the IRIs that rdf:ID has made; only kept if strict
	term []byte
	text []byte // the literal being read, from its opening quote
}

// A scope is what an element inherits.
type scope struct{ base, language string }

// none is the place of a term that is not there.
const none parse.Ref = -1

// Read parses RDF/XML.
func Read(in io.Reader, doc *parse.Document) error {
	p := &parser{in: xmlscan.New(in, doc), doc: doc, out: parse.NewBuilder(doc), ids: map[string]bool{}}
	p.in.OnPrefix = func(name, namespace string) {
		if rdf.CheckIRI(namespace) == nil {
			p.out.Declare(name, namespace)
		}
	}
	if err := p.in.Next(); err != nil {
		return err
	}
	if err := p.root(); err != nil {
		return err
	}
	if err := p.in.Next(); err != nil {
		return err
	}
	return p.out.Close()
}

func (p *parser) root() error {
	outer := scope{base: p.doc.Base}
	if fault := p.foreignRoot(); fault != nil {
		return p.in.Place(fault)
	}
	if p.rdfName() != "RDF" {
		_, err := p.nodeElement(outer)
		return err
	}
	tag, err := p.readTag(outer)
	if err != nil {
		return err
	}
	if p.doc.Strict {
		if err := p.allow(&tag, 0, "rdf:RDF"); err != nil {
			return err
		}
	}
	return p.children(func() error {
		if _, err := p.nodeElement(tag.scope); err != nil {
			if err := p.skip(err); err != nil {
				return err
			}
		}
		p.out.DropAll()
		return p.out.EndStatement()
	})
}

// skip gives up a bad child of rdf:RDF, and goes on after its end tag. It returns
// the error if that is not wanted, or if the XML itself is at fault.
func (p *parser) skip(err error) error {
	var fault *rdf.SyntaxError
	if !p.doc.Lenient || !errors.As(err, &fault) || !p.out.Skip(fault) {
		return err
	}
	for p.in.Depth() > 1 {
		if err := p.in.Next(); err != nil {
			return err
		}
	}
	return nil
}

// foreignRoot recognises XML that is not RDF/XML, but might pass for it.
func (p *parser) foreignRoot() *lex.Fault {
	in := p.in
	for _, a := range in.Attributes {
		if a.Namespace == lex.RDF {
			return nil
		}
	}
	switch in.Name.Namespace + string(in.Name.Local) {
	case "http://www.w3.org/2002/07/owl#Ontology":
		return &lex.Fault{At: in.At, Message: "this is OWL/XML, not RDF/XML", Hint: parse.ConvertOWL}
	case "http://www.w3.org/2005/sparql-results#sparql":
		return &lex.Fault{At: in.At, Message: "this is the result of a SELECT or ASK query, not RDF", Hint: "a CONSTRUCT query gives RDF"}
	case "http://www.w3.org/2004/03/trix/trix-1/TriX":
		return &lex.Fault{At: in.At, Message: "this is TriX, which is not supported", Hint: "convert it to TriG or N-Quads"}
	}
	// Much plain XML fits the grammar, but its namespaces are not made to be
	// joined to a name.
	if namespace := in.Name.Namespace; !p.doc.Strict && strings.TrimRight(namespace, "#/:") == namespace {
		fault := lex.Faultf(in.At, "this is XML, but not RDF/XML: its root element is %s", lex.Quote(in.Name.Written))
		fault.Hint = "if it does describe a resource, put it inside an rdf:RDF element"
		return fault
	}
	return nil
}

// children calls element at the start of each child, until the element ends.
func (p *parser) children(element func() error) error {
	for {
		if err := p.in.Next(); err != nil {
			return err
		}
		switch p.in.Kind {
		case xmlscan.End:
			return nil
		case xmlscan.Start:
			if err := element(); err != nil {
				return err
			}
		case xmlscan.Text:
			if !xmlscan.IsSpace(p.in.Text) {
				return p.faultf(p.in.TextStart(), "expected an element or an end tag, found the text %s", lex.Quote(bytes.TrimSpace(p.in.Text)))
			}
		default:
		}
	}
}

// nodeElement reads an element that describes a node, and pushes the node.
func (p *parser) nodeElement(outer scope) (parse.Ref, error) {
	name := p.rdfName()
	if isSyntax(name) || name == "li" {
		return none, p.faultf(p.in.At, "rdf:%s cannot be the name of a node element", name)
	}
	tag, err := p.readTag(outer)
	if err != nil {
		return none, err
	}
	if err := p.allow(&tag, hasID|hasAbout|hasNodeID|hasProperties, "a node element"); err != nil {
		return none, err
	}
	node, err := p.pushNode(&tag, hasID|hasAbout|hasNodeID)
	if err != nil {
		return none, err
	}
	if name != "Description" {
		class, err := p.pushName(&p.in.Name, p.in.At, tag.scope)
		if err != nil {
			return none, err
		}
		if err := p.out.AddRDF(node, "type", class); err != nil {
			return none, err
		}
		p.out.Drop(class)
	}
	if err := p.propertyAttributes(node, &tag); err != nil {
		return none, err
	}
	return node, p.propertyElements(node, tag.scope)
}

func (p *parser) propertyElements(subject parse.Ref, outer scope) error {
	members := 0
	return p.children(func() error {
		defer p.out.Drop(p.out.Top())
		return p.propertyElement(subject, outer, &members)
	})
}

func (p *parser) propertyElement(subject parse.Ref, outer scope, members *int) error {
	tag, err := p.readTag(outer)
	if err != nil {
		return err
	}
	var predicate parse.Ref
	switch name := p.rdfName(); {
	case isSyntax(name) || name == "Description":
		return p.faultf(p.in.At, "rdf:%s cannot be the name of a property element", name)
	case name == "li":
		*members++
		predicate = p.out.PushRDF("_" + strconv.Itoa(*members))
	default:
		if predicate, err = p.pushName(&p.in.Name, p.in.At, tag.scope); err != nil {
			return err
		}
	}
	statement := none
	if tag.has&hasID != 0 {
		if statement, err = p.pushNode(&tag, hasID); err != nil {
			return err
		}
	}
	object, err := p.object(&tag)
	if err != nil {
		return err
	}
	if err := p.out.Add(subject, predicate, object); err != nil || statement == none {
		return err
	}
	for i, value := range [...]parse.Ref{p.out.PushRDF("Statement"), subject, predicate, object} {
		if err := p.out.AddRDF(statement, [...]string{"type", "subject", "predicate", "object"}[i], value); err != nil {
			return err
		}
	}
	return nil
}

// object reads the rest of a property element, and pushes its value.
func (p *parser) object(tag *tag) (parse.Ref, error) {
	switch {
	case tag.has&hasParseType != 0:
		return p.parsedObject(tag)
	case tag.has&hasDatatype != 0:
		if err := p.allow(tag, hasID|hasDatatype, "an element with rdf:datatype"); err != nil {
			return none, err
		}
		return p.content(tag.scope, tag.attribute(hasDatatype))
	case tag.has&(hasResource|hasNodeID|hasProperties) != 0:
		return p.emptyObject(tag)
	}
	if err := p.allow(tag, hasID, "a property element"); err != nil {
		return none, err
	}
	return p.content(tag.scope, nil)
}

func (p *parser) parsedObject(tag *tag) (parse.Ref, error) {
	if err := p.allow(tag, hasID|hasParseType, "an element with rdf:parseType"); err != nil {
		return none, err
	}
	switch parseType := tag.attribute(hasParseType); string(parseType.Value) {
	case "Triple":
		return none, p.faultf(parseType.At, "triple terms, from RDF 1.2, are not supported")
	case "Resource":
		node := p.out.PushAnonymous()
		return node, p.propertyElements(node, tag.scope)
	case "Collection":
		list := p.out.PushList()
		err := p.children(func() error {
			member, err := p.nodeElement(tag.scope)
			if err != nil {
				return err
			}
			return p.out.AddMember(&list, member)
		})
		if err != nil {
			return none, err
		}
		return list.Head, p.out.EndList(list)
	}
	return p.xmlLiteral()
}

// emptyObject reads a property element whose attributes say all.
func (p *parser) emptyObject(tag *tag) (parse.Ref, error) {
	if err := p.allow(tag, hasID|hasResource|hasNodeID|hasProperties, "a property element"); err != nil {
		return none, err
	}
	node, err := p.pushNode(tag, hasResource|hasNodeID)
	if err != nil {
		return none, err
	}
	if err := p.propertyAttributes(node, tag); err != nil {
		return none, err
	}
	return node, p.children(func() error {
		return p.faultf(p.in.At, "a property element with rdf:resource, rdf:nodeID or a property attribute must be empty")
	})
}

// content reads a literal or, if there is no datatype, perhaps one node element.
func (p *parser) content(inner scope, datatypeAttribute *xmlscan.Attribute) (parse.Ref, error) {
	typed := datatypeAttribute != nil
	if typed {
		// The IRI stays in p.term, which nothing touches while text is read.
		if err := p.resolve(datatypeAttribute.Value, datatypeAttribute.At, inner); err != nil {
			return none, err
		}
	}
	for p.text = append(p.text[:0], '"'); ; {
		if err := p.in.Next(); err != nil {
			return none, err
		}
		switch p.in.Kind {
		case xmlscan.Text:
			if p.text = append(p.text, p.in.Text...); len(p.text) > p.doc.MaxTerm {
				return none, p.in.Place(p.doc.TooLong(p.in.At, "term"))
			}
		case xmlscan.End:
			if p.text = append(p.text, '"'); typed {
				return p.admit(parse.AppendDatatype(p.text, p.term), p.in.At)
			}
			return p.admit(inner.tagged(p.text), p.in.At)
		case xmlscan.Start:
			if typed || !xmlscan.IsSpace(p.text[1:]) {
				fault := lex.Faultf(p.in.At, "a literal cannot hold an element")
				fault.Hint = `for a literal with markup, give the property rdf:parseType="Literal"`
				return none, p.in.Place(fault)
			}
			return p.onlyNode(inner)
		default:
		}
	}
}

func (p *parser) onlyNode(inner scope) (parse.Ref, error) {
	node, err := p.nodeElement(inner)
	if err != nil {
		return none, err
	}
	return node, p.children(func() error {
		return p.faultf(p.in.At, "a property element holds one node element, and this is a second")
	})
}

func (s scope) tagged(literal []byte) []byte {
	if s.language == "" {
		return literal
	}
	return append(append(literal, '@'), s.language...)
}

func (p *parser) faultf(at int, format string, args ...any) error {
	return p.in.Place(lex.Faultf(at, format, args...))
}
