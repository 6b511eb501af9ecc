package endpoint

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"
)

const (
	defaultDrain = 10 * time.Second
	// farewell is the time that cancelled requests get to tell their clients why.
	// Only a client that does not read uses it up.
	farewell    = 5 * time.Second
	idleTimeout = 2 * time.Minute
)

var errShuttingDown = errors.New("the server is shutting down")

func shuttingDown(r *http.Request) bool {
	return errors.Is(context.Cause(r.Context()), errShuttingDown)
}

// ServeOptions are the settings of connections.
type ServeOptions struct {
	TLSCert, TLSKey string        // PEM files; with neither, plain HTTP
	ClientTimeout   time.Duration // for a client to send its headers; 0 is [DefaultClientTimeout]
	Drain           time.Duration // for running requests to end at shutdown; 0 is ten seconds
	Logger          *slog.Logger  // nil logs nothing
}

// Serve answers requests until ctx ends. It then accepts no more, lets those in
// progress finish, and cancels any that outlast the time to drain. When it
// returns, the listener is closed and no handler is running, so the database
// can be closed.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler, o ServeOptions) error {
	defer listener.Close()
	requests, cancelRequests := context.WithCancelCause(
		context.WithValue(context.WithoutCancel(ctx), listenerKey{}, listener.Addr().String()))
	defer cancelRequests(nil)
	tracked, unused := &trackedHandler{next: handler}, &unusedConns{conns: map[net.Conn]struct{}{}}
	patience := cmp.Or(o.ClientTimeout, DefaultClientTimeout)
	server := &http.Server{
		Handler:     tracked,
		BaseContext: func(net.Listener) context.Context { return requests },
		ConnState:   unused.track,
		// A call sets its own deadline for each read. This one is for the headers,
		// and for content that net/http reads past when no call has.
		ReadTimeout: patience,
		IdleTimeout: idleTimeout,
		// A stream's deadline only queues a reset, which is stuck too if the client reads nothing at all.
		HTTP2:    &http.HTTP2Config{WriteByteTimeout: patience},
		ErrorLog: slog.NewLogLogger(orSilent(o.Logger).Handler(), slog.LevelWarn),
	}
	server.RegisterOnShutdown(unused.close)
	serve := server.Serve
	if o.TLSCert != "" || o.TLSKey != "" {
		certificate, err := tls.LoadX509KeyPair(o.TLSCert, o.TLSKey)
		if err != nil {
			return fmt.Errorf("reading --tls-cert and --tls-key: %w", err)
		}
		server.TLSConfig = &tls.Config{Certificates: []tls.Certificate{certificate}}
		serve = func(l net.Listener) error { return server.ServeTLS(l, "", "") }
	}

	stopped := make(chan struct{})
	var failure error
	go func() {
		defer close(stopped)
		if err := serve(listener); !errors.Is(err, http.ErrServerClosed) {
			failure = err
		}
	}()
	select {
	case <-stopped:
	case <-ctx.Done():
	}
	if !shutDown(server, cmp.Or(o.Drain, defaultDrain)) {
		cancelRequests(errShuttingDown)
		shutDown(server, farewell)
		_ = server.Close()
	}
	<-stopped
	tracked.close()
	return failure
}

func shutDown(server *http.Server, within time.Duration) (drained bool) {
	ctx, cancel := context.WithTimeout(context.Background(), within)
	defer cancel()
	return server.Shutdown(ctx) == nil
}

// unusedConns are those that have yet to bring a request, as browsers keep in
// reserve. Shutdown would serve none of them, but waits five seconds for each.
type unusedConns struct {
	mu     sync.Mutex
	conns  map[net.Conn]struct{}
	closed bool
}

func (u *unusedConns) track(conn net.Conn, state http.ConnState) {
	u.mu.Lock()
	defer u.mu.Unlock()
	switch {
	case state != http.StateNew:
		delete(u.conns, conn)
	case u.closed:
		_ = transportOf(conn).Close()
	default:
		u.conns[conn] = struct{}{}
	}
}

func (u *unusedConns) close() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.closed = true
	for conn := range u.conns {
		_ = transportOf(conn).Close()
	}
}

// transportOf returns the connection beneath TLS, which closes without a word.
func transportOf(conn net.Conn) net.Conn {
	if secure, ok := conn.(*tls.Conn); ok {
		return secure.NetConn()
	}
	return conn
}

// A trackedHandler can wait for its calls, which http.Server.Close does not.
type trackedHandler struct {
	next    http.Handler
	running sync.RWMutex // each call is a reader
	closed  bool
}

func (h *trackedHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h.running.RLock()
	defer h.running.RUnlock()
	if h.closed {
		panic(http.ErrAbortHandler)
	}
	h.next.ServeHTTP(w, r)
}

func (h *trackedHandler) close() {
	h.running.Lock()
	defer h.running.Unlock()
	h.closed = true
}
