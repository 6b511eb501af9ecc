package solution

import (
	"math/bits"
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// Absent is the number of a key that a set does not hold.
const Absent = -1

// Keys numbers the distinct values that solutions give to some variables,
// densely and in order of appearance. Unbound is a value like any other.
type Keys struct {
	Meter
	vars []algebra.Var
	keys Batch
	// A slot holds the top half of a key's hash above its number plus one, so
	// that growing, and most misses, never touch the keys.
	slots []uint64

	hashes  []uint64
	numbers []int32
}

// NewKeys returns an empty set of keys over some of width variables.
func NewKeys(width int, vars Vars, account *budget.Account) *Keys {
	return &Keys{
		Meter: Meter{Account: account},
		vars:  slices.Collect(vars.All()),
		keys:  Batch{Columns: make(tuple.Columns, width)},
	}
}

// Len returns the number of keys.
func (k *Keys) Len() int { return k.keys.Rows }

// Batch returns the keys as solutions, by number.
func (k *Keys) Batch() Batch {
	out := Batch{Columns: make(tuple.Columns, len(k.keys.Columns)), Rows: k.Len()}
	for _, v := range k.vars {
		out.Columns[v] = k.keys.Columns[v][:k.Len()]
	}
	return out
}

// Add returns the number of each row's key, adding those that are new. The
// result is valid until the next call.
func (k *Keys) Add(b Batch) ([]int32, error) {
	if err := k.reserve(k.Len() + b.Rows); err != nil {
		return nil, err
	}
	k.hash(b)
	for row, hash := range k.hashes {
		slot, number := k.search(b, row, hash)
		if number == Absent {
			number = int32(k.Len())
			for _, v := range k.vars {
				k.keys.Columns[v][number] = b.At(v, row)
			}
			k.keys.Rows++
			k.slots[slot] = hash>>32<<32 | uint64(k.Len())
		}
		k.numbers[row] = number
	}
	return k.numbers, nil
}

// Find returns the number of each row's key, or Absent. The result is valid
// until the next call. Add must have been called before.
func (k *Keys) Find(b Batch) []int32 {
	k.hash(b)
	for row, hash := range k.hashes {
		_, k.numbers[row] = k.search(b, row, hash)
	}
	return k.numbers
}

func (k *Keys) hash(b Batch) {
	k.hashes = slices.Grow(k.hashes[:0], b.Rows)[:b.Rows]
	k.numbers = slices.Grow(k.numbers[:0], b.Rows)[:b.Rows]
	clear(k.hashes)
	for _, v := range k.vars {
		column := b.Columns[v]
		for row, hash := range k.hashes {
			if column != nil {
				hash ^= uint64(column[row])
			}
			high, low := bits.Mul64(hash^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
			k.hashes[row] = high ^ low
		}
	}
}

func (k *Keys) search(b Batch, row int, hash uint64) (slot uint64, number int32) {
	mask := uint64(len(k.slots) - 1)
probing:
	for slot = hash >> 32 & mask; k.slots[slot] != 0; slot = (slot + 1) & mask {
		if k.slots[slot]>>32 != hash>>32 {
			continue
		}
		number = int32(uint32(k.slots[slot]) - 1)
		for _, v := range k.vars {
			if k.keys.Columns[v][number] != b.At(v, row) {
				continue probing
			}
		}
		return slot, number
	}
	return slot, Absent
}

// reserve makes room for n keys, with the slots at most half full.
func (k *Keys) reserve(n int) (err error) {
	for _, v := range k.vars {
		if k.keys.Columns[v], err = Grow(&k.Meter, k.keys.Columns[v], n); err != nil {
			return err
		}
	}
	if 2*n < len(k.slots) {
		return nil
	}
	size := 1 << bits.Len(uint(2*n))
	if err := k.Charge(8 * int64(size-len(k.slots))); err != nil {
		return err
	}
	old, mask := k.slots, uint64(size-1)
	k.slots = make([]uint64, size)
	for _, entry := range old {
		if entry == 0 {
			continue
		}
		slot := entry >> 32 & mask
		for k.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		k.slots[slot] = entry
	}
	return nil
}
