package tuple

import (
	"cmp"
	"math/bits"
	"slices"
)

// Rank returns the row numbers of a batch of ids in ascending order of ID, in
// the memory of order if there is enough.
func (s *Sorter) Rank(ids []ID, order []int32) []int32 {
	n := len(ids)
	order = slices.Grow(order[:0], n)[:n]
	width, rowBits := s.measure(Columns{ids}), uint(bits.Len(uint(n)))
	if width+rowBits > 64 {
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(ids[a], ids[b]) })
		return order
	}
	s.keys, s.spare = slices.Grow(s.keys[:0], n)[:n], slices.Grow(s.spare[:0], n)[:n]
	s.pack(Columns{ids})
	from, to := s.keys, s.spare
	for i, key := range from {
		from[i] = key<<(rowBits&63) | uint64(i)
	}
	if n < 96 {
		slices.Sort(from)
	} else {
		// The row numbers ascend already, so only the bits above them need passes.
		var counts [1 << digitBits]int
		widest := min(rowBits, digitBits)
		for shift, passes := uint(0), (width+widest-1)/widest; passes > 0; passes-- {
			digit := (width - shift + passes - 1) / passes
			scatter(from, to, rowBits+shift, counts[:1<<digit])
			from, to, shift = to, from, shift+digit
		}
	}
	for i, key := range from {
		order[i] = int32(key & (1<<(rowBits&63) - 1))
	}
	return order
}
