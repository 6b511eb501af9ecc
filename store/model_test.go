package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

// A model is what a database should hold.
type model struct {
	quads map[rdf.Quad]bool
	meta  map[string]string
}

func newModel() model { return model{map[rdf.Quad]bool{}, map[string]string{}} }

func (m model) clone() model { return model{maps.Clone(m.quads), maps.Clone(m.meta)} }

func (m model) equal(other model) bool {
	return maps.Equal(m.quads, other.quads) && maps.Equal(m.meta, other.meta)
}

func iri(name string, n int) rdf.Term {
	return rdf.IRI(fmt.Sprintf("http://example.org/%s%d", name, n))
}

const rdfType = rdf.Term("<" + vocab.RDF + "type>")

// A workload makes random writes over so few terms that they often collide.
type workload struct {
	*rand.Rand
	nodes, graphs, loadSize int
}

func newWorkload(seed uint64, loadSize int) workload {
	r := rand.New(rand.NewPCG(seed, 1))
	return workload{r, []int{3, 12, 200}[r.IntN(3)], []int{0, 2, 12}[r.IntN(3)], loadSize}
}

func (w workload) node() rdf.Term {
	if w.IntN(5) == 0 {
		return rdf.Blank(fmt.Sprint("b", w.IntN(w.nodes)))
	}
	return iri("node", w.IntN(w.nodes))
}

func (w workload) graph() rdf.Term {
	switch n := w.IntN(w.graphs + 1); n {
	case 0:
		return ""
	case 1:
		return rdf.Blank("b0")
	default:
		return iri("graph", n)
	}
}

func (w workload) quad() rdf.Quad {
	q := rdf.Quad{Subject: w.node(), Predicate: iri("p", w.IntN(4)), Object: w.node(), Graph: w.graph()}
	switch w.IntN(40) / 4 {
	case 0, 1, 2:
		q.Predicate, q.Object = rdfType, iri("Class", w.IntN(3))
	case 3, 4:
		q.Object = rdf.Literal(fmt.Sprint(w.IntN(w.nodes)), []string{"", vocab.XSD + "int"}[w.IntN(2)])
	case 5:
		q.Object = rdf.LangLiteral(strings.Repeat("long\n", 203+w.IntN(3)), "en")
	}
	return q
}

func sourceOf(quads []rdf.Quad, batchSize int) rdf.Source {
	return func(_ context.Context, emit func(*rdf.Batch) error) error {
		var batch rdf.Batch
		for some := range slices.Chunk(quads, batchSize) {
			batch.Reset()
			for _, q := range some {
				batch.Add(q)
			}
			if err := emit(&batch); err != nil {
				return err
			}
		}
		return nil
	}
}

// step does one random operation to both a write and a model.
func (w workload) step(txn *Txn, m model) (err error) {
	switch n := w.IntN(20); {
	case n < 6:
		q := w.quad()
		m.quads[q] = true
		return txn.Insert(q)
	case n < 12:
		doomed := []rdf.Quad{w.quad()}
		if stored := sortedQuads(m.quads); len(stored) > 0 {
			from := w.IntN(len(stored))
			doomed = append(doomed, stored[from:min(from+1<<w.IntN(7), len(stored))]...)
		}
		for _, q := range doomed {
			delete(m.quads, q)
			err = txn.Delete(q)
		}
		return err
	case n < 17:
		quads := make([]rdf.Quad, w.IntN(w.loadSize))
		for i := range quads {
			quads[i] = w.quad()
			m.quads[quads[i]] = true
		}
		return txn.Load(sourceOf(quads, 1+w.IntN(100)), nil)
	case n < 18 && w.IntN(4) == 0:
		maps.DeleteFunc(m.quads, func(q rdf.Quad, _ bool) bool { return q.Graph != "" })
		return txn.ClearNamed()
	case n < 18:
		graph := w.graph()
		maps.DeleteFunc(m.quads, func(q rdf.Quad, _ bool) bool { return q.Graph == graph })
		return txn.Clear(graph)
	}
	name, value := fmt.Sprint("name", w.IntN(3)), strings.Repeat("v", w.IntN(3))
	if m.meta[name] = value; value == "" {
		delete(m.meta, name)
	}
	return txn.SetMeta(name, value)
}

