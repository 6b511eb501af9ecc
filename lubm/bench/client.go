package bench

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// A client asks one endpoint, over connections that it keeps open.
type client struct {
	name   string
	prefix string // the URL, up to the text of a query
	http   *http.Client
}

func newClient(e Endpoint, c Config) (*client, error) {
	u, err := url.Parse(e.URL)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, fmt.Errorf("endpoint %s: not an http or https URL", e.Name)
	}
	if u.RawQuery != "" {
		u.RawQuery += "&"
	}
	u.RawQuery, u.Fragment = u.RawQuery+"query=", ""
	// Compression would time a store's gzip, not its queries.
	transport := &http.Transport{DisableCompression: true, MaxIdleConnsPerHost: c.Clients + 1, ReadBufferSize: 64 << 10}
	return &client{e.Name, u.String(), &http.Client{Transport: transport, Timeout: c.Timeout}}, nil
}

func (c *client) close() { c.http.CloseIdleConnections() }

// reach opens a connection, with a query that touches no data.
func (c *client) reach(ctx context.Context) error {
	if _, err := c.drain(ctx, "SELECT (1 AS ?one) WHERE { }"); err != nil {
		return fmt.Errorf("endpoint %s: %w", c.name, err)
	}
	return nil
}

// get copies an answer to w and returns the time until its last byte.
func (c *client) get(ctx context.Context, query, mediaType string, w io.Writer) (time.Duration, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.prefix+url.QueryEscape(query), nil)
	if err != nil {
		return 0, err
	}
	request.Header.Set("Accept", mediaType)
	start := time.Now()
	response, err := c.http.Do(request)
	if err != nil {
		return 0, errors.Unwrap(err) // the wrapper repeats the whole query
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		message, _ := io.ReadAll(io.LimitReader(response.Body, 200))
		line, _, _ := strings.Cut(string(message), "\n")
		return 0, fmt.Errorf("status %d: %q", response.StatusCode, line)
	}
	_, err = io.Copy(w, response.Body)
	return time.Since(start), err
}

// drain reads an answer as TSV and drops it.
func (c *client) drain(ctx context.Context, query string) (time.Duration, error) {
	return c.get(ctx, query, "text/tab-separated-values", io.Discard)
}

// rows returns an answer in the form that [lubm.Digest] takes. CSV holds just
// that, and stores agree on it better than on TSV.
func (c *client) rows(ctx context.Context, query string) (rows []string, took time.Duration, err error) {
	var body bytes.Buffer
	if took, err = c.get(ctx, query, "text/csv", &body); err != nil {
		return nil, 0, err
	}
	records := csv.NewReader(&body)
	records.ReuseRecord = true
	for header := true; ; header = false {
		record, err := records.Read()
		switch {
		case errors.Is(err, io.EOF) && !header:
			return rows, took, nil
		case err != nil:
			return nil, 0, fmt.Errorf("the answer is not CSV: %w", err)
		case !header:
			rows = append(rows, strings.Join(record, "\t"))
		}
	}
}
