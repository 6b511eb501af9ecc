package store

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

// These tests pin costs as pages decoded and allocations, which do not vary as times do.

func loaded(t testing.TB, quads []rdf.Quad) *Store {
	s := openInMemory(t, 0)
	must(s.Load(t.Context(), sourceOf(quads, 4000)))(t)
	return s
}

// inOwnGraphs puts each person's triples in a graph of that name.
func inOwnGraphs(quads []rdf.Quad) []rdf.Quad {
	for i := range quads {
		quads[i].Graph = quads[i].Subject
	}
	return quads
}

func pagesDecoded(s *Store, work func()) int64 {
	before := s.Metrics().CacheMisses
	work()
	return s.Metrics().CacheMisses - before
}

func count(t testing.TB, r tuple.Relation, bound uint64, key ...tuple.ID) (n int) {
	cursor := r.Cursor(r.Order(bound))
	defer cursor.Close()
	for block := cursor.Seek(key); block != nil; block = cursor.Next() {
		from, to := block.Narrow(0, block.Len(), key)
		if n += to - from; to < block.Len() {
			break
		}
	}
	check(t, cursor.Err())
	return n
}

func TestWarmReadsDoNotAllocateOrDecode(t *testing.T) {
	s := loaded(t, people(0, 20000))
	snapshot, term := latest(t, s), iri("person", 77)
	types := must(snapshot.Graph(dataset.Scope{}).Triples())(t)
	cursor := types.Cursor(types.Order(0))
	ids, terms := make([]tuple.ID, 1000), make([]rdf.Term, 1000)
	for i := range ids {
		ids[i] = vocab.Count + tuple.ID(i*7919%20000)
	}
	read := func() {
		check(t, snapshot.Decode(ids, terms))
		must(snapshot.Lookup(term))(t)
		for i := range ids {
			cursor.Seek(ids[i : i+1])
		}
	}
	if allocations := testing.AllocsPerRun(2, read); allocations > 1 {
		t.Errorf("%v allocations", allocations)
	}
	load(t, s, newModel(), people(20000, 1))
	snapshot = latest(t, s)
	types = must(snapshot.Graph(dataset.Scope{}).Triples())(t)
	cursor = types.Cursor(types.Order(0))
	if pages := pagesDecoded(s, read); pages > 8 {
		t.Errorf("after a small commit, %d pages were decoded again", pages)
	}
}

func TestASmallWriteCostsTheSameInALargerDatabase(t *testing.T) {
	var pages [2]int64
	for i, size := range []int{5000, 40000} {
		s := loaded(t, people(0, size))
		pages[i] = pagesDecoded(s, func() {
			must(s.Write(t.Context(), func(txn *Txn) error { return txn.Insert(people(size, 1)[2]) }))(t)
		})
	}
	if pages[1] > pages[0]+4 {
		t.Errorf("pages decoded: %v", pages)
	}
}

func TestAPatternDoesNotPayForWhatItDoesNotReturn(t *testing.T) {
	const many = 20000
	quads, shared := inOwnGraphs(people(0, many)), people(0, 1)[0]
	for n := range many {
		shared.Graph = iri("person", n)
		quads = append(quads, shared, rdf.Quad{Subject: iri("node", n), Predicate: iri("q", n), Object: iri("node", 0)})
	}
	s := loaded(t, quads)
	snapshot := latest(t, s)
	id := func(term rdf.Term) tuple.ID { return must(snapshot.Lookup(term))(t) }
	node, first, person, name := id(iri("node", 5000)), id(iri("person", 0)), id(iri("person", 9000)), id(iri("p", 0))
	in := func(kind dataset.ScopeKind, graphs ...tuple.ID) dataset.Graph {
		return snapshot.Graph(dataset.Scope{Kind: kind, Graphs: graphs})
	}
	for _, c := range []struct {
		name string
		want int
		read func() int
	}{
		{"a subject among many predicates", 1, func() int { return count(t, must(in(dataset.Default).Triples())(t), 1, node) }},
		{"a subject in the union", 4, func() int { return count(t, must(in(dataset.Union).Triples())(t), 1, person) }},
		{"a triple that all graphs hold", 4, func() int { return count(t, must(in(dataset.Union).Triples())(t), 1, first) }},
		{"one graph", 5, func() int { return count(t, must(in(dataset.Merge, person).Triples())(t), 0) }},
		{"a property in one graph", 1, func() int { return count(t, must(in(dataset.Named).Property(name))(t), 4, person) }},
	} {
		var got int
		if pages := pagesDecoded(s, func() { got = c.read() }); got != c.want || pages > 12 {
			t.Errorf("%s: %d tuples from %d pages", c.name, got, pages)
		}
	}
}

