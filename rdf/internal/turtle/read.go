// Package turtle reads and writes Turtle and TriG.
//
// The reader descends recursively, a method to a production, straight on the
// bytes of a sliding window. Terms go onto the stack of a [parse.Builder], so
// nothing is allocated for a triple.
package turtle

import (
	"bytes"
	"errors"
	"io"

	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

type parser struct {
	*parse.Window
	doc    *parse.Document
	out    *parse.Builder
	graphs bool

	base     string
	prefixes map[string]string
	depth    int
	inGraph  bool

	term, datatype []byte
}

// A stop unwinds the descent as far as the statement, by a panic that attempt
// recovers. It holds a fault of the text or an error of the stream.
type stop struct {
	fault *lex.Fault
	err   error
}

// Read parses TriG, or Turtle if graphs is false.
func Read(in io.Reader, doc *parse.Document, graphs bool) error {
	p := newParser(in, doc, graphs)
	for more := true; more; {
		stopped := p.attempt(func() { more = p.statement() })
		if stopped.fault != nil {
			stopped.err = p.skip(stopped.fault)
		}
		if stopped.err != nil {
			return stopped.err
		}
		if err := p.out.EndStatement(); err != nil {
			return err
		}
	}
	return p.out.Close()
}

// Accepts reports whether text is TriG, or the start of TriG if it is not whole.
// The document gives the settings, and gets no part.
func Accepts(text []byte, whole bool, doc parse.Document) bool {
	doc.Emit = func(*parse.Part) error { return nil }
	p := newParser(bytes.NewReader(text), &doc, true)
	stopped := p.attempt(func() {
		for more := true; more; {
			more = p.statement()
		}
	})
	return stopped == stop{} || !whole && stopped.fault != nil && stopped.fault.Short
}

func newParser(in io.Reader, doc *parse.Document, graphs bool) *parser {
	return &parser{
		Window: parse.NewWindow(in, doc, doc.MaxTerm, afterDelimiter),
		doc:    doc, out: parse.NewBuilder(doc), graphs: graphs,
		base: doc.Base, prefixes: map[string]string{},
	}
}

// afterDelimiter finds the last point of text that can be inside no token but
// an IRI, a string or a comment.
func afterDelimiter(text []byte) int {
	for end := len(text); end > 1; end-- {
		switch text[end-1] {
		case ' ', '\t', '\n', '\r', '>', ',', ';', '(', ')', '[', ']':
			if text[end-2] != '\\' {
				return end
			}
		}
	}
	return 0
}

func (p *parser) attempt(step func()) (stopped stop) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stop:
			stopped = cause
		default:
			panic(cause)
		}
	}()
	step()
	return stop{}
}

func (p *parser) fail(fault *lex.Fault) {
	if fault != nil {
		panic(stop{fault: fault})
	}
}

func (p *parser) check(err error) {
	if err != nil {
		panic(stop{err: err})
	}
}

func (p *parser) expected(what string) {
	fault := lex.Expected(p.Text, p.Pos, what)
	switch rest := p.Rest(); {
	case len(rest) == 0:
		// The end of the last line shows more than the empty line after it.
		fault.At = len(bytes.TrimRight(p.Text, " \t\r\n"))
	case bytes.HasPrefix(rest, []byte("{|")) || bytes.HasPrefix(rest, []byte("--")) || string(p.keyword()) == "VERSION":
		fault.Hint = "the additions of RDF 1.2 are not supported"
	case rest[0] == '{' && !p.graphs:
		fault.Hint = "if this starts a named graph, use --format trig"
	case rest[0] == '=' || rest[0] == '?':
		fault.Hint = "of Notation3 only the Turtle subset is read, not rules or variables"
	}
	p.fail(fault)
}

// more lengthens the window, and reports false at the end of the document.
func (p *parser) more() bool {
	more, err := p.More()
	if errors.Is(err, parse.ErrFull) {
		err = p.Place(p.doc.TooLong(p.Pos, "term"))
	}
	p.check(err)
	return more
}

// end is what peek returns when there is no more text.
const end = -1

// peek skips white space and comments, and returns the byte after them.
func (p *parser) peek() int {
	for p.Pos < len(p.Text) || p.more() {
		switch c := p.Text[p.Pos]; c {
		case ' ', '\t', '\n', '\r':
			p.Pos++
		case '#':
			n := len(p.restOfLine())
			p.Pos += n
		default:
			return int(c)
		}
	}
	return end
}

func (p *parser) restOfLine() []byte {
	for {
		if n := parse.LineEnd(p.Rest()); p.Pos+n < len(p.Text) || !p.more() {
			return p.Rest()[:n]
		}
	}
}

func (p *parser) accept(c byte) bool {
	if p.peek() != int(c) {
		return false
	}
	p.Pos++
	return true
}

func (p *parser) expect(c byte, what string) {
	if !p.accept(c) {
		p.expected(what)
	}
}

// keyword returns the bare word at the window's position, if there is one that
// is not the prefix of a name.
func (p *parser) keyword() []byte {
	rest := p.Rest()
	n := lex.Prefix(rest)
	if n < len(rest) && rest[n] == ':' {
		return nil
	}
	// A dot after a keyword ends the statement.
	if dot := bytes.IndexByte(rest[:n], '.'); dot >= 0 {
		n = dot
	}
	return rest[:n]
}
