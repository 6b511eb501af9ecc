package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/zeebo/xxh3"
	"golang.org/x/sync/errgroup"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

const triplesPerPerson = 4

// people describes some persons, the same way each time.
func people(first, count int) (quads []rdf.Quad) {
	name, knows, age := iri("p", 0), iri("p", 1), iri("p", 2)
	for n := first; n < first+count; n++ {
		person := iri("person", n)
		quads = append(quads,
			rdf.Quad{Subject: person, Predicate: rdfType, Object: iri("Class", n%3)},
			rdf.Quad{Subject: person, Predicate: name, Object: rdf.Literal("Person "+strconv.Itoa(n), "")},
			rdf.Quad{Subject: person, Predicate: knows, Object: iri("person", n*7919%(n/2+1))},
			rdf.Quad{Subject: person, Predicate: age, Object: rdf.Literal(strconv.Itoa(n%90), vocab.XSD+"integer")})
	}
	return quads
}

// load adds quads to a store, and returns a copy of a model with them.
func load(t testing.TB, s *Store, m model, quads []rdf.Quad) model {
	t.Helper()
	must(s.Load(t.Context(), sourceOf(quads, 2000)))(t)
	m = m.clone()
	for _, q := range quads {
		m.quads[q] = true
	}
	return m
}

func latest(t testing.TB, s *Store) *Snapshot {
	snapshot := s.Snapshot()
	t.Cleanup(snapshot.Close)
	return snapshot
}

