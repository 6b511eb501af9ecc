package database

import (
	"sync"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// A Relation is a predicate with its rules and its facts.
type Relation struct {
	ast.Predicate
	rules   []ast.Rule
	alias   *Relation // whose facts a name with StoredSuffix reads
	account *budget.Account

	size, paid int // facts added, and those that the budget has been charged for beyond them
	mu         sync.Mutex
	fresh      pile // the facts added since sorted was made
	sorted     *tuple.Run
}

const idBytes = 8

// Stored returns the relation that holds r's facts.
func (r *Relation) Stored() *Relation {
	for r.alias != nil {
		r = r.alias
	}
	return r
}

// Size returns the number of facts that were added, repeats included.
func (r *Relation) Size() int { return r.size }

// Defined reports whether the predicate has a rule or a fact.
func (r *Relation) Defined() bool { return len(r.rules) > 0 || r.size > 0 }

// Add adds a fact.
func (r *Relation) Add(row []tuple.ID) error {
	// The budget is charged ahead, for a growing number of facts at a time.
	if r.paid == 0 {
		facts := min(max(r.size, 4), maxChunkRows)
		if err := r.account.Charge(int64(facts*r.Arity) * idBytes); err != nil {
			return err
		}
		r.paid = facts
	}
	r.fresh.add(row)
	r.size++
	r.paid--
	return nil
}

// Affords returns an error if the budget has no room for so many more facts.
func (r *Relation) Affords(facts int64) error {
	bytes := facts * int64(r.Arity) * idBytes
	err := r.account.Charge(bytes)
	if err == nil {
		r.account.Release(bytes)
	}
	return err
}

// Run returns the facts, sorted. The arity must not be zero.
func (r *Relation) Run() *tuple.Run {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.sorted == nil {
		r.sorted = tuple.Empty(r.Arity)
	}
	if r.fresh.rows == 0 {
		return r.sorted
	}
	old := r.sorted.Tuples()
	charged := old.Bytes() + int64(r.fresh.rows*r.Arity)*idBytes
	r.sorted, r.fresh = tuple.SortedRun(union(old, r.fresh.sort(r.Arity))), pile{}
	r.account.Release(charged - r.sorted.Tuples().Bytes())
	return r.sorted
}
