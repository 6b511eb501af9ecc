package endpoint_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/sparqlfront/endpoint"
)

func TestShutdownLetsRunningRequestsFinish(t *testing.T) {
	stall := newStall(t)
	s := start(t, setup{service: stall.allowed()})
	running := inBackground(func() reply { return s.query("ASK " + stall.pattern) })
	s.waitForMetric("scops_queries_running 1")
	time.AfterFunc(200*time.Millisecond, func() { close(stall.release) })
	s.client.CloseIdleConnections()
	s.stop()
	select {
	case <-stall.release:
	default:
		t.Error("Serve returned while a request was running")
	}
	(<-running).expectLines("true")
}

func TestShutdownCancelsWhatOutlastsTheDrain(t *testing.T) {
	stall := newStall(t)
	s := start(t, setup{service: stall.allowed(), serve: endpoint.ServeOptions{Drain: 20 * time.Millisecond}})
	running := inBackground(func() reply { return s.query("ASK " + stall.pattern) })
	// The upload is still being spooled at the end, and the update holds the writer.
	s.dial("PUT /store?default HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n<a:s> <a:p> <a:o> .\n")
	writing := inBackground(func() reply {
		return s.update("INSERT DATA { <a:s> <a:p> <a:o> } ; INSERT { <a:s> <a:p> 1 } WHERE " + stall.pattern)
	})
	s.waitForMetric("scops_queries_running 1")
	s.waitForMetric("scops_writes_running 1")
	s.stop()
	(<-running).expect(503, "shutting down")
	(<-writing).expect(503, "shutting down")
	if quads := must(s.service.Info(t.Context())).Quads; quads != 0 {
		t.Errorf("writes that were cut off left %d quads", quads)
	}
}

func selfSigned(t *testing.T) (o endpoint.ServeOptions, roots *x509.CertPool) {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	save := func(kind string, der []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	roots = x509.NewCertPool()
	roots.AddCert(must(x509.ParseCertificate(certificate)))
	return endpoint.ServeOptions{
		TLSCert: save("CERTIFICATE", certificate), TLSKey: save("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private))),
	}, roots
}

func startWithHTTP2(t *testing.T, o setup) *server {
	var roots *x509.CertPool
	o.serve, roots = selfSigned(t)
	s := start(t, o)
	s.url = "https://" + s.address
	var http2 http.Protocols
	http2.SetHTTP2(true)
	s.client.Transport = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, Protocols: &http2}
	return s
}

// An HTTP/2 client stops sending when it is refused, and waits for the end of the answer.
func TestARefusedUploadEndsOnlyItsOwnHTTP2Stream(t *testing.T) {
	s := startWithHTTP2(t, setup{Config: endpoint.Config{ClientTimeout: time.Second}})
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
	const patience = time.Second
	stall := newStall(t)
	s := startWithHTTP2(t, setup{service: stall.allowed(), Config: endpoint.Config{ClientTimeout: patience}})

	s.load(animals).query(whichAnimals).expectLines("?x", tom)
	s.get("/sparql").expect(200, "<"+s.url+"/sparql>")
	s.do("PUT", "/store", animals).expect(400)
	s.do("HEAD", "/store?default", "").expect(200)

	// A pause in the middle of an answer is the server's, and no fault of the client.
	time.AfterFunc(2*patience, func() { close(stall.release) })
	long := "SELECT * { {" + product(2) + "} UNION "
	s.query(long + stall.pattern + "}").expect(200)
	if r := s.query(long + "{ SERVICE <" + s.url + "/not-allowed> {} } }"); r.err == nil {
		t.Errorf("a failure after the first byte gives %d and %d bytes", r.status, len(r.body))
	}
}

func TestAMissingKeyIsAnErrorAndNotPlainHTTP(t *testing.T) {
	options, _ := selfSigned(t)
	options.TLSKey = ""
	err := endpoint.Serve(t.Context(), must(net.Listen("tcp", "127.0.0.1:0")), http.NotFoundHandler(), options)
	if err == nil || !strings.Contains(err.Error(), "--tls-key") {
		t.Errorf("got %v", err)
	}
}
