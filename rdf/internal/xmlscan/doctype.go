package xmlscan

import (
	"bytes"
	"unicode/utf8"

	"github.com/scops/scops/rdf/internal/lex"
)

type entities struct {
	declared map[string]*entity
	spent    int64 // bytes that references have stood for
}

type entity struct {
	text     []byte
	external bool
	open     bool // it is being expanded
}

// doctype reads a document type declaration and keeps its general entities.
// What else could change the meaning of the document is refused.
func (s *Scanner) doctype(text []byte) (int, *lex.Fault) {
	s.entities.declared = map[string]*entity{}
	at, fault := skipTo(text, 0, "[>")
	if fault != nil || text[at] == '>' {
		return at + 1, fault
	}
	for at++; fault == nil; {
		if at = skipSpace(text, at); at < len(text) && text[at] == ']' {
			if at = skipSpace(text, at+1); at == len(text) || text[at] != '>' {
				return 0, lex.Expected(text, at, `">"`)
			}
			return at + 1, nil
		}
		at, fault = s.declaration(text, at)
	}
	return 0, fault
}

// declaration reads one item of the internal subset, and returns its end.
func (s *Scanner) declaration(text []byte, at int) (int, *lex.Fault) {
	begins := func(opening string) bool { return bytes.HasPrefix(text[at:], []byte(opening)) }
	switch {
	case begins("<!--"):
		return through(text, at, "<!--", "-->")
	case begins("<?"):
		return through(text, at, "<?", "?>")
	case begins("%"):
		return 0, lex.Faultf(at, "parameter entities are not supported, and external ones are never read")
	case !begins("<!"):
		return 0, lex.Expected(text, at, `a declaration or "]"`)
	}
	end, fault := skipTo(text, at, ">")
	switch {
	case fault != nil:
	case begins("<!ENTITY"):
		fault = s.declareEntity(text[:end+1], skipSpace(text, at+len("<!ENTITY")))
	case begins("<!ATTLIST") && bytes.ContainsAny(text[at:end], `"'`):
		fault = lex.Faultf(at, "default values for attributes are not supported")
		fault.Hint = "write them out: xmllint --noent --dtdattr --dropdtd FILE"
	}
	return end + 1, fault
}

// skipTo finds the first of some bytes that is not between quotes.
func skipTo(text []byte, at int, stops string) (int, *lex.Fault) {
	for {
		n := bytes.IndexAny(text[at:], stops+`"'`)
		if n < 0 {
			return 0, lex.Expected(text, len(text), `">"`)
		}
		if at += n; text[at] != '"' && text[at] != '\'' {
			return at, nil
		}
		value, fault := quoted(text, at)
		if fault != nil {
			return 0, fault
		}
		at += len(value) + len(`""`)
	}
}

// declareEntity reads from the entity's name. The text ends with the declaration.
func (s *Scanner) declareEntity(text []byte, at int) *lex.Fault {
	if text[at] == '%' {
		return nil // harmless until it is used
	}
	name := text[at:][:lex.NCName(text[at:])]
	if len(name) == 0 {
		return lex.Expected(text, at, "the name of an entity")
	}
	at = skipSpace(text, at+len(name))
	e := &entity{external: bytes.HasPrefix(text[at:], []byte("SYSTEM")) || bytes.HasPrefix(text[at:], []byte("PUBLIC"))}
	if !e.external {
		value, fault := quoted(text, at)
		if fault != nil {
			return fault
		}
		if fault := checkChars(value); fault != nil {
			return fault.Shift(at + 1)
		}
		if e.text, fault = replacementText(normaliseLines(value)); fault != nil {
			return fault.Shift(at)
		}
	}
	if s.entities.declared[string(name)] == nil { // the first declaration holds
		s.entities.declared[string(name)] = e
	}
	return nil
}

// replacementText resolves character references, and leaves those to entities
// for when the text is used.
func replacementText(value []byte) ([]byte, *lex.Fault) {
	var text []byte
	for {
		at := bytes.Index(value, []byte("&#"))
		if at < 0 {
			return append(text, value...), nil
		}
		r, n, fault := characterReference(value[at:])
		if fault != nil {
			return nil, fault
		}
		text = utf8.AppendRune(append(text, value[:at]...), r)
		value = value[at+n:]
	}
}
