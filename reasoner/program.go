package reasoner

import "github.com/scops/scops/reasoner/internal/ast"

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
