package results

import (
	"io"
	"strconv"

	"github.com/scops/scops/rdf"
)

// flushAt is large enough that system calls do not matter, and small enough to
// stay in the processor's cache.
const flushAt = 64 << 10

// An encoder appends the parts of a document in one format.
type encoder interface {
	// rows appends rows from first on, until all are done or dst holds flushAt
	// bytes, and returns the first row that it has not appended.
	rows(dst []byte, columns [][]rdf.Term, first, rows int) (_ []byte, next int, _ error)
	end(dst []byte) []byte
}

// A Writer writes the solutions of a SELECT query. It has a buffer of its own.
type Writer struct {
	out     io.Writer
	encoder encoder
	buffer  []byte
	rows    int64
	err     error
}

// NewWriter starts a document. Only a [Table] uses the prefixes.
func NewWriter(out io.Writer, f Format, variables []string, prefixes map[string]string) *Writer {
	w := &Writer{out: out, buffer: make([]byte, 0, 2<<10)}
	switch f {
	case JSON:
		w.buffer, w.encoder = startJSON(w.buffer, variables)
	case XML:
		w.buffer, w.encoder = startXML(w.buffer, variables)
	case CSV:
		w.buffer, w.encoder = startCSV(w.buffer, variables)
	case TSV:
		w.buffer, w.encoder = startTSV(w.buffer, variables)
	case Table:
		w.encoder = newTable(variables, prefixes)
	default:
		w.err = unknownFormat(f)
	}
	return w
}

// Write adds rows, given as a column for each variable. The empty term is unbound.
func (w *Writer) Write(columns [][]rdf.Term, rows int) error {
	for next := 0; next < rows && w.err == nil; {
		w.buffer, next, w.err = w.encoder.rows(w.buffer, columns, next, rows)
		if len(w.buffer) >= flushAt {
			w.flush()
		}
	}
	w.rows += int64(rows)
	return w.err
}

// Rows returns the number of rows given to Write.
func (w *Writer) Rows() int64 { return w.rows }

// Close ends the document and writes what is left of it. After a query has
// failed, leave the Writer unclosed, so that the document is not well-formed.
func (w *Writer) Close() error {
	if w.err == nil {
		w.buffer = w.encoder.end(w.buffer)
		w.flush()
	}
	return w.err
}

func (w *Writer) flush() {
	if w.err == nil {
		_, w.err = w.out.Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
}

// WriteBoolean writes the answer to an ASK query. CSV and TSV have no standard
// form for it; there, as in a table, it is a line that says true or false.
func WriteBoolean(out io.Writer, f Format, answer bool) error {
	text := strconv.FormatBool(answer)
	switch f {
	case JSON:
		text = `{"head":{},"boolean":` + text + "}"
	case XML:
		text = xmlOpening + "<head/>\n<boolean>" + text + "</boolean>\n</sparql>"
	case CSV, TSV, Table:
	default:
		return unknownFormat(f)
	}
	_, err := io.WriteString(out, text+"\n")
	return err
}

// plainRun returns the length of the longest start of s that holds no control
// character and none of a, b and c. Few terms need an escape, so finding that
// out, eight bytes at a time, is most of a writer's work.
func plainRun(s string, a, b, c byte) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	as, bs, cs := ones*uint64(a), ones*uint64(b), ones*uint64(c)
	rest := s
	for ; len(rest) >= 8; rest = rest[8:] {
		w := uint64(rest[0]) | uint64(rest[1])<<8 | uint64(rest[2])<<16 | uint64(rest[3])<<24 |
			uint64(rest[4])<<32 | uint64(rest[5])<<40 | uint64(rest[6])<<48 | uint64(rest[7])<<56
		// An ASCII byte gets its high bit set by borrowing if it is too small.
		if ((w-ones*' ')|((w^as)-ones)|((w^bs)-ones)|((w^cs)-ones))&^w&highs != 0 {
			break
		}
	}
	for i := len(s) - len(rest); i < len(s); i++ {
		if x := s[i]; x < ' ' || x == a || x == b || x == c {
			return i
		}
	}
	return len(s)
}
