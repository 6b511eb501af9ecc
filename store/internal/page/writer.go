package page

import (
	"fmt"
	"slices"
	"sort"
	"sync"

	"github.com/scops/scops/store/internal/disk"
)

// A Writer gathers the pages of one commit, which can be read as soon as they
// are put. A few go to Pebble in the commit's batch. Many are staged in
// sstables as they come, and ingested. Put and Free are safe for concurrent use.
type Writer struct {
	pager      *Pager
	base       *Head
	first      Number
	tableBytes int

	mu       sync.RWMutex
	next     Number
	segments []*segment // in order; the last is still filling
	freed    []Number
}

// A segment is consecutive pages, in memory until they are in a table.
type segment struct {
	first Number
	pages [][]byte
	bytes int
	table *disk.Table
}

// Begin starts a commit whose tables hold about tableBytes each.
func (p *Pager) Begin(tableBytes int) (*Writer, error) {
	if err := p.prepare(); err != nil {
		return nil, err
	}
	w := &Writer{pager: p, base: p.head, first: p.next, next: p.next, tableBytes: tableBytes}
	w.segments = []*segment{{first: w.first}}
	p.writer.Store(w)
	return w, nil
}

// Base returns the commit that the writer builds on.
func (w *Writer) Base() *Head { return w.base }

// Next returns the number that the next page will have.
func (w *Writer) Next() Number {
	w.mu.RLock()
	defer w.mu.RUnlock()
	return w.next
}

// Put takes over the bytes of a new page, which must not be empty.
func (w *Writer) Put(data []byte) (Number, error) {
	w.mu.Lock()
	n, last := w.next, w.segments[len(w.segments)-1]
	w.next++
	last.pages, last.bytes = append(last.pages, data), last.bytes+len(data)
	full := last.bytes >= w.tableBytes
	if full {
		w.segments = append(w.segments, &segment{first: w.next})
	}
	w.mu.Unlock()
	if full {
		return n, w.stage(last)
	}
	return n, nil
}

func (w *Writer) stage(s *segment) error {
	table, err := w.pager.db.WriteTable(func(yield func(key, value []byte) bool) {
		for i, data := range s.pages {
			if !yield((s.first + Number(i)).key(), data) {
				return
			}
		}
	})
	if err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	s.table, s.pages = table, nil
	return nil
}

// Free says that this commit no longer uses a page. It stays readable for as
// long as any snapshot may need it.
func (w *Writer) Free(n Number) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.freed = append(w.freed, n)
}

func (w *Writer) read(n Number, use func([]byte) error) error {
	w.mu.RLock()
	defer w.mu.RUnlock()
	if n >= w.next || w.segments == nil {
		return fmt.Errorf("page %d belongs to no write in progress", n)
	}
	s := w.segments[sort.Search(len(w.segments), func(i int) bool { return w.segments[i].first > n })-1]
	if s.table != nil {
		return s.table.Get(n.key(), use)
	}
	return use(s.pages[n-s.first])
}

// Commit makes the pages and the root durable, all or none, and visible to
// later pins. This is the only way in which a database changes.
func (w *Writer) Commit(root []byte) (commit uint64, err error) {
	p, last := w.pager, w.segments[len(w.segments)-1]
	if last.bytes > w.tableBytes/16 {
		if err := w.stage(last); err != nil {
			return 0, err
		}
	}
	var tables []*disk.Table
	for _, s := range w.segments {
		if s.table != nil {
			tables = append(tables, s.table)
		}
	}
	head := &Head{Commit: w.base.Commit + 1, Root: root, next: w.next}
	edits := append(p.collect(), disk.Edit{Key: []byte{headKey}, Value: head.encode()})
	slices.Sort(w.freed)
	replaced := w.freed
	if last.table == nil {
		// What this commit both made and replaced need never reach the disk.
		kept, _ := slices.BinarySearch(w.freed, last.first)
		replaced = w.freed[:kept]
		for i, data := range last.pages {
			n := last.first + Number(i)
			if _, dead := slices.BinarySearch(w.freed[kept:], n); dead {
				p.cache.drop(n)
			} else {
				edits = append(edits, disk.Edit{Key: n.key(), Value: data})
			}
		}
	}
	if len(replaced) > 0 {
		edits = append(edits, disk.Edit{Key: key(garbageKey, head.Commit), Value: encodeNumbers(replaced)})
		p.garbage = append(p.garbage, garbage{head.Commit, replaced})
	}
	err = p.db.Commit(tables, edits)
	w.Close()
	if err != nil {
		return p.settle(head, err)
	}
	p.publish(head)
	if head.Commit == 1 {
		return 1, p.db.Label(1)
	}
	p.shrink()
	return head.Commit, nil
}

// settle finds out whether a commit that met a failure happened after all.
// Recovery replays the log into synced tables, so one that did is durable.
func (p *Pager) settle(head *Head, failure error) (commit uint64, err error) {
	p.ready = false
	if p.prepare() == nil {
		if p.head.Commit == head.Commit {
			return head.Commit, nil
		}
		return 0, failure
	}
	if p.readHead() == nil && p.head.Commit < head.Commit {
		return 0, failure
	}
	return 0, fmt.Errorf("%w; the write may still take effect, whole", failure)
}

// Close abandons whatever has not been committed. It may be called again.
func (w *Writer) Close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.segments == nil {
		return
	}
	for _, s := range w.segments {
		if s.table != nil {
			s.table.Close()
		}
	}
	w.segments = nil
	// Even abandoned numbers are not used again: the cache may know them.
	w.pager.next = w.next
	w.pager.writer.Store(nil)
	w.pager.db.Unstage()
}
