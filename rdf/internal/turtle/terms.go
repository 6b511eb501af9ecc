package turtle

import (
	"bytes"
	"fmt"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// Each method here reads a term and leaves it on the builder's stack.

func (p *parser) verb() parse.Ref {
	if p.peek() == 'a' && len(p.keyword()) == 1 {
		p.Pos++
		return p.out.PushRDF("type")
	}
	return p.admit(p.iri(p.term, "a predicate"))
}

func (p *parser) object() parse.Ref {
	switch c := p.peek(); c {
	case '[':
		node, _ := p.brackets()
		return node
	case '(':
		return p.collection()
	case '"', '\'':
		return p.quoted()
	case 't', 'f':
		if word := p.keyword(); string(word) == "true" || string(word) == "false" {
			return p.bare(len(word), lex.XSD+"boolean")
		}
	default:
		if n, datatype := lex.Number(p.Rest()); n > 0 {
			return p.bare(n, datatype)
		}
	}
	return p.node("an object")
}

// node reads an IRI or a labelled blank node.
func (p *parser) node(what string) parse.Ref {
	if p.peek() != '_' {
		return p.admit(p.iri(p.term, what))
	}
	label, ok := bytes.CutPrefix(p.Rest(), []byte("_:"))
	n := lex.BlankLabel(label)
	if !ok || n == 0 {
		p.fail(lex.Faultf(p.Pos, `expected a blank node: "_:" and a label`))
	}
	if len("_:")+n > p.doc.MaxTerm {
		p.fail(p.doc.TooLong(p.Pos, "term"))
	}
	p.Pos += len("_:") + n
	return p.out.PushBlank(label[:n])
}

// admit pushes a term, and steps over the n bytes that it was written with.
func (p *parser) admit(term []byte, n int) parse.Ref {
	ref, fault := p.out.Admit(term, p.Pos)
	p.fail(fault)
	p.term, p.Pos = term, p.Pos+n
	return ref
}

func (p *parser) bare(n int, datatype string) parse.Ref {
	term := append(append(p.term[:0], '"'), p.Rest()[:n]...)
	term = append(append(term, `"^^<`...), datatype...)
	return p.admit(append(term, '>'), n)
}

func (p *parser) quoted() parse.Ref {
	quotes := 1
	if rest := p.Rest(); len(rest) >= 3 && rest[1] == rest[0] && rest[2] == rest[0] {
		quotes = 3
	}
	term, n, fault := lex.AppendString(append(p.term[:0], '"'), p.Rest(), quotes, p.doc.Strict)
	for fault != nil && fault.Short && p.more() {
		term, n, fault = lex.AppendString(term[:1], p.Rest(), quotes, p.doc.Strict)
	}
	p.fail(fault.Shift(p.Pos))
	if term = append(term, '"'); len(term) > p.doc.MaxTerm {
		p.fail(p.doc.TooLong(p.Pos, "term"))
	}
	p.Pos += n

	switch c := p.peek(); {
	case c == '@':
		p.Pos++
		if n = lex.LangTag(p.Rest()); n == 0 {
			p.expected("a language tag")
		}
		return p.admit(append(append(term, '@'), p.Rest()[:n]...), n)
	case c == '^' && bytes.HasPrefix(p.Rest(), []byte("^^")):
		p.Pos += len("^^")
		p.datatype, n = p.iri(p.datatype, "a datatype")
		return p.admit(parse.AppendDatatype(term, p.datatype), n)
	}
	return p.admit(term, 0)
}

// iri reads an IRI in either spelling into the memory of buffer. It returns the
// term and the length of the spelling, and does not step over it.
func (p *parser) iri(buffer []byte, what string) ([]byte, int) {
	if p.peek() == '<' {
		return p.iriRef(buffer)
	}
	rest := p.Rest()
	colon := lex.Prefix(rest)
	if colon == len(rest) || rest[colon] != ':' {
		if colon < len(rest) && rest[colon] >= 0x80 {
			p.Pos += colon
		}
		p.expected(what)
	}
	namespace, declared := p.prefixes[string(rest[:colon])]
	if !declared {
		p.fail(undeclared(p.Pos, string(rest[:colon])))
	}
	term := append(append(buffer[:0], '<'), namespace...)
	n, escaped := lex.Local(rest[colon+1:])
	local := rest[colon+1:][:n]
	if escaped {
		local = bytes.ReplaceAll(local, []byte(`\`), nil)
	}
	return append(append(term, local...), '>'), colon + 1 + n
}

func (p *parser) iriRef(buffer []byte) ([]byte, int) {
	term, n, fault := lex.AppendIRI(append(buffer[:0], '<'), p.Rest(), p.doc.Strict)
	for fault != nil && fault.Short && p.more() {
		term, n, fault = lex.AppendIRI(term[:1], p.Rest(), p.doc.Strict)
	}
	p.fail(fault.Shift(p.Pos))
	if iri := term[1:]; lex.Scheme(iri) == 0 {
		if p.base == "" {
			p.fail(parse.Relative(p.Pos, iri))
		}
		term = append(term[:1], rdf.Resolve(p.base, string(iri))...)
	}
	return append(term, '>'), n
}

func undeclared(at int, name string) *lex.Fault {
	fault := lex.Faultf(at, "prefix %s is not declared", lex.Quote(name+":"))
	namespace, known := rdf.CommonPrefixes()[name]
	if !known {
		namespace = "..."
	}
	fault.Hint = fmt.Sprintf("declare it first: @prefix %.80s: <%s> .", name, namespace)
	return fault
}
