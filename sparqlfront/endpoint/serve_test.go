package endpoint_test

import (
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/sparqlfront/endpoint"
)

func TestShutdownCancelsWhatOutlastsTheDrain(t *testing.T) {
	stall := newStall(t)
	s := start(t, setup{service: stall.allowed(), serve: endpoint.ServeOptions{Drain: 20 * time.Millisecond}})
	running := inBackground(func() reply { return s.query("ASK " + stall.pattern) })
	// The upload is still being spooled at the end, and the update holds the writer.
	uploading := s.dial("PUT /store?default HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\nExpect: 100-continue\r\n\r\n<a:s> <a:p> <a:o> .\n")
	s.readReply(uploading).expect(100)
	writing := inBackground(func() reply {
		return s.update("INSERT DATA { <a:s> <a:p> <a:o> } ; INSERT { <a:s> <a:p> 1 } WHERE " + stall.pattern)
	})
	s.waitForMetric("scops_queries_running 1")
	s.waitForMetric("scops_writes_running 1")
	s.stop()
	(<-running).expect(503, "shutting down")
	(<-writing).expect(503, "shutting down")
	s.readReply(uploading).expect(503, "shutting down")
	if quads := must(s.service.Info(t.Context())).Quads; quads != 0 {
		t.Errorf("writes that were cut off left %d quads", quads)
	}
}

func startWithHTTP2(t *testing.T) *server {
	options, trust := endpoint.SelfSigned(t)
	s := start(t, setup{serve: options})
	s.url = "https://" + s.address
	var http2 http.Protocols
	http2.SetHTTP2(true)
	s.client.Transport = &http.Transport{TLSClientConfig: trust, Protocols: &http2}
	return s
}

// An HTTP/2 client stops sending when it is refused, and waits for the end of the answer.
func TestARefusedUploadEndsOnlyItsOwnHTTP2Stream(t *testing.T) {
	s := startWithHTTP2(t)
	unfinished, sender := io.Pipe()
	defer sender.Close()
	s.send(s.request("PUT", "/store", unfinished)).expect(400, "name the graph")

	reused := false
	trace := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{GotConn: func(c httptrace.GotConnInfo) { reused = c.Reused }})
	s.send(s.request("GET", "/healthz", nil).WithContext(trace)).expect(200)
	if !reused {
		t.Error("the refusal closed the connection")
	}
}

func TestTLSWithHTTP2(t *testing.T) {
	s := startWithHTTP2(t)
	s.load(animals).query(whichAnimals).expectLines("?x", tom)
	s.get("/sparql").expect(200, "<"+s.url+"/sparql>")
	s.do("PUT", "/store", animals).expect(400)
	s.query("SELECT * {" + product(2) + "}").expect(200)
	if r := s.query(s.failsLate()); r.err == nil {
		t.Errorf("a failure after the first byte gives %d and %d bytes", r.status, len(r.body))
	}
}

// TLS has an orderly close of its own, which would end an HTTP/1.0 body as well as TCP's.
func TestAFailureIsNoOrderlyEndUnderHTTP10WithTLS(t *testing.T) {
	options, trust := endpoint.SelfSigned(t)
	s := start(t, setup{serve: options})
	conn := tls.Client(s.dial(""), trust)
	must(io.WriteString(conn, "GET "+queryPath(s.failsLate())+" HTTP/1.0\r\n\r\n"))
	if r := s.readReply(conn); r.err == nil {
		t.Errorf("%d bytes look like a whole response", len(r.body))
	}
}

func TestHTTP10NeedsNoHost(t *testing.T) {
	s := start(t, setup{})
	s.readReply(s.dial("GET /sparql HTTP/1.0\r\n\r\n")).expect(200, "<"+s.url+"/sparql>")
}

func TestHEADDescribesWhatGETSends(t *testing.T) {
	for _, s := range []*server{start(t, setup{}), startWithHTTP2(t)} {
		s.load(animals).update("INSERT DATA { GRAPH <a:g> { <a:s> <a:p> <a:o> } }").expect(200)
		for _, path := range []string{
			"/", "/sparql", "/store?default", "/store?graph=a:none", "/export?format=turtle", queryPath("nonsense"),
			queryPath("SELECT * {" + product(1) + "}"), queryPath("SELECT * {" + product(2) + "}"),
		} {
			for _, encoding := range []string{"identity", "gzip"} {
				get := s.get(path, "Accept-Encoding", encoding)
				head := s.do("HEAD", path, "", "Accept-Encoding", encoding).expect(get.status)
				head.expectHeader("Content-Type", get.header.Get("Content-Type")).expectHeader("Content-Encoding", get.header.Get("Content-Encoding"))
				if encoding == "identity" {
					head.expectHeader("Content-Length", get.header.Get("Content-Length"))
				}
			}
		}
		s.do("HEAD", queryPath("SELECT * {"+product(8)+"}"), "").expect(200)
		s.waitForMetric("scops_queries_running 0")
	}
}

func TestAQueryInTheURLMayTakeNearlyAMebibyte(t *testing.T) {
	padded := func(length int) string { return queryPath("ASK {} #"+strings.Repeat("x", length)) + "&format=tsv" }
	s := start(t, setup{})
	s.get(padded(1<<20 - 1<<10)).expectLines("true")
	startWithHTTP2(t).get(padded(1<<20 - 1<<10)).expectLines("true")
	// net/http reads 4 KiB more than its limit. With no byte after those, its close is no reset.
	s.readReply(s.dial(("GET " + padded(2<<20))[:1<<20+4<<10])).expect(431)
}

func TestAMissingKeyIsAnErrorAndNotPlainHTTP(t *testing.T) {
	options, _ := endpoint.SelfSigned(t)
	options.TLSKey = ""
	err := endpoint.Serve(t.Context(), must(net.Listen("tcp", "127.0.0.1:0")), http.NotFoundHandler(), options)
	if err == nil || !strings.Contains(err.Error(), "--tls-key") {
		t.Errorf("got %v", err)
	}
}
