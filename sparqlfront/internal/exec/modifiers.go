package exec

import (
	"context"
	"math"

	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A novelty finds the rows whose values of some variables it has not seen.
type novelty struct {
	*solution.Keys
	rows   []int32
	picked solution.Buffer
}

func (s *novelty) emitNew(b solution.Batch, emit sink) error {
	next := int32(s.Len())
	numbers, err := s.Add(b)
	if err != nil {
		return err
	}
	s.rows = s.rows[:0]
	for row, number := range numbers {
		if number == next {
			s.rows, next = append(s.rows, int32(row)), next+1
		}
	}
	return emitRows(&s.picked, b, s.rows, emit)
}

func (x *Executor) distinct(ctx context.Context, n *plan.Distinct, in seeds, emit sink) error {
	seen := novelty{Keys: solution.NewKeys(x.width, n.Binds.Or(in.fixed), x.account)}
	defer seen.Release()
	return x.run(ctx, n.Input, in, func(b solution.Batch) error { return seen.emitNew(b, emit) })
}

func (x *Executor) slice(ctx context.Context, n *plan.Slice, in seeds, emit sink) error {
	if n.Limit == 0 {
		return nil
	}
	return x.eachFixed(in, func(in seeds) error {
		skip, take, full := n.Offset, n.Limit, newStop()
		if take == algebra.NoLimit {
			take = math.MaxInt64
		}
		// Under a generous limit, the plan with the quickest end is the better one.
		const few = 100_000
		in.early = in.early || take < few && skip < few
		return unless(x.run(ctx, n.Input, in, func(b solution.Batch) error {
			from := min(skip, int64(b.Rows))
			rows := min(take, int64(b.Rows)-from)
			skip, take = skip-from, take-rows
			if rows == 0 {
				return nil
			}
			if err := emit(b.Slice(int(from), int(from+rows))); err != nil || take > 0 {
				return err
			}
			return full
		}), full)
	})
}
