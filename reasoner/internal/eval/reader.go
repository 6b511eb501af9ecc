package eval

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// A reader finds keys in sorted tuples. It searches from where it last was, so
// keys in order cost a merge, and it asks its cursor only for another block.
type reader struct {
	cursor tuple.Cursor // nil if block is all there is
	block  tuple.Columns
	loads  int // counts the changes of block

	lead      []tuple.ID // the block's first column
	low, high tuple.ID   // its least and greatest value
	at, end   int        // the rows of the last value found in it

	// floor, if sought, is a key from which on no tuple lies before the block.
	floor  []tuple.ID
	sought bool
}

// load makes the reader search a block.
func (r *reader) load(block tuple.Columns) {
	r.block, r.lead, r.low, r.high, r.at, r.end, r.sought = nil, nil, 0, 0, 0, 0, false
	r.loads++
	if n := block.Len(); n > 0 {
		r.block, r.lead, r.low, r.high = block, block[0], block[0][0], block[0][n-1]
	}
}

// find returns the first rows of the relation that start with key, as a range
// of r.block. If that ends with the block, more may follow.
func (r *reader) find(key []tuple.ID) (from, to int) {
	if len(key) == 0 {
		r.reach(key)
		return 0, len(r.lead)
	}
	id := key[0]
	if (id <= r.low || id >= r.high) && !r.reach(key) {
		return 0, 0
	}
	if r.end == r.at || r.lead[r.at] != id {
		if !r.locate(id) {
			return 0, 0
		}
		if r.end = r.at + 1; r.end < len(r.lead) && r.lead[r.end] == id {
			r.end = tuple.RunEnd(r.lead, r.end, len(r.lead))
		}
	}
	from, to = r.at, r.end
	for i := 1; i < len(key); i++ {
		column := r.block[i]
		if from = tuple.Bisect(column, from, to, key[i]); from == to || column[from] != key[i] {
			return 0, 0
		}
		to = tuple.RunEnd(column, from, to)
	}
	return from, to
}

// findEach sets found[row] to whether a tuple starts with ids[row]. It visits
// the rows in an order, if one is given. This is the commonest loop of all, so
// the step to a nearby value is written out.
func (r *reader) findEach(ids []tuple.ID, order []int32, found []bool) {
	lead, low, high, at := r.lead, r.low, r.high, r.at
	for row := range ids {
		if len(order) > 0 {
			row = int(order[row])
		}
		id := ids[row]
		switch {
		case id <= low || id >= high:
			r.at, r.end = at, at
			from, to := r.find(ids[row : row+1])
			found[row] = from < to
			lead, low, high, at = r.lead, r.low, r.high, r.at
			continue
		case lead[at] < id:
			if at++; lead[at] < id {
				at = tuple.Gallop(lead, at+1, len(lead), id)
			}
		case lead[at-1] >= id:
			at = tuple.GallopBack(lead, at-1, id)
		}
		found[row] = lead[at] == id
	}
	r.at, r.end = at, at
}

// locate moves to the first row whose first column is at least id, which must
// not be beyond the block, and reports whether it is id.
func (r *reader) locate(id tuple.ID) bool {
	lead, at := r.lead, r.at
	if lead[at] < id {
		if at = max(at+1, r.end); lead[at] < id {
			at = tuple.Gallop(lead, at+1, len(lead), id)
		}
	} else if at > 0 && lead[at-1] >= id {
		at = tuple.GallopBack(lead, at-1, id)
	}
	r.at, r.end = at, at
	return lead[at] == id
}

// reach loads the block with the first tuple at or after key, if there is one.
func (r *reader) reach(key []tuple.ID) bool {
	pastFloor := r.cursor == nil || r.sought && slices.Compare(r.floor, key) <= 0
	switch {
	case r.block == nil && pastFloor:
		return false
	case r.block != nil && r.block.Compare(len(r.lead)-1, key) >= 0 && (pastFloor || r.block.Compare(0, key) < 0):
		return true
	case r.cursor == nil:
		return false
	}
	r.load(r.cursor.Seek(key))
	r.floor, r.sought = append(r.floor[:0], key...), true
	return r.block != nil
}

// continues reports whether the rows that were found for a key of n columns,
// and that end at to, may go on in another block.
func (r *reader) continues(n, to int) bool {
	return to == len(r.lead) && r.cursor != nil && n < len(r.block)
}

// more returns the rows of the next block that start with key.
func (r *reader) more(key []tuple.ID) (from, to int) {
	if r.load(r.cursor.Next()); r.block == nil {
		return 0, 0
	}
	return r.block.Narrow(0, len(r.lead), key)
}

// resume is find for the rows at or after start that share its first n columns.
func (r *reader) resume(start []tuple.ID, n int) (from, to int) {
	if !r.reach(start) {
		return 0, 0
	}
	from, _ = r.block.Narrow(0, len(r.lead), start)
	return r.block.Narrow(from, len(r.lead), start[:n])
}

func (r *reader) err() error {
	if r.cursor == nil {
		return nil
	}
	return r.cursor.Err()
}
