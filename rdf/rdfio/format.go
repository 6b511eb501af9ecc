package rdfio

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A Format is a syntax for RDF. The empty Format asks a reader to find out.
type Format string

// The formats, by the names that the command line uses.
const (
	NTriples Format = "ntriples"
	NQuads   Format = "nquads"
	Turtle   Format = "turtle"
	TriG     Format = "trig"
	RDFXML   Format = "rdfxml"
	JSONLD   Format = "jsonld"
)

// A naming lists what a format goes by, the preferred name first.
type naming struct{ mediaTypes, extensions []string }

func (f Format) naming() naming {
	switch f {
	case NTriples:
		return naming{[]string{"application/n-triples", "text/ntriples"}, []string{".nt", ".ntriples"}}
	case NQuads:
		return naming{[]string{"application/n-quads", "text/x-nquads", "text/nquads", "text/n-quads"}, []string{".nq", ".nquads"}}
	case Turtle:
		return naming{
			[]string{"text/turtle", "application/x-turtle", "application/turtle", "text/n3", "text/rdf+n3"},
			[]string{".ttl", ".turtle", ".n3"},
		}
	case TriG:
		return naming{[]string{"application/trig", "application/x-trig", "text/trig"}, []string{".trig"}}
	case RDFXML:
		return naming{[]string{"application/rdf+xml", "application/xml", "text/xml"}, []string{".rdf", ".owl", ".rdfs", ".rdfxml", ".xml"}}
	case JSONLD:
		return naming{[]string{"application/ld+json", "application/json"}, []string{".jsonld", ".json"}}
	}
	return naming{[]string{""}, []string{""}}
}

// Formats returns all the formats.
func Formats() []Format { return []Format{NTriples, NQuads, Turtle, TriG, RDFXML, JSONLD} }

// MediaType returns the format's registered media type.
func (f Format) MediaType() string { return f.naming().mediaTypes[0] }

// Extension returns the format's usual file extension, with its dot.
func (f Format) Extension() string { return f.naming().extensions[0] }

// HasGraphs reports whether the format can hold named graphs.
func (f Format) HasGraphs() bool { return f == NQuads || f == TriG || f == JSONLD }

// ParseFormat returns the format that a user means by a name, an extension or a
// media type: "turtle", "N-Triples", "ttl", "RDF/XML".
func ParseFormat(name string) (Format, error) {
	if f, ok := FormatOfMediaType(name); ok {
		return f, nil
	}
	plain := strings.NewReplacer("-", "", "/", "", ".", "").Replace(name)
	if f, ok := FormatOfFile("." + plain); ok {
		return f, nil
	}
	return "", unknownFormat(name)
}

func unknownFormat(name string) error {
	return fmt.Errorf("unknown RDF format %q: use ntriples, nquads, turtle, trig, rdfxml or jsonld", name)
}

// FormatOfMediaType returns the format of a Content-Type, whatever its case and
// parameters. Types that say nothing, such as text/plain, have none.
func FormatOfMediaType(contentType string) (Format, bool) {
	mediaType, _, _ := strings.Cut(contentType, ";")
	mediaType = strings.ToLower(strings.TrimSpace(mediaType))
	return findFormat(func(n naming) bool { return slices.Contains(n.mediaTypes, mediaType) })
}

// FormatOfFile returns the format that a file's extension suggests. It looks
// beneath the extension of a compressed file.
func FormatOfFile(name string) (Format, bool) {
	own := extension(name)
	return findFormat(func(n naming) bool { return slices.Contains(n.extensions, own) })
}

func findFormat(matches func(naming) bool) (Format, bool) {
	for _, f := range Formats() {
		if matches(f.naming()) {
			return f, true
		}
	}
	return "", false
}

// extension returns a name's extension in lower case, passing over that of a
// compression.
func extension(name string) string {
	name = strings.ToLower(name)
	for {
		switch last := filepath.Ext(name); last {
		case ".gz", ".gzip", ".zst", ".zstd", ".bz2", ".xz":
			name = strings.TrimSuffix(name, last)
		default:
			return last
		}
	}
}
