package exec

import (
	"bytes"
	"cmp"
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
	start     int
	size, row int32
}

func (x *Executor) order(ctx context.Context, n *plan.Order, in seeds, emit sink) error {
	r := &ranking{table: solution.NewTable(x.width, x.account)}
	defer func() { r.table.Release() }()
	var keys [][]byte
	in.early = false
	err := x.run(ctx, n.Input, in, func(b solution.Batch) error {
		keys = slices.Grow(keys[:0], b.Rows)[:b.Rows]
		for i := range keys {
			keys[i] = keys[i][:0]
		}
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
		err = r.sort(ctx, r.entries)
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
		r.entries[number] = entry{start, int32(len(key)), int32(number)}
		rows = append(rows, int32(row))
	}
	return emitRows(new(solution.Buffer), b, rows, r.table.Append)
}

// cut keeps the first n solutions, so that memory depends on the limit alone.
func (r *ranking) cut(ctx context.Context, n int) error {
	if err := r.sort(ctx, r.entries); err != nil {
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

// sort is stable. It sorts large inputs in halves and merges them, so that it
// can be cancelled in between.
func (r *ranking) sort(ctx context.Context, entries []entry) error {
	compare := func(a, b entry) int { return cmp.Or(bytes.Compare(r.key(a), r.key(b)), cmp.Compare(a.row, b.row)) }
	if len(entries) <= 1<<16 {
		slices.SortFunc(entries, compare)
		return ctx.Err()
	}
	half := len(entries) / 2
	for _, part := range [2][]entry{entries[:half], entries[half:]} {
		if err := r.sort(ctx, part); err != nil {
			return err
		}
	}
	meter := solution.Meter{Account: r.table.Account}
	defer meter.Release()
	left, err := solution.Grow(&meter, []entry(nil), half)
	if err != nil {
		return err
	}
	copy(left, entries)
	right := entries[half:]
	for i := 0; len(left) > 0; i++ {
		if len(right) > 0 && compare(right[0], left[0]) < 0 {
			entries[i], right = right[0], right[1:]
		} else {
			entries[i], left = left[0], left[1:]
		}
	}
	return ctx.Err()
}
