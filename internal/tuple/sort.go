package tuple

import (
	"math/bits"
	"slices"
)

// A Sorter sorts tuples and drops repeats. It keeps its buffers from one call
// to the next. The zero Sorter is ready to use.
//
// IDs are dense, so a whole tuple nearly always fits in one word once the bits
// that its column does not use are squeezed out. The words are then sorted by
// radix, or by marking them in a bitmap when there are few possible ones.
type Sorter struct {
	keys, spare []uint64
	fields      []field
}

// A field is the place of one column within a packed word.
type field struct {
	leastSerial, leastKind uint64
	serialBits, bits       uint
}

// Sort sorts the tuples of c in place, drops repeats, and shortens c's columns.
func (s *Sorter) Sort(c Columns) {
	n := c.Len()
	switch {
	case IsSorted(c):
		return
	case n <= 12:
		insertionSort(c)
		dropRepeats(c)
		return
	}
	width := s.measure(c)
	if width > 64 {
		sortWide(c)
		dropRepeats(c)
		return
	}
	s.keys = slices.Grow(s.keys[:0], n)[:n]
	s.pack(c)
	if width < 40 && 1<<width <= 64*n {
		s.sortByBitmap(width)
	} else {
		s.sortByRadix(width)
	}
	s.unpack(c)
}

// IsSorted reports whether the tuples of c are distinct and ascending.
func IsSorted(c Columns) bool {
	if c.Len() < 2 {
		return true
	}
	first := c[0]
	if len(c) == 2 {
		for i, second := 1, c[1]; i < len(first); i++ {
			if first[i-1] > first[i] || first[i-1] == first[i] && second[i-1] >= second[i] {
				return false
			}
		}
		return true
	}
	for i := 1; i < len(first); i++ {
		if first[i-1] >= first[i] && compareRows(c, i-1, c, i) >= 0 {
			return false
		}
	}
	return true
}

func (s *Sorter) measure(c Columns) (width uint) {
	s.fields = s.fields[:0]
	for _, column := range c {
		least, most := serialMask, None
		all, some := ^None, None
		for _, id := range column {
			least, most = min(least, id&serialMask), max(most, id&serialMask)
			all, some = all&id, some|id
		}
		// The bits that all kinds share, and those that any has, bound the kinds.
		f := field{leastSerial: uint64(least), leastKind: uint64(all >> serialBits)}
		f.serialBits = uint(bits.Len64(uint64(most - least)))
		f.bits = f.serialBits + uint(bits.Len64(uint64(some>>serialBits)-f.leastKind))
		s.fields = append(s.fields, f)
		width += f.bits
	}
	return width
}

func (s *Sorter) pack(c Columns) {
	keys := s.keys
	clear(keys)
	for k, f := range s.fields {
		for i, id := range c[k][:len(keys)] {
			kind, serial := uint64(id>>serialBits)-f.leastKind, id.Serial()-f.leastSerial
			keys[i] = keys[i]<<f.bits | kind<<(f.serialBits&63) | serial
		}
	}
}

func (s *Sorter) unpack(c Columns) {
	var shift uint
	for k, f := range slices.Backward(s.fields) {
		column := c[k][:len(s.keys)]
		mask, serial := uint64(1)<<f.bits-1, uint64(1)<<f.serialBits-1
		for i, key := range s.keys {
			key = key >> (shift & 63) & mask
			column[i] = ID((key>>(f.serialBits&63)+f.leastKind)<<serialBits | (key&serial + f.leastSerial))
		}
		c[k] = column
		shift += f.bits
	}
}

func (s *Sorter) sortByBitmap(width uint) {
	words := 1<<width/64 + 1
	s.spare = slices.Grow(s.spare[:0], words)[:words]
	marks := s.spare
	clear(marks)
	for _, key := range s.keys {
		marks[key/64] |= 1 << (key % 64)
	}
	keys := s.keys[:0]
	for i, word := range marks {
		for ; word != 0; word &= word - 1 {
			keys = append(keys, uint64(i*64+bits.TrailingZeros64(word)))
		}
	}
	s.keys = keys
}

