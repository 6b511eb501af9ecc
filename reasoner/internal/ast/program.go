// Package ast holds Datalog programs. Rules and literals are values that no
// stage changes in place: a rewriting builds new ones and shares the rest.
package ast

import "github.com/scops/scops/internal/tuple"

// A Predicate is known by its address; its name serves only to print it.
type Predicate struct {
	Name  string
	Arity int

	// Builtin, if set, computes the predicate, which then has no facts or rules.
	Builtin Builtin
	// Key is for whoever made the predicate, to find its facts and rules by.
	Key any

	// Origin is set on a predicate that a rewriting made from another: a copy
	// of it, or one of its magic predicates.
	Origin *Predicate
	// Magic marks the magic predicate of Origin under Adornment, which has a
	// 'b' or an 'f' for each of Origin's arguments.
	Magic     bool
	Adornment string
}

// A Term is a variable if Var is set, and otherwise the constant Const.
type Term struct {
	Var   string
	Const tuple.ID
}

// Var returns the variable of a name.
func Var(name string) Term { return Term{Var: name} }

// Const returns a constant.
func Const(id tuple.ID) Term { return Term{Const: id} }

// IsVar reports whether t is a variable.
func (t Term) IsVar() bool { return t.Var != "" }

// An Atom applies a predicate to as many terms as its arity.
type Atom struct {
	Pred *Predicate
	Args []Term
}

// Of returns the atom of p with the given arguments.
func (p *Predicate) Of(args ...Term) Atom { return Atom{Pred: p, Args: args} }

// A Rule derives its head wherever its body holds.
type Rule struct {
	Head Atom
	Body []Literal
}

// If returns the rule with head a and a body of positive atoms.
func (a Atom) If(body ...Atom) Rule {
	rule := Rule{Head: a, Body: make([]Literal, len(body))}
	for i, atom := range body {
		rule.Body[i] = Literal{Atom: atom}
	}
	return rule
}

// A Literal is one condition of a body. Kind says which fields count.
type Literal struct {
	Kind LiteralKind
	// Integral says that a Comparison's arithmetic is on integers alone. Each has
	// one ID, so an equation can be solved, as one over RDF literals cannot.
	Integral bool
	Atom     Atom // Positive, Negative

	Op          Comparator // Comparison: Left Op Right; Aggregation: Aggregate Op Right
	Left, Right *Expr
	Aggregate   *Aggregate
}

// A LiteralKind is a sort of literal.
type LiteralKind uint8

// The sorts of literal. A variable that occurs in a Negative literal and
// nowhere else in its rule is projected away before the negation, as _ is.
const (
	Positive LiteralKind = iota
	Negative
	Comparison
	Aggregation
)

// A Comparator relates two values.
type Comparator uint8

// Same and Differs compare IDs, and Same assigns when one side is a variable
// that nothing has bound yet. The others go through the Domain and only test.
const (
	Same Comparator = iota
	Differs
	Equal
	Unequal
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
)

// An Expr is a term, or an operator applied to expressions.
type Expr struct {
	Op          Operator
	Term        Term  // Leaf
	Left, Right *Expr // a unary operator has no Right
}

// An Operator is an arithmetic operation.
type Operator uint8

// The operators. Negate and Abs are unary.
const (
	Leaf Operator = iota
	Add
	Subtract
	Multiply
	Divide
	Modulo
	Power
	Negate
	Abs
)

// An Aggregate folds the first terms of a set of tuples: those that any of its
// elements yields. A variable that occurs in the rule outside every aggregate's
// braces is global; any other is local to its element.
type Aggregate struct {
	Function Function
	Elements []Element
}

// An Element yields Terms for each way to satisfy Body, which holds no aggregate.
type Element struct {
	Terms []Term
	Body  []Literal
}

// A Function is a way to fold values.
type Function uint8

// The aggregate functions.
const (
	Count Function = iota
	Sum
	Min
	Max
)

// A Program is closed: a predicate that heads none of its rules is stored or
// built in, and one that heads a rule has no facts. It asks for the instances
// of Goal.
type Program struct {
	Rules []Rule
	Goal  Atom
}

// Definitions groups the rules by the predicate of their head, in order.
func (p Program) Definitions() map[*Predicate][]Rule {
	definitions := make(map[*Predicate][]Rule, len(p.Rules))
	for i, rule := range p.Rules {
		if rules := definitions[rule.Head.Pred]; rules != nil {
			definitions[rule.Head.Pred] = append(rules, rule)
		} else {
			definitions[rule.Head.Pred] = p.Rules[i : i+1 : i+1]
		}
	}
	return definitions
}