func TestOnlyWritesThatChangeSomethingAreNumbered(t *testing.T) {
	s := openInMemory(t, 0)
	if commit := latest(t, s).Commit(); commit != 1 {
		t.Errorf("a new database is commit %d", commit)
	}
	twice := append(people(0, 2), people(0, 2)...)
	for _, want := range []Change{{Commit: 2, Read: 16, Inserted: 8}, {Commit: 2, Read: 16}} {
		if got := must(s.Load(t.Context(), sourceOf(twice, 3)))(t); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestTermsAreNumberedDenselyInOrderOfAppearance(t *testing.T) {
	s := openInMemory(t, 0)
	terms := []rdf.Term{rdf.Blank("x"), iri("p", 0), rdf.Literal("01", "http://example.org/int"), iri("graph", 0)}
	load(t, s, newModel(), []rdf.Quad{{Subject: terms[0], Predicate: terms[1], Object: terms[2], Graph: terms[3]}})
	must(s.Write(t.Context(), func(txn *Txn) error { return txn.Intern(rdf.Literal("", "")) }))(t)
	terms = append(terms, rdf.IRI("http://example.org/int"), rdf.Literal("", ""), rdfType, "")
	ids := []tuple.ID{tuple.Blank | 1, vocab.Count, tuple.Literal | 1, vocab.Count + 2, vocab.Count + 1, tuple.Literal | 2, vocab.RDFType, tuple.None}

	snapshot, decoded := latest(t, s), make([]rdf.Term, len(ids))
	if check(t, snapshot.Decode(ids, decoded)); !slices.Equal(decoded, terms) {
		t.Errorf("decoded %q", decoded)
	}
	for i, term := range terms {
		if id := must(snapshot.Lookup(term))(t); id != ids[i] {
			t.Errorf("%s has ID %#x", term, id)
		}
	}
	if datatypes := must(snapshot.Datatypes())(t); !slices.Equal(datatypes, terms[4:5]) {
		t.Errorf("the datatypes are %v", datatypes)
	}
	for _, id := range []tuple.ID{tuple.Blank, tuple.Blank | 2, tuple.Transient | 1, tuple.Other | 1} {
		if err := snapshot.Decode([]tuple.ID{id}, decoded); err == nil {
			t.Errorf("%#x decodes to %s", id, decoded[0])
		}
	}
}

func TestTermsWithTheSameHashStayApart(t *testing.T) {
	var a, b rdf.Term
	for n, seen := 0, map[uint64]rdf.Term{}; a == ""; n++ {
		b = iri("node", n)
		hash := xxh3.HashString(string(b)) >> 32
		a, seen[hash] = seen[hash], b
	}
	first := rdf.Quad{Subject: a, Predicate: rdfType, Object: a}
	second := rdf.Quad{Subject: b, Predicate: rdfType, Object: a}
	together, apart := openInMemory(t, 0), openInMemory(t, 0)
	requireLatest(t, together, load(t, together, newModel(), []rdf.Quad{first, second}))
	m := load(t, apart, newModel(), []rdf.Quad{first})
	if id := must(latest(t, apart).Lookup(b))(t); id != tuple.None {
		t.Errorf("an absent term has ID %d", id)
	}
	requireLatest(t, apart, load(t, apart, m, []rdf.Quad{second}))
	if id := must(latest(t, apart).Lookup(b))(t); id != vocab.Count+1 {
		t.Errorf("the second term has ID %d", id)
	}
}

func TestQuadsThatAreNotRDFAreRefused(t *testing.T) {
	s, node, text := openInMemory(t, 0), iri("node", 0), rdf.Literal("text", "")
	for _, q := range []rdf.Quad{
		{Subject: text, Predicate: node, Object: node},
		{Subject: node, Predicate: text, Object: node},
		{Subject: node, Predicate: rdf.Blank("b"), Object: node},
		{Subject: node, Predicate: node, Object: node, Graph: text},
		{Subject: node, Predicate: node},
	} {
		_, loading := s.Load(t.Context(), sourceOf(append(people(0, 1), q), 9))
		_, inserting := s.Write(t.Context(), func(txn *Txn) error {
			_ = txn.Insert(q) // dropping the error must not get the rest committed
			return txn.Insert(people(0, 1)[0])
		})
		for _, err := range []error{loading, inserting} {
			if err == nil || !strings.Contains(err.Error(), fmt.Sprint("cannot store ", q.Subject, " ", q.Predicate)) {
				t.Errorf("%v: %v", q, err)
			}
		}
	}
	requireLatest(t, s, newModel())
}

func TestAFailedOrCancelledLoadLeavesNothing(t *testing.T) {
	s := openInMemory(t, 1<<20)
	m, more := load(t, s, newModel(), people(0, 10)), sourceOf(people(0, 8000), 500)
	_, err := s.Load(t.Context(), func(ctx context.Context, emit func(*rdf.Batch) error) error {
		return errors.Join(more(ctx, emit), errAbandoned)
	})
	if !errors.Is(err, errAbandoned) {
		t.Errorf("a failing source: %v", err)
	}
	for _, stop := range []func(Progress) bool{
		func(p Progress) bool { return p.Read > 10000 },
		func(p Progress) bool { return p.Indexing },
		func(p Progress) bool { return p.Done > 0.5 },
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var last Progress
		_, err := s.Write(ctx, func(txn *Txn) error {
			return txn.Load(more, func(p Progress) {
				if last = p; stop(p) {
					cancel()
				}
			})
		})
		if cancel(); !errors.Is(err, context.Canceled) || last.Done > 0.9 {
			t.Errorf("cancelled, the load got to %+v: %v", last, err)
		}
	}
	requireLatest(t, s, m)
	requireNoStaging(t, s.db.Config().FS, "/memory")
	requireNoStrayPages(t, s)
}

func TestALoadLargerThanMemoryKeepsTheCacheWithinItsShare(t *testing.T) {
	const memory = 1 << 20
	s, quads := openInMemory(t, memory), people(0, 15000)
	var last Progress
	must(s.Write(t.Context(), func(txn *Txn) error {
		return txn.Load(sourceOf(quads[:40000], 1000), func(p Progress) {
			if p.Read < last.Read || p.Done < last.Done {
				t.Errorf("progress goes from %+v to %+v", last, p)
			}
			last = p
		})
	}))(t)
	if last != (Progress{Read: 40000, Indexing: true, Done: 1}) {
		t.Errorf("progress ends at %+v", last)
	}
	requireLatest(t, s, load(t, s, newModel(), quads))
	if cached := s.Metrics().CacheBytes; cached == 0 || cached > memory/4 {
		t.Errorf("the cache holds %d bytes", cached)
	}
}

func TestAVersionChangesOnlyWithItsRelation(t *testing.T) {
	s := openInMemory(t, 0)
	load(t, s, newModel(), people(0, 100))
	versions := func() (all [5]uint64) {
		snapshot := latest(t, s)
		g := snapshot.Graph(dataset.Scope{})
		id := func(term rdf.Term) tuple.ID { return must(snapshot.Lookup(term))(t) }
		for i, r := range []tuple.Relation{
			must(g.Triples())(t), must(g.Property(vocab.RDFType))(t), must(g.Class(id(iri("Class", 0))))(t),
			must(g.Class(id(iri("Class", 1))))(t), must(g.Property(id(iri("p", 0))))(t),
		} {
			all[i] = r.Stats().Version
		}
		return all
	}
	before := versions()
	load(t, s, newModel(), append(people(0, 100),
		rdf.Quad{Subject: iri("new", 0), Predicate: rdfType, Object: iri("Class", 0)},
		rdf.Quad{Subject: iri("new", 0), Predicate: rdfType, Object: iri("Class", 1), Graph: iri("graph", 0)}))
	for i, after := range versions() {
		if changed := after != before[i]; changed != (i < 3) {
			t.Errorf("relation %d went from version %d to %d", i, before[i], after)
		}
	}
}

func TestReadersBesideWritersSeeWholeCommits(t *testing.T) {
	s := openInMemory(t, 2<<20)
	const writes, each = 15, 60
	var next atomic.Int64
	var group errgroup.Group
	// Each commit replaces all people by those whom its metadata names.
	replace := func(txn *Txn) error {
		first := int(next.Add(each / 2))
		return errors.Join(txn.Clear(""), txn.Load(sourceOf(people(first, each), 50), nil), txn.SetMeta("first", strconv.Itoa(first)))
	}
	must(s.Write(t.Context(), replace))(t)
	for range 2 {
		group.Go(func() (err error) {
			for i := 0; i < writes && err == nil; i++ {
				_, err = s.Write(t.Context(), replace)
			}
			return err
		})
	}
	backup := t.TempDir()
	group.Go(func() error { return s.Backup(t.Context(), backup) })
	for range 3 {
		group.Go(func() (err error) {
			for commit := uint64(0); commit < 2+2*writes && err == nil; {
				commit, err = readWholeCommit(s, each)
			}
			return err
		})
	}
	check(t, group.Wait())
	if open := s.Metrics().OpenSnapshots; open != 0 {
		t.Errorf("%d snapshots are open", open)
	}
	requireNoStrayPages(t, s)
	copied := must(Open(backup, Options{ReadOnly: true}))(t)
	must(readWholeCommit(copied, each))(t)
	check(t, copied.Close())
}

func readWholeCommit(s *Store, count int) (commit uint64, err error) {
	snapshot := s.Snapshot()
	defer snapshot.Close()
	m, err := contents(snapshot)
	if err != nil {
		return 0, err
	}
	first, err := strconv.Atoi(m.meta["first"])
	if want := people(first, count); len(m.quads) != len(want) || slices.ContainsFunc(want, func(q rdf.Quad) bool { return !m.quads[q] }) {
		return 0, fmt.Errorf("commit %d is not whole", snapshot.Commit())
	}
	return snapshot.Commit(), err
}

func TestAClosedStoreAndAnEndedWriteGiveErrors(t *testing.T) {
	s := openInMemory(t, 0)
	var kept *Txn
	must(s.Write(t.Context(), func(txn *Txn) error {
		kept = txn
		return txn.Load(sourceOf(people(0, 5), 9), nil)
	}))(t)
	if err := kept.Insert(people(9, 1)[0]); !errors.Is(err, errEnded) {
		t.Errorf("inserting after the commit: %v", err)
	}
	snapshot := latest(t, s)
	check(t, s.Close())
	_, reading := contents(snapshot)
	_, writing := s.Load(t.Context(), sourceOf(nil, 1))
	for _, err := range []error{reading, writing, s.Backup(t.Context(), t.TempDir())} {
		if !errors.Is(err, ErrClosed) {
			t.Errorf("after Close: %v", err)
		}
	}
}
