package store

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

// rows are tuples, written the plain way.
type rows [][]tuple.ID

func (r rows) sorted() rows {
	slices.SortFunc(r, slices.Compare)
	return slices.CompactFunc(r, slices.Equal)
}

func (r rows) project(columns []int) (projected rows) {
	for _, row := range r {
		picked := make([]tuple.ID, len(columns))
		for i, column := range columns {
			picked[i] = row[column]
		}
		projected = append(projected, picked)
	}
	return projected.sorted()
}

func (r rows) where(keep func(row []tuple.ID) bool) rows {
	return slices.DeleteFunc(slices.Clone(r), func(row []tuple.ID) bool { return !keep(row) })
}

// A versionBook remembers the tuples that each version of a relation had.
type versionBook map[string]rows

// verify compares the relations of a snapshot, in each kind of scope, with a model.
func verify(t *testing.T, w workload, s *Snapshot, m model, versions versionBook) {
	t.Helper()
	requireContents(t, s, m)
	id := func(term rdf.Term) tuple.ID { return must(s.Lookup(term))(t) }
	var quads rows
	for q := range m.quads {
		quads = append(quads, []tuple.ID{id(q.Subject), id(q.Predicate), id(q.Object), id(q.Graph)})
	}
	var listed []tuple.ID
	for range 1 << w.IntN(5) {
		listed = append(listed, id(w.graph()))
	}
	slices.Sort(listed)
	listed = slices.Compact(listed)
	p, class := id(iri("p", w.IntN(5))), id(iri("Class", w.IntN(4)))
	for _, scope := range []dataset.Scope{{}, {Kind: dataset.Union}, {Kind: dataset.Named}, {Kind: dataset.Merge, Graphs: listed}} {
		inScope := quads.where(func(q []tuple.ID) bool {
			return [...]bool{q[3] == tuple.None, true, slices.Contains(listed, q[3]), q[3] != tuple.None}[scope.Kind]
		})
		compare := func(name string, r tuple.Relation, want rows, columns ...int) {
			if scope.Kind == dataset.Named {
				columns = append(columns, 3)
			}
			verifyRelation(t, w, fmt.Sprint(name, " in ", scope), r, want.project(columns), len(columns), versions)
		}
		g := s.Graph(scope)
		compare("triples", must(g.Triples())(t), inScope, 0, 1, 2)
		compare(fmt.Sprint("property ", p), must(g.Property(p))(t),
			inScope.where(func(q []tuple.ID) bool { return q[1] == p }), 0, 2)
		compare(fmt.Sprint("class ", class), must(g.Class(class))(t),
			inScope.where(func(q []tuple.ID) bool { return q[1] == vocab.RDFType && q[2] == class }), 0)
	}
	named := quads.where(func(q []tuple.ID) bool { return q[3] != tuple.None })
	verifyRelation(t, w, "graphs", must(s.NamedGraphs())(t), named.project([]int{3}), 1, versions)
}

func verifyRelation(t *testing.T, w workload, name string, r tuple.Relation, want rows, arity int, versions versionBook) {
	t.Helper()
	stats, size := r.Stats(), int64(len(want))
	if stats.Rows < size || (stats.Exact || size == 0) && stats.Rows != size || len(stats.Distinct) != arity {
		t.Fatalf("%s: %+v for %d tuples", name, stats, size)
	}
	acrossGraphs := strings.HasSuffix(name, fmt.Sprint(dataset.Scope{Kind: dataset.Named}))
	for k, got := range stats.Distinct {
		// Across named graphs, the graphs and the members of a class are only bounded.
		bounded := !stats.Exact || acrossGraphs && (k == arity-1 || arity == 2)
		if distinct := int64(len(want.project([]int{k}))); got < distinct || got > distinct && !bounded {
			t.Fatalf("%s: %+v, but column %d has %d values", name, stats, k, distinct)
		}
	}
	version := fmt.Sprint(name, stats.Version)
	if earlier, seen := versions[version]; seen && !slices.EqualFunc(earlier, want, slices.Equal) {
		t.Fatalf("%s: version %d had other tuples before", name, stats.Version)
	}
	versions[version] = want
	read := map[string]bool{}
	for bound := range uint64(1) << arity {
		order := r.Order(bound)
		for _, column := range order[:bits.OnesCount64(bound)] {
			if bound>>column&1 == 0 {
				t.Fatalf("%s: order %v for the bound columns %b", name, order, bound)
			}
		}
		if !read[fmt.Sprint(order)] {
			read[fmt.Sprint(order)] = true
			verifyCursor(t, w, fmt.Sprint(name, " by ", order), r.Cursor(order), want.project(order), arity)
		}
	}
}

// verifyCursor holds a cursor to its contract in a scan and in random seeks.
func verifyCursor(t *testing.T, w workload, name string, c tuple.Cursor, want rows, arity int) {
	t.Helper()
	defer c.Close()
	// locate returns the rows of want that a block holds.
	locate := func(block tuple.Columns) (from, to int) {
		if block == nil {
			return len(want), len(want)
		}
		var first []tuple.ID
		for _, column := range block {
			first = append(first, column[0])
		}
		from, _ = slices.BinarySearchFunc(want, first, slices.Compare)
		for i := range block.Len() {
			if len(block) != arity || from+i >= len(want) || block.Compare(i, want[from+i]) != 0 {
				t.Fatalf("%s: row %d of block %v is wrong", name, i, block)
			}
		}
		return from, from + block.Len()
	}
	for round := range 16 {
		key := []tuple.ID{w.anyID(), w.anyID(), w.anyID(), w.anyID()}
		if len(want) > 0 && w.IntN(8) > 0 {
			copy(key, want[w.IntN(len(want))])
			key[w.IntN(arity)] += tuple.ID(w.IntN(3) - 1)
		}
		steps := w.IntN(3)
		if key = key[:w.IntN(arity+1)]; round == 1 {
			key, steps = nil, len(want)
		}
		at, _ := slices.BinarySearchFunc(want, key, slices.Compare)
		block := c.Seek(key)
		from, to := locate(block)
		if (block == nil) != (at == len(want)) || block != nil && (at < from || at >= to) {
			t.Fatalf("%s: Seek(%v) gives rows [%d, %d), without row %d of %d", name, key, from, to, at, len(want))
		}
		for ; steps > 0 && block != nil; steps-- {
			end := to
			block = c.Next()
			if from, to = locate(block); from != end {
				t.Fatalf("%s: Next goes from row %d to row %d", name, end, from)
			}
		}
		check(t, c.Err())
	}
}

func (w workload) anyID() tuple.ID {
	return []tuple.ID{tuple.None, 1, 200, tuple.Transient | 1, tuple.Blank | 1, tuple.Literal | 1, ^tuple.None}[w.IntN(7)]
}
