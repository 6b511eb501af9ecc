package update

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/sparqlfront/internal/remote"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

const acceptRDF = "text/turtle, application/n-triples, application/trig, application/n-quads, " +
	"application/rdf+xml;q=0.9, application/ld+json;q=0.8, */*;q=0.1"

func (r *Request) load(ctx context.Context, op *algebra.Load) error {
	document := quads.Into(op.Into, r.document(op.Source))
	if !op.Silent {
		if err := r.Txn.Load(document, nil); err != nil {
			return fmt.Errorf("LOAD <%s>: %w", op.Source, err)
		}
		return nil
	}

	// A silent failure must leave nothing behind, so the document is read first.
	meter := solution.Meter{Account: r.Budget}
	defer meter.Release()
	var all []rdf.Quad
	err := document(ctx, func(b *rdf.Batch) error {
		const quadBytes = 128
		size := quadBytes * len(b.Quads)
		for i := range b.Quads {
			q := b.Quad(i)
			all, size = append(all, q), size+len(q.Subject)+len(q.Predicate)+len(q.Object)+len(q.Graph)
		}
		return meter.Charge(int64(size))
	})
	if _, memory := errors.AsType[*budget.Error](err); memory {
		return err
	}
	if err != nil {
		return ctx.Err()
	}
	return r.Txn.Load(rdf.SourceOf(all), nil)
}

func (r *Request) document(iri string) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		options := rdfio.Options{Base: iri, Limits: r.Limits, Fetch: Fetcher(r.Remote)}
		address, err := url.Parse(iri)
		if err != nil {
			return refuse("%v", err)
		}
		if address.Scheme == "file" {
			if !r.LocalFiles {
				return ErrLocalFile
			}
			file, err := os.Open(localPath(address))
			if err != nil {
				return refuse("%v", err)
			}
			defer file.Close()
			return rdfio.Read(file, file.Name(), options)(ctx, emit)
		}
		response, err := remote.Get(ctx, r.Remote, iri, acceptRDF)
		if err != nil {
			return fmt.Errorf("%w: %w", exec.ErrRemote, err)
		}
		defer response.Body.Close()
		options.Format, _ = rdfio.FormatOfMediaType(response.Header.Get("Content-Type"))
		if response.Request.URL.String() != address.String() { // redirected
			options.Base = response.Request.URL.String()
		}
		return rdfio.Read(response.Body, iri, options)(ctx, emit)
	}
}

func localPath(address *url.URL) string {
	if drive := strings.TrimPrefix(address.Path, "/"); filepath.VolumeName(drive) != "" {
		return filepath.FromSlash(drive)
	}
	return filepath.FromSlash(address.Path)
}

// Fetcher returns the function that gets remote JSON-LD contexts with a client.
func Fetcher(client *http.Client) func(ctx context.Context, address string) (io.ReadCloser, error) {
	return func(ctx context.Context, address string) (io.ReadCloser, error) {
		response, err := remote.Get(ctx, client, address, "application/ld+json, application/json;q=0.9, */*;q=0.1")
		if err != nil {
			return nil, err
		}
		return response.Body, nil
	}
}
