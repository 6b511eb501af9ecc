package main

import (
	"io"
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/lubm"
)

// capped returns a server that the kernel denies more than 768 MiB of memory or
// two minutes of CPU time, so a limit that does not hold kills it.
func capped(t *testing.T, args ...string) *runningServer {
	const script = `ulimit -d 786432 && ulimit -t 120 && exec scops serve --listen 127.0.0.1:0 "$@"`
	cmd := exec.CommandContext(t.Context(), testkit.Tool(t, "sh"), append([]string{"-c", script, "sh"}, args...)...)
	cmd.Env = append(command(t).Env, "GOMAXPROCS=2") // thread stacks count against the cap
	return serveWith(t, cmd)
}

func TestPastALimitTheRefusalNamesItsFlagAndTheServerGoesOn(t *testing.T) {
	s := capped(t, "--lubm", "1", "--memory", "256MiB", "--query-memory", "32MiB",
		"--max-request", "1MiB", "--max-upload", "1MiB", "--max-term", "1KiB", "--max-depth", "50", "--max-expansion", "64KiB")
	check := func(flag string, status int, body string, err error) {
		t.Helper()
		if err != nil || status < 400 || !strings.Contains(body, flag) {
			t.Errorf("past %s: status %d, %v: %.300s", flag, status, err, body)
		}
		if _, _, err := s.post("sparql", "query", "ASK {}"); err != nil {
			s.kill()
			t.Fatalf("past %s the server is gone: %.2000s", flag, &s.log)
		}
	}
	nested := func(open, inner, closing string) string {
		return strings.Repeat(open, 10000) + inner + strings.Repeat(closing, 10000)
	}

	const pairs = "{ ?a ?b ?c . ?d ?e ?f }"
	for _, c := range []struct{ flag, query, timeout string }{
		{"--timeout", endlessQuery, "100ms"},
		{"--query-memory", "SELECT * " + pairs + " ORDER BY ?c ?f", "60"},
		{"--query-memory", "SELECT ?c ?f (COUNT(*) AS ?n) " + pairs + " GROUP BY ?c ?f", "60"},
		{"--query-memory", "SELECT (COUNT(DISTINCT CONCAT(STR(?a), STR(?d))) AS ?n) " + pairs, "60"},
		{"--query-memory", "SELECT (GROUP_CONCAT(STR(?e)) AS ?all) " + pairs, "60"},
		{"--max-request", "ASK {} #" + strings.Repeat("x", 1<<20), "60"},
		{"--max-depth", "ASK " + nested("{", "", "}"), "60"},
	} {
		status, body, err := s.post("sparql", "query", c.query, "timeout", c.timeout)
		check(c.flag, status, body, err)
	}

	entities := `<!ENTITY a "aaaaaaaaaaaaaaaa">`
	for name := 'b'; name <= 'j'; name++ {
		entities += `<!ENTITY ` + string(name) + ` "` + strings.Repeat("&"+string(name-1)+";", 16) + `">`
	}
	const rdfRoot = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">`
	for _, c := range []struct{ flag, mediaType, document string }{
		{"--max-upload", "text/turtle", strings.Repeat("<urn:s> <urn:p> <urn:o> .\n", 45000)},
		{"--max-term", "text/turtle", `<urn:s> <urn:p> "` + strings.Repeat("x", 2000) + `" .`},
		{"--max-depth", "text/turtle", "<urn:s> <urn:p> " + nested("[ <urn:p> ", "1", "]") + "."},
		{"--max-depth", "application/ld+json", nested(`{"urn:p":`, "1", "}")},
		{"--max-depth", "application/rdf+xml", rdfRoot + nested("<rdf:Bag><rdf:li>", "", "</rdf:li></rdf:Bag>") + "</rdf:RDF>"},
		{"--max-", "application/rdf+xml", "<!DOCTYPE r [" + entities + "]>" + rdfRoot + "<rdf:Bag><rdf:li>&j;</rdf:li></rdf:Bag></rdf:RDF>"},
	} {
		response, err := http.Post(s.route("store?default"), c.mediaType, strings.NewReader(c.document))
		if err != nil {
			t.Fatalf("past %s: %v", c.flag, err)
		}
		body, err := io.ReadAll(response.Body)
		response.Body.Close()
		check(c.flag, response.StatusCode, string(body), err)
	}
	checkAnswers(t, s, 1, "auto")
}

func TestLittleMemoryIsSlowerButRight(t *testing.T) {
	s := capped(t, "--lubm", "10", "--memory", "64MiB")
	for _, q := range lubm.Queries() {
		want, _ := q.Answer(10)
		if got := lubm.Digest(s.rows(t, q.Text)); got != want.Digest {
			t.Errorf("%s: digest %s, want %s", q.Name, got, want.Digest)
		}
	}
}