func (s *Sorter) sortByRadix(width uint) {
	n := len(s.keys)
	if n < 96 {
		slices.Sort(s.keys)
	} else {
		s.spare = slices.Grow(s.spare[:0], n)[:n]
		radixSort(s.keys, s.spare, width)
	}
	s.keys = slices.Compact(s.keys)
}

const (
	digitBits = 11
	// cacheKeys is how many keys, with their spare copy, stay in a core's cache.
	cacheKeys = 1 << 15
)

// radixSort sorts keys that differ only in their low width bits. A large input
// is first split by its top digit, so that the other passes run in the cache.
func radixSort(keys, spare []uint64, width uint) {
	var counts [1 << digitBits]int
	if len(keys) > cacheKeys && width > digitBits {
		top := min(uint(bits.Len(uint(len(keys)/cacheKeys)))+2, digitBits)
		scatter(keys, spare, width-top, counts[:1<<top])
		copy(keys, spare)
		from := 0
		for _, to := range counts[:1<<top] {
			if to-from < 96 {
				slices.Sort(keys[from:to])
			} else {
				radixSort(keys[from:to], spare[from:to], width-top)
			}
			from = to
		}
		return
	}
	widest := min(uint(bits.Len(uint(len(keys)))), digitBits)
	passes := (width + widest - 1) / widest
	from, to := keys, spare
	for shift := uint(0); passes > 0; passes-- {
		digit := (width - shift + passes - 1) / passes
		scatter(from, to, shift, counts[:1<<digit])
		from, to, shift = to, from, shift+digit
	}
	if &from[0] != &keys[0] {
		copy(keys, from)
	}
}

// scatter is one stable pass of a counting sort. It leaves the end of each
// digit's keys in counts, whose length gives the size of a digit.
func scatter(from, to []uint64, shift uint, counts []int) {
	clear(counts)
	mask := uint64(len(counts) - 1)
	shift &= 63
	for _, key := range from {
		counts[key>>shift&mask]++
	}
	sum := 0
	for digit, count := range counts {
		counts[digit], sum = sum, sum+count
	}
	for _, key := range from {
		digit := key >> shift & mask
		to[counts[digit]] = key
		counts[digit]++
	}
}

func insertionSort(c Columns) {
	for i := 1; i < c.Len(); i++ {
		for j := i; j > 0 && compareRows(c, j-1, c, j) > 0; j-- {
			for _, column := range c {
				column[j-1], column[j] = column[j], column[j-1]
			}
		}
	}
}

// sortWide sorts tuples that do not fit in a word: by the first column, with
// each row's number packed beside it to move the others, then run by run.
func sortWide(c Columns) {
	n := c.Len()
	first, rows := c[0], make([]ID, n)
	for i := range rows {
		rows[i] = ID(i)
	}
	var s Sorter
	if lead := (Columns{first, rows}); s.measure(lead) <= 64 {
		s.Sort(lead)
	} else {
		slices.SortFunc(rows, func(a, b ID) int { return compareRows(c[:1], int(a), c[:1], int(b)) })
		permute(first, rows, make([]ID, n))
	}
	scratch := make([]ID, n)
	for _, column := range c[1:] {
		permute(column, rows, scratch)
	}
	rest := make(Columns, len(c)-1)
	for to := 0; to < n && len(rest) > 0; {
		from := to
		to = RunEnd(first, from, n)
		for k := range rest {
			rest[k] = c[k+1][from:to]
		}
		s.Sort(rest)
		// Fill the place of dropped repeats with the last tuple: it is dropped later.
		for k, sorted := range rest {
			for i := from + len(sorted); i < to; i++ {
				c[k+1][i] = sorted[len(sorted)-1]
			}
		}
	}
}

func permute(column, rows, scratch []ID) {
	for i, row := range rows {
		scratch[i] = column[row]
	}
	copy(column, scratch)
}

func dropRepeats(c Columns) {
	kept := 1
	for i := 1; i < c.Len(); i++ {
		if compareRows(c, kept-1, c, i) != 0 {
			for _, column := range c {
				column[kept] = column[i]
			}
			kept++
		}
	}
	c.Truncate(kept)
}
