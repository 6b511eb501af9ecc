package tree

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/scops/scops/internal/tuple"
)

func sameBlock(a, b tuple.Columns) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestABlockDecodesToWhatWasEncoded(t *testing.T) {
	shared := new(constants)
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SampledFrom([]int{1, 2, 50, 1000}).Draw(t, "rows")
		block := make(tuple.Columns, rapid.IntRange(1, 4).Draw(t, "arity"))
		for k := range block {
			for len(block[k]) < rows {
				id := tuple.ID(rapid.Uint64Max(2).Draw(t, "kind")<<kindShift | rapid.Uint64Max(1<<60).Draw(t, "serial"))
				times := rapid.SampledFrom([]int{1, 1, 2, 40, rows}).Draw(t, "times")
				block[k] = append(block[k], slices.Repeat([]tuple.ID{id}, times)...)
			}
		}
		block.Truncate(rows)
		for _, sharing := range []*constants{nil, shared} {
			if got, _, err := decode(Encode(nil, block, 0, rows), sharing); err != nil || !sameBlock(got, block) {
				t.Fatalf("got %v, %v", got, err)
			}
		}
	})
}

func TestATruncatedBlockIsRefused(t *testing.T) {
	data := Encode(nil, tuple.Columns{{7, 7, 7, 900}, {tuple.Literal | 1<<40, 1, 2, 2}}, 0, 4)
	for size := range data {
		if block, err := Decode(data[:size]); err == nil {
			t.Errorf("the first %d bytes decode to %v", size, block)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(Encode(nil, tuple.Columns{{7, 7, 7, 900}, {tuple.Literal | 1<<40, 1, 2, 2}}, 0, 4))
	f.Add(Encode(nil, tuple.Columns{slices.Repeat([]tuple.ID{5}, 800)}, 0, 800))
	f.Fuzz(func(t *testing.T, data []byte) {
		plain, plainErr := Decode(data)
		sharing, _, err := decode(data, new(constants))
		if (err == nil) != (plainErr == nil) || !sameBlock(plain, sharing) {
			t.Fatalf("%v, %v; but with shared columns %v, %v", plain, plainErr, sharing, err)
		}
	})
}

func BenchmarkCodec(b *testing.B) {
	block := make(tuple.Columns, 3)
	for i := range tuple.ID(blockIDs / 3) {
		object := []tuple.ID{200, tuple.Literal | i, i * 7919 % 100_000}[i%3]
		block.Append(tuple.Columns{{1000 + i/5}, {150 + i%5}, {object}}, 0, 1)
	}
	data := Encode(nil, block, 0, block.Len())
	b.Run("encode", func(b *testing.B) {
		for b.Loop() {
			data = Encode(data[:0], block, 0, block.Len())
		}
	})
	b.Run("decode", func(b *testing.B) {
		for b.Loop() {
			if _, err := Decode(data); err != nil {
				b.Fatal(err)
			}
		}
	})
}
