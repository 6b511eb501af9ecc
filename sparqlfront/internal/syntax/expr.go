package syntax

import (
	"math"
	"strconv"

	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func call(f algebra.Func, args ...algebra.Expr) algebra.Expr {
	return &algebra.Call{Func: f, Args: args}
}

func (p *parser) expression() algebra.Expr {
	return p.connective(algebra.Or, func() algebra.Expr { return p.connective(algebra.And, p.comparison) })
}

// connective reads operands joined by || or &&. Both are associative, errors
// included, so a long list stays flat.
func (p *parser) connective(f algebra.Func, operand func() algebra.Expr) algebra.Expr {
	first := operand()
	if !p.at(string(f)) {
		return first
	}
	args := []algebra.Expr{first}
	for p.accept(string(f)) {
		args = append(args, operand())
	}
	return call(f, args...)
}

func (p *parser) comparison() algebra.Expr {
	left := p.sum()
	switch f := algebra.Func(p.token.text); {
	case p.at("="), p.at("!="), p.at("<"), p.at(">"), p.at("<="), p.at(">="):
		p.advance()
		return call(f, left, p.sum())
	case p.acceptWord("IN"):
		return call(algebra.In, p.arguments(left)...)
	case p.acceptWord("NOT"):
		p.expectWord("IN")
		return call(algebra.NotIn, p.arguments(left)...)
	}
	return left
}

func (p *parser) sum() algebra.Expr {
	left := p.product()
	for {
		f := algebra.Add
		switch t := p.token; {
		case p.accept("+"):
		case p.accept("-"):
			f = algebra.Subtract
		case t.kind >= integer && t.kind <= double && (t.text[0] == '+' || t.text[0] == '-'):
			// In ?x -1 the sign is part of the number, which is added.
		default:
			return left
		}
		p.link()
		left = call(f, left, p.product())
	}
}

func (p *parser) product() algebra.Expr {
	left := p.unary()
	for p.at("*") || p.at("/") {
		p.link()
		left = call(algebra.Func(p.advance().text), left, p.unary())
	}
	return left
}

func (p *parser) unary() algebra.Expr {
	switch {
	case p.accept("!"):
		return call(algebra.Not, p.primary())
	case p.accept("+"):
		return call(algebra.UnaryPlus, p.primary())
	case p.accept("-"):
		return call(algebra.UnaryMinus, p.primary())
	}
	return p.primary()
}

func (p *parser) primary() algebra.Expr {
	switch {
	case p.token.kind == variable:
		return p.variable()
	case p.at("("):
		return p.bracketed()
	case p.atIRI():
		iri := p.iri()
		if p.at("(") {
			return p.extension(iri.Value())
		}
		return algebra.Constant{Term: iri}
	}
	if term := p.constant(); term != "" {
		return algebra.Constant{Term: term}
	}
	if e := p.builtIn(); e != nil {
		return e
	}
	panic(p.expected("an expression"))
}

func (p *parser) bracketed() algebra.Expr {
	p.open("(")
	e := p.expression()
	p.close(")")
	return e
}

// constraint reads what may follow FILTER.
func (p *parser) constraint() algebra.Expr {
	e := p.optionalConstraint()
	if e == nil {
		panic(p.expected("an expression in brackets or a function call"))
	}
	return e
}

func (p *parser) optionalConstraint() algebra.Expr {
	switch {
	case p.at("("):
		return p.bracketed()
	case p.atIRI():
		return p.extension(p.iri().Value())
	}
	return p.builtIn()
}

// arguments reads ( expression, ... ) and appends the expressions to args.
func (p *parser) arguments(args ...algebra.Expr) []algebra.Expr {
	p.open("(")
	return p.restOfArguments(args)
}

func (p *parser) restOfArguments(args []algebra.Expr) []algebra.Expr {
	for more := !p.at(")"); more; more = p.accept(",") {
		args = append(args, p.expression())
	}
	if !p.at(")") {
		panic(p.expected(`"," or ")"`))
	}
	p.close(")")
	return args
}

func (p *parser) extension(iri string) algebra.Expr {
	p.open("(")
	distinct := p.acceptWord("DISTINCT")
	if distinct && p.at(")") {
		panic(p.expected("an expression"))
	}
	return &algebra.Extension{IRI: iri, Distinct: distinct, Args: p.restOfArguments(nil)}
}

// builtIn reads a call that starts with a keyword, or returns nil.
func (p *parser) builtIn() algebra.Expr {
	name := p.keyword()
	switch algebra.SetFunc(name) {
	case algebra.Count, algebra.Sum, algebra.Min, algebra.Max, algebra.Avg, algebra.Sample, algebra.GroupConcat:
		return p.aggregate(algebra.SetFunc(name))
	}
	switch name {
	case "NOT", "EXISTS":
		negated := p.acceptWord("NOT")
		p.expectWord("EXISTS")
		return &algebra.Exists{Negated: negated, Pattern: p.groupPattern()}
	case "BOUND":
		p.advance()
		p.expect("(")
		v := p.variable()
		p.expect(")")
		return call(algebra.Bound, v)
	case "URI":
		name = string(algebra.IRI)
	case "ISURI":
		name = string(algebra.IsIRI)
	}
	least, most, known := arity(algebra.Func(name))
	if !known {
		return nil
	}
	t := p.advance()
	args := p.arguments()
	if len(args) < least || len(args) > most {
		takes := strconv.Itoa(least)
		if most > least {
			takes += " or " + strconv.Itoa(most)
		}
		panic(failAt(t.start, "the number of arguments of %s must be %s, not %d", t.text, takes, len(args)))
	}
	return call(algebra.Func(name), args...)
}

func arity(f algebra.Func) (least, most int, known bool) {
	switch f {
	case algebra.Rand, algebra.Now, algebra.UUID, algebra.StrUUID:
		return 0, 0, true
	case algebra.BNode:
		return 0, 1, true
	case algebra.Concat, algebra.Coalesce:
		return 0, math.MaxInt, true
	case algebra.Str, algebra.Lang, algebra.Datatype, algebra.IRI, algebra.StrLen, algebra.UCase, algebra.LCase,
		algebra.EncodeForURI, algebra.IsIRI, algebra.IsBlank, algebra.IsLiteral, algebra.IsNumeric,
		algebra.Abs, algebra.Ceil, algebra.Floor, algebra.Round,
		algebra.Year, algebra.Month, algebra.Day, algebra.Hours, algebra.Minutes, algebra.Seconds,
		algebra.Timezone, algebra.TZ, algebra.MD5, algebra.SHA1, algebra.SHA256, algebra.SHA384, algebra.SHA512:
		return 1, 1, true
	case algebra.LangMatches, algebra.Contains, algebra.StrStarts, algebra.StrEnds, algebra.StrBefore,
		algebra.StrAfter, algebra.StrLang, algebra.StrDT, algebra.SameTerm:
		return 2, 2, true
	case algebra.SubStr, algebra.Regex:
		return 2, 3, true
	case algebra.If:
		return 3, 3, true
	case algebra.Replace:
		return 3, 4, true
	default:
		return 0, 0, false
	}
}

// aggregate hands an aggregate to its query level, and returns the variable
// that stands for its value.
func (p *parser) aggregate(f algebra.SetFunc) algebra.Expr {
	level := p.aggregates
	if level == nil {
		panic(failAt(p.token.start, "%s may stand only in SELECT, HAVING or ORDER BY, and not in another aggregate", f))
	}
	p.advance()
	p.open("(")
	a := algebra.Aggregate{Var: p.hidden(), Func: f, Distinct: p.acceptWord("DISTINCT")}
	if f != algebra.Count || !p.accept("*") {
		p.aggregates = nil
		a.Arg = p.expression()
		p.aggregates = level
	}
	if f == algebra.GroupConcat {
		a.Separator = " "
		if p.accept(";") {
			p.expectWord("SEPARATOR")
			p.expect("=")
			a.Separator = p.quotedText()
		}
	}
	p.close(")")
	*level = append(*level, a)
	return a.Var
}
