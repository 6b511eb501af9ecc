package syntax

import (
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// A blockKind tells what triples are for, and so what they may contain.
type blockKind uint8

const (
	patternBlock   blockKind = iota // paths; blank nodes are variables
	insertTemplate                  // also the template of CONSTRUCT
	deleteTemplate                  // no blank nodes
	insertData                      // no variables
	deleteData                      // neither
)

// A block collects triples that belong together.
type block struct {
	algebra.BGP
	kind   blockKind
	id     int
	labels map[string]labelUse // of a template
}

func (b *block) isData() bool { return b.kind == insertData || b.kind == deleteData }

func (b *block) add(subject, predicate, object algebra.Node) {
	b.Triples = append(b.Triples, algebra.Triple{Subject: subject, Predicate: predicate, Object: object})
}

func (p *parser) atTriples() bool {
	switch p.token.kind {
	case endOfText, languageTag, malformed:
		return false
	case word:
		return p.token.is("true") || p.token.is("false")
	case punctuation:
		return p.at("[") || p.at("(")
	default:
		return true
	}
}

// triples reads as many triples as follow, with the full stops between and
// after them.
func (p *parser) triples(in *block) {
	for p.atTriples() {
		p.triplesOfSubject(in)
		if !p.accept(".") {
			if p.atTriples() {
				panic(p.expected(`".", ";", "," or "}"`))
			}
			return
		}
	}
}

func (p *parser) triplesOfSubject(in *block) {
	start, before := p.token.start, len(in.Triples)+len(in.Paths)
	subject := p.node(in, "a subject")
	if in.isData() && subject.Term[0] == '"' {
		panic(failAt(start, "a literal cannot be the subject of a triple"))
	}
	// A subject in brackets that has made triples needs no properties.
	if len(in.Triples)+len(in.Paths) == before || p.atVerb() {
		p.properties(in, subject)
	}
}

func (p *parser) atVerb() bool {
	return p.token.kind == variable || p.atIRI() || p.token.text == "a" || p.at("^") || p.at("!") || p.at("(")
}

func (p *parser) properties(in *block, subject algebra.Node) {
	for {
		predicate, path := p.verb(in)
		for more := true; more; more = p.accept(",") {
			if object := p.node(in, "an object"); path == nil {
				in.add(subject, predicate, object)
			} else {
				p.addPath(in, subject, path, object)
			}
		}
		if !p.at(";") {
			return
		}
		for p.at(";") {
			p.advance()
		}
		if !p.atVerb() {
			return
		}
	}
}

// verb reads a predicate, or a path if there is more to it than one IRI.
func (p *parser) verb(in *block) (algebra.Node, *algebra.Path) {
	switch {
	case p.token.kind == variable:
		return p.variableNode(in), nil
	case in.kind != patternBlock:
		return algebra.Node{Term: p.predicate()}, nil
	case p.token.kind == punctuation:
		return algebra.Node{}, p.path(nil)
	}
	predicate := p.predicate()
	if p.at("/") || p.at("|") || p.at("*") || p.at("+") || p.at("?") {
		return algebra.Node{}, p.path(linkPath(predicate))
	}
	return algebra.Node{Term: predicate}, nil
}

func (p *parser) variableNode(in *block) algebra.Node {
	if in.isData() {
		panic(failAt(p.token.start, "a variable cannot stand in INSERT DATA or DELETE DATA").
			withHint("leave out DATA and add a WHERE clause"))
	}
	return algebra.Node{Var: p.variable()}
}

func (p *parser) node(in *block, role string) algebra.Node {
	switch start := p.token.start; {
	case p.token.kind == variable:
		return p.variableNode(in)
	case p.token.kind == blankLabel:
		return p.labelledBlankNode(in)
	case p.at("["):
		p.open("[")
		node := p.blankNode(in, start)
		if !p.at("]") {
			p.properties(in, node)
		}
		p.close("]")
		return node
	case p.at("("):
		return p.collection(in)
	}
	term := p.constant()
	if term == "" {
		panic(p.expected(role))
	}
	return algebra.Node{Term: term}
}

func (p *parser) collection(in *block) algebra.Node {
	start := p.token.start
	nextCell := func() algebra.Node {
		if p.at(")") {
			return algebra.Node{Term: rdfNil}
		}
		return p.blankNode(in, start)
	}
	p.open("(")
	head := nextCell()
	for cell := head; cell.Term != rdfNil; {
		in.add(cell, algebra.Node{Term: rdfFirst}, p.node(in, `a member of the list or ")"`))
		rest := nextCell()
		in.add(cell, algebra.Node{Term: rdfRest}, rest)
		cell = rest
	}
	p.close(")")
	return head
}

// bracedTriples reads { triples }.
func (p *parser) bracedTriples(in *block) {
	p.open("{")
	p.triples(in)
	if !p.at("}") {
		panic(p.expected(`a triple or "}"`))
	}
	p.close("}")
}

func (p *parser) variableOrIRI() algebra.Node {
	if p.token.kind == variable {
		return algebra.Node{Var: p.variable()}
	}
	if !p.atIRI() {
		panic(p.expected("a variable or an IRI"))
	}
	return algebra.Node{Term: p.iri()}
}
