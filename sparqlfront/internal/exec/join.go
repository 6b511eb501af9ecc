package exec

import (
	"context"
	"math"

	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A chunk is the rows that are gathered to seed one run of another operator. It
// takes a small share of the query's memory, and starts small for a reader that
// may stop early.
const (
	firstChunkRows = 128
	mostChunkRows  = 1 << 18
	memoryPerRow   = 1024
)

// inChunks hands the solutions that produce emits on in large batches, or in a
// single one if whole is set.
func (x *Executor) inChunks(produce func(sink) error, early, whole bool, use sink) error {
	most := int(min(max(x.Memory/memoryPerRow, firstChunkRows), mostChunkRows))
	size := most
	if whole {
		size = math.MaxInt
	} else if early {
		size = firstChunkRows
	}
	chunk := solution.NewTable(x.width, x.account)
	defer chunk.Release()
	err := produce(func(b solution.Batch) error {
		for from := 0; from < b.Rows; {
			to := from + min(b.Rows-from, size-chunk.Rows)
			if err := chunk.Append(b.Slice(from, to)); err != nil {
				return err
			}
			if from = to; chunk.Rows == size {
				if err := use(chunk.Batch); err != nil {
					return err
				}
				chunk.Reset()
				size = min(8*size, most)
			}
		}
		return nil
	})
	if err != nil || chunk.Rows == 0 {
		return err
	}
	return use(chunk.Batch)
}

// join gathers one side a chunk at a time, seeds the other side with the chunk,
// and probes the chunk with what comes back.
func (x *Executor) join(ctx context.Context, n *plan.Join, in seeds, emit sink) error {
	first, second := n.Left, n.Right
	if n.Kind == plan.Inner && leads(second.About(), first.About(), in) {
		first, second = second, first
	}
	fixed := in.fixed.And(second.About().Mentions) // the chunk has the others
	j := &joiner{x: x, Join: n, second: second, emit: emit, shared: first.About().Binds.And(second.About().Binds).Or(fixed)}
	awaits, nodes := second.About().Awaits, first.About().Nodes
	probe := func(chunk solution.Batch) error {
		for _, part := range solution.Partition(chunk, awaits) {
			rows := part.Of(chunk)
			err := j.probe(ctx, seeds{rows: rows, fixed: fixed.Or(part.Bound), hints: rows.Bound(j.shared), nodes: nodes, early: in.early})
			if err != nil {
				return err
			}
		}
		return nil
	}
	produce := func(emit sink) error { return x.run(ctx, first, in, emit) }
	own := in.hints.And(first.About().Certain)
	carried := in.hints.And(second.About().Certain).Without(first.About().Binds)
	if n.Kind == plan.Inner && !own.Empty() && !carried.Empty() {
		// The hints may be all that connects the sides, so they join in between.
		j.shared = j.shared.Or(carried)
		produce = func(emit sink) error {
			return x.withSeeds(ctx, in, in.fixed.Or(own).Or(carried), emit, func(paired sink) error { return x.run(ctx, first, in, paired) })
		}
	}
	return x.inChunks(produce, in.early, second.About().Once, probe)
}

// leads reports whether a side of an inner join should run before the side
// that was written first.
func leads(side, written *plan.Facts, in seeds) bool {
	if side.Awaits.Meets(written.Binds) || written.Awaits.Meets(side.Binds) {
		return !side.Awaits.Meets(written.Binds)
	}
	known := in.fixed.Or(in.hints)
	if seeded := side.Binds.Meets(known); seeded != written.Binds.Meets(known) {
		return seeded
	}
	return side.Anchored && !written.Anchored
}

type joiner struct {
	*plan.Join
	x      *Executor
	second plan.Node
	shared solution.Vars
	emit   sink

	merged, picked solution.Buffer
	sieve          sieve
}

func (j *joiner) probe(ctx context.Context, in seeds) error {
	chunk := in.rows
	overlap := j.shared.Without(in.fixed.With(j.Graph))
	if j.Kind == plan.Minus && overlap.Empty() {
		return replay(ctx, chunk, j.emit)
	}
	index := solution.NewIndex(chunk, j.shared, j.x.account)
	defer index.Release()
	matched := make([]bool, chunk.Rows)
	if j.Unmatched {
		index.Retired = matched
	}
	err := j.x.run(ctx, j.second, in, func(b solution.Batch) error {
		if j.Kind == plan.Minus {
			return index.Mark(b, overlap, matched)
		}
		return index.Pairs(b, func(own, other []int32) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			merged := j.merged.Merge(chunk, own, b, other)
			rows, err := j.sieve.pass(ctx, j.x, merged, j.Conditions...)
			if err != nil {
				return err
			}
			for _, row := range rows {
				matched[own[row]] = true
			}
			if j.Unmatched {
				return nil
			}
			return emitRows(&j.picked, merged, rows, j.emit)
		})
	})
	if err != nil || j.Kind == plan.Inner {
		return err
	}
	return replay(ctx, j.picked.Pick(chunk, solution.RowsWhere(nil, matched, false)), j.emit)
}
