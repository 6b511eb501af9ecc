package rdfio_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func TestAFaultIsReportedWithItsPlaceAndCause(t *testing.T) {
	const good = "<a:s> <a:p> <a:o> .\n"
	for _, c := range []struct{ name, text, want, hint string }{
		{"a.nt", good + "<a:é> <a:p> <a:o>", `a.nt:2:18: expected ".", but the line ends`, ""},
		{"a.nt", good + "<a:s> <a:p> <a:o o> .", "a.nt:2:17: an IRI cannot hold a space", "%20"},
		{"a.nt", good + "<a:s> <a:p> \"x .\n" + good, "a.nt:2:13: this string has no closing quote", ""},
		{"a.nt", good + "<a:s> <a:p> \"Zo\xeb\" .", "a.nt:2:16: the text is not UTF-8: byte 0xEB", "iconv"},
		{"a.nt", good + "<a:s> <a:p> <a:\xeb> .", "a.nt:2:16: the text is not UTF-8", "iconv"},
		{"a.nt", good + `<a:s> <a:p> "\uD83E" .`, `a.nt:2:14: \uD83E is half of a UTF-16 surrogate pair`, ""},
		{"a.nt", good + good + "<a:s> <a:p> <a:o> <a:g> .", `a.nt:3:19: expected ".", found "<"`, "--format nquads"},
		{"a.nt", "<s> <a:p> <a:o> .", `a.nt:1:1: the IRI "s" is relative`, "--base"},
		{"a.ttl", "@prefix : <a:> .\n:ann a  ub:Professor .", `a.ttl:2:9: prefix "ub:" is not declared`, "@prefix ub: <...> ."},
		{"a.ttl", "<a:s> <a:p> 1\n\n", `a.ttl:1:14: expected ".", ";" or ",", but the text ends`, ""},
		{"a.ttl", "<a:s> <a:p> '''x\n\ny .", "a.ttl:1:13: this string has no closing quote", ""},
		{"a.ttl", "@prefix : <a:> . :Zo\xeb :p :o .", "a.ttl:1:21: the text is not UTF-8", ""},
		{"a.ttl", "<< <a:s> <a:p> <a:o> >> <a:p> 1 .", "a.ttl:1:1: quoted triples", ""},
		{"a.n3", "{ ?x a <a:C> } => { ?x a <a:D> } .", "a.n3:1:3: expected a subject", "Notation3"},
		{"a.rdf", inXML("<e:C>\n</e:D>"), `a.rdf:3:1: expected the end tag of "e:C"`, ""},
		{"a.rdf", inXML("<x:C/>"), `a.rdf:2:2: prefix "x:" is not declared`, "xmlns"},
		{"a.rdf", inXML(`<e:C e:p="R&D"/>`), `a.rdf:2:12: this "&" starts no reference`, "&amp;"},
		{"a.rdf", inXML(`<e:C e:p="1" e:p="2"/>`), `a.rdf:2:14: the attribute "e:p" is given twice`, ""},
		{"a.rdf", inXML(`<e:C rdf:about="a:x y"/>`), "a.rdf:2:6: an IRI cannot hold a space", ""},
		{"a.rdf", inXML(`<e:C xml:lang="en_US"/>`), `a.rdf:2:6: "en_US" is not a language tag`, ""},
		{"a.rdf", inXML("<e:C e:p='Zo\xeb'/>"), "a.rdf:2:13: the text is not UTF-8", "encoding="},
		{"a.rdf", inXML("<e:C>\n  text</e:C>"), `a.rdf:3:3: expected an element or an end tag, found the text "text"`, ""},
		{"a.rdf", inXML("<e:C/>")[:86], `a.rdf:3:1: expected the end tag of "rdf:RDF", but the text ends`, ""},
		{"a.rdf", inXML("") + inXML(""), "a.rdf:4:1: an XML document has one root element", ""},
		{"a.rdf", `<?xml version="1.0" encoding="Shift_JIS"?>`, `a.rdf:1:1: the encoding "Shift_JIS" is not supported`, "iconv"},
		{"a.jsonld", "{\"@id\": \"a:s\",\n \"a:p\": 1,}", "a.jsonld:2:11: this is not JSON", ""},
		{"a.jsonld", `[{"@id": "a:s", "a:p": 1}`, `a.jsonld:1:26: expected "," or "]", but the text ends`, ""},
		{"a.jsonld", `{"a:p": 1, "a:p": 2}`, `a.jsonld:1:12: this object has the name "a:p" twice`, "array"},
		{"a.jsonld", `{"a:p": "\ud83e"}`, `a.jsonld:1:10: \ud83e is half`, ""},
		{"a.jsonld", "[{},\n{\"@id\": 5}]", "a.jsonld:2:2: invalid @id value", ""},
		{"a.jsonld", `{"@id": "a:x y", "a:p": 1}`, `a.jsonld:1:2: "a:x y" is not an IRI`, ""},
		{"a.ttl", "\xff\xfe#\x00\n\x00#\x00\x3e\xd8x\x00", "a.ttl:2:2: the text is marked as UTF-16", ""},

		{"a.json", `{"name": "x"}`, "a.json: this is JSON, but not JSON-LD", "@context"},
		{"a.ttl", "\n<!DOCTYPE html>\n<html><body>404", "a.ttl: this is an HTML page", "raw file"},
		{"a.rdf", "<html>\n<head><title>502 Bad Gateway</title>", "a.rdf: this is an HTML page", ""},
		{"a.owl", `<?xml version="1.0"?>` + "\n" + `<Ontology xmlns="http://www.w3.org/2002/07/owl#"/>`, "a.owl:2:1: this is OWL/XML", "robot convert"},
		{"a.owl", "Prefix: : <a:>\nOntology: <a:o>", "a.owl: this is OWL in Manchester syntax", "robot convert"},
		{"a.owl", "Prefix(:=<a:>)\nOntology()", "a.owl: this is OWL in functional syntax", "robot convert"},
		{"a.nt", "version https://git-lfs.github.com/spec/v1\n", "a.nt: this is a Git LFS pointer", "git lfs pull"},
		{"a.7z", "7z\xbc\xaf'\x1c", "a.7z: this is packed with 7-Zip", "unpack"},
		{"a.ttl", `{\rtf1\ansi`, "a.ttl: this is a PDF or RTF document", "plain text"},
		{"a.ttl", "<html\nlang='en'>", "a.ttl: this is an HTML page", ""},
		{"a.omn", "Class: Person", "a.omn: this is OWL in Manchester syntax", "robot convert"},
		{"a.json", `{"a:s": {"a:p": [{"type": "literal", "value": "x"}]}}`, "a.json:1:1: this is RDF/JSON", "rapper"},
		{"pom.xml", `<project xmlns="http://e/4.0"><name>x</name></project>`, "pom.xml:1:1: this is XML, but not RDF/XML", "rdf:RDF"},
		{"a.ttl", `<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>`, "a.ttl:1:22: this is XML, but not RDF/XML", ""},
		{"a.ttl", "<a:s> <a:p> 1 {| <a:q> 2 |} .", "a.ttl:1:15: expected", "RDF 1.2"},
		{"a.ttl", "<a:s> <a:p> 'x'@en--ltr .", "a.ttl:1:19: expected", "RDF 1.2"},
		{"a.rdf", inXML(`<e:C><e:p rdf:parseType="Triple"><e:D/></e:p></e:C>`), "a.rdf:2:11: triple terms", ""},
		{"a.rdf", inXML(`<e:C><e:p rdf:annotation="a:r"/></e:C>`), "a.rdf:2:11: annotations", ""},
		{"a.jsonld", `{"a:p": {"@id": "a:o", "@annotation": {"a:q": 1}}}`, "a.jsonld:1:24: annotations", ""},
		{"a.zip", "PK\x03\x04\x14\x00", "a.zip: this is a zip archive", "unpack"},
		{"a.tar", "a.nt" + strings.Repeat("\x00", 253) + "ustar", "a.tar: this is a tar archive", "unpack"},
	} {
		_, err := rdfio.Read(strings.NewReader(c.text), c.name, rdfio.Options{}).Collect(t.Context())
		if err == nil || !strings.HasPrefix(syntaxError(t, err).Error(), c.want) || !strings.Contains(syntaxError(t, err).Hint, c.hint) {
			t.Errorf("%q:\ngot  %v\nwant %s (%s)", c.text, err, c.want, c.hint)
		}
	}
}

