package rdf

import (
	"bytes"
	"unsafe"

	"github.com/zeebo/xxh3"
)

// A Batch is some thousand quads with a small dictionary of their own. RDF
// repeats its terms, mostly close together, so a parser that fills batches
// validates, and a database looks up, each term once a batch and not once a
// use. The zero Batch is empty and ready to use.
type Batch struct {
	// Quads holds subject, predicate, object and graph as term numbers.
	// Number 0 is the empty term, and so the default graph.
	Quads [][4]uint32

	text   []byte
	ends   []uint32 // term n is text[ends[n-1]:ends[n]]
	hashes []uint64
	slots  []uint32 // open addressing over term numbers; at most half full
}

// Terms returns the number of terms, which are numbered from 1.
func (b *Batch) Terms() int { return max(len(b.ends)-1, 0) }

// Bytes returns term n in the form of a [Term]. The bytes belong to the batch.
func (b *Batch) Bytes(n uint32) []byte {
	if n == 0 {
		return nil
	}
	return b.text[b.ends[n-1]:b.ends[n]]
}

// Hash returns the 64-bit XXH3 hash of the bytes of term n.
func (b *Batch) Hash(n uint32) uint64 { return b.hashes[n] }

// Size returns the number of bytes in all terms together.
func (b *Batch) Size() int { return len(b.text) }

// Intern returns the number of a term given in the form of a [Term], and
// whether this call added it. It copies the bytes.
func (b *Batch) Intern(term []byte) (n uint32, added bool) {
	if len(term) == 0 {
		return 0, false
	}
	if 2*len(b.ends) >= len(b.slots) {
		b.grow()
	}
	hash := xxh3.Hash(term)
	mask := uint64(len(b.slots) - 1)
	slot := hash & mask
	for ; b.slots[slot] != 0; slot = (slot + 1) & mask {
		if n := b.slots[slot]; b.hashes[n] == hash && bytes.Equal(b.Bytes(n), term) {
			return n, false
		}
	}
	n = uint32(len(b.ends))
	b.slots[slot] = n
	b.text = append(b.text, term...)
	b.ends = append(b.ends, uint32(len(b.text)))
	b.hashes = append(b.hashes, hash)
	return n, true
}

func (b *Batch) grow() {
	if len(b.ends) == 0 {
		b.ends, b.hashes = append(b.ends, 0), append(b.hashes, 0)
	}
	b.slots = make([]uint32, max(64, 2*len(b.slots)))
	mask := uint64(len(b.slots) - 1)
	for n := 1; n < len(b.hashes); n++ {
		slot := b.hashes[n] & mask
		for b.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		b.slots[slot] = uint32(n)
	}
}

// Truncate keeps the first so many quads and terms, and forgets the others.
// The quads that stay must use only terms that stay.
func (b *Batch) Truncate(quads, terms int) {
	b.Quads = b.Quads[:quads]
	mask := uint64(len(b.slots) - 1)
	// No probe for an older term passes over the slot of a newer one.
	for n := b.Terms(); n > terms; n-- {
		slot := b.hashes[n] & mask
		for b.slots[slot] != uint32(n) {
			slot = (slot + 1) & mask
		}
		b.slots[slot] = 0
		b.text, b.ends, b.hashes = b.text[:b.ends[n-1]], b.ends[:n], b.hashes[:n]
	}
}

// Add appends a quad.
func (b *Batch) Add(q Quad) {
	var numbers [4]uint32
	for i, t := range [4]Term{q.Subject, q.Predicate, q.Object, q.Graph} {
		// Intern only reads its argument, so the string need not be copied.
		numbers[i], _ = b.Intern(unsafe.Slice(unsafe.StringData(string(t)), len(t)))
	}
	b.Quads = append(b.Quads, numbers)
}

// Quad returns quad i with terms that outlive the batch.
func (b *Batch) Quad(i int) Quad {
	q := b.Quads[i]
	return Quad{Term(b.Bytes(q[0])), Term(b.Bytes(q[1])), Term(b.Bytes(q[2])), Term(b.Bytes(q[3]))}
}

// Reset empties the batch and keeps its memory.
func (b *Batch) Reset() {
	b.Quads, b.text = b.Quads[:0], b.text[:0]
	if len(b.ends) > 0 {
		b.ends, b.hashes = b.ends[:1], b.hashes[:1]
	}
	clear(b.slots)
}

// AppendQuads appends all quads of the batch to dst. Their terms outlive the
// batch and share one copy of its text, which any one of them keeps alive.
func (b *Batch) AppendQuads(dst []Quad) []Quad {
	text := Term(b.text)
	term := func(n uint32) Term {
		if n == 0 {
			return ""
		}
		return text[b.ends[n-1]:b.ends[n]]
	}
	for _, q := range b.Quads {
		dst = append(dst, Quad{term(q[0]), term(q[1]), term(q[2]), term(q[3])})
	}
	return dst
}
