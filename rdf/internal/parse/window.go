package parse

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
)

// A Window slides over a stream. Its text ends only where the syntax says that
// no short token can be cut, so most scanners never have to ask for more.
type Window struct {
	Text []byte // valid, like every offset into it, until the next More
	Pos  int    // the text before it has been dealt with

	doc     *Document
	in      io.Reader
	cut     func([]byte) int
	buffer  []byte // Text, and what was read beyond the cut
	ended   bool
	dropped int64
	placed  int // the offset of position; it only moves on, so many faults stay cheap
	at      Position
	most    int
}

// NewWindow returns an empty window on in. Cut tells how much of a text may be
// shown. The window grows until one token is well past most bytes.
func NewWindow(in io.Reader, doc *Document, most int, cut func([]byte) int) *Window {
	return &Window{doc: doc, in: in, cut: cut, most: most}
}

// Rest returns the text from Pos.
func (w *Window) Rest() []byte { return w.Text[w.Pos:] }

// Offset returns the number of bytes in the stream before Pos.
func (w *Window) Offset() int64 { return w.dropped + int64(w.Pos) }

// ErrFull is what More returns when the text from Pos is too long already.
var ErrFull = errors.New("the window is full")

// More lengthens the text from Pos, and reports false if the stream has ended.
// It about doubles that text, so a scanner can start a long token afresh each
// time and remain linear.
func (w *Window) More() (bool, error) {
	const small, usual = 8 << 10, 256 << 10
	if w.ended {
		return false, nil
	}
	w.slide()
	for shown := len(w.Text); len(w.Text) == shown; {
		pending := len(w.buffer) - w.Pos
		if pending > w.most+usual {
			return false, ErrFull
		}
		room := max(small, int(min(w.dropped, usual)), min(pending, w.most+usual-pending+1))
		var err error
		if w.buffer, err = Fill(w.in, w.buffer, room); errors.Is(err, io.EOF) {
			w.Text, w.ended = w.buffer, true
			return len(w.Text) > shown, nil
		} else if err != nil {
			return false, err
		}
		w.Text = w.buffer[:max(shown, w.cut(w.buffer))]
	}
	return true, nil
}

// slide drops what lies before Pos, but for the start of a line that a message
// might show.
func (w *Window) slide() {
	from := max(w.Pos-shownLine, 0)
	if start := LineStart(bytes.TrimRight(w.Text[from:w.Pos], " \t\r\n")); start > 0 || from == 0 {
		from += start
	} else {
		from = w.Pos
	}
	w.advance(from)
	w.buffer = w.buffer[:copy(w.buffer, w.buffer[from:])]
	w.Text = w.buffer[:len(w.Text)-from]
	w.Pos, w.placed, w.dropped = w.Pos-from, w.placed-from, w.dropped+int64(from)
}

func (w *Window) advance(to int) {
	if to > w.placed {
		w.at.Advance(w.Text[w.placed:to])
		w.placed = to
	}
}

// Place gives a line and a column to a fault with an offset into Text. Faults
// must come in the order of the text.
func (w *Window) Place(fault *lex.Fault) *rdf.SyntaxError {
	fault.At = max(fault.At, w.placed)
	w.advance(fault.At)
	return w.at.describe(w.doc.Name, w.buffer, fault)
}

// Fill appends n bytes of in to buffer, or fewer with the error that stopped
// it. Unlike io.ReadFull it keeps a clean end apart from a truncated stream.
func Fill(in io.Reader, buffer []byte, n int) ([]byte, error) {
	buffer = slices.Grow(buffer, n)
	for end := len(buffer) + n; len(buffer) < end; {
		read, err := in.Read(buffer[len(buffer):end])
		if buffer = buffer[:len(buffer)+read]; err != nil {
			return buffer, err
		}
	}
	return buffer, nil
}
