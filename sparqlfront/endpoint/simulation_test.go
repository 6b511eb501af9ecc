package endpoint

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// A simulation is Serve on a network in memory and on synctest's clock, which
// moves only when everything waits. Deadlines are then exact and take no time.
// An action of the test's stands in for the database.
type simulation struct {
	*testing.T
	network *pipeListener
	client  *http.Client
	url     string
	// outcomes has the status of each action that has ended.
	outcomes chan int
	// stop shuts down, and tells how long that took.
	stop func() time.Duration
	// deaf, once closed, keeps the client from reading its connections.
	deaf chan struct{}
}

// simulate runs a test under HTTP/1.1 and under HTTP/2.
func simulate(t *testing.T, act action, test func(*simulation)) {
	for _, protocol := range []string{"HTTP/1.1", "HTTP/2"} {
		t.Run(protocol, func(t *testing.T) { simulateOnly(t, protocol, act, test) })
	}
}

func simulateOnly(t *testing.T, protocol string, act action, test func(*simulation)) {
	synctest.Test(t, func(t *testing.T) {
		s := &simulation{
			T: t, url: "http://127.0.0.1", outcomes: make(chan int, 8), deaf: make(chan struct{}),
			network: &pipeListener{conns: make(chan net.Conn), closed: make(chan struct{})},
		}
		transport := &http.Transport{DisableCompression: true, DialContext: func(context.Context, string, string) (net.Conn, error) {
			return &fickleConn{Conn: s.dial(""), deaf: s.deaf, over: t.Context().Done()}, nil
		}}
		s.client = &http.Client{Transport: transport}
		var options ServeOptions
		if protocol == "HTTP/2" {
			options, transport.TLSClientConfig = SelfSigned(t)
			transport.Protocols = new(http.Protocols)
			transport.Protocols.SetHTTP2(true)
			s.url = "https://127.0.0.1"
		}

		server, err := newServer(nil, Config{CORS: []string{"*"}})
		s.check(err)
		routes := http.NewServeMux()
		routes.Handle("/", server.routes())
		routes.Handle("/act", server.handler("/act", server.reading(func(c *call) error {
			err, status := act(c), http.StatusOK
			if err != nil && !c.headSent() {
				status = c.problemOf(err).Status
			}
			s.outcomes <- status
			return err
		})))

		ctx, cancel := context.WithCancel(context.Background())
		served := make(chan error)
		go func() { served <- Serve(ctx, s.network, routes, options) }()
		s.stop = sync.OnceValue(func() time.Duration {
			start := time.Now()
			cancel()
			s.check(<-served)
			return time.Since(start)
		})
		t.Cleanup(func() {
			s.stop()
			time.Sleep(time.Hour) // for net/http's own goroutines to give up
		})
		test(s)
	})
}

func (s *simulation) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// dial opens a connection and sends a text.
func (s *simulation) dial(text string) net.Conn {
	near, far := net.Pipe()
	s.Cleanup(func() { near.Close() })
	s.network.conns <- far
	if text != "" {
		_, err := io.WriteString(near, text)
		s.check(err)
	}
	return near
}

// expect sends a request to the action, and returns the whole answer.
func (s *simulation) expect(status int, method string, content io.Reader) string {
	s.Helper()
	request, err := http.NewRequest(method, s.url+"/act", content)
	s.check(err)
	response, err := s.client.Do(request)
	s.check(err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != status {
		s.Errorf("got %d, %v: %.200s; want %d", response.StatusCode, err, text, status)
	}
	return string(text)
}

// expectOutcome waits for an action to end.
func (s *simulation) expectOutcome(want int, within time.Duration) {
	s.Helper()
	select {
	case got := <-s.outcomes:
		if got != want {
			s.Errorf("the action ends with %d, want %d", got, want)
		}
	case <-time.After(within):
		s.Errorf("the action is still running after %v", within)
	}
}

type pipeListener struct {
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func (*pipeListener) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)} }

// A fickleConn stops reading when it is told to.
type fickleConn struct {
	net.Conn
	deaf, over <-chan struct{}
}

func (c *fickleConn) Read(p []byte) (int, error) {
	select {
	case <-c.deaf:
		<-c.over
		return 0, net.ErrClosed
	default:
		return c.Conn.Read(p)
	}
}

// SelfSigned returns the options of a server with a new certificate, and of a client that trusts it.
func SelfSigned(t *testing.T) (ServeOptions, *tls.Config) {
	must := func(der []byte, err error) []byte {
		if err != nil {
			t.Fatal(err)
		}
		return der
	}
	save := func(kind string, der []byte) (path string, text []byte) {
		path, text = filepath.Join(t.TempDir(), "file.pem"), pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
		return path, must(text, os.WriteFile(path, text, 0o600))
	}
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	template := &x509.Certificate{NotAfter: time.Now().Add(24 * time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificateFile, certificate := save("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)))
	keyFile, _ := save("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(key)))
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(certificate)
	return ServeOptions{TLSCert: certificateFile, TLSKey: keyFile}, &tls.Config{RootCAs: roots, ServerName: "127.0.0.1"}
}
