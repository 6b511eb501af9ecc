package algebra

import "github.com/scops/scops/rdf"

// A PathPattern connects two nodes by a property path. An outermost link,
// inverse or sequence has already become triple patterns, so Path.Op is none
// of those three.
type PathPattern struct {
	Subject Node
	Path    *Path
	Object  Node
}

// A PathOp is an operator of property paths.
type PathOp uint8

// The operators of property paths.
const (
	Link        PathOp = iota // one step along IRIs[0]
	NegatedSet                // one step forwards along any property not in IRIs, which may be empty
	Inverse                   // ^Args[0]
	Sequence                  // Args[0]/Args[1]/...
	Alternative               // Args[0]|Args[1]|...
	ZeroOrMore                // Args[0]*
	OneOrMore                 // Args[0]+
	ZeroOrOne                 // Args[0]?
)

// A Path is a property path expression.
type Path struct {
	Op   PathOp
	IRIs []rdf.Term
	Args []*Path
}
