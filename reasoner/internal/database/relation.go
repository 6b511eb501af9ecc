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

	// New facts are written row by row into chunks, which never need copying to
	// grow. They become columns when the relation is first read.
	size   int
	full   [][]tuple.ID
	chunk  []tuple.ID
	mu     sync.Mutex
	sorted *tuple.Run
}

const (
	idBytes      = 8
	maxChunkRows = 1 << 16
)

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
	if cap(r.chunk)-len(r.chunk) < len(row) {
		ids := min(max(r.size, 4), maxChunkRows) * len(row)
		if err := r.account.Charge(int64(ids) * idBytes); err != nil {
			return err
		}
		r.full, r.chunk = append(r.full, r.chunk), make([]tuple.ID, 0, ids)
	}
	at := len(r.chunk)
	r.chunk = r.chunk[:at+len(row)]
	for i, id := range row { // quicker than a call of memmove, for rows this short
		r.chunk[at+i] = id
	}
	r.size++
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
	if r.chunk == nil {
		return r.sorted
	}
	old, chunks := r.sorted.Tuples(), append(r.full, r.chunk)
	r.full, r.chunk = nil, nil
	rows, charged := old.Len(), old.Bytes()
	for _, chunk := range chunks {
		rows, charged = rows+len(chunk)/r.Arity, charged+int64(cap(chunk))*idBytes
	}
	columns := make(tuple.Columns, r.Arity)
	for k := range columns {
		column := append(make([]tuple.ID, 0, rows), old[k]...)
		for _, chunk := range chunks {
			for i := k; i < len(chunk); i += r.Arity {
				column = append(column, chunk[i])
			}
		}
		columns[k] = column
	}
	r.sorted = tuple.NewRun(columns)
	r.account.Release(charged - r.sorted.Tuples().Bytes())
	return r.sorted
}
