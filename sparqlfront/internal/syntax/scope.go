package syntax

import (
	"strconv"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// variables numbers the variables of one query or update operation.
type variables struct {
	names  algebra.Names
	byName map[string]algebra.Var // those of the innermost SELECT
}

func newVariables() variables {
	return variables{names: make(algebra.Names, 1, 8), byName: map[string]algebra.Var{}}
}

func (p *parser) newVariable(name string) algebra.Var {
	p.link()
	p.names = append(p.names, name)
	return algebra.Var(len(p.names) - 1)
}

func (p *parser) named(name string) algebra.Var {
	v, known := p.byName[name]
	if !known {
		v = p.newVariable(name)
		p.byName[name] = v
	}
	return v
}

func (p *parser) hidden() algebra.Var { return p.newVariable("." + strconv.Itoa(len(p.names))) }

func (p *parser) variable() algebra.Var {
	if p.token.kind != variable {
		panic(p.expected("a variable"))
	}
	return p.named(p.advance().text[1:])
}

// subqueryScope looks through the SELECT clause that starts at the current
// token and returns the variables that it projects. The subquery is read with
// these alone, so that any other name in it gets a new number.
func (p *parser) subqueryScope() map[string]algebra.Var {
	projected := map[string]algebra.Var{}
	ahead, previous, depth := p.lexer, p.token, 0
	for {
		t := ahead.next()
		switch {
		case t.kind == endOfText, t.kind == malformed, depth == 0 && t.text == "{":
			return projected
		case depth == 0 && t.text == "*":
			names, known := p.stars[t.start]
			if !known {
				return p.byName // good enough to find them
			}
			for _, name := range names {
				projected[name] = p.named(name)
			}
			return projected
		case t.text == "(":
			depth++
		case t.text == ")":
			depth--
		case t.kind == variable && (depth == 0 || depth == 1 && previous.is("AS")):
			projected[t.text[1:]] = p.named(t.text[1:])
		}
		previous = t
	}
}

// noteStar records the columns of a subquery with SELECT *.
func (p *parser) noteStar(l *level) {
	names := make([]string, len(l.columns))
	for i, v := range l.columns {
		names[i] = p.names[v]
	}
	if p.stars == nil {
		p.stars = map[int][]string{}
	}
	p.stars[l.starAt] = names
}

// blanks keeps each blank node label to the one block that may use it: a basic
// graph pattern or the data of one operation. Templates have labels of their own.
type blanks struct {
	labels map[string]labelUse
	blocks int
	made   int
}

type labelUse struct {
	node  algebra.Node
	block int
}

func (b *blanks) newBlock() int {
	b.blocks++
	return b.blocks
}

// blankNode makes a blank node for the token at an offset.
func (p *parser) blankNode(in *block, offset int) algebra.Node {
	switch in.kind {
	case patternBlock:
		return algebra.Node{Var: p.hidden()}
	case deleteTemplate, deleteData:
		panic(failAt(offset, "a blank node cannot stand in what is deleted").
			withHint("match it with a variable: DELETE { ?x ... } WHERE { ?x ... }"))
	default:
		p.made++
		return algebra.Node{Term: rdf.Blank("b" + strconv.Itoa(p.made))}
	}
}

func (p *parser) labelledBlankNode(in *block) algebra.Node {
	t := p.advance()
	labels := &p.labels
	if in.kind != patternBlock && in.kind != insertData {
		labels = &in.labels
	}
	use, known := (*labels)[t.text]
	switch {
	case !known:
		if *labels == nil {
			*labels = map[string]labelUse{}
		}
		use = labelUse{p.blankNode(in, t.start), in.id}
		(*labels)[t.text] = use
	case use.block != in.id && in.kind == patternBlock:
		panic(failAt(t.start, "blank node %s is already used in another basic graph pattern", quote(t.text)).
			withHint("use a variable to join patterns"))
	case use.block != in.id:
		panic(failAt(t.start, "blank node %s is already used in another operation", quote(t.text)))
	}
	return use.node
}
