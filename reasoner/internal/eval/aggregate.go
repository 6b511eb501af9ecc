package eval

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// An aggregation binds the value of an aggregate. It is a call of the
// elements, whose results are folded group by group.
type aggregation struct {
	worker   *worker
	function ast.Function
	given    projection
	groups   *collector
	members  *collector // group and terms
	elements []*chain
	join     *join
	lot      int // how many groups to take at a time, so that their members stay few

	// A group that was costly is remembered, since later batches may have it too.
	remembered, values *growing
}

func newAggregation(out output, s *step) *aggregation {
	w, width := out.worker, len(s.args)-1
	a := &aggregation{
		worker: w, lot: 1, function: s.literal.Aggregate.Function, given: project(operandsOf(s.args[:width])),
		join: newJoin(out, s.args, false), remembered: newGrowing(w.run, width), values: newGrowing(w.run, width+1),
	}
	a.groups, a.members = newCollector(w, width, a.remembered), newCollector(w, width+1, nil)
	if len(s.elements) > 0 {
		a.members = newCollector(w, len(s.elements[0].head), nil)
	}
	for _, element := range s.elements {
		a.elements = append(a.elements, w.chain(element, a.members))
	}
	return a
}

func (a *aggregation) push(in *batch) error {
	w := a.worker
	a.groups.reset()
	if err := a.groups.add(a.given.of(in)); err != nil {
		return err
	}
	groups, before := a.groups.sorted(), w.work
	values := make(tuple.Columns, len(groups)+1)
	for from := 0; from < groups.Len(); {
		to := min(from+a.lot, groups.Len())
		if err := a.fold(groups.Slice(from, to), values); err != nil {
			return err
		}
		fitting := (to - from) * chunkRows / (a.members.tuples.Len() + 1)
		a.lot, from = max(min(fitting, 8*a.lot, batchRows), 1), to
	}
	const cheap = 16 // work for each row
	if w.work-before <= cheap*int64(in.rows) {
		return a.join.pushRuns(in, append([]tuple.Columns{values}, a.values.own.runs...)...)
	}
	if err := a.remembered.advance(groups.Clone(), &w.sorter); err != nil {
		return err
	}
	if err := a.values.advance(values, &w.sorter); err != nil {
		return err
	}
	return a.join.pushRuns(in, a.values.own.runs...)
}

// fold adds each group to values with its value, unless that is undefined.
func (a *aggregation) fold(groups, values tuple.Columns) error {
	a.members.reset()
	for _, element := range a.elements {
		if err := element.run(groups); err != nil {
			return err
		}
	}
	members, width := a.members.sorted(), len(groups)
	key := make([]tuple.ID, width)
	var from, to int
	for row := range groups.Len() {
		for k, column := range groups {
			key[k] = column[row]
		}
		from, to = members.Narrow(to, members.Len(), key)
		value, err := a.worker.run.Domain.Fold(a.function, members[width][from:to])
		if err != nil {
			return err
		}
		if value != tuple.None {
			for k, id := range key {
				values[k] = append(values[k], id)
			}
			values[width] = append(values[width], value)
		}
	}
	return nil
}
