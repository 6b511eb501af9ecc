package endpoint_test

import (
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront/endpoint"
	"github.com/scops/scops/sparqlfront/results"
)

func entriesOf(t *testing.T, suite string) []testkit.Node {
	entries := testkit.ReadManifest(t, testkit.Suite(t, "suites", "w3c", "sparql11", suite, "manifest.ttl")).Entries()
	if t.Logf("%s: %d tests", suite, len(entries)); len(entries) == 0 {
		t.Fatalf("%s has no tests", suite)
	}
	return entries
}

func TestW3CProtocol(t *testing.T)   { replayAll(t, entriesOf(t, "protocol")) }
func TestW3CGraphStore(t *testing.T) { replayAll(t, entriesOf(t, "graph-store-protocol")) }

// replayAll sends each test's requests to a new server on loopback. The tests'
// host appears only in the Host header, where it names graphs.
func replayAll(t *testing.T, entries []testkit.Node) {
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) {
			action := entry.Get("mf:action")
			host := action.Get("ht:connectionAuthority").Value()
			s := start(t, setup{Config: endpoint.Config{AllowHosts: []string{host}, Token: token}})
			credentials := []string{"Host", host, "Authorization", "Bearer " + token}
			for _, data := range entry.All("ut:graphData") {
				text := must(os.ReadFile(data.Get("ut:graph").Path()))
				s.do("PUT", "/store?graph="+url.QueryEscape(data.Get("rdfs:label").Value()), string(text), credentials...).expect(201)
			}
			requests, replacements := action.Get("ht:requests").List(), []string{}
			if len(requests) == 0 {
				t.Fatal("the test has no requests")
			}
			for _, request := range requests {
				path := strings.NewReplacer(replacements...).Replace(request.Get("ht:absolutePath").Value())
				if rest, isGraphStore := strings.CutPrefix(path, "/gsp"); isGraphStore {
					path = "/store" + rest
				}
				got := s.do(request.Get("ht:methodName").Value(), path, bodyOf(request), append(headersOf(request), credentials...)...)
				want := request.Get("ht:resp")
				checkResponse(t, got, want)
				if variable := want.Get("mf:expectedLocation").Value(); variable != "" {
					replacements = append(replacements, variable, got.header.Get("Location"))
				}
			}
		})
	}
}

func bodyOf(message testkit.Node) string { return message.Get("ht:body").Get("cnt:chars").Value() }

func headersOf(message testkit.Node) (headers []string) {
	for _, header := range message.Get("ht:headers").List() {
		headers = append(headers, header.Get("ht:fieldName").Value(), header.Get("ht:fieldValue").Value())
	}
	return headers
}

func checkResponse(t *testing.T, got reply, want testkit.Node) {
	if !slices.ContainsFunc(want.All("mf:expectedStatus"), func(status testkit.Node) bool {
		return status.Name() == "StatusCode"+strconv.Itoa(got.status/100)+"xx" ||
			status.Name() == strings.ReplaceAll(http.StatusText(got.status), " ", "")
	}) {
		t.Fatalf("%s: unexpected status %d, %v: %s", got.request, got.status, got.err, got.body)
	}
	for header := range slices.Chunk(headersOf(want), 2) {
		got.expectHeader(header[0], header[1])
	}
	switch kind := want.Get("mf:expectedFormat").Value(); kind {
	case "RDF":
		got.graph()
	case "boolean", "tabular":
		format, _ := results.ByMediaType(got.header.Get("Content-Type"))
		answer, isBoolean := must(results.NewReader(strings.NewReader(got.body), format)).Boolean()
		if expected := want.Get("mf:expectedBoolean").Value(); isBoolean != (kind == "boolean") || expected != "" && expected != strconv.FormatBool(answer) {
			t.Errorf("%s: got %s, want %s %s", got.request, got.body, kind, expected)
		}
	}
	if text := bodyOf(want); text != "" && !testkit.Isomorphic(got.graph(), must(rdfio.Parse(text, rdfio.Options{}))) {
		t.Errorf("%s: got\n%s\nwant\n%s", got.request, got.body, text)
	}
}

func (r reply) graph() []rdf.Quad {
	format, known := rdfio.FormatOfMediaType(r.header.Get("Content-Type"))
	quads, err := rdfio.Parse(r.body, rdfio.Options{Format: format, Mode: rdfio.Strict})
	if !known || err != nil {
		r.t.Fatalf("%s: %s is not RDF: %v", r.request, r.header.Get("Content-Type"), err)
	}
	return quads
}

// The manifest gives these tests names only, so each is spelt out here.
func TestW3CServiceDescription(t *testing.T) {
	const sd = "http://www.w3.org/ns/sparql-service-description#"
	entries := entriesOf(t, "service-description")
	s := start(t, setup{})
	for _, format := range rdfio.Formats() {
		quads := s.get("/sparql", "Accept", format.MediaType()).expect(200).graph()
		services := testkit.NodeOf(quads, "").Instances("sd:Service")
		if len(services) != 1 {
			t.Fatalf("%s describes %d services", format, len(services))
		}
		service := services[0]
		known := strings.Fields(`endpoint feature defaultEntailmentRegime defaultSupportedEntailmentProfile supportedLanguage
			resultFormat inputFormat defaultDataset defaultGraph Service Dataset Graph SPARQL10Query SPARQL11Query SPARQL11Update`)
		unknown := func(term rdf.Term) bool {
			name, inSchema := strings.CutPrefix(term.Value(), sd)
			return inSchema && !slices.Contains(known, name)
		}
		passes := map[string]bool{
			"returns-rdf":         len(quads) > 0,
			"has-endpoint-triple": service.Get("sd:endpoint").Term == rdf.IRI(s.url+"/sparql"),
			"conforms-to-schema": service.Get("sd:defaultDataset").Get("sd:defaultGraph").Is("sd:Graph") &&
				!slices.ContainsFunc(quads, func(q rdf.Quad) bool {
					return unknown(q.Predicate) || unknown(q.Object) || q.Object.Kind() == rdf.KindLiteral
				}),
		}
		for _, entry := range entries {
			if !passes[entry.Name()] {
				t.Errorf("%s fails for %s", entry.Name(), format)
			}
		}
	}
}
