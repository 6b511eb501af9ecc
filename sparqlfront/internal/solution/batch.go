// Package solution holds SPARQL solutions as columns of IDs, and the hash
// tables that join, group and deduplicate them.
package solution

import (
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// BatchRows is the size at which operators that make rows hand them on.
const BatchRows = 2048

// A Batch is a bag of solutions with a column for each variable of a query. An
// unbound variable is tuple.None; a nil column is unbound in every row.
type Batch struct {
	Columns tuple.Columns
	Rows    int
}

// Unit returns the one solution that binds none of width variables.
func Unit(width int) Batch { return Batch{Columns: make(tuple.Columns, width), Rows: 1} }

// At returns the value of a variable in a row.
func (b Batch) At(v algebra.Var, row int) tuple.ID {
	if b.Columns[v] == nil {
		return tuple.None
	}
	return b.Columns[v][row]
}

// Slice returns rows [from, to), which share b's memory.
func (b Batch) Slice(from, to int) Batch {
	if from == 0 && to == b.Rows {
		return b
	}
	out := Batch{Columns: make(tuple.Columns, len(b.Columns)), Rows: to - from}
	for v, column := range b.Columns {
		if column != nil {
			out.Columns[v] = column[from:to]
		}
	}
	return out
}

// Split calls emit with the rows, at most BatchRows at a time.
func (b Batch) Split(emit func(Batch) error) error {
	for from := 0; from < b.Rows; from += BatchRows {
		if err := emit(b.Slice(from, min(from+BatchRows, b.Rows))); err != nil {
			return err
		}
	}
	return nil
}

// Only returns the solutions restricted to some variables, sharing b's memory.
func (b Batch) Only(vars Vars) Batch {
	out := Batch{Columns: make(tuple.Columns, len(b.Columns)), Rows: b.Rows}
	for v := range vars.All() {
		out.Columns[v] = b.Columns[v]
	}
	return out
}

// With returns the solutions with one column replaced, sharing b's memory.
func (b Batch) With(v algebra.Var, column []tuple.ID) Batch {
	b.Columns = slices.Clone(b.Columns)
	b.Columns[v] = column
	return b
}

// Bound returns those of vars that every row binds.
func (b Batch) Bound(vars Vars) Vars {
	var bound Vars
	for v := range vars.All() {
		if b.Columns[v] != nil && !slices.Contains(b.Columns[v], tuple.None) {
			bound = bound.With(v)
		}
	}
	return bound
}

// A Buffer builds batches from chosen rows of others. Each result is valid
// until the next call. The zero Buffer is ready to use.
type Buffer struct {
	memory, columns tuple.Columns
}

func (f *Buffer) start(width int) {
	if f.memory == nil {
		f.memory, f.columns = make(tuple.Columns, width), make(tuple.Columns, width)
	}
	clear(f.columns)
}

func (f *Buffer) gather(v int, column []tuple.ID, rows []int32) {
	out := slices.Grow(f.memory[v][:0], len(rows))[:len(rows)]
	for i, row := range rows {
		out[i] = column[row]
	}
	f.memory[v], f.columns[v] = out, out
}

// Pick returns the given rows of b.
func (f *Buffer) Pick(b Batch, rows []int32) Batch {
	f.start(len(b.Columns))
	for v, column := range b.Columns {
		if column != nil {
			f.gather(v, column, rows)
		}
	}
	return Batch{Columns: f.columns, Rows: len(rows)}
}

// Merge returns the unions of pairs of compatible solutions.
func (f *Buffer) Merge(left Batch, leftRows []int32, right Batch, rightRows []int32) Batch {
	merged := f.Pick(left, leftRows)
	for v, column := range right.Columns {
		switch out := merged.Columns[v]; {
		case column == nil:
		case out == nil:
			f.gather(v, column, rightRows)
		default:
			for i, id := range out {
				if id == tuple.None {
					out[i] = column[rightRows[i]]
				}
			}
		}
	}
	return merged
}

// RowsWhere appends to rows the numbers of the marks that equal want.
func RowsWhere(rows []int32, marks []bool, want bool) []int32 {
	for i, mark := range marks {
		if mark == want {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// A Table collects solutions, and charges an account for them.
type Table struct {
	Batch
	Meter
}

// NewTable returns an empty table for width variables.
func NewTable(width int, account *budget.Account) *Table {
	return &Table{Batch{Columns: make(tuple.Columns, width)}, Meter{Account: account}}
}

// Append copies solutions into the table.
func (t *Table) Append(b Batch) error {
	total := t.Rows + b.Rows
	for v, column := range b.Columns {
		have := t.Columns[v]
		if have == nil && column == nil {
			continue
		}
		have, err := Grow(&t.Meter, have, total)
		if err != nil {
			return err
		}
		if column == nil {
			clear(have[t.Rows:])
		}
		copy(have[t.Rows:], column)
		t.Columns[v] = have
	}
	t.Rows = total
	return nil
}

// Reset empties the table and gives its memory back.
func (t *Table) Reset() {
	clear(t.Columns)
	t.Rows = 0
	t.Release()
}
