package rdf

import (
	"fmt"
	"strings"

	"github.com/scops/scops/rdf/internal/lex"
)

// IsAbsolute reports whether iri starts with a scheme.
func IsAbsolute(iri string) bool { return lex.Scheme(iri) > 0 }

// CheckIRI tells why iri cannot be the IRI of a [Term], or returns nil. It must
// be absolute, and hold no character that N-Triples forbids.
func CheckIRI(iri string) error {
	if fault := lex.CheckIRI(iri); fault != nil {
		return fmt.Errorf("%s is not an IRI: %s", lex.Quote(iri), fault.Message)
	}
	if !IsAbsolute(iri) {
		return fmt.Errorf("%s is not an absolute IRI: it must start with a scheme, as http://example.org/ does", lex.Quote(iri))
	}
	return nil
}

// Resolve resolves a reference against a base as RFC 3986 section 5.2 does.
// An absolute reference comes back as it is, dot segments included, because
// RDF compares IRIs as strings. So does any reference if the base is empty.
func Resolve(base, ref string) string {
	if base == "" || IsAbsolute(ref) {
		return ref
	}
	b, r := splitIRI(base), splitIRI(ref)
	switch {
	case r.authority != "":
		b.authority, b.path, b.query = r.authority, removeDots(r.path), r.query
	case r.path == "":
		if r.query != "" {
			b.query = r.query
		}
	case r.path[0] == '/':
		b.path, b.query = removeDots(r.path), r.query
	case b.authority != "" && b.path == "":
		b.path, b.query = removeDots("/"+r.path), r.query
	default:
		b.path, b.query = removeDots(b.path[:strings.LastIndexByte(b.path, '/')+1]+r.path), r.query
	}
	return b.scheme + b.authority + b.path + b.query + r.fragment
}

// iriParts keeps the delimiters, so an empty query differs from none.
type iriParts struct{ scheme, authority, path, query, fragment string }

func splitIRI(iri string) iriParts {
	var p iriParts
	n := lex.Scheme(iri)
	p.scheme, iri = iri[:n], iri[n:]
	iri, p.fragment = cutBefore(iri, 0, '#')
	p.path, p.query = cutBefore(iri, 0, '?')
	if strings.HasPrefix(p.path, "//") {
		p.authority, p.path = cutBefore(p.path, len("//"), '/')
	}
	return p
}

// cutBefore splits s before the first c at or after from.
func cutBefore(s string, from int, c byte) (before, rest string) {
	if i := strings.IndexByte(s[from:], c); i >= 0 {
		return s[:from+i], s[from+i:]
	}
	return s, ""
}

// removeDots is remove_dot_segments of RFC 3986 section 5.2.4.
func removeDots(path string) string {
	if !strings.HasPrefix(path, ".") && !strings.Contains(path, "/.") {
		return path
	}
	var kept []string
	for path != "" {
		var segment string
		switch segment, path = cutBefore(path, 1, '/'); segment {
		case ".", "..":
			path = strings.TrimPrefix(path, "/")
		case "/.", "/..":
			if segment == "/.." && len(kept) > 0 {
				kept = kept[:len(kept)-1]
			}
			if path == "" {
				path = "/"
			}
		default:
			kept = append(kept, segment)
		}
	}
	return strings.Join(kept, "")
}
