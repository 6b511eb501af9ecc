package endpoint_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/endpoint"
)

// A stall is another endpoint that answers only when told to, and so holds a
// query in progress without using the processor.
type stall struct {
	*httptest.Server
	release chan struct{}
	pattern string
}

func newStall(t *testing.T) *stall {
	s := &stall{release: make(chan struct{})}
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		select {
		case <-s.release:
			w.Header().Set("Content-Type", "application/sparql-results+json")
			fmt.Fprint(w, `{"head":{"vars":[]},"results":{"bindings":[{}]}}`)
		case <-r.Context().Done():
		}
	}))
	t.Cleanup(s.Close)
	s.pattern = "{ SERVICE <" + s.URL + "> { ?s ?p ?o } }"
	return s
}

func (s *stall) allowed() sparqlfront.Config { return sparqlfront.Config{AllowRemote: []string{s.URL}} }

func inBackground(send func() reply) <-chan reply {
	replies := make(chan reply, 1)
	go func() { replies <- send() }()
	return replies
}

// dial sends the start of a request over a connection of its own.
func (s *server) dial(text string) net.Conn {
	conn := must(net.Dial("tcp", s.address))
	s.t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(patience))
	must(io.WriteString(conn, text))
	return conn
}

func (s *server) readReply(conn net.Conn) reply {
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		return reply{t: s.t, err: err}
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return reply{t: s.t, status: response.StatusCode, header: response.Header, body: string(text), err: err}
}

func TestQueriesQueueAndThenAreTurnedAway(t *testing.T) {
	stall := newStall(t)
	s := start(t, setup{service: stall.allowed(), Config: endpoint.Config{MaxQueries: 1, MaxQueue: 1}})
	running := inBackground(func() reply { return s.query("ASK " + stall.pattern) })
	s.waitForMetric("scops_queries_running 1")
	s.get(queryPath("ASK {}")+"&timeout=10ms").expect(503, "timeout")
	waiting := inBackground(func() reply { return s.query("ASK {}") })
	s.waitForMetric("scops_queries_waiting 1")

	s.query("ASK {}").expect(503, "--max-queries", "--max-queue").expectHeader("Retry-After", "1")
	s.get("/healthz").expect(200)
	s.update("CLEAR ALL").expect(200)
	close(stall.release)
	(<-running).expectLines("true")
	(<-waiting).expectLines("true")
}

func TestAClientThatHangsUpCancelsItsQuery(t *testing.T) {
	stall := newStall(t)
	s := start(t, setup{service: stall.allowed()})
	for i, request := range []*http.Request{
		s.request("GET", queryPath("ASK "+stall.pattern), nil),
		s.request("POST", "/sparql", strings.NewReader("query=ASK "+stall.pattern), "Content-Type", formType),
	} {
		ctx, hangUp := context.WithCancel(t.Context())
		gone := inBackground(func() reply { return s.send(request.WithContext(ctx)) })
		s.waitForMetric("scops_queries_running 1")
		hangUp()
		<-gone
		s.waitForMetric(fmt.Sprint(`scops_errors_total{route="/sparql",status="499"} `, i+1))
	}
	s.waitForMetric("scops_queries_running 0")
}

func TestLimitsOnAQueryAreNamedAndTheServerGoesOn(t *testing.T) {
	stall := newStall(t)
	config := stall.allowed()
	config.QueryMemory, config.MaxDepth = 1<<20, 10
	s := start(t, setup{service: config})
	s.get(queryPath("ASK "+stall.pattern)+"&timeout=0.02").expect(504, "20ms", "--timeout")
	s.query("SELECT * {"+product(4)+"} ORDER BY ?v3").expect(507, "--query-memory")
	s.query("ASK "+strings.Repeat("{", 100_000)).expect(400, "--max-depth")
	s.query("ASK {}").expectLines("true")
}

func TestLimitsOnSizeAreNamed(t *testing.T) {
	s := start(t, setup{
		Config:  endpoint.Config{MaxRequest: 1 << 10, MaxUpload: 1 << 20},
		service: sparqlfront.Config{Documents: rdfio.Limits{Term: 100, Depth: 5}},
	})
	full := "ASK {}" + strings.Repeat(" ", 1<<10-6)
	s.query(full).expectLines("true")
	s.query(full+" ").expect(413, "1 KiB", "--max-request")
	s.query(zipped(full+" "), "Content-Encoding", "gzip").expect(413, "--max-request")
	s.do("PUT", "/rules/r", full+" ").expect(413, "--max-request")

	large := strings.Repeat("<a:s> <a:p> <a:o> .\n", 60_000)
	s.do("POST", "/store?default", large).expect(413, "1 MiB", "--max-upload")
	s.send(s.request("POST", "/store?default", io.MultiReader(strings.NewReader(large)))).expect(413, "--max-upload")
	s.do("POST", "/store?default", "<a:s> <a:p> '"+full+"' .").expect(400, "--max-term")
	s.do("POST", "/store?default", "<a:s> <a:p> ((((((1)))))) .").expect(400, "--max-depth")
	s.get("/info").expect(200, `"quads":0`)
	s.do("GET", queryPath("ASK {}"), full).expect(200)
	s.do("GET", queryPath("ASK {}"), large).expect(413, "takes no content")

	// The refusal comes before a byte of the content.
	s.readReply(s.dial("POST /store?default HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999\r\nExpect: 100-continue\r\n\r\n")).expect(413)
}

