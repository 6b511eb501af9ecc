package sparqlfront_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
)

// A peer is a loopback server with an endpoint and some documents.
type peer struct {
	url       string
	requests  atomic.Int32
	lastQuery atomic.Value
}

func startPeer(t *testing.T) *peer {
	t.Helper()
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(`:a :name "say \"a\"" . :b :name "b" . :c :name "c" . [] :name "anonymous" .`))
	p, mux := new(peer), http.NewServeMux()
	mux.Handle("/sparql", selectHandler(s))
	long := strings.Repeat("x", 1<<20)
	for path, document := range map[string][2]string{
		"/unfinished.srj": {"application/sparql-results+json", `{"head":{"vars":["n"]},"results":{"bindings":[{"n":{"value":"` + long},
		"/unfinished.srx": {"application/sparql-results+xml", `<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head><variable name="n"/></head>` +
			`<results><result><binding name="n"><literal>` + long},
		"/cut":    {"application/sparql-results+json", `{"head":{"vars":["n"]},"results":{"bindings":[{"n":{"type":"literal","value":"x"}},`},
		"/good":   {"text/turtle", `<#it> <http://example.org/p> [] .`},
		"/broken": {"text/turtle", `<#it> <http://example.org/p> 1 . <#it>`},
	} {
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", document[0])
			_, _ = io.WriteString(w, document[1])
		})
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.requests.Add(1)
		p.lastQuery.Store(r.FormValue("query"))
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	p.url = server.URL
	return p
}

func (p *peer) at(text string) string { return strings.ReplaceAll(text, "<PEER", "<"+p.url) }

func TestServiceSendsItsBindingsInOneRequest(t *testing.T) {
	p := startPeer(t)
	s := open(t, sparqlfront.Config{AllowRemote: []string{p.url + "/"}})
	load(t, s, trig(`:me :knows :a, :b, :z ; :quote "say \"a\"" .`))
	expect(t, s, p.at("SELECT ?x ?n { :me :knows ?x OPTIONAL { SERVICE <PEER/sparql> { ?x :name ?n } } }"), `:a "say \"a\""`, `:b "b"`, ":z -")
	if sent := fmt.Sprint(p.lastQuery.Load()); p.requests.Load() != 1 || !strings.Contains(sent, "<http://example.org/z>") {
		t.Errorf("%d requests, the last:\n%s", p.requests.Load(), sent)
	}
	expect(t, s, p.at("SELECT ?x { :me :quote ?n SERVICE <PEER/sparql> { ?x :name ?n } }"), ":a")
	expect(t, s, p.at("SELECT ?x { :me :knows ?x FILTER NOT EXISTS { SERVICE <PEER/sparql> { ?x :name [] } } }"), ":z")
	expect(t, s, p.at("SELECT ?n { SERVICE ?e { :c :name ?n } VALUES ?e { <PEER/sparql> } }"), `"c"`)
	// The blank nodes of two responses are different nodes.
	expect(t, s, p.at("ASK { SERVICE <PEER/sparql> { ?x :name 'anonymous' } SERVICE <PEER/sparql> { ?x :name ?n } }"), "false")
}

func TestFailedServiceGivesAnErrorOrIfSilentNoRows(t *testing.T) {
	p := startPeer(t)
	s := open(t, sparqlfront.Config{AllowRemote: []string{p.url + "/"}})
	for _, path := range []string{"/cut", "/missing", "/good"} {
		_, err := ask(t, s, p.at("SELECT ?n { SERVICE <PEER"+path+"> { ?x :name ?n } }"), sparqlfront.Options{})
		expectError(t, err, sparqlfront.KindRemote, path)
		expect(t, s, p.at("SELECT ?n { SERVICE SILENT <PEER"+path+"> { ?x :name ?n } }"), "-")
	}
	_, err := ask(t, s, "ASK { SERVICE ?e { ?s ?p ?o } }", sparqlfront.Options{})
	expectError(t, err, sparqlfront.KindInvalid, "SERVICE ?e")
}

