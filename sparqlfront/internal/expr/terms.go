package expr

import (
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// termFunction compiles the functions that take terms apart and build them.
func (c *compiler) termFunction(f algebra.Func, args []node) (node, bool) {
	switch f {
	case algebra.IsIRI:
		return hasKind(args[0], tuple.IRI, rdf.KindIRI), true
	case algebra.IsBlank:
		return hasKind(args[0], tuple.Blank, rdf.KindBlank), true
	case algebra.IsLiteral:
		return hasKind(args[0], tuple.Literal, rdf.KindLiteral), true
	case algebra.Str:
		return node{values: map1(args[0].asTerms(), str)}, true
	case algebra.Lang:
		return node{values: map1(args[0].asTerms(), lang)}, true
	case algebra.Datatype:
		return node{terms: map1(args[0].asTerms(), datatype)}, true
	case algebra.IRI:
		return node{terms: spell(args[0].asTerms(), c.env.resolve)}, true
	case algebra.StrDT:
		return node{terms: mapN(args, typedLiteral)}, true
	case algebra.StrLang:
		return node{terms: mapN(args, taggedLiteral)}, true
	case algebra.UUID:
		return node{terms: generate(func() rdf.Term { return rdf.IRI("urn:uuid:" + uuid()) })}, true
	case algebra.StrUUID:
		return node{values: generate(func() xsd.Value { return xsd.Text(uuid()) })}, true
	case algebra.BNode:
		if len(args) == 0 {
			return node{terms: generate(c.env.freshBlank)}, true
		}
		return node{terms: namedBlanks(c.series, args[0].asValues())}, true
	}
	return node{}, false
}

func hasKind(arg node, bits tuple.ID, kind rdf.Kind) node {
	if haveIDs(arg) {
		return node{truths: map1(arg.ids, func(id tuple.ID) truth { return truthIf(id.Kind() == bits, id != tuple.None) })}
	}
	return node{truths: map1(arg.asTerms(), func(t rdf.Term) truth { return truthIf(t.Kind() == kind, t != "") })}
}

func str(t rdf.Term) xsd.Value {
	if kind := t.Kind(); kind != rdf.KindIRI && kind != rdf.KindLiteral {
		return xsd.Value{}
	}
	return xsd.Text(t.Value())
}

func lang(t rdf.Term) xsd.Value {
	if t.Kind() != rdf.KindLiteral {
		return xsd.Value{}
	}
	return xsd.Text(t.Lang())
}

func datatype(t rdf.Term) rdf.Term {
	switch {
	case t.Kind() != rdf.KindLiteral:
		return ""
	case t[len(t)-1] == '>':
		return t[len(t)-len(t.Datatype())-len("<>"):]
	case t[len(t)-1] == '"':
		return "<" + vocab.XSD + "string>"
	}
	return "<" + vocab.RDF + "langString>"
}

// resolve is IRI(). What would not be an absolute IRI is an error.
func (e *Env) resolve(t rdf.Term) rdf.Term {
	if t.Kind() == rdf.KindIRI {
		return t
	}
	if v := xsd.Of(t); v.Kind() == xsd.String {
		if iri := rdf.Resolve(e.base, v.String()); rdf.CheckIRI(iri) == nil {
			return rdf.IRI(iri)
		}
	}
	return ""
}

func typedLiteral(e *evaluation, args []xsd.Value) rdf.Term {
	text, datatype := args[0], args[1].Term()
	if text.Kind() != xsd.String || datatype.Kind() != rdf.KindIRI || datatype.Value() == vocab.RDF+"langString" ||
		!e.hold(len(text.String())+len(datatype)) {
		return ""
	}
	return rdf.Literal(text.String(), datatype.Value())
}

func taggedLiteral(e *evaluation, args []xsd.Value) rdf.Term {
	text, tag := args[0], args[1]
	if text.Kind() != xsd.String || tag.Kind() != xsd.String || !isLangTag(tag.String()) ||
		!e.hold(len(text.String())+len(tag.String())) {
		return ""
	}
	return rdf.LangLiteral(text.String(), tag.String())
}

// isLangTag accepts what the grammar's LANGTAG does.
func isLangTag(tag string) bool {
	subtags := false
	for i, c := range []byte(tag) {
		switch {
		case c == '-' && i > 0 && tag[i-1] != '-':
			subtags = true
		case 'a' <= c|0x20 && c|0x20 <= 'z', subtags && '0' <= c && c <= '9':
		default:
			return false
		}
	}
	return tag != "" && !strings.HasSuffix(tag, "-")
}

// uuid returns a random UUID, which is version 4.
func uuid() string {
	var b [16]byte
	rand.Read(b[:])
	b[6], b[8] = b[6]&0x0f|0x40, b[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

func (e *Env) freshBlank() rdf.Term {
	return rdf.Blank(fmt.Sprintf("b%s_%d", e.blankPrefix(), e.nextSerial()))
}

// namedBlanks is BNODE of a string: one node for each string and solution. The
// label says which, so nothing has to be remembered.
func namedBlanks(series uint64, names column[xsd.Value]) column[rdf.Term] {
	var buffer []rdf.Term
	return func(b *batch) []rdf.Term {
		in, out := names(b), resize(&buffer, b.n)
		clear(out)
		for i, name := range in {
			if name.Kind() == xsd.String {
				solution := b.seen + uint64(b.row(i))
				hash := xxh3.HashString128(name.String()).Bytes()
				out[i] = rdf.Blank(fmt.Sprintf("b%s_%d_%d_%x", b.env.blankPrefix(), series, solution, hash))
			}
		}
		return out
	}
}
