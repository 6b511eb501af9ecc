// Package nquads reads and writes N-Triples and N-Quads.
//
// A line is a statement, so the text is cut into chunks at line ends and each
// chunk is parsed into a batch on a core of its own. A term without escapes is
// already in the form of an [rdf.Term], and is looked up in the batch as it
// stands; only when it is new there is it checked.
package nquads

import (
	"context"
	"errors"
	"io"
	"iter"
	"runtime"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/parse"
)

// Chunks start small, for the sake of short documents, and double.
const (
	firstChunk = 16 << 10
	fullChunk  = 1 << 20
)

// A parsed chunk counts its lines from 1, because no chunk knows how many went
// before it.
type parsed struct {
	*parse.Part
	lines int
	fault *rdf.SyntaxError
}

// Read parses N-Quads, or N-Triples if graphs is false.
func Read(ctx context.Context, in io.Reader, doc *parse.Document, graphs bool) error {
	lines := 0
	width := min(runtime.GOMAXPROCS(0), 8) + 1
	return parse.Ordered(ctx, width, 1, chunks(in, doc, graphs), func(chunk parsed) error {
		if chunk.fault != nil {
			chunk.fault.Line += lines
			return chunk.fault
		}
		for _, skipped := range chunk.Skipped {
			skipped.Line += lines
		}
		lines += chunk.lines
		return doc.Emit(chunk.Part)
	})
}

// chunks cuts the text into whole lines, and yields a job to parse each chunk.
func chunks(in io.Reader, doc *parse.Document, graphs bool) iter.Seq[parse.Job[parsed]] {
	return func(yield func(parse.Job[parsed]) bool) {
		buffers := &doc.Parts.Buffers
		var unfinished []byte
		for size, ended := firstChunk, false; !ended; size = min(2*size, fullChunk) {
			buffer, reused := buffers.Get().(*[]byte)
			if !reused {
				buffer = new([]byte)
			}
			text, end, err := wholeLines(in, append((*buffer)[:0], unfinished...), size, doc.MaxTerm+fullChunk)
			*buffer, unfinished, ended = text, append(unfinished[:0], text[end:]...), err != nil

			done := make(chan struct{})
			job := func(_ context.Context, send func(parsed) error) error {
				defer close(done)
				defer buffers.Put(buffer)
				switch {
				case errors.Is(err, parse.ErrFull):
					return send(parsed{fault: parse.Position{}.Place(doc.Name, text, doc.TooLong(0, "line"))})
				case err != nil && !errors.Is(err, io.EOF):
					return err
				}
				return parseChunk(text[:end], doc, graphs, send)
			}
			if !yield(job) {
				return
			}
			if end >= parse.HeavyBytes {
				<-done
			}
		}
	}
}

// parseChunk sends one part, or several if there are many lines to skip.
func parseChunk(text []byte, doc *parse.Document, graphs bool, send func(parsed) error) error {
	for {
		result, rest := newChunk(doc, graphs).parse(text)
		if err := send(result); err != nil || len(rest) == 0 {
			return err
		}
		text = rest
	}
}

// wholeLines reads on into text until a line ends, and returns the end of the
// last whole line. At the end of the stream every line is whole.
func wholeLines(in io.Reader, text []byte, size, longest int) (_ []byte, end int, err error) {
	for end == 0 {
		if len(text) > longest {
			return text, len(text), parse.ErrFull
		}
		if text, err = parse.Fill(in, text, max(size, min(len(text), longest-len(text)+1))); err != nil {
			return text, len(text), err
		}
		// A CR at the very end may be the first half of a CRLF.
		if end = len(text); text[end-1] == '\r' {
			end--
		}
		end = parse.LineStart(text[:end])
	}
	return text, end, nil
}

// A Survey counts the sorts of line in a sample of a text.
type Survey struct {
	Triples, Quads, Bad int
	StartsWithQuad      bool
}

// Sample surveys whole lines. The document gives the settings, and gets no part.
func Sample(lines []byte, doc parse.Document) Survey {
	doc.Lenient, doc.Graph = true, ""
	part, _ := newChunk(&doc, true).parse(lines)
	defer doc.Parts.Put(part.Part)
	survey := Survey{Bad: len(part.Skipped)}
	for i, quad := range part.Quads {
		if quad[3] == 0 {
			survey.Triples++
			continue
		}
		survey.Quads++
		survey.StartsWithQuad = survey.StartsWithQuad || i == 0
	}
	return survey
}
