package eval

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// A World is what a plan runs on.
type World struct {
	// Stored returns the relation of a predicate without rules, or nil for none.
	Stored func(*ast.Predicate) tuple.Relation
	// Builtin returns the builtin to use for a predicate that has one.
	Builtin func(*ast.Predicate) ast.Builtin
	Domain  ast.Domain
	Budget  *budget.Account
	Cache   Cache // may be nil
	// Stream prefers early first rows to a quick last one.
	Stream bool
	// Measure has the steps count their rows and time.
	Measure bool
}

// A Cache keeps relations that were derived in full. It is safe for concurrent use.
type Cache interface {
	// Get returns the relation of p in this world, or nil.
	Get(p *ast.Predicate) *tuple.Run
	Put(p *ast.Predicate, relation *tuple.Run)
}

// A Run is one evaluation of a plan. Its methods serve one goroutine, and
// after an error only Close and Profile may be called.
type Run struct {
	World
	plan    *Plan
	ctx     context.Context //nolint:containedctx // a run is one call, spread over goroutines
	cancel  context.CancelCauseFunc
	main    worker
	profile *profile

	relations []relation   // by node
	deriving  []sync.Mutex // by component

	charged, scanned, derived atomic.Int64
}

// A relation is what a run has of one derived predicate.
type relation struct {
	whole   atomic.Pointer[tuple.Run]
	looked  atomic.Bool // in the cache
	growing *growing    // while its component is being derived
	rent    atomic.Int64

	mu     sync.Mutex
	orders [][]int // in which it has been sorted again
}

// A worker is the state of one goroutine of a run.
type worker struct {
	run        *Run
	sorter     tuple.Sorter
	cursors    []tuple.Cursor
	collectors []*collector

	work, checked, scanned, derived int64
}

// Start begins a run, which must be closed.
func (p *Plan) Start(ctx context.Context, world World) *Run {
	r := &Run{World: world, plan: p, relations: make([]relation, len(p.nodes)), deriving: make([]sync.Mutex, len(p.components))}
	r.ctx, r.cancel = context.WithCancelCause(ctx)
	r.main.run = r
	if world.Measure {
		r.profile = &profile{of: map[*pipeline][]meter{}}
	}
	return r
}

// Close releases the run's cursors and memory. Relations that it returned stay valid.
func (r *Run) Close() {
	r.cancel(nil)
	r.main.close()
	r.Budget.Release(r.charged.Swap(0))
}

func (r *Run) charge(bytes int64) error {
	err := r.Budget.Charge(bytes)
	if err == nil {
		r.charged.Add(bytes)
	}
	return err
}

func (r *Run) release(bytes int64) {
	r.charged.Add(-bytes)
	r.Budget.Release(bytes)
}

// atHand returns the whole relation of a derived predicate, if nothing needs to
// be done to get it.
func (r *Run) atHand(n *node) *tuple.Run {
	held := &r.relations[n.number]
	if r.Cache != nil && n.component.complete && !held.looked.Swap(true) {
		held.whole.CompareAndSwap(nil, r.Cache.Get(n.pred))
	}
	return held.whole.Load()
}

// relation returns all tuples of a predicate, deriving them if need be.
func (w *worker) relation(n *node) (tuple.Relation, error) {
	r := w.run
	if !n.derived() {
		if stored := r.Stored(n.pred); stored != nil {
			return stored, nil
		}
		return tuple.Empty(n.width()), nil
	}
	// Components depend on each other without a cycle, so these locks cannot deadlock.
	lock := &r.deriving[n.component.number]
	lock.Lock()
	defer lock.Unlock()
	if r.atHand(n) == nil {
		if err := context.Cause(r.ctx); err != nil {
			return nil, err
		}
		if err := w.derive(n.component); err != nil {
			r.cancel(err)
			return nil, err
		}
	}
	return r.atHand(n), nil
}

// open sets a reader on a relation.
func (w *worker) open(r *reader, n *node, relation tuple.Relation, order []int) error {
	run, inMemory := relation.(*tuple.Run)
	if !inMemory {
		r.cursor = relation.Cursor(order)
		w.cursors = append(w.cursors, r.cursor)
		return nil
	}
	if held := &w.run.relations[n.number]; n.derived() && !slices.IsSorted(order) && held.isNewOrder(order) {
		if err := w.run.charge(run.Tuples().Bytes()); err != nil {
			return err
		}
	}
	r.load(run.Sorted(order))
	return nil
}

func (r *relation) isNewOrder(order []int) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if slices.ContainsFunc(r.orders, func(known []int) bool { return slices.Equal(known, order) }) {
		return false
	}
	r.orders = append(r.orders, order)
	return true
}

// spend counts tuples that were read or looked for, and now and then reports
// whether the run was cancelled.
func (w *worker) spend(tuples int, stored bool) error {
	if w.work += int64(tuples); stored {
		w.scanned += int64(tuples)
	}
	if w.work-w.checked < batchRows {
		return nil
	}
	if w.checked = w.work; w.run.ctx.Err() != nil {
		return context.Cause(w.run.ctx)
	}
	return nil
}

func (w *worker) close() {
	for _, cursor := range w.cursors {
		cursor.Close()
	}
	for _, c := range w.collectors {
		c.close()
	}
	w.run.scanned.Add(w.scanned)
	w.run.derived.Add(w.derived)
	w.cursors, w.collectors, w.scanned, w.derived = nil, nil, 0, 0
}
