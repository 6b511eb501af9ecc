package ast

import (
	"strings"

	"github.com/scops/scops/internal/tuple"
)

// A Printer spells programs in the text language, given how to spell a constant.
type Printer func(tuple.ID) string

// Rule spells a rule, with its full stop.
func (p Printer) Rule(r Rule) string {
	if len(r.Body) == 0 {
		return p.Atom(r.Head) + "."
	}
	// A variable that is projected away under negation is safe only as _.
	uses := map[string]int{}
	for t := range r.Terms() {
		uses[t.Var]++
	}
	return p.Atom(r.Head) + " :- " + p.body(r.Body, uses) + "."
}

// Literal spells one literal.
func (p Printer) Literal(l Literal) string { return p.body([]Literal{l}, nil) }

// Atom spells an atom.
func (p Printer) Atom(a Atom) string {
	if len(a.Args) == 0 {
		return a.Pred.Name
	}
	return a.Pred.Name + "(" + p.terms(a.Args) + ")"
}

func (p Printer) body(body []Literal, uses map[string]int) string {
	parts := make([]string, len(body))
	for i, l := range body {
		switch l.Kind {
		case Positive:
			parts[i] = p.Atom(l.Atom)
		case Negative:
			parts[i] = "not " + p.Atom(l.Atom.MapTerms(func(t Term) Term {
				if t.IsVar() && uses[t.Var] == 1 {
					return Var("_")
				}
				return t
			}))
		case Comparison:
			parts[i] = p.expr(l.Left) + " " + l.Op.String() + " " + p.expr(l.Right)
		case Aggregation:
			elements := make([]string, len(l.Aggregate.Elements))
			for j, element := range l.Aggregate.Elements {
				elements[j] = p.terms(element.Terms)
				if len(element.Body) > 0 {
					elements[j] += " : " + p.body(element.Body, uses)
				}
			}
			parts[i] = l.Aggregate.Function.String() + "{" + strings.Join(elements, "; ") + "} " +
				l.Op.String() + " " + p.expr(l.Right)
		}
	}
	return strings.Join(parts, ", ")
}

func (p Printer) terms(terms []Term) string {
	parts := make([]string, len(terms))
	for i, t := range terms {
		if parts[i] = t.Var; !t.IsVar() {
			parts[i] = p(t.Const)
		}
	}
	return strings.Join(parts, ",")
}

func (p Printer) expr(e *Expr) string {
	switch e.Op {
	case Leaf:
		return p.terms([]Term{e.Term})
	case Negate:
		return "-" + p.operand(e.Left)
	case Abs:
		return "|" + p.expr(e.Left) + "|"
	}
	return p.operand(e.Left) + e.Op.String() + p.operand(e.Right)
}

func (p Printer) operand(e *Expr) string {
	text := p.expr(e)
	if e.Op != Leaf || strings.HasPrefix(text, "-") {
		return "(" + text + ")"
	}
	return text
}

func (c Comparator) String() string {
	return [...]string{"=", "!=", "=", "!=", "<", "<=", ">", ">="}[c]
}

func (o Operator) String() string {
	return [...]string{"", "+", "-", "*", "/", `\`, "**", "-", "|"}[o]
}

func (f Function) String() string {
	return [...]string{"#count", "#sum", "#min", "#max"}[f]
}
