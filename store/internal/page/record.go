package page

import (
	"encoding/binary"
	"errors"
	"slices"
)

// The first byte of a Pebble key says what it holds.
const (
	headKey    = 'c' // the last commit
	garbageKey = 'g' // + commit: the pages that it replaced
	pageKey    = 'p' // + number: a page
)

// ErrMalformed is what a decoder returns for bytes that it cannot have written.
var ErrMalformed = errors.New("malformed")

func key(kind byte, n uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 9), kind), n)
}

func (n Number) key() []byte { return key(pageKey, uint64(n)) }

func keyNumber(key []byte) uint64 { return binary.BigEndian.Uint64(key[1:]) }

// A Head is what one commit left.
type Head struct {
	// Commit numbers the commits from 1. It is 0 before the first.
	Commit uint64
	// Root is the caller's way into its pages.
	Root []byte
	// next is above the number of every page in this and earlier commits.
	next Number
}

func (h *Head) encode() []byte {
	data := binary.BigEndian.AppendUint64(nil, h.Commit)
	return append(binary.BigEndian.AppendUint64(data, uint64(h.next)), h.Root...)
}

func (h *Head) decode(data []byte) error {
	if len(data) < 16 {
		return ErrMalformed
	}
	h.Commit, h.next = binary.BigEndian.Uint64(data), Number(binary.BigEndian.Uint64(data[8:]))
	h.Root = slices.Clone(data[16:])
	return nil
}