func TestAFaultFarIntoAFileHasItsExactPlace(t *testing.T) {
	quads := staff(2500)
	for _, format := range rdfio.Formats() {
		clean := write(t, format, nil, quads)
		at := strings.LastIndex(clean, "@company0")
		clean = clean[:at] + "é\xff" + clean[at:]
		lines := strings.Split(clean[:at], "\n")
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			text := strings.ReplaceAll(clean, "\n", lineEnd)
			_, err := rdfio.Parse(text, rdfio.Options{})
			fault, last := syntaxError(t, err), lines[len(lines)-1]
			if fault.Line != len(lines) || fault.Column != len(last)+2 || !strings.HasPrefix(fault.Text, last) {
				t.Errorf("%s with %q: got %v, want %d:%d", format, lineEnd, err, len(lines), len(last)+2)
			}
		}
	}
}

func TestOnlyStrictRefusesTheHabitsOfRealFiles(t *testing.T) {
	for _, c := range []struct {
		format     rdfio.Format
		text, want string
	}{
		{rdfio.NTriples, "<> <a:p> <#x> .", "<http://e/d> <a:p> <http://e/d#x> ."},
		{rdfio.NTriples, `<a:s> <a:p> "\uD83E\uDD89" .`, `<a:s> <a:p> "🦉" .`},
		{rdfio.NTriples, "#\n\uFEFF<a:s> <a:p> <a:o> .", "<a:s> <a:p> <a:o> ."},
		{rdfio.Turtle, "#\n\uFEFF@prefix : <a:> . :s :p :o .", "<a:s> <a:p> <a:o> ."},
		{rdfio.RDFXML, inXML(`<e:C><e:p>]]></e:p></e:C>`), "[] a <a:C> ; <a:p> ']]>' ."},
		{rdfio.RDFXML, inXML(`<!-- a -- b --><e:C/>`), "[] a <a:C> ."},
		{rdfio.RDFXML, inXML(`<? ?><e:C/>`), "[] a <a:C> ."},
		{rdfio.RDFXML, "\n<?xml version='1.0'?>" + inXML(`<e:C/>`), "[] a <a:C> ."},
		{rdfio.RDFXML, inXML(`<e:C rdf:ID="1"/>`), "<http://e/d#1> a <a:C> ."},
		{rdfio.RDFXML, inXML(`<e:C rdf:ID="x"/><e:D rdf:ID="x"/>`), "<http://e/d#x> a <a:C>, <a:D> ."},
	} {
		o := rdfio.Options{Format: c.format, Base: "http://e/d"}
		assertSame(t, parse(t, c.text, o), parse(t, c.want, rdfio.Options{}))
		o.Mode = rdfio.Strict
		if _, err := rdfio.Parse(c.text, o); err == nil {
			t.Errorf("strict accepted %q", c.text)
		}
	}
}