func TestEntitiesInAnUploadExpandOnlySoFar(t *testing.T) {
	document := `<!DOCTYPE r [<!ENTITY a "0123456789"><!ENTITY b "` + strings.Repeat("&a;", 50) + `">]>
		<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Description><r:value>` +
		strings.Repeat("&b;", 50) + `</r:value></r:Description></r:RDF>`
	start(t, setup{}).do("POST", "/store?default&format=rdfxml", document).expect(200, `"inserted":1`)
	s := start(t, setup{service: sparqlfront.Config{Documents: rdfio.Limits{Expansion: 1000}}})
	s.do("POST", "/store?default&format=rdfxml", document).expect(400, "--max-expansion")
	s.get("/info").expect(200, `"quads":0`)
}

func TestAnUploadThatIsStillArrivingHoldsUpNoWrite(t *testing.T) {
	dir := t.TempDir()
	s := start(t, setup{Config: endpoint.Config{SpoolDir: dir}})
	first, last := strings.Repeat("<a:s> <a:p> <a:o> .\n", 10_000), "<a:s> <a:p> <a:last> .\n"
	slow := s.dial(fmt.Sprintf("POST /store?default HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\nExpect: 100-continue\r\n\r\n", len(first+last)))
	s.readReply(slow).expect(100) // the server has begun to read
	must(io.WriteString(slow, first))
	s.update("INSERT DATA { <a:s> <a:p> 1 }").expect(200)
	must(io.WriteString(slow, last))
	s.readReply(slow).expect(200, `"read":10001`, `"inserted":2`)
	if left := must(os.ReadDir(dir)); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}

func TestAClientThatSendsEverythingBeforeItReadsStillGetsTheError(t *testing.T) {
	s := start(t, setup{Config: endpoint.Config{MaxRequest: 10}})
	content := strings.Repeat("x", 16<<20)
	conn := s.dial(fmt.Sprintf("POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s", formType, len(content), content))
	s.readReply(conn).expect(413)
}

// Any answer might be too slow for this server, so the test reads none: the log tells.
func TestSlowClientsGiveBackWhatTheyHeld(t *testing.T) {
	s := start(t, setup{Config: endpoint.Config{ClientTimeout: 50 * time.Millisecond}})
	s.dial("PUT /store?default HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100000\r\n\r\n<a:s> <a:p> <a:o> .\n")
	s.waitFor("route=/store status=408", s.log.String)
	s.dial("GET " + queryPath("SELECT * {"+product(8)+"}") + " HTTP/1.1\r\nHost: localhost\r\n\r\n")
	s.waitFor("route=/sparql status=408", s.log.String)
	if quads, memory := must(s.service.Info(t.Context())).Quads, s.service.Metrics().MemoryBytes; quads != 0 || memory != 0 {
		t.Errorf("%d quads are stored, and %d bytes charged", quads, memory)
	}
}

// failsLate is a query that is refused only when more of its answer is out than a response holds back.
func (s *server) failsLate() string {
	return "SELECT * { {" + product(2) + "} UNION { SERVICE <" + s.url + "/not-allowed> {} } }"
}

func TestAFailureAfterTheFirstByteCutsTheResponse(t *testing.T) {
	s := start(t, setup{})
	path := queryPath(s.failsLate())
	for _, format := range []string{"json", "xml", "tsv"} {
		for _, encoding := range []string{"identity", "gzip"} {
			r := s.get(path+"&format="+format, "Accept-Encoding", encoding)
			if r.status != 200 || r.err == nil || encoding == "identity" && !strings.Contains(r.body, "\n\"the response is incomplete: ") {
				t.Errorf("%s, %s: status %d, %d bytes, error %v", format, encoding, r.status, len(r.body), r.err)
			}
		}
	}
	if r := s.readReply(s.dial("GET " + path + "&format=tsv HTTP/1.0\r\n\r\n")); r.err == nil {
		t.Errorf("under HTTP/1.0, %d bytes look like a whole response", len(r.body))
	}
	s.query("ASK {}").expectLines("true")
}
