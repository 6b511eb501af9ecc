package index

import (
	"context"
	"errors"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/disk"
	"github.com/scops/scops/store/internal/tree"
)

// A Set gathers any number of quads, to be inserted or deleted together. What
// does not fit in its memory it sorts and spills.
type Set struct {
	db     *disk.DB
	memory int64
	run    run
	spills [families][orders][]spill
	// plain and named count the quads added, repeats included.
	plain, named int64
}

// NewSet returns an empty set that takes about memory bytes at most.
func NewSet(db *disk.DB, memory int64) *Set {
	// Longer runs would only sort more slowly.
	const longest = 1 << 30
	return &Set{db: db, memory: min(memory, longest)}
}

// ErrNotRDF is the failure to add a quad with a term where none of its kind may be.
var ErrNotRDF = errors.New("RDF needs an IRI or a blank node as subject and as graph name, an IRI as predicate, and an object")

// Valid reports whether a quad's terms are of kinds that RDF allows in their places.
func (q *Quad) Valid() bool {
	return (q[subject]|q[graph])&tuple.Literal == 0 && q[predicate].Kind() == tuple.IRI &&
		min(q[subject], q[predicate], q[object]) != tuple.None
}

// Add adds quads that are given as places in a list of IDs. On ErrNotRDF it
// returns the index of the quad at fault.
func (s *Set) Add(ctx context.Context, ids []tuple.ID, quads [][4]uint32) (int, error) {
	if s.run.bytes() >= s.memory {
		if err := s.spill(ctx); err != nil {
			return 0, err
		}
	}
	r, offset := &s.run, uint32(len(s.run.ids))
	r.ids = append(reserve(r.ids, len(ids), s.memory/40), ids...)
	for i, places := range quads {
		q := Quad{ids[places[0]], ids[places[1]], ids[places[2]], ids[places[3]]}
		if !q.Valid() {
			return i, ErrNotRDF
		}
		rows, count := &r.plain, &s.plain
		if q[graph] != tuple.None {
			rows, count = &r.named, &s.named
		}
		if len(*rows) == cap(*rows) {
			*rows = reserve(*rows, len(quads)-i, s.memory/(16*sortBuffers))
		}
		*rows = append(*rows, row{places[0] + offset, places[1] + offset, places[2] + offset, places[3] + offset})
		*count++
	}
	return 0, nil
}

// reserve makes room for more elements. It grows in few, large steps up to a
// limit, since memory that is never touched costs nothing and copying does.
func reserve[T any](s []T, more int, limit int64) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	size := max(len(s)+len(s)/8+more, int(min(8*int64(len(s)), limit)))
	return append(make([]T, 0, size), s...)
}

// AddQuad adds one quad.
func (s *Set) AddQuad(ctx context.Context, q Quad) error {
	_, err := s.Add(ctx, q[:], [][4]uint32{{subject, predicate, object, graph}})
	return err
}

func (s *Set) spill(ctx context.Context) error {
	r := &s.run
	err := r.sort(ctx, len(r.plain) > 0, len(r.named) > 0, func(ctx context.Context, l layout, open func() tuple.Cursor) error {
		file, err := writeSpill(ctx, s.db, open())
		s.spills[l.family][l.order] = append(s.spills[l.family][l.order], file)
		return err
	})
	r.ids, r.plain, r.named = r.ids[:0], r.plain[:0], r.named[:0]
	return err
}

// each calls read, concurrently, with a way to scan the set in each layout
// that has any of its quads. It uses the set up.
func (s *Set) each(ctx context.Context, read func(context.Context, layout, func() tuple.Cursor) error) error {
	return s.run.sort(ctx, s.plain > 0, s.named > 0, func(ctx context.Context, l layout, last func() tuple.Cursor) error {
		return read(ctx, l, func() tuple.Cursor {
			spills := s.spills[l.family][l.order]
			runs := slices.Grow([]tuple.Cursor(nil), len(spills)+1)
			for _, file := range spills {
				runs = append(runs, &spillCursor{spill: file})
			}
			return tree.Union(append(runs, last())...)
		})
	})
}
