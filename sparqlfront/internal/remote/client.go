// Package remote is the only way by which a query, an update or a document
// reaches the network, and it reaches only the addresses that the operator allows.
package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/scops/scops/sparqlfront/results"
)

// ErrNotAllowed is the error of asking for an address outside the prefixes.
var ErrNotAllowed = errors.New("the address is not allowed; name it with --allow-remote")

const (
	connectTimeout = 30 * time.Second
	idleTimeout    = 30 * time.Second
)

// NewClient returns a client that refuses every URL outside the prefixes. The
// check is made for each request on the wire, and so for each redirect too.
// A prefix that [CheckPrefix] rejects allows nothing.
func NewClient(prefixes []string) *http.Client {
	g := &guard{next: &http.Transport{
		DialContext:         (&net.Dialer{Timeout: connectTimeout}).DialContext,
		TLSHandshakeTimeout: connectTimeout,
		IdleConnTimeout:     idleTimeout,
		ForceAttemptHTTP2:   true,
	}}
	for _, text := range prefixes {
		if p, err := parsePrefix(text); err == nil {
			g.allowed = append(g.allowed, p)
		}
	}
	return &http.Client{Transport: g}
}

type guard struct {
	allowed []prefix
	next    *http.Transport
}

func (g *guard) RoundTrip(r *http.Request) (*http.Response, error) {
	for _, p := range g.allowed {
		if p.covers(r.URL) {
			return g.next.RoundTrip(r)
		}
	}
	if r.Body != nil {
		_ = r.Body.Close()
	}
	return nil, ErrNotAllowed
}

// CloseIdleConnections is what the method of that name on an http.Client calls.
func (g *guard) CloseIdleConnections() { g.next.CloseIdleConnections() }

// Get fetches a document. Any status but success is an error.
func Get(ctx context.Context, c *http.Client, address, accept string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	return send(c, request, accept)
}

// Select sends a query to an endpoint and hands the answer to read. Each piece of
// its text is first shown to arrived, which can refuse it.
func Select(ctx context.Context, c *http.Client, endpoint, query string, arrived func(bytes int) error, read func(*results.Reader) error) error {
	form := url.Values{"query": {query}}.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, endpoint, strings.NewReader(form))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := send(c, request, results.JSON.MediaType()+", "+results.XML.MediaType()+";q=0.9")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	contentType := response.Header.Get("Content-Type")
	format, known := results.ByMediaType(contentType)
	if !known || format == results.CSV { // CSV has lost the kinds of its terms
		return fmt.Errorf("%s answered with %q, not with SPARQL results", request.URL.Redacted(), contentType)
	}
	reader, err := results.NewReader(watched{response.Body, arrived}, format)
	if err != nil {
		return fmt.Errorf("%s: %w", request.URL.Redacted(), err)
	}
	return read(reader)
}

type watched struct {
	text    io.Reader
	arrived func(bytes int) error
}

func (w watched) Read(p []byte) (int, error) {
	n, err := w.text.Read(p)
	if refusal := w.arrived(n); refusal != nil {
		return 0, refusal
	}
	return n, err
}

func send(c *http.Client, request *http.Request, accept string) (*http.Response, error) {
	request.Header.Set("Accept", accept)
	request.Header.Set("User-Agent", "scops")
	// A client turns a redirected POST into a GET and drops the query with its body.
	keepsQuery := *c
	keepsQuery.CheckRedirect = restoreBody
	response, err := keepsQuery.Do(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode/100 == 2 {
		return response, nil
	}
	defer response.Body.Close()
	const excerpt = 200
	text, _ := io.ReadAll(io.LimitReader(response.Body, excerpt))
	return nil, fmt.Errorf("%s answered %d %s: %q", request.URL.Redacted(),
		response.StatusCode, http.StatusText(response.StatusCode), strings.TrimSpace(string(text)))
}

// restoreBody repeats a POST at the address to which an endpoint has moved.
func restoreBody(next *http.Request, via []*http.Request) (err error) {
	const maxRedirects = 10
	if len(via) >= maxRedirects {
		return fmt.Errorf("stopped after %d redirects", maxRedirects)
	}
	first := via[0]
	if via[len(via)-1].Method == http.MethodPost && next.Body == nil && next.Response.StatusCode != http.StatusSeeOther {
		next.Method, next.ContentLength, next.GetBody = first.Method, first.ContentLength, first.GetBody
		next.Header.Set("Content-Type", first.Header.Get("Content-Type"))
		next.Body, err = first.GetBody()
	}
	return err
}
