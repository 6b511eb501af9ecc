package exec

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// exists runs a pattern once for all rows that bind the same of its variables.
func (x *Executor) exists(ctx context.Context, t *plan.Test, b solution.Batch, holds []bool) error {
	b = b.Only(t.Mentions)
	for _, part := range solution.Partition(b, t.Mentions) {
		keys := solution.NewKeys(x.width, part.Bound, x.account)
		numbers, err := keys.Add(part.Of(b))
		if err != nil {
			return err
		}
		numbers = slices.Clone(numbers)
		s := &search{found: make([]bool, keys.Len()), missing: keys.Len(), complete: newStop()}
		in := seeds{rows: keys.Batch(), fixed: part.Bound, early: keys.Len() == 1}
		if t.Conditions == nil {
			err = x.run(ctx, t.Pattern, in, func(b solution.Batch) error { return s.note(keys.Find(b)...) })
		} else {
			err = x.semijoin(ctx, t, in, s)
		}
		keys.Release()
		if err := unless(err, s.complete); err != nil {
			return err
		}
		for i, key := range numbers {
			holds[part.Row(i)] = s.found[key]
		}
	}
	return nil
}

// A search is for one witness to each of some seeds.
type search struct {
	found    []bool
	missing  int
	complete error
}

// note returns s.complete once every seed has a witness.
func (s *search) note(seeds ...int32) error {
	for _, seed := range seeds {
		if !s.found[seed] {
			s.found[seed] = true
			s.missing--
		}
	}
	if s.missing == 0 {
		return s.complete
	}
	return nil
}

// semijoin tries the conditions of a test on the pairs of a solution of its
// pattern and a seed that has no witness yet.
func (x *Executor) semijoin(ctx context.Context, t *plan.Test, in seeds, s *search) error {
	outer := in.rows
	if t.Outer != nil {
		buckets := make([]tuple.ID, outer.Rows)
		if err := x.programs[t.Outer.Number].Eval(ctx, x.operands(t.Outer, outer), outer.Rows, buckets); err != nil {
			return err
		}
		outer = outer.With(t.Bucket, buckets)
	}
	in.fixed = in.fixed.And(t.Pattern.About().Mentions)
	index := solution.NewIndex(outer, in.fixed.With(t.Bucket), x.account)
	defer index.Release()
	index.Retired = s.found
	var (
		buffer solution.Buffer
		sieve  sieve
	)
	return x.run(ctx, t.Pattern, in, func(b solution.Batch) error {
		return index.Pairs(b, func(own, other []int32) error {
			rows, err := sieve.pass(ctx, x, buffer.Merge(outer, own, b, other), t.Conditions...)
			for i := 0; i < len(rows) && err == nil; i++ {
				err = s.note(own[rows[i]])
			}
			return err
		})
	})
}
