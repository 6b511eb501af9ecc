package rdfio

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/nquads"
	"github.com/scops/scops/rdf/internal/parse"
	"github.com/scops/scops/rdf/internal/turtle"
)

const headSize = 16 << 10

// A head is the start of a document, by which its syntax is judged.
type head struct {
	text  []byte
	whole bool   // the document has no more than this
	start string // text, from the first byte that is not space or in a # comment
}

func peekHead(r *bufio.Reader) (head, error) {
	text, err := r.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return head{}, err
	}
	start := skipSpace(string(text))
	for strings.HasPrefix(start, "#") {
		end := strings.IndexAny(start, "\r\n")
		if end < 0 {
			end = len(start)
		}
		start = skipSpace(start[end:])
	}
	return head{text: text, whole: err != nil, start: start}, nil
}

func skipSpace(s string) string { return strings.TrimLeft(s, " \t\r\n") }

// choose returns the format to read a document in. One that the user gave is
// believed. An extension is believed unless the content plainly says otherwise.
func (h head) choose(given Format, doc *parse.Document) (Format, error) {
	if fault := h.foreign(); fault != nil {
		return "", fault
	}
	named, _ := FormatOfFile(doc.Name)
	switch {
	case given != "":
		return given, nil
	case doc.Strict && named != "":
		return named, nil
	case h.isXML(), named == RDFXML && h.mayBeXML():
		return RDFXML, nil
	case h.isJSON(), named == JSONLD && h.mayBeJSON() && !h.isTriG(doc, doc.Base):
		return JSONLD, nil
	}
	return h.chooseInFamily(named, doc), nil
}

// chooseInFamily decides among the four syntaxes that share their terms. Turtle
// is read as TriG, of which it is a subset.
func (h head) chooseInFamily(named Format, doc *parse.Document) Format {
	if h.startsWithDirective() {
		return TriG
	}
	lines := nquads.Sample(h.lines(), *doc)
	good := lines.Triples + lines.Quads
	switch named {
	case Turtle, TriG:
		if lines.Quads > lines.Bad {
			return NQuads
		}
	case NTriples, NQuads:
		// Without a base, so that relative IRIs stay the mistakes they are.
		if lines.Bad > 0 && lines.Bad >= good && h.isTriG(doc, "") {
			return TriG
		}
		if lines.StartsWithQuad || lines.Quads > lines.Triples {
			return NQuads
		}
		return named
	default:
		if good > lines.Bad && (lines.Bad == 0 || !h.isTriG(doc, doc.Base)) {
			return NQuads
		}
	}
	return TriG
}

// lines returns the whole lines of the head.
func (h head) lines() []byte {
	if h.whole {
		return h.text
	}
	return h.text[:parse.LineStart(h.text)]
}

func (h head) isTriG(doc *parse.Document, base string) bool {
	trial := *doc
	trial.Base = base
	return turtle.Accepts(h.lines(), h.whole, trial)
}

func (h head) startsWithDirective() bool {
	word := strings.ToLower(h.start[:max(strings.IndexAny(h.start, " \t<"), 0)])
	return word == "@prefix" || word == "@base" || word == "prefix" || word == "base"
}

// afterTagName returns what follows "<" and a qualified name at the start.
func (h head) afterTagName() (string, bool) {
	name, ok := strings.CutPrefix(h.start, "<")
	n := lex.NCName(name)
	if local, prefixed := strings.CutPrefix(name[n:], ":"); prefixed && lex.NCName(local) > 0 {
		n += 1 + lex.NCName(local)
	}
	return name[n:], ok && n > 0
}

func (h head) isXML() bool {
	if strings.HasPrefix(h.start, "<?xml") || strings.HasPrefix(h.start, "<!--") || strings.HasPrefix(h.start, "<!DOCTYPE") {
		return true
	}
	// No IRI has a space in it.
	rest, ok := h.afterTagName()
	tag, _, _ := strings.Cut(rest, ">")
	return ok && skipSpace(rest) != rest && strings.Contains(tag, "xmlns")
}

func (h head) mayBeXML() bool {
	_, ok := h.afterTagName()
	return strings.HasPrefix(h.start, "<?") || ok && strings.Contains(h.start, "</")
}

func (h head) mayBeJSON() bool {
	return strings.HasPrefix(h.start, "{") || strings.HasPrefix(h.start, "[")
}

