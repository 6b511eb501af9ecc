package endpoint_test

import (
	"archive/tar"
	"bytes"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/sparqlfront/endpoint"
	"github.com/scops/scops/store"
)

func TestExplainWhyAndCheck(t *testing.T) {
	s := start(t, setup{}).load(animals)
	explain := "/explain?query=" + url.QueryEscape(whichAnimals)
	s.get(explain).expect(200, `"rows":1`, `"derived":`, `"program":`).expectHeader("Content-Type", "application/json")
	s.get(explain+"&format=dot").expect(200, "digraph")
	s.get(explain+"&format=xml").expect(400, "json, text, dot")

	s.get("/why?triple=:tom+a+:Animal").expect(200, `"rule":"cax-sco"`)
	s.do("POST", "/why", "format=text&triple=:tom+a+:Animal", "Content-Type", formType).expect(200, "cax-sco", ":Cat")
	s.get("/why?triple=:tom+a+:Dog").expect(404)
	s.get("/why?triple=:tom+a+:Animal&graph=http://example.org/other").expect(404)
	s.get("/why?triple=:tom+a").expect(400, "expected an object")

	s.get("/check").expect(200, `"consistent":true`)
	s.load(prologue + ":Dog owl:disjointWith :Animal . :tom a :Dog .")
	s.get("/check").expect(200, `"consistent":false`, "cax-dw")
	s.get("/check?format=text").expect(200, "cax-dw")
}

func TestRulesAreAddedReadAndRemoved(t *testing.T) {
	const path, rules = "/rules/my%20pets%2F100%25", "@prefix ex: <http://example.org/> .\nex:Pet(X) :- ex:Animal(X).\n"
	pets := prologue + "SELECT ?x { ?x a :Pet }"
	s := start(t, setup{}).load(animals)
	s.get("/rules").expectLines("[]")
	s.do("PUT", path, "p(").expect(400, "my pets/100%:1:")
	s.do("PUT", path, rules).expect(200)
	s.query(pets).expectLines("?x", tom)
	s.get("/rules").expect(200, `"name":"my pets/100%"`)
	s.get(path).expect(200, rules)
	s.get("/rules?program=true").expect(200, "Pet", "Cat")
	s.do("DELETE", path, "").expect(200)
	s.query(pets).expectLines("?x")
	s.get(path).expect(404)
	s.do("DELETE", path, "").expect(404)
}

func TestExportGivesAssertedOrInferredQuads(t *testing.T) {
	const inferred = tom + " <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Animal> .\n"
	s := start(t, setup{}).load(animals)
	s.update(prologue + "INSERT DATA { GRAPH :g { :a :b :c } }").expect(200)
	for _, path := range []string{"/export", "/store"} {
		if r := s.get(path).expect(200, "<http://example.org/c> <http://example.org/g> ."); strings.Count(r.body, "\n") != 3 {
			t.Errorf("%s:\n%s", path, r.body)
		}
	}
	s.get("/export?inferred=true").expect(200, inferred).expectHeader("Content-Type", "application/n-quads")
	s.get("/export?format=trig").expect(200, ":tom a :Cat")
	s.get("/export?format=turtle").expect(406, "graph")
}

func TestABackupIsUnpackedAndRestored(t *testing.T) {
	s := start(t, setup{onDisk: true}).load(animals)
	archive := s.do("POST", "/backup", "").expect(200).body
	backup, restored := filepath.Join(t.TempDir(), "backup"), t.TempDir()
	if err := endpoint.Unpack(strings.NewReader(archive[:len(archive)-2000]), backup); err == nil {
		t.Error("an archive that was cut short is unpacked")
	}
	if err := endpoint.Unpack(strings.NewReader(archive), backup); err != nil {
		t.Fatal(err)
	}
	if err := endpoint.Unpack(strings.NewReader(archive), backup); err == nil {
		t.Error("a directory that is not empty is written to")
	}
	if err := store.Restore(t.Context(), backup, restored); err != nil {
		t.Fatal(err)
	}
	db := must(store.Open(restored, store.Options{}))
	defer db.Close()
	if quads := must(db.Info()).Quads; quads != 2 {
		t.Errorf("the restored database has %d quads", quads)
	}
}

func TestUnpackWritesNothingOutsideItsDirectory(t *testing.T) {
	for _, header := range []tar.Header{{Name: "../outside"}, {Name: "link", Typeflag: tar.TypeSymlink, Linkname: ".."}} {
		var archive bytes.Buffer
		w := tar.NewWriter(&archive)
		if err := w.WriteHeader(&header); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		parent := t.TempDir()
		if err := endpoint.Unpack(&archive, filepath.Join(parent, "backup")); err == nil || len(must(os.ReadDir(parent))) != 1 {
			t.Errorf("%s: got %v", header.Name, err)
		}
	}
}

func TestHealthInfoMetricsAndPage(t *testing.T) {
	s := start(t, setup{Config: endpoint.Config{Version: "v1.2.3", SlowQuery: time.Nanosecond}}).load(animals)
	s.get("/healthz").expectLines("ok")
	s.get("/info").expect(200, `"quads":2`, `"version":"v1.2.3"`, `"writable":true`, `"tokenRequired":false`)
	s.query(whichAnimals).expect(200)
	s.query("nonsense").expect(400)
	s.get("/metrics").expect(200, `scops_requests_total{route="/sparql"} 2`, `scops_errors_total{route="/sparql",status="400"} 1`,
		`scops_request_duration_seconds_count{route="/sparql"} 2`, "scops_rows_total 1", "scops_commits_total 2",
		"scops_derived_facts_total", "scops_query_memory_bytes 0", "scops_pebble_disk_bytes", "go_memstats_heap_inuse_bytes")
	if log := s.log.String(); !strings.Contains(log, `msg="slow query"`) || !strings.Contains(log, `\nSELECT ?x { ?x a :Animal }`) {
		t.Errorf("the slow query is not in the log, on one line:\n%s", log)
	}
	if policy := s.get("/").expect(200).header.Get("Content-Security-Policy"); !strings.Contains(policy, "default-src 'self'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the page's policy is %q", policy)
	}
	s.get("/nothing").expect(404)
}
