package tree

import (
	"encoding/binary"
	"sync/atomic"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/page"
)

// A block is stored as its arity, its length, and then each column as varints.
// The low two bits of one give the kind of an ID, and the rest its zigzag
// distance from the last ID of that kind in the column. The fourth kind, which
// no stored ID has, says how many more times the previous ID is repeated.
const (
	kindShift = 62
	repeat    = 3
	// blockIDs bounds the IDs in a leaf: 2,048 triples.
	blockIDs = 6144
	maxArity = 16
)

func firstOfEachKind() [4]tuple.ID { return [4]tuple.ID{tuple.IRI, tuple.Blank, tuple.Literal} }

// Encode appends rows [from, to) of a block.
func Encode(data []byte, block tuple.Columns, from, to int) []byte {
	data = binary.AppendUvarint(append(data, byte(len(block))), uint64(to-from))
	for _, column := range block {
		data = encodeColumn(data, column[from:to])
	}
	return data
}

func encodeColumn(data []byte, ids []tuple.ID) []byte {
	last, previous := firstOfEachKind(), tuple.None
	for i := 0; i < len(ids); {
		id, start := ids[i], i
		i++
		var token uint64
		if id == previous {
			for i < len(ids) && ids[i] == id {
				i++
			}
			token = uint64(i-start-1)<<2 | repeat
		} else {
			kind := id >> kindShift
			step := int64(id - last[kind])
			token = uint64(step<<1^step>>63)<<2 | uint64(kind)
			last[kind], previous = id, id
		}
		for ; token >= 0x80; token >>= 7 {
			data = append(data, byte(token)|0x80)
		}
		data = append(data, byte(token))
	}
	return data
}

// Decode reverses Encode.
func Decode(data []byte) (tuple.Columns, error) {
	block, _, err := decode(data, nil)
	return block, err
}

// decode also returns the bytes that it allocated.
func decode(data []byte, shared *constants) (block tuple.Columns, bytes int64, err error) {
	if len(data) < 2 || data[0] == 0 || data[0] > maxArity {
		return nil, 0, page.ErrMalformed
	}
	rows, size := binary.Uvarint(data[1:])
	if size <= 0 || rows == 0 || rows > blockIDs {
		return nil, 0, page.ErrMalformed
	}
	block, data = make(tuple.Columns, data[0]), data[1+size:]
	for k := range block {
		if id, size := constantColumn(data, rows); size > 0 && shared != nil && rows >= blockIDs/8 {
			column, made := shared.column(id)
			block[k], data, bytes = column[:rows:rows], data[size:], bytes+made
			continue
		}
		block[k] = make([]tuple.ID, rows)
		if size = decodeColumn(block[k], data); size < 0 {
			return nil, 0, page.ErrMalformed
		}
		data, bytes = data[size:], bytes+8*int64(rows)
	}
	if len(data) > 0 {
		return nil, 0, page.ErrMalformed
	}
	return block, bytes + 24*int64(len(block)), nil
}

// decodeColumn fills ids and returns the bytes read, or -1.
func decodeColumn(ids []tuple.ID, data []byte) (at int) {
	last, previous := firstOfEachKind(), tuple.None
	for i := 0; i < len(ids); {
		if at >= len(data) {
			return -1
		}
		token := uint64(data[at])
		at++
		if token >= 0x80 {
			token &= 0x7f
			for shift, more := 7, true; more; shift += 7 {
				if at >= len(data) {
					return -1
				}
				token |= uint64(data[at]&0x7f) << (shift & 63)
				more = data[at] >= 0x80
				at++
			}
		}
		kind, step := token&3, token>>2
		if kind != repeat {
			previous = last[kind] + tuple.ID(step>>1^-(step&1))
			last[kind], ids[i] = previous, previous
			i++
			continue
		}
		if step >= uint64(len(ids)-i) {
			return -1
		}
		for end := i + int(step); i <= end; i++ {
			ids[i] = previous
		}
	}
	return at
}

// constantColumn recognises a column that repeats one ID, and returns its size.
func constantColumn(data []byte, rows uint64) (id tuple.ID, size int) {
	var first [1]tuple.ID
	if size = decodeColumn(first[:], data); size < 0 {
		return 0, 0
	}
	if token, more := binary.Uvarint(data[size:]); more > 0 && token == (rows-2)<<2|repeat {
		return first[0], size + more
	}
	return 0, 0
}

// constants lets leaves share the columns that repeat one ID. In most leaves
// the predicate, the class or the graph is such a column.
type constants [61]atomic.Pointer[[blockIDs]tuple.ID]

func (c *constants) column(id tuple.ID) (column *[blockIDs]tuple.ID, made int64) {
	slot := &c[id%tuple.ID(len(c))]
	if column = slot.Load(); column != nil && column[0] == id {
		return column, 0
	}
	column = new([blockIDs]tuple.ID)
	for i := range column {
		column[i] = id
	}
	slot.Store(column)
	return column, 8 * blockIDs
}
