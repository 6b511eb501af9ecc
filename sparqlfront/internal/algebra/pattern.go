package algebra

import (
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

// Type is rdf:type, which a query writes as the keyword a.
const Type rdf.Term = "<" + vocab.RDF + "type>"

// A Pattern is an operator that yields solutions. It is a pointer to one of
// the types in this file, and never nil.
type Pattern interface{ isPattern() }

// BGP joins triple patterns and path patterns. With neither it has one
// solution, which binds nothing. Triples that only filters separate are in one
// BGP.
type BGP struct {
	Triples []Triple
	Paths   []PathPattern
}

// Join is the solutions of both sides that agree.
type Join struct{ Left, Right Pattern }

// LeftJoin is OPTIONAL. Conditions are the filters directly inside it; they
// see both sides and must all hold.
type LeftJoin struct {
	Left, Right Pattern
	Conditions  []Expr
}

// Minus is MINUS.
type Minus struct{ Left, Right Pattern }

// Union is the solutions of two or more branches.
type Union struct{ Branches []Pattern }

// Filter keeps the solutions for which all conditions hold.
type Filter struct {
	Input      Pattern
	Conditions []Expr
}

// Extend is BIND, or an expression in a SELECT clause.
type Extend struct {
	Input Pattern
	Var   Var
	Expr  Expr
}

// Graph matches its input in a named graph.
type Graph struct {
	Name  Node
	Input Pattern
}

// Service sends its input to another endpoint.
type Service struct {
	Endpoint Node
	Silent   bool
	Input    Pattern

	// Prologue holds the BASE and PREFIX declarations in force and Text the
	// group as written, braces included, so that Prologue + "SELECT * " + Text
	// is a query. Its columns are named as InScope(Input) is.
	Prologue, Text string
}

// Values is a table of solutions. The empty term is UNDEF.
type Values struct {
	Vars []Var
	Rows [][]rdf.Term
}

// Group yields a solution for each group, which binds the variables of the
// keys and of the aggregates and no others. Without keys there is exactly one
// group, even of no solutions.
type Group struct {
	Input      Pattern
	Keys       []GroupKey
	Aggregates []Aggregate
}

// A GroupKey binds Var to the value of Expr. For GROUP BY ?x both are ?x.
type GroupKey struct {
	Expr Expr
	Var  Var
}

// OrderBy sorts.
type OrderBy struct {
	Input Pattern
	Keys  []OrderKey
}

// An OrderKey is one condition of ORDER BY.
type OrderKey struct {
	Expr       Expr
	Descending bool
}

// Project keeps some variables.
type Project struct {
	Input Pattern
	Vars  []Var
}

// Distinct removes duplicates. If Reduced is set it may leave any of them.
type Distinct struct {
	Input   Pattern
	Reduced bool
}

// NoLimit is the Limit of a Slice that has only an offset.
const NoLimit = -1

// Slice is OFFSET and LIMIT.
type Slice struct {
	Input         Pattern
	Offset, Limit int64
}

func (*BGP) isPattern()      {}
func (*Join) isPattern()     {}
func (*LeftJoin) isPattern() {}
func (*Minus) isPattern()    {}
func (*Union) isPattern()    {}
func (*Filter) isPattern()   {}
func (*Extend) isPattern()   {}
func (*Graph) isPattern()    {}
func (*Service) isPattern()  {}
func (*Values) isPattern()   {}
func (*Group) isPattern()    {}
func (*OrderBy) isPattern()  {}
func (*Project) isPattern()  {}
func (*Distinct) isPattern() {}
func (*Slice) isPattern()    {}
