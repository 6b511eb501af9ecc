package results

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/scops/scops/rdf"
)

const (
	// The first rows settle the widths of the columns, so that a long answer
	// still streams. A wider value pushes the rest of its row aside: nothing is cut.
	measuredRows = 1000
	maxWidth     = 100
	gap          = 2
)

type tableEncoder struct {
	prefixes rdf.Prefixes
	widths   []int
	held     [][]string // the heading and the first rows; nil once written
}

func newTable(variables []string, prefixes rdf.Prefixes) encoder {
	heading := make([]string, len(variables))
	for i, name := range variables {
		heading[i] = printable("?" + name)
	}
	return &tableEncoder{prefixes: prefixes, widths: make([]int, len(variables)), held: [][]string{heading}}
}

func (e *tableEncoder) rows(dst []byte, columns [][]rdf.Term, row, rows int) ([]byte, int, error) {
	for ; row < rows && len(dst) < flushAt; row++ {
		cells := make([]string, len(columns))
		for i, column := range columns {
			if column[row] != "" {
				cells[i] = printable(e.prefixes.Shorten(column[row]))
			}
		}
		if e.held == nil {
			dst = e.line(dst, cells)
		} else if e.held = append(e.held, cells); len(e.held) > measuredRows {
			dst = e.end(dst)
		}
	}
	return dst, row, nil
}

func (e *tableEncoder) end(dst []byte) []byte {
	for _, cells := range e.held {
		for i, cell := range cells {
			e.widths[i] = max(e.widths[i], min(displayWidth(cell), maxWidth))
		}
	}
	for i, cells := range e.held {
		if dst = e.line(dst, cells); i == 0 {
			rule := make([]string, len(cells))
			for i, w := range e.widths {
				rule[i] = strings.Repeat("-", w)
			}
			dst = e.line(dst, rule)
		}
	}
	e.held = nil
	return dst
}

func (e *tableEncoder) line(dst []byte, cells []string) []byte {
	padding := 0
	for i, cell := range cells {
		if cell != "" {
			for ; padding > 0; padding-- {
				dst = append(dst, ' ')
			}
			dst = append(dst, cell...)
		}
		padding += max(e.widths[i]-displayWidth(cell), 0) + gap
	}
	return append(dst, '\n')
}

// printable escapes the characters with which data could drive a terminal.
func printable(s string) string {
	steers := func(r rune) bool { return unicode.IsControl(r) || r > 0xFF && unicode.Is(unicode.Bidi_Control, r) }
	if !strings.ContainsFunc(s, steers) {
		return s
	}
	var out strings.Builder
	for _, r := range s {
		if steers(r) {
			fmt.Fprintf(&out, `\u%04X`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// displayWidth returns the number of a terminal's cells that s takes.
func displayWidth(s string) int {
	n := 0
	for _, r := range s {
		if r < unicode.MaxLatin1 {
			n++
		} else if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n += 2
		} else if !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
			n++
		}
	}
	return n
}
