package endpoint_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"
)

// product is a pattern with 100^n solutions that needs no data.
func product(n int) string {
	var pattern strings.Builder
	for v := range n {
		fmt.Fprintf(&pattern, "VALUES ?v%d {", v)
		for i := range 100 {
			fmt.Fprint(&pattern, " ", i)
		}
		pattern.WriteString("}\n")
	}
	return pattern.String()
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(io.WriteString(w, text))
	_ = w.Close()
	return out.String()
}

func TestEveryWayToSendAQueryGivesTheInferredAnswer(t *testing.T) {
	s := start(t, setup{}).load(animals)
	s.query(whichAnimals).expectLines("?x", tom)
	s.query(zipped(whichAnimals), "Content-Encoding", "gzip").expectLines("?x", tom)
	s.query(whichAnimals, "Content-Type", "Application/SPARQL-Query; charset=ISO-8859-1").expectLines("?x", tom)
	s.get(queryPath(whichAnimals)+"&format=tsv&default-graph-uri=&timeout=").expectLines("?x", tom)
	s.do("POST", "/sparql/?format=tsv", "query="+url.QueryEscape(whichAnimals), "Content-Type", formType).expectLines("?x", tom)
	s.do("POST", "/sparql", "format=tsv&prefixes=true&query=SELECT ?x { ?x a :Animal; a :Cat }", "Content-Type", formType).expectLines("?x", tom)
}

func TestParametersChooseTheReasoning(t *testing.T) {
	s := start(t, setup{}).load(animals)
	path := queryPath(whichAnimals) + "&format=tsv&"
	for _, parameter := range []string{"reasoning=none", "reasoning=false", "infer=false"} {
		s.get(path + parameter).expectLines("?x")
	}
	for _, parameter := range []string{"reasoning=rdfs", "reasoning=true", "infer=true", "strategy=classic", "timeout=60.5", "timeout=1m"} {
		s.get(path+parameter).expectLines("?x", tom)
	}
	for _, name := range []string{"reasoning", "strategy", "infer", "timeout", "format", "base", "default-graph-uri"} {
		s.get(queryPath(whichAnimals)+"&"+name+"=bogus").expect(400, "bogus")
	}
	s.update(prologue+"INSERT DATA { GRAPH :g { :felix a :Cat } }").expect(200, `"inserted":1`)
	s.get(path+"union-default-graph=true").expectLines("?x", "<http://example.org/felix>", tom)
}

func TestTheFormatIsNegotiated(t *testing.T) {
	const jsonResults, xmlResults, csv, turtle = "application/sparql-results+json", "application/sparql-results+xml",
		"text/csv; charset=utf-8", "text/turtle; charset=utf-8"
	const rows, triples = "SELECT * {}", "CONSTRUCT { <s> <p> 1 } {}"
	s := start(t, setup{})
	for _, c := range []struct{ query, accept, format, want string }{
		{rows, "", "", jsonResults},
		{rows, "text/html, image/gif, *; q=.2, */*; q=.2", "", jsonResults},
		{rows, "*/*, TEXT/CSV", "", csv},
		{rows, xmlResults + ", " + jsonResults, "", xmlResults},
		{rows, jsonResults + ";q=0.5, text/csv;charset=utf-8;q=0.9", "", csv},
		{rows, jsonResults + ";q=0, */*", "", xmlResults},
		{rows, "text/*", "", "text/tab-separated-values; charset=utf-8"},
		{rows, "application/json", "", "application/json"},
		{rows, "text/csv", xmlResults, xmlResults},
		{triples, "", "", turtle},
		{triples, "*/*", "json", ""},
		{triples, "text/turtle;q=0.1, application/rdf+xml", "", "application/rdf+xml"},
		{triples, "", "rdf+xml", "application/rdf+xml"},
		{triples, "application/n-triples", "csv", "application/n-triples"},
		{triples, "application/ld+json", "", "application/ld+json"},
	} {
		got := s.get(queryPath(c.query)+"&format="+c.format, "Accept", c.accept).expect(200)
		if c.want != "" {
			got.expectHeader("Content-Type", c.want)
		}
	}
	s.get(queryPath(rows), "Accept", "text/turtle").expect(406, jsonResults)
	s.get(queryPath(triples), "Accept", "text/csv, */*;q=0").expect(406, "text/turtle")
	s.get(queryPath(`SELECT ("\u0001" AS ?x) {}`)+"&format=xml").expect(406, "XML cannot carry")
}

