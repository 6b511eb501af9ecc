package endpoint

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"runtime/debug"
	"time"

	"github.com/scops/scops/sparqlfront"
)

// A call is one request, from its arrival to its line in the log.
type call struct {
	response
	request *http.Request
	body    body
	params  params

	text      string // the query or update, for the log
	heldBytes int64  // what reading it has charged to server.texts
	gate      *gate  // the one that has let the call in
}

func (c *call) context() context.Context { return c.request.Context() }

// origin returns the scheme and host by which the client knows this server.
func (c *call) origin() string {
	host := c.request.Host
	if local, known := c.context().Value(http.LocalAddrContextKey).(net.Addr); host == "" && known {
		host = local.String() // HTTP/1.0 need not name one
	}
	if c.request.TLS != nil || c.request.Header.Get("X-Forwarded-Proto") == "https" {
		return "https://" + host
	}
	return "http://" + host
}

// location returns the URL that the client asked for, without its parameters,
// even if the handler is mounted under a prefix that has been stripped.
func (c *call) location() string {
	u, err := url.ParseRequestURI(c.request.RequestURI)
	if err != nil {
		u = c.request.URL
	}
	return c.origin() + u.EscapedPath()
}

func (s *server) handler(route string, act action) http.HandlerFunc {
	observe := s.metrics.observer(route)
	return func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		c := &call{request: r, params: params{}}
		c.init(w, r, s.config.ClientTimeout, &s.pools)
		c.body.init(r, c.control, s.config.ClientTimeout)
		if c.body.unread() {
			defer c.body.watchForShutdown()()
		}

		var failure *problem
		if err := s.run(c, act); err != nil && !c.headSent() {
			failure = c.problemOf(err)
		}
		status, cut := c.status, failure != nil && c.started
		if failure != nil {
			status = failure.Status
		}
		took := time.Since(start)
		observe(status, took)
		s.logCall(c, route, status, took, failure)

		if cut {
			c.cutOff(failure.Detail)
		}
		if failure != nil {
			c.sendProblem(failure)
		}
		c.end()
	}
}

// run gives back all that the action has taken, however it ends.
func (s *server) run(c *call, act action) (err error) {
	defer func() {
		s.texts.Release(c.heldBytes)
		if c.gate != nil {
			c.gate.leave()
		}
		if r := recover(); r != nil {
			s.log.Error("panic", "value", r, "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error: %v", r)
		}
	}()
	if err := s.policy.checkHost(c.request); err != nil {
		return err
	}
	return act(c)
}

// end sends what the response has held back. HTTP/2 can end a stream whose
// request is unread; HTTP/1 has to give up the connection.
func (c *call) end() {
	if !c.body.unread() || c.request.ProtoAtLeast(2, 0) {
		c.finish()
		return
	}
	c.Header().Set("Connection", "close")
	c.acceptsGzip = false // with a length, the answer is complete before the drain
	c.finish()
	_ = c.control.Flush()
	c.body.drain()
}

// admit waits for the call's turn at a gate.
func (c *call) admit(g *gate, o sparqlfront.Options) error {
	if err := g.enter(c.context(), o.Timeout); err != nil {
		return err
	}
	c.gate = g
	return nil
}

// admitRead reads the common parameters and waits for the call's turn.
func (s *server) admitRead(c *call) (sparqlfront.Options, error) {
	o, err := s.options(c)
	if err != nil {
		return o, err
	}
	return o, c.admit(s.reads, o)
}

// logCall writes neither the URL nor any header, where a client might put its token.
func (s *server) logCall(c *call, route string, status int, took time.Duration, failure *problem) {
	const longestText = 4096
	level, message := slog.LevelDebug, "request"
	switch {
	case status == http.StatusInternalServerError:
		level, message = slog.LevelError, "request failed"
	case c.text != "" && took >= s.config.SlowQuery:
		level, message = slog.LevelWarn, "slow query"
	case status > http.StatusInternalServerError:
		level, message = slog.LevelWarn, "request failed"
	}
	if !s.log.Enabled(c.context(), level) {
		return
	}
	attributes := []slog.Attr{
		slog.String("method", c.request.Method), slog.String("route", route), slog.Int("status", status),
		slog.Duration("took", took), slog.Int64("bytes", c.size), slog.String("client", c.request.RemoteAddr),
	}
	if c.text != "" && level > slog.LevelDebug {
		attributes = append(attributes, slog.String("text", s.policy.redact(c.text, longestText)))
	}
	if failure != nil {
		attributes = append(attributes, slog.String("error", s.policy.redact(failure.Detail, longestText)))
	}
	s.log.LogAttrs(c.context(), level, message, attributes...)
}