func sortedQuads(set map[rdf.Quad]bool) []rdf.Quad {
	return slices.SortedFunc(maps.Keys(set), func(a, b rdf.Quad) int {
		return slices.Compare([]rdf.Term{a.Subject, a.Predicate, a.Object, a.Graph}, []rdf.Term{b.Subject, b.Predicate, b.Object, b.Graph})
	})
}

// contents reads a whole snapshot.
func contents(s *Snapshot) (model, error) {
	m := newModel()
	for _, kind := range []dataset.ScopeKind{dataset.Default, dataset.Named} {
		triples, err := s.Graph(dataset.Scope{Kind: kind}).Triples()
		if err != nil {
			return m, err
		}
		for block, err := range tuple.Blocks(triples) {
			if err != nil {
				return m, err
			}
			var terms [4][]rdf.Term
			for k := range terms {
				if terms[k] = make([]rdf.Term, block.Len()); k < len(block) {
					err = errors.Join(err, s.Decode(block[k], terms[k]))
				}
			}
			if err != nil {
				return m, err
			}
			for i := range block.Len() {
				m.quads[rdf.Quad{Subject: terms[0][i], Predicate: terms[1][i], Object: terms[2][i], Graph: terms[3][i]}] = true
			}
		}
	}
	entries, err := s.store.metadata(s.state.root.Metadata)
	for name := range entries {
		if m.meta[name], err = s.Meta(name); err != nil {
			break
		}
	}
	return m, err
}

// must unwraps a result: must(f())(t).
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		check(t, err)
		return value
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func requireContents(t testing.TB, s *Snapshot, want model) {
	t.Helper()
	if got := must(contents(s))(t); !got.equal(want) {
		t.Fatalf("commit %d holds %d quads and %v, which differ from the %d and %v expected",
			s.Commit(), len(got.quads), got.meta, len(want.quads), want.meta)
	}
}

func requireLatest(t testing.TB, s *Store, want model) {
	t.Helper()
	snapshot := s.Snapshot()
	defer snapshot.Close()
	requireContents(t, snapshot, want)
}

func openInMemory(t testing.TB, memory int64) *Store {
	t.Helper()
	s := must(Open("", Options{InMemory: true, Memory: memory}))(t)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

var errAbandoned = errors.New("abandoned")

// Tiny nodes give deep trees. Little memory gives spills, staged tables,
// evictions, and a dictionary that is flushed in the middle of a load.
func TestRandomWritesAgreeWithAModel(t *testing.T) {
	for seed := range uint64(scale(16, 48)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s := openInMemory(t, []int64{0, 96 << 10}[seed%2])
			if seed%4 < 2 {
				s.forest.Shrink()
			}
			w, m, versions := newWorkload(seed, 400), newModel(), versionBook{}
			held, heldModel := s.Snapshot(), m.clone()
			for range 10 {
				m = randomWrite(t, s, w, m, versions)
				snapshot := s.Snapshot()
				verify(t, w, snapshot, m, versions)
				requireContents(t, held, heldModel)
				if w.IntN(3) == 0 {
					held, snapshot, heldModel = snapshot, held, m
				}
				snapshot.Close()
			}
			held.Close()
			requireNoStrayPages(t, s)
		})
	}
}

// randomWrite makes or abandons one write, and returns the model after it.
func randomWrite(t *testing.T, s *Store, w workload, before model, versions versionBook) model {
	after := before.clone()
	change, err := s.Write(t.Context(), func(txn *Txn) error {
		var view *Snapshot
		var viewModel model
		for range 1 + w.IntN(5) {
			check(t, w.step(txn, after))
			if w.IntN(6) == 0 {
				view, viewModel = must(txn.Snapshot())(t), after.clone()
			}
		}
		if view != nil {
			if view.Commit() != 0 {
				t.Errorf("the view of a write has commit number %d", view.Commit())
			}
			verify(t, w, view, viewModel, versions)
		}
		if requireLatest(t, s, before); w.IntN(6) == 0 {
			return errAbandoned
		}
		return nil
	})
	if errors.Is(err, errAbandoned) {
		return before
	}
	check(t, err)
	if gain := int64(len(after.quads) - len(before.quads)); change.Inserted-change.Deleted != gain {
		t.Fatalf("%+v, but the gain is %d quads", change, gain)
	}
	if info := must(s.Info())(t); info.Quads != int64(len(after.quads)) || info.Commit != change.Commit {
		t.Fatalf("%+v after %+v, which left %d quads", info, change, len(after.quads))
	}
	return after
}