func TestAnswersAreCompressedWhenAskedAndShortOnesHaveALength(t *testing.T) {
	s := start(t, setup{})
	for n := 1; n <= 2; n++ {
		query := "SELECT * {" + product(n) + "} ORDER BY ?v0 ?v1"
		plain := s.query(query, "Accept-Encoding", "*, gzip;q=0").expect(200).expectHeader("Content-Encoding", "")
		if n == 1 {
			plain.expectHeader("Content-Length", strconv.Itoa(len(plain.body)))
		}
		packed := s.query(query, "Accept-Encoding", "br, gzip").expect(200).expectHeader("Content-Encoding", "gzip")
		if text := must(io.ReadAll(must(gzip.NewReader(strings.NewReader(packed.body))))); string(text) != plain.body {
			t.Errorf("the compressed answer has %d bytes, the plain one %d", len(text), len(plain.body))
		}
	}
}

func TestABadQueryIsAnsweredWithItsPlace(t *testing.T) {
	const query = "SELECT *\n{ ?s ex:p '<script>' }"
	s := start(t, setup{})
	s.query(query).expect(400, `2:6: prefix "ex:" is not declared`, "{ ?s ex:p '<script>' }").
		expectHeader("Content-Type", "text/plain; charset=utf-8").expectHeader("X-Content-Type-Options", "nosniff")

	var problem struct {
		Status, Line, Column int
		Hint                 string
	}
	r := s.query(query, "Accept", "application/json").expect(400).expectHeader("Content-Type", "application/problem+json")
	if err := json.Unmarshal([]byte(r.body), &problem); err != nil || problem.Status != 400 || problem.Line != 2 || problem.Column != 6 || problem.Hint == "" {
		t.Errorf("got %s, %v", r.body, err)
	}
}

func TestMisdirectedRequestsAreToldWhatToDo(t *testing.T) {
	s := start(t, setup{}).load(animals)
	s.get("/sparql?update=CLEAR+ALL").expect(400, "POST")
	s.get("/update?update=CLEAR+ALL").expect(405).expectHeader("Allow", "POST, OPTIONS")
	s.do("POST", "/sparql", "update=CLEAR+ALL&query=ASK{}", "Content-Type", formType).expect(400)
	s.do("POST", "/update", "query=ASK{}", "Content-Type", formType).expect(400, "/sparql")
	s.do("POST", "/explain", "CLEAR ALL", "Content-Type", "application/sparql-update").expect(400)
	s.do("POST", "/sparql", "ASK {}", "Content-Type", formType).expect(400, "application/sparql-query")
	s.do("POST", "/sparql", "query=100%", "Content-Type", formType).expect(400, "not URL-encoded")
	s.query("CLEAR ALL").expect(400, "this is an update")
	s.query("ASK {}", "Content-Encoding", "br").expect(415)
	s.query("ASK {}", "Content-Encoding", "gzip").expect(400, "gzip")
	s.query(zipped("ASK {}")[:20], "Content-Encoding", "gzip").expect(400, "gzip")
	s.do(http.MethodOptions, "/sparql", "").expect(204).expectHeader("Allow", "GET, POST, OPTIONS, HEAD")
	s.do("PROPFIND", "/sparql", "").expect(501, "PROPFIND")
	s.do("POST", "/query", "").expect(404, "/sparql")
	s.query(whichAnimals).expectLines("?x", tom)
}

func BenchmarkSmallQuery(b *testing.B) {
	s := start(b, setup{}).load(animals)
	path := queryPath(prologue + "SELECT ?x { ?x a :Animal }")
	b.ReportAllocs()
	b.SetParallelism(8)
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			s.get(path).expect(200)
		}
	})
}