func leniently(text string, format rdfio.Format) (quads []rdf.Quad, lines []int, err error) {
	quads, err = rdfio.Parse(text, rdfio.Options{Format: format, Mode: rdfio.Lenient, OnSkip: func(fault *rdf.SyntaxError) {
		lines = append(lines, fault.Line)
	}})
	return quads, lines, err
}

func TestLenientSkipsBadLinesAndTellsWhere(t *testing.T) {
	want := staff(2000)
	bad := []string{"<a:s> <a:p> <a b> .", `<a:s> <a:p> "x .`, `<a:s> <a:p> "\q" .`, "<a:s> <a:p> .", "\xff\x00 .", "<a:s> <a:p> <a:o> <a:o> <a:o> ."}
	var lines []string
	var wantSkipped []int
	for line := range strings.Lines(write(t, rdfio.NTriples, nil, want)) {
		if lines = append(lines, line); len(lines)%500 == 1 {
			lines = append(lines, bad[len(wantSkipped)%len(bad)]+"\n")
			wantSkipped = append(wantSkipped, len(lines))
		}
	}
	for _, format := range []rdfio.Format{rdfio.NTriples, rdfio.Turtle, ""} {
		got, skipped, err := leniently(strings.Join(lines, ""), format)
		if err != nil || !slices.Equal(got, want) || !slices.Equal(skipped, wantSkipped) {
			t.Errorf("%q: got %d of %d quads, skipped %v, and the error %v", format, len(got), len(want), skipped, err)
		}
	}
}