func TestTheTermsOfAServiceAreHeldToTheLimits(t *testing.T) {
	p := startPeer(t)
	s := open(t, sparqlfront.Config{AllowRemote: []string{p.url + "/"}, QueryMemory: 1 << 20, Documents: rdfio.Limits{Term: 5}})
	expect(t, s, p.at("SELECT ?n { SERVICE <PEER/sparql> { :b :name ?n } }"), `"b"`)
	_, err := ask(t, s, p.at("SELECT ?n { SERVICE <PEER/sparql> { :a :name ?n } }"), sparqlfront.Options{})
	expectError(t, err, sparqlfront.KindRemote, "--max-term")
	for _, path := range []string{"/unfinished.srj", "/unfinished.srx"} {
		_, err = ask(t, s, p.at("SELECT ?n { SERVICE <PEER"+path+"> { ?x :name ?n } }"), sparqlfront.Options{})
		expectError(t, err, sparqlfront.KindMemory, "--query-memory")
	}
}

func TestNoAddressIsReachedUnlessAllowed(t *testing.T) {
	p := startPeer(t)
	s := open(t, sparqlfront.Config{})
	_, err := ask(t, s, p.at("ASK { SERVICE <PEER/sparql> { ?s ?p ?o } }"), sparqlfront.Options{})
	expectError(t, err, sparqlfront.KindForbidden, "--allow-remote")
	_, err = s.Update(t.Context(), p.at("LOAD <PEER/good>"), sparqlfront.Options{})
	expectError(t, err, sparqlfront.KindForbidden, "--allow-remote")
	if n := p.requests.Load(); n != 0 {
		t.Errorf("the server got %d requests", n)
	}
}

func TestLoadTakesAWholeDocumentOrNoneOfIt(t *testing.T) {
	p := startPeer(t)
	s := open(t, sparqlfront.Config{AllowRemote: []string{p.url + "/"}})
	_, err := s.Update(t.Context(), p.at("LOAD <PEER/good> ; LOAD <PEER/broken>"), sparqlfront.Options{})
	expectError(t, err, sparqlfront.KindInvalid, "/broken:1:")
	apply(t, s, p.at("LOAD SILENT <PEER/broken> ; LOAD SILENT <PEER/good> INTO GRAPH :g ; INSERT { ?s :seen true } WHERE { GRAPH :g { ?s :p ?o } }"))
	exported(t, s.Export(false, sparqlfront.Options{}), p.at("<PEER/good#it> :p _ :g"), p.at("<PEER/good#it> :seen true"))
}

func TestLoadKeepsToTheLimitsOnDocuments(t *testing.T) {
	const triple = "<http://example.org/a> <http://example.org/p> "
	long := strings.Repeat("x", 2000)
	for flag, document := range map[string]string{
		"--max-term":  triple + `"` + long + `" .`,
		"--max-depth": triple + strings.Repeat("(", 30) + strings.Repeat(")", 30) + " .",
		"--max-expansion": `<?xml version="1.0"?><!DOCTYPE r [<!ENTITY e "` + long[:900] + `">]><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">` +
			"<r:Description>" + strings.Repeat("<r:value>&e;</r:value>", 500) + "</r:Description></r:RDF>",
	} {
		path := filepath.Join(t.TempDir(), "document")
		check(t, os.WriteFile(path, []byte(document), 0o600))
		request, local := "LOAD <"+rdfio.FileIRI(path)+">", sparqlfront.Options{LocalFiles: true}
		_, err := open(t, sparqlfront.Config{}).Update(t.Context(), request, local)
		check(t, err)
		_, err = open(t, sparqlfront.Config{Documents: rdfio.Limits{Term: 1000, Depth: 20, Expansion: 1000}}).Update(t.Context(), request, local)
		expectError(t, err, sparqlfront.KindInvalid, flag)
	}
}

func TestLoadReadsAFileOnlyWhereItMay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "two words.ttl")
	check(t, os.WriteFile(path, []byte("<http://example.org/a> <http://example.org/p> 1 ."), 0o600))
	s, request := open(t, sparqlfront.Config{}), "LOAD <"+rdfio.FileIRI(path)+">"
	_, err := s.Update(t.Context(), request, sparqlfront.Options{})
	expectError(t, err, sparqlfront.KindForbidden, "local files")
	_, err = s.Update(t.Context(), request, sparqlfront.Options{LocalFiles: true})
	check(t, err)
	exported(t, s.Graph(""), ":a :p 1")
}
