package algebra

import "github.com/scops/scops/rdf"

// An Update is a request: any number of operations, in order.
type Update struct {
	Prologue   // as it stands at the end of the request
	Operations []Operation
}

// An Operation is a pointer to one of the types below.
type Operation interface{ isOperation() }

// InsertData is INSERT DATA. Its blank nodes stand for new ones; no other
// INSERT DATA of the request uses the same labels.
type InsertData struct{ Quads []rdf.Quad }

// DeleteData is DELETE DATA. It has no blank nodes.
type DeleteData struct{ Quads []rdf.Quad }

// A Quad is a triple of a template in a graph.
type Quad struct {
	Triple
	Graph Node
}

// Modify is DELETE and INSERT with a WHERE clause, and DELETE WHERE.
type Modify struct {
	Base           string // for IRI()
	Names          Names
	Delete, Insert []Quad // WITH is already applied to these
	Where          Pattern

	// Using is nil without a USING clause. Only then is With, if there is one,
	// the default graph of Where; the named graphs stay those of the store.
	Using *Dataset
	With  rdf.Term
}

// Load is LOAD. An empty Into is the default graph.
type Load struct {
	Silent bool
	Source string
	Into   rdf.Term
}

// A Target tells which graphs a Clear applies to.
type Target uint8

// The targets of CLEAR and DROP.
const (
	OneGraph Target = iota
	DefaultGraph
	NamedGraphs
	AllGraphs
)

// Clear is CLEAR, or DROP if Drop is set.
type Clear struct {
	Silent, Drop bool
	Target       Target
	Graph        rdf.Term // for OneGraph
}

// Create is CREATE GRAPH.
type Create struct {
	Silent bool
	Graph  rdf.Term
}

// A TransferMode tells ADD, COPY and MOVE apart.
type TransferMode uint8

// The modes of a Transfer.
const (
	AddGraph TransferMode = iota
	CopyGraph
	MoveGraph
)

// Transfer is ADD, COPY or MOVE. The empty term is the default graph.
type Transfer struct {
	Silent   bool
	Mode     TransferMode
	From, To rdf.Term
}

func (*InsertData) isOperation() {}
func (*DeleteData) isOperation() {}
func (*Modify) isOperation()     {}
func (*Load) isOperation()       {}
func (*Clear) isOperation()      {}
func (*Create) isOperation()     {}
func (*Transfer) isOperation()   {}
