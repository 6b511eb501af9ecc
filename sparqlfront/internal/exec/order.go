package exec

import (
	"bytes"
	"context"
	"slices"

	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A ranking holds solutions with their sort keys, which compare as bytes.
type ranking struct {
	table   *solution.Table
	keys    []byte
	entries []entry
	// bar, once a limit has cut the ranking, is the key that a solution must beat.
	bar []byte
}

// An entry is a row of the table and the place of its key.
type entry struct {
	word      uint64 // the eight bytes of the key that are being sorted by
	start     int
	size, row int32
}

func (x *Executor) order(ctx context.Context, n *plan.Order, in seeds, emit sink) error {
	r := &ranking{table: solution.NewTable(x.width, x.account)}
	defer func() { r.table.Release() }()
	var keys [][]byte
	in.early = false
	err := x.run(ctx, n.Input, in, func(b solution.Batch) error {
		keys = emptyKeys(keys, b.Rows)
		for _, key := range n.Keys {
			if err := x.programs[key.Expr.Number].AppendKeys(ctx, x.operands(key.Expr, b), b.Rows, keys, key.Descending); err != nil {
				return err
			}
		}
		if err := r.add(b, keys); err != nil {
			return err
		}
		if n.Limit == algebra.NoLimit || int64(len(r.entries)) < 2*n.Limit+solution.BatchRows {
			return nil
		}
		return r.cut(ctx, int(n.Limit))
	})
	if err == nil {
		err = r.sort(ctx)
	}
	if err != nil {
		return err
	}
	var picked solution.Buffer
	for entries := range slices.Chunk(r.entries, solution.BatchRows) {
		if err := replay(ctx, picked.Pick(r.table.Batch, rowsOf(entries)), emit); err != nil {
			return err
		}
	}
	return nil
}

// emptyKeys returns n empty keys with room to grow, in the memory of earlier
// ones if it can.
func emptyKeys(earlier [][]byte, n int) [][]byte {
	const room = 64
	if n > cap(earlier) {
		memory := make([]byte, n*room)
		earlier = slices.AppendSeq(make([][]byte, 0, n), slices.Chunk(memory, room))
	}
	keys := earlier[:n]
	for i := range keys {
		keys[i] = keys[i][:0]
	}
	return keys
}

func rowsOf(entries []entry) []int32 {
	rows := make([]int32, len(entries))
	for i, e := range entries {
		rows[i] = e.row
	}
	return rows
}

func (r *ranking) key(e entry) []byte { return r.keys[e.start : e.start+int(e.size)] }

func (r *ranking) add(b solution.Batch, keys [][]byte) (err error) {
	var rows []int32
	for row, key := range keys {
		if r.bar != nil && bytes.Compare(key, r.bar) >= 0 {
			continue
		}
		start, number := len(r.keys), len(r.entries)
		if r.keys, err = solution.Grow(&r.table.Meter, r.keys, start+len(key)); err != nil {
			return err
		}
		if r.entries, err = solution.Grow(&r.table.Meter, r.entries, number+1); err != nil {
			return err
		}
		copy(r.keys[start:], key)
		r.entries[number] = entry{start: start, size: int32(len(key)), row: int32(number)}
		rows = append(rows, int32(row))
	}
	return emitRows(new(solution.Buffer), b, rows, r.table.Append)
}

// cut keeps the first n solutions, so that memory depends on the limit alone.
func (r *ranking) cut(ctx context.Context, n int) error {
	if err := r.sort(ctx); err != nil {
		return err
	}
	old := *r
	defer old.table.Release()
	keys := make([][]byte, n)
	for i, e := range old.entries[:n] {
		keys[i] = old.key(e)
	}
	*r = ranking{table: solution.NewTable(len(old.table.Columns), old.table.Account)}
	err := r.add(new(solution.Buffer).Pick(old.table.Batch, rowsOf(old.entries[:n])), keys)
	r.bar = append([]byte{}, keys[n-1]...)
	return err
}
