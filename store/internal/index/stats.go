package index

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/store/internal/page"
	"github.com/scops/scops/store/internal/tree"
)

// A subset is some quads that are counted: those of a family, and in graphFirst
// of one graph; if a predicate is given, those that have it; and if that is
// rdf:type and a class is given, those that have that.
//
// The graph comes last in the key, so the statistics double as the list of the
// graphs that use a predicate or a class.
type subset struct {
	family                  family
	predicate, class, graph tuple.ID
}

const keyColumns, statsColumns = 4, 9

func (s subset) key() [keyColumns]tuple.ID {
	return [...]tuple.ID{tuple.ID(s.family), s.predicate, s.class, s.graph}
}

// counts describes a subset exactly. A position that it fixes has no distinct
// count, nor have the subjects of a class.
type counts struct {
	rows     int64
	distinct [graph]int64
	// version is the number of the next page when the subset last changed.
	// Every change writes a page, so it is different each time.
	version uint64
}

func (c *counts) add(other counts) {
	c.rows += other.rows
	for position, n := range other.distinct {
		c.distinct[position] += n
	}
}

func (r Reader) counts(s subset) (counts, error) {
	key := s.key()
	leaf, row, err := r.Forest.Find(r.Root.Stats, key[:])
	if leaf == nil {
		return counts{}, err
	}
	value := func(k int) int64 { return int64(leaf[keyColumns+k][row]) }
	return counts{value(0), [...]int64{value(1), value(2), value(3)}, uint64(value(4))}, nil
}

func appendCounts(rows tuple.Columns, s subset, c counts) {
	key := s.key()
	row := append(key[:], tuple.ID(c.rows),
		tuple.ID(c.distinct[subject]), tuple.ID(c.distinct[predicate]), tuple.ID(c.distinct[object]), tuple.ID(c.version))
	for k, id := range row {
		rows[k] = append(rows[k], id)
	}
}

// A delta is a change to the counts of a subset.
type delta struct {
	subset
	counts
}

// A ledger posts the deltas of one change, from many trees, to the statistics.
type ledger struct {
	mu      sync.Mutex
	index   Reader
	pages   *page.Writer
	version uint64
	deltas  []delta
}

// maxDeltas bounds the memory that counting takes when there are very many graphs.
const maxDeltas = 1 << 15

func (l *ledger) add(ctx context.Context, deltas []delta) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.deltas = append(l.deltas, deltas...); len(l.deltas) < maxDeltas {
		return nil
	}
	return l.post(ctx)
}

func (l *ledger) post(ctx context.Context) (err error) {
	deltas, root := l.deltas, l.index.Root
	l.deltas = deltas[:0]
	slices.SortFunc(deltas, func(a, b delta) int {
		x, y := a.key(), b.key()
		return slices.Compare(x[:], y[:])
	})
	gone, come := make(tuple.Columns, statsColumns), make(tuple.Columns, statsColumns)
	for len(deltas) > 0 {
		s := deltas[0].subset
		before, err := l.index.counts(s)
		if err != nil {
			return err
		}
		var after counts
		for after.add(before); len(deltas) > 0 && deltas[0].subset == s; deltas = deltas[1:] {
			after.add(deltas[0].counts)
		}
		var appeared int64
		if before != (counts{}) {
			appendCounts(gone, s, before)
			appeared--
		}
		if after != (counts{}) {
			after.version = l.version
			appendCounts(come, s, after)
			appeared++
		}
		if appeared != 0 && s.family == graphFirst && s.predicate == tuple.None {
			root.Graphs, root.GraphsVersion = root.Graphs+appeared, l.version
		}
	}
	root.Stats, err = l.index.Forest.Replace(ctx, l.pages, root.Stats, gone, come)
	return err
}

// A tally turns the tuples that one tree gains, or loses, into deltas. Each
// order counts the distinct values of the columns that it has first.
type tally struct {
	layout layout
	sign   int64
	// without reads the tree as it is without the tuples, and is nil if that is
	// empty. A value counts if it does not occur there.
	without *tree.Cursor
	last    []tuple.ID // the last tuple of the previous block
	key     [4]tuple.ID
	deltas  []delta
}

func (t *tally) count(block tuple.Columns) error {
	if t.layout.family != graphFirst {
		t.countGraph(block, 0, 0, block.Len(), subset{family: t.layout.family})
	} else {
		for from, to := range runs(block[0], 0, block.Len()) {
			t.countGraph(block, 1, from, to, subset{family: graphFirst, graph: block[0][from]})
		}
	}
	t.last = tree.AppendRow(t.last[:0], block, block.Len()-1)
	if t.without != nil {
		return t.without.Err()
	}
	return nil
}

// countGraph counts rows [from, to), whose triples start at column lead.
func (t *tally) countGraph(block tuple.Columns, lead, from, to int, all subset) {
	switch t.layout.order {
	case spo:
		t.note(all, to-from, subject, t.novel(block, lead, from, to))
		return
	case osp:
		t.note(all, 0, object, t.novel(block, lead, from, to))
		return
	case pso:
		t.note(all, 0, predicate, t.novel(block, lead, from, to))
	}
	for start, end := range runs(block[lead], from, to) {
		property := all
		property.predicate = block[lead][start]
		if t.layout.order == pso {
			t.note(property, end-start, subject, t.novel(block, lead+1, start, end))
			continue
		}
		t.note(property, 0, object, t.novel(block, lead+1, start, end))
		if members := property; property.predicate == vocab.RDFType {
			for first, beyond := range runs(block[lead+1], start, end) {
				members.class = block[lead+1][first]
				t.note(members, beyond-first, subject, 0)
			}
		}
	}
}

// runs yields the start and end of each run of equal IDs in the sorted ids[from:to].
func runs(ids []tuple.ID, from, to int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for start := from; start < to; {
			end := tuple.RunEnd(ids, start, to)
			if !yield(start, end) {
				return
			}
			start = end
		}
	}
}

func (t *tally) note(s subset, rows, position, distinct int) {
	if rows > 0 || distinct > 0 {
		d := delta{s, counts{rows: t.sign * int64(rows)}}
		d.distinct[position] = t.sign * int64(distinct)
		t.deltas = append(t.deltas, d)
	}
}

// novel counts the values of column k in rows [from, to), which agree in the
// columns before it, that neither an earlier block nor the rest of the tree has.
func (t *tally) novel(block tuple.Columns, k, from, to int) (n int) {
	ids := block[k][:to]
	if from == 0 && t.last != nil && block.Compare(0, t.last[:k+1]) == 0 {
		from = tuple.RunEnd(ids, 0, to)
	}
	previous := tuple.None
	if t.without == nil {
		for _, id := range ids[from:] {
			if id != previous {
				n++
			}
			previous = id
		}
		return n
	}
	for ; from < to; from = tuple.RunEnd(ids, from, to) {
		key := tree.AppendRow(t.key[:0], block[:k+1], from)
		if other := t.without.Seek(key); other == nil || other.Compare(tree.Search(other, key, tree.AtOrAfter), key) != 0 {
			n++
		}
	}
	return n
}
