package eval

import (
	"math/bits"
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// leastRent is the work that calls of a view may always cost.
const leastRent = 1 << 16

// A call joins rows with a view. The distinct bindings of a batch are supplied
// to each of the view's rules, and what these derive is joined with the batch.
//
// That is renting. Once the rent comes near the price of the whole relation,
// the call derives that instead, so it never pays more than a few times the
// cheaper of the two, whatever the estimates said.
type call struct {
	out           output
	step          *step
	bound, wanted uint64
	whole         *join

	given        projection
	bindings     *collector
	results      *collector
	alternatives []alternative
	join         *join
}

// An alternative is one rule of a view.
type alternative struct {
	pipeline *pipeline
	chain    *chain // made when it is first tried
}

func newCall(out output, s *step) *call {
	c := &call{out: out, step: s, bound: positions(s.args, isKnown)}
	for i, arg := range s.args {
		// Both places of a repeated variable are needed, to compare them.
		if first := slices.Index(s.args, arg); arg.wanted || !arg.known && first < i {
			c.wanted |= 1<<i | 1<<first
		}
	}
	return c
}

func (c *call) push(in *batch) (err error) {
	w, n := c.out.worker, c.step.node
	if c.whole == nil && c.bound == 0 && c.wanted != 0 && w.run.Stream && c.mayStream(in) {
		return c.stream(in)
	}
	if c.whole == nil && c.shouldBuy(in.rows) {
		if c.whole, err = openJoin(c.out, c.step); err != nil {
			return err
		}
	}
	if c.whole != nil {
		return c.whole.push(in)
	}
	if c.join == nil {
		if err := c.prepare(); err != nil {
			return err
		}
	}
	before := w.work
	results, err := c.derive(in)
	if err != nil {
		return err
	}
	w.run.relations[n.number].rent.Add(w.work - before)
	return c.join.pushRuns(in, results)
}

func (c *call) shouldBuy(rows int) bool {
	run, n := c.out.worker.run, c.step.node
	if c.bound == 0 && (c.wanted != 0 || c.join != nil) || run.atHand(n) != nil {
		return true
	}
	// The estimate is discounted, as it is often too high. It matters where a
	// binding narrows nothing, so that one batch would cost many times the whole.
	const discount = 16
	rent := float64(run.relations[n.number].rent.Load()) + float64(rows-1)*c.step.work/discount
	if rent < leastRent {
		return false
	}
	if n.component.complete && run.Cache != nil {
		return rent >= n.whole()/4 // later queries gain as well
	}
	return rent >= n.whole()
}

func (c *call) prepare() error {
	w, args := c.out.worker, c.step.args
	pipelines, err := w.alternatives(c.step.node, c.bound, c.wanted)
	if err != nil {
		return err
	}
	c.alternatives = make([]alternative, len(pipelines))
	for i, p := range pipelines {
		c.alternatives[i].pipeline = p
	}
	keys := selected(args, c.bound)
	if len(keys) == 0 {
		keys = []argument{given(operand{noSlot, unit})}
	}
	c.given, c.bindings = project(operandsOf(keys)), newCollector(w, len(keys), nil)
	c.results = newCollector(w, len(keys)+bits.OnesCount64(c.wanted), nil)
	c.join = newJoin(c.out, append(keys, selected(args, c.wanted)...), c.step.negated)
	return nil
}

// derive returns the tuples of the view for the bindings of a batch.
func (c *call) derive(in *batch) (tuple.Columns, error) {
	w := c.out.worker
	c.bindings.reset()
	c.results.reset()
	if err := c.bindings.add(c.given.of(in)); err != nil {
		return nil, err
	}
	open := c.bindings.sorted()
	w.derived += int64(open.Len())
	c.results.single = c.wanted == 0 && open.Len() == 1
	for i := 0; i < len(c.alternatives) && open.Len() > 0; i++ {
		next := &c.alternatives[i]
		if next.chain == nil {
			next.chain = w.chain(next.pipeline, c.results)
		}
		asked, found := open.Len(), c.results.tuples.Len()
		if err := next.chain.runToWitness(open); err != nil {
			return nil, err
		}
		if c.wanted != 0 || c.results.tuples.Len() == found {
			continue
		}
		// A binding that has its witness is not put to the other rules, and a
		// rule that found many moves up for the next batch.
		if tuple.Subtract(open, c.results.sorted()); open.Len() <= asked/2 {
			c.alternatives[i/2], *next = *next, c.alternatives[i/2]
		}
	}
	results := c.results.sorted()
	w.derived += int64(results.Len())
	return results, nil
}

// mayStream reports whether this is the first and only row to ask for all of a
// view that has yet to be derived.
func (c *call) mayStream(in *batch) bool {
	return in.rows == 1 && c.join == nil && !c.step.negated && c.out.worker.run.atHand(c.step.node) == nil
}

// stream passes on the tuples of the view as its rules find them.
func (c *call) stream(in *batch) error {
	n := c.step.node
	c.join = newJoin(c.out, c.step.args, false)
	_, err := c.out.worker.stream(n, n.rules, sinkFunc(func(fresh tuple.Columns) error { return c.join.pushRuns(in, fresh) }))
	return err
}
