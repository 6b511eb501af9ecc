package eval

import (
	"errors"
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// A chain is a pipeline set up for one worker, to be run any number of times.
type chain struct {
	worker   *worker
	pipeline *pipeline
	sink     sink
	supplied tuple.Columns
	// parallel allows the chain to share its rows with other workers. Any
	// error that leaves such a chain ends the whole run.
	parallel bool
	exchange *exchange
	meters   []meter
	first    stage
	start    batch
}

// A stage is a step of a chain. Its operator is made when the first rows
// arrive, so what no row reaches costs nothing, and derives nothing.
type stage struct {
	chain    *chain
	index    int
	operator operator
}

func (w *worker) chain(p *pipeline, to sink) *chain {
	c := &chain{worker: w, pipeline: p, sink: to, meters: w.run.profile.meters(p), start: batch{rows: 1}}
	c.first.chain = c
	return c
}

// run runs the pipeline, on the supplied tuples if it takes any.
func (c *chain) run(supplied tuple.Columns) error {
	c.supplied = supplied
	err := c.first.push(&c.start)
	if c.exchange != nil {
		err = c.exchange.finish(err)
	}
	return err
}

// runToWitness is run for a sink that may call a halt once it has a head.
func (c *chain) runToWitness(supplied tuple.Columns) error {
	if err := c.run(supplied); !errors.Is(err, errEnough) {
		return err
	}
	return nil
}

// output returns the means for step i to pass rows on.
func (c *chain) output(i int, carry []int) output {
	columns := make(tuple.Columns, c.pipeline.slots+len(carry))
	out := output{
		worker: c.worker, next: &stage{chain: c, index: i + 1}, carry: carry,
		buffers: columns[:len(carry)], out: batch{columns: columns[len(carry):]},
	}
	if c.parallel && i+1 == c.pipeline.fork && c.worthSharing() {
		c.exchange = &exchange{chain: c, local: out.next}
		out.next = c.exchange
	}
	if slots := c.pipeline.steps[i].thin; slots != nil {
		out.next = newThinning(out, slots)
	}
	return out
}

func (s *stage) push(in *batch) (err error) {
	if s.operator == nil {
		if s.operator, err = s.open(); err != nil {
			return err
		}
	}
	if s.chain.meters != nil {
		return s.chain.meters[s.index].measure(s.operator, in)
	}
	return s.operator.push(in)
}

func (s *stage) open() (operator, error) {
	c := s.chain
	steps := c.pipeline.steps
	if s.index == len(steps) {
		return &delivery{project(c.pipeline.head), c.sink}, nil
	}
	step := steps[s.index]
	if step.intersects {
		if fused, err := s.openIntersect(step, steps[s.index+1]); fused != nil || err != nil {
			return fused, err
		}
	}
	out, last := c.output(s.index, step.carry), len(step.args)-1
	switch step.kind {
	case readSupplied:
		return &suppliedJoin{newJoin(out, step.args, false), c}, nil
	case readRelation:
		if c.worker.run.mayPreview(step) {
			return &preview{out: out, step: step}, nil
		}
		return openJoin(out, step)
	case readStable, readGrowing:
		return openGrowingJoin(out, step), nil
	case callView:
		return newCall(out, step), nil
	case callBuiltin:
		return newBuiltinCall(out, step), nil
	case foldAggregate:
		return newAggregation(out, step), nil
	case compareValues:
		return &comparison{output: out, comparator: step.comparator, operands: project(operandsOf(step.args))}, nil
	case calculateValue:
	}
	operands := project(operandsOf(step.args[:last]))
	return &calculation{output: out, operator: step.operator, operands: operands, slot: step.args[last].slot}, nil
}

// A delivery ends a chain: it hands the heads to the sink.
type delivery struct {
	head projection
	sink sink
}

func (d *delivery) push(in *batch) error { return d.sink.add(d.head.of(in)) }

// openJoin joins with the whole relation of a step's predicate.
func openJoin(out output, s *step) (*join, error) {
	relation, err := out.worker.relation(s.node)
	if err != nil {
		return nil, err
	}
	args := s.args
	if len(args) == 0 {
		args = []argument{given(operand{noSlot, unit})}
	}
	order := accessOrder(relation.Order, args)
	if s.node.derived() && !slices.ContainsFunc(args, isKnown) {
		order = relation.Order(0) // no scan is worth another sort
	}
	j := newJoin(out, permuted(args, order), s.negated)
	j.stored = !s.node.derived()
	return j, out.worker.open(&j.reader, s.node, relation, order)
}

type suppliedJoin struct {
	*join
	chain *chain
}

func (j *suppliedJoin) push(in *batch) error { return j.pushRuns(in, j.chain.supplied) }

type growingJoin struct {
	*join
	index  *index
	stable bool
}

func openGrowingJoin(out output, s *step) *growingJoin {
	w := out.worker
	order := tuple.BoundFirst(len(s.args), positions(s.args, isKnown))
	index := w.run.relations[s.node.number].growing.index(order, &w.sorter)
	return &growingJoin{newJoin(out, permuted(s.args, order), false), index, s.kind == readStable}
}

func (j *growingJoin) push(in *batch) error {
	if j.stable || j.index.recent().Len() == 0 {
		return j.pushRuns(in, j.index.stable()...)
	}
	return j.pushRuns(in, j.index.runs...)
}
