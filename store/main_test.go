package store

import (
	"encoding/binary"
	"maps"
	"os"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/page"
	"github.com/scops/scops/store/internal/tree"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// scale returns how much random testing to do: more in CI.
func scale(usually, inCI int) int {
	if os.Getenv("SCOPS_CI") != "" {
		return inCI
	}
	return usually
}

// requireNoStrayPages checks that, once no snapshot is open, Pebble holds the
// pages of the last commit and no others. It walks the format by itself.
func requireNoStrayPages(t testing.TB, s *Store) {
	t.Helper()
	// The first commit lets go of all earlier pages, and the second deletes them.
	for _, value := range []string{"1", "2"} {
		must(s.Write(t.Context(), func(txn *Txn) error { return txn.SetMeta("sweep", value) }))(t)
	}
	stored := map[page.Number][]byte{}
	check(t, s.db.Scan([]byte("p"), []byte("q"), func(key, value []byte) bool {
		stored[page.Number(binary.BigEndian.Uint64(key[1:]))] = slices.Clone(value)
		return true
	}))
	take := func(n page.Number) []byte {
		data, found := stored[n]
		if !found {
			t.Fatalf("page %d is missing, or used twice", n)
		}
		delete(stored, n)
		return data
	}
	var walk func(at tree.Tree, leaf func(tuple.Columns))
	walk = func(at tree.Tree, leaf func(tuple.Columns)) {
		if at.Root == 0 {
			return
		}
		node := must(tree.Decode(take(at.Root)))(t)
		if at.Height == 0 {
			leaf(node)
			return
		}
		for _, child := range node[len(node)-1] {
			walk(tree.Tree{Root: page.Number(child), Height: at.Height - 1}, leaf)
		}
	}
	snapshot := s.Snapshot()
	defer snapshot.Close()
	top := snapshot.state.root
	trees := []tree.Tree{top.Terms.Hashes, top.Terms.Datatypes, top.Quads.Stats}
	for _, family := range top.Quads.Trees {
		trees = append(trees, family[:]...)
	}
	for _, each := range trees {
		walk(each, func(tuple.Columns) {})
	}
	walk(top.Terms.Chunks, func(leaf tuple.Columns) {
		for _, chunk := range leaf[1] {
			for _, long := range longTerms(take(page.Number(chunk))) {
				take(long)
			}
		}
	})
	take(top.Metadata)
	// What is left is the metadata that the last commit replaced.
	if len(stored) != 1 {
		t.Fatalf("pages %v belong to no commit", slices.Sorted(maps.Keys(stored)))
	}
}

// longTerms returns the pages that a chunk of the dictionary refers to.
func longTerms(chunk []byte) (pages []page.Number) {
	number := func() uint64 {
		n, size := binary.Uvarint(chunk)
		chunk = chunk[size:]
		return n
	}
	for number(); len(chunk) > 0; {
		number()
		if rest := number(); rest > 0 {
			chunk = chunk[rest:]
		} else {
			pages = append(pages, page.Number(number()))
		}
	}
	return pages
}
