package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/scops/scops"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/endpoint"
)

// A remote is a database that a server holds.
type remote struct {
	sparql *url.URL // the other routes are its siblings
	token  string
	client *http.Client
}

func newRemote(address, token string) (*remote, error) {
	u, err := url.Parse(address)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, usagef("--endpoint takes a URL such as http://%s/sparql", defaultAddress)
	}
	if u.Path = strings.TrimSuffix(u.Path, "/"); u.Path == "" {
		u.Path = "/sparql"
	}
	onThisMachine := u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
	return &remote{u, token, &http.Client{
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, DisableCompression: onThisMachine},
		// Following a redirect would turn a write into a GET, which then succeeds.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

func (r *remote) Close() error {
	r.client.CloseIdleConnections()
	return nil
}

// A call is one request to a server.
type call struct {
	method      string
	route       string // escaped; empty for the endpoint's own URL
	parameters  url.Values
	accept      string
	contentType string
	body        io.Reader
}

// form returns a call that posts a text together with the options of a request.
func form(route, name, text string, o sparqlfront.Options) call {
	return call{
		method: http.MethodPost, route: route, parameters: parameters(o),
		contentType: "application/x-www-form-urlencoded",
		body:        strings.NewReader(url.Values{name: {text}, "prefixes": {"true"}}.Encode()),
	}
}

func get(route string, o sparqlfront.Options) call {
	return call{method: http.MethodGet, route: route, parameters: parameters(o)}
}

func parameters(o sparqlfront.Options) url.Values {
	values := url.Values{}
	for name, value := range map[string]string{"reasoning": o.Reasoning, "strategy": o.Strategy, "base": o.Base} {
		if value != "" {
			values.Set(name, value)
		}
	}
	if o.Timeout > 0 {
		values.Set("timeout", o.Timeout.String())
	}
	if o.UnionDefaultGraph {
		values.Set("union-default-graph", "true")
	}
	return values
}

// do makes a call and hands a successful response to read.
func (r *remote) do(ctx context.Context, c call, read func(io.Reader) error) error {
	target, err := r.sparql.Parse(c.route)
	if err != nil {
		return err
	}
	target.RawQuery = strings.Trim(r.sparql.RawQuery+"&"+c.parameters.Encode(), "&")
	request, err := http.NewRequestWithContext(ctx, c.method, target.String(), c.body)
	if err != nil {
		return err
	}
	request.Header.Set("Accept", strings.TrimPrefix(c.accept+", application/problem+json;q=0.1", ", "))
	if c.contentType != "" {
		request.Header.Set("Content-Type", c.contentType)
	}
	if r.token != "" {
		request.Header.Set("Authorization", "Bearer "+r.token)
	}
	response, err := r.client.Do(request)
	if err != nil {
		return fmt.Errorf("%s: %w", r.sparql.Redacted(), errors.Unwrap(err)) // the wrapper repeats all parameters
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return refusal(response)
	}
	if err = read(response.Body); errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the server broke off its answer, which is incomplete; its log says why: %w", err)
	}
	return err
}

// A serverError is a response with a status other than success.
type serverError struct {
	status       int
	Detail       string
	Line, Column int
}

func (e *serverError) Error() string {
	if e.Line > 0 {
		return e.Detail
	}
	return fmt.Sprintf("%s (the server said %d %s)", e.Detail, e.status, http.StatusText(e.status))
}

func refusal(response *http.Response) error {
	body, _ := io.ReadAll(io.LimitReader(response.Body, 1<<20))
	e := new(serverError)
	if json.Unmarshal(body, e) != nil || e.Detail == "" {
		e.Detail = fmt.Sprintf("%.500s", strings.TrimSpace(string(body)))
	}
	if e.status = response.StatusCode; e.status/100 == 3 {
		e.Detail = "the endpoint has moved to " + response.Header.Get("Location")
	}
	return e
}

func (r *remote) copy(ctx context.Context, c call, w io.Writer) error {
	return r.do(ctx, c, func(body io.Reader) error {
		_, err := io.Copy(w, body)
		return err
	})
}

func decode[T any](ctx context.Context, r *remote, c call) (value T, err error) {
	c.accept = "application/json"
	err = r.do(ctx, c, func(body io.Reader) error {
		if err := json.NewDecoder(body).Decode(&value); err != nil {
			return fmt.Errorf("%s does not answer as a scops server does: %w", r.sparql.Redacted(), err)
		}
		return nil
	})
	return value, err
}

func (r *remote) Query(ctx context.Context, text string, o sparqlfront.Options, f answerFormat, w io.Writer) error {
	c := form("", "query", text, o)
	var accepted []string
	if f.graph != "" { // first, because a table's text/plain is also an old name of N-Triples
		accepted = append(accepted, f.graph.MediaType())
	}
	if f.solutions != "" {
		accepted = append(accepted, f.solutions.MediaType())
	}
	c.accept = strings.Join(accepted, ", ")
	return r.copy(ctx, c, w)
}

func (r *remote) Explain(ctx context.Context, text string, o sparqlfront.Options) (*sparqlfront.Explanation, error) {
	return decode[*sparqlfront.Explanation](ctx, r, form("explain", "query", text, o))
}

func (r *remote) Why(ctx context.Context, triple string, graph rdf.Term, o sparqlfront.Options) (*owl2dl.Proof, error) {
	c := form("why", "triple", triple, o)
	if graph != "" {
		c.parameters.Set("graph", graph.Value())
	}
	return decode[*owl2dl.Proof](ctx, r, c)
}

func (r *remote) Check(ctx context.Context, o sparqlfront.Options) (*owl2dl.Consistency, error) {
	return decode[*owl2dl.Consistency](ctx, r, get("check", o))
}

func (r *remote) Export(ctx context.Context, inferred bool, o sparqlfront.Options, f rdfio.Format, w io.Writer) error {
	c := get("export", o)
	c.parameters.Set("inferred", fmt.Sprint(inferred))
	c.parameters.Set("format", string(f))
	return r.copy(ctx, c, w)
}

func (r *remote) Update(ctx context.Context, text string, o sparqlfront.Options) (scops.Change, error) {
	return decode[scops.Change](ctx, r, form("", "update", text, o))
}

func (r *remote) AddRules(ctx context.Context, name, text string) (scops.Change, error) {
	return decode[scops.Change](ctx, r, call{
		method: http.MethodPut, route: "rules/" + url.PathEscape(name), contentType: "text/plain", body: strings.NewReader(text),
	})
}

func (r *remote) RemoveRules(ctx context.Context, name string) (scops.Change, error) {
	return decode[scops.Change](ctx, r, call{method: http.MethodDelete, route: "rules/" + url.PathEscape(name)})
}

func (r *remote) Rules(ctx context.Context) ([]sparqlfront.RuleSet, error) {
	return decode[[]sparqlfront.RuleSet](ctx, r, get("rules", sparqlfront.Options{}))
}

func (r *remote) Program(ctx context.Context, o sparqlfront.Options) (string, error) {
	c := get("rules", o)
	c.parameters.Set("program", "true")
	var program strings.Builder
	err := r.copy(ctx, c, &program)
	return program.String(), err
}

func (r *remote) Info(ctx context.Context) (sparqlfront.Info, error) {
	return decode[sparqlfront.Info](ctx, r, get("info", sparqlfront.Options{}))
}

func (r *remote) Backup(ctx context.Context, dir string) error {
	return r.do(ctx, call{method: http.MethodPost, route: "backup"}, func(archive io.Reader) error {
		return endpoint.Unpack(archive, dir)
	})
}
