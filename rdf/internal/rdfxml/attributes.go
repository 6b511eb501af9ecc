package rdfxml

import (
	"bytes"
	"math/bits"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
	"github.com/scops/scops/rdf/internal/xmlscan"
)

// A role is a set of the parts that attributes can play.
type role uint8

const (
	hasID role = 1 << iota
	hasAbout
	hasNodeID
	hasResource
	hasDatatype
	hasParseType
	hasProperties
)

// A tag sorts the attributes of the current start tag, and is valid as long as
// they are. Its scope stays valid.
type tag struct {
	scope      scope
	has        role
	attributes [7]*xmlscan.Attribute // one for each role
}

func (t *tag) attribute(r role) *xmlscan.Attribute {
	return t.attributes[bits.TrailingZeros8(uint8(r))]
}

// isSyntax reports whether a name of the RDF namespace belongs to the syntax, or
// did once, and so can be neither a class nor a property.
func isSyntax(name string) bool {
	switch name {
	case "RDF", "ID", "about", "nodeID", "resource", "datatype", "parseType", "aboutEach", "aboutEachPrefix", "bagID":
		return true
	}
	return false
}

// isReserved reports whether the grammar gives a name of the RDF namespace a
// meaning, or forbids it.
func isReserved(name string) bool { return name == "Description" || name == "li" || isSyntax(name) }

func isNCName[T lex.Text](s T) bool { return len(s) > 0 && lex.NCName(s) == len(s) }

// rdfName returns the current element's name if it is reserved, and "" otherwise.
// The usual names cost no allocation.
func (p *parser) rdfName() string {
	if p.in.Name.Namespace != lex.RDF {
		return ""
	}
	switch local := p.in.Name.Local; {
	case string(local) == "Description":
		return "Description"
	case string(local) == "li":
		return "li"
	case isSyntax(string(local)):
		return string(local)
	}
	return ""
}

// roleOf returns 0 for an attribute that belongs to XML.
func roleOf(a *xmlscan.Attribute) role {
	if a.Namespace != lex.RDF && len(a.Written) >= 3 && bytes.EqualFold(a.Written[:3], []byte("xml")) {
		return 0
	}
	// The first specification let five of the names go without their prefix.
	if a.Namespace == lex.RDF || a.Namespace == "" {
		switch string(a.Local) {
		case "ID":
			return hasID
		case "about":
			return hasAbout
		case "resource":
			return hasResource
		case "parseType":
			return hasParseType
		}
	}
	if a.Namespace == lex.RDF {
		switch string(a.Local) {
		case "nodeID":
			return hasNodeID
		case "datatype":
			return hasDatatype
		}
	}
	return hasProperties
}

func (p *parser) readTag(outer scope) (tag, error) {
	t := tag{scope: outer}
	for i := range p.in.Attributes {
		a := &p.in.Attributes[i]
		switch r := roleOf(a); {
		case r == 0:
			if err := p.inherit(&t.scope, a); err != nil {
				return t, err
			}
		case a.Namespace == lex.RDF && (string(a.Local) == "annotation" || string(a.Local) == "annotationNodeID"):
			return t, p.faultf(a.At, "annotations, from RDF 1.2, are not supported")
		case r == hasProperties && a.Namespace == lex.RDF && isReserved(string(a.Local)):
			return t, p.faultf(a.At, "rdf:%s is not allowed as an attribute", a.Local)
		case r != hasProperties && t.has&r != 0:
			return t, p.faultf(a.At, "rdf:%s is given twice", a.Local)
		default:
			t.has |= r
			t.attributes[bits.TrailingZeros8(uint8(r))] = a
		}
	}
	return t, nil
}

func (p *parser) inherit(s *scope, a *xmlscan.Attribute) error {
	switch string(a.Written) {
	case "xml:lang":
		if lex.LangTag(a.Value) != len(a.Value) {
			return p.faultf(a.At, "%s is not a language tag, as en and en-GB are", lex.Quote(a.Value))
		}
		s.language = string(a.Value)
	case "xml:base":
		if err := p.resolve(a.Value, a.At, *s); err != nil {
			return err
		}
		if s.base = string(p.term[1 : len(p.term)-1]); len(s.base) > parse.MaxBase {
			return p.in.Place(parse.LongBase(a.At))
		}
	}
	return nil
}

// allow refuses a tag that has attributes in other roles than the given ones.
func (p *parser) allow(t *tag, roles role, element string) error {
	if extra := t.has &^ roles; extra != 0 {
		a := t.attribute(extra)
		return p.faultf(a.At, "%s cannot have the attribute %s", element, lex.Quote(a.Written))
	}
	return nil
}

