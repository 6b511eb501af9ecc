package dict

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/store/internal/page"
	"github.com/scops/scops/store/internal/tree"
)

// A Writer adds terms to a dictionary. Their text goes to pages as it comes.
// Only a table of their hashes stays in memory, until Flush or until it
// reaches its limit.
type Writer struct {
	stored Reader // the state at the last flush
	pages  *page.Writer
	memory int64

	added   table
	tails   [kinds]tail
	scratch []byte

	// datatypes are those of the added literals; datatype is the latest.
	datatypes map[tuple.ID]struct{}
	datatype  []byte

	// The filter, once it has been worth building, knows the hashes in stored.
	filter filter
	misses uint64
}

// A tail is what has been added of one kind since the last flush.
type tail struct {
	count uint32
	// sealed are the pages of the chunks written, the first of which may
	// replace the last stored one. The open chunk follows them.
	sealed   []page.Number
	replaced page.Number
	open     *chunk
}

// A reference is a kind, and a count of terms beyond the stored ones.
const referenceBits = 30

// NewWriter extends a dictionary, using about memory bytes.
func NewWriter(forest *tree.Forest, root Root, pages *page.Writer, memory int64) *Writer {
	return &Writer{stored: Reader{forest, &root}, pages: pages, memory: memory, added: newTable(smallestTable)}
}

func (w *Writer) id(reference uint32) tuple.ID {
	kind := reference >> referenceBits
	return tuple.ID(kind)<<kindShift | tuple.ID(w.stored.Root.Count[kind]+uint64(reference%(1<<referenceBits)))
}

// Lookup returns the ID of a term, or tuple.None.
func (w *Writer) Lookup(ctx context.Context, term string) (tuple.ID, error) {
	return w.find(ctx, term, uint32(xxh3.HashString(term)>>32))
}

// Intern returns the ID of a term that is not empty, adding it if it is new.
func (w *Writer) Intern(ctx context.Context, term string) (tuple.ID, error) {
	return w.intern(ctx, term, uint32(xxh3.HashString(term)>>32))
}

