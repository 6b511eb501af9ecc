package jsonld

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// About what compact JSON costs once it is decoded and expanded: for each byte,
// or for each value if those are very short.
const (
	memoryPerByte  = 50
	memoryPerValue = 400
)

// A scanner finds the objects at the top of a JSON text, and holds each to the
// limits before it is decoded.
type scanner struct {
	*parse.Window
	decoder
	doc     *parse.Document
	inArray bool
}

func newScanner(in io.Reader, doc *parse.Document) *scanner {
	whole := func(text []byte) int { return len(text) }
	return &scanner{Window: parse.NewWindow(in, doc, int(min(doc.MaxMemory/memoryPerByte, 1<<30)), whole), doc: doc}
}

// eachTopObject visits the document's one object, or the members of its array,
// each with the size of its text.
func (s *scanner) eachTopObject(visit func(object *value, size int) error) (err error) {
	if s.inArray, err = s.accept('['); err != nil {
		return err
	}
	for first := true; first || s.inArray; first = false {
		if s.inArray {
			if closed, err := s.accept(']'); err != nil {
				return err
			} else if closed {
				break
			}
		}
		if !first {
			if found, err := s.accept(','); err != nil || !found {
				return s.expected(err, `"," or "]"`)
			}
		}
		if err := s.object(visit); err != nil {
			return err
		}
	}
	if err := s.skipSpace(); err != nil || len(s.Rest()) > 0 {
		return s.expected(err, `the end of the document (several objects go between "[" and "]")`)
	}
	return nil
}

func (s *scanner) object(visit func(object *value, size int) error) error {
	if err := s.skipSpace(); err != nil || !bytes.HasPrefix(s.Rest(), []byte("{")) {
		return s.expected(err, "a JSON object")
	}
	size, err := s.measure()
	if err != nil {
		return err
	}
	object, fault := s.decode(s.Rest()[:size])
	if fault != nil {
		return s.place(fault)
	}
	err = visit(object, size)
	s.Pos += size
	return err
}

// measure finds the end of the object at the window's position, or of the text.
func (s *scanner) measure() (size int, err error) {
	depth, opened := 0, -1 // opened is where the current string starts
	room := s.doc.MaxMemory / memoryPerValue
	for ; ; size++ {
		for size >= len(s.Rest()) {
			if more, err := s.more(); !more {
				return len(s.Rest()), err
			}
		}
		switch c := s.Text[s.Pos+size]; {
		case opened >= 0 && size-opened > s.doc.MaxTerm:
			return 0, s.Place(s.doc.TooLong(s.Pos+opened, "string"))
		case opened >= 0 && c == '\\':
			size++
		case opened >= 0 && c == '"':
			opened = -1
		case opened >= 0:
		case c == '"':
			opened = size
		case c == ',':
			if room--; room < 0 {
				return 0, s.place(tooLarge(s.doc))
			}
		case c == '{' || c == '[':
			if depth++; depth > s.doc.MaxDepth {
				return 0, s.Place(s.doc.TooDeep(s.Pos + size))
			}
		case c == '}' || c == ']':
			if depth--; depth == 0 {
				return size + 1, nil
			}
		}
	}
}

func (s *scanner) accept(c byte) (bool, error) {
	if err := s.skipSpace(); err != nil || len(s.Rest()) == 0 || s.Text[s.Pos] != c {
		return false, err
	}
	s.Pos++
	return true, nil
}

func (s *scanner) skipSpace() error {
	for {
		if s.Pos = len(s.Text) - len(bytes.TrimLeft(s.Rest(), " \t\r\n")); s.Pos < len(s.Text) {
			return nil
		}
		if more, err := s.more(); !more {
			return err
		}
	}
}

func (s *scanner) more() (bool, error) {
	more, err := s.More()
	if errors.Is(err, parse.ErrFull) {
		err = s.place(tooLarge(s.doc))
	}
	return more, err
}

func tooLarge(doc *parse.Document) *lex.Fault {
	return &lex.Fault{
		Message: fmt.Sprintf("this JSON-LD object needs more than the limit of %d bytes of memory to expand (--memory)", doc.MaxMemory),
		Hint:    "an array of smaller objects is read a member at a time, and N-Quads a line at a time",
	}
}

// expected returns err if there is one.
func (s *scanner) expected(err error, what string) error {
	if err != nil {
		return err
	}
	return s.Place(lex.Expected(s.Text, s.Pos, what))
}

// place takes a fault with an offset into the current object.
func (s *scanner) place(fault *lex.Fault) *rdf.SyntaxError { return s.Place(fault.Shift(s.Pos)) }

func (s *scanner) notLinkedData() error {
	return &rdf.SyntaxError{
		File: s.doc.Name, Message: "this is JSON, but not JSON-LD: it has no @context and states no triple",
		Hint: "add an @context that maps its names to IRIs",
	}
}
