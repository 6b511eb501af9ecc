package syntax

import (
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func (p *parser) query() *algebra.Query {
	p.variables = newVariables()
	p.prologue()
	q := &algebra.Query{Prologue: algebra.Prologue{Base: p.base, Prefixes: p.prefixes}}
	switch p.keyword() {
	case "SELECT":
		var l level
		p.selectClause(&l)
		q.Dataset = p.dataset("FROM")
		q.Pattern = p.modified(&l, p.where())
		q.Columns = l.columns
	case "ASK":
		p.advance()
		q.Form, q.Dataset = algebra.Ask, p.dataset("FROM")
		q.Pattern = p.modified(&level{}, p.where())
	case "CONSTRUCT":
		p.construct(q)
	case "DESCRIBE":
		p.describe(q)
	case "INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE":
		panic(p.expected("SELECT, ASK, CONSTRUCT or DESCRIBE").withHint("this is an update: send it as one, not as a query"))
	default:
		panic(p.expected("SELECT, ASK, CONSTRUCT or DESCRIBE"))
	}
	if p.token.kind != endOfText {
		panic(p.expected("GROUP BY, HAVING, ORDER BY, LIMIT, OFFSET or VALUES (in that order), or the end of the query"))
	}
	q.Names = p.names
	return q
}

func (p *parser) subquery() algebra.Pattern {
	outer := p.byName
	p.byName = p.subqueryScope()
	var l level
	p.selectClause(&l)
	pattern := p.modified(&l, p.where())
	if len(l.items) == 0 {
		p.noteStar(&l)
	}
	p.byName = outer
	return pattern
}

func (p *parser) where() algebra.Pattern {
	if !p.acceptWord("WHERE") && !p.at("{") {
		panic(p.expected(`WHERE or "{"`))
	}
	return p.groupPattern()
}

// dataset reads FROM or USING clauses, and returns nil if there are none.
func (p *parser) dataset(keyword string) *algebra.Dataset {
	if !p.token.is(keyword) {
		return nil
	}
	d := &algebra.Dataset{}
	for p.acceptWord(keyword) {
		if p.acceptWord("NAMED") {
			d.Named = append(d.Named, p.iri())
		} else {
			d.Default = append(d.Default, p.iri())
		}
	}
	return d
}

func (p *parser) construct(q *algebra.Query) {
	p.advance()
	q.Form = algebra.Construct
	template := block{kind: insertTemplate}
	var where algebra.Pattern
	if p.at("{") {
		p.bracedTriples(&template)
		q.Dataset = p.dataset("FROM")
		where = p.where()
	} else {
		q.Dataset = p.dataset("FROM")
		if !p.acceptWord("WHERE") {
			panic(p.expected(`"{" or WHERE`))
		}
		p.bracedTriples(&template)
		where = p.templateAsPattern(template.Triples)
	}
	q.Template, q.Pattern = template.Triples, p.modified(&level{}, where)
}

// templateAsPattern turns the blank nodes of a template into hidden variables.
func (p *parser) templateAsPattern(template []algebra.Triple) algebra.Pattern {
	vars := map[rdf.Term]algebra.Var{}
	convert := func(n algebra.Node) algebra.Node {
		if n.Term.Kind() != rdf.KindBlank {
			return n
		}
		if vars[n.Term] == 0 {
			vars[n.Term] = p.hidden()
		}
		return algebra.Node{Var: vars[n.Term]}
	}
	pattern := block{}
	for _, t := range template {
		pattern.add(convert(t.Subject), t.Predicate, convert(t.Object))
	}
	return &pattern.BGP
}

func (p *parser) describe(q *algebra.Query) {
	p.advance()
	q.Form = algebra.Describe
	all := p.accept("*")
	for more := !all; more; more = p.token.kind == variable || p.atIRI() {
		q.Resources = append(q.Resources, p.variableOrIRI())
	}
	q.Dataset = p.dataset("FROM")
	var where algebra.Pattern = &algebra.BGP{}
	if p.token.is("WHERE") || p.at("{") {
		where = p.where()
	}
	q.Pattern = p.modified(&level{}, where)
	if all {
		for _, v := range p.visible(q.Pattern) {
			q.Resources = append(q.Resources, algebra.Node{Var: v})
		}
	}
}
