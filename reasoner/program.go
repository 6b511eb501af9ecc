package reasoner

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// The parts of a program, for callers that build rules and supply facts
// themselves instead of parsing text.
type (
	// A Predicate is known by its address.
	Predicate = ast.Predicate
	// A Term is a variable or a constant.
	Term = ast.Term
	// An Atom applies a predicate to terms.
	Atom = ast.Atom
	// A Literal is one condition of a rule's body.
	Literal = ast.Literal
	// A Rule derives its head wherever its body holds.
	Rule = ast.Rule
	// A Source supplies rules and facts on demand.
	Source = ast.Source
	// A Domain compares, calculates with and prints constants.
	Domain = ast.Domain
	// A Builtin is a computed relation.
	Builtin = ast.Builtin
	// Matches collects the results of a Builtin.
	Matches = ast.Matches
	// A Comparator relates two values.
	Comparator = ast.Comparator
	// An Operator is an arithmetic operation.
	Operator = ast.Operator
	// A Function is an aggregate function.
	Function = ast.Function
)

// Var returns the variable of a name.
func Var(name string) Term { return ast.Var(name) }

// Const returns a constant.
func Const(id tuple.ID) Term { return ast.Const(id) }

// Holds returns the condition that an atom is true.
func Holds(a Atom) Literal { return Literal{Atom: a} }

// Not returns the condition that an atom is false. A variable that occurs
// nowhere else in the rule stands for any value.
func Not(a Atom) Literal { return Literal{Kind: ast.Negative, Atom: a} }

// Same returns the condition that two terms are one, which can bind either.
func Same(a, b Term) Literal {
	return Literal{Kind: ast.Comparison, Op: ast.Same, Left: a.Expr(), Right: b.Expr()}
}

// Differs returns the condition that two terms are not one.
func Differs(a, b Term) Literal {
	return Literal{Kind: ast.Comparison, Op: ast.Differs, Left: a.Expr(), Right: b.Expr()}
}

// The sorts of Literal.
const (
	Positive    = ast.Positive
	Negative    = ast.Negative
	Comparison  = ast.Comparison
	Aggregation = ast.Aggregation
)

// The comparators that a Domain decides.
const (
	Equal          = ast.Equal
	Unequal        = ast.Unequal
	Less           = ast.Less
	LessOrEqual    = ast.LessOrEqual
	Greater        = ast.Greater
	GreaterOrEqual = ast.GreaterOrEqual
)

// The operators that a Domain calculates.
const (
	Add      = ast.Add
	Subtract = ast.Subtract
	Multiply = ast.Multiply
	Divide   = ast.Divide
	Modulo   = ast.Modulo
	Power    = ast.Power
	Negate   = ast.Negate
	Abs      = ast.Abs
)

// The functions that a Domain folds.
const (
	Count = ast.Count
	Sum   = ast.Sum
	Min   = ast.Min
	Max   = ast.Max
)
