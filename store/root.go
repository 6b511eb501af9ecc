package store

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/store/internal/dict"
	"github.com/scops/scops/store/internal/index"
	"github.com/scops/scops/store/internal/page"
)

// A root leads to everything in one commit. It is stored as its fields in
// order, little-endian, so they are part of the format.
type root struct {
	// Vocabulary is the number of fixed IDs that the dictionary was seeded for.
	Vocabulary uint64
	Terms      dict.Root
	Quads      index.Root
	Metadata   page.Number
}

// A state is a commit with its root decoded.
type state struct {
	head *page.Head
	root root
	err  error
}

func (s *Store) state(head *page.Head) *state {
	if latest := s.latest.Load(); latest != nil && latest.head == head {
		return latest
	}
	fresh := &state{head: head}
	if head.Commit > 0 {
		size, err := binary.Decode(head.Root, binary.LittleEndian, &fresh.root)
		if err != nil || size != len(head.Root) || fresh.root.Vocabulary != uint64(vocab.Count) {
			fresh.err = fmt.Errorf("%s: %w: its last commit is laid out for another build", s.db.Path(), ErrFormat)
		}
	}
	s.latest.Store(fresh)
	return fresh
}

// metadata is named strings, stored in one page as lengths and bytes.
type metadata map[string]string

func (s *Store) metadata(n page.Number) (metadata, error) {
	if n == 0 {
		return nil, nil
	}
	entries, err := page.Load(s.pager, n, decodeMetadata)
	if err != nil {
		return nil, err
	}
	return *entries, nil
}

func (m metadata) encode() (data []byte) {
	for _, name := range slices.Sorted(maps.Keys(m)) {
		for _, text := range []string{name, m[name]} {
			data = append(binary.AppendUvarint(data, uint64(len(text))), text...)
		}
	}
	return data
}

func decodeMetadata(data []byte) (*metadata, int64, error) {
	m, bytes := metadata{}, int64(len(data))
	for len(data) > 0 {
		var entry [2]string
		for i := range entry {
			length, size := binary.Uvarint(data)
			if size <= 0 || length > uint64(len(data)-size) {
				return nil, 0, page.ErrMalformed
			}
			entry[i], data = string(data[size:][:length]), data[size:][length:]
		}
		m[entry[0]] = entry[1]
	}
	return &m, bytes + 64*int64(len(m)), nil
}
