package rdfio

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/decode"
	"github.com/scops/scops/rdf/internal/jsonld"
	"github.com/scops/scops/rdf/internal/nquads"
	"github.com/scops/scops/rdf/internal/parse"
	"github.com/scops/scops/rdf/internal/rdfxml"
	"github.com/scops/scops/rdf/internal/turtle"
)

// Read returns a source of the one document in r, which can be run once. The
// name is for messages and for its extension, and may be empty. The source does
// not return while a call of r.Read is in progress, and makes none afterwards.
func Read(r io.Reader, name string, o Options) rdf.Source {
	only := input{name: name, open: func(context.Context) (io.ReadCloser, error) { return io.NopCloser(r), nil }}
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		return o.run(ctx, []input{only}, 0, emit)
	}
}

// Parse returns the quads of a short document.
func Parse(text string, o Options) ([]rdf.Quad, error) {
	return Read(strings.NewReader(text), "", o).Collect(context.Background())
}

// An input is a document that has not been opened yet.
type input struct {
	name, base string
	open       func(context.Context) (io.ReadCloser, error)
}

// A delivery is a part, and the bytes of input that went into it.
type delivery struct {
	*parse.Part
	bytes int64
}

// Together these bound the memory of parsing ahead to some tens of megabytes.
const (
	documentsAtOnce = 4
	partsAhead      = 16
)

func (o *Options) run(ctx context.Context, inputs []input, total int64, emit func(*rdf.Batch) error) error {
	if err := o.check(); err != nil {
		return err
	}
	var parts parse.Pool
	jobs := func(yield func(parse.Job[delivery]) bool) {
		for _, in := range inputs {
			job := func(ctx context.Context, send func(delivery) error) error {
				return in.blame(o.readInput(ctx, in, &parts, send))
			}
			if !yield(job) {
				return
			}
		}
	}
	var done int64
	return parse.Ordered(ctx, min(runtime.GOMAXPROCS(0), documentsAtOnce), partsAhead, jobs, func(d delivery) error {
		defer parts.Put(d.Part)
		o.announce(d.Part)
		if len(d.Quads) > 0 {
			if err := emit(&d.Batch); err != nil {
				return err
			}
		}
		if done += d.bytes; o.OnProgress != nil {
			o.OnProgress(done, total)
		}
		return nil
	})
}

func (o *Options) announce(part *parse.Part) {
	if o.OnPrefix != nil {
		for _, prefix := range part.Prefixes {
			o.OnPrefix(prefix.Name, prefix.Namespace)
		}
	}
	if o.OnSkip != nil {
		for _, fault := range part.Skipped {
			o.OnSkip(fault)
		}
	}
}

// blame sees to it that an error names the input.
func (in input) blame(err error) error {
	var fault *rdf.SyntaxError
	switch {
	case err == nil || in.name == "" || errors.Is(err, context.Canceled):
		return err
	case errors.As(err, &fault):
		if fault.File == "" {
			fault.File = in.name
		}
		return err
	case strings.Contains(err.Error(), in.name):
		return err
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

func (o *Options) readInput(ctx context.Context, in input, parts *parse.Pool, send func(delivery) error) error {
	file, err := in.open(ctx)
	if err != nil {
		return err
	}
	defer file.Close()
	counted := &countingReader{r: file}
	text, err := decode.Open(ctx, counted)
	if err != nil {
		return err
	}

	doc := o.document(in.name, in.base, parts)
	doc.Emit = func(part *parse.Part) error { return send(delivery{part, counted.n.Swap(0)}) }
	buffered := bufio.NewReaderSize(text, headSize)
	head, err := peekHead(buffered)
	if err != nil {
		return err
	}
	format, err := head.choose(o.Format, doc)
	if err != nil {
		return err
	}
	switch format {
	case NTriples, NQuads:
		return nquads.Read(ctx, buffered, doc, format == NQuads)
	case Turtle, TriG:
		return turtle.Read(buffered, doc, format == TriG)
	case RDFXML:
		return rdfxml.Read(buffered, doc)
	default:
		return jsonld.Read(ctx, buffered, doc, o.Fetch)
	}
}

type countingReader struct {
	r io.Reader
	n atomic.Int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n.Add(int64(n))
	return n, err
}
