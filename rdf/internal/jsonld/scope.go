package jsonld

import (
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/scops/scops/rdf"
)

// A scope is what the specification calls an active context. It never changes
// once it is made, and holds only the terms that the scope outside it lacks, so
// a small context costs little inside a large one.
type scope struct {
	outer     *scope
	depth     int
	terms     map[string]*term // a nil term hides that of an outer scope
	protected int              // terms, in all the layers

	base            string
	vocab, language *string
	previous        *scope // what a nested node goes back to, if this does not propagate
}

// A term is the definition of a name. Its ID is empty if the name maps to null.
type term struct {
	ld.TermDefinition
	context *value // the scoped one, or nil
	origin  string // the address of the document that has the context
}

// has reports whether a term, which may be nil, has a kind of container.
func (t *term) has(container string) bool { return t != nil && slices.Contains(t.Container, container) }

func (t *term) isProtected() bool { return t != nil && t.Protected }

// inner returns a scope that means the same as s, and can still be changed.
func (s *scope) inner() *scope {
	inner := *s
	if len(s.terms) > 0 {
		inner.outer, inner.depth = s, s.depth+1
	}
	inner.terms = nil
	return &inner
}

// term returns the definition of a name, or nil.
func (s *scope) term(name string) *term {
	for ; s != nil; s = s.outer {
		if t, found := s.terms[name]; found {
			return t
		}
	}
	return nil
}

// nothing is the expansion of a name that maps to null or only looks like a keyword.
const nothing = "@null"

// keyword returns the keyword that a name is or stands for, or "".
func (s *scope) keyword(name string) string {
	if ld.IsKeyword(name) {
		return name
	}
	if t := s.term(name); t != nil && ld.IsKeyword(t.ID) {
		return t.ID
	}
	return ""
}

// property expands the name of a member. It may be left relative.
func (s *scope) property(name string) string {
	if t := s.term(name); t != nil && name != "@type" {
		if t.ID == "" {
			return nothing
		}
		return t.ID
	}
	if iri, done := s.absolute(name); done || s.vocab == nil {
		return iri
	}
	return *s.vocab + name
}

// class expands a type, or another name for which the vocabulary comes before the base.
func (s *scope) class(name string) string {
	if s.vocab != nil || s.term(name) != nil {
		return s.property(name)
	}
	return s.node(name)
}

// node expands the name of a node.
func (s *scope) node(name string) string {
	if iri, done := s.absolute(name); done {
		return iri
	}
	return rdf.Resolve(s.base, name)
}

// absolute expands a keyword, a blank node, and a compact or absolute IRI.
func (s *scope) absolute(name string) (iri string, done bool) {
	switch {
	case ld.IsKeyword(name):
		return name, true
	case isReserved(name):
		return nothing, true
	}
	if prefix, suffix, compact := splitCompact(name); compact {
		if t := s.term(prefix); t != nil && t.ID != "" && t.Prefix != nil && *t.Prefix {
			return t.ID + suffix, true
		}
	}
	return name, rdf.IsAbsolute(name) || strings.HasPrefix(name, "_:")
}

// splitCompact parts a name that has the form of a compact IRI.
func splitCompact(name string) (prefix, suffix string, compact bool) {
	prefix, suffix, found := strings.Cut(name, ":")
	return prefix, suffix, found && prefix != "" && prefix != "_" && !strings.HasPrefix(suffix, "//")
}

// isReserved reports whether a name has the form of a keyword and is none.
func isReserved(name string) bool {
	letters, marked := strings.CutPrefix(name, "@")
	return marked && letters != "" && !ld.IsKeyword(name) &&
		!strings.ContainsFunc(letters, func(r rune) bool { return r|0x20 < 'a' || r|0x20 > 'z' })
}
