package endpoint

import (
	"errors"
	"fmt"
	"net/http"
	"os"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/internal/remote"
	"github.com/scops/scops/sparqlfront/results"
)

// statusHungUp is nginx's status for a client that left before its answer.
// net/http takes a client that closes only its sending side for one.
const statusHungUp = 499

const problemType = "application/problem+json"

// A problem is an error with its HTTP status, in the JSON form of RFC 9457.
type problem struct {
	Status int    `json:"status"`
	Title  string `json:"title"`
	Detail string `json:"detail"`

	// The parts of a syntax error.
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Message string `json:"message,omitempty"`
	Hint    string `json:"hint,omitempty"`
}

func (p *problem) Error() string { return p.Detail }

func refuse(status int, format string, args ...any) error {
	return &problem{Status: status, Detail: fmt.Sprintf(format, args...)}
}

// problemOf looks first for a failure of the connection, of which any other
// error is only the echo.
func (c *call) problemOf(err error) *problem {
	for _, cause := range []error{c.body.err, err} {
		if p, ok := errors.AsType[*problem](cause); ok {
			return p
		}
	}
	switch {
	case errors.Is(c.broken, os.ErrDeadlineExceeded):
		return &problem{Status: http.StatusRequestTimeout, Detail: "the client stopped reading for longer than --client-timeout"}
	case shuttingDown(c.request):
		return &problem{Status: http.StatusServiceUnavailable, Detail: errShuttingDown.Error()}
	case c.broken != nil || c.context().Err() != nil:
		return &problem{Status: statusHungUp, Detail: "the client hung up"}
	}
	p := &problem{Status: statusOf(err), Detail: err.Error()}
	if syntax, ok := errors.AsType[*rdf.SyntaxError](err); ok {
		p.File, p.Line, p.Column, p.Message, p.Hint = syntax.File, syntax.Line, syntax.Column, syntax.Message, syntax.Hint
	}
	return p
}

func statusOf(err error) int {
	switch {
	case errors.Is(err, results.ErrNotXML):
		return http.StatusNotAcceptable
	case errors.Is(err, remote.ErrNotAllowed):
		return http.StatusForbidden
	}
	switch sparqlfront.KindOf(err) {
	case sparqlfront.KindInvalid:
		return http.StatusBadRequest
	case sparqlfront.KindNotFound:
		return http.StatusNotFound
	case sparqlfront.KindForbidden:
		return http.StatusForbidden
	case sparqlfront.KindTimeout:
		return http.StatusGatewayTimeout
	case sparqlfront.KindMemory:
		return http.StatusInsufficientStorage
	case sparqlfront.KindRemote:
		return http.StatusBadGateway
	default:
		return http.StatusInternalServerError
	}
}

// sendProblem replaces the answer, which must not have started.
func (c *call) sendProblem(p *problem) {
	c.discard()
	c.WriteHeader(p.Status)
	header := c.Header()
	header.Del("Content-Disposition")
	switch p.Status {
	case http.StatusServiceUnavailable:
		header.Set("Retry-After", "1")
	case http.StatusUnauthorized:
		// A browser would answer a script's Basic challenge with a dialogue of its own.
		if c.request.Header.Get("Sec-Fetch-Dest") != "empty" {
			header.Add("WWW-Authenticate", `Basic realm="scops"`)
		}
		header.Add("WWW-Authenticate", `Bearer realm="scops"`)
	}
	if accept := acceptHeader(c.request); rank(accept, problemType).named() || rank(accept, jsonType).named() {
		p.Title = http.StatusText(p.Status)
		_ = c.sendJSON(problemType, p)
	} else {
		_ = c.sendText(plainText, p.Detail+"\n")
	}
}
