package xmlscan

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"github.com/scops/scops/rdf/internal/lex"
)

// IsChar reports whether XML 1.0 can hold r.
func IsChar(r rune) bool {
	return r >= ' ' && utf8.ValidRune(r) && r != 0xFFFE && r != 0xFFFF || r == '\t' || r == '\n' || r == '\r'
}

func checkChars(text []byte) *lex.Fault {
	for i := 0; i < len(text); {
		r, size := rune(text[i]), 1
		if r >= utf8.RuneSelf {
			if r, size = utf8.DecodeRune(text[i:]); size == 1 {
				fault := lex.NotUTF8(i, text[i])
				fault.Hint = `save it as UTF-8, or declare its encoding: <?xml version="1.0" encoding="ISO-8859-1"?>`
				return fault
			}
		}
		if !IsChar(r) {
			return lex.Faultf(i, "XML cannot hold the character %U", r)
		}
		i += size
	}
	return nil
}

// decode returns the value of character data or of an attribute, which is raw
// itself if there is nothing to rewrite.
func (s *Scanner) decode(raw []byte, inAttribute bool) ([]byte, *lex.Fault) {
	if isPlain(raw, inAttribute) {
		return raw, nil
	}
	if fault := checkChars(raw); fault != nil {
		return nil, fault
	}
	start := len(s.values)
	fault := s.expand(raw, inAttribute, 0)
	return s.values[start:], fault
}

func isPlain(raw []byte, inAttribute bool) bool {
	for _, c := range raw {
		if (c-' ' >= 0x60 || c == '&' || c == '<') && (inAttribute || c != '\n' && c != '\t') {
			return false
		}
	}
	return true
}

// expand appends a value to s.values. Depth counts the entities that text is in.
func (s *Scanner) expand(text []byte, inAttribute bool, depth int) *lex.Fault {
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case c == '&':
			n, fault := s.reference(text[i:], inAttribute, depth)
			if fault != nil {
				fault.At = i
				return fault
			}
			i += n - 1
			continue
		case c == '<' && depth > 0:
			return lex.Faultf(i, "an entity that holds markup is not supported")
		case c == '<':
			return &lex.Fault{At: i, Message: `an attribute cannot hold "<"`, Hint: "write it as &lt; or look for a missing quote"}
		case c == '\r' && depth == 0:
			if c = '\n'; i+1 < len(text) && text[i+1] == '\n' {
				i++
			}
		}
		if inAttribute && c < ' ' {
			c = ' '
		}
		s.values = append(s.values, c)
	}
	return nil
}

// reference appends what the reference at the start of text stands for, and
// returns its length.
func (s *Scanner) reference(text []byte, inAttribute bool, depth int) (int, *lex.Fault) {
	if bytes.HasPrefix(text, []byte("&#")) {
		r, n, fault := characterReference(text)
		s.values = utf8.AppendRune(s.values, r)
		return n, fault
	}
	name := text[1:][:lex.NCName(text[1:])]
	n := len(name) + len("&;")
	if len(name) == 0 || n > len(text) || text[n-1] != ';' {
		return 0, &lex.Fault{Message: `this "&" starts no reference`, Hint: "write it as &amp;"}
	}
	if c := predefined(name); c != 0 {
		s.values = append(s.values, c)
		return n, nil
	}
	e := s.entities.declared[string(name)]
	switch {
	case e == nil:
		return 0, lex.Faultf(0, "the entity %s is not declared in this document", lex.Quote(name))
	case e.external:
		return 0, lex.Faultf(0, "the entity %s is external, and external entities are never read", lex.Quote(name))
	case e.open:
		return 0, lex.Faultf(0, "the entity %s refers to itself", lex.Quote(name))
	case depth >= s.doc.MaxDepth:
		return 0, s.doc.TooDeep(0)
	}
	// An honest document uses its entities as prefixes, so it may grow in step
	// with its size. Empty entities cost time too, hence the one.
	if s.entities.spent += int64(len(e.text)) + 1; s.entities.spent-10*s.window.Offset() > s.doc.MaxExpansion {
		return 0, s.doc.TooExpanded(0)
	}
	if len(s.values) > s.doc.MaxTerm+len(s.window.Text) {
		return 0, s.doc.TooLong(0, "text or tag")
	}
	e.open = true
	fault := s.expand(e.text, inAttribute, depth+1)
	e.open = false
	return n, fault
}

func predefined(name []byte) byte {
	switch string(name) {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	return 0
}

func characterReference(text []byte) (rune, int, *lex.Fault) {
	written, _, closed := bytes.Cut(text, []byte(";"))
	digits, hexadecimal := bytes.CutPrefix(written[len("&#"):], []byte("x"))
	base := 10
	if hexadecimal {
		base = 16
	}
	code, err := strconv.ParseUint(string(digits), base, 31)
	if !closed || err != nil || !IsChar(rune(code)) {
		return 0, 0, lex.Faultf(0, "%s does not refer to a character that XML can hold", lex.Quote(written))
	}
	return rune(code), len(written) + 1, nil
}
