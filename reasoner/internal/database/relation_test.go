package database

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
)

func TestARelationIsTheSortedSetOfWhatWasAdded(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 60 {
		arity, spread := 1+rng.IntN(3), []uint64{1, 5, 1000, 1 << 30, 1 << 31, 1 << 60}[round%6]
		kinds := []tuple.ID{tuple.IRI, tuple.Other, tuple.Blank}[:1+rng.IntN(3)]
		relation, want := New(nil).Relation([]byte("r"), arity), make(tuple.Columns, arity)
		for range 2 {
			for range []int{0, 1, 7, 500, 5 * bucketRows}[rng.IntN(5)] {
				row := make([]tuple.ID, arity)
				for k := range row {
					row[k] = kinds[rng.IntN(len(kinds))] | tuple.ID(1+rng.Uint64N(spread))
					want[k] = append(want[k], row[k])
				}
				if err := relation.Add(row); err != nil {
					t.Fatal(err)
				}
			}
			new(tuple.Sorter).Sort(want)
			if got := relation.Run().Tuples(); !slices.EqualFunc(got, want, slices.Equal) {
				t.Fatalf("round %d: got %d tuples, which are not the %d that were added", round, got.Len(), want.Len())
			}
		}
	}
}

func TestFactsAreChargedAndRepeatsGivenBack(t *testing.T) {
	const room = 1 << 17
	relation := New(budget.New(nil, room*idBytes, "--memory")).Relation([]byte("r"), 1)
	fill := func() (added int) {
		for added <= room && relation.Add([]tuple.ID{1}) == nil {
			added++
		}
		return added
	}
	for range 2 {
		if added := fill(); added < room/2 || added > room {
			t.Fatalf("%d facts fitted in room for %d", added, room)
		}
		relation.Run()
	}
}
