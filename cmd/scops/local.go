package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/scops/scops"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/results"
	"github.com/scops/scops/store"
)

// A local is a database that this process has opened.
type local struct {
	*sparqlfront.Service
	db        *scops.DB
	dir       string
	temporary bool
}

func openLocal(dir string, o scops.Options) (*local, error) {
	db, err := scops.Open(dir, o)
	if errors.Is(err, store.ErrLocked) {
		return nil, fmt.Errorf("%w\nif a server holds it, use --endpoint with the server's URL, such as http://%s/sparql", err, defaultAddress)
	}
	if err != nil {
		return nil, err
	}
	return &local{Service: db.Service(), db: db, dir: dir}, nil
}

// openTemporary makes a database that Close removes. It is on disk, so that
// --memory bounds it like any other.
func openTemporary(o scops.Options) (*local, error) {
	dir, err := os.MkdirTemp("", "scops-")
	if err != nil {
		return nil, err
	}
	l, err := openLocal(dir, o)
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	l.temporary = true
	return l, nil
}

func (l *local) Close() error {
	err := l.db.Close()
	if l.temporary {
		err = errors.Join(err, os.RemoveAll(l.dir))
	}
	return err
}

// prepare parses a query with the database's prefixes already declared.
func (l *local) prepare(text string, o sparqlfront.Options) (q *sparqlfront.Query, err error) {
	if o.Prefixes, err = l.Prefixes(); err != nil {
		return nil, err
	}
	return l.Service.Query(text, o)
}

func (l *local) Query(ctx context.Context, text string, o sparqlfront.Options, f answerFormat, w io.Writer) error {
	q, err := l.prepare(text, o)
	if err != nil {
		return err
	}
	if form := q.Form(); form == sparqlfront.Construct || form == sparqlfront.Describe {
		if f.graph == "" {
			return usagef("the answer to this query is a graph: use --format turtle, ntriples, rdfxml or jsonld")
		}
		return writeRDF(ctx, w, f.graph, q.Prefixes(), q.Triples)
	}
	if f.solutions == "" {
		return usagef("the answer to this query is not a graph: use --format table, tsv, csv, json or xml")
	}
	if q.Form() == sparqlfront.Ask {
		answer, err := q.Ask(ctx)
		if err != nil {
			return err
		}
		return results.WriteBoolean(w, f.solutions, answer)
	}
	out := results.NewWriter(w, f.solutions, q.Variables(), q.Prefixes())
	if err := q.Select(ctx, out.Write); err != nil {
		return err
	}
	return out.Close()
}

func (l *local) Explain(ctx context.Context, text string, o sparqlfront.Options) (*sparqlfront.Explanation, error) {
	q, err := l.prepare(text, o)
	if err != nil {
		return nil, err
	}
	return q.Explain(ctx)
}

func (l *local) Update(ctx context.Context, text string, o sparqlfront.Options) (change scops.Change, err error) {
	if o.Prefixes, err = l.Prefixes(); err != nil {
		return change, err
	}
	o.LocalFiles = true
	return l.Service.Update(ctx, text, o)
}

func (l *local) Export(ctx context.Context, inferred bool, o sparqlfront.Options, f rdfio.Format, w io.Writer) error {
	prefixes, err := l.Prefixes()
	if err != nil {
		return err
	}
	return writeRDF(ctx, w, f, prefixes, l.Service.Export(inferred, o))
}

func (l *local) Load(ctx context.Context, in input) (scops.Change, error) {
	prefixes := map[string]string{}
	if in.generated != nil {
		prefixes = lubmPrefixes()
	}
	in.options.Fetch, in.options.Limits = l.Fetch, l.Config().Documents
	in.options.OnPrefix = func(name, namespace string) { prefixes[name] = namespace }
	var sources []rdf.Source
	if len(in.files) > 0 {
		sources = append(sources, rdfio.Files(in.files, in.options))
	}
	if in.generated != nil {
		sources = append(sources, in.generated)
	}
	return l.Service.Load(ctx, concatenate(sources), sparqlfront.LoadOptions{
		Graph:    in.graph,
		Prefixes: func() map[string]string { return prefixes },
		Progress: in.onQuads,
	})
}

func writeRDF(ctx context.Context, w io.Writer, f rdfio.Format, prefixes rdf.Prefixes, source rdf.Source) error {
	out := rdfio.NewWriter(w, f, prefixes)
	if err := source(ctx, out.WriteBatch); err != nil {
		return err
	}
	return out.Close()
}

func concatenate(sources []rdf.Source) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		for _, source := range sources {
			if err := source(ctx, emit); err != nil {
				return err
			}
		}
		return nil
	}
}
