package ast

import "github.com/scops/scops/internal/tuple"

// A Source supplies a program and its facts on demand, so that a query pays
// only for what it reaches. A predicate may have both rules and facts. A Source
// is safe for concurrent use.
type Source interface {
	// Rules returns the safe rules whose head is p. It always returns the same
	// ones, and all rules together are stratified.
	Rules(p *Predicate) ([]Rule, error)
	// Facts returns the stored tuples of p, which has at least one argument.
	// It returns nil if p can have none, and an empty relation if it has none now.
	Facts(p *Predicate) (tuple.Relation, error)
}

// A Domain gives constants their meaning. It is safe for concurrent use.
type Domain interface {
	// Compare sets holds[i] to whether left[i] op right[i]; op is never Same or Differs.
	Compare(op Comparator, left, right []tuple.ID, holds []bool) error
	// Calculate sets out[i] to left[i] op right[i], or to tuple.None where that
	// is undefined. For a unary operator right is nil. No operand is tuple.None.
	Calculate(op Operator, left, right, out []tuple.ID) error
	// Fold aggregates values, of which there may be none. It returns
	// tuple.None if the result is undefined.
	Fold(function Function, values []tuple.ID) (tuple.ID, error)
	// Format returns a constant as a program would spell it.
	Format(id tuple.ID) string
}

// A Builtin is a relation that is computed, and possibly infinite. It is safe
// for concurrent use, and does not change while an engine uses it. Bit i of a
// bound set stands for argument i.
type Builtin interface {
	// Fanout reports whether the relation can be read with these arguments
	// bound, and if so how many tuples to expect for each binding. Binding more
	// arguments never makes it unreadable.
	Fanout(bound uint64) (tuples float64, ok bool)
	// Match finds the distinct tuples that agree with each of a batch of
	// bindings. The column in[i] is nil if argument i is free. For each tuple,
	// in the order of the bindings, it appends the binding's number to out.Rows
	// and the free arguments to their columns of out.Free.
	Match(domain Domain, in tuple.Columns, bindings int, out *Matches) error
}

// Matches collects the results of a Builtin.
type Matches struct {
	Rows []int32
	Free tuple.Columns // one column for each argument; those of bound ones stay empty
}
