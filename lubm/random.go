package lubm

import "slices"

// random is java.util.Random. The data set is defined by its sequence, so the
// order of all draws in this package is fixed, the useless ones included.
type random struct {
	state uint64
	pool  []int // scratch for pick
}

const (
	multiplier = 0x5DEECE66D
	stateMask  = 1<<48 - 1
)

func newRandom(seed int64, university int) random {
	start := seed*(-1<<31) + int64(university)
	return random{state: (uint64(start) ^ multiplier) & stateMask}
}

func (r *random) next() uint32 {
	r.state = (r.state*multiplier + 11) & stateMask
	return uint32(r.state >> 17)
}

// below draws from 0 to n-1.
func (r *random) below(n int) int {
	bound := uint32(n)
	if bound&(bound-1) == 0 {
		return int(uint64(bound) * uint64(r.next()) >> 31)
	}
	for {
		bits := r.next()
		if value := bits % bound; bits-value+(bound-1) < 1<<31 {
			return int(value)
		}
	}
}

// between draws from low to high, both included.
func (r *random) between(low, high int) int { return low + r.below(high-low+1) }

// pick draws k different numbers below n. The result is valid until the next pick.
func (r *random) pick(k, n int) []int {
	// The draws are positions among the numbers still left. Skipping the taken
	// ones, which are kept sorted, spares making the list of all n.
	r.pool = slices.Grow(r.pool[:0], 2*k)
	picked, taken := r.pool[:0:k], r.pool[k:k]
	for i := range k {
		number, at := r.below(n-i), 0
		for ; at < len(taken) && taken[at] <= number; at++ {
			number++
		}
		taken = slices.Insert(taken, at, number)
		picked = append(picked, number)
	}
	return picked
}