func (h head) isJSON() bool {
	if !h.mayBeJSON() {
		return false
	}
	rest := skipSpace(h.start[1:])
	if h.start[0] == '{' {
		return strings.HasPrefix(rest, `"`)
	}
	return strings.HasPrefix(rest, "{") || strings.HasPrefix(rest, "]") && skipSpace(rest[1:]) == "" && h.whole
}

// looksLikeRDF judges a file whose name does not tell. Unlike choose, which must
// answer something, it wants to see evidence.
func (h head) looksLikeRDF(doc *parse.Document) bool {
	switch {
	case h.start == "" || h.foreign() != nil:
		return false
	case h.isXML():
		return strings.Contains(h.start, lex.RDF) && (strings.Contains(h.start, ":RDF") || strings.Contains(h.start, "<RDF")) &&
			!strings.Contains(h.start, "<svg")
	case h.isJSON():
		return strings.Contains(h.start, `"@context"`) || strings.Contains(h.start, `"@id"`)
	}
	lines := nquads.Sample(h.lines(), *doc)
	return strings.HasPrefix(h.start, "@prefix") || strings.HasPrefix(h.start, "@base") ||
		lines.Triples+lines.Quads > lines.Bad || lines.Bad > 0 && h.isTriG(doc, doc.Base)
}

// foreign recognises what is often given for RDF and is something else.
func (h head) foreign() *rdf.SyntaxError {
	const unpack = "unpack it, and load the files or their directory"
	refuse := func(what, hint string) *rdf.SyntaxError {
		return &rdf.SyntaxError{Message: "this is " + what, Hint: hint}
	}
	begins := func(prefix string) bool { return strings.HasPrefix(h.start, prefix) }
	switch {
	case h.isHTML():
		return refuse("an HTML page, not RDF", "if it was downloaded, the server sent a page or an error in place of the file: fetch the raw file")
	case begins("Prefix: "), begins("Ontology:"), begins("Class: "):
		return refuse("OWL in Manchester syntax, not RDF", parse.ConvertOWL)
	case begins("Prefix("), begins("Ontology("):
		return refuse("OWL in functional syntax, not RDF", parse.ConvertOWL)
	case begins("format-version:"):
		return refuse("an ontology in OBO format, not RDF", parse.ConvertOWL)
	case begins("version https://git-lfs"):
		return refuse("a Git LFS pointer, not the file itself", "fetch the file: git lfs pull")
	case begins("$HDT"):
		return refuse("HDT, which is not supported", "convert it to N-Triples: hdt2rdf FILE out.nt")
	case begins("PK\x03\x04"):
		return refuse("a zip archive", unpack)
	case begins("7z\xbc\xaf"), begins("Rar!\x1a"), begins("\x04\x22\x4d\x18"), begins("\x5d\x00\x00"):
		return refuse("packed with 7-Zip, RAR, LZ4 or LZMA, which are not supported", unpack)
	case begins("%PDF-"), begins(`{\rtf`):
		return refuse("a PDF or RTF document, not RDF", "save the RDF as plain text")
	case bytes.HasPrefix(h.text[min(257, len(h.text)):], []byte("ustar")) && bytes.IndexByte(h.text[:257], 0) >= 0:
		return refuse("a tar archive", unpack)
	}
	return nil
}

func (h head) isHTML() bool {
	if !strings.HasPrefix(h.start, "<") {
		return false
	}
	page := strings.ToLower(h.start)
	for _, skipped := range [][2]string{{"<?xml", "?>"}, {"<!--", "-->"}} {
		for strings.HasPrefix(page, skipped[0]) {
			_, page, _ = strings.Cut(page, skipped[1])
			page = skipSpace(page)
		}
	}
	if strings.HasPrefix(page, "<!doctype html") || startsWithWord(page, "<html") {
		return true
	}
	// In Turtle <html> is a relative IRI, so look for the closing tag too.
	for _, tag := range []string{"html>", "head>", "body>", "h1>"} {
		if strings.HasPrefix(page, "<"+tag) && (strings.Contains(page, "</"+tag) || strings.Contains(page, "</title>")) {
			return true
		}
	}
	return false
}

// startsWithWord reports whether s starts with a word and then white space.
func startsWithWord(s, word string) bool {
	rest, found := strings.CutPrefix(s, word)
	return found && skipSpace(rest) != rest
}
