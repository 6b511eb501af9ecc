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
	farewell    = time.Second
	idleTimeout = 2 * time.Minute
)

var errShuttingDown = errors.New("the server is shutting down")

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
	tracked := &trackedHandler{next: handler}
	server := &http.Server{
		Handler:           tracked,
		BaseContext:       func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: cmp.Or(o.ClientTimeout, DefaultClientTimeout),
		IdleTimeout:       idleTimeout,
		ErrorLog:          slog.NewLogLogger(orSilent(o.Logger).Handler(), slog.LevelWarn),
	}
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