func TestLenientReportsEveryLineOfAFloodOfBadOnes(t *testing.T) {
	quads, skipped, err := leniently(strings.Repeat("x\n", 20_000)+"<a:s> <a:p> <a:o> .", rdfio.NTriples)
	if err != nil || len(quads) != 1 || len(skipped) != 20_000 || !slices.IsSorted(skipped) || skipped[19_999] != 20_000 {
		t.Errorf("got %d quads, %d faults and the error %v", len(quads), len(skipped), err)
	}
}

func TestLenientTurtleSkipsWholeStatementsAndNeverMisreads(t *testing.T) {
	const prefix = "@prefix : <a:> .\n"
	for _, c := range []struct{ text, want string }{ // no want: it must fail
		{":s :p 1 ;\n :q x:y ;\n :r 2 . # gone\n:t :p 3 .", ":t :p 3 ."},
		{":s :p [ :q ( x:y\n ) ] .\n:t :p [] .", ":t :p [] ."},
		{":s x:y '''{ text .\n:not :a :triple .\n''' .\n:t :p 3 .", ":t :p 3 ."},
		{":g {\n:s :p x:y .\n:t :p 3 }\n:u :p 4 .", ":g { :t :p 3 } :u :p 4 ."},
		{":t :p 3 .\n:s :p", ":t :p 3 ."},
		{"x:g {\n:s :p 1 .\n:t :p 2 .\n}", ""},
		{":s :p '''open .\n:t :p 3 .", ""},
	} {
		got, skipped, err := leniently(prefix+c.text, rdfio.TriG)
		if (err != nil) != (c.want == "") || err == nil && len(skipped) != 1 {
			t.Fatalf("%q: skipped %v, and the error %v", c.text, skipped, err)
		}
		assertSame(t, got, parse(t, prefix+c.want, rdfio.Options{}))
	}
}

func TestLenientTurtleForgetsWhatASkippedDirectiveWouldReplace(t *testing.T) {
	got, skipped, err := leniently(`@prefix : <a:> . @base <http://e/> . :s :p <o> .
		@prefix : <b: > .
		:s :p 1 .
		@base <http://f/ > .
		<a:s> <a:p> <x> .`, rdfio.Turtle)
	if err != nil || !slices.Equal(skipped, []int{2, 3, 4, 5}) {
		t.Errorf("skipped %v, and the error %v", skipped, err)
	}
	assertSame(t, got, parse(t, "<a:s> <a:p> <http://e/o> .", rdfio.Options{}))
}

