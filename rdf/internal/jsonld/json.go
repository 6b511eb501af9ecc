package jsonld

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// memoryPerByte is about what a byte of compact JSON costs once it is decoded
// and expanded.
const memoryPerByte = 50

// A scanner finds the objects at the top of a JSON text, and holds each to the
// limits before encoding/json sees it.
type scanner struct {
	*parse.Window
	doc *parse.Document

	members  int  // of all the objects decoded
	keywords bool // whether the name of one of them starts with @
}

func newScanner(in io.Reader, doc *parse.Document) *scanner {
	whole := func(text []byte) int { return len(text) }
	return &scanner{Window: parse.NewWindow(in, doc, int(min(doc.MaxMemory/memoryPerByte, 1<<30)), whole), doc: doc}
}

// eachTopValue visits the document's one object, or the members of its array.
func (s *scanner) eachTopValue(visit func(map[string]any) error) error {
	inArray, err := s.accept('[')
	if err != nil {
		return err
	}
	for first := true; first || inArray; first = false {
		if inArray {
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
		return s.expected(err, "the end of the document")
	}
	return nil
}

func (s *scanner) onlyObject() (value any, err error) {
	err = s.object(func(object map[string]any) error {
		value = object
		return nil
	})
	return value, err
}

func (s *scanner) object(visit func(map[string]any) error) error {
	if err := s.skipSpace(); err != nil || !bytes.HasPrefix(s.Rest(), []byte("{")) {
		return s.expected(err, "a JSON object")
	}
	size, members, err := s.measure()
	if err != nil {
		return err
	}
	text, before := s.Rest()[:size], s.members
	value, fault := decode(text)
	if fault == nil {
		if s.prepare(value); s.members-before != members {
			fault = repeatedName(text)
		}
	}
	if fault != nil {
		return s.Place(fault.Shift(s.Pos))
	}
	err = visit(value)
	s.Pos += size
	return err
}

// measure finds the end of the object at the window's position, or of the text,
// and counts the members of all the objects in it.
func (s *scanner) measure() (size, members int, err error) {
	depth, opened := 0, -1 // opened is where the current string starts
	for ; ; size++ {
		for size >= len(s.Rest()) {
			if more, err := s.more(); !more {
				return len(s.Rest()), members, err
			}
		}
		switch c := s.Text[s.Pos+size]; {
		case opened >= 0 && size-opened > s.doc.MaxTerm:
			return 0, 0, s.Place(s.doc.TooLong(s.Pos+opened, "string"))
		case opened >= 0 && c == '\\':
			size++
		case opened >= 0 && c == '"':
			opened = -1
		case opened >= 0:
		case c == '"':
			opened = size
		case c == ':':
			members++
		case c == '{' || c == '[':
			if depth++; depth > s.doc.MaxDepth {
				return 0, 0, s.Place(s.doc.TooDeep(s.Pos + size))
			}
		case c == '}' || c == ']':
			if depth--; depth == 0 {
				return size + 1, members, nil
			}
		}
	}
}

// decode refuses what encoding/json would silently turn into U+FFFD.
func decode(text []byte) (map[string]any, *lex.Fault) {
	if fault := lex.CheckUTF8(text); fault != nil {
		return nil, fault
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var value map[string]any
	var syntax *json.SyntaxError
	if err := decoder.Decode(&value); errors.As(err, &syntax) {
		return nil, lex.Faultf(max(int(syntax.Offset)-1, 0), "this is not JSON: %v", syntax)
	} else if err != nil {
		return nil, lex.Expected(text, len(text), "the rest of the JSON object")
	}
	return value, loneSurrogate(text)
}

func loneSurrogate(text []byte) *lex.Fault {
	unit := func(at int) rune {
		if !bytes.HasPrefix(text[at:], []byte(`\u`)) {
			return 0
		}
		code, _ := strconv.ParseUint(string(text[at+2:at+6]), 16, 16) // the text is valid JSON
		return rune(code)
	}
	for at := 0; ; at += 2 {
		n := bytes.IndexByte(text[at:], '\\')
		if n < 0 {
			return nil
		}
		if at += n; utf16.IsSurrogate(unit(at)) {
			if utf16.DecodeRune(unit(at), unit(at+6)) == utf8.RuneError {
				return lex.Faultf(at, "%s is half of a UTF-16 surrogate pair, not a character", text[at:at+6])
			}
			at += 6
		}
	}
}

// repeatedName finds a name that one object has twice. Decoding keeps only the
// last of its values.
func repeatedName(text []byte) *lex.Fault {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var open []map[string]bool
	for {
		token, err := decoder.Token()
		if err != nil {
			return nil
		}
		end := int(decoder.InputOffset())
		switch name, isString := token.(string); {
		case token == json.Delim('{'):
			open = append(open, map[string]bool{})
		case token == json.Delim('}'):
			open = open[:len(open)-1]
		case !isString || !bytes.HasPrefix(bytes.TrimLeft(text[end:], " \t\r\n"), []byte(":")):
		case open[len(open)-1][name]:
			fault := lex.Faultf(bytes.LastIndexByte(text[:end-1], '"'), "this object has the name %s twice", lex.Quote(name))
			fault.Hint = "put the values in one array"
			return fault
		default:
			open[len(open)-1][name] = true
		}
	}
}

// tagMark parts a value from the language tag that prepare has put after it,
// because json-gold lowers the case of the tag itself. It is in no UTF-8 text.
const tagMark = "\xff"

// setMark is the @index that prepare gives a @set. It is dropped with the set's
// object, unless json-gold fails on a member: then only the index is left.
const setMark = "\xfe"

// prepare counts the members of a decoded value and fits it for json-gold.
func (s *scanner) prepare(value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			s.prepare(item)
		}
	case map[string]any:
		s.members += len(value)
		for name, member := range value {
			s.keywords = s.keywords || strings.HasPrefix(name, "@")
			s.prepare(member)
		}
		if value["@version"] == json.Number("1.1") {
			value["@version"] = 1.1
		}
		if _, indexed := value["@index"]; value["@set"] != nil && !indexed {
			value["@index"] = setMark
		}
		text, isText := value["@value"].(string)
		if tag, tagged := value["@language"].(string); isText && tagged {
			value["@value"] = text + tagMark + tag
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
		err = s.placeValue(&lex.Fault{
			Message: fmt.Sprintf("this JSON-LD object needs more than the limit of %d bytes of memory to expand (--memory)", s.doc.MaxMemory),
			Hint:    "an array of smaller objects is read a member at a time, and N-Quads a line at a time",
		})
	}
	return more, err
}

// expected returns err if there is one.
func (s *scanner) expected(err error, what string) error {
	if err != nil {
		return err
	}
	return s.Place(lex.Expected(s.Text, s.Pos, what))
}

// placeValue puts a fault at the start of the current object: expansion keeps
// no finer place.
func (s *scanner) placeValue(fault *lex.Fault) *rdf.SyntaxError {
	fault.At = s.Pos
	return s.Place(fault)
}

func (s *scanner) notLinkedData() error {
	return &rdf.SyntaxError{
		File: s.doc.Name, Message: "this is JSON, but not JSON-LD: it has no @context and states no triple",
		Hint: "add an @context that maps its names to IRIs",
	}
}
