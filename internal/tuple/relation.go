package tuple

// A Relation is an immutable set of tuples with at least one column, readable
// in some sorted orders. It is safe for concurrent use.
type Relation interface {
	// Stats describes the relation without reading it.
	Stats() Stats
	// Order returns the order that serves best when the columns in the bit
	// set bound are known: a permutation of all columns, as many bound ones
	// first as the indexes allow. The caller must not change it.
	Order(bound uint64) []int
	// Cursor reads the relation in an order that Order returned.
	Cursor(order []int) Cursor
}

// Stats is what a planner knows of a relation.
type Stats struct {
	// Rows is an estimate, but it is zero only if the relation is empty.
	Rows int64
	// Exact says that Rows is the true count.
	Exact bool
	// Distinct estimates the number of values in each column.
	Distinct []int64
	// Version differs between two states of a relation whose tuples differ.
	Version uint64
}

// A Cursor reads sorted tuples a block at a time, so that a join searches
// plain slices and calls the cursor only to cross into another block.
//
// A block is never empty. Its columns come in the cursor's order, its tuples
// are distinct and ascending, and it has no gaps: it holds every tuple of the
// relation between its first and its last. It never changes, and stays valid
// after the cursor moves on or closes. A cursor serves one goroutine.
type Cursor interface {
	// Seek returns a block that holds the first tuple at or after key, or nil
	// if there is none. The block may start earlier. The key gives the leading
	// columns, possibly none, and may lie before the previous one.
	Seek(key []ID) Columns
	// Next returns the tuples that follow the last block returned, or nil.
	Next() Columns
	// Err returns the failure, if any, that made Seek or Next return nil.
	Err() error
	// Close releases the cursor.
	Close()
}
