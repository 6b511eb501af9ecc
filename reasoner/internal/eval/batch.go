package eval

import "github.com/scops/scops/internal/tuple"

// batchRows is the most rows in a batch: enough to spread the cost of a push,
// few enough that a step's columns stay in the core's cache.
const batchRows = 4096

// A batch is some rows on their way through a pipeline. Only the slots that
// later steps read are set. It is valid until push returns, and is not changed.
type batch struct {
	columns tuple.Columns // by slot
	rows    int
}

// An operator runs a step, and pushes what results to the next.
type operator interface {
	push(in *batch) error
}

// A sink takes the heads that leave a pipeline.
type sink interface {
	add(heads tuple.Columns) error
}

// sinkFunc makes a function a sink.
type sinkFunc func(tuple.Columns) error

func (f sinkFunc) add(heads tuple.Columns) error { return f(heads) }

// An output builds the batches that leave an operator. The operator lists the
// input rows that go on, sets the columns that it binds, and calls send.
type output struct {
	worker  *worker
	next    operator
	carry   []int
	picked  []int32
	buffers tuple.Columns // for the slots of carry
	out     batch
}

func (o *output) send(in *batch) error {
	picked := o.picked
	if len(picked) == 0 {
		return nil
	}
	o.picked = picked[:0]
	for i, slot := range o.carry {
		from, to := in.columns[slot], resize(o.buffers[i], len(picked))
		for k, row := range picked {
			to[k] = from[row]
		}
		o.buffers[i], o.out.columns[slot] = to, to
	}
	o.out.rows = len(picked)
	return o.next.push(&o.out)
}

// sendFiltered is send for rows that were picked in order and at most once.
func (o *output) sendFiltered(in *batch) error {
	if len(o.picked) < in.rows {
		return o.send(in)
	}
	o.picked = o.picked[:0]
	for _, slot := range o.carry {
		o.out.columns[slot] = in.columns[slot]
	}
	o.out.rows = in.rows
	return o.next.push(&o.out)
}

// sendWhere sends the rows whose verdict is as wanted.
func (o *output) sendWhere(in *batch, verdicts []bool, wanted bool) error {
	picked, n := resize(o.picked, len(verdicts)), 0
	for row, verdict := range verdicts {
		picked[n] = int32(row)
		if verdict == wanted {
			n++
		}
	}
	o.picked = picked[:n]
	return o.sendFiltered(in)
}

// sendRepeated sends n copies of one input row.
func (o *output) sendRepeated(in *batch, row int32, n int) error {
	for i, slot := range o.carry {
		o.buffers[i] = fill(o.buffers[i], n, in.columns[slot][row])
		o.out.columns[slot] = o.buffers[i]
	}
	o.out.rows = n
	return o.next.push(&o.out)
}

// A projection reads operands as columns.
type projection struct {
	operands []operand
	columns  tuple.Columns
}

func project(operands []operand) projection {
	return projection{operands, make(tuple.Columns, len(operands))}
}

func (p *projection) of(in *batch) tuple.Columns {
	for i, o := range p.operands {
		switch column := p.columns[i]; {
		case o.slot != noSlot:
			p.columns[i] = in.columns[o.slot][:in.rows]
		case cap(column) >= in.rows:
			p.columns[i] = column[:in.rows]
		default:
			column = resize(column, in.rows)
			p.columns[i] = fill(column, cap(column), o.constant)[:in.rows]
		}
	}
	return p.columns
}

// resize returns a slice of n items with any content. Buffers start small,
// since most steps of most queries see few rows.
func resize[T any](items []T, n int) []T {
	if cap(items) >= n {
		return items[:n]
	}
	return make([]T, n, max(n, min(2*n, batchRows)))
}

func fill(ids []tuple.ID, n int, id tuple.ID) []tuple.ID {
	ids = resize(ids, n)
	for i := range ids {
		ids[i] = id
	}
	return ids
}

// inBatches gives tuples to a sink a batch at a time.
func inBatches(tuples tuple.Columns, to sink) error {
	part := make(tuple.Columns, len(tuples))
	for from, n := 0, tuples.Len(); from < n; from += batchRows {
		for i, column := range tuples {
			part[i] = column[from:min(from+batchRows, n)]
		}
		if err := to.add(part); err != nil {
			return err
		}
	}
	return nil
}
