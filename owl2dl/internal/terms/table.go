package terms

import (
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
)

// A Table is one query's dictionary: the stored terms, and transient IDs for
// those that the query names or computes and the store lacks. A term has one
// ID, so IDs can be compared in place of terms. It is safe for concurrent use.
type Table struct {
	stored Dictionary
	charge func(bytes int64) error

	mu        sync.RWMutex
	ids       map[rdf.Term]tuple.ID // every term interned so far, stored or not
	transient []rdf.Term
}

// NewTable extends a dictionary. It reports the memory it takes to charge.
func NewTable(stored Dictionary, charge func(bytes int64) error) *Table {
	return &Table{stored: stored, charge: charge, ids: map[rdf.Term]tuple.ID{}}
}

// Intern returns the ID of a term, making a transient one if it has none.
// The empty term is tuple.None.
func (t *Table) Intern(term rdf.Term) (tuple.ID, error) {
	t.mu.RLock()
	id, known := t.ids[term]
	t.mu.RUnlock()
	if known || term == "" {
		return id, nil
	}
	id, err := t.stored.Lookup(term)
	if err != nil {
		return tuple.None, err
	}
	const entryBytes = 64
	if err := t.charge(int64(len(term)) + entryBytes); err != nil {
		return tuple.None, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if raced, known := t.ids[term]; known {
		return raced, nil
	}
	if id == tuple.None {
		id = KindOf(term) | tuple.Transient | tuple.ID(len(t.transient))
		t.transient = append(t.transient, term)
	}
	t.ids[term] = id
	return id, nil
}

// Term returns the term of one ID.
func (t *Table) Term(id tuple.ID) (rdf.Term, error) {
	var term [1]rdf.Term
	err := t.Decode([]tuple.ID{id}, term[:])
	return term[0], err
}

// Decode sets terms[i] to the term of ids[i]; tuple.None gives the empty term.
func (t *Table) Decode(ids []tuple.ID, terms []rdf.Term) error {
	if !slices.ContainsFunc(ids, tuple.ID.IsTransient) {
		return t.stored.Decode(ids, terms)
	}
	stored := make([]tuple.ID, len(ids))
	for i, id := range ids {
		if !id.IsTransient() {
			stored[i] = id
		}
	}
	if err := t.stored.Decode(stored, terms); err != nil {
		return err
	}
	t.mu.RLock()
	defer t.mu.RUnlock()
	for i, id := range ids {
		if id.IsTransient() {
			terms[i] = t.transient[id.Serial()]
		}
	}
	return nil
}

// KindOf returns the kind bits of the ID of a term.
func KindOf(term rdf.Term) tuple.ID {
	switch term.Kind() {
	case rdf.KindBlank:
		return tuple.Blank
	case rdf.KindLiteral:
		return tuple.Literal
	}
	return tuple.IRI
}
