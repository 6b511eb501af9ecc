package eval

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/cost"
)

func plainShape() shape { return shape{trigger: cost.NoLiteral} }

// A member is a predicate of the component being derived.
type member struct {
	node    *node
	known   *growing // nil unless the component is recursive
	heads   *collector
	chains  []*chain // for the node's triggers
	pending bool     // it is listed for the next round
}

// derive computes the relations of a component.
func (w *worker) derive(c *component) error {
	members := make(map[*node]*member, len(c.members))
	all := make([]*member, len(c.members))
	for i, n := range c.members {
		m := &member{node: n, chains: make([]*chain, len(n.triggers))}
		if c.recursive {
			m.known = newGrowing(w.run, n.width())
			w.run.relations[n.number].growing = m.known
		}
		m.heads = newCollector(w, n.width(), m.known)
		members[n], all[i] = m, m
	}
	for _, m := range all {
		for _, r := range m.node.rules {
			if r.recursive {
				continue
			}
			base, err := w.chainInto(m, r, plainShape())
			if err != nil {
				return err
			}
			if err := base.runToWitness(nil); err != nil {
				return err
			}
		}
	}
	if c.recursive {
		if err := w.iterate(members, all); err != nil {
			return err
		}
	}
	for _, m := range all {
		if err := w.keep(m); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) chainInto(m *member, r *rule, s shape) (*chain, error) {
	p, err := w.pipeline(r, s)
	if err != nil {
		return nil, err
	}
	c := w.chain(p, m.heads)
	m.heads.single = m.node.pred.Arity == 0
	c.parallel = !m.heads.single
	return c, nil
}

// iterate is semi-naive evaluation. A round touches only the predicates that
// the last one changed, so a long chain of small rounds costs what it derives.
func (w *worker) iterate(members map[*node]*member, all []*member) error {
	active := append([]*member(nil), all...)
	var next []*member
	list := func(m *member) {
		if !m.pending {
			m.pending, next = true, append(next, m)
		}
	}
	for ; len(active) > 0; active, next = next, active[:0] {
		for _, m := range active {
			if err := m.known.advance(m.heads.take(), &w.sorter); err != nil {
				return err
			}
			m.pending = false
		}
		for _, m := range active {
			recent := m.known.own.recent()
			if recent.Len() == 0 {
				continue
			}
			list(m)
			for i, t := range m.node.triggers {
				head := members[t.rule.head]
				if m.chains[i] == nil {
					var err error
					if m.chains[i], err = w.chainInto(head, t.rule, shape{trigger: t.literal}); err != nil {
						return err
					}
				}
				if err := m.chains[i].runToWitness(recent); err != nil {
					return err
				}
				list(head)
			}
		}
	}
	return nil
}

// keep makes a member's tuples the relation of its predicate.
func (w *worker) keep(m *member) error {
	var tuples tuple.Columns
	if m.known == nil {
		tuples = m.heads.take()
	} else {
		tuples = m.known.finish()
	}
	m.heads.close()
	if err := w.run.charge(tuples.Bytes()); err != nil {
		return err
	}
	w.derived += int64(tuples.Len())
	whole, held := tuple.SortedRun(tuples), &w.run.relations[m.node.number]
	held.growing = nil
	held.whole.Store(whole)
	if w.run.Cache != nil && m.node.component.complete {
		w.run.Cache.Put(m.node.pred, whole)
	}
	return nil
}
