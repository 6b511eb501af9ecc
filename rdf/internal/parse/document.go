// Package parse is what the readers of all syntaxes stand on: the settings of
// one document, a window on its text, a builder of batches, and a way to parse
// on many cores and still deliver in order.
package parse

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
)

// A Document says how to read one text and where its quads go.
type Document struct {
	Name      string
	Base      string
	BaseGiven bool     // by the user, and not just the file's own address
	Graph     rdf.Term // takes the place of the default graph

	Strict  bool // accept the grammar and nothing more
	Lenient bool // skip what is bad, where the syntax can find its feet again

	Scope      string // starts the document's blank node labels; no other document has it
	KeepLabels bool   // labels that the text gives stay outside the scope

	MaxTerm, MaxDepth int
	MaxExpansion      int64
	MaxMemory         int64

	Parts *Pool
	Emit  func(*Part) error // takes the part over
}

// A Part is a batch together with what else was met while it was filled.
type Part struct {
	rdf.Batch
	Prefixes []Prefix
	Skipped  []*rdf.SyntaxError
}

// HeavyBytes is a size that only a very long term gives to a part or a chunk.
const HeavyBytes = 4 << 20

// Heavy makes a part, even a nil one, a [Value].
func (p *Part) Heavy() bool { return p != nil && p.Size() >= HeavyBytes }

// A Prefix is a declared abbreviation.
type Prefix struct{ Name, Namespace string }

// A Pool recycles parts. The zero Pool is ready to use.
type Pool struct {
	free sync.Pool
	// Buffers holds *[]byte, for text on its way to a parser.
	Buffers sync.Pool
}

// Get returns an empty part.
func (p *Pool) Get() *Part {
	if part, ok := p.free.Get().(*Part); ok {
		return part
	}
	return new(Part)
}

// Put takes back a part that nobody refers to any more.
func (p *Pool) Put(part *Part) {
	if part.Heavy() {
		return
	}
	part.Reset()
	part.Prefixes, part.Skipped = nil, nil
	p.free.Put(part)
}

// AppendBlank appends the term for a labelled blank node. A long label gives
// way to its hash, so labels do not grow with each export and load; so does
// one that N-Triples could not write.
func (d *Document) AppendBlank(dst, label []byte) []byte {
	const longest = 32
	dst = append(dst, "_:"...)
	writable := len(label) > 0 && lex.BlankLabel(label) == len(label)
	if d.KeepLabels && writable {
		return append(dst, label...)
	}
	dst = append(dst, d.Scope...)
	if writable && len(label) <= longest {
		return append(append(dst, '_'), label...)
	}
	var sum [16]byte
	hash := xxh3.Hash128(label)
	binary.BigEndian.PutUint64(sum[:], hash.Hi)
	binary.BigEndian.PutUint64(sum[8:], hash.Lo)
	return hex.AppendEncode(append(dst, 'h'), sum[:])
}

func (d *Document) appendAnonymous(dst []byte, n uint64) []byte {
	dst = append(append(dst, "_:"...), d.Scope...)
	return strconv.AppendUint(append(dst, '-'), n, 10)
}

// TooLong is the fault of a term, or of what should be one, past the limit.
func (d *Document) TooLong(at int, what string) *lex.Fault {
	return pastLimit(at, fmt.Sprintf("this %s is longer than the limit of %d bytes", what, d.MaxTerm), "--max-term")
}

// TooDeep is the fault of nesting past the limit.
func (d *Document) TooDeep(at int) *lex.Fault {
	return pastLimit(at, fmt.Sprintf("the nesting is deeper than the limit of %d levels", d.MaxDepth), "--max-depth")
}

// TooExpanded is the fault of entities that stand for too much text.
func (d *Document) TooExpanded(at int) *lex.Fault {
	return pastLimit(at, fmt.Sprintf("entities expand to more than the limit of %d bytes", d.MaxExpansion), "--max-expansion")
}

func pastLimit(at int, message, flag string) *lex.Fault {
	return &lex.Fault{At: at, Message: message + " (" + flag + ")"}
}

// MaxBase bounds a base IRI, because every relative IRI grows by its length.
const MaxBase = 4 << 10

// LongBase is the fault of a base past [MaxBase].
func LongBase(at int) *lex.Fault {
	return lex.Faultf(at, "the base IRI is longer than the limit of %d bytes", MaxBase)
}

// Relative is the fault of a relative IRI that cannot be resolved.
func Relative[T lex.Text](at int, iri T) *lex.Fault {
	fault := lex.Faultf(at, "the IRI %s is relative, and there is no base to resolve it against", lex.Quote(iri))
	fault.Hint = "make it absolute, or give a base with --base"
	return fault
}

// AppendDatatype makes a typed literal of term, which is a plain one so far.
// The datatype is a term too, and must not lie in the spare capacity of term.
func AppendDatatype(term, datatype []byte) []byte {
	if string(datatype) == "<"+lex.XSD+"string>" {
		return term
	}
	return append(append(term, "^^"...), datatype...)
}

// ConvertOWL is the advice for an ontology in one of OWL's own syntaxes.
const ConvertOWL = "save it as Turtle or RDF/XML in Protégé (File, Save as), or run: robot convert --input FILE --output out.ttl"
