package rdfio

import (
	"bytes"
	"context"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/scops/scops/rdf/internal/decode"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// DecodeText returns what a [NewTextReader] reads from data.
func DecodeText(name string, data []byte) (string, error) {
	text, err := io.ReadAll(NewTextReader(name, bytes.NewReader(data)))
	if err != nil {
		return "", err
	}
	return string(text), nil
}

// NewTextReader reads a file of queries, rules or facts as RDF documents are
// read: unpacked, without a byte-order mark, and turned from UTF-16 or UTF-32
// into UTF-8. Bytes that are not UTF-8 give an [rdf.SyntaxError] in the named
// file. Line ends stay as they are.
func NewTextReader(name string, r io.Reader) io.Reader {
	return &textReader{input: input{name: name}, raw: r}
}

type textReader struct {
	input  input
	raw    io.Reader
	window *parse.Window // nil until the first Read
	err    error
}

func (t *textReader) Read(p []byte) (int, error) {
	if t.err == nil && (t.window == nil || len(t.window.Rest()) == 0) {
		if t.err = t.fill(); !errors.Is(t.err, io.EOF) {
			t.err = t.input.blame(t.err)
		}
	}
	if t.err != nil {
		return 0, t.err
	}
	n := copy(p, t.window.Rest())
	t.window.Pos += n
	return n, nil
}

func (t *textReader) fill() error {
	if t.window == nil {
		text, err := decode.Open(context.Background(), t.raw)
		if err != nil {
			return err
		}
		t.window = parse.NewWindow(text, &parse.Document{Name: t.input.name}, 0, wholeCharacters)
	}
	switch more, err := t.window.More(); {
	case err != nil:
		return err
	case !more:
		return io.EOF
	}
	if fault := lex.CheckUTF8(t.window.Rest()); fault != nil {
		return t.window.Place(fault.Shift(t.window.Pos))
	}
	return nil
}

// wholeCharacters leaves out the last character, which may be unfinished.
func wholeCharacters(text []byte) int {
	for end := len(text) - 1; end >= max(len(text)-utf8.UTFMax, 0); end-- {
		if utf8.RuneStart(text[end]) {
			return end
		}
	}
	return len(text)
}
