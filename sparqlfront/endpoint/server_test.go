package endpoint_test

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/endpoint"
	"github.com/scops/scops/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience is how long a test waits for what should take a moment. Tests of the
// server's own deadlines run on a simulated clock.
const patience = 2 * time.Minute

const (
	prologue = "PREFIX : <http://example.org/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"
	animals  = prologue + ":Cat rdfs:subClassOf :Animal . :tom a :Cat .\n"
	tom      = "<http://example.org/tom>"

	whichAnimals = prologue + "SELECT ?x { ?x a :Animal } ORDER BY ?x"
	formType     = "application/x-www-form-urlencoded"
)

type setup struct {
	endpoint.Config
	service sparqlfront.Config
	serve   endpoint.ServeOptions
	exposed bool // the listener claims to be on all interfaces
	onDisk  bool
}

// A server is an endpoint on a loopback port, over a database of its own.
type server struct {
	t       testing.TB
	url     string
	address string
	client  *http.Client
	service *sparqlfront.Service
	log     *logBuffer
	stop    func()
}

// An exposedListener lets the rules for other addresses be tested without opening one.
type exposedListener struct{ net.Listener }

func (l exposedListener) Addr() net.Addr {
	return &net.TCPAddr{IP: net.IPv4zero, Port: l.Listener.Addr().(*net.TCPAddr).Port}
}

func start(t testing.TB, o setup) *server {
	t.Helper()
	dir := ""
	if o.onDisk {
		dir = t.TempDir()
	}
	db := must(store.Open(dir, store.Options{InMemory: !o.onDisk}))
	s := &server{t: t, service: sparqlfront.New(db, o.service), log: &logBuffer{}}
	if _, testsLog := t.(*testing.T); testsLog {
		o.Logger = slog.New(slog.NewTextHandler(s.log, &slog.HandlerOptions{Level: slog.LevelDebug}))
		o.serve.Logger = o.Logger
	}
	handler := must(endpoint.New(s.service, o.Config))
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	s.address = listener.Addr().String()
	s.url = "http://" + s.address
	s.client = &http.Client{Timeout: patience, Transport: &http.Transport{DisableCompression: true, MaxIdleConnsPerHost: 16}}
	if o.exposed {
		listener = exposedListener{listener}
	}
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- endpoint.Serve(ctx, listener, handler, o.serve) }()
	s.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(func() {
		s.client.CloseIdleConnections()
		s.stop()
		if open := db.Metrics().OpenSnapshots; open > 0 {
			t.Errorf("%d snapshots are still open", open)
		}
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

type reply struct {
	t       testing.TB
	request string
	status  int
	header  http.Header
	body    string
	err     error
}

// request builds a request; the headers are names and values in turn.
func (s *server) request(method, path string, body io.Reader, headers ...string) *http.Request {
	r := must(http.NewRequest(method, s.url+path, body))
	for pair := range slices.Chunk(headers, 2) {
		if r.Header.Set(pair[0], pair[1]); pair[0] == "Host" {
			r.Host = pair[1]
		}
	}
	return r
}

func (s *server) send(r *http.Request) reply {
	out := reply{t: s.t, request: r.Method + " " + r.URL.String()}
	response, err := s.client.Do(r)
	if out.err = err; err == nil {
		defer response.Body.Close()
		text, err := io.ReadAll(response.Body)
		out.status, out.header, out.body, out.err = response.StatusCode, response.Header, string(text), err
	}
	return out
}

func (s *server) do(method, path, body string, headers ...string) reply {
	return s.send(s.request(method, path, strings.NewReader(body), headers...))
}

func (s *server) get(path string, headers ...string) reply {
	return s.do(http.MethodGet, path, "", headers...)
}

func queryPath(query string) string { return "/sparql?query=" + url.QueryEscape(query) }

func (s *server) query(text string, headers ...string) reply {
	return s.do(http.MethodPost, "/sparql", text,
		append([]string{"Content-Type", "application/sparql-query", "Accept", "text/tab-separated-values"}, headers...)...)
}

func (s *server) update(text string, headers ...string) reply {
	return s.do(http.MethodPost, "/sparql", text, append(headers, "Content-Type", "application/sparql-update")...)
}

func (s *server) load(turtle string) *server {
	s.t.Helper()
	s.do(http.MethodPost, "/store?default", turtle, "Content-Type", "text/turtle").expect(http.StatusOK)
	return s
}

// expect checks the status, and that the body holds each of the texts.
func (r reply) expect(status int, texts ...string) reply {
	r.t.Helper()
	missing := slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(r.body, text) })
	if r.err != nil || r.status != status || missing {
		r.t.Errorf("%.200s: got %d, %v: %.2000s\nwant %d with %q", r.request, r.status, r.err, r.body, status, texts)
	}
	return r
}

// expectLines checks a whole successful body.
func (r reply) expectLines(lines ...string) {
	r.t.Helper()
	if want := strings.Join(lines, "\n") + "\n"; r.err != nil || r.status != http.StatusOK || r.body != want {
		r.t.Errorf("%.200s: got %d, %v: %.2000q\nwant %q", r.request, r.status, r.err, r.body, want)
	}
}

func (r reply) expectHeader(name, want string) reply {
	r.t.Helper()
	if got := r.header.Get(name); got != want {
		r.t.Errorf("%.200s: %s is %q, want %q", r.request, name, got, want)
	}
	return r
}

func (s *server) waitForMetric(line string) {
	s.t.Helper()
	s.waitFor("\n"+line+"\n", func() string { return s.get("/metrics").body })
}

func (s *server) waitFor(text string, in func() string) {
	s.t.Helper()
	for deadline := time.Now().Add(patience); !strings.Contains(in(), text); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("never saw %q; the log:\n%s", text, s.log)
		}
	}
}
