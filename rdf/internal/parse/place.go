package parse

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
)

// A Position counts the lines before a point of a text, and the characters
// before it on its line. Readers work it out only when they drop text or meet a
// fault, never a character at a time.
type Position struct {
	Lines, Columns int
	afterCR        bool
}

// Advance moves over text. A line ends with LF, CR or CRLF.
func (p *Position) Advance(text []byte) {
	if len(text) == 0 {
		return
	}
	p.Lines += bytes.Count(text, []byte("\n"))
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		p.Lines += returns - bytes.Count(text, []byte("\r\n"))
	}
	if p.afterCR && text[0] == '\n' {
		p.Lines--
	}
	start := LineStart(text)
	if start > 0 {
		p.Columns = 0
	}
	p.Columns += utf8.RuneCount(text[start:])
	p.afterCR = text[len(text)-1] == '\r'
}

// LineStart returns the offset of the last line of text.
func LineStart(text []byte) int {
	i := len(text)
	for i > 0 && text[i-1] != '\n' && text[i-1] != '\r' {
		i--
	}
	return i
}

// LineEnd returns the length of the first line of text.
func LineEnd(text []byte) int {
	i := 0
	for i < len(text) && text[i] != '\n' && text[i] != '\r' {
		i++
	}
	return i
}

// shownLine is how far into a line a fault can be and still have the line shown.
const shownLine = 4 << 10

// Place gives a fault its line and column. The text starts at p.
func (p Position) Place(file string, text []byte, fault *lex.Fault) *rdf.SyntaxError {
	p.Advance(text[:fault.At])
	return p.describe(file, text, fault)
}

// describe is Place for a position that is already at the fault.
func (p Position) describe(file string, text []byte, fault *lex.Fault) *rdf.SyntaxError {
	const shownAfter = 512
	err := &rdf.SyntaxError{File: file, Line: p.Lines + 1, Column: p.Columns + 1, Message: fault.Message, Hint: fault.Hint}
	before := text[max(fault.At-shownLine, 0):fault.At]
	before = before[LineStart(before):]
	if utf8.RuneCount(before) == p.Columns {
		after := text[fault.At:min(fault.At+shownAfter, len(text))]
		err.Text = strings.ToValidUTF8(string(before)+string(after[:LineEnd(after)]), "\uFFFD")
	}
	return err
}
