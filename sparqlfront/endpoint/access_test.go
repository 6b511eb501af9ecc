package endpoint_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/endpoint"
)

const token = "correct-horse"

func basic(password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte("anyone:"+password))
}

// expectAccess tries every route that reads and every route that writes.
func (s *server) expectAccess(read, write int, headers ...string) {
	s.t.Helper()
	for _, path := range []string{
		queryPath("ASK {}"), "/sparql", "/store?default", "/explain?query=ASK{}", "/check", "/rules", "/export", "/info", "/metrics",
	} {
		s.get(path, headers...).expect(read)
	}
	s.query("ASK {}", headers...).expect(read)
	if read != http.StatusOK {
		s.get("/why?triple=<a:s>+<a:p>+<a:o>", headers...).expect(read)
		s.get("/rules/r", headers...).expect(read)
	}

	before := s.service.Store().Metrics().Commit
	s.update("INSERT DATA { <a:s> <a:p> 1 }", headers...).expect(write)
	for _, r := range [][3]string{
		{"POST", "/sparql", "update=INSERT DATA { <a:s> <a:p> 2 }"},
		{"POST", "/update", "update=INSERT DATA { <a:s> <a:p> 3 }"},
		{"POST", "/store?default", "<a:s> <a:p> 4 ."},
		{"PUT", "/store?default", "<a:s> <a:p> 5 ."},
		{"DELETE", "/store?default", ""},
		{"PUT", "/rules/r", "<a:q>(X, Y) :- <a:p>(X, Y)."},
		{"DELETE", "/rules/r", ""},
	} {
		s.do(r[0], r[1], r[2], append(headers, "Content-Type", formType)...).expect(write)
	}
	if changed := s.service.Store().Metrics().Commit != before; changed != (write == http.StatusOK) {
		s.t.Errorf("writes answered %d, and the database changed: %v", write, changed)
	}
}

func TestWhoMayDoWhat(t *testing.T) {
	const ok, unauthorized, forbidden = http.StatusOK, http.StatusUnauthorized, http.StatusForbidden
	const friend, stranger = "https://friend.example", "https://stranger.example"
	type client struct {
		read, write int
		headers     []string
	}
	with := func(read, write int, headers ...string) client { return client{read, write, headers} }
	for name, c := range map[string]struct {
		setup   setup
		clients []client
	}{
		"loopback": {setup{}, []client{
			with(ok, ok),
			with(ok, ok, "Host", "localhost:7878", "Origin", "http://localhost:7878"),
			with(ok, ok, "Host", "[::1]:7878"),
			with(forbidden, forbidden, "Host", "rebound.example", "Origin", "http://rebound.example", "Sec-Fetch-Site", "same-origin"),
			with(forbidden, forbidden, "Host", "127.0.0.1.rebound.example"),
			with(forbidden, forbidden, "Host", "localhost:7878", "Origin", "http://localhost:3000"),
			with(forbidden, forbidden, "Origin", stranger),
			with(forbidden, forbidden, "Origin", "null"),
			with(forbidden, forbidden, "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "no-cors"),
			with(ok, forbidden, "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate"),
			with(ok, forbidden, "X-Forwarded-For", "192.0.2.1"),
		}},
		"named origin": {setup{Config: endpoint.Config{CORS: []string{friend}}}, []client{
			with(ok, forbidden, "Origin", friend),
			with(forbidden, forbidden, "Origin", stranger),
		}},
		"any origin": {setup{Config: endpoint.Config{CORS: []string{"*"}}}, []client{with(ok, forbidden, "Origin", stranger)}},
		"proxy": {setup{Config: endpoint.Config{AllowHosts: []string{"data.example"}}}, []client{
			with(ok, ok),
			with(ok, forbidden, "Host", "Data.Example:443"),
			with(forbidden, forbidden, "Host", "other.example"),
		}},
		"proxy and token": {setup{Config: endpoint.Config{AllowHosts: []string{"data.example"}, Token: token}}, []client{
			with(ok, unauthorized),
			with(ok, unauthorized, "Host", "data.example"),
			with(ok, ok, "Host", "data.example", "Origin", "https://data.example", "Authorization", "Bearer "+token),
		}},
		"exposed": {setup{exposed: true}, []client{
			with(ok, forbidden),
			with(ok, forbidden, "Host", "any.example", "Authorization", "Bearer "),
		}},
		"exposed with a token": {setup{exposed: true, Config: endpoint.Config{Token: token}}, []client{
			with(ok, unauthorized),
			with(ok, unauthorized, "Authorization", "Bearer "+token+"x"),
			with(ok, unauthorized, "Authorization", basic("")),
			with(ok, ok, "Authorization", "bearer "+token),
			with(ok, ok, "Authorization", basic(token)),
			with(forbidden, forbidden, "Authorization", basic(token), "Origin", stranger),
		}},
		"private": {setup{Config: endpoint.Config{Token: token, Private: true}}, []client{
			with(unauthorized, unauthorized),
			with(ok, ok, "Authorization", "Bearer "+token),
		}},
		"read-only": {setup{service: sparqlfront.Config{ReadOnly: true}, Config: endpoint.Config{Token: token}}, []client{
			with(ok, forbidden, "Authorization", "Bearer "+token),
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, c.setup)
			for _, client := range c.clients {
				t.Run(strings.Join(client.headers, " "), func(t *testing.T) {
					s.t = t
					s.expectAccess(client.read, client.write, client.headers...)
				})
			}
		})
	}
}

