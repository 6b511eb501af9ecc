package store

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/store/internal/dict"
	"github.com/scops/scops/store/internal/index"
	"github.com/scops/scops/store/internal/page"
)

// A Txn is a write in progress, of any size. It serves one goroutine, until
// [Store.Write] returns. Operations take effect in order. Once one has failed,
// all later ones and the commit fail the same way.
type Txn struct {
	store *Store
	ctx   context.Context
	pages *page.Writer
	terms *dict.Writer
	quads index.Writer
	// edits holds single quads, true to insert, until they are applied together.
	edits map[index.Quad]bool
	// metadata is the page of the metadata, and draft what replaces it, if anything.
	metadata page.Number
	draft    metadata

	change Change
	dirty  bool // more than quads has changed
	err    error
}

var errEnded = errors.New("the write has ended")

// The shares of Options.Memory that a write takes, as divisors.
const (
	sortShare  = 4
	termsShare = 4
	tableShare = 32
	editsShare = 16
)

func (s *Store) begin(ctx context.Context) (*Txn, error) {
	const largestTable = 16 << 20
	pages, err := s.pager.Begin(int(min(s.memory/tableShare, largestTable)))
	if err != nil {
		return nil, err
	}
	base := s.state(pages.Base())
	return &Txn{
		store:    s,
		ctx:      ctx,
		pages:    pages,
		terms:    dict.NewWriter(s.forest, base.root.Terms, pages, s.memory/termsShare),
		quads:    index.Writer{Forest: s.forest, Pages: pages, Root: base.root.Quads},
		edits:    map[index.Quad]bool{},
		metadata: base.root.Metadata,
		change:   Change{Commit: base.head.Commit},
		err:      base.err,
	}, nil
}

// do runs an operation unless an earlier one failed.
func (t *Txn) do(operation func() error) error {
	if t.err == nil {
		t.err = t.ctx.Err()
	}
	if t.err == nil {
		t.err = operation()
	}
	return t.err
}

// seed gives the built-in vocabulary its fixed IDs in a new database.
func (t *Txn) seed() error {
	for id := tuple.ID(1); id < vocab.Count; id++ {
		if err := t.Intern(rdf.Term(vocab.Term(id))); err != nil {
			return err
		}
	}
	return nil
}

// Insert adds a quad, unless it is there.
func (t *Txn) Insert(q rdf.Quad) error {
	return t.do(func() error {
		ids, _, err := t.identify(q, t.terms.Intern)
		if err != nil {
			return err
		}
		if !ids.Valid() {
			return notRDF(q)
		}
		return t.edit(ids, true)
	})
}

// Delete removes a quad, if it is there.
func (t *Txn) Delete(q rdf.Quad) error {
	return t.do(func() error {
		ids, known, err := t.identify(q, t.terms.Lookup)
		if !known {
			return err
		}
		return t.edit(ids, false)
	})
}

// Intern gives a term an ID, if it has none, though no quad uses it.
func (t *Txn) Intern(term rdf.Term) error {
	return t.do(func() error {
		if term == "" {
			return nil
		}
		t.dirty = true
		_, err := t.terms.Intern(t.ctx, string(term))
		return err
	})
}

func notRDF(q rdf.Quad) error {
	return fmt.Errorf("cannot store %.200s %.200s %.200s %.200s: %w", q.Subject, q.Predicate, q.Object, q.Graph, index.ErrNotRDF)
}

// identify returns the IDs of a quad's terms, and whether all have one.
func (t *Txn) identify(q rdf.Quad, find func(context.Context, string) (tuple.ID, error)) (ids index.Quad, known bool, err error) {
	for i, term := range [...]rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph} {
		if term != "" {
			if ids[i], err = find(t.ctx, string(term)); err != nil || ids[i] == tuple.None {
				return ids, false, err
			}
		}
	}
	return ids, true, nil
}

func (t *Txn) edit(q index.Quad, insert bool) error {
	const editBytes = 80
	if t.edits[q] = insert; int64(len(t.edits))*editBytes < t.store.memory/editsShare {
		return nil
	}
	return t.applyEdits()
}

