package eval

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// A preview scans a recursive relation for a reader that may soon have enough.
// It first passes on what the rules give without recursion, and only then
// derives the rest.
type preview struct {
	out   output
	step  *step
	shown bool
	whole *join // for the batches after the first
}

func (r *Run) mayPreview(s *step) bool {
	return r.Stream && s.node.component.recursive && r.atHand(s.node) == nil &&
		!slices.ContainsFunc(s.args, func(a argument) bool { return a.known || !a.wanted })
}

func (p *preview) push(in *batch) (err error) {
	if !p.shown {
		p.shown = true
		return p.show(in)
	}
	if p.whole == nil {
		if p.whole, err = openJoin(p.out, p.step); err != nil {
			return err
		}
	}
	return p.whole.push(in)
}

func (p *preview) show(in *batch) error {
	w, n := p.out.worker, p.step.node
	scan := newJoin(p.out, p.step.args, false)
	passOn := sinkFunc(func(tuples tuple.Columns) error { return scan.pushRuns(in, tuples) })
	bases := slices.DeleteFunc(slices.Clone(n.rules), func(r *rule) bool { return r.recursive })
	passed, err := w.stream(n, bases, passOn)
	if err != nil {
		return err
	}
	if _, err := w.relation(n); err != nil {
		return err
	}
	return inBatches(w.run.atHand(n).Tuples(), sinkFunc(func(tuples tuple.Columns) error {
		rest := tuples.Clone()
		if passed.subtractFrom(rest); rest.Len() == 0 {
			return nil
		}
		return passOn(rest)
	}))
}

// stream gives a sink the distinct tuples of some of a node's rules as they are
// found, in the order of the rules, and returns them all.
func (w *worker) stream(n *node, rules []*rule, to sink) (*growing, error) {
	distinct := newSieve(w, n.width(), sinkFunc(func(fresh tuple.Columns) error {
		w.derived += int64(fresh.Len())
		return to.add(fresh)
	}))
	for _, r := range rules {
		p, err := w.pipeline(r, plainShape())
		if err != nil {
			return nil, err
		}
		if err := w.chain(p, distinct).run(nil); err != nil {
			return nil, err
		}
		if err := distinct.flush(); err != nil {
			return nil, err
		}
	}
	return distinct.pending.known, nil
}