// pushNode pushes the node that an attribute in one of the roles names, or a new
// blank node if there is none.
func (p *parser) pushNode(t *tag, roles role) (parse.Ref, error) {
	r := t.has & roles
	if r == 0 {
		return p.out.PushAnonymous(), nil
	}
	a := t.attribute(r)
	if others := r & (r - 1); others != 0 {
		return none, p.faultf(a.At, "%s and %s cannot stand together", lex.Quote(a.Written), lex.Quote(t.attribute(others).Written))
	}
	// Many ontologies have an rdf:ID that starts with a digit, or repeat one.
	// What they mean is plain, so only the strict mode objects.
	if (r == hasID || r == hasNodeID) && (len(a.Value) == 0 || p.doc.Strict && !isNCName(a.Value)) {
		return none, p.faultf(a.At, "the value of %s must be an XML name, and %s is not", a.Written, lex.Quote(a.Value))
	}
	reference := a.Value
	switch r {
	case hasNodeID:
		return p.out.PushBlank(a.Value), nil
	case hasID:
		p.text = append(append(p.text[:0], '#'), a.Value...)
		reference = p.text
	default:
	}
	if err := p.resolve(reference, a.At, t.scope); err != nil {
		return none, err
	}
	if r == hasID && p.doc.Strict {
		if p.ids[string(p.term)] {
			return none, p.faultf(a.At, "the rdf:ID %s is used twice", lex.Quote(a.Value))
		}
		p.ids[string(p.term)] = true
	}
	return p.admit(p.term, a.At)
}

func (p *parser) propertyAttributes(subject parse.Ref, t *tag) error {
	if t.has&hasProperties == 0 {
		return nil
	}
	for i := range p.in.Attributes {
		if a := &p.in.Attributes[i]; roleOf(a) == hasProperties {
			if err := p.propertyAttribute(subject, a, t.scope); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) propertyAttribute(subject parse.Ref, a *xmlscan.Attribute, s scope) error {
	defer p.out.Drop(p.out.Top())
	isType := string(a.Local) == "type" && (a.Namespace == lex.RDF || a.Namespace == "")
	if isType {
		a.Namespace = lex.RDF
	}
	predicate, err := p.pushName(&a.Name, a.At, s)
	if err != nil {
		return err
	}
	if !isType {
		p.term = s.tagged(append(append(append(p.term[:0], '"'), a.Value...), '"'))
	} else if err := p.resolve(a.Value, a.At, s); err != nil {
		return err
	}
	object, err := p.admit(p.term, a.At)
	if err != nil {
		return err
	}
	return p.out.Add(subject, predicate, object)
}

// pushName pushes the IRI that the name of an element or an attribute stands for.
func (p *parser) pushName(name *xmlscan.Name, at int, s scope) (parse.Ref, error) {
	if name.Namespace == "" {
		fault := lex.Faultf(at, "%s has no namespace, so it stands for no IRI", lex.Quote(name.Local))
		fault.Hint = "in RDF/XML every name has a prefix, or an element a default namespace (xmlns)"
		return none, p.in.Place(fault)
	}
	p.text = append(append(p.text[:0], name.Namespace...), name.Local...)
	if err := p.resolve(p.text, at, s); err != nil {
		return none, err
	}
	return p.admit(p.term, at)
}

// resolve leaves the term of an IRI reference in p.term.
func (p *parser) resolve(reference []byte, at int, s scope) error {
	if fault := lex.CheckIRI(reference); fault != nil {
		fault.At, fault.Message = at, fault.Message+", as "+lex.Quote(reference)+" does"
		return p.in.Place(fault)
	}
	p.term = append(p.term[:0], '<')
	switch {
	case lex.Scheme(reference) > 0:
		p.term = append(p.term, reference...)
	case s.base == "":
		return p.in.Place(parse.Relative(at, reference))
	default:
		p.term = append(p.term, rdf.Resolve(s.base, string(reference))...)
	}
	if p.term = append(p.term, '>'); len(p.term) > p.doc.MaxTerm {
		return p.in.Place(p.doc.TooLong(at, "term"))
	}
	return nil
}

func (p *parser) admit(term []byte, at int) (parse.Ref, error) {
	ref, fault := p.out.Admit(term, at)
	if fault != nil {
		return none, p.in.Place(fault)
	}
	return ref, nil
}
