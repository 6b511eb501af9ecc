package equality

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/scops/scops/internal/tuple"
)

// chopped is a relation whose blocks have three tuples.
type chopped struct{ *tuple.Run }

func (c chopped) Cursor(order []int) tuple.Cursor { return &choppedCursor{tuples: c.Sorted(order)} }

type choppedCursor struct {
	tuples tuple.Columns
	next   int
}

func (c *choppedCursor) Seek(key []tuple.ID) tuple.Columns {
	if c.next, _ = c.tuples.Narrow(0, c.tuples.Len(), key); c.next < c.tuples.Len() {
		c.next -= c.next % 3
	}
	return c.Next()
}

func (c *choppedCursor) Next() tuple.Columns {
	from, to := c.next, min(c.next+3, c.tuples.Len())
	if c.next = to; from == to {
		return nil
	}
	return tuple.Columns{c.tuples[0][from:to], c.tuples[1][from:to]}
}

func (*choppedCursor) Err() error { return nil }
func (*choppedCursor) Close()     {}

func TestAnOverlayOfRenamedTuplesReadsAsTheirUnion(t *testing.T) {
	const names = 12
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		id := func() tuple.ID { return 1 + tuple.ID(random.IntN(names)) }
		var merger Merger
		for range 4 {
			merger.Union(id(), id(), tuple.None)
		}
		if merger.Merges() == 0 {
			continue
		}
		classes := merger.Classes()
		stored, union := make(tuple.Columns, 2), make(tuple.Columns, 2)
		for range random.IntN(40) {
			s, o := id(), id()
			stored.Append(tuple.Columns{{s}, {o}}, 0, 1)
			union.Append(tuple.Columns{{s, classes.Representative(s, tuple.None)}, {o, classes.Representative(o, tuple.None)}}, 0, 2)
		}
		relation := chopped{tuple.NewRun(stored)}
		renamed, err := classes.Rename(t.Context(), relation, 2)
		if err != nil {
			t.Fatal(err)
		}
		order := relation.Order(1 << (seed % 2))
		want, cursor := tuple.NewRun(union).Sorted(order), Overlay(relation, renamed).Cursor(order)
		for range 10 {
			key := []tuple.ID{id(), id()}[:random.IntN(3)]
			got := make(tuple.Columns, 2)
			for block := cursor.Seek(key); block != nil; block = cursor.Next() {
				got.Append(block, 0, block.Len())
			}
			first, _ := want.Narrow(0, want.Len(), key)
			start := want.Len() - got.Len()
			if start < 0 || start > first || !slices.Equal(got[0], want[0][start:]) || !slices.Equal(got[1], want[1][start:]) {
				t.Fatalf("seed %d: from %v got %v of %v", seed, key, got, want)
			}
		}
	}
}

func TestClassesAreThoseOfRelabelling(t *testing.T) {
	const names = 500
	random := rand.New(rand.NewPCG(1, 0))
	var merger Merger
	var least [names]tuple.ID
	for id := range tuple.ID(names) {
		least[id] = id
	}
	var before *Classes
	for range 8 {
		was, merges := least, merger.Merges()
		for range 50 {
			a, b := random.IntN(names), random.IntN(names)
			merger.Union(tuple.ID(a), tuple.ID(b), tuple.None)
			kept, lost := min(least[a], least[b]), max(least[a], least[b])
			for id := range least {
				if least[id] == lost {
					least[id] = kept
				}
			}
		}
		classes := merger.Classes()
		for id := range tuple.ID(names) {
			if classes.Representative(id, tuple.None) != least[id] || before != nil && before.Representative(id, tuple.None) != was[id] {
				t.Fatalf("%d is not represented by %d now and by %d before", id, least[id], was[id])
			}
		}
		if !classes.Equal(merger.Classes()) || before != nil && classes.Equal(before) != (merges == merger.Merges()) {
			t.Fatal("Equal is wrong")
		}
		before = classes
	}
}

func TestGraphsHaveTheirOwnClasses(t *testing.T) {
	var merger Merger
	merger.Union(5, 3, 100)
	merger.Union(7, 5, 100)
	merger.Union(5, 4, 200)
	got := map[tuple.ID][]tuple.ID{}
	for graph, members := range merger.Classes().All() {
		got[graph] = members
	}
	if want := (map[tuple.ID][]tuple.ID{100: {3, 5, 7}, 200: {4, 5}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
