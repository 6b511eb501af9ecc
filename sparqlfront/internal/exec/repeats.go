package exec

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/sparqlfront/internal/expr"
)

const (
	repeatSlotBits = 8
	// repeatRows is the size of batch from which repeats are looked for.
	repeatRows = 2 << repeatSlotBits
)

// A repeatTester tests a condition on one variable once for each value, where a
// batch has few: a column of classes or predicates, say.
type repeatTester struct {
	values  []tuple.ID
	numbers []int32 // of each row's value
	holds   []bool
}

// test is Program.Test for a program that depends on one column and nothing else.
func (t *repeatTester) test(ctx context.Context, p *expr.Program, in tuple.Columns, column, rows int, holds []bool) error {
	if rows < repeatRows || !t.number(in[column][:rows]) {
		return p.Test(ctx, in, rows, holds)
	}
	few := make(tuple.Columns, len(in))
	few[column], t.holds = t.values, slices.Grow(t.holds[:0], len(t.values))[:len(t.values)]
	if err := p.Test(ctx, few, len(t.values), t.holds); err != nil {
		return err
	}
	for row, n := range t.numbers {
		holds[row] = t.holds[n]
	}
	return nil
}

// number lists the values of a column, or gives up if they are many. A value
// that another has pushed out of its slot is merely listed again.
func (t *repeatTester) number(ids []tuple.ID) bool {
	var slots [1 << repeatSlotBits]int32
	t.values, t.numbers = append(t.values[:0], ids[0]), slices.Grow(t.numbers[:0], len(ids))[:len(ids)]
	for row, id := range ids {
		slot := &slots[id*0x9e3779b97f4a7c15>>(64-repeatSlotBits)]
		if t.values[*slot] != id {
			if len(t.values) > len(ids)/4 {
				return false
			}
			*slot, t.values = int32(len(t.values)), append(t.values, id)
		}
		t.numbers[row] = *slot
	}
	return true
}
