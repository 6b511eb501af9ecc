// Package quads reads stored graphs, turns quads of IDs into the batches of
// terms that an rdf.Source gives, and lists the ways a term may be stored.
package quads

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
)

// A Decoder sets terms[i] to the term of ids[i].
type Decoder interface {
	Decode(ids []tuple.ID, terms []rdf.Term) error
}

// A Writer decodes quads.
type Writer struct {
	decoder Decoder
	emit    func(*rdf.Batch) error
	terms   [4][]rdf.Term
	batch   rdf.Batch
}

// NewWriter returns a writer that hands its batches to emit.
func NewWriter(decoder Decoder, emit func(*rdf.Batch) error) *Writer {
	return &Writer{decoder: decoder, emit: emit}
}

// Write emits columns of subjects, predicates, objects and graphs. Without a
// column of graphs they are triples of the default graph.
func (w *Writer) Write(ctx context.Context, columns tuple.Columns) error {
	const batchRows, batchBytes = 4096, 16 << 20
	for from := 0; from < columns.Len(); from += batchRows {
		rows := min(batchRows, columns.Len()-from)
		for k := range w.terms {
			w.terms[k] = slices.Grow(w.terms[k][:0], rows)[:rows]
			if k >= len(columns) || columns[k] == nil {
				clear(w.terms[k])
			} else if err := w.decoder.Decode(columns[k][from:from+rows], w.terms[k]); err != nil {
				return err
			}
		}
		for row := 0; row < rows; {
			if err := ctx.Err(); err != nil {
				return err
			}
			for w.batch.Reset(); row < rows && w.batch.Size() < batchBytes; row++ {
				w.batch.Add(rdf.Quad{Subject: w.terms[0][row], Predicate: w.terms[1][row], Object: w.terms[2][row], Graph: w.terms[3][row]})
			}
			if err := w.emit(&w.batch); err != nil {
				return err
			}
		}
	}
	return nil
}

// Asserted returns the stored triples of a scope, sorted by subject. In the
// scope Named they are quads, and sorted by graph first.
func Asserted(snapshot owl2dl.Snapshot, scope dataset.Scope) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		triples, err := snapshot.Graph(scope).Triples()
		if err != nil {
			return err
		}
		var leading uint64
		if scope.Kind == dataset.Named {
			leading = 1 << 3
		}
		order := triples.Order(leading)
		cursor := triples.Cursor(order)
		defer cursor.Close()
		w, columns := NewWriter(snapshot, emit), make(tuple.Columns, len(order))
		for block := cursor.Seek(nil); block != nil; block = cursor.Next() {
			for i, column := range order {
				columns[column] = block[i]
			}
			if err := w.Write(ctx, columns); err != nil {
				return err
			}
		}
		return cursor.Err()
	}
}

// Into returns a source with the triples of its default graph in another graph.
func Into(graph rdf.Term, source rdf.Source) rdf.Source {
	if graph == "" {
		return source
	}
	name := []byte(graph)
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		return source(ctx, func(b *rdf.Batch) error {
			number, _ := b.Intern(name)
			for i := range b.Quads {
				if b.Quads[i][3] == 0 {
					b.Quads[i][3] = number
				}
			}
			return emit(b)
		})
	}
}
