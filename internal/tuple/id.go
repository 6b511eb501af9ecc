// Package tuple is how the rooms hand facts to each other: IDs in columns,
// sorted relations, and the cursors that read them a block at a time.
package tuple

// An ID stands for one term or constant. The top two bits give its kind, the
// next says whether it is transient, and the rest is a dense serial number.
// Sorting is fastest when serial numbers are small.
type ID uint64

// None is no value: an unbound variable, an undefined result, the default graph.
const None ID = 0

// The kinds, as the bits that they set in an ID.
const (
	IRI     ID = 0 << 62
	Blank   ID = 1 << 62
	Literal ID = 2 << 62
	Other   ID = 3 << 62 // not RDF: free for a Datalog program's own constants
)

const (
	// Transient marks an ID that has a meaning only within the query that made it.
	Transient ID = 1 << serialBits

	serialBits    = 61
	serialMask ID = 1<<serialBits - 1
)

// Kind returns IRI, Blank, Literal or Other.
func (id ID) Kind() ID { return id & Other }

// Serial returns the ID without its kind and its transient mark.
func (id ID) Serial() uint64 { return uint64(id & serialMask) }

// IsTransient reports whether the ID belongs to one query.
func (id ID) IsTransient() bool { return id&Transient != 0 }

// Columns holds tuples, one slice for each position. All are equally long.
type Columns [][]ID

// Len returns the number of tuples; with no columns, 0.
func (c Columns) Len() int {
	if len(c) == 0 {
		return 0
	}
	return len(c[0])
}

// Truncate shortens every column to n tuples.
func (c Columns) Truncate(n int) {
	for i := range c {
		c[i] = c[i][:n]
	}
}

// Append adds rows [from, to) of other.
func (c Columns) Append(other Columns, from, to int) {
	for i := range c {
		c[i] = append(c[i], other[i][from:to]...)
	}
}

// Slice returns rows [from, to), which it shares with c.
func (c Columns) Slice(from, to int) Columns {
	if from == 0 && to == c.Len() {
		return c
	}
	part := make(Columns, len(c))
	for i, column := range c {
		part[i] = column[from:to:to]
	}
	return part
}

// Clone returns a copy that shares nothing with c.
func (c Columns) Clone() Columns {
	n := c.Len()
	clone, ids := make(Columns, len(c)), make([]ID, n*len(c))
	for i := range c {
		clone[i] = ids[i*n : (i+1)*n : (i+1)*n]
		copy(clone[i], c[i])
	}
	return clone
}

// Bytes returns the size of the tuples in memory.
func (c Columns) Bytes() int64 { return int64(c.Len()) * int64(len(c)) * 8 }
