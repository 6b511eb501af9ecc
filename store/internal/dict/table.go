package dict

import (
	"math/bits"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/tree"
)

// A table finds the terms that a write has added, in 8 bytes a slot: a hash
// above a reference to the term. It probes linearly from the top bits of the
// hash and never wraps around, so its slots are nearly sorted: growing it and
// writing it out are both sequential.
type table struct {
	slots []uint64 // the last is always empty
	shift uint
	used  int
}

const smallestTable = 16

func newTable(size int) table {
	return table{slots: make([]uint64, size+1, size+size/64+2), shift: uint(33 - bits.Len(uint(size)))}
}

func (t *table) size() int            { return 1 << (32 - t.shift) }
func (t *table) home(hash uint32) int { return int(hash >> t.shift) }
func (t *table) crowded() bool        { return t.used > t.size()/4*3 }

func (t *table) add(slot uint64) {
	i := t.home(uint32(slot >> 32))
	for t.slots[i] != 0 {
		i++
	}
	t.slots[i] = slot
	t.used++
	if i == len(t.slots)-1 {
		t.slots = append(t.slots, 0)
	}
}

func (t *table) grow() {
	larger := newTable(2 * t.size())
	for _, slot := range t.slots {
		if slot != 0 {
			larger.add(slot)
		}
	}
	*t = larger
}

// sorted streams (hash, ID). No entry lies across an empty slot from its home,
// so the pieces between empty slots can be sorted one by one.
func (t *table) sorted(id func(reference uint32) tuple.ID) tree.Stream {
	const pieceRows = 2048
	var sorter tuple.Sorter
	piece, rest := make(tuple.Columns, 2), t.slots
	return func() (tuple.Columns, error) {
		piece.Truncate(0)
		for ; len(rest) > 0 && (rest[0] != 0 || piece.Len() < pieceRows); rest = rest[1:] {
			if slot := rest[0]; slot != 0 {
				piece[0], piece[1] = append(piece[0], tuple.ID(slot>>32)), append(piece[1], id(uint32(slot)))
			}
		}
		if piece.Len() == 0 {
			return nil, nil
		}
		sorter.Sort(piece)
		return piece, nil
	}
}

// A filter is a Bloom filter of hashes, with all bits of one in the same word.
// Nearly every term of a large load is new, and the filter says so without a
// visit to a random leaf of a tree that may not fit in the cache.
type filter []uint64

func (f filter) locate(hash uint32) (word *uint64, mask uint64) {
	mixed := uint64(hash) * 0x9e3779b97f4a7c15
	return &f[uint64(hash)*uint64(len(f))>>32], 1<<(mixed>>58) | 1<<(mixed>>52&63) | 1<<(mixed>>46&63)
}

func (f filter) add(hash uint32) {
	word, mask := f.locate(hash)
	*word |= mask
}

func (f filter) mayHave(hash uint32) bool {
	word, mask := f.locate(hash)
	return *word&mask == mask
}
