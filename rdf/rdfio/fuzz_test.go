package rdfio_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

const (
	seedNQuads = "<a:s> <a:p> <a:o> .\n<a:s> <a:p> \"é\\n\\u00e9\"@en-GB _:g . # c\r\n_:b.c <a:p> \"1\"^^<a:t> <a:g> .\n<>\t<a:\\u0070>\"\".\n"
	seedTriG   = "@prefix : <a:> . BASE <http://e/x/>\n:s a <../C> ; :p\\. ( 1 -2.5 3e1 true [ :q '''a\n''' ] ), \"\\t\"^^:t .\nGRAPH _:g { [] :p 'x'@en } { :a%20 :p _:b . }"
	seedJSONLD = `[{"@context": {"@version": 1.1, "@vocab": "a:", "l": {"@container": "@list"}, "j": {"@type": "@json"}}, "@id": "_:b", "@type": "C",
		"l": [1, 2.5, [true]], "j": {"a": [null, 1e30]}, "@reverse": {"r": {"@id": "x"}}, "@graph": {"p": {"@value": "\u00e9", "@language": "en"}}}]`
	seedScopes = `{"@context": [null, {"@base": "b/", "@protected": true, "x": "a:", "n": {"@id": "@nest", "@context": {"@language": "en"}},
		"T": {"@id": "x:T", "@context": {"@propagate": true, "@vocab": ""}}, "x:t": {"@container": "@type"}, "x:g": {"@container": ["@graph", "@id"]},
		"x:i": {"@container": "@index", "@index": "x:k"}, "x:l": {"@container": "@language"}, "r": {"@reverse": "x:r", "@type": "@id"}}],
		"n": {"x:t": {"T": {"p": {"@set": [{"@list": []}]}}}, "x:g": {"g": {"r": "s"}}}, "x:i": {"k": {}}, "x:l": {"@none": "x"}, "@included": {"@type": "T"}}`
	seedXMLNodes = `<e:C rdf:ID="i" e:p="&e;&#233;" xml:lang="en" xml:base="b/"><rdf:li rdf:ID="r" rdf:datatype="t">1<![CDATA[<]]></rdf:li>
		<e:p rdf:parseType="Collection"><e:D rdf:nodeID="n"/></e:p><e:p rdf:parseType="Literal"><a xmlns="a:" b="c"/><!--x--></e:p>
		<e:p rdf:parseType="Resource"><e:q rdf:resource="o" e:r=""/></e:p></e:C>`
)

// checkReading holds any input to three things: a failure is a syntax error,
// every term read is sound, and the lenient mode loses nothing of a good text.
func checkReading(t *testing.T, text string, format rdfio.Format) ([]rdf.Quad, bool) {
	o := rdfio.Options{Format: format, Base: "http://e/", Limits: rdfio.Limits{Term: 1 << 16, Depth: 50, Expansion: 1 << 16}}
	quads, err := rdfio.Parse(text, o)
	o.Mode = rdfio.Lenient
	salvaged, lenientErr := rdfio.Parse(text, o)
	for _, err := range []error{err, lenientErr} {
		if err != nil && !utf8.ValidString(syntaxError(t, err).Error()) {
			t.Fatalf("the message is not UTF-8: %q", err)
		}
	}
	if err == nil {
		assertSame(t, salvaged, quads)
	}
	assertSame(t, parse(t, write(t, rdfio.NQuads, nil, salvaged), rdfio.Options{Format: rdfio.NQuads, Mode: rdfio.Strict}), salvaged)
	return quads, err == nil
}

func FuzzNQuads(f *testing.F) {
	f.Add(seedNQuads)
	f.Fuzz(func(t *testing.T, text string) {
		text = "\n\n\n\n" + text // so that it is not taken for packed, or for UTF-16
		quads, ok := checkReading(t, text, rdfio.NQuads)
		// A space at the start keeps a line off the quick path.
		indented := strings.NewReplacer("\n", "\n ", "\r", "\r ").Replace(text)
		slow, err := rdfio.Parse(indented, rdfio.Options{Format: rdfio.NQuads, Base: "http://e/", Limits: rdfio.Limits{Term: 1 << 16}})
		if !strings.Contains(text, "\uFEFF") && (ok != (err == nil) || !testkit.Isomorphic(quads, slow)) {
			t.Fatalf("the quick path gives %q, and the slow one %q and the error %v", quads, slow, err)
		}
	})
}

func FuzzTriG(f *testing.F) { fuzzRoundTrip(f, rdfio.TriG, seedTriG) }

func FuzzRDFXML(f *testing.F) {
	fuzzRoundTrip(f, rdfio.RDFXML, withDoctype(`<!ENTITY e "&#38;#60;&f;"><!ENTITY f 'x'>`, seedXMLNodes))
}

func FuzzJSONLD(f *testing.F) {
	f.Add(seedScopes)
	fuzzRoundTrip(f, rdfio.JSONLD, seedJSONLD)
}

func fuzzRoundTrip(f *testing.F, format rdfio.Format, seed string) {
	if len(parse(f, seed, rdfio.Options{Base: "http://e/"})) == 0 {
		f.Fatal("the seed states nothing")
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, text string) {
		quads, _ := checkReading(t, text, format)
		again, err := written(format, awkwardPrefixes(), quads)
		if err != nil && format == rdfio.RDFXML {
			return // it can read a few predicates that it cannot write
		} else if err != nil {
			t.Fatal(err)
		}
		assertSame(t, parse(t, again, rdfio.Options{Format: format}), quads)
	})
}

func FuzzAnyFile(f *testing.F) {
	for _, seed := range []string{
		seedNQuads, seedTriG, seedJSONLD, inXML(""), "\xff\xfe#\x00", "\x00\x00\xfe\xff\x00\x00\x00#",
		`<?xml version="1.0" encoding="latin1"?><!-- --><html>`, contents(f, "testdata/two-streams.nt.bz2"),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		checkReading(t, data, "")
		if text, err := rdfio.DecodeText("", []byte(data)); err != nil {
			_ = syntaxError(t, err)
		} else if !utf8.ValidString(text) {
			t.Fatalf("decoded to %q", text)
		}
	})
}
