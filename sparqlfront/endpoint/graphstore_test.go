package endpoint_test

import (
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/scops/scops/sparqlfront"
)

// form makes multipart content of file names and texts in turn.
func form(files ...string) (content, contentType string) {
	var out strings.Builder
	w := multipart.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		must(io.WriteString(must(w.CreateFormFile("file", file[0])), file[1]))
	}
	_ = w.Close()
	return out.String(), w.FormDataContentType()
}

func TestTheGraphStoreHoldsAssertedTriplesOnly(t *testing.T) {
	const graph = "/store?graph=http://example.org/g"
	s := start(t, setup{}).load(animals)
	s.do("PUT", graph, prologue+"<#felix> a :Cat .").expect(201, `"inserted":1`)
	s.get(graph, "Accept", "application/n-triples").
		expectLines("<http://example.org/g#felix> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Cat> .")
	s.query(prologue + "ASK { GRAPH :g { ?x a :Animal } }").expectLines("true")
	s.do("PUT", graph, "", "Content-Type", "text/turtle").expect(200, `"deleted":1`)
	s.get(graph).expect(404)
	s.do("POST", "/store", "<a:s> <a:p> <a:o> <http://example.org/g> .", "Content-Type", "application/n-quads").expect(200)
	s.get(graph).expect(200, "<a:s>")
}

func TestAFailedUploadChangesNothing(t *testing.T) {
	const good = "<a:s> <a:p> <a:o> .\n"
	s := start(t, setup{}).load(animals)
	before := s.get("/export").body
	s.do("PUT", "/store?default", good+"<a:s> <a:p> .", "Content-Type", "text/turtle").expect(400, "2:13")
	s.do("PUT", "/store?default", good, "Content-Type", "image/png").expect(415, "text/turtle")
	s.do("PUT", "/store?default", zipped(good)[:30], "Content-Encoding", "gzip").expect(400)
	for _, path := range []string{"/store", "/store?graph=", "/store?graph=relative", "/store?default&graph=a:g", "/store?graph=a:g&graph=a:h"} {
		s.do("PUT", path, good).expect(400)
		s.do("DELETE", path, "").expect(400)
	}
	content, contentType := form("a.nt", good, "b.ttl", "\n:x")
	s.do("PUT", "/store?default", content, "Content-Type", contentType).expect(400, "b.ttl:2:1")
	content, contentType = form("a.nt", good, "b.nt", good)
	for end := range len(content) - len("\r\n") {
		s.do("PUT", "/store?default", content[:end], "Content-Type", contentType).expect(400)
	}
	if after := s.get("/export").body; after != before {
		t.Errorf("the database has changed to\n%s", after)
	}
}

func TestFilesOfAnyFormatAreOneCommit(t *testing.T) {
	s := start(t, setup{})
	content, contentType := form(
		"a.ttl.gz", zipped(animals),
		"b.owl", `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Cat xmlns="http://example.org/" rdf:about="kit"/></rdf:RDF>`,
		"c.nt", "_:x <a:p> <a:o> .\nbad line\n",
		"d", "_:x <a:p> <a:o> .\n")
	s.do("POST", "/store?default&lenient=true&base=http://example.org/", content, "Content-Type", contentType).
		expect(200, `"commit":2`, `"inserted":5`, "skipped c.nt:2:1", "in all: 1")
	s.query(whichAnimals).expectLines("?x", "<http://example.org/kit>", tom)
}

func TestUploadsFetchOnlyAllowedContexts(t *testing.T) {
	var fetched atomic.Int32
	contexts := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fetched.Add(1)
		fmt.Fprint(w, `{"@context": {"name": "http://example.org/name"}}`)
	}))
	defer contexts.Close()
	s := start(t, setup{service: sparqlfront.Config{AllowRemote: []string{contexts.URL + "/open/"}}})
	upload := func(path string) reply {
		return s.do("POST", "/store?default", `{"@context": "`+contexts.URL+path+`", "name": "Tom"}`, "Content-Type", "application/ld+json")
	}
	if r := upload("/closed"); r.status/100 != 4 || !strings.Contains(r.body, "--allow-remote") || fetched.Load() > 0 {
		t.Errorf("a context outside the prefix: %d %s", r.status, r.body)
	}
	upload("/open/context").expect(200, `"inserted":1`)
}

// Every commit leaves as many cats as dogs, by way of a changing class, so a
// reader that saw part of one, or old inferences, would count otherwise.
func TestReadersSeeWholeCommitsBesideUpdatesAndLoads(t *testing.T) {
	const rounds, pairs = 6, 300
	s := start(t, setup{})
	s.load(prologue + ":Cat rdfs:subClassOf :Animal . :Dog rdfs:subClassOf :Animal .")
	var writers, readers sync.WaitGroup
	writers.Go(func() {
		for round := range rounds {
			var text strings.Builder
			for i := range pairs {
				fmt.Fprintf(&text, ":cat%d-%d a :Breed%[1]d . :dog%[1]d-%[2]d a :Dog .\n", round, i)
			}
			s.load(fmt.Sprintf("%s%s:Breed%d rdfs:subClassOf :Cat .", prologue, &text, round))
		}
	})
	writers.Go(func() {
		for round := range 3 * rounds {
			s.update(fmt.Sprintf("%sINSERT DATA { :cat%d a :Cat }; INSERT DATA { :dog%[2]d a :Dog }", prologue, round)).expect(200)
		}
	})
	var done atomic.Bool
	for range 3 {
		readers.Go(func() {
			for !done.Load() && !t.Failed() {
				s.query(prologue + `ASK { {SELECT (COUNT(*) AS ?cats) { ?x a :Cat }} {SELECT (COUNT(*) AS ?all) { ?x a :Animal }}
					FILTER(?all = 2 * ?cats) }`).expectLines("true")
			}
		})
	}
	writers.Wait()
	done.Store(true)
	readers.Wait()
	s.query(prologue+"SELECT (COUNT(*) AS ?n) { ?x a :Animal }").expect(200, fmt.Sprintf(`"%d"`, 2*rounds*(pairs+3)))
}
