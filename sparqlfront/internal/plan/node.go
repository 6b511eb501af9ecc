// Package plan turns the algebra of a query into the operators that the
// executor runs. It makes basic graph patterns as large as it can, since the
// reasoner orders the joins within one; moves filters down; resolves GRAPH; and
// works out which variables and duplicates each operator must deliver.
// Planning reads no data.
package plan

import (
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A Plan is a tree of operators over numbered variables.
type Plan struct {
	Root Node
	// Names extends the query's with the variables that planning made.
	Names algebra.Names
	// Exprs has all expressions, each after those that it refers to.
	Exprs []*Expr
	// Exists has the plan of each pattern that an expression tests.
	Exists map[algebra.Pattern]*Test

	done <-chan struct{} // ends the planning
}

// A Node is an operator: a pointer to one of the types that embed Facts.
type Node interface{ About() *Facts }

// Facts is what is known of an operator's solutions before it runs.
type Facts struct {
	// Binds has the variables that a solution may bind, and Certain those that
	// every solution binds. Mentions has all that occur in or below the operator.
	Binds, Certain, Mentions solution.Vars
	// Nodes has variables that every solution binds to a subject or an object of
	// the default graph.
	Nodes solution.Vars
	// Anchored guesses that the solutions are few.
	Anchored bool
	// Once says that the operator should run a single time: bindings do not
	// narrow its work, or a second run could give other solutions.
	Once bool
	// Awaits has the variables that name a SERVICE and must come from outside.
	Awaits solution.Vars
}

// About implements Node.
func (f *Facts) About() *Facts { return f }

// An Expr is an expression with what planning needs to know of it.
type Expr struct {
	algebra.Expr
	Number   int // in Plan.Exprs
	Mentions solution.Vars
	// Tests says that it holds an EXISTS, Volatile that it may give another value
	// each time, and Timed that it reads the query's clock.
	Tests, Volatile, Timed bool
	// After is the expression, if any, that is bound just before on the same
	// solutions. BNODE gives one node for a label across both.
	After *Expr
}

// Match is one query to the reasoner: a conjunction within one graph.
type Match struct {
	Facts
	Graph    algebra.Node // the zero Node is the default graph
	Triples  []algebra.Triple
	Closures []algebra.PathPattern // each path is a *, a + or a ?
	Excluded []Exclusion
	Same     [][2]algebra.Var
	Tables   []*Values // without UNDEF or repeated rows
	// Conditions read only variables of the Match.
	Conditions []*Expr

	// Keep has the variables that are read above. If Set is true, so that
	// duplicates do not matter, the others need only have some value.
	Keep solution.Vars
	Set  bool
	// Loose has those of the others that are an end of a closure and nothing else.
	Loose solution.Vars

	restricted []*Expr // the conditions that Tables were made from
}

// An Exclusion says that a variable is none of some terms.
type Exclusion struct {
	Var   algebra.Var
	Terms []rdf.Term
}

// A JoinKind tells the operators with two inputs apart.
type JoinKind uint8

// The kinds of Join.
const (
	Inner JoinKind = iota
	Optional
	Minus
)

// Join combines the compatible solutions of two inputs.
type Join struct {
	Facts
	Kind        JoinKind
	Left, Right Node
	Conditions  []*Expr // of an Optional
	// Unmatched says of an Optional that a filter above drops every solution that
	// the right side extends, so those need not be made.
	Unmatched bool
	// Graph is the variable, if any, for the graph that both sides are matched
	// in. For Minus it does not count as a shared variable.
	Graph algebra.Var
}

// Union is the solutions of all branches.
type Union struct {
	Facts
	Branches []Node
}

// Filter keeps the solutions for which a condition holds.
type Filter struct {
	Facts
	Input     Node
	Condition *Expr
}

// Extend binds a variable to the value of an expression.
type Extend struct {
	Facts
	Input Node
	Var   algebra.Var
	Expr  *Expr
}

// Values is a table of solutions. The empty term is unbound.
type Values struct {
	Facts
	Vars []algebra.Var
	Rows [][]rdf.Term
	// Stored says that a table of one variable lists guesses, of which only those
	// that the store knows count.
	Stored bool
}

// Service is the solutions that another endpoint gives.
type Service struct {
	Facts
	*algebra.Service
	// Narrows has the variables whose wanted values can be sent along, because
	// every remote solution binds them.
	Narrows solution.Vars
}

// EachGraph runs its input for each named graph that Name can be. It wraps the
// operators whose solutions do not come out of a graph's triples, and so would
// not bind the name by themselves.
type EachGraph struct {
	Facts
	Input Node
	Name  algebra.Node
}

// NameGraph binds the variable of a GRAPH clause, after an input that uses the
// same variable in its own way, to the graph in Hidden.
type NameGraph struct {
	Facts
	Input       Node
	Hidden, Var algebra.Var
}

// Group yields a solution for each value of its keys.
type Group struct {
	Facts
	Input      Node
	Keys       solution.Vars
	Aggregates []Aggregate
	// Counts, if set, is an input whose number of rows every aggregate equals.
	Counts *Match
}

// An Aggregate is a set function with its planned argument, nil for COUNT(*).
type Aggregate struct {
	algebra.Aggregate
	Value *Expr
}

// Order sorts. Only the first Limit solutions are read, unless it is algebra.NoLimit.
type Order struct {
	Facts
	Input Node
	Keys  []OrderKey
	Limit int64
}

// An OrderKey is one condition of an Order.
type OrderKey struct {
	Expr       *Expr
	Descending bool
}

// Project keeps the variables in Binds.
type Project struct {
	Facts
	Input Node
}

// Distinct removes duplicates; if Reduced is set, only those that cost nothing
// to remove.
type Distinct struct {
	Facts
	Input   Node
	Reduced bool
}

// Slice is OFFSET and LIMIT.
type Slice struct {
	Facts
	Input         Node
	Offset, Limit int64
}
