package syntax

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An Error is a fault at one place in a text.
type Error struct {
	File         string // empty for a text that has no name
	Line, Column int    // from 1; the column counts characters
	Message      string // what is wrong, or what was expected
	Text         string // the part of the line around the fault, if it is known
	Hint         string // what to do about it, if there is advice to give

	mark  int // the characters of Text before the fault
	cause error
}

// Error gives the place and the cause, then shows the line with a mark.
func (e *Error) Error() string {
	lines := []string{strings.TrimPrefix(fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message), ":")}
	if e.Text != "" {
		lines = append(lines, fmt.Sprintf("%5d | %s", e.Line, e.Text), "      | "+strings.Repeat(" ", e.mark)+"^")
	}
	if e.Hint != "" {
		lines = append(lines, e.Hint)
	}
	return strings.Map(printable, strings.Join(lines, "\n"))
}

// Unwrap returns the error that the text ran into, such as a limit on memory.
func (e *Error) Unwrap() error { return e.cause }

// printable keeps a file from driving the terminal.
func printable(r rune) rune {
	if r != '\n' && unicode.IsControl(r) {
		return ' '
	}
	return r
}

// A place is a position in a text, with lines and columns counted from 0.
type place struct {
	file         string
	line, column int
}

// after returns the place that follows some more text.
func (p place) after(text []byte) place {
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		p.line += bytes.Count(text, []byte{'\n'})
		p.column, text = 0, text[last+1:]
	}
	p.column += utf8.RuneCount(text)
	return p
}

func (p place) error(message string) *Error {
	return &Error{File: p.file, Line: p.line + 1, Column: p.column + 1, Message: message}
}

// errorIn returns an error at an offset of a text that starts at p.
func (p place) errorIn(text []byte, at int, message string) *Error {
	const reach = 100 // bytes to either side
	from, to := bytes.LastIndexAny(text[:at], "\r\n")+1, len(text)
	if end := bytes.IndexAny(text[at:], "\r\n"); end >= 0 {
		to = at + end
	}
	before, rest := string(text[max(from, at-reach):at]), string(text[at:min(to, at+reach)])
	if at-from > reach {
		before = "…" + strings.ToValidUTF8(before, "")
	}
	if to-at > reach {
		rest = strings.ToValidUTF8(rest, "") + "…"
	}
	e := p.after(text[:at]).error(message)
	e.Text, e.mark = before+rest, utf8.RuneCountInString(before)
	return e
}

// shortened quotes text from the input for a message.
func shortened(text []byte) string {
	const most = 40
	if len(text) > most {
		return fmt.Sprintf("%q…", bytes.ToValidUTF8(text[:most], nil))
	}
	return fmt.Sprintf("%q", text)
}
