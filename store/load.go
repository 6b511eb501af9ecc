package store

import (
	"errors"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/store/internal/index"
)

// Progress tells how far a load has come.
type Progress struct {
	// Read counts the quads delivered so far.
	Read int64
	// Indexing says that the source has ended.
	Indexing bool
	// Done is the share of the indexing that is done, from 0 to 1.
	Done float64
}

// Load adds the quads of a source. Unless it is nil, progress is called often,
// by one goroutine at a time.
func (t *Txn) Load(source rdf.Source, progress func(Progress)) error {
	if progress == nil {
		progress = func(Progress) {}
	}
	return t.do(func() error {
		if err := t.applyEdits(); err != nil {
			return err
		}
		set := t.newSet()
		read, err := t.gather(source, set, progress)
		if err != nil {
			return err
		}
		t.change.Read += read
		return t.insert(set, &meter{report: progress, state: Progress{Read: read, Indexing: true}})
	})
}

// gather gives the terms of a source their IDs, and adds its quads to a set.
func (t *Txn) gather(source rdf.Source, set *index.Set, progress func(Progress)) (read int64, err error) {
	var ids []tuple.ID
	var failed error
	add := func(batch *rdf.Batch) (err error) {
		if ids, err = t.terms.InternBatch(t.ctx, ids[:0], batch); err != nil {
			return err
		}
		if i, err := set.Add(t.ctx, ids, batch.Quads); errors.Is(err, index.ErrNotRDF) {
			return notRDF(batch.Quad(i))
		} else if err != nil {
			return err
		}
		read += int64(len(batch.Quads))
		progress(Progress{Read: read})
		return t.ctx.Err()
	}
	err = source(t.ctx, func(batch *rdf.Batch) error {
		if failed == nil {
			failed = add(batch)
		}
		return failed
	})
	if err == nil {
		err = failed // a source that drops an error must not get half a load committed
	}
	return read, err
}

// insert writes the indexes, and beside them the dictionary.
func (t *Txn) insert(set *index.Set, progress *meter) error {
	progress.report(progress.state)
	group, ctx := errgroup.WithContext(t.ctx)
	group.Go(func() error {
		_, err := t.terms.Flush(ctx)
		return err
	})
	group.Go(func() error {
		inserted, err := t.quads.Insert(ctx, set, progress.advance)
		t.change.Inserted += inserted
		return err
	})
	if err := group.Wait(); err != nil {
		return err
	}
	progress.advance(1)
	return nil
}

// A meter reports the progress of several goroutines in order.
type meter struct {
	mu     sync.Mutex
	report func(Progress)
	state  Progress
}

func (m *meter) advance(done float64) {
	const step = 0.005
	m.mu.Lock()
	defer m.mu.Unlock()
	if done >= m.state.Done+step || done == 1 && m.state.Done < 1 {
		m.state.Done = done
		m.report(m.state)
	}
}
