// Package dict gives each term an ID, and finds either from the other.
//
// Each kind of term is numbered from 1 in order of first appearance. The terms
// are stored once, in that order, in front-coded chunks. One tree leads from a
// chunk's number to its page, another from a term's hash to the IDs that have
// it; a candidate is confirmed by comparing its text.
package dict

import (
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/store/internal/page"
	"github.com/scops/scops/store/internal/tree"
)

const (
	kinds     = 3
	kindShift = 62
)

// A Root is one state of a dictionary. The zero Root is empty.
type Root struct {
	// Count is the greatest serial number of each kind.
	Count [kinds]uint64
	// Chunks holds (kind and chunk number, page).
	Chunks tree.Tree
	// Hashes holds (the top half of the XXH3 hash, ID).
	Hashes tree.Tree
	// Datatypes holds (ID) for the IRI after the ^^ of any literal.
	Datatypes tree.Tree
}

// A Reader reads one state of a dictionary. It is safe for concurrent use.
type Reader struct {
	Forest *tree.Forest
	Root   *Root
}

// place returns the chunk that holds an ID, and its position there.
func place(id tuple.ID) (key tuple.ID, i int) {
	n := id.Serial() - 1
	return id.Kind() | tuple.ID(n>>chunkBits), int(n % chunkTerms)
}

// Lookup returns the ID of a term, or tuple.None.
func (r Reader) Lookup(term string) (tuple.ID, error) {
	return r.find(term, uint32(xxh3.HashString(term)>>32))
}

func (r Reader) find(term string, hash uint32) (tuple.ID, error) {
	key := [2]tuple.ID{tuple.ID(hash)}
	for {
		leaf, row, err := r.Forest.Ceiling(r.Root.Hashes, key[:])
		if leaf == nil || leaf[0][row] != key[0] {
			return tuple.None, err
		}
		id := [1]tuple.ID{leaf[1][row]}
		var stored [1]rdf.Term
		if err := r.Decode(id[:], stored[:]); err != nil {
			return tuple.None, err
		}
		if string(stored[0]) == term {
			return id[0], nil
		}
		key[1] = id[0] + 1
	}
}

// Decode sets terms[i] to the term of ids[i]. The terms share the text of the
// cached chunks, so nothing is allocated or copied.
func (r Reader) Decode(ids []tuple.ID, terms []rdf.Term) error {
	var (
		current    *chunk
		currentKey = tuple.Other
		pages      directory
	)
	for k, id := range ids {
		if id == tuple.None {
			terms[k] = ""
			continue
		}
		if kind := id >> kindShift; kind >= kinds || uint64(id-id.Kind())-1 >= r.Root.Count[kind] {
			return fmt.Errorf("no stored term has the ID %#x", uint64(id))
		}
		key, i := place(id)
		if key != currentKey {
			n, err := pages.find(r, key)
			if err != nil {
				return err
			}
			if current, err = page.Load(r.Forest.Pager(), n, decodeChunk); err != nil {
				return err
			}
			currentKey = key
		}
		term := current.term(i)
		if term == "" {
			long, err := page.Load(r.Forest.Pager(), current.page(i), decodeLong)
			if err != nil {
				return err
			}
			term = *long
		}
		terms[k] = rdf.Term(term)
	}
	return nil
}

// A directory remembers where in the tree of chunks recent ones were found.
// Chunk numbers are dense, so a neighbour is at a known distance in the leaf.
type directory [8]struct {
	keys, pages []tuple.ID
	// origin is the key that row 0 would have if the leaf held one kind.
	origin tuple.ID
}

func (d *directory) find(r Reader, key tuple.ID) (page.Number, error) {
	near := &d[(key>>11+key>>kindShift*3)%tuple.ID(len(d))]
	if row := key - near.origin; row < tuple.ID(len(near.keys)) && near.keys[row] == key {
		return page.Number(near.pages[row]), nil
	}
	leaf, row, err := r.Forest.Find(r.Root.Chunks, []tuple.ID{key})
	if err != nil {
		return 0, err
	}
	if leaf == nil {
		return 0, r.Forest.Pager().Damaged(fmt.Sprintf("chunk %#x of the dictionary is missing", uint64(key)))
	}
	near.keys, near.pages, near.origin = leaf[0], leaf[1], key-tuple.ID(row)
	return page.Number(leaf[1][row]), nil
}

// Datatypes returns the IRIs that follow the ^^ of any literal.
func (r Reader) Datatypes() ([]rdf.Term, error) {
	var ids []tuple.ID
	cursor := r.Forest.Cursor(r.Root.Datatypes)
	for block := cursor.Seek(nil); block != nil; block = cursor.Next() {
		ids = append(ids, block[0]...)
	}
	if err := cursor.Err(); err != nil {
		return nil, err
	}
	terms := make([]rdf.Term, len(ids))
	return terms, r.Decode(ids, terms)
}
