package syntax

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// A relation is a comparator with those that hold of the same operands
// swapped, and where it does not.
type relation struct{ op, swapped, negated ast.Comparator }

func relationOf(sign []byte) (relation, bool) {
	switch string(sign) {
	case "=", "==":
		return relation{ast.Same, ast.Same, ast.Differs}, true
	case "!=", "<>":
		return relation{ast.Differs, ast.Differs, ast.Same}, true
	case "<":
		return relation{ast.Less, ast.Greater, ast.GreaterOrEqual}, true
	case "<=":
		return relation{ast.LessOrEqual, ast.GreaterOrEqual, ast.Greater}, true
	case ">":
		return relation{ast.Greater, ast.Less, ast.LessOrEqual}, true
	case ">=":
		return relation{ast.GreaterOrEqual, ast.LessOrEqual, ast.Less}, true
	}
	return relation{}, false
}

// comparator reads a comparison sign if there is one. It returns what the sign
// says, or its opposite, of the operands in their order and swapped.
func (p *parser) comparator(negated bool) (op, swapped ast.Comparator, found bool) {
	r, found := relationOf(p.token.text)
	if !found {
		return 0, 0, false
	}
	p.next()
	if negated {
		r, _ = relationOf([]byte(r.negated.String()))
	}
	return r.op, r.swapped, true
}

// literals reads a conjunction into p.body.
func (p *parser) literals(mayAggregate bool) {
	for more := true; more; more = p.accept(",") {
		negated := p.accept("not")
		_, aggregates := p.function()
		switch {
		case aggregates:
			p.aggregate(nil, negated, mayAggregate)
		case p.is("#range") || p.startsAtom() && !p.startsComparison():
			literal := ast.Literal{Atom: p.lower(p.atom())}
			if negated {
				literal.Kind = ast.Negative
			}
			p.body = append(p.body, literal)
		default:
			p.comparison(negated, mayAggregate)
		}
	}
	// In p(X+1) the atom binds X, as it does in gringo.
	p.body = ast.SolveOffsets(p.body, func(sum, base ast.Term) bool {
		return ast.Matched(p.body, sum) && !ast.Matched(p.body, base)
	})
}

// startsComparison tells the constant in "a < X" from an atom.
func (p *parser) startsComparison() bool {
	ahead := p.lexer
	ahead.next()
	p.starved = ahead.starved
	_, compares := relationOf(ahead.token.text)
	_, _, calculates := operatorOf(ahead.token.text)
	return compares || calculates || string(ahead.token.text) == ".."
}

func (p *parser) comparison(negated, mayAggregate bool) {
	if first := p.token; first.kind == endToken || first.kind == signToken && !p.is("(") && !p.is("-") && !p.is("|") {
		p.unexpected("an atom, a comparison or an aggregate")
	}
	left := p.expression(p.operand())
	op, swapped, found := p.comparator(negated)
	if !found {
		p.unexpected("a comparison sign")
	}
	if _, aggregates := p.function(); aggregates {
		p.aggregate([]ast.Literal{{Op: swapped, Right: left}}, negated, mayAggregate)
		return
	}
	right := p.expression(p.operand())
	p.compare(left, op, right)
}

func (p *parser) compare(left *ast.Expr, op ast.Comparator, right *ast.Expr) {
	p.body = append(p.body, ast.Literal{Kind: ast.Comparison, Op: op, Left: left, Right: right, Integral: p.prefixes == nil})
}

func (p *parser) function() (ast.Function, bool) {
	functions := []ast.Function{ast.Count, ast.Sum, ast.Min, ast.Max}
	i := slices.IndexFunc(functions, func(f ast.Function) bool { return p.is(f.String()) })
	return functions[max(i, 0)], i >= 0
}

// aggregate reads an aggregate and any comparison after it. Each comparison,
// those in bounds too, gives a literal.
func (p *parser) aggregate(bounds []ast.Literal, negated, allowed bool) {
	at := p.token.at
	if !allowed {
		p.fail(at, "an aggregate cannot stand within another", "give the inner one a rule of its own")
		return
	}
	aggregate := &ast.Aggregate{}
	aggregate.Function, _ = p.function()
	p.next()
	p.expect("{", `"{"`)
	for more := !p.is("}"); more; more = p.accept(";") {
		aggregate.Elements = append(aggregate.Elements, p.element())
	}
	p.expect("}", `",", ";" or "}"`)
	if op, _, found := p.comparator(negated); found {
		bounds = append(bounds, ast.Literal{Op: op, Right: p.expression(p.operand())})
	}
	switch {
	case len(bounds) == 0:
		p.unexpected("a comparison sign after the aggregate")
	case len(bounds) > 1 && negated:
		p.fail(at, "a negated aggregate can have only one comparison", "write one rule for each bound")
	}
	for _, literal := range bounds {
		literal.Kind, literal.Aggregate = ast.Aggregation, aggregate
		p.body = append(p.body, literal)
	}
}

func (p *parser) element() ast.Element {
	outer := p.body
	p.body = nil
	var written []operand
	for more := true; more; more = p.accept(",") {
		written = append(written, p.operand())
	}
	if p.accept(":") {
		p.literals(false)
	}
	var element ast.Element
	for _, operand := range written {
		element.Terms = append(element.Terms, p.term(operand))
	}
	element.Body, p.body = slices.Clip(p.body), outer
	return element
}
