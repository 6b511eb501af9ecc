package constant

import (
	"errors"
	"fmt"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// Range returns the built-in predicate that an interval in a rule stands for:
// #range(Low,High,N) holds for the integers N from Low to High.
func (t *Table) Range() *ast.Predicate {
	return &ast.Predicate{Name: "#range", Arity: 3, Builtin: interval{t}}
}

// ErrLongInterval is the cause of an error about an interval that is not enumerated.
var ErrLongInterval = errors.New("interval too long")

type interval struct{ table *Table }

// maxEnumerated bounds what one call of Match may produce, which it must hold
// all at once.
const maxEnumerated = 1 << 27

func (interval) Fanout(bound uint64) (float64, bool) {
	const ends, member, guess = 0b011, 0b100, 100
	if bound&member != 0 {
		return 0.5, bound&ends == ends
	}
	return guess, bound&ends == ends
}

func (r interval) Match(_ ast.Domain, in tuple.Columns, bindings int, out *ast.Matches) error {
	for row := range bindings {
		low, high, ok := r.table.Interval(in[0][row], in[1][row])
		if !ok {
			continue
		}
		if in[2] != nil {
			if n, ok := r.table.AsInteger(in[2][row]); ok && low <= n && n <= high {
				out.Rows = append(out.Rows, int32(row))
			}
			continue
		}
		span := uint64(high - low)
		if span >= maxEnumerated || uint64(len(out.Rows))+span >= maxEnumerated {
			return fmt.Errorf("%w: %d..%d, where a rule can have %d values at a time", ErrLongInterval, low, high, maxEnumerated)
		}
		const rowBytes = 12
		held := (int64(len(out.Rows)) + int64(span)) * rowBytes
		if err := r.table.account.Charge(held); err != nil {
			return err
		}
		r.table.account.Release(held) // the evaluator charges for what it keeps
		for n := range int64(span) + 1 {
			out.Rows, out.Free[2] = append(out.Rows, int32(row)), append(out.Free[2], r.table.Integer(low+n))
		}
	}
	return nil
}

// Interval returns the ends of from..to, unless it holds no integer.
func (t *Table) Interval(from, to tuple.ID) (low, high int64, ok bool) {
	low, lowOK := t.AsInteger(from)
	high, highOK := t.AsInteger(to)
	return low, high, lowOK && highOK && low <= high
}