// InternBatch appends to ids the ID of each term of a batch, from term 0 on.
func (w *Writer) InternBatch(ctx context.Context, ids []tuple.ID, batch *rdf.Batch) ([]tuple.ID, error) {
	terms := uint32(batch.Terms())
	// These loads do not depend on each other, so their cache misses overlap.
	var touched uint64
	for n := uint32(1); n <= terms; n++ {
		touched |= w.added.slots[w.added.home(uint32(batch.Hash(n)>>32))]
	}
	runtime.KeepAlive(touched)
	ids = append(ids, tuple.None)
	for n := uint32(1); n <= terms; n++ {
		text := batch.Bytes(n)
		id, err := w.intern(ctx, unsafe.String(unsafe.SliceData(text), len(text)), uint32(batch.Hash(n)>>32))
		if err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	return ids, nil
}

// intern does not keep term.
func (w *Writer) intern(ctx context.Context, term string, hash uint32) (tuple.ID, error) {
	if id, err := w.find(ctx, term, hash); id != tuple.None || err != nil {
		return id, err
	}
	if err := w.noteDatatype(ctx, term); err != nil {
		return tuple.None, err
	}
	if w.added.crowded() {
		// While the table doubles, both sizes are in memory.
		if size := int64(w.added.size()); 3*8*size <= w.memory && size < 1<<referenceBits {
			w.added.grow()
		} else if _, err := w.Flush(ctx); err != nil {
			return tuple.None, err
		}
	}
	kind := uint32(rdf.Term(term).Kind() - rdf.KindIRI)
	if err := w.appendTerm(kind, unsafe.Slice(unsafe.StringData(term), len(term))); err != nil {
		return tuple.None, err
	}
	reference := kind<<referenceBits | w.tails[kind].count
	w.added.add(uint64(hash)<<32 | uint64(reference))
	return w.id(reference), nil
}

// noteDatatype records the datatype of a term, if it is a literal that names one.
func (w *Writer) noteDatatype(ctx context.Context, term string) error {
	if term[0] != '"' || term[len(term)-1] != '>' {
		return nil
	}
	iri, typed := strings.CutPrefix(term[strings.LastIndexByte(term, '"'):], `"^^`)
	if !typed || iri == string(w.datatype) {
		return nil
	}
	id, err := w.Intern(ctx, iri)
	if err != nil {
		return err
	}
	if w.datatypes == nil {
		w.datatypes = map[tuple.ID]struct{}{}
	}
	w.datatypes[id], w.datatype = struct{}{}, append(w.datatype[:0], iri...)
	return nil
}

func (w *Writer) find(ctx context.Context, term string, hash uint32) (tuple.ID, error) {
	for i := w.added.home(hash); w.added.slots[i] != 0; i++ {
		if slot := w.added.slots[i]; uint32(slot>>32) == hash {
			id := w.id(uint32(slot))
			if same, err := w.hasText(id, term); same || err != nil {
				return id, err
			}
		}
	}
	if w.filter != nil && !w.filter.mayHave(hash) {
		return tuple.None, nil
	}
	id, err := w.stored.find(term, hash)
	if id != tuple.None || err != nil || w.filter != nil {
		return id, err
	}
	// A miss may decode a leaf, so by now the misses may have cost as much as a scan.
	if w.misses++; w.misses > 64+w.stored.Root.Terms()/1024 {
		err = w.buildFilter(ctx)
	}
	return tuple.None, err
}

// Terms returns the number of terms.
func (r *Root) Terms() uint64 { return r.Count[0] + r.Count[1] + r.Count[2] }

func (w *Writer) buildFilter(ctx context.Context) error {
	known := make(filter, min(int64(w.stored.Root.Terms()/4), w.memory/32)+1)
	cursor := w.stored.Forest.Cursor(w.stored.Root.Hashes)
	for block := cursor.Seek(nil); block != nil; block = cursor.Next() {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, hash := range block[0] {
			known.add(uint32(hash))
		}
	}
	if err := cursor.Err(); err != nil {
		return err
	}
	w.filter = known
	return nil
}

// firstKey returns the chunk that the first added term of a kind is in.
func (w *Writer) firstKey(kind uint32) tuple.ID {
	key, _ := place(w.id(kind<<referenceBits | 1))
	return key
}

// hasText compares a term with one added since the last flush.
func (w *Writer) hasText(id tuple.ID, term string) (same bool, err error) {
	kind := uint32(id >> kindShift)
	key, i := place(id)
	t, pager := &w.tails[kind], w.stored.Forest.Pager()
	holder := t.open
	if n := int(key - w.firstKey(kind)); n < len(t.sealed) {
		if holder, err = page.Load(pager, t.sealed[n], decodeChunk); err != nil {
			return false, err
		}
	}
	if holder.page(i) == 0 {
		return string(holder.bytes(i)) == term, nil
	}
	long, err := page.Load(pager, holder.page(i), decodeLong)
	return err == nil && *long == term, err
}

func (w *Writer) appendTerm(kind uint32, text []byte) (err error) {
	t := &w.tails[kind]
	if t.open == nil {
		if err := w.openTail(kind); err != nil {
			return err
		}
	}
	var long page.Number
	if len(text) > longTerm {
		if long, err = w.pages.Put(slices.Clone(text)); err != nil {
			return err
		}
		text = nil
	}
	t.open.add(text, long)
	if t.count++; t.open.count == chunkTerms {
		return w.seal(t)
	}
	return nil
}

// openTail continues the last stored chunk of a kind, if it has room.
func (w *Writer) openTail(kind uint32) (err error) {
	t := &w.tails[kind]
	t.open = new(chunk)
	if w.stored.Root.Count[kind]%chunkTerms == 0 {
		return nil
	}
	if t.replaced, err = new(directory).find(w.stored, w.firstKey(kind)); err != nil {
		return err
	}
	last, err := page.Load(w.stored.Forest.Pager(), t.replaced, decodeChunk)
	if err != nil {
		return err
	}
	for i := range last.count {
		t.open.add(last.bytes(i), last.page(i))
	}
	return nil
}

func (w *Writer) seal(t *tail) error {
	w.scratch = t.open.encode(w.scratch[:0])
	n, err := w.pages.Put(slices.Clone(w.scratch))
	t.sealed = append(t.sealed, n)
	t.open.text, t.open.count, t.open.long = t.open.text[:0], 0, nil
	return err
}

// Flush writes what has been added, and returns the dictionary that has it.
func (w *Writer) Flush(ctx context.Context) (root Root, err error) {
	forest, root := w.stored.Forest, *w.stored.Root
	if w.added.used == 0 {
		return root, nil
	}
	gone, come := make(tuple.Columns, 2), make(tuple.Columns, 2)
	for kind := range uint32(kinds) {
		t, first := &w.tails[kind], w.firstKey(kind)
		if t.open != nil && t.open.count > 0 {
			if err := w.seal(t); err != nil {
				return Root{}, err
			}
		}
		if t.replaced != 0 {
			w.pages.Free(t.replaced)
			gone[0], gone[1] = append(gone[0], first), append(gone[1], tuple.ID(t.replaced))
		}
		for i, n := range t.sealed {
			come[0], come[1] = append(come[0], first+tuple.ID(i)), append(come[1], tuple.ID(n))
		}
		root.Count[kind] += uint64(t.count)
	}
	if root.Chunks, err = forest.Replace(ctx, w.pages, root.Chunks, gone, come); err != nil {
		return Root{}, err
	}
	if root.Hashes, err = forest.Insert(ctx, w.pages, root.Hashes, w.added.sorted(w.id), nil); err != nil {
		return Root{}, err
	}
	datatypes := tree.StreamOf(tuple.Columns{slices.Sorted(maps.Keys(w.datatypes))})
	if root.Datatypes, err = forest.Insert(ctx, w.pages, root.Datatypes, datatypes, nil); err != nil {
		return Root{}, err
	}
	flushed := root
	*w = Writer{stored: Reader{forest, &flushed}, pages: w.pages, memory: w.memory, added: newTable(smallestTable)}
	return root, nil
}