// The sizes reach each way to merge: copying, picking out, and merging cursors.
func TestLargeMergesOfGraphs(t *testing.T) {
	const graphs, each = 36, 14000
	s := openInMemory(t, 0)
	nodes := make([]rdf.Term, 200)
	for n := range nodes {
		nodes[n] = iri("node", n)
	}
	// Graph g has the pairs numbered from 1000 g on, so neighbours overlap.
	pair := func(n int) (rdf.Term, rdf.Term) { return iri("s", n/200), nodes[n%200] }
	must(s.Write(t.Context(), func(txn *Txn) (err error) {
		quads := make([]rdf.Quad, 0, graphs*each)
		for n := range 1000*(graphs-1) + each {
			subject, object := pair(n)
			for g := max(0, (n-each+1000)/1000); g <= min(n/1000, graphs-1); g++ {
				quads = append(quads, rdf.Quad{Subject: subject, Predicate: rdfType, Object: object, Graph: nodes[g]})
			}
		}
		return txn.Load(sourceOf(quads, 4000), nil)
	}))(t)
	snapshot, w := latest(t, s), newWorkload(1, 1)
	id := func(term rdf.Term) tuple.ID { return must(snapshot.Lookup(term))(t) }
	for _, listed := range []int{5, 12, graphs} {
		scope, want := dataset.Scope{Kind: dataset.Merge}, rows{}
		for _, name := range nodes[:listed] {
			scope.Graphs = append(scope.Graphs, id(name))
		}
		for n := range 1000*(listed-1) + each {
			subject, object := pair(n)
			want = append(want, []tuple.ID{id(subject), id(object)})
		}
		r := must(snapshot.Graph(scope).Property(vocab.RDFType))(t)
		verifyRelation(t, w, fmt.Sprint(listed, " graphs"), r, want.sorted(), 2, versionBook{})
	}
}

const benchmarkPeople = 100_000

func BenchmarkLoad(b *testing.B) {
	quads := people(0, benchmarkPeople)
	for b.Loop() {
		s := must(Open(b.TempDir(), Options{}))(b)
		must(s.Load(b.Context(), sourceOf(quads, 4000)))(b)
		check(b, s.Close())
		b.ReportMetric(float64(s.db.Size())/float64(len(quads)), "disk-B/triple")
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(quads)), "ns/triple")
}

func BenchmarkInsertOne(b *testing.B) {
	for _, size := range []int{benchmarkPeople / 20, benchmarkPeople} {
		b.Run(fmt.Sprint(size*triplesPerPerson, " triples"), func(b *testing.B) {
			s := loaded(b, people(0, size))
			for n := size; b.Loop(); n++ {
				must(s.Write(b.Context(), func(txn *Txn) error { return txn.Insert(people(n, 1)[0]) }))(b)
			}
		})
	}
}

func BenchmarkWarm(b *testing.B) {
	snapshot := latest(b, loaded(b, people(0, benchmarkPeople)))
	g, term := snapshot.Graph(dataset.Scope{}), iri("person", 77)
	ascending, random, terms := make([]tuple.ID, 1024), make([]tuple.ID, 1024), make([]rdf.Term, 1024)
	for i := range random {
		ascending[i], random[i] = vocab.Count+tuple.ID(i), vocab.Count+rand.N[tuple.ID](benchmarkPeople)
	}
	types := must(g.Property(vocab.RDFType))(b)
	cursor := types.Cursor(types.Order(0))
	run := func(name string, read func(i int) error) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if err := read(i % 1024); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("Property", func(int) error { _, err := g.Property(vocab.RDFType); return err })
	run("Seek", func(i int) error { cursor.Seek(random[i : i+1]); return cursor.Err() })
	run("Lookup", func(int) error { _, err := snapshot.Lookup(term); return err })
	run("Decode1024Ascending", func(int) error { return snapshot.Decode(ascending, terms) })
	run("Decode1024Random", func(int) error { return snapshot.Decode(random, terms) })
}

// BenchmarkUnion reads the same triples from one graph and from 100,000.
func BenchmarkUnion(b *testing.B) {
	for _, name := range []string{"one graph", "many graphs"} {
		quads := people(0, benchmarkPeople)
		if name == "many graphs" {
			quads = inOwnGraphs(quads)
		}
		g := latest(b, loaded(b, quads)).Graph(dataset.Scope{Kind: dataset.Union})
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				count(b, must(g.Property(vocab.RDFType))(b), 0)
				for n := range tuple.ID(100) {
					count(b, must(g.Triples())(b), 1, vocab.Count+n*997)
				}
			}
		})
	}
}
