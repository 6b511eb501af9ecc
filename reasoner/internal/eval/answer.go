package eval

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// Answer gives emit the instances of the goal, each once, a batch at a time.
// A goal without arguments that holds is one row of no columns.
func (r *Run) Answer(emit func(columns tuple.Columns, rows int) error) error {
	return r.answer(emitter(emit, len(r.plan.goal.Head.Args)))
}

// A counter is a sink that is safe for concurrent use.
type counter struct{ rows atomic.Int64 }

func (c *counter) add(heads tuple.Columns) error {
	c.rows.Add(int64(heads.Len()))
	return nil
}

// Count returns the number of instances of the goal.
func (r *Run) Count() (int64, error) {
	if n, ok := r.plan.soleRelation(); ok {
		relation, err := r.main.relation(n)
		if err != nil {
			return 0, err
		}
		if run, inMemory := relation.(*tuple.Run); inMemory {
			return int64(run.Tuples().Len()), nil
		}
		if stats := relation.Stats(); stats.Exact {
			return stats.Rows, nil
		}
	}
	var count counter
	err := r.answer(&count)
	return count.rows.Load(), err
}

// Instances returns the instances of the goal, which must have arguments.
func (r *Run) Instances() (tuple.Relation, error) {
	goal := r.plan.goal
	if n, ok := r.plan.soleRelation(); ok && slices.Equal(goal.Head.Args, goal.Body[0].Atom.Args) {
		return r.main.relation(n)
	}
	set, err := r.collect()
	return tuple.SortedRun(set), err
}

// Tuples gives emit all tuples of any predicate, as Answer does for the goal.
func (r *Run) Tuples(p *ast.Predicate, emit func(columns tuple.Columns, rows int) error) (err error) {
	relation := r.Stored(p)
	if n := r.plan.nodes[p]; n != nil {
		relation, err = r.main.relation(n)
	}
	if err != nil || relation == nil {
		return err
	}
	for block, err := range tuple.Blocks(relation) {
		if err == nil {
			err = r.deliver(block, emitter(emit, p.Arity))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func emitter(emit func(tuple.Columns, int) error, arity int) sink {
	return sinkFunc(func(heads tuple.Columns) error { return emit(heads[:arity], heads.Len()) })
}

// deliver gives a sink tuples in batches, for as long as the run is not cancelled.
func (r *Run) deliver(tuples tuple.Columns, to sink) error {
	return inBatches(tuples, sinkFunc(func(heads tuple.Columns) error {
		if err := r.main.spend(heads.Len(), false); err != nil {
			return err
		}
		return to.add(heads)
	}))
}

// soleRelation returns the predicate whose tuples are the goal's, but for the
// order of the columns, if there is one.
func (p *Plan) soleRelation() (*node, bool) {
	head, body := p.goal.Head, p.goal.Body
	if len(body) != 1 || body[0].Kind != ast.Positive {
		return nil, false
	}
	atom := body[0].Atom
	whole := atom.Pred.Builtin == nil && len(head.Args) == len(atom.Args) && len(head.Args) > 0
	return p.nodes[atom.Pred], whole && head.IsGeneral() && atom.IsGeneral()
}

func (r *Run) answer(to sink) error {
	w := &r.main
	p, err := w.pipeline(r.plan.goal, plainShape())
	if err != nil {
		return err
	}
	switch {
	case !slices.ContainsFunc(p.head, func(o operand) bool { return o.slot != noSlot }):
		return r.answerOnce(p, to)
	case p.distinct:
		return r.runInParallel(p, to)
	case r.Stream:
		distinct := newSieve(w, len(p.head), to)
		if err := r.runInParallel(p, distinct); err != nil {
			return err
		}
		return distinct.flush()
	}
	set, err := r.collect()
	if err != nil {
		return err
	}
	return r.deliver(set, to)
}

// answerOnce answers a goal that has no variables.
func (r *Run) answerOnce(p *pipeline, to sink) error {
	witness := newCollector(&r.main, len(p.head), nil)
	witness.single = true
	if err := r.main.chain(p, witness).run(nil); !errors.Is(err, errEnough) {
		return err
	}
	return to.add(witness.sorted())
}

func (r *Run) collect() (tuple.Columns, error) {
	p, err := r.main.pipeline(r.plan.goal, plainShape())
	if err != nil {
		return nil, err
	}
	heads := newCollector(&r.main, len(p.head), nil)
	if err := r.runInParallel(p, heads); err != nil {
		return nil, err
	}
	return heads.take(), nil
}

func (r *Run) runInParallel(p *pipeline, to sink) error {
	c := r.main.chain(p, to)
	c.parallel = true
	return c.run(nil)
}
