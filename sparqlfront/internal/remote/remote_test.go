package remote

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/scops/scops/sparqlfront/results"
)

// This test compares URLs and connects to nothing.
func TestAPrefixIsComparedPartByPart(t *testing.T) {
	for _, c := range []struct {
		prefix, address string
		want            bool
	}{
		{"http://example.org", "http://EXAMPLE.org:80/a?b", true},
		{"http://example.org", "http://example.org.test/", false},
		{"http://example.org", "http://example.org@other.test/", false},
		{"http://example.org", "http://example.org:8080/", false},
		{"http://example.org:80", "http://example.org:8080/", false},
		{"http://example.org", "https://example.org/", false},
		{"http://example.org/data/", "http://example.org/data/a.ttl", true},
		{"http://example.org/data/", "http://example.org/database", false},
		{"http://example.org/data/", "http://example.org/data/../admin", false},
		{"http://example.org/data/", "http://example.org/data/%2e%2E%2fadmin", false},
		{"http://example.org/data/", "http://example.org/data/..;/admin", false},
		{"https://", "https://example.org/", true},
		{"https://", "http://example.org/", false},
		{"http://", "file:///data.ttl", false},
	} {
		p, err := parsePrefix(c.prefix)
		if err != nil {
			t.Fatal(err)
		}
		u, err := url.Parse(c.address)
		if err != nil {
			t.Fatal(err)
		}
		if got := p.covers(u); got != c.want {
			t.Errorf("%s covers %s: got %v", c.prefix, c.address, got)
		}
	}
	for _, text := range []string{"", "example.org", "file:///", "http:", "http:///a", "*"} {
		if CheckPrefix(text) == nil {
			t.Errorf("%q is accepted as a prefix", text)
		}
	}
}

func TestOnlyAllowedAddressesAreReachedEvenByRedirect(t *testing.T) {
	var reached atomic.Int32
	forbidden := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Add(1) }))
	defer forbidden.Close()
	allowed := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if to := r.URL.Query().Get("to"); to != "" {
			http.Redirect(w, r, to, http.StatusFound)
		} else if r.URL.Path != "/open/data" {
			reached.Add(1)
		}
	}))
	defer allowed.Close()

	client := NewClient([]string{allowed.URL + "/open/"})
	for address, want := range map[string]error{
		allowed.URL + "/open/?to=/open/data":       nil,
		allowed.URL + "/open/?to=/closed":          ErrNotAllowed,
		allowed.URL + "/open/?to=" + forbidden.URL: ErrNotAllowed,
		forbidden.URL + "/open/":                   ErrNotAllowed,
		"file://" + t.TempDir():                    ErrNotAllowed,
	} {
		response, err := Get(t.Context(), client, address, "*/*")
		if err == nil {
			response.Body.Close()
		}
		if !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", address, err, want)
		}
	}
	if reached.Load() > 0 {
		t.Error("an address outside the prefix was reached")
	}
}

func TestSelectFollowsAMovedEndpointAndReportsFailures(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/moved":
			http.Redirect(w, r, "/moved-again", http.StatusMovedPermanently)
		case "/moved-again":
			http.Redirect(w, r, "/sparql", http.StatusTemporaryRedirect)
		case "/sparql":
			w.Header().Set("Content-Type", results.JSON.MediaType())
			fmt.Fprintf(w, `{"head":{},"boolean":%v}`, r.PostFormValue("query") == "ASK {}")
		case "/page":
			fmt.Fprint(w, "<html>")
		default:
			http.Error(w, "no luck", http.StatusBadRequest)
		}
	}))
	defer server.Close()
	client := NewClient([]string{server.URL})
	for path, want := range map[string]string{"/moved": "true", "/page": "not with SPARQL results", "/other": `400 Bad Request: "no luck"`} {
		var got string
		if err := Select(t.Context(), client, server.URL+path, "ASK {}", func(int) error { return nil }, func(r *results.Reader) error {
			answer, _ := r.Boolean()
			got = strconv.FormatBool(answer)
			return nil
		}); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}