func (t *Txn) newSet() *index.Set { return index.NewSet(t.store.db, t.store.memory/sortShare) }

func (t *Txn) applyEdits() error {
	if len(t.edits) == 0 {
		return nil
	}
	come, gone := t.newSet(), t.newSet()
	for q, insert := range t.edits {
		set, wanted, err := come, true, error(nil)
		if !insert {
			set = gone
			wanted, err = t.quads.Reader().Has(q)
		}
		if wanted {
			err = set.AddQuad(t.ctx, q)
		}
		if err != nil {
			return err
		}
	}
	clear(t.edits)
	if err := t.remove(gone); err != nil {
		return err
	}
	inserted, err := t.quads.Insert(t.ctx, come, nil)
	t.change.Inserted += inserted
	return err
}

func (t *Txn) remove(set *index.Set) error {
	deleted, err := t.quads.Delete(t.ctx, set)
	t.change.Deleted += deleted
	return err
}

// Clear removes all triples of a graph. The empty term is the default graph.
func (t *Txn) Clear(graph rdf.Term) error {
	return t.clear(func(set *index.Set) error {
		name, err := t.terms.Lookup(t.ctx, string(graph))
		if err != nil || name == tuple.None && graph != "" {
			return err
		}
		return t.quads.Reader().GatherGraph(t.ctx, set, name)
	})
}

// ClearNamed removes all triples of all named graphs.
func (t *Txn) ClearNamed() error {
	return t.clear(func(set *index.Set) error { return t.quads.Reader().GatherNamed(t.ctx, set) })
}

func (t *Txn) clear(gather func(*index.Set) error) error {
	return t.do(func() error {
		if err := t.applyEdits(); err != nil {
			return err
		}
		set := t.newSet()
		if err := gather(set); err != nil {
			return err
		}
		return t.remove(set)
	})
}

// SetMeta gives a name a value, or with "" removes it. All names and values
// are written and read together, so they should be small and seldom change.
func (t *Txn) SetMeta(name, value string) error {
	return t.do(func() error {
		if t.draft == nil {
			stored, err := t.store.metadata(t.metadata)
			if err != nil || stored[name] == value {
				return err
			}
			t.draft, t.dirty = metadata{}, true
			maps.Copy(t.draft, stored)
		}
		if t.draft[name] = value; value == "" {
			delete(t.draft, name)
		}
		return nil
	})
}

// Snapshot returns the database as it would be if the write were committed
// now. Later operations do not affect it. It is valid until Write returns.
func (t *Txn) Snapshot() (*Snapshot, error) {
	current, err := t.flush()
	if err != nil {
		return nil, err
	}
	return &Snapshot{store: t.store, state: &state{root: current}}, nil
}

// flush puts everything done so far in pages.
func (t *Txn) flush() (current root, err error) {
	err = t.do(func() (err error) {
		if err := t.applyEdits(); err != nil {
			return err
		}
		if err := t.writeMetadata(); err != nil {
			return err
		}
		current = root{Vocabulary: uint64(vocab.Count), Quads: t.quads.Root, Metadata: t.metadata}
		current.Terms, err = t.terms.Flush(t.ctx)
		return err
	})
	return current, err
}

func (t *Txn) writeMetadata() (err error) {
	if t.draft == nil {
		return nil
	}
	if t.metadata != 0 {
		t.pages.Free(t.metadata)
	}
	if t.metadata = 0; len(t.draft) > 0 {
		t.metadata, err = t.pages.Put(t.draft.encode())
	}
	t.draft = nil
	return err
}

func (t *Txn) commit() (Change, error) {
	current, err := t.flush()
	if err != nil {
		return Change{}, err
	}
	if !t.dirty && t.change.Inserted == 0 && t.change.Deleted == 0 {
		return t.change, nil
	}
	data, err := binary.Append(nil, binary.LittleEndian, &current)
	if err == nil {
		t.change.Commit, err = t.pages.Commit(data)
	}
	if err != nil {
		return Change{}, err
	}
	return t.change, nil
}

func (t *Txn) end() {
	t.err = errEnded
	t.pages.Close()
}
