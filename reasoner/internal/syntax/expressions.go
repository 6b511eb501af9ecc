package syntax

import (
	"fmt"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// maxNesting bounds the operators of an expression and the depth of its
// brackets, and with them the recursion of every later stage.
const maxNesting = 1000

// An operand is an expression, or the interval between two.
type operand struct {
	first     token
	low, high *ast.Expr // high is nil but for an interval
}

func (p *parser) operand() operand {
	p.operators = 0
	o := operand{first: p.token}
	o.low = p.binary(0)
	if p.accept("..") {
		o.high = p.binary(0)
	}
	return o
}

// expression returns o, or for an interval a variable that the body ranges over it.
func (p *parser) expression(o operand) *ast.Expr {
	if o.high == nil {
		return o.low
	}
	low, high := p.term(operand{first: o.first, low: o.low}), p.term(operand{first: o.first, low: o.high})
	member := p.fresh(o.first)
	inRange := p.predicate(token{kind: keywordToken, at: o.first.at, text: []byte("#range")}, 3)
	p.body = append(p.body, ast.Literal{Atom: inRange.Of(low, high, member)})
	return member.Expr()
}

// term returns o if it is a term, or else a variable that the body assigns it to.
func (p *parser) term(o operand) ast.Term {
	e := p.expression(o)
	if e.Op == ast.Leaf {
		return e.Term
	}
	result := p.fresh(o.first)
	p.compare(result.Expr(), ast.Same, e)
	return result
}

func operatorOf(sign []byte) (op ast.Operator, precedence int, found bool) {
	switch string(sign) {
	case "+":
		return ast.Add, 1, true
	case "-":
		return ast.Subtract, 1, true
	case "*":
		return ast.Multiply, 2, true
	case "/":
		return ast.Divide, 2, true
	case `\`:
		return ast.Modulo, 2, true
	case "**":
		return ast.Power, 3, true
	}
	return ast.Leaf, 0, false
}

// binary reads an expression whose operators bind tighter than a precedence.
func (p *parser) binary(above int) *ast.Expr {
	left := p.unary()
	for {
		op, precedence, found := operatorOf(p.token.text)
		if !found || precedence <= above {
			return left
		}
		if op == ast.Power { // groups to the right
			precedence--
		}
		p.count(&p.operators)
		p.next()
		left = &ast.Expr{Op: op, Left: left, Right: p.binary(precedence)}
	}
}

func (p *parser) count(counter *int) {
	if *counter++; *counter > maxNesting {
		p.fail(p.token.at, fmt.Sprintf("the expression has more than %d operators or levels of brackets", maxNesting),
			"split it up with assignments")
	}
}

func (p *parser) unary() *ast.Expr {
	first := p.token
	switch {
	case p.accept("-"):
		if number := p.token; number.kind == numberToken {
			number.at, number.text = first.at, append([]byte{'-'}, number.text...)
			return p.constant(number)
		}
		if p.token.kind == nameToken && p.defined[string(p.token.text)] == tuple.None {
			p.fail(first.at, "a name cannot have a minus sign", `the only negation is "not", in a body`)
		}
		p.count(&p.operators)
		return &ast.Expr{Op: ast.Negate, Left: p.unary()}
	case p.is("("):
		return p.bracketed(")")
	case p.is("|"):
		p.count(&p.operators)
		return &ast.Expr{Op: ast.Abs, Left: p.bracketed("|")}
	case first.kind == variableToken:
		if p.next(); p.is("(") {
			p.fail(first.at, "a variable cannot have arguments", "the name of a predicate starts with a lower-case letter")
		}
		return p.variable(first).Expr()
	case first.kind == endToken || first.kind == signToken || p.is("not"):
		p.unexpected("a term")
		return &ast.Expr{}
	}
	return p.constant(first)
}

func (p *parser) bracketed(closing string) *ast.Expr {
	p.count(&p.depth)
	p.next()
	e := p.binary(0)
	p.depth--
	p.expect(closing, `an operator or "`+closing+`"`)
	return e
}

// constant reads the token in hand as c, with its language or datatype.
func (p *parser) constant(c token) *ast.Expr {
	p.next()
	var annotation token
	switch {
	case p.is("(") && c.kind != keywordToken:
		p.fail(c.at, "a term cannot have arguments", "there are no function terms: give the predicate more arguments")
	case c.kind != stringToken || p.prefixes == nil:
	case p.token.kind == keywordToken && p.token.text[0] == '@':
		annotation = p.token
		p.next()
	case p.accept("^^"):
		if annotation = p.token; annotation.kind != iriToken {
			p.unexpected("the IRI of a datatype")
		}
		p.next()
	}
	if p.void() {
		return &ast.Expr{}
	}
	if id := p.defined[string(c.text)]; id != tuple.None {
		return ast.Const(id).Expr()
	}
	id, err := p.vocabulary.constant(c, annotation)
	p.check(c.at, err)
	return ast.Const(id).Expr()
}
