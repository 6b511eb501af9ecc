package owl2dl

import (
	"context"
	"encoding/binary"
	"maps"
	"sync"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/owl2dl/internal/compile"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/settle"
	"github.com/scops/scops/reasoner"
)

// A Reasoner gives views of one database, and keeps the program behind each
// until a commit changes what it was made from. It is safe for concurrent use.
type Reasoner struct {
	cacheBytes int64

	mu    sync.Mutex
	slots map[slotKey]*slot
	clock uint64
}

// NewReasoner returns a reasoner whose engines cache about cacheBytes.
func NewReasoner(cacheBytes int64) *Reasoner {
	return &Reasoner{cacheBytes: cacheBytes, slots: map[slotKey]*slot{}}
}

// A Request says which entailed graph to view, and how to answer queries on it.
type Request struct {
	Snapshot Snapshot
	// Terms is the dictionary of the query that the view serves.
	Terms  *Terms
	Regime Regime
	Scope  dataset.Scope
	// Rules is the user's, or nil. Programs are kept by its address.
	Rules    *Rules
	Strategy reasoner.Strategy
	Budget   *budget.Account
}

// maxSlots is the most programs that are kept.
const maxSlots = 64

type slotKey struct {
	regime Regime
	rules  *Rules
	kind   dataset.ScopeKind
	graphs string
	// whole marks the scope that holds all graphs, from which the axioms are read.
	whole bool
}

// A slot holds the latest program for a key. The reasoner's lock guards all but busy.
type slot struct {
	busy   chan struct{} // full while someone checks or rebuilds the program
	kept   *compiled
	commit uint64 // one for which kept is right
	used   uint64
}

// A compiled program comes with the engine that holds its plans.
type compiled struct {
	*settle.Outcome
	ontology *settle.Outcome // where the axioms came from, for a part of the dataset
	program  *compile.Program
	engine   *reasoner.Engine
}

// View returns the graph that a request asks for. The first view after a change
// to axioms or equalities reads them; any other reads no triple.
func (r *Reasoner) View(ctx context.Context, request Request) (*View, error) {
	if request.Regime.level() < schema.RL {
		request.Rules = nil
	}
	named, err := request.Snapshot.NamedGraphs()
	if err != nil {
		return nil, err
	}
	whole, scope := dataset.Scope{Kind: dataset.Union}, request.Scope
	if named.Stats().Rows == 0 {
		if whole.Kind = dataset.Default; scope.Kind == dataset.Union {
			scope = whole
		}
	}
	c, err := r.compiledFor(ctx, request, whole, nil)
	if err == nil && scope.Kind != whole.Kind {
		c, err = r.compiledFor(ctx, request, scope, c.Outcome)
	}
	if err != nil {
		return nil, err
	}
	return &View{request: request, reasoner: r, compiled: c, graph: request.Snapshot.Graph(scope)}, nil
}

// Validate reports whether the user's rules are stratified together with the
// ontology of a snapshot. That costs nothing unless they negate or aggregate.
func (r *Reasoner) Validate(ctx context.Context, snapshot Snapshot, rules *Rules) error {
	if rules == nil || rules.monotone {
		return nil
	}
	_, err := r.View(ctx, Request{
		Snapshot: snapshot, Terms: NewTerms(snapshot, nil), Rules: rules, Scope: dataset.Scope{Kind: dataset.Union},
	})
	return err
}

// compiledFor returns the program for a scope: a part of the dataset under an
// ontology, or else the whole.
func (r *Reasoner) compiledFor(ctx context.Context, request Request, scope dataset.Scope, ontology *settle.Outcome) (*compiled, error) {
	key := slotKey{regime: request.Regime, rules: request.Rules, kind: scope.Kind, whole: ontology == nil}
	var graphs []byte
	for _, id := range scope.Graphs {
		graphs = binary.LittleEndian.AppendUint64(graphs, uint64(id))
	}
	key.graphs = string(graphs)

	commit := request.Snapshot.Commit()
	s, kept, checked := r.lookUp(key, commit)
	if checked && kept.ontology == ontology {
		return kept, nil
	}
	if commit != 0 {
		select {
		case s.busy <- struct{}{}:
			defer func() { <-s.busy }()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		_, kept, _ = r.lookUp(key, commit) // another query may have done the work meanwhile
	}
	outcome, err := settleAgain(ctx, request, scope, ontology, kept)
	if err != nil {
		return nil, err
	}
	c := &compiled{Outcome: outcome, ontology: ontology}
	if commit == 0 || outcome.Transient {
		c.program, c.engine = compile.New(outcome.Design), reasoner.NewEngine(0)
		return c, nil
	}
	if kept != nil && (kept.Outcome == outcome || kept.Equal(outcome.Design)) {
		c.program, c.engine = kept.program, kept.engine
	} else {
		c.program, c.engine = compile.New(outcome.Design), reasoner.NewEngine(r.share(key))
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	s.kept, s.commit = c, commit
	return c, nil
}

// share returns the cache for a slot's engine: most of all for the default
// regime on the scopes that hold much.
func (r *Reasoner) share(key slotKey) int64 {
	if key.regime == OWLRL && key.kind != dataset.Merge {
		return r.cacheBytes / 2
	}
	return r.cacheBytes / maxSlots
}

// lookUp returns the slot of a key and its program, if any, and whether that is
// known to be right for a commit.
func (r *Reasoner) lookUp(key slotKey, commit uint64) (s *slot, kept *compiled, checked bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if s = r.slots[key]; s == nil {
		if commit == 0 {
			return nil, nil, false
		}
		r.evictFor(key)
		s = &slot{busy: make(chan struct{}, 1)}
		r.slots[key] = s
	}
	r.clock++
	s.used = r.clock
	return s, s.kept, s.kept != nil && s.commit == commit
}

// evictFor makes room for a key. It drops the slots of rules that have been
// replaced, and if need be the one that was used longest ago.
func (r *Reasoner) evictFor(key slotKey) {
	if key.rules != nil {
		maps.DeleteFunc(r.slots, func(other slotKey, _ *slot) bool { return other.rules != nil && other.rules != key.rules })
	}
	if len(r.slots) < maxSlots {
		return
	}
	oldest, used := key, r.clock
	for other, s := range r.slots {
		if s.used < used {
			oldest, used = other, s.used
		}
	}
	delete(r.slots, oldest)
}

// settleAgain returns the outcome that was kept, if it still holds, or a new one.
func settleAgain(ctx context.Context, request Request, scope dataset.Scope, ontology *settle.Outcome, kept *compiled) (*settle.Outcome, error) {
	var earlier *settle.Outcome
	if kept != nil && kept.ontology == ontology {
		earlier = kept.Outcome
		if holds, err := kept.Reads.HoldIn(request.Snapshot); holds || err != nil {
			return kept.Outcome, err
		}
	}
	account := budget.New(request.Budget, 1<<62, "--memory")
	defer account.Close()
	task := settle.Task{Snapshot: request.Snapshot, Scope: scope, Terms: request.Terms, Budget: account}
	if ontology != nil {
		return settle.Part(ctx, task, ontology)
	}
	user, transient, err := request.Rules.bind(request.Terms)
	if err != nil {
		return nil, err
	}
	outcome, err := settle.Ontology(ctx, task, request.Regime.level(), user, earlier)
	if err != nil {
		return nil, err
	}
	outcome.Transient = outcome.Transient || transient
	return outcome, nil
}
