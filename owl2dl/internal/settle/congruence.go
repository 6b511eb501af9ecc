package settle

import (
	"context"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/equality"
)

// A congruence merges names, and with two keys of a function their values. That
// follows a cascade of merges to its end within one round of the rules.
type congruence struct {
	merger    *equality.Merger
	todo      []equation
	functions []function
}

type equation struct{ a, b, graph tuple.ID }

// A function is a constraint with a key of one column.
type function struct {
	table tuple.Columns // (graph, key, value), sorted
	// inherited has a value for keys that got theirs from a merged name.
	inherited map[[2]tuple.ID]tuple.ID
}

// add equates the values that share a key in a sorted table (graph, key..., value),
// unless they are literals that oneValue accepts.
func (c *congruence) add(table tuple.Columns, oneValue func([]tuple.ID) (bool, error)) error {
	keys, values := table[:len(table)-1], table[len(table)-1]
	for from, to := 0, 0; from < len(values); from = to {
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
		for _, value := range values[from+1 : to] {
			c.todo = append(c.todo, equation{values[from], value, table[0][from]})
		}
	}
	if len(table) == 3 && len(values) > 0 {
		c.functions = append(c.functions, function{table, map[[2]tuple.ID]tuple.ID{}})
	}
	return nil
}

func (f function) at(key, graph tuple.ID) tuple.ID {
	if from, to := f.table.Narrow(0, f.table.Len(), []tuple.ID{graph, key}); from < to {
		return f.table[2][from]
	}
	return f.inherited[[2]tuple.ID{graph, key}]
}

func (c *congruence) close(ctx context.Context) error {
	for i := 0; i < len(c.todo); i++ {
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e := c.todo[i]
		kept, lost := c.merger.Union(e.a, e.b, e.graph)
		if kept == lost {
			continue
		}
		for _, f := range c.functions {
			theirs := f.at(lost, e.graph)
			if theirs == tuple.None {
				continue
			}
			// Two literals may have one value: that is for the next round to see.
			if ours := f.at(kept, e.graph); ours == tuple.None {
				f.inherited[[2]tuple.ID{e.graph, kept}] = theirs
			} else if min(ours, theirs).Kind() != tuple.Literal {
				c.todo = append(c.todo, equation{ours, theirs, e.graph})
			}
		}
	}
	return nil
}
