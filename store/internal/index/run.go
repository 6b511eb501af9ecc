package index

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/scops/scops/internal/tuple"
)

// A row is a quad as four places in a list of IDs.
type row [4]uint32

// A run is as many quads as are sorted in memory at once.
//
// Its IDs are first replaced by their ranks, which are dense and fit 32 bits
// however large the database is. One pass of a counting sort then orders the
// rows by a whole position, and since the pass is stable, it turns one of the
// orders into the next.
type run struct {
	ids          []tuple.ID
	plain, named []row
}

// bytes estimates the memory that sorting the run takes.
func (r *run) bytes() int64 {
	const perRow, perID = 16 * sortBuffers, 40
	return perRow*int64(len(r.plain)+len(r.named)) + perID*int64(len(r.ids))
}

// rank leaves the IDs distinct and ascending.
func (r *run) rank() {
	distinct := tuple.Columns{slices.Clone(r.ids)}
	new(tuple.Sorter).Sort(distinct)
	sorted, ranks := distinct[0], make([]uint32, len(r.ids))
	// IDs are given in order of appearance, so most follow the last new one of their kind.
	var next [4]int
	for i, id := range r.ids {
		guess := &next[id>>62]
		rank := *guess
		if rank == len(sorted) || sorted[rank] != id {
			rank = nearestRank(sorted, rank, id)
		}
		ranks[i], *guess = uint32(rank), max(*guess, rank+1)
	}
	r.ids = sorted
	for _, rows := range [][]row{r.plain, r.named} {
		for i, q := range rows {
			rows[i] = row{ranks[q[0]], ranks[q[1]], ranks[q[2]], ranks[q[3]]}
		}
	}
}

// nearestRank finds an ID, which is no more places from a guess than it differs in value.
func nearestRank(sorted []tuple.ID, guess int, id tuple.ID) int {
	if guess == 0 || sorted[guess-1] < id {
		return tuple.Gallop(sorted, guess, len(sorted), id)
	}
	from := guess - 1 - int(min(sorted[guess-1]-id, tuple.ID(guess-1)))
	return tuple.Gallop(sorted, from, guess, id)
}

// sortBuffers lets two orders be read while a third is made.
const sortBuffers = 3

type sortBuffer struct {
	rows    []row
	readers sync.WaitGroup
}

// A sorting takes rows through all orders, and has each read as it is reached.
type sorting struct {
	ids     []tuple.ID
	counts  []uint32
	buffers []*sortBuffer // the one used longest ago first
	readers *errgroup.Group
	read    func(layout, func() tuple.Cursor) error
}

// sort calls read, concurrently, with a way to scan the run in each layout of
// the wanted families. It uses the run up.
func (r *run) sort(ctx context.Context, plain, named bool, read func(context.Context, layout, func() tuple.Cursor) error) error {
	r.rank()
	readers, readCtx := errgroup.WithContext(ctx)
	s := sorting{ids: r.ids, counts: make([]uint32, len(r.ids)), readers: readers}
	s.read = func(l layout, open func() tuple.Cursor) error { return read(readCtx, l, open) }
	if plain {
		s.throughOrders(readCtx, r.plain, unnamed)
	}
	if named {
		s.throughOrders(readCtx, r.named, graphLast)
	}
	if err := readers.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (s *sorting) throughOrders(ctx context.Context, rows []row, f family) {
	current := &sortBuffer{rows: rows}
	s.buffers = []*sortBuffer{current}
	if f == graphLast {
		current = s.sortBy(graph, current)
	}
	current = s.sortBy(subject, s.sortBy(predicate, current))
	for _, step := range []struct {
		position int
		gives    order
	}{{object, osp}, {predicate, pos}, {subject, spo}, {predicate, pso}} {
		if ctx.Err() != nil {
			return
		}
		if current = s.sortBy(step.position, current); step.gives == osp {
			current.rows = slices.Compact(current.rows)
		}
		s.hand(layout{f, step.gives}, current)
		if f == graphLast {
			s.hand(layout{graphFirst, step.gives}, s.sortBy(graph, current))
		}
	}
}

func (s *sorting) hand(l layout, b *sortBuffer) {
	rows := b.rows
	b.readers.Add(1)
	s.readers.Go(func() error {
		defer b.readers.Done()
		return s.read(l, func() tuple.Cursor { return &rowCursor{ids: s.ids, rest: rows, positions: l.positions()} })
	})
}

// sortBy is one stable pass, into a buffer that nobody is reading.
func (s *sorting) sortBy(position int, from *sortBuffer) *sortBuffer {
	to := new(sortBuffer)
	if len(s.buffers) == sortBuffers {
		i := slices.IndexFunc(s.buffers, func(b *sortBuffer) bool { return b != from })
		to = s.buffers[i]
		s.buffers = slices.Delete(s.buffers, i, i+1)
		to.readers.Wait()
	}
	s.buffers = append(s.buffers, to)
	if cap(to.rows) < len(from.rows) {
		to.rows = make([]row, 0, len(from.rows))
	}
	to.rows = to.rows[:len(from.rows)]
	scatter(to.rows, from.rows, position, s.counts)
	return to
}

func scatter(to, from []row, position int, counts []uint32) {
	position &= 3
	clear(counts)
	for i := range from {
		counts[from[i][position]]++
	}
	var sum uint32
	for rank, count := range counts {
		counts[rank], sum = sum, sum+count
	}
	for i := range from {
		next := &counts[from[i][position]]
		to[*next] = from[i]
		*next++
	}
}

// A rowCursor turns sorted rows back into IDs. It can only be scanned, once,
// and reuses its block.
type rowCursor struct {
	ids       []tuple.ID
	rest      []row
	positions []int
	block     tuple.Columns
}

func (c *rowCursor) Seek([]tuple.ID) tuple.Columns { return c.Next() }

func (c *rowCursor) Next() tuple.Columns {
	const blockRows = 1024
	if len(c.rest) == 0 {
		return nil
	}
	if c.block == nil {
		c.block = make(tuple.Columns, len(c.positions))
	}
	rows := c.rest[:min(blockRows, len(c.rest))]
	c.rest = c.rest[len(rows):]
	for k, position := range c.positions {
		column := slices.Grow(c.block[k][:0], len(rows))[:len(rows)]
		for i := range rows {
			column[i] = c.ids[rows[i][position&3]]
		}
		c.block[k] = column
	}
	return c.block
}

func (*rowCursor) Err() error { return nil }
func (*rowCursor) Close()     {}
