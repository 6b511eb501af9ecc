package nquads

import (
	"bytes"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// A slot is a place in a statement: the bytes that its term can start with, and
// how to name what is missing.
type slot struct{ starts, expected string }

// anyLine reads one line, given without its end, by the whole grammar.
func (c *chunk) anyLine(line []byte) *lex.Fault {
	at := 0
	if !c.doc.Strict {
		// Files that were joined with cat keep their byte-order marks.
		at = len(line) - len(bytes.TrimPrefix(line, []byte("\uFEFF")))
	}
	if at = skipSpace(line, at); at == len(line) || line[at] == '#' {
		return nil
	}
	quad := [4]uint32{3: c.graph}
	for i, slot := range [...]slot{
		{"<_", "a subject (an IRI or a blank node)"},
		{"<", "a predicate (an IRI)"},
		{`<_"`, "an object (an IRI, a blank node or a literal)"},
		{"<_", `"."`},
	} {
		if i == 3 && (!c.graphs || at < len(line) && line[at] == '.') {
			break
		}
		if at == len(line) || bytes.IndexByte([]byte(slot.starts), line[at]) < 0 {
			return c.expected(line, at, slot.expected)
		}
		end, fault := c.anyTerm(line, at)
		if fault != nil {
			return fault
		}
		size := len(c.term)
		if line[at] == '_' {
			size = end - at // the term has a scope, and perhaps a hash for the label
		}
		if size > c.doc.MaxTerm {
			return c.doc.TooLong(at, "term")
		}
		quad[i], _ = c.part.Intern(c.term)
		at = skipSpace(line, end)
	}
	if at == len(line) || line[at] != '.' {
		return c.expected(line, at, `"."`)
	}
	if at = skipSpace(line, at+1); at < len(line) && line[at] != '#' {
		return lex.Expected(line, at, "the end of the line")
	}
	c.part.Quads = append(c.part.Quads, quad)
	return nil
}

func (c *chunk) expected(line []byte, at int, what string) *lex.Fault {
	if at == len(line) {
		return lex.Faultf(at, "expected %s, but the line ends", what)
	}
	fault := lex.Expected(line, at, what)
	switch {
	case fault.Hint != "":
	case what == `"."` && line[at] == '<' && !c.graphs:
		fault.Hint = "if the fourth term names a graph, use --format nquads"
	case bytes.IndexByte([]byte("@;,["), line[at]) >= 0:
		fault.Hint = "if this is Turtle, use --format turtle"
	}
	return fault
}

// anyTerm reads the term at line[at] into c.term, and returns where it ends.
func (c *chunk) anyTerm(line []byte, at int) (end int, fault *lex.Fault) {
	switch line[at] {
	case '<':
		c.term, end, fault = c.appendIRI(c.term[:0], line, at)
		return end, fault
	case '"':
		return c.literal(line, at)
	}
	label, ok := bytes.CutPrefix(line[at:], []byte("_:"))
	n := lex.BlankLabel(label)
	if !ok || n == 0 {
		return 0, lex.Faultf(at, `expected a blank node: "_:" and a label`)
	}
	c.term = c.doc.AppendBlank(c.term[:0], label[:n])
	return at + len("_:") + n, nil
}

func (c *chunk) literal(line []byte, at int) (end int, fault *lex.Fault) {
	if c.term, end, fault = lex.AppendString(append(c.term[:0], '"'), line[at:], 1, c.doc.Strict); fault != nil {
		return 0, fault.Shift(at)
	}
	c.term = append(c.term, '"')
	switch at = skipSpace(line, at+end); {
	case bytes.HasPrefix(line[at:], []byte("@")):
		n := lex.LangTag(line[at+1:])
		if n == 0 {
			return 0, c.expected(line, at+1, "a language tag")
		}
		c.term = append(c.term, line[at:at+1+n]...)
		return at + 1 + n, nil
	case bytes.HasPrefix(line[at:], []byte("^^")):
		if at = skipSpace(line, at+len("^^")); at == len(line) || line[at] != '<' {
			return 0, c.expected(line, at, "a datatype (an IRI)")
		}
		c.datatype, at, fault = c.appendIRI(c.datatype[:0], line, at)
		c.term = parse.AppendDatatype(c.term, c.datatype)
	}
	return at, fault
}

// appendIRI appends a term to dst, which is empty.
func (c *chunk) appendIRI(dst, line []byte, at int) ([]byte, int, *lex.Fault) {
	dst, n, fault := lex.AppendIRI(append(dst, '<'), line[at:], c.doc.Strict)
	if fault != nil {
		return dst, 0, fault.Shift(at)
	}
	if iri := dst[1:]; lex.Scheme(iri) == 0 {
		// The grammar has no relative IRIs, and most are mistakes. But some
		// generators write <> for the document, and a user may give a base.
		switch {
		case c.doc.Strict:
			return dst, 0, lex.Faultf(at, "the IRI %s is relative, which this syntax does not allow", lex.Quote(iri))
		case c.doc.Base == "" || len(iri) > 0 && !c.doc.BaseGiven:
			return dst, 0, parse.Relative(at, iri)
		}
		dst = append(dst[:1], rdf.Resolve(c.doc.Base, string(iri))...)
	}
	return append(dst, '>'), at + n, nil
}

func skipSpace(line []byte, at int) int {
	for at < len(line) && (line[at] == ' ' || line[at] == '\t') {
		at++
	}
	return at
}
