package results_test

import (
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/results"
)

type document struct {
	format results.Format
	text   string
}

func foreignDocuments() []document {
	return []document{
		{results.JSON, `{"results":{"bindings":[{"x":{"type":"typed-literal","datatype":"` + xsdInteger + `","value":"1"}},{}]},"head":{"vars":["x"]}}`},
		{results.JSON, "\uFEFF" + `{"head":{"link":[],"vars":["x"]},"results":{"distinct":false,"bindings":[
			{"x":{"value":"1","type":"literal","datatype":"` + xsdInteger + `"}},{}],"ordered":true},"meta":{"a":[1]}}`},
		{results.XML, `<!-- c --><r:sparql xmlns:r="http://www.w3.org/2005/sparql-results#"><r:head><r:variable name="x"/><r:link href="a"/></r:head>
			<r:results><r:result><r:binding name="x"> <r:literal datatype="` + xsdInteger + `"><![CDATA[1]]></r:literal> </r:binding></r:result><r:result/></r:results></r:sparql>`},
		{results.TSV, "?x\r\n1\r\n\r\n"},
	}
}

func TestDocumentsOfOtherServersAreRead(t *testing.T) {
	for _, d := range foreignDocuments() {
		_, rows, err := read(d.text, d.format)
		if want := [][]rdf.Term{{rdf.Literal("1", xsdInteger)}, {""}}; err != nil || !reflect.DeepEqual(rows, want) {
			t.Errorf("%s\ngot %v, %v", d.text, rows, err)
		}
	}
}

func TestADocumentThatIsCutShortIsAnError(t *testing.T) {
	for _, d := range foreignDocuments() {
		for end := 0; end < len(d.text) && d.format != results.TSV; end++ {
			if _, rows, err := read(d.text[:end], d.format); err == nil {
				t.Fatalf("%s\nwas read as %v", d.text[:end], rows)
			}
		}
	}
}

func TestMalformedDocumentsAreRefused(t *testing.T) {
	binding := func(term string) document {
		return document{results.JSON, `{"head":{"vars":["x"]},"results":{"bindings":[{` + term + `}]}}`}
	}
	for want, d := range map[string]document{
		"does not list":      binding(`"y":{"type":"uri","value":"a:b"}`),
		"not a kind of term": binding(`"x":{"type":"triple","value":"a:b"}`),
		"not a language tag": binding(`"x":{"type":"literal","value":"a","xml:lang":"e\"n"}`),
		"IRI":                binding(`"x":{"type":"literal","value":"a","datatype":"a:\"b"}`),
		`"head" and`:         {results.JSON, `{"error":"busy"}`},
		"expected <sparql>":  {results.XML, `<html><body/></html>`},
		"line 2 has 2":       {results.TSV, "?x\n1\t2\n"},
		"line 2, field 1":    {results.TSV, "?x\n\"a\n"},
		"unexpected EOF":     {results.CSV, "x\r\n\"a\r\n"},
	} {
		if _, _, err := read(d.text, d.format); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %s", d.text, err, want)
		}
	}
}

// Whatever a reader accepts, the writers can write without breaking a format.
func FuzzReader(f *testing.F) {
	for _, d := range foreignDocuments() {
		f.Add(d.text)
	}
	f.Add("a,b\r\n_:x,\"1,\"\"\n\"\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, format := range []results.Format{results.JSON, results.XML, results.CSV, results.TSV} {
			variables, rows, err := read(text, format)
			if err != nil || strings.ToValidUTF8(text, "") != text {
				continue
			}
			_, again, err := read(write(t, results.JSON, variables, rows), results.JSON)
			if err != nil || !reflect.DeepEqual(again, rows) {
				t.Errorf("%s: read %q, which comes back from JSON as %q, %v", format, rows, again, err)
			}
			_ = results.NewWriter(io.Discard, results.XML, variables, nil).Write(columnsOf(len(variables), rows), len(rows))
		}
	})
}
