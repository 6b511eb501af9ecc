package constant

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// ErrOverflow is the cause of an error about a result beyond 64 bits.
var ErrOverflow = errors.New("integer overflow")

// Calculate implements [ast.Domain]. Arithmetic on anything but integers is
// undefined, and so is a division by zero. An overflow is an error.
func (t *Table) Calculate(op ast.Operator, left, right, out []tuple.ID) error {
	for i, id := range left {
		a, defined := t.AsInteger(id)
		var b int64
		if right != nil && defined {
			b, defined = t.AsInteger(right[i])
		}
		if !defined || dividesByZero(op, a, b) {
			out[i] = tuple.None
			continue
		}
		result, fits := apply(op, a, b)
		if !fits {
			return overflow(op, a, b)
		}
		out[i] = t.Integer(result)
	}
	return nil
}

func overflow(op ast.Operator, a, b int64) error {
	operation := fmt.Sprintf("%d %s %d", a, op, b)
	if op == ast.Negate || op == ast.Abs {
		operation = fmt.Sprintf("the magnitude of %d", a)
	}
	return fmt.Errorf("%w: %s does not fit in 64 bits", ErrOverflow, operation)
}

func dividesByZero(op ast.Operator, a, b int64) bool {
	return (op == ast.Divide || op == ast.Modulo) && b == 0 || op == ast.Power && a == 0 && b < 0
}

func apply(op ast.Operator, a, b int64) (result int64, fits bool) {
	switch op {
	case ast.Add:
		return a + b, (a+b > a) == (b > 0)
	case ast.Subtract:
		return a - b, (a-b < a) == (b > 0)
	case ast.Multiply:
		return multiply(a, b)
	case ast.Divide:
		return a / b, a != math.MinInt64 || b != -1
	case ast.Modulo:
		return a % b, true
	case ast.Power:
		return power(a, b)
	case ast.Negate:
		return -a, a != math.MinInt64
	case ast.Abs:
		return max(a, -a), a != math.MinInt64
	default:
		return a, true
	}
}

func multiply(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	// The signed product's upper word must only extend the sign of the lower.
	return int64(low), int64(high)-a>>63&b-b>>63&a == int64(low)>>63
}

// power gives 0 for any negative exponent, as gringo does.
func power(base, exponent int64) (int64, bool) {
	if exponent < 0 {
		return 0, true
	}
	result, fits := int64(1), true
	for ; exponent > 0 && fits; exponent >>= 1 {
		if exponent&1 == 1 {
			result, fits = multiply(result, base)
		}
		if exponent > 1 && fits {
			base, fits = multiply(base, base)
		}
	}
	return result, fits
}

// Fold implements [ast.Domain]. A sum skips what is not an integer.
func (t *Table) Fold(function ast.Function, values []tuple.ID) (tuple.ID, error) {
	switch function {
	case ast.Sum:
		return t.sum(values)
	case ast.Min:
		return t.extreme(values, Sup, -1), nil
	case ast.Max:
		return t.extreme(values, Inf, 1), nil
	default:
		return t.Integer(int64(len(values))), nil
	}
}

// sum adds in 128 bits, so that the order of the values cannot matter.
func (t *Table) sum(values []tuple.ID) (tuple.ID, error) {
	var high int64
	var low, carry uint64
	for _, id := range values {
		if n, ok := t.AsInteger(id); ok {
			low, carry = bits.Add64(low, uint64(n), 0)
			high += n>>63 + int64(carry)
		}
	}
	if high != int64(low)>>63 {
		return tuple.None, fmt.Errorf("%w: a #sum of %d values does not fit in 64 bits", ErrOverflow, len(values))
	}
	return t.Integer(int64(low)), nil
}
