// Package algebra holds SPARQL queries and updates as section 18 of the
// SPARQL 1.1 Query Language translates them: the parser's output and the
// planner's input. All IRIs are absolute, and no abbreviation is left.
// A tree is never changed once built, so it may be shared between goroutines.
package algebra

import "github.com/scops/scops/rdf"

// A Var is a variable, numbered densely from 1 within one query or one update
// operation. A variable that a subquery leaves out of its SELECT list has a
// number of its own, even where its name is also used outside.
type Var int32

// Names holds the name of each variable, without the question mark, indexed by
// Var. Entry 0 is unused. The variables that stand for blank nodes, the inner
// nodes of paths, aggregates and unnamed group keys have names that begin with
// a full stop, which no query can write.
type Names []string

// Hidden reports whether the translation made v up. SELECT * and
// COUNT(DISTINCT *) leave such variables out.
func (n Names) Hidden(v Var) bool { return n[v][0] == '.' }

// A Node is a term or a variable. The zero Node is neither: the default graph.
type Node struct {
	Term rdf.Term
	Var  Var
}

// IsVar reports whether n is a variable.
func (n Node) IsVar() bool { return n.Var != 0 }

// A Triple is a triple pattern. In a graph pattern blank nodes have become
// hidden variables. In a template they are terms, to be replaced by new blank
// nodes for each solution.
type Triple struct {
	Subject, Predicate, Object Node
}

// A Form is one of the four kinds of query.
type Form uint8

// The query forms.
const (
	Select Form = iota
	Ask
	Construct
	Describe
)

// A Dataset is what FROM and FROM NAMED, or USING and USING NAMED, give.
type Dataset struct {
	Default, Named []rdf.Term
}

// A Prologue is the base IRI and the prefixes that a text declares.
type Prologue struct {
	Base     string            // for IRI(); empty if there is none
	Prefixes map[string]string // from the name, without its colon, to the namespace
}

// A Query is a whole query.
type Query struct {
	Prologue
	Form    Form
	Names   Names
	Dataset *Dataset // nil without a FROM clause

	// Pattern includes the solution modifiers. From the outside in, those
	// present are Slice, Distinct, Project, OrderBy, Extend (select
	// expressions), Join (a closing VALUES), Filter (HAVING) and Group. Only
	// SELECT has a Project, and always has one.
	Pattern Pattern

	Columns   []Var    // SELECT: the result's columns, in order
	Template  []Triple // CONSTRUCT
	Resources []Node   // DESCRIBE, with * spelt out
}
