package tuple

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRankListsEveryRowInOrderOfID(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 50, 96, 4096} {
		for _, spread := range []uint64{1, 100, 1 << 30, 1 << 63} {
			ids := make([]ID, n)
			for i := range ids {
				ids[i] = ID(random.Uint64N(spread))
			}
			order := new(Sorter).Rank(ids, nil)
			if !slices.IsSortedFunc(order, func(a, b int32) int { return cmp.Compare(ids[a], ids[b]) }) {
				t.Errorf("%d IDs below %d are not in order", n, spread)
			}
			if slices.Sort(order); len(slices.Compact(order)) != n {
				t.Errorf("%d IDs below %d: a row is missing", n, spread)
			}
		}
	}
}
