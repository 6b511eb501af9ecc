package syntax

import (
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// A group is a group graph pattern on its way to the algebra (section 18.2.2.6).
type group struct {
	pattern algebra.Pattern // nil while it is empty
	filters []algebra.Expr

	// Only BIND asks what is in scope, so the parts wait in unseen until one does.
	inScope algebra.VarSet
	unseen  []algebra.Pattern
}

func (g *group) soFar() algebra.Pattern {
	if g.pattern == nil {
		return &algebra.BGP{}
	}
	return g.pattern
}

func (g *group) join(part algebra.Pattern) {
	g.unseen = append(g.unseen, part)
	g.pattern = join(g.pattern, part)
}

func (g *group) binds(v algebra.Var) bool {
	for _, part := range g.unseen {
		g.inScope.AddInScope(part)
	}
	g.unseen = g.unseen[:0]
	return g.inScope.Has(v)
}

// join leaves out a side that is missing or is the empty pattern.
func join(left, right algebra.Pattern) algebra.Pattern {
	isEmpty := func(p algebra.Pattern) bool {
		bgp, ok := p.(*algebra.BGP)
		return ok && len(bgp.Triples)+len(bgp.Paths) == 0
	}
	switch {
	case left == nil || isEmpty(left):
		return right
	case isEmpty(right):
		return left
	}
	return &algebra.Join{Left: left, Right: right}
}

func filter(input algebra.Pattern, conditions []algebra.Expr) algebra.Pattern {
	if len(conditions) == 0 {
		return input
	}
	return &algebra.Filter{Input: input, Conditions: conditions}
}

func (p *parser) groupPattern() algebra.Pattern { return filter(p.groupAndFilters()) }

// groupAndFilters reads a group and keeps its own filters apart, for OPTIONAL
// to take them as its condition.
func (p *parser) groupAndFilters() (algebra.Pattern, []algebra.Expr) {
	var g group
	outer := p.aggregates
	p.aggregates = nil
	p.open("{")
	if p.token.is("SELECT") {
		g.pattern = p.subquery()
	} else {
		p.groupParts(&g)
	}
	p.close("}")
	p.aggregates = outer
	return g.soFar(), g.filters
}

func (p *parser) groupParts(g *group) {
	for {
		p.basicPattern(g)
		if p.at("}") {
			return
		}
		if g.pattern != nil {
			p.link()
		}
		p.groupPart(g)
		p.accept(".")
	}
}

// basicPattern reads triples and the filters among them, which do not divide it.
func (p *parser) basicPattern(g *group) {
	in := block{kind: patternBlock, id: p.newBlock()}
	for p.triples(&in); p.acceptWord("FILTER"); p.triples(&in) {
		g.filters = append(g.filters, p.constraint())
		p.accept(".")
	}
	if len(in.Triples)+len(in.Paths) > 0 {
		g.join(&algebra.BGP{Triples: in.Triples, Paths: in.Paths})
	}
}

func (p *parser) groupPart(g *group) {
	switch {
	case p.at("{"):
		g.join(p.union())
	case p.acceptWord("OPTIONAL"):
		right, conditions := p.groupAndFilters()
		g.unseen = append(g.unseen, right)
		g.pattern = &algebra.LeftJoin{Left: g.soFar(), Right: right, Conditions: conditions}
	case p.acceptWord("MINUS"):
		g.pattern = &algebra.Minus{Left: g.soFar(), Right: p.groupPattern()}
	case p.acceptWord("GRAPH"):
		g.join(&algebra.Graph{Name: p.variableOrIRI(), Input: p.groupPattern()})
	case p.acceptWord("SERVICE"):
		g.join(p.service())
	case p.acceptWord("VALUES"):
		g.join(p.values())
	case p.acceptWord("BIND"):
		p.bind(g)
	case p.token.is("SELECT"):
		panic(p.expected(`a triple pattern or "}"`).withHint("a subquery needs braces of its own: { SELECT ... }"))
	default:
		panic(p.expected(`a triple pattern, FILTER, OPTIONAL, BIND, VALUES, MINUS, GRAPH, SERVICE, "{" or "}"`))
	}
}

func (p *parser) union() algebra.Pattern {
	branches := []algebra.Pattern{p.groupPattern()}
	for p.acceptWord("UNION") {
		branches = append(branches, p.groupPattern())
	}
	if len(branches) == 1 {
		return branches[0]
	}
	return &algebra.Union{Branches: branches}
}

func (p *parser) service() algebra.Pattern {
	s := &algebra.Service{Silent: p.acceptWord("SILENT"), Endpoint: p.variableOrIRI(), Prologue: p.prologueAsText()}
	start := p.token.start
	s.Input = p.groupPattern()
	s.Text = p.lexer.text[start:p.lastEnd]
	return s
}

func (p *parser) bind(g *group) {
	b := p.binding()
	if g.binds(b.target) {
		panic(p.alreadyBound(b))
	}
	g.inScope.Add(b.target)
	g.pattern = &algebra.Extend{Input: g.soFar(), Var: b.target, Expr: b.expr}
}

// A binding is ( expression AS ?target ), or in a SELECT clause a bare variable.
type binding struct {
	expr            algebra.Expr
	target          algebra.Var
	start, targetAt int
}

func (p *parser) binding() binding {
	b := binding{start: p.token.start}
	p.open("(")
	b.expr = p.expression()
	p.expectWord("AS")
	b.targetAt = p.token.start
	b.target = p.variable()
	p.close(")")
	return b
}

func (p *parser) alreadyBound(b binding) *failure {
	return failAt(b.targetAt, "?%s is already in use here; AS needs a new variable", p.names[b.target])
}

func (p *parser) values() *algebra.Values {
	table := &algebra.Values{}
	if p.token.kind == variable {
		table.Vars = []algebra.Var{p.variable()}
		for p.expect("{"); !p.accept("}"); {
			table.Rows = append(table.Rows, []rdf.Term{p.value("}")})
		}
		return table
	}
	if !p.accept("(") {
		panic(p.expected(`a variable or "("`))
	}
	var vars algebra.VarSet
	for !p.accept(")") {
		start := p.token.start
		v := p.variable()
		if vars.Has(v) {
			panic(failAt(start, "?%s is listed twice", p.names[v]))
		}
		vars.Add(v)
	}
	table.Vars = vars.List()
	for p.expect("{"); !p.accept("}"); {
		start, row := p.token.start, make([]rdf.Term, 0, len(table.Vars))
		for p.expect("("); !p.accept(")"); {
			row = append(row, p.value(")"))
		}
		if len(row) != len(table.Vars) {
			panic(failAt(start, "expected a value for each variable (%d), found %d", len(table.Vars), len(row)).
				withHint("write UNDEF where there is no value"))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (p *parser) value(closing string) rdf.Term {
	term := p.constant()
	if term == "" && !p.acceptWord("UNDEF") {
		panic(p.expected(`an IRI, a literal, UNDEF or "` + closing + `"`))
	}
	return term
}
