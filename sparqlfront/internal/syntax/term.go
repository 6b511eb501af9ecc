package syntax

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

const (
	rdfFirst rdf.Term = "<" + vocab.RDF + "first>"
	rdfRest  rdf.Term = "<" + vocab.RDF + "rest>"
	rdfNil   rdf.Term = "<" + vocab.RDF + "nil>"
)

// A long namespace that is used often could turn a small text into gigabytes
// of IRIs. Abbreviations may add this much, and so much more for each byte.
const (
	freeExpansion    = 64 << 20
	expansionPerByte = 16
)

func (p *parser) prologue() {
	for {
		switch {
		case p.acceptWord("BASE"):
			p.base = p.iriRef()
		case p.acceptWord("PREFIX"):
			name, local, _ := strings.Cut(p.token.text, ":")
			if p.token.kind != prefixedName || local != "" {
				panic(p.expected(`a prefix such as "ex:"`))
			}
			p.advance()
			if p.prefixes == nil {
				p.prefixes = map[string]string{}
			}
			p.prefixes[name] = p.iriRef()
		default:
			return
		}
		p.prologueText = ""
	}
}

// prologueAsText returns declarations under which another endpoint reads a
// piece of this text as it is read here.
func (p *parser) prologueAsText() string {
	if p.prologueText != "" {
		return p.prologueText
	}
	var out strings.Builder
	if p.base != "" {
		out.WriteString("BASE <" + p.base + ">\n")
	}
	all := map[string]string{}
	maps.Copy(all, p.options.Prefixes)
	maps.Copy(all, p.prefixes)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		out.WriteString("PREFIX " + name + ": <" + all[name] + ">\n")
	}
	p.prologueText = out.String()
	p.countExpansion(out.Len())
	return p.prologueText
}

func (p *parser) countExpansion(bytes int) {
	limit := freeExpansion + expansionPerByte*len(p.lexer.text)
	if p.expanded += bytes; p.expanded > limit {
		panic(failAt(p.token.start, "prefixes and the base expand this text by more than %d MiB", limit>>20).
			withHint("split it into several requests"))
	}
}

func (p *parser) atIRI() bool { return p.token.kind == iriRef || p.token.kind == prefixedName }

func (p *parser) iri() rdf.Term {
	t := p.token
	if t.kind != prefixedName {
		if t.kind != iriRef {
			panic(p.expected("an IRI"))
		}
		return rdf.IRI(p.iriRef())
	}
	name, local, _ := strings.Cut(t.text, ":")
	namespace, declared := p.prefixes[name]
	if !declared {
		if namespace, declared = p.options.Prefixes[name]; !declared {
			panic(failAt(t.start, "prefix %s is not declared", quote(name+":")).withHint(declarationHint(name)))
		}
	}
	p.countExpansion(len(namespace))
	p.advance()
	return rdf.Term("<" + namespace + strings.ReplaceAll(local, `\`, "") + ">")
}

func declarationHint(prefix string) string {
	return "declare it first: PREFIX " + prefix + ": <" + cmp.Or(rdf.CommonPrefixes()[prefix], "...") + ">"
}

// iriRef reads an IRI in angle brackets and makes it absolute.
func (p *parser) iriRef() string {
	t := p.token
	if t.kind != iriRef {
		panic(p.expected("an IRI in angle brackets"))
	}
	iri := t.text[1 : len(t.text)-1]
	if strings.Contains(iri, `\`) {
		iri = p.unescape(iri, t.start+1)
		for i := range len(iri) {
			if !allowedInIRI(iri[i]) {
				panic(failAt(t.start, "an IRI cannot hold %q, even escaped", iri[i]))
			}
		}
	}
	if !rdf.IsAbsolute(iri) {
		if p.base == "" {
			panic(failAt(t.start, "IRI %s is relative, and there is no base", quote(t.text)).
				withHint("write it in full, or begin with BASE <http://example.org/>"))
		}
		p.countExpansion(len(p.base))
		iri = rdf.Resolve(p.base, iri)
	}
	p.advance()
	return iri
}

// unescape replaces the escapes in s, which stands at an offset of the text.
func (p *parser) unescape(s string, offset int) string {
	if !strings.Contains(s, `\`) {
		return s
	}
	var out strings.Builder
	for i := 0; i < len(s); {
		if s[i] != '\\' {
			out.WriteByte(s[i])
			i++
		} else if short := strings.IndexByte(`tbnrf"'\`, s[i+1]); short >= 0 {
			out.WriteByte("\t\b\n\r\f\"'\\"[short])
			i += 2
		} else if r, size := codePoint(s[i:]); size > 0 && !p.escapesReplaced {
			out.WriteRune(r)
			i += size
		} else if s[i+1]|0x20 == 'u' {
			panic(failAt(offset+i, `expected the code point of a character, as \uXXXX or \UXXXXXXXX`))
		} else {
			panic(failAt(offset+i, "unknown escape in a string").withHint(`write a backslash as \\, also in a regular expression`))
		}
	}
	return out.String()
}

func (p *parser) quotedText() string {
	if p.token.kind != quoted {
		panic(p.expected("a string"))
	}
	t := p.advance()
	width := quoteWidth(t.text)
	return p.unescape(t.text[width:len(t.text)-width], t.start+width)
}

// constant reads an IRI or a literal. If none is next it returns the empty term.
func (p *parser) constant() rdf.Term {
	switch t := p.token; {
	case p.atIRI():
		return p.iri()
	case t.kind == quoted:
		text := p.quotedText()
		if p.token.kind == languageTag {
			return rdf.LangLiteral(text, p.advance().text[1:])
		}
		if p.accept("^^") {
			return rdf.Literal(text, p.iri().Value())
		}
		return rdf.Literal(text, "")
	case t.kind == integer:
		return rdf.Literal(p.advance().text, vocab.XSD+"integer")
	case t.kind == decimal:
		return rdf.Literal(p.advance().text, vocab.XSD+"decimal")
	case t.kind == double:
		return rdf.Literal(p.advance().text, vocab.XSD+"double")
	case t.is("true"), t.is("false"):
		return rdf.Literal(strings.ToLower(p.advance().text), vocab.XSD+"boolean")
	}
	return ""
}

// predicate reads an IRI or the keyword a, the only one whose case matters.
func (p *parser) predicate() rdf.Term {
	if p.token.text == "a" {
		p.advance()
		return algebra.Type
	}
	if !p.atIRI() {
		panic(p.expected("a predicate"))
	}
	return p.iri()
}

// groundTerm reads a term that stands for itself, even if it is a blank node.
func (p *parser) groundTerm(role string) rdf.Term {
	if p.token.kind == blankLabel {
		return rdf.Term(p.advance().text)
	}
	term := p.constant()
	if term == "" {
		panic(p.expected(role + " (an IRI, a literal or a blank node)"))
	}
	return term
}

func (p *parser) loneTerm() rdf.Term {
	term := p.groundTerm("a term")
	if p.token.kind != endOfText {
		panic(p.expected("the end of the term"))
	}
	return term
}

func (p *parser) loneTriple() rdf.Quad {
	p.prologue()
	triple := rdf.Quad{Subject: p.groundTerm("a subject"), Predicate: p.predicate(), Object: p.groundTerm("an object")}
	p.accept(".")
	if p.token.kind != endOfText {
		panic(p.expected("the end of the triple"))
	}
	return triple
}
