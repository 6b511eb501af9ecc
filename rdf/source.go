package rdf

import (
	"context"
	"slices"
)

// A Source produces quads in bulk. It may parse ahead on many cores, but it
// calls emit from one goroutine at a time and in document order. A batch is
// valid only until emit returns.
type Source func(ctx context.Context, emit func(*Batch) error) error

// SourceOf returns a source of the given quads.
func SourceOf(quads []Quad) Source {
	const batchQuads = 4096
	return func(ctx context.Context, emit func(*Batch) error) error {
		var batch Batch
		for some := range slices.Chunk(quads, batchQuads) {
			if err := ctx.Err(); err != nil {
				return err
			}
			batch.Reset()
			for _, q := range some {
				batch.Add(q)
			}
			if err := emit(&batch); err != nil {
				return err
			}
		}
		return nil
	}
}

// Collect runs the source and returns all its quads, in order.
func (s Source) Collect(ctx context.Context) ([]Quad, error) {
	var quads []Quad
	err := s(ctx, func(b *Batch) error {
		quads = b.AppendQuads(quads)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return quads, nil
}
