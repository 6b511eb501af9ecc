package eval

import (
	"cmp"
	"errors"
	"slices"

	"github.com/scops/scops/internal/tuple"
)

const (
	// chunkRows tuples are sorted at a time, while they are still in the cache.
	// Most repeats come close together, and go then.
	chunkRows = 1 << 16
	// compactRows is the size from which repeats between chunks are looked for.
	compactRows = 1 << 22
)

// errEnough stops a pipeline whose one possible head has been found.
var errEnough = errors.New("one witness is enough")

// A collector is a sink that makes a sorted set.
type collector struct {
	worker *worker
	// known, if set, has tuples to leave out.
	known *growing
	// single says that all heads are the same, so that the first ends the search.
	single bool

	tuples    tuple.Columns
	chunk     tuple.Columns
	settled   int             // tuples before this are in sorted chunks
	compacted int             // and before this, in one
	runs      []tuple.Columns // made by other collectors
	charged   int64
}

func newCollector(w *worker, width int, known *growing) *collector {
	columns := make(tuple.Columns, 2*width)
	c := &collector{worker: w, known: known, tuples: columns[:width], chunk: columns[width:]}
	w.collectors = append(w.collectors, c)
	return c
}

func (c *collector) add(heads tuple.Columns) error {
	if need := c.tuples.Len() + heads.Len(); need > cap(c.tuples[0]) {
		if err := c.grow(2 * need); err != nil {
			return err
		}
	}
	c.tuples.Append(heads, 0, heads.Len())
	if c.single {
		return errEnough
	}
	if c.tuples.Len()-c.settled >= chunkRows {
		c.settle()
		if c.settled > max(compactRows, 3*c.compacted) {
			c.compact()
		}
	}
	return nil
}

func (c *collector) grow(capacity int) error {
	// A sort takes up to two more words for each tuple, and half the room is used.
	bytes := int64(capacity) * 8 * int64(len(c.tuples)+1)
	if err := c.worker.run.charge(bytes - c.charged); err != nil {
		return err
	}
	c.charged = bytes
	for i, column := range c.tuples {
		c.tuples[i] = append(make([]tuple.ID, 0, capacity), column...)
	}
	return nil
}

// settle sorts the latest tuples, and drops those that are repeated or known.
func (c *collector) settle() {
	for i, column := range c.tuples {
		c.chunk[i] = column[c.settled:]
	}
	c.worker.sorter.Sort(c.chunk)
	if c.known != nil {
		c.known.subtractFrom(c.chunk)
	}
	if c.settled == 0 {
		c.compacted = c.chunk.Len()
	}
	c.settled += c.chunk.Len()
	c.tuples.Truncate(c.settled)
}

func (c *collector) compact() {
	c.worker.sorter.Sort(c.tuples)
	c.settled, c.compacted = c.tuples.Len(), c.tuples.Len()
}

// sorted returns the set, which is valid until the collector is used again.
func (c *collector) sorted() tuple.Columns {
	if c.settled < c.tuples.Len() {
		c.settle()
	}
	if c.compacted < c.settled {
		c.compact()
	}
	return c.tuples
}

func (c *collector) reset() {
	c.tuples.Truncate(0)
	c.settled, c.compacted, c.runs = 0, 0, nil
}

// take returns the set in memory of its own, and empties the collector.
func (c *collector) take() tuple.Columns {
	own, runs := c.sorted(), c.runs
	defer c.reset()
	if len(runs) == 0 {
		return own.Clone()
	}
	return mergeAll(append(runs, own))
}

// close gives back the collector's memory.
func (c *collector) close() {
	c.worker.run.release(c.charged)
	clear(c.tuples)
	clear(c.chunk)
	c.charged = 0
}

// mergeAll unites sorted sets, the smallest first. Given more than one, it
// returns new memory.
func mergeAll(runs []tuple.Columns) tuple.Columns {
	for len(runs) > 1 {
		slices.SortFunc(runs, func(a, b tuple.Columns) int { return cmp.Compare(b.Len(), a.Len()) })
		last := len(runs) - 1
		runs[last-1], runs[last] = tuple.Merge(runs[last-1], runs[last]), nil
		runs = runs[:last]
	}
	return runs[0]
}

// A sieve is a sink that passes each tuple on once, and early: at first
// straight away, and then in ever larger lots.
type sieve struct {
	pending *collector
	next    sink
	lot     int
}

func newSieve(w *worker, width int, next sink) *sieve {
	return &sieve{pending: newCollector(w, width, newGrowing(w.run, width)), next: next}
}

func (s *sieve) add(heads tuple.Columns) error {
	if err := s.pending.add(heads); err != nil || s.pending.tuples.Len() < s.lot {
		return err
	}
	s.lot = min(2*s.lot+heads.Len(), chunkRows)
	return s.flush()
}

func (s *sieve) flush() error {
	fresh := s.pending.take()
	if err := s.pending.known.advance(fresh, &s.pending.worker.sorter); err != nil {
		return err
	}
	return inBatches(fresh, s.next)
}
