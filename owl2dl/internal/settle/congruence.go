package settle

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/equality"
)

// A congruence merges names, and with two keys of a function their values. That
// follows a cascade of merges to its end within one round of the rules.
type congruence struct {
	merger *equality.Merger
	todo   []equation
	// functions is the constraints with a key of one column: (graph, key, number, value), sorted.
	functions tuple.Columns
	// merged has all values of the keys that got some from another name.
	merged map[[2]tuple.ID][]value
}

type equation struct{ a, b, graph tuple.ID }

type value struct{ function, id tuple.ID }

// add equates the values that share a key in a sorted table (graph, key..., number,
// value), unless they are literals that oneValue accepts.
func (c *congruence) add(table tuple.Columns, oneValue func([]tuple.ID) (bool, error)) error {
	keys, values := table[:len(table)-1], table[len(table)-1]
	var to int
	for from := 0; from < len(values); from = to {
		to = len(values)
		for _, column := range keys {
			to = tuple.RunEnd(column, from, to)
		}
		if to-from > 1 && values[from].Kind() == tuple.Literal {
			if same, err := oneValue(values[from:to]); err != nil {
				return err
			} else if same {
				continue
			}
		}
		for _, other := range values[from+1 : to] {
			c.todo = append(c.todo, equation{values[from], other, table[0][from]})
		}
	}
	if len(table) == 4 {
		c.functions = table
	}
	return nil
}

// valuesAt returns one value for each function that has some at a representative.
func (c *congruence) valuesAt(key, graph tuple.ID) []value {
	values, ok := c.merged[[2]tuple.ID{graph, key}]
	if ok || c.functions == nil {
		return values
	}
	from, to := c.functions.Narrow(0, c.functions.Len(), []tuple.ID{graph, key})
	for numbers := c.functions[2]; from < to; from = tuple.RunEnd(numbers, from, to) {
		values = append(values, value{numbers[from], c.functions[3][from]})
	}
	return values
}

func (c *congruence) close(ctx context.Context) error {
	c.merged = map[[2]tuple.ID][]value{}
	for i := 0; i < len(c.todo); i++ {
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e := c.todo[i]
		kept, lost := c.merger.Union(e.a, e.b, e.graph)
		if kept == lost {
			continue
		}
		ours := c.valuesAt(kept, e.graph)
		for _, theirs := range c.valuesAt(lost, e.graph) {
			at := slices.IndexFunc(ours, func(v value) bool { return v.function == theirs.function })
			if at < 0 {
				ours = append(ours, theirs)
				c.merged[[2]tuple.ID{e.graph, kept}] = ours
			} else if min(ours[at].id, theirs.id).Kind() != tuple.Literal {
				// Two literals may have one value: that is for the next round to see.
				c.todo = append(c.todo, equation{ours[at].id, theirs.id, e.graph})
			}
		}
	}
	return nil
}