func TestLenientRDFXMLSkipsWholeDescriptionsButNoBadXML(t *testing.T) {
	const good = `<e:C rdf:about="a:s"/>`
	got, skipped, err := leniently(inXML(`<e:C rdf:about="a:x y"/>
		<e:D e:p="1"><e:q><e:D><e:r xml:lang="en_GB">x</e:r></e:D></e:q><e:q/></e:D>`+good+`
		<e:D><e:q rdf:parseType="Collection"><e:D/>text</e:q></e:D>`), rdfio.RDFXML)
	if err != nil || !slices.Equal(skipped, []int{2, 3, 4}) {
		t.Errorf("skipped %v, and the error %v", skipped, err)
	}
	assertSame(t, got, parse(t, "<a:s> a <a:C> .", rdfio.Options{}))
	for _, bad := range []string{`<e:C></e:D>`, `<e:C><x:p/></e:C>`, `<e:C rdf:about="a:x y">&</e:C>`} {
		if _, _, err := leniently(inXML(bad+good), rdfio.RDFXML); err == nil {
			t.Errorf("%s was skipped", bad)
		}
	}
}

// endless repeats a text for ever, so a reader that ignores a limit hangs.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for n := 0; n < len(p); {
		n += copy(p[n:], e.text[(e.read+n)%len(e.text):])
	}
	e.read += len(p)
	return len(p), nil
}

func TestInputPastALimitIsRefusedEarlyByItsFlag(t *testing.T) {
	root, _, _ := strings.Cut(inXML(""), "\n")
	for _, c := range []struct {
		format              rdfio.Format
		start, repeat, flag string
	}{
		{rdfio.NTriples, `<a:s> <a:p> "`, "x", "--max-term"},
		{rdfio.Turtle, `<a:s> <a:p> """`, "x\n", "--max-term"},
		{rdfio.Turtle, `<a:s> <a:p> <`, "x", "--max-term"},
		{rdfio.Turtle, `<a:s> <a:p> _:`, "x", "--max-term"},
		{rdfio.Turtle, `#`, " ", "--max-term"},
		{rdfio.Turtle, `<a:s> <a:p> `, "(", "--max-depth"},
		{rdfio.Turtle, `<a:s> `, "<a:p> [ ", "--max-depth"},
		{rdfio.RDFXML, root + "<e:C><e:p>", "x>", "--max-term"},
		{rdfio.RDFXML, root + "<e:C e:p='", "x>", "--max-term"},
		{rdfio.RDFXML, root + "<e:C><e:p rdf:parseType='Literal'>", "<b/>", "--max-term"},
		{rdfio.RDFXML, root, "<e:C><e:p>", "--max-depth"},
		{rdfio.JSONLD, `{"a:p": "`, "x", "--max-term"},
		{rdfio.JSONLD, `{"a:p": `, "[", "--max-depth"},
		{rdfio.JSONLD, `{"a:p": [`, "1,", "--memory"},
	} {
		tail := &endless{text: c.repeat}
		o := rdfio.Options{Format: c.format, Limits: rdfio.Limits{Term: 10_000, Memory: 1 << 20}}
		_, err := rdfio.Read(io.MultiReader(strings.NewReader(c.start), tail), "", o).Collect(t.Context())
		if !strings.Contains(syntaxError(t, err).Message, c.flag) || tail.read > 4<<20 {
			t.Errorf("%s%s…: after %d bytes got %v, want %s", c.start, c.repeat, tail.read, err, c.flag)
		}
	}
}

func TestATermMayBeAsLongAsTheLimitAndNoLonger(t *testing.T) {
	for _, size := range []int{100, 3 << 20} {
		quads := []rdf.Quad{{Subject: "<a:s>", Predicate: "<a:p>", Object: rdf.Literal(strings.Repeat("x", size-len(`""`)), "")}}
		for _, format := range rdfio.Formats() {
			text := write(t, format, nil, quads)
			assertSame(t, parse(t, text, rdfio.Options{Limits: rdfio.Limits{Term: size}}), quads)
			if _, err := rdfio.Parse(text, rdfio.Options{Limits: rdfio.Limits{Term: size - 1}}); !strings.Contains(fmt.Sprint(err), "--max-term") {
				t.Errorf("%s, %d bytes: got the error %.200v", format, size, err)
			}
		}
	}
}
