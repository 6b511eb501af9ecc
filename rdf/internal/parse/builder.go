package parse

import (
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
)

// A part is sent on at the end of a statement once it is this large, and in the
// middle of one when it is overfull times as large.
const (
	partQuads = 8 << 10
	partBytes = 1 << 20
	overfull  = 16
)

// A Builder fills parts for a syntax that nests. The terms that the reader
// still needs lie on a stack, which is carried from one part to the next.
type Builder struct {
	doc       *Document
	part      *Part
	stack     []uint32 // term numbers in part; the first two are the graphs
	carried   int      // bytes that the stack brought into part
	anonymous uint64
	scratch   []byte

	// The part's size when the statement began; quads is -1 if some of the
	// statement has been sent on.
	quads, terms int
}

// A Ref is a place on a builder's stack.
type Ref int

// The places that every stack starts with.
const (
	DefaultGraph Ref = iota
	Graph            // the graph that Add adds to
)

// NewBuilder returns a builder that adds to the document's default graph.
func NewBuilder(doc *Document) *Builder {
	b := &Builder{doc: doc, part: doc.Parts.Get()}
	b.Copy(b.Push([]byte(doc.Graph)))
	b.terms = b.part.Terms()
	return b
}

// Push puts a term on the stack. It copies the bytes.
func (b *Builder) Push(term []byte) Ref {
	n, _ := b.part.Intern(term)
	b.stack = append(b.stack, n)
	return Ref(len(b.stack) - 1)
}

// PushRDF puts a name of the RDF vocabulary on the stack.
func (b *Builder) PushRDF(local string) Ref {
	b.scratch = append(append(append(b.scratch[:0], "<"+lex.RDF...), local...), '>')
	return b.Push(b.scratch)
}

// PushBlank puts a labelled blank node on the stack.
func (b *Builder) PushBlank(label []byte) Ref {
	b.scratch = b.doc.AppendBlank(b.scratch[:0], label)
	return b.Push(b.scratch)
}

// PushAnonymous puts a new blank node on the stack.
func (b *Builder) PushAnonymous() Ref {
	b.anonymous++
	b.scratch = b.doc.appendAnonymous(b.scratch[:0], b.anonymous)
	return b.Push(b.scratch)
}

// Copy pushes the term at a place once more.
func (b *Builder) Copy(from Ref) Ref {
	b.stack = append(b.stack, b.stack[from])
	return Ref(len(b.stack) - 1)
}

// Set replaces the term at one place by that at another.
func (b *Builder) Set(place, from Ref) { b.stack[place] = b.stack[from] }

// Top returns the place of the next push.
func (b *Builder) Top() Ref { return Ref(len(b.stack)) }

// Drop pops a place and all above it.
func (b *Builder) Drop(from Ref) { b.stack = b.stack[:from] }

// DropAll pops all but the two graphs.
func (b *Builder) DropAll() { b.Drop(Graph + 1) }

// Add adds a triple to the current graph.
func (b *Builder) Add(subject, predicate, object Ref) error {
	b.part.Quads = append(b.part.Quads, [4]uint32{b.stack[subject], b.stack[predicate], b.stack[object], b.stack[Graph]})
	if !b.filled(overfull) {
		return nil
	}
	b.quads = -1
	return b.flush()
}

// AddRDF adds a triple whose predicate is a name of the RDF vocabulary.
func (b *Builder) AddRDF(subject Ref, local string, object Ref) error {
	predicate := b.PushRDF(local)
	defer b.Drop(predicate)
	return b.Add(subject, predicate, object)
}

// Declare notes a prefix.
func (b *Builder) Declare(name, namespace string) {
	b.part.Prefixes = append(b.part.Prefixes, Prefix{name, namespace})
}

// EndStatement marks a point that Skip can go back to.
func (b *Builder) EndStatement() error {
	var err error
	if b.filled(1) {
		err = b.flush()
	}
	b.quads, b.terms = len(b.part.Quads), b.part.Terms()
	return err
}

// Skip takes back the statement being read and notes why. It reports false
// if some of the statement has been sent on already.
func (b *Builder) Skip(why *rdf.SyntaxError) bool {
	if b.quads < 0 {
		return false
	}
	b.DropAll()
	b.part.Truncate(b.quads, b.terms)
	b.Note(why)
	return true
}

// Note reports a fault that has been passed over.
func (b *Builder) Note(why *rdf.SyntaxError) { b.part.Skipped = append(b.part.Skipped, why) }

// Close sends on the last part.
func (b *Builder) Close() error { return b.doc.Emit(b.part) }

func (b *Builder) filled(times int) bool {
	return len(b.part.Quads)+len(b.part.Skipped)+len(b.part.Prefixes) >= times*partQuads ||
		b.part.Size()-b.carried >= max(times*partBytes, b.carried)
}

func (b *Builder) flush() error {
	full := b.part
	b.part = b.doc.Parts.Get()
	for i, n := range b.stack {
		b.stack[i], _ = b.part.Intern(full.Bytes(n))
	}
	b.carried = b.part.Size()
	return b.doc.Emit(full)
}

// Admit pushes a term of the text, unless it is past the limits. The fault is
// at the given offset.
func (b *Builder) Admit(term []byte, at int) (Ref, *lex.Fault) {
	if len(term) > b.doc.MaxTerm {
		return 0, b.doc.TooLong(at, "term")
	}
	if b.part.Size()+len(term) > MaxBatchBytes {
		return 0, lex.Faultf(at, "the terms of the statements that are open here take more than %d bytes", MaxBatchBytes)
	}
	return b.Push(term), nil
}

// MaxBatchBytes keeps a batch well within what its offsets can address.
const MaxBatchBytes = 1 << 30

// A List builds an RDF collection, one member at a time.
type List struct {
	Head  Ref // rdf:nil until there is a member
	last  Ref
	empty bool
}

// PushList starts a collection, and leaves its head on the stack.
func (b *Builder) PushList() List {
	head := b.PushRDF("nil")
	return List{Head: head, last: b.Copy(head), empty: true}
}

// AddMember appends a member to a collection, and pops it.
func (b *Builder) AddMember(list *List, member Ref) error {
	defer b.Drop(member)
	if err := b.AddCell(list); err != nil {
		return err
	}
	return b.AddRDF(list.last, "first", member)
}

// AddCell appends a cell without a member to a collection.
func (b *Builder) AddCell(list *List) (err error) {
	cell := b.PushAnonymous()
	defer b.Drop(cell)
	if list.empty {
		b.Set(list.Head, cell)
	} else {
		err = b.AddRDF(list.last, "rest", cell)
	}
	b.Set(list.last, cell)
	list.empty = false
	return err
}

// EndList ends a collection, and pops all that is above its head.
func (b *Builder) EndList(list List) error {
	defer b.Drop(list.last)
	if list.empty {
		return nil
	}
	return b.AddRDF(list.last, "rest", b.PushRDF("nil"))
}
