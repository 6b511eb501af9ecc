package rdf

import (
	"fmt"
	"strings"
	"unicode"
)

// A SyntaxError is a fault at one place in a text.
type SyntaxError struct {
	File         string // empty for a text that has no name
	Line, Column int    // from 1, or 0 if the fault has no one place; the column counts characters
	Message      string // what is wrong, or what was expected
	Text         string // the line, if it is known
	Hint         string // what to do about it, if there is advice to give
}

// Error gives the place and the cause, then shows the line with a mark.
func (e *SyntaxError) Error() string {
	var out strings.Builder
	if e.File != "" {
		out.WriteString(e.File + ":")
	}
	if e.Line > 0 {
		fmt.Fprintf(&out, "%d:%d:", e.Line, e.Column)
	}
	if out.Len() > 0 {
		out.WriteByte(' ')
	}
	out.WriteString(e.Message)
	if e.Text != "" {
		line, at := excerpt(e.Text, e.Column-1)
		fmt.Fprintf(&out, "\n%5d | %s\n      | %*s", e.Line, line, at+1, "^")
	}
	if e.Hint != "" {
		out.WriteString("\n" + e.Hint)
	}
	return out.String()
}

// excerpt cuts a long line down to the part around a column, and blanks
// control characters so that a file cannot drive the terminal.
func excerpt(text string, at int) (string, int) {
	const reach = 60
	line := []rune(text)
	at = min(max(at, 0), len(line))
	from, to := max(at-reach, 0), min(at+reach, len(line))
	var out strings.Builder
	at -= from
	if from > 0 {
		out.WriteString("…")
		at++
	}
	for _, r := range line[from:to] {
		if unicode.IsControl(r) {
			r = ' '
		}
		out.WriteRune(r)
	}
	if to < len(line) {
		out.WriteString("…")
	}
	return out.String(), at
}
