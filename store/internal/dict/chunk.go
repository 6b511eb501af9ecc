package dict

import (
	"encoding/binary"
	"unsafe"

	"github.com/scops/scops/store/internal/page"
)

const (
	chunkBits  = 7
	chunkTerms = 1 << chunkBits
	// A term of more than longTerm bytes has a page to itself, so that its
	// neighbours can be read and written without it.
	longTerm = 1 << 10
)

// A chunk holds the terms of one kind with consecutive serial numbers. On disk
// each is the length of the prefix it shares with the one before, the length
// of the rest, and the rest. A long term has no rest, and then its page.
type chunk struct {
	text  []byte
	count int
	// Term i is text[ends[i]:ends[i+1]], or if that is empty, in page long[i].
	long *[chunkTerms]page.Number
	ends [chunkTerms + 1]uint32
}

func (c *chunk) bytes(i int) []byte { return c.text[c.ends[i]:c.ends[i+1]] }

// term returns a term that shares the chunk's text, which must never change again.
func (c *chunk) term(i int) string {
	text := c.bytes(i)
	return unsafe.String(unsafe.SliceData(text), len(text))
}

func (c *chunk) page(i int) page.Number {
	if c.long == nil {
		return 0
	}
	return c.long[i]
}

// add appends a term, or with no text the page that holds it.
func (c *chunk) add(text []byte, long page.Number) {
	if long != 0 {
		if c.long == nil {
			c.long = new([chunkTerms]page.Number)
		}
		c.long[c.count] = long
	}
	c.text = append(c.text, text...)
	c.count++
	c.ends[c.count] = uint32(len(c.text))
}

func (c *chunk) encode(data []byte) []byte {
	data = binary.AppendUvarint(data, uint64(len(c.text)))
	var previous []byte
	for i := range c.count {
		text := c.bytes(i)
		// Some rest always remains, so that none can mean a long term.
		shared := sharedPrefix(previous, text[:max(len(text)-1, 0)])
		data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(shared)), uint64(len(text)-shared))
		if data, previous = append(data, text[shared:]...), text; len(text) == 0 {
			data = binary.AppendUvarint(data, uint64(c.page(i)))
		}
	}
	return data
}

func sharedPrefix(a, b []byte) (n int) {
	limit := min(len(a), len(b))
	for n+8 <= limit && binary.LittleEndian.Uint64(a[n:]) == binary.LittleEndian.Uint64(b[n:]) {
		n += 8
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return n
}

func decodeChunk(data []byte) (*chunk, int64, error) {
	ok := true
	number := func() uint64 {
		value, size := binary.Uvarint(data)
		ok, data = ok && size > 0, data[max(size, 0):]
		return value
	}
	total := number()
	if !ok || total > chunkTerms*longTerm {
		return nil, 0, page.ErrMalformed
	}
	c := &chunk{text: make([]byte, 0, total)}
	var previous []byte
	for len(data) > 0 {
		shared, rest, long := number(), number(), uint64(0)
		if rest == 0 {
			long = number()
		}
		if !ok || c.count == chunkTerms || shared > uint64(len(previous)) || rest > uint64(len(data)) {
			return nil, 0, page.ErrMalformed
		}
		c.text = append(c.text, previous[:shared]...)
		c.add(data[:rest], page.Number(long))
		previous, data = c.bytes(c.count-1), data[rest:]
	}
	bytes := int64(unsafe.Sizeof(*c)) + int64(cap(c.text))
	if c.long != nil {
		bytes += int64(unsafe.Sizeof(*c.long))
	}
	return c, bytes, nil
}

func decodeLong(data []byte) (*string, int64, error) {
	term := string(data)
	return &term, int64(len(term)), nil
}
