package rdfio

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/parse"
)

// A Mode says what to do with text that is outside the grammar.
type Mode uint8

const (
	// Default also accepts a few habits of real files whose meaning is plain,
	// such as <> in N-Triples, and lets content overrule a file's extension.
	Default Mode = iota
	// Strict accepts the grammar and nothing else.
	Strict
	// Lenient is Default, and skips bad lines of N-Triples and N-Quads, bad
	// statements of Turtle and TriG, bad children of rdf:RDF in RDF/XML, and
	// ill-formed terms in JSON-LD. A fault in the XML or the JSON itself is
	// still an error.
	Lenient
)

// The limits that hold unless [Limits] sets others.
const (
	DefaultMaxTerm      = 64 << 20
	DefaultMaxDepth     = 1000
	DefaultMaxExpansion = 16 << 20
	DefaultMaxMemory    = 4 << 30
)

// Limits bound what one document can cost. A zero field takes its default.
type Limits struct {
	Term      int   // bytes in one term; 512 MiB at the most
	Depth     int   // levels of brackets, elements or objects; 100,000 at the most
	Expansion int64 // bytes that XML entities may stand for, beyond ten times the text read
	Memory    int64 // bytes for a JSON-LD object, which must be expanded in one piece
}

// Options say how to read. The zero value is ready to use.
type Options struct {
	// Format is the syntax. If empty, each document's name and content tell.
	Format Format
	// Base resolves relative IRIs. If empty, a file's base is its own file: IRI,
	// and a stream has none.
	Base string
	// Graph receives the triples of the default graph. Named graphs stay.
	Graph rdf.Term
	Mode  Mode
	// KeepBlankLabels leaves blank node labels as written. Otherwise they get a
	// random prefix, so no two documents or readings share a blank node.
	KeepBlankLabels bool
	Limits          Limits
	// Stdin is what the path "-" stands for. If nil, it is os.Stdin.
	Stdin io.Reader
	// Fetch gets a remote JSON-LD context. If nil, those are refused. It may be
	// called from several goroutines at once.
	Fetch func(ctx context.Context, url string) (io.ReadCloser, error)

	// The callbacks are optional. They run on the goroutine that runs the
	// source, in document order.

	// OnPrefix is told each prefix that a document declares.
	OnPrefix func(name, namespace string)
	// OnProgress is told how many bytes have been read, counted before they are
	// unpacked. The total is 0 if it is not known.
	OnProgress func(done, total int64)
	// OnSkip is told each fault that Lenient passes over.
	OnSkip func(*rdf.SyntaxError)
}

func (o *Options) check() error {
	if o.Format != "" && o.Format.MediaType() == "" {
		return unknownFormat(string(o.Format))
	}
	if len(o.Base) > parse.MaxBase {
		return errors.New(parse.LongBase(0).Message)
	}
	if o.Base != "" {
		if err := rdf.CheckIRI(o.Base); err != nil {
			return fmt.Errorf("the base: %w", err)
		}
	}
	if o.Graph == "" || o.Graph.Kind() == rdf.KindBlank {
		return nil
	}
	iri := strings.TrimSuffix(strings.TrimPrefix(string(o.Graph), "<"), ">")
	if rdf.IRI(iri) != o.Graph {
		return fmt.Errorf("the graph %q is not the term of an IRI", string(o.Graph))
	}
	if err := rdf.CheckIRI(iri); err != nil {
		return fmt.Errorf("the graph: %w", err)
	}
	return nil
}

// document returns the settings for one reading of one document.
func (o *Options) document(name, base string, parts *parse.Pool) *parse.Document {
	const scopeLetters = 14 // 70 random bits
	return &parse.Document{
		Name: name, Base: cmp.Or(o.Base, base), BaseGiven: o.Base != "", Graph: o.Graph,
		Strict: o.Mode == Strict, Lenient: o.Mode == Lenient,
		Scope: "b" + strings.ToLower(rand.Text()[:scopeLetters]), KeepLabels: o.KeepBlankLabels,
		MaxTerm:      min(limit(o.Limits.Term, DefaultMaxTerm), parse.MaxBatchBytes/2),
		MaxDepth:     min(limit(o.Limits.Depth, DefaultMaxDepth), 100_000),
		MaxExpansion: limit(o.Limits.Expansion, DefaultMaxExpansion),
		MaxMemory:    limit(o.Limits.Memory, DefaultMaxMemory),
		Parts:        parts,
	}
}

func limit[T int | int64](given, otherwise T) T {
	if given > 0 {
		return given
	}
	return otherwise
}
