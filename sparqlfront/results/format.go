// Package results writes and reads the answers to SELECT and ASK queries in the
// four formats of SPARQL 1.1, and writes them as a table for people. Both
// directions stream, so an answer may be larger than memory.
package results

import (
	"fmt"
	"strings"
)

// A Format is a way to write an answer down.
type Format string

// The formats. A Table is aligned text with prefixed names; it cannot be read.
const (
	JSON  Format = "json"
	XML   Format = "xml"
	CSV   Format = "csv"
	TSV   Format = "tsv"
	Table Format = "table"
)

// MediaType returns the format's media type, without parameters.
func (f Format) MediaType() string {
	switch f {
	case JSON:
		return "application/sparql-results+json"
	case XML:
		return "application/sparql-results+xml"
	case CSV:
		return "text/csv"
	case TSV:
		return "text/tab-separated-values"
	case Table:
		return "text/plain"
	}
	return ""
}

// ByName returns the format that a name or a file extension stands for.
func ByName(name string) (Format, bool) {
	switch f := Format(strings.ToLower(name)); f {
	case JSON, XML, CSV, TSV, Table:
		return f, true
	case "srj":
		return JSON, true
	case "srx":
		return XML, true
	}
	return "", false
}

// ByMediaType returns the format of a document with the given Content-Type.
func ByMediaType(contentType string) (Format, bool) {
	mediaType, _, _ := strings.Cut(contentType, ";")
	switch strings.ToLower(strings.TrimSpace(mediaType)) {
	case JSON.MediaType(), "application/json":
		return JSON, true
	case XML.MediaType(), "application/xml", "text/xml":
		return XML, true
	case CSV.MediaType():
		return CSV, true
	case TSV.MediaType():
		return TSV, true
	}
	return "", false
}

func unknownFormat(f Format) error { return fmt.Errorf("%q is not a format for query results", f) }
