package expr

import (
	"context"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// An Accumulator computes one aggregate for every group at once. Groups are
// numbered from 0.
type Accumulator struct {
	env      *Env
	function setFunction

	seen   map[member]struct{} // nil without DISTINCT
	groups []int32
	ids    []tuple.ID
}

type member struct {
	group int32
	id    tuple.ID
}

// A setFunction keeps a state for each group.
type setFunction interface {
	// add puts ids[i] in groups[i]; tuple.None is an error.
	add(groups []int32, ids []tuple.ID) error
	// result returns the aggregate of a group, to which nothing need have been added.
	result(group int) (tuple.ID, error)
}

// NewAccumulator returns an empty accumulator. The separator is GROUP_CONCAT's.
func (e *Env) NewAccumulator(function algebra.SetFunc, distinct bool, separator string) *Accumulator {
	a := &Accumulator{env: e}
	switch function {
	case algebra.Count:
		a.function = &counts{states: states[int64]{env: e}}
	case algebra.Sum, algebra.Avg:
		a.function = &sums{states: states[sum]{env: e}, average: function == algebra.Avg}
	case algebra.Min, algebra.Max:
		a.function, distinct = &extremes{states: states[extreme]{env: e}, greatest: function == algebra.Max}, false
	case algebra.GroupConcat:
		a.function = &concatenations{states: states[concatenation]{env: e}, separator: separator}
	case algebra.Sample:
		a.function, distinct = &samples{states: states[tuple.ID]{env: e}}, false
	}
	if distinct {
		a.seen = map[member]struct{}{}
	}
	return a
}

// Add puts values[i] in groups[i]. For COUNT(*), values is nil.
func (a *Accumulator) Add(groups []int32, values []tuple.ID) error {
	if a.seen == nil || values == nil {
		return a.function.add(groups, values)
	}
	a.groups, a.ids = a.groups[:0], a.ids[:0]
	for i, group := range groups {
		before := len(a.seen)
		if a.seen[member{group, values[i]}] = struct{}{}; len(a.seen) > before {
			a.groups, a.ids = append(a.groups, group), append(a.ids, values[i])
		}
	}
	const memberBytes = 32
	if err := a.env.account.Charge(memberBytes * int64(len(a.ids))); err != nil {
		return err
	}
	return a.function.add(a.groups, a.ids)
}

// AddResults adds the value of p under solution i to groups[i]. Numbers that are
// computed only to be summed never get an ID.
func (a *Accumulator) AddResults(ctx context.Context, p *Program, in tuple.Columns, rows int, groups []int32) error {
	if s, ok := a.function.(*sums); ok && a.seen == nil {
		return run(ctx, p, p.values, in, rows, func(from int, values []xsd.Value) error {
			return s.addValues(groups[from:from+len(values)], values)
		})
	}
	return run(ctx, p, p.ids, in, rows, func(from int, ids []tuple.ID) error {
		return a.Add(groups[from:from+len(ids)], ids)
	})
}

// Results sets out[g] to the aggregate of group g, or to tuple.None for an error.
func (a *Accumulator) Results(out []tuple.ID) (err error) {
	for group := 0; group < len(out) && err == nil; group++ {
		out[group], err = a.function.result(group)
	}
	return err
}
