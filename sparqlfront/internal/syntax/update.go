package syntax

import (
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func (p *parser) update() *algebra.Update {
	u := &algebra.Update{}
	for p.prologue(); p.token.kind != endOfText; p.prologue() {
		p.variables, p.links = newVariables(), 0
		u.Operations = append(u.Operations, p.operation())
		if !p.accept(";") && p.token.kind != endOfText {
			panic(p.expected(`";" or the end of the update`))
		}
	}
	u.Prologue = algebra.Prologue{Base: p.base, Prefixes: p.prefixes}
	return u
}

func (p *parser) operation() algebra.Operation {
	const operations = "INSERT, DELETE, WITH, LOAD, CLEAR, DROP, CREATE, ADD, COPY or MOVE"
	switch keyword := p.keyword(); keyword {
	case "INSERT", "DELETE":
		return p.insertOrDelete()
	case "WITH":
		p.advance()
		return p.modify(p.iri())
	case "LOAD":
		load := &algebra.Load{Silent: p.silent(), Source: p.iri().Value()}
		if p.acceptWord("INTO") {
			load.Into = p.graphRef()
		}
		return load
	case "CLEAR", "DROP":
		return p.clear(keyword == "DROP")
	case "CREATE":
		return &algebra.Create{Silent: p.silent(), Graph: p.graphRef()}
	case "ADD":
		return p.transfer(algebra.AddGraph)
	case "COPY":
		return p.transfer(algebra.CopyGraph)
	case "MOVE":
		return p.transfer(algebra.MoveGraph)
	case "SELECT", "ASK", "CONSTRUCT", "DESCRIBE":
		panic(p.expected(operations).withHint("this is a query: send it as one, not as an update"))
	}
	panic(p.expected(operations))
}

// silent passes an operation's keyword and reports whether SILENT follows.
func (p *parser) silent() bool {
	p.advance()
	return p.acceptWord("SILENT")
}

func (p *parser) graphRef() rdf.Term {
	p.expectWord("GRAPH")
	return p.iri()
}

func (p *parser) clear(drop bool) algebra.Operation {
	c := &algebra.Clear{Drop: drop, Silent: p.silent()}
	switch {
	case p.acceptWord("GRAPH"):
		c.Graph = p.iri()
	case p.acceptWord("DEFAULT"):
		c.Target = algebra.DefaultGraph
	case p.acceptWord("NAMED"):
		c.Target = algebra.NamedGraphs
	case p.acceptWord("ALL"):
		c.Target = algebra.AllGraphs
	default:
		panic(p.expected("GRAPH, DEFAULT, NAMED or ALL"))
	}
	return c
}

func (p *parser) transfer(mode algebra.TransferMode) algebra.Operation {
	graph := func() rdf.Term {
		if p.acceptWord("DEFAULT") {
			return ""
		}
		p.acceptWord("GRAPH")
		return p.iri()
	}
	t := &algebra.Transfer{Mode: mode, Silent: p.silent(), From: graph()}
	p.expectWord("TO")
	t.To = graph()
	return t
}

func (p *parser) insertOrDelete() algebra.Operation {
	ahead := p.lexer
	second, inserts := ahead.next(), p.token.is("INSERT")
	if !second.is("DATA") && (inserts || !second.is("WHERE")) {
		return p.modify("")
	}
	p.advance()
	p.advance()
	switch {
	case inserts:
		return &algebra.InsertData{Quads: p.data(insertData)}
	case second.is("DATA"):
		return &algebra.DeleteData{Quads: p.data(deleteData)}
	}
	return p.deleteWhere()
}

// quads reads triples in braces, some of them inside GRAPH, and passes on each
// run that shares a graph. A run is valid only during the call.
func (p *parser) quads(kind blockKind, emit func(graph algebra.Node, triples []algebra.Triple)) {
	in := block{kind: kind, id: p.newBlock()}
	flush := func(graph algebra.Node) {
		emit(graph, in.Triples)
		in.Triples = in.Triples[:0]
	}
	p.open("{")
	for p.triples(&in); p.acceptWord("GRAPH"); p.triples(&in) {
		flush(algebra.Node{})
		var graph algebra.Node
		if p.token.kind == variable {
			graph = p.variableNode(&in)
		} else {
			graph.Term = p.iri()
		}
		p.bracedTriples(&in)
		flush(graph)
		p.accept(".")
	}
	if !p.at("}") {
		panic(p.expected(`a triple, GRAPH or "}"`))
	}
	p.close("}")
	flush(algebra.Node{})
}

func (p *parser) data(kind blockKind) (quads []rdf.Quad) {
	p.quads(kind, func(graph algebra.Node, triples []algebra.Triple) {
		for _, t := range triples {
			quads = append(quads, rdf.Quad{
				Subject: t.Subject.Term, Predicate: t.Predicate.Term, Object: t.Object.Term, Graph: graph.Term,
			})
		}
	})
	return quads
}

func (p *parser) template(kind blockKind, with rdf.Term) (quads []algebra.Quad) {
	p.quads(kind, func(graph algebra.Node, triples []algebra.Triple) {
		if graph == (algebra.Node{}) {
			graph.Term = with
		}
		for _, t := range triples {
			quads = append(quads, algebra.Quad{Triple: t, Graph: graph})
		}
	})
	return quads
}

func (p *parser) deleteWhere() algebra.Operation {
	m := &algebra.Modify{Base: p.base, Where: &algebra.BGP{}}
	p.quads(deleteTemplate, func(graph algebra.Node, triples []algebra.Triple) {
		bgp := &algebra.BGP{}
		for _, t := range triples {
			bgp.Triples = append(bgp.Triples, t)
			m.Delete = append(m.Delete, algebra.Quad{Triple: t, Graph: graph})
		}
		if graph == (algebra.Node{}) {
			m.Where = join(m.Where, bgp)
		} else {
			p.link()
			m.Where = join(m.Where, &algebra.Graph{Name: graph, Input: bgp})
		}
	})
	m.Names = p.names
	return m
}

func (p *parser) modify(with rdf.Term) algebra.Operation {
	if !p.token.is("DELETE") && !p.token.is("INSERT") {
		panic(p.expected("DELETE or INSERT"))
	}
	m := &algebra.Modify{Base: p.base, With: with}
	if p.acceptWord("DELETE") {
		m.Delete = p.template(deleteTemplate, with)
	}
	if p.acceptWord("INSERT") {
		m.Insert = p.template(insertTemplate, with)
	}
	m.Using = p.dataset("USING")
	if !p.acceptWord("WHERE") {
		panic(p.expected("WHERE").withHint("to change triples without a pattern, write INSERT DATA or DELETE DATA"))
	}
	// The labels of a pattern are not those of the request's data.
	dataLabels := p.labels
	p.labels = nil
	m.Where = p.groupPattern()
	m.Names, p.labels = p.names, dataLabels
	return m
}
