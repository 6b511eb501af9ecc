package nquads

import (
	"bytes"

	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// A chunk parses some whole lines into one part. Each line goes first to
// plainLine, which is quick and knows only the usual spelling, and failing that
// to anyLine, which knows the whole grammar and can say what is wrong.
type chunk struct {
	doc    *parse.Document
	graphs bool
	part   *parse.Part
	graph  uint32 // the default graph's term

	subject     []byte // of the last plain line, with the space after it
	subjectTerm uint32

	term, datatype []byte
}

func newChunk(doc *parse.Document, graphs bool) *chunk {
	c := &chunk{doc: doc, graphs: graphs, part: doc.Parts.Get()}
	c.graph, _ = c.part.Intern([]byte(doc.Graph))
	return c
}

// parse stops early after many bad lines: the report of one is far larger than
// the line need be.
func (c *chunk) parse(text []byte) (_ parsed, rest []byte) {
	const mostSkipped = 1 << 10
	lines := 0
	for ; len(text) > 0 && len(c.part.Skipped) < mostSkipped; lines++ {
		quads, terms := len(c.part.Quads), c.part.Terms()
		if after, ok := c.plainLine(text); ok {
			text = after
			continue
		}
		c.part.Truncate(quads, terms)

		line := text[:parse.LineEnd(text)]
		if fault := c.anyLine(line); fault != nil {
			c.part.Truncate(quads, terms)
			err := parse.Position{Lines: lines}.Place(c.doc.Name, line, fault)
			if !c.doc.Lenient {
				return parsed{fault: err}, nil
			}
			c.part.Skipped = append(c.part.Skipped, err)
		}
		text, _ = cutLineEnd(text[len(line):])
	}
	return parsed{Part: c.part, lines: lines}, text
}

func cutLineEnd(text []byte) (rest []byte, ok bool) {
	switch {
	case len(text) == 0:
		return text, true
	case text[0] == '\r' && len(text) > 1 && text[1] == '\n':
		return text[2:], true
	}
	return text[1:], text[0] == '\n' || text[0] == '\r'
}

// plainLine reads a line that has one space after each term, no escape, no
// relative IRI and no comment. If it fails it may leave terms in the part that
// are not valid, which the caller must take out again.
func (c *chunk) plainLine(text []byte) (rest []byte, ok bool) {
	quad := [4]uint32{c.subjectTerm, 0, 0, c.graph}
	subject := c.subject
	if len(subject) > 0 && bytes.HasPrefix(text, subject) {
		rest = text[len(subject):]
	} else if quad[0], rest = c.plainNode(text); quad[0] != 0 {
		subject = text[:len(text)-len(rest)]
	} else {
		return nil, false
	}
	if len(rest) == 0 || rest[0] != '<' {
		return nil, false
	}
	if quad[1], rest = c.plainIRI(rest); len(rest) == 0 {
		return nil, false
	}
	if rest[0] == '"' {
		quad[2], rest = c.plainLiteral(rest)
	} else {
		quad[2], rest = c.plainNode(rest)
	}
	if c.graphs && len(rest) > 0 && rest[0] != '.' {
		quad[3], rest = c.plainNode(rest)
	}
	if len(rest) == 0 || rest[0] != '.' {
		return nil, false
	}
	if rest, ok = cutLineEnd(rest[1:]); ok {
		c.part.Quads = append(c.part.Quads, quad)
		c.subject, c.subjectTerm = subject, quad[0]
	}
	return rest, ok
}

// Each of the following reads a term and the space after it. On failure it
// returns 0 and no text.

func (c *chunk) plainNode(text []byte) (uint32, []byte) {
	if text[0] == '<' {
		return c.plainIRI(text)
	}
	if !bytes.HasPrefix(text, []byte("_:")) {
		return 0, nil
	}
	end := len("_:") + lex.BlankLabel(text[len("_:"):])
	if end == len("_:") || !c.fits(text, end) {
		return 0, nil
	}
	c.term = c.doc.AppendBlank(c.term[:0], text[len("_:"):end])
	n, _ := c.part.Intern(c.term)
	return n, text[end+1:]
}

func (c *chunk) plainIRI(text []byte) (uint32, []byte) {
	// Bounding the search keeps a chunk of lines without any ">" linear.
	const reach = 4 << 10
	end := bytes.IndexByte(text[:min(len(text), reach)], '>') + 1
	if end == 0 || !c.fits(text, end) {
		return 0, nil
	}
	n, added := c.part.Intern(text[:end])
	if added && !isPlainIRI(text[1:end-1]) {
		return 0, nil
	}
	return n, text[end+1:]
}

func (c *chunk) plainLiteral(text []byte) (uint32, []byte) {
	// Text and term differ once there is an escape, so a term that the part
	// knows proves nothing about the text: it is always scanned.
	end, high := 1, byte(0)
	for ; end < len(text) && text[end] != '"'; end++ {
		b := text[end]
		if b == '\\' || b == '\n' || b == '\r' {
			return 0, nil
		}
		high |= b
	}
	if end++; end >= len(text) || high >= 0x80 && lex.CheckUTF8(text[:end]) != nil {
		return 0, nil
	}
	switch suffix := text[end:]; {
	case suffix[0] == '@':
		n := lex.LangTag(suffix[1:])
		if n == 0 {
			return 0, nil
		}
		end += 1 + n
	case bytes.HasPrefix(suffix, []byte("^^<")):
		iri := suffix[len("^^<"):]
		n := lex.IRIChars(iri)
		if n == len(iri) || iri[n] != '>' || lex.Scheme(iri) == 0 || string(iri[:n]) == lex.XSD+"string" {
			return 0, nil
		}
		end += len("^^<>") + n
	}
	if !c.fits(text, end) {
		return 0, nil
	}
	n, _ := c.part.Intern(text[:end])
	return n, text[end+1:]
}

// fits reports whether text[:end] is short enough for a term and has a space after it.
func (c *chunk) fits(text []byte, end int) bool {
	return end < len(text) && text[end] == ' ' && end <= c.doc.MaxTerm
}

func isPlainIRI(iri []byte) bool { return lex.Scheme(iri) > 0 && lex.IRIChars(iri) == len(iri) }