func TestAPrivateServerShowsOnlyItsHealthAndItsPage(t *testing.T) {
	s := start(t, setup{Config: endpoint.Config{Token: token, Private: true}})
	s.get("/healthz").expect(200)
	s.get("/").expect(200)
	s.get("/info").expect(401).expectHeader("WWW-Authenticate", `Basic realm="scops"`)
	s.get("/info", "Sec-Fetch-Dest", "empty").expect(401).expectHeader("WWW-Authenticate", `Bearer realm="scops"`)
}

func TestABackupIsForThoseWhoCouldWrite(t *testing.T) {
	start(t, setup{exposed: true}).do("POST", "/backup", "").expect(403)
	s := start(t, setup{onDisk: true, service: sparqlfront.Config{ReadOnly: true}, Config: endpoint.Config{Token: token}})
	s.do("POST", "/backup", "").expect(401)
	s.do("POST", "/backup", "", "Authorization", "Bearer "+token).expect(200)
}

func TestAHandlerInAnotherServerJudgesByThatServer(t *testing.T) {
	handler := must(endpoint.New(start(t, setup{}).service, endpoint.Config{}))
	for address, want := range map[string]int{"": 200, "localhost:8080": 200, ":8080": 403} {
		other := httptest.NewUnstartedServer(http.StripPrefix("/db", handler))
		other.Config.Addr = address
		other.Start()
		s := &server{t: t, url: other.URL + "/db", client: other.Client()}
		s.update("CLEAR ALL").expect(want)
		s.get("/sparql").expect(200, "<"+other.URL+"/db/sparql>")
		other.Close()
	}
}

func TestBrowsersAreToldWhichOriginsMayRead(t *testing.T) {
	const friend = "https://friend.example"
	s := start(t, setup{Config: endpoint.Config{CORS: []string{friend + "/"}, Token: token, Private: true}})
	preflight := func(origin, method string) reply {
		return s.do("OPTIONS", "/sparql", "", "Origin", origin, "Access-Control-Request-Method", method,
			"Access-Control-Request-Headers", "authorization,content-type")
	}
	preflight(friend, "POST").expect(200).expectHeader("Access-Control-Allow-Origin", friend)
	preflight(friend, "PUT").expectHeader("Access-Control-Allow-Origin", "")
	preflight("https://stranger.example", "POST").expectHeader("Access-Control-Allow-Origin", "")
	s.query("ASK", "Origin", friend, "Authorization", "Bearer "+token).expect(400).expectHeader("Access-Control-Allow-Origin", friend)
}

func TestSettingsThatCannotWorkAreRefused(t *testing.T) {
	for flag, c := range map[string]endpoint.Config{
		"--private":     {Private: true},
		"--cors":        {CORS: []string{"example.org"}},
		"--allow-host":  {AllowHosts: []string{"https://example.org"}},
		"--max-queries": {MaxQueries: -1},
	} {
		if _, err := endpoint.New(nil, c); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%s: got %v", flag, err)
		}
	}
}

func TestTokensNeverReachTheLogOrTheMetrics(t *testing.T) {
	s := start(t, setup{Config: endpoint.Config{Token: token, SlowQuery: time.Nanosecond}})
	s.update("CLEAR ALL", "Authorization", basic(token)).expect(200)
	s.update("CLEAR ALL", "Authorization", "Bearer "+token[1:]).expect(401)
	s.update("nonsense "+token, "Authorization", "Bearer "+token).expect(400)
	s.get("/" + token + "?token=" + token).expect(404)
	seen := s.log.String() + s.get("/metrics").body
	if strings.Contains(seen, token[1:]) || strings.Contains(seen, basic(token)[6:]) || !strings.Contains(seen, "nonsense") {
		t.Errorf("the log:\n%s", s.log)
	}
}

func TestQueriesAndUpdatesReachOnlyAllowedAddresses(t *testing.T) {
	var reached atomic.Int32
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/open/data.ttl":
			fmt.Fprint(w, animals)
		case "/open/moved":
			http.Redirect(w, r, "/closed", http.StatusFound)
		case "/open/broken":
			w.WriteHeader(http.StatusInternalServerError)
		default:
			reached.Add(1)
		}
	}))
	defer other.Close()
	file := filepath.Join(t.TempDir(), "data.ttl")
	if err := os.WriteFile(file, []byte(animals), 0o600); err != nil {
		t.Fatal(err)
	}
	s := start(t, setup{service: sparqlfront.Config{AllowRemote: []string{other.URL + "/open/"}}})
	for path, status := range map[string]int{"/closed": 403, "/open/moved": 403, "/open/broken": 502} {
		s.update("LOAD <" + other.URL + path + ">").expect(status)
		s.query("ASK { SERVICE <" + other.URL + path + "> { ?s ?p ?o } }").expect(status)
	}
	s.update("LOAD <" + rdfio.FileIRI(file) + ">").expect(403)
	s.update("LOAD <"+other.URL+"/open/data.ttl>").expect(200, `"inserted":2`)
	if reached.Load() > 0 {
		t.Error("an address outside the prefix was reached")
	}
}
