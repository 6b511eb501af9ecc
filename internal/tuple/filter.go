package tuple

import "math/bits"

// tuplesPerWord lets about one stranger in thirty through a full filter.
const tuplesPerWord = 8

// A Filter is a Bloom filter of tuples that keeps each in one word, so a test
// costs one access to memory. Extract may run concurrently, but not beside Add.
type Filter struct{ words []uint64 }

// FilterBytes returns the size of a filter for so many tuples.
func FilterBytes(capacity int) int64 { return 8 * int64(capacity/tuplesPerWord+1) }

// NewFilter returns an empty filter for so many tuples.
func NewFilter(capacity int) *Filter { return &Filter{make([]uint64, FilterBytes(capacity)/8)} }

// Capacity returns how many tuples the filter takes before it grows less selective.
func (f *Filter) Capacity() int { return len(f.words) * tuplesPerWord }

// Add records tuples.
func (f *Filter) Add(c Columns) {
	for row := range c.Len() {
		word, marks := f.locate(c, row)
		*word |= marks
	}
}

// Extract moves out of c every tuple that was added, and a few others. Both
// parts keep their order.
func (f *Filter) Extract(c Columns) Columns {
	suspects, kept := make(Columns, len(c)), 0
	for row := range c.Len() {
		if word, marks := f.locate(c, row); *word&marks == marks {
			for k, column := range c {
				suspects[k] = append(suspects[k], column[row])
			}
			continue
		}
		for _, column := range c {
			column[kept] = column[row]
		}
		kept++
	}
	c.Truncate(kept)
	return suspects
}

func (f *Filter) locate(c Columns, row int) (word *uint64, marks uint64) {
	var hash uint64
	for _, column := range c {
		hash = (hash ^ uint64(column[row])) * 0x9e3779b97f4a7c15
		hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	}
	index, rest := bits.Mul64(hash, uint64(len(f.words)))
	return &f.words[index], 1<<(rest>>58) | 1<<(rest>>52&63) | 1<<(rest>>46&63) | 1<<(rest>>40&63)
}
