package solution

import (
	"iter"
	"math/bits"

	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// Vars is an immutable set of variables. The zero Vars is empty, and a set of
// the first 63 variables of a query takes no memory of its own.
type Vars struct {
	low  uint64
	high []uint64
}

// VarsOf returns the set of the given variables, ignoring Var 0.
func VarsOf(vars ...algebra.Var) Vars {
	var s Vars
	for _, v := range vars {
		if v < 64 {
			s.low |= 1 << v &^ 1
			continue
		}
		for len(s.high) < int(v/64) {
			s.high = append(s.high, 0)
		}
		s.high[v/64-1] |= 1 << (v % 64)
	}
	return s
}

func (s Vars) word(i int) uint64 {
	switch {
	case i == 0:
		return s.low
	case i <= len(s.high):
		return s.high[i-1]
	}
	return 0
}

func (s Vars) combine(t Vars, op func(a, b uint64) uint64) Vars {
	out := Vars{low: op(s.low, t.low)}
	if n := max(len(s.high), len(t.high)); n > 0 {
		out.high = make([]uint64, n)
		for i := range out.high {
			out.high[i] = op(s.word(i+1), t.word(i+1))
		}
	}
	return out
}

// Has reports whether v is in the set.
func (s Vars) Has(v algebra.Var) bool { return s.word(int(v/64))>>(v%64)&1 != 0 }

// With returns the set with more variables.
func (s Vars) With(vars ...algebra.Var) Vars { return s.Or(VarsOf(vars...)) }

// Or returns the union of two sets.
func (s Vars) Or(t Vars) Vars { return s.combine(t, func(a, b uint64) uint64 { return a | b }) }

// And returns the intersection of two sets.
func (s Vars) And(t Vars) Vars { return s.combine(t, func(a, b uint64) uint64 { return a & b }) }

// Without returns the variables of s that are not in t.
func (s Vars) Without(t Vars) Vars { return s.combine(t, func(a, b uint64) uint64 { return a &^ b }) }

// Len returns the number of variables.
func (s Vars) Len() int {
	n := bits.OnesCount64(s.low)
	for _, word := range s.high {
		n += bits.OnesCount64(word)
	}
	return n
}

// Empty reports whether the set has no variable.
func (s Vars) Empty() bool { return s.Len() == 0 }

// Within reports whether t has every variable of s.
func (s Vars) Within(t Vars) bool {
	for i, word := range s.high {
		if word&^t.word(i+1) != 0 {
			return false
		}
	}
	return s.low&^t.low == 0
}

// Meets reports whether the sets share a variable.
func (s Vars) Meets(t Vars) bool {
	for i := range min(len(s.high), len(t.high)) {
		if s.high[i]&t.high[i] != 0 {
			return true
		}
	}
	return s.low&t.low != 0
}

// Equal reports whether the sets have the same variables.
func (s Vars) Equal(t Vars) bool { return s.Within(t) && t.Within(s) }

// All yields the variables in ascending order.
func (s Vars) All() iter.Seq[algebra.Var] {
	return func(yield func(algebra.Var) bool) {
		for i := range len(s.high) + 1 {
			for word := s.word(i); word != 0; word &= word - 1 {
				if !yield(algebra.Var(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
