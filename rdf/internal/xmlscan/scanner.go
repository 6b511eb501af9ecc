// Package xmlscan reads XML 1.0 with namespaces as a stream of events, and
// checks that it is well formed.
//
// It is here because encoding/xml does not read the entity declarations that
// most ontologies have, does not normalise attribute values, has no limits and
// allocates for every token. Nothing outside the document is ever read.
package xmlscan

import (
	"bytes"
	"errors"
	"io"

	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// A Kind is a sort of event.
type Kind uint8

// The kinds of event. An empty element gives a Start and an End.
const (
	Start Kind = iota
	End
	Text // character data or a CDATA section; several may follow each other
	Comment
	Instruction
	EOF
)

// The namespaces that XML reserves.
const (
	XMLNamespace   = "http://www.w3.org/XML/1998/namespace"
	XMLNSNamespace = "http://www.w3.org/2000/xmlns/"
)

// A Name is the name of an element or an attribute.
type Name struct {
	Written       []byte
	Prefix, Local []byte
	Namespace     string
}

// An Attribute is one that is not a namespace declaration.
type Attribute struct {
	Name
	Value []byte
	At    int
}

// A Scanner holds the current event. Its bytes and offsets are valid until the
// next call of Next.
type Scanner struct {
	Kind       Kind
	At         int
	Name       Name        // of a Start; of an End, only Written
	Attributes []Attribute // of a Start
	Text       []byte      // of a Text, a Comment or an Instruction

	// OnPrefix, if set, is told the prefixes that the root element declares.
	OnPrefix func(name, namespace string)

	window *parse.Window
	doc    *parse.Document

	open     []openElement
	names    []byte // those of the open elements, end to end
	bindings namespaces
	entities entities
	values   []byte // what had to be rewritten for this event
	empty    bool   // the last Start was an empty element
	rooted   bool
	err      error
}

type openElement struct{ nameStart, bindings int }

// New returns a scanner of UTF-8 text.
func New(in io.Reader, doc *parse.Document) *Scanner {
	afterTag := func(text []byte) int { return bytes.LastIndexByte(text, '>') + 1 }
	return &Scanner{window: parse.NewWindow(in, doc, doc.MaxTerm, afterTag), doc: doc, bindings: newNamespaces()}
}

// Place turns a fault of the current event into an error.
func (s *Scanner) Place(fault *lex.Fault) error { return s.window.Place(fault) }

// Depth returns the number of open elements, that of a Start included.
func (s *Scanner) Depth() int { return len(s.open) }

// Next moves to the next event. Outside the root element it gives only EOF.
// After an error every call returns that error.
func (s *Scanner) Next() error {
	if s.err == nil {
		s.err = s.next()
	}
	return s.err
}

func (s *Scanner) next() error {
	if s.empty {
		s.empty = false
		s.close()
		return nil
	}
	for {
		s.At, s.values = s.window.Pos, s.values[:0]
		outside, spent := len(s.open) == 0, s.entities.spent
		n, fault := s.scan(s.window.Rest())
		if fault == nil {
			if s.window.Pos += n; !outside || s.Kind == Start {
				return nil
			}
			continue
		}
		if fault.Short {
			s.entities.spent = spent
			if more, err := s.more(); err != nil {
				return err
			} else if more {
				continue
			}
			if outside && s.rooted && len(s.window.Rest()) == 0 {
				s.Kind = EOF
				return nil
			}
		}
		return s.Place(fault.Shift(s.window.Pos))
	}
}

func (s *Scanner) more() (bool, error) {
	more, err := s.window.More()
	if errors.Is(err, parse.ErrFull) {
		err = s.Place(s.doc.TooLong(s.window.Pos, "text or tag"))
	}
	return more, err
}

// scan reads the event that text starts with. It can be repeated on a longer
// text after a short fault.
func (s *Scanner) scan(text []byte) (int, *lex.Fault) {
	inside := len(s.open) > 0
	switch {
	case len(text) == 0 && inside:
		return 0, lex.Expected(text, 0, "the end tag of "+lex.Quote(s.innermost()))
	case len(text) == 0:
		return 0, lex.Expected(text, 0, "an XML element")
	case text[0] != '<' && inside:
		return s.characters(text)
	case text[0] != '<':
		s.Kind = Text
		if n := skipSpace(text, 0); n > 0 {
			return n, nil
		}
		if s.rooted {
			return 0, lex.Expected(text, 0, "nothing after the root element")
		}
		return 0, lex.Expected(text, 0, "an XML element")
	case len(text) > 1 && text[1] == '/' && inside:
		return s.endTag(text)
	case len(text) > 1 && (text[1] == '!' || text[1] == '?'):
		return s.markup(text)
	case !inside && s.rooted:
		return 0, lex.Faultf(0, "an XML document has one root element, and this is a second")
	}
	return s.startTag(text)
}

func (s *Scanner) characters(text []byte) (int, *lex.Fault) {
	end := bytes.IndexByte(text, '<')
	if end < 0 {
		// The window ends after a ">", which is in no reference.
		end = len(text)
	}
	if s.doc.Strict {
		if at := bytes.Index(text[:end], []byte("]]>")); at >= 0 {
			return 0, &lex.Fault{At: at, Message: `text cannot hold "]]>"`, Hint: "write it as ]]&gt;"}
		}
	}
	var fault *lex.Fault
	s.Kind = Text
	s.Text, fault = s.decode(text[:end], false)
	return end, fault
}

func (s *Scanner) markup(text []byte) (int, *lex.Fault) {
	switch {
	case bytes.HasPrefix(text, []byte("<!--")):
		return s.delimited(Comment, text, "<!--", "-->")
	case bytes.HasPrefix(text, []byte("<?")):
		return s.delimited(Instruction, text, "<?", "?>")
	case bytes.HasPrefix(text, []byte("<![CDATA[")) && len(s.open) > 0:
		return s.delimited(Text, text, "<![CDATA[", "]]>")
	case bytes.HasPrefix(text, []byte("<!DOCTYPE")) && !s.rooted:
		s.Kind = Comment
		return s.doctype(text)
	}
	return 0, lex.Expected(text, 1, "the name of an element")
}

func (s *Scanner) delimited(kind Kind, text []byte, opening, closing string) (int, *lex.Fault) {
	end, fault := through(text, 0, opening, closing)
	if fault != nil {
		return 0, fault
	}
	s.Kind, s.Text = kind, text[len(opening):end-len(closing)]
	if fault := checkChars(s.Text); fault != nil {
		return 0, fault.Shift(len(opening))
	}
	if bytes.IndexByte(s.Text, '\r') >= 0 {
		s.Text = normaliseLines(s.Text)
	}
	if s.doc.Strict {
		fault = s.checkAside()
	}
	return end, fault
}

// checkAside holds a comment or an instruction to rules that do not affect what
// the document means.
func (s *Scanner) checkAside() *lex.Fault {
	switch target := s.Text[:lex.NCName(s.Text)]; {
	case s.Kind == Comment && (bytes.Contains(s.Text, []byte("--")) || bytes.HasSuffix(s.Text, []byte("-"))):
		return lex.Faultf(0, `a comment cannot hold "--"`)
	case s.Kind == Instruction && len(target) == 0:
		return lex.Faultf(0, "a processing instruction must start with a name")
	case s.Kind == Instruction && bytes.EqualFold(target, []byte("xml")) && s.window.Offset() > 0:
		return lex.Faultf(0, "the XML declaration must be at the very start")
	}
	return nil
}

// through returns the end of a construct that opens at text[at].
func through(text []byte, at int, opening, closing string) (int, *lex.Fault) {
	n := bytes.Index(text[at+len(opening):], []byte(closing))
	if n < 0 {
		return 0, &lex.Fault{At: at, Message: "this " + opening + " has no closing " + closing, Short: true}
	}
	return at + len(opening) + n + len(closing), nil
}

func normaliseLines(text []byte) []byte {
	return bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}

// IsSpace reports whether text is all white space.
func IsSpace(text []byte) bool { return skipSpace(text, 0) == len(text) }

func skipSpace(text []byte, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\n' || text[at] == '\t' || text[at] == '\r') {
		at++
	}
	return at
}

// TextStart returns the offset of the current event, past any white space.
func (s *Scanner) TextStart() int { return skipSpace(s.window.Text, s.At) }
