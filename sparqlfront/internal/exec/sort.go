package exec

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"github.com/scops/scops/sparqlfront/internal/solution"
)

// Below this many entries, comparing whole keys is quicker than counting bytes.
const fewEntries = 48

// sort orders the entries by their keys, and keeps the order of equal ones.
func (r *ranking) sort(ctx context.Context) error {
	meter := solution.Meter{Account: r.table.Account}
	defer meter.Release()
	spare, err := solution.Grow(&meter, []entry(nil), len(r.entries))
	if err != nil {
		return err
	}
	return r.sortFrom(ctx, r.entries, spare, 0)
}

// sortFrom sorts entries whose keys agree up to depth: by the next eight bytes,
// and then each run of ties in the same way. No key is a prefix of another, so
// where one of a run ends they all do.
func (r *ranking) sortFrom(ctx context.Context, entries, spare []entry, depth int) error {
	if len(entries) < fewEntries {
		slices.SortStableFunc(entries, func(a, b entry) int { return bytes.Compare(r.key(a)[depth:], r.key(b)[depth:]) })
		return nil
	}
	var varying uint64
	for ; varying == 0; depth += 8 {
		if err := ctx.Err(); err != nil || int(entries[0].size) <= depth {
			return err
		}
		varying = r.loadWords(entries, depth)
	}
	sortByWord(entries, spare[:len(entries)], varying)
	for from, to := 0, 0; from < len(entries); from = to {
		for to < len(entries) && entries[to].word == entries[from].word {
			to++
		}
		if to-from > 1 && int(entries[from].size) > depth {
			if err := r.sortFrom(ctx, entries[from:to], spare, depth); err != nil {
				return err
			}
		}
	}
	return nil
}

// loadWords copies eight bytes of each key into its entry, and returns the bits
// in which any two differ.
func (r *ranking) loadWords(entries []entry, depth int) (varying uint64) {
	for i, e := range entries {
		var word [8]byte
		copy(word[:], r.key(e)[depth:])
		entries[i].word = binary.BigEndian.Uint64(word[:])
		varying |= entries[i].word ^ entries[0].word
	}
	return varying
}

// sortByWord is a stable radix sort that passes over the bytes that never vary.
func sortByWord(entries, spare []entry, varying uint64) {
	from, to := entries, spare
	for shift := 0; shift < 64; shift += 8 {
		if byte(varying>>shift) == 0 {
			continue
		}
		var next [256]int32
		for i := range from {
			next[byte(from[i].word>>shift)]++
		}
		var start int32
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, e := range from {
			digit := byte(e.word >> shift)
			to[next[digit]] = e
			next[digit]++
		}
		from, to = to, from
	}
	copy(entries, from)
}
