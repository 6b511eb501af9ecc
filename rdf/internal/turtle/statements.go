package turtle

import (
	"bytes"

	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// statement reads a directive, one subject's triples, or the start or the end
// of a graph. It reports false at the end of the document.
func (p *parser) statement() bool {
	c := p.peek()
	switch {
	case c == end && p.inGraph:
		p.expected(`"}"`)
	case c == end:
		return false
	case c == '}' && p.inGraph:
		p.Pos++
		p.leaveGraph()
	case p.inGraph:
		p.triples()
	case c == '{' && p.graphs:
		p.enterGraph(parse.DefaultGraph)
	case c == '@':
		p.atDirective()
	case !p.doc.Strict && bytes.HasPrefix(p.Rest(), []byte("\uFEFF")):
		// Files that were joined with cat keep their byte-order marks.
		p.Pos += len("\uFEFF")
	case !p.keywordStatement():
		p.triples()
	}
	p.out.DropAll()
	return true
}

func (p *parser) atDirective() {
	switch name := p.Rest()[:1+lex.LangTag(p.Rest()[1:])]; string(name) {
	case "@prefix":
		p.Pos += len(name)
		p.declarePrefix()
	case "@base":
		p.Pos += len(name)
		p.declareBase()
	default:
		p.fail(lex.Faultf(p.Pos, "expected @prefix or @base, found %s", lex.Quote(name)))
	}
	p.expect('.', `"." to end the directive`)
}

func (p *parser) keywordStatement() bool {
	switch word := p.keyword(); {
	case bytes.EqualFold(word, []byte("PREFIX")):
		p.Pos += len(word)
		p.declarePrefix()
	case bytes.EqualFold(word, []byte("BASE")) && len(word) == len("BASE"): // "ſ" folds to "s"
		p.Pos += len(word)
		p.declareBase()
	case bytes.EqualFold(word, []byte("GRAPH")) && p.graphs:
		p.Pos += len(word)
		if p.accept('[') {
			p.expect(']', `"]"`)
			p.enterGraph(p.out.PushAnonymous())
		} else {
			p.enterGraph(p.node("the name of a graph"))
		}
	default:
		return false
	}
	return true
}

func (p *parser) declarePrefix() {
	p.peek()
	rest := p.Rest()
	n := lex.Prefix(rest)
	if n == len(rest) || rest[n] != ':' {
		p.expected(`a prefix and a colon, such as "ex:"`)
	}
	name := string(rest[:n])
	p.Pos += n + 1
	delete(p.prefixes, name) // if the directive is skipped, the old meaning must not stand in
	namespace := p.namespace()
	p.prefixes[name] = namespace
	p.out.Declare(name, namespace)
}

func (p *parser) declareBase() {
	base := ""
	defer func() { p.base = base }() // if the directive is skipped, the old base must not stand in
	iri := p.namespace()
	if len(iri) > parse.MaxBase {
		p.fail(parse.LongBase(p.Pos))
	}
	base = iri
}

func (p *parser) namespace() string {
	if p.peek() != '<' {
		p.expected("an IRI in angle brackets")
	}
	iri, n := p.iriRef(p.term)
	if len(iri) > p.doc.MaxTerm {
		p.fail(p.doc.TooLong(p.Pos, "term"))
	}
	p.term, p.Pos = iri, p.Pos+n
	return string(iri[1 : len(iri)-1])
}

func (p *parser) enterGraph(name parse.Ref) {
	p.expect('{', `"{"`)
	p.out.Set(parse.Graph, name)
	p.inGraph = true
}

func (p *parser) leaveGraph() {
	p.out.Set(parse.Graph, parse.DefaultGraph)
	p.inGraph = false
}

// triples reads a subject and what is said of it. In TriG the subject may turn
// out to be the name of a graph.
func (p *parser) triples() {
	var subject parse.Ref
	described, canName := false, false
	switch p.peek() {
	case '[':
		subject, described = p.brackets()
		canName = !described
	case '(':
		subject = p.collection()
	default:
		subject, canName = p.node("a subject"), true
	}
	c := p.peek()
	if c == '{' && canName && p.graphs && !p.inGraph {
		p.enterGraph(subject)
		return
	}
	if !described || c != '.' && c != '}' {
		p.predicates(subject)
	}
	if !p.inGraph || p.peek() != '}' {
		p.expect('.', `".", ";" or ","`)
	}
}

func (p *parser) predicates(subject parse.Ref) {
	for {
		predicate := p.verb()
		for more := true; more; more = p.accept(',') {
			object := p.object()
			p.check(p.out.Add(subject, predicate, object))
			p.out.Drop(object)
		}
		p.out.Drop(predicate)

		if p.peek() != ';' {
			return
		}
		for p.peek() == ';' {
			p.Pos++
		}
		if c := p.peek(); c == '.' || c == ']' || c == '}' || c == end {
			return
		}
	}
}

// brackets reads [ ... ], and reports whether there was anything inside.
func (p *parser) brackets() (node parse.Ref, described bool) {
	p.descend()
	node = p.out.PushAnonymous()
	if described = p.peek() != ']'; described {
		p.predicates(node)
	}
	p.expect(']', `"]", ";" or ","`)
	p.depth--
	return node, described
}

func (p *parser) collection() parse.Ref {
	p.descend()
	list := p.out.PushList()
	for !p.accept(')') {
		p.check(p.out.AddMember(&list, p.object()))
	}
	p.check(p.out.EndList(list))
	p.depth--
	return list.Head
}

// descend steps over an opening bracket.
func (p *parser) descend() {
	if p.depth++; p.depth > p.doc.MaxDepth {
		p.fail(p.doc.TooDeep(p.Pos))
	}
	p.Pos++
}
