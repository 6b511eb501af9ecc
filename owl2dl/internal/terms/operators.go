package terms

import "github.com/scops/scops/reasoner"

// The reasoner's comparators, operators and functions, in its order.
const (
	opEqual reasoner.Comparator = iota + 2
	opUnequal
	opLess
	opLessOrEqual
	opGreater
	opGreaterOrEqual
)

const (
	opAdd reasoner.Operator = iota + 1
	opSubtract
	opMultiply
	opDivide
	opModulo
	opPower
	opNegate
	opAbs
)

const (
	opCount reasoner.Function = iota
	opSum
	opMin
	opMax
)
