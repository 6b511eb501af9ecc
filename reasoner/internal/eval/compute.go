package eval

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// A comparison keeps the rows in which two values are related.
type comparison struct {
	output
	comparator ast.Comparator
	operands   projection
	holds      []bool
}

func (c *comparison) push(in *batch) error {
	values := c.operands.of(in)
	c.holds = resize(c.holds, in.rows)
	if c.comparator == ast.Same || c.comparator == ast.Differs {
		for row, id := range values[0] {
			c.holds[row] = id == values[1][row]
		}
	} else if err := c.worker.run.Domain.Compare(c.comparator, values[0], values[1], c.holds); err != nil {
		return err
	}
	return c.sendWhere(in, c.holds, c.comparator != ast.Differs)
}

// A calculation binds the result of one operator, and drops the rows for which
// that is undefined. The operator Leaf copies its operand.
type calculation struct {
	output
	operator ast.Operator
	operands projection
	slot     int
	results  []tuple.ID
}

func (c *calculation) push(in *batch) error {
	values := c.operands.of(in)
	c.results = resize(c.results, in.rows)
	if c.operator == ast.Leaf {
		copy(c.results, values[0])
	} else {
		var right []tuple.ID
		if len(values) > 1 {
			right = values[1]
		}
		if err := c.worker.run.Domain.Calculate(c.operator, values[0], right, c.results); err != nil {
			return err
		}
	}
	c.picked = resize(c.picked, in.rows)[:0]
	for row, id := range c.results {
		if id != tuple.None {
			c.results[len(c.picked)], c.picked = id, append(c.picked, int32(row))
		}
	}
	c.out.columns[c.slot] = c.results[:len(c.picked)]
	return c.sendFiltered(in)
}

// A builtinCall joins rows with a computed relation.
type builtinCall struct {
	output
	builtin ast.Builtin
	step    *step
	// stride is how many rows to ask about at once, to get about a batch back.
	stride int
	// repeats says that a free variable occurs twice among the arguments.
	repeats bool

	known    projection
	bindings tuple.Columns
	matches  ast.Matches
	values   tuple.Columns // by argument, for the picked rows
	matched  []bool
}

func newBuiltinCall(out output, s *step) *builtinCall {
	arity := len(s.args)
	c := &builtinCall{
		output: out, builtin: out.worker.run.Builtin(s.node.pred), step: s,
		known:    project(operandsOf(slices.DeleteFunc(slices.Clone(s.args), func(a argument) bool { return !a.known }))),
		bindings: make(tuple.Columns, arity), values: make(tuple.Columns, arity),
	}
	c.matches.Free = make(tuple.Columns, arity)
	for i, arg := range s.args {
		c.repeats = c.repeats || !arg.known && slices.Index(s.args, arg) < i
	}
	fanout, _ := c.builtin.Fanout(positions(s.args, isKnown))
	c.stride = max(int(batchRows/max(fanout/16, 1)), 1)
	return c
}

func (c *builtinCall) push(in *batch) error {
	known, binds := c.known.of(in), slices.ContainsFunc(c.step.args, isWanted)
	c.matched, c.picked = resize(c.matched, in.rows), c.picked[:0]
	clear(c.matched)
	c.values.Truncate(0)
	for from := 0; from < in.rows; from += c.stride {
		if err := c.ask(known, from, min(from+c.stride, in.rows)); err != nil {
			return err
		}
		for i, offset := range c.matches.Rows {
			if c.repeats && !c.agrees(i) {
				continue
			}
			if c.matched[from+int(offset)] = true; binds {
				if err := c.pick(in, int32(from)+offset, i); err != nil {
					return err
				}
			}
		}
	}
	if binds {
		return c.flush(in)
	}
	return c.sendWhere(in, c.matched, !c.step.negated)
}

func (c *builtinCall) ask(known tuple.Columns, from, to int) error {
	for i, arg := range c.step.args {
		if arg.known {
			c.bindings[i], known = known[0][from:to], known[1:]
		}
	}
	c.matches.Rows = c.matches.Rows[:0]
	c.matches.Free.Truncate(0)
	if err := c.builtin.Match(c.worker.run.Domain, c.bindings, to-from, &c.matches); err != nil {
		return err
	}
	return c.worker.spend(to-from+len(c.matches.Rows), false)
}

// agrees reports whether match i gives a repeated variable one value.
func (c *builtinCall) agrees(i int) bool {
	args, free := c.step.args, c.matches.Free
	for k := 1; k < len(args); k++ {
		if !args[k].known && free[k][i] != free[slices.Index(args, args[k])][i] {
			return false
		}
	}
	return true
}

func (c *builtinCall) pick(in *batch, row int32, match int) error {
	c.picked = append(c.picked, row)
	for k, arg := range c.step.args {
		if arg.wanted {
			c.values[k] = append(c.values[k], c.matches.Free[k][match])
		}
	}
	if len(c.picked) < batchRows {
		return nil
	}
	return c.flush(in)
}

func (c *builtinCall) flush(in *batch) error {
	for k, arg := range c.step.args {
		if arg.wanted {
			c.out.columns[arg.slot] = c.values[k]
		}
	}
	c.values.Truncate(0)
	return c.send(in)
}
