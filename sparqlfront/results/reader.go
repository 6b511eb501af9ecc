package results

import (
	"bufio"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/scops/scops/rdf"
)

// A Reader reads an answer. A JSON or XML document that is cut short is an
// error; in CSV and TSV only the stream beneath can tell.
type Reader struct {
	format            Format
	variables         []string
	columns           map[string]int
	answer, isBoolean bool
	next              func() ([]rdf.Term, error) // io.EOF after the last row
}

// NewReader reads a document as far as its first row. CSV keeps no kinds of
// term, so there _:label is read as a blank node and all else as a string.
func NewReader(in io.Reader, f Format) (*Reader, error) {
	r := &Reader{format: f, columns: map[string]int{}}
	buffered := bufio.NewReaderSize(in, flushAt)
	const byteOrderMark = "\uFEFF"
	start, err := buffered.Peek(len(byteOrderMark))
	if string(start) == byteOrderMark {
		_, err = buffered.Discard(len(start))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, r.failure(err)
	}
	switch f {
	case JSON:
		err = r.openJSON(buffered)
	case XML:
		err = r.openXML(buffered)
	case CSV, TSV:
		err = r.openSeparated(buffered)
	default:
		return nil, fmt.Errorf("query results cannot be read from the format %q", f)
	}
	if err != nil {
		return nil, r.failure(cutShort(err))
	}
	return r, nil
}

// Variables returns the names of the columns, without question marks.
func (r *Reader) Variables() []string { return r.variables }

// Boolean returns the answer to an ASK query, and whether the document is one.
func (r *Reader) Boolean() (answer, isBoolean bool) { return r.answer, r.isBoolean }

// Rows yields the solutions, each in a slice of its own. The empty term is unbound.
func (r *Reader) Rows() iter.Seq2[[]rdf.Term, error] {
	return func(yield func([]rdf.Term, error) bool) {
		for r.next != nil {
			row, err := r.next()
			if err != nil {
				if r.next = nil; !errors.Is(err, io.EOF) {
					yield(nil, r.failure(err))
				}
			} else if !yield(row, nil) {
				return
			}
		}
	}
}

// Select passes the solutions on in batches, as [Writer.Write] takes them.
func (r *Reader) Select(emit func(columns [][]rdf.Term, rows int) error) error {
	const batchRows = 1024
	columns, rows := make([][]rdf.Term, len(r.variables)), 0
	for row, err := range r.Rows() {
		if err != nil {
			return err
		}
		for i, term := range row {
			columns[i] = append(columns[i][:rows], term)
		}
		if rows++; rows == batchRows {
			if err := emit(columns, rows); err != nil {
				return err
			}
			rows = 0
		}
	}
	if rows == 0 {
		return nil
	}
	return emit(columns, rows)
}

func (r *Reader) failure(err error) error {
	return fmt.Errorf("reading %s results: %w", strings.ToUpper(string(r.format)), err)
}

// cutShort turns the end of the input, where more must follow, into an error.
func cutShort(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (r *Reader) declare(name string) error {
	if _, twice := r.columns[name]; twice || name == "" {
		return fmt.Errorf("the head has an empty or repeated variable name %q", name)
	}
	r.columns[name] = len(r.variables)
	r.variables = append(r.variables, name)
	return nil
}

// A describedTerm is a term in the parts that JSON and XML give.
type describedTerm struct {
	Type     string `json:"type"`
	Value    string `json:"value"`
	Lang     string `json:"xml:lang"`
	Datatype string `json:"datatype"`
}

// bind checks all that an rdf.Term relies on, since the document may come from anyone.
func (r *Reader) bind(row []rdf.Term, name string, d describedTerm) error {
	column, declared := r.columns[name]
	if !declared {
		return fmt.Errorf("a solution binds %q, which the head does not list", name)
	}
	var err error
	switch literal := d.Type == "literal" || d.Type == "typed-literal"; {
	case d.Type == "uri":
		row[column], err = rdf.IRI(d.Value), rdf.CheckIRI(d.Value)
	case d.Type == "bnode":
		row[column] = blankNode(d.Value)
	case !literal:
		err = fmt.Errorf("%q is not a kind of term", d.Type)
	case d.Lang != "":
		if row[column] = rdf.LangLiteral(d.Value, d.Lang); !isWord(d.Lang) {
			err = fmt.Errorf("%q is not a language tag", d.Lang)
		}
	case d.Datatype != "":
		row[column], err = rdf.Literal(d.Value, d.Datatype), rdf.CheckIRI(d.Datatype)
	default:
		row[column] = rdf.Literal(d.Value, "")
	}
	return err
}

// blankNode keeps a label if every syntax can write it. Some servers send
// labels such as nodeID://b1.
func blankNode(label string) rdf.Term {
	if !isWord(label) {
		label = "x-" + hex.EncodeToString([]byte(label))
	}
	return rdf.Blank(label)
}

func isWord(s string) bool {
	for i := range len(s) {
		if c := s[i]; c >= utf8.RuneSelf || c|0x20-'a' >= 26 && c-'0' >= 10 && c != '_' && (c != '-' || i == 0) {
			return false
		}
	}
	return s != ""
}
