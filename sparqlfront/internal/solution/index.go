package solution

import (
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
)

// A Part is those rows of a batch that bind the same ones of some variables.
type Part struct {
	Bound Vars
	rows  []int32 // nil for all rows
}

// Row returns the number in the batch of the part's row i.
func (p Part) Row(i int) int32 {
	if p.rows == nil {
		return int32(i)
	}
	return p.rows[i]
}

// Of returns the part's rows of the batch that it was made from.
func (p Part) Of(b Batch) Batch {
	if p.rows == nil {
		return b
	}
	return new(Buffer).Pick(b, p.rows)
}

// Partition divides a batch by which of vars each row binds. Nearly always
// there is one part.
func Partition(b Batch, vars Vars) []Part {
	parts := []Part{{Bound: b.Bound(vars)}}
	for v := range vars.Without(parts[0].Bound).All() {
		if b.Columns[v] == nil {
			continue
		}
		var divided []Part
		for _, part := range parts {
			with, without := Part{Bound: part.Bound.With(v)}, Part{Bound: part.Bound}
			size := len(part.rows)
			if part.rows == nil {
				size = b.Rows
			}
			for i := range size {
				if row := part.Row(i); b.Columns[v][row] == tuple.None {
					without.rows = append(without.rows, row)
				} else {
					with.rows = append(with.rows, row)
				}
			}
			divided = append(divided, with, without)
		}
		parts = slices.DeleteFunc(divided, func(p Part) bool { return p.rows == nil })
	}
	return parts
}

// An Index finds the solutions of a batch that are compatible with others. An
// unbound variable agrees with anything, so each pair of parts is a hash join
// on the variables that both bind.
type Index struct {
	// Retired, if set, marks the rows that Pairs need not pair any more. Marks may
	// be added at any time.
	Retired []bool

	rows    Batch
	shared  Vars
	parts   []Part
	chains  [][]*chains // by part
	account *budget.Account

	own, other []int32
}

// chains links the rows of a part that have the same key.
type chains struct {
	vars        Vars
	keys        *Keys
	first, next []int32 // by key and by row: a row's number plus one, or 0
}

// NewIndex indexes solutions, which must not change, by the variables that they
// may share with others.
func NewIndex(rows Batch, shared Vars, account *budget.Account) *Index {
	parts := Partition(rows, shared)
	return &Index{rows: rows, shared: shared, parts: parts, chains: make([][]*chains, len(parts)), account: account}
}

// Release gives the index's memory back.
func (x *Index) Release() {
	for _, built := range x.chains {
		for _, c := range built {
			c.keys.Release()
		}
	}
}

// Pairs calls emit with the numbers of the compatible rows of the index and of
// b, at most BatchRows pairs at a time.
func (x *Index) Pairs(b Batch, emit func(own, other []int32) error) error {
	x.own, x.other = x.own[:0], x.other[:0]
	for _, probe := range Partition(b, x.shared) {
		rows := probe.Of(b)
		for p, part := range x.parts {
			c, err := x.chainsFor(p, part.Bound.And(probe.Bound))
			if err != nil {
				return err
			}
			for i, key := range c.keys.Find(rows) {
				if key == Absent {
					continue
				}
				for link := &c.first[key]; *link != 0; {
					row, next := part.Row(int(*link-1)), &c.next[*link-1]
					if x.Retired != nil && x.Retired[row] {
						*link = *next
						continue
					}
					if len(x.own) == BatchRows {
						if err := emit(x.own, x.other); err != nil {
							return err
						}
						x.own, x.other = x.own[:0], x.other[:0]
					}
					x.own, x.other, link = append(x.own, row), append(x.other, probe.Row(i)), next
				}
			}
		}
	}
	if len(x.own) == 0 {
		return nil
	}
	return emit(x.own, x.other)
}

// Mark sets marks[i] if row i of the index is compatible with a row of b that
// also binds one of the variables in overlap that it binds. Every call must be
// given the same marks, and Pairs cannot follow.
func (x *Index) Mark(b Batch, overlap Vars, marks []bool) error {
	for _, probe := range Partition(b, x.shared) {
		rows := probe.Of(b)
		for p, part := range x.parts {
			common := part.Bound.And(probe.Bound)
			if !common.Meets(overlap) {
				continue
			}
			c, err := x.chainsFor(p, common)
			if err != nil {
				return err
			}
			for _, key := range c.keys.Find(rows) {
				if key == Absent {
					continue
				}
				for link := c.first[key]; link != 0; link = c.next[link-1] {
					marks[part.Row(int(link-1))] = true
				}
				c.first[key] = 0 // no chain is walked twice
			}
		}
	}
	return nil
}

func (x *Index) chainsFor(p int, vars Vars) (*chains, error) {
	for _, c := range x.chains[p] {
		if c.vars.Equal(vars) {
			return c, nil
		}
	}
	c := &chains{vars: vars, keys: NewKeys(len(x.rows.Columns), vars, x.account)}
	x.chains[p] = append(x.chains[p], c)
	numbers, err := c.keys.Add(x.parts[p].Of(x.rows))
	if err != nil {
		return nil, err
	}
	links, err := Grow(&c.keys.Meter, []int32(nil), c.keys.Len()+len(numbers))
	if err != nil {
		return nil, err
	}
	c.first, c.next = links[:c.keys.Len()], links[c.keys.Len():]
	for row, key := range slices.Backward(numbers) {
		c.next[row], c.first[key] = c.first[key], int32(row+1)
	}
	return c, nil
}
