package tuple

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomTuples(rng *rand.Rand, arity, n int) Columns {
	c := make(Columns, arity)
	for k := range c {
		spread, base := uint64(1)<<[]int{0, 2, 7, 20, 45, 61}[rng.IntN(6)], rng.Uint64N(1000)
		kinds := []ID{ID(rng.Uint64N(8)), ID(rng.Uint64N(8))}[:1+rng.IntN(2)]
		for range n {
			c[k] = append(c[k], kinds[rng.IntN(len(kinds))]<<serialBits|ID(base+rng.Uint64N(spread))&serialMask)
		}
	}
	return c
}

func rowsOf(c Columns) [][]ID {
	rows := make([][]ID, c.Len())
	for i := range rows {
		for _, column := range c {
			rows[i] = append(rows[i], column[i])
		}
	}
	return rows
}

func setOf(rows [][]ID) [][]ID {
	slices.SortFunc(rows, slices.Compare)
	return slices.CompactFunc(rows, slices.Equal)
}

func TestSortMergeAndSubtractAgreeWithPlainSets(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var sorter Sorter
	for round := range 400 {
		n := []int{0, 1, 9, 60, 700, 3000}[rng.IntN(6)]
		if round%80 == 0 {
			n = 3 * cacheKeys
		}
		all := randomTuples(rng, 1+rng.IntN(4), n)
		a, b := make(Columns, len(all)), make(Columns, len(all))
		a.Append(all, 0, 2*n/3)
		b.Append(all, n/2, n)
		wantA, wantB := setOf(rowsOf(a)), setOf(rowsOf(b))
		check := func(what string, got Columns, want [][]ID) {
			if !slices.EqualFunc(rowsOf(got), want, slices.Equal) {
				t.Fatalf("round %d: %s of %d tuples of arity %d is wrong", round, what, n, len(all))
			}
		}
		sorter.Sort(a)
		sorter.Sort(b)
		check("sort", a, wantA)
		check("merge", Merge(a, b), setOf(rowsOf(all)))
		Subtract(a, b)
		check("difference", a, slices.DeleteFunc(wantA, func(row []ID) bool {
			_, found := slices.BinarySearchFunc(wantB, row, slices.Compare)
			return found
		}))
	}
}

func TestGallopFindsWhatBinarySearchFinds(t *testing.T) {
	var ids []ID
	for i := range 200 {
		ids = append(ids, ID(i/3*2))
	}
	for from := range ids {
		for key := range ID(140) {
			want, _ := slices.BinarySearch(ids[from:], key)
			if got := Gallop(ids, from, len(ids), key); got != from+want {
				t.Fatalf("Gallop from %d for %d = %d, want %d", from, key, got, from+want)
			}
		}
	}
}

func BenchmarkSortPairs(b *testing.B) {
	for _, n := range []int{1 << 10, 1 << 20} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			input, work := make(Columns, 2), make(Columns, 2)
			for i := range 2 * n {
				input[i%2] = append(input[i%2], ID(rng.Uint64N(1<<21)))
			}
			var sorter Sorter
			for b.Loop() {
				work.Truncate(0)
				work.Append(input, 0, n)
				sorter.Sort(work)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/tuple")
		})
	}
}
