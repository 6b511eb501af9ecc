package turtle

import (
	"bytes"

	"github.com/scops/scops/rdf/internal/lex"
)

// skip gives up a bad statement and goes on after the next line that ends with
// a dot. It returns the fault as an error if that is not wanted, or not safe.
func (p *parser) skip(fault *lex.Fault) error {
	err := p.Place(fault)
	if !p.doc.Lenient || !p.out.Skip(err) {
		return err
	}
	p.depth = 0
	safe := false
	if stopped := p.attempt(func() { safe = p.skipLines() }); stopped.err != nil || safe {
		return stopped.err
	}
	return err
}

// skipLines reports false if it cannot tell what follows: past a brace triples
// could land in the wrong graph, and a long string may never end.
func (p *parser) skipLines() bool {
	var s skimmer
	for p.Pos < len(p.Text) || p.more() {
		line := p.restOfLine()
		code := s.skim(line)
		if s.braces != 0 && p.graphs {
			return false
		}
		ended := s.closing == nil && bytes.HasSuffix(bytes.TrimRight(code, " \t"), []byte("."))
		if p.Pos += len(line); ended {
			return true
		}
		p.Pos = min(p.Pos+1, len(p.Text))
	}
	p.leaveGraph()
	return s.closing == nil
}

// A skimmer follows text that may be broken just well enough to know what is
// inside a string, an IRI or a comment.
type skimmer struct {
	closing []byte // what will end the string or IRI that is open
	braces  int
}

// skim returns a line without its comment. Only a long string stays open.
func (s *skimmer) skim(line []byte) []byte {
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\':
			i++
		case s.closing != nil:
			if bytes.HasPrefix(line[i:], s.closing) {
				i, s.closing = i+len(s.closing)-1, nil
			}
		case c == '"' || c == '\'':
			if s.closing = []byte{c, c, c}; !bytes.HasPrefix(line[i:], s.closing) {
				s.closing = s.closing[:1]
			}
			i += len(s.closing) - 1
		case c == '<':
			s.closing = []byte(">")
		case c == '{':
			s.braces++
		case c == '}':
			s.braces--
		case c == '#':
			return line[:i]
		}
	}
	if len(s.closing) == 1 {
		s.closing = nil
	}
	return line
}
