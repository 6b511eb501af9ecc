package rdfio

import (
	"errors"
	"fmt"
	"io"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/jsonld"
	"github.com/scops/scops/rdf/internal/nquads"
	"github.com/scops/scops/rdf/internal/page"
	"github.com/scops/scops/rdf/internal/rdfxml"
	"github.com/scops/scops/rdf/internal/turtle"
)

// A Writer streams quads out in one format, in bounded memory. Formats that
// nest are written a page of some thousand quads at a time, grouped by graph,
// subject and predicate. After an error every call returns that error.
type Writer struct {
	out     io.Writer
	format  Format
	encoder encoder // nil for the formats that have a line to a quad
	page    []rdf.Quad
	size    int // of the terms in page
	text    []byte
	err     error
}

// An encoder appends the text of a document, a page at a time.
type encoder interface {
	Append(dst []byte, quads []rdf.Quad) ([]byte, error)
	AppendEnd(dst []byte) []byte
}

const (
	pageQuads = 8 << 10
	pageBytes = 4 << 20
	lineBytes = 64 << 10
)

var errClosed = errors.New("the RDF writer is closed")

// NewWriter returns a writer to w. Turtle, TriG and RDF/XML declare those of the
// prefixes that they use.
func NewWriter(w io.Writer, f Format, prefixes rdf.Prefixes) *Writer {
	writer := &Writer{out: w, format: f}
	switch f {
	case NTriples, NQuads:
	case Turtle, TriG:
		writer.encoder = turtle.NewEncoder(prefixes)
	case RDFXML:
		writer.encoder = rdfxml.NewEncoder(prefixes)
	case JSONLD:
		writer.encoder = new(jsonld.Encoder)
	default:
		writer.err = unknownFormat(string(f))
	}
	return writer
}

// Write adds a quad. It is an error if the format cannot hold it, and such an
// error may come from a later call.
func (w *Writer) Write(q rdf.Quad) error {
	if w.err == nil {
		w.err = w.check(q)
	}
	if w.err != nil {
		return w.err
	}
	if w.encoder == nil {
		w.text = nquads.Append(w.text, q)
	} else {
		w.page = append(w.page, q)
		w.size += len(q.Subject) + len(q.Predicate) + len(q.Object) + len(q.Graph)
	}
	if len(w.text) >= lineBytes || len(w.page) >= pageQuads || w.size >= pageBytes {
		w.err = w.flush(false)
	}
	return w.err
}

// WriteBatch adds the quads of a batch, so a source can emit straight to it.
func (w *Writer) WriteBatch(b *rdf.Batch) error {
	for _, q := range b.AppendQuads(make([]rdf.Quad, 0, len(b.Quads))) {
		if err := w.Write(q); err != nil {
			return err
		}
	}
	return w.err
}

// Close ends the document and writes all that is left. It does not close the
// underlying writer.
func (w *Writer) Close() error {
	if errors.Is(w.err, errClosed) {
		return nil
	}
	if w.err == nil {
		w.err = w.flush(true)
	}
	if w.err != nil {
		return w.err
	}
	w.err = errClosed
	return nil
}

func (w *Writer) check(q rdf.Quad) error {
	isNode := func(t rdf.Term) bool { return t.Kind() == rdf.KindIRI || t.Kind() == rdf.KindBlank }
	switch {
	case !isNode(q.Subject) || q.Predicate.Kind() != rdf.KindIRI || q.Object == "" || q.Graph != "" && !isNode(q.Graph):
		return fmt.Errorf("%.200q is not an RDF statement", nquads.Append(nil, q))
	case q.Graph != "" && !w.format.HasGraphs():
		return fmt.Errorf("%s cannot hold the named graph %s: use nquads, trig or jsonld", w.format, q.Graph)
	}
	return nil
}

func (w *Writer) flush(last bool) (err error) {
	if w.encoder != nil {
		if w.text, err = w.encoder.Append(w.text, page.Grouped(w.page)); err != nil {
			return err
		}
		if last {
			w.text = w.encoder.AppendEnd(w.text)
		}
	}
	if len(w.text) > 0 {
		_, err = w.out.Write(w.text)
	}
	w.page, w.size, w.text = w.page[:0], 0, w.text[:0]
	return err
}
