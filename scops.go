// Package scops is a SPARQL database that reasons over OWL 2 RL at query time.
//
// It stores no inferred triple. Each query is rewritten by magic sets so that
// only the facts it needs are derived, and so sees the consequences of a load
// or an update at once.
//
// [Open] a database, [DB.Load] files, and [DB.Query] it; or mount [DB.Handler]
// in an HTTP server. This package only wires the others together.
package scops

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/endpoint"
	"github.com/scops/scops/store"
)

// DefaultMemory is the memory of a database whose Options name none.
const DefaultMemory = 4 << 30

// Options configure a database. The zero value is ready to use.
type Options struct {
	// Reasoning is none, rdfs, owl-rl (the default) or owl-rl-full.
	Reasoning string
	// Strategy is auto (the default), paper, classic or materialize.
	Strategy string
	// UnionDefaultGraph makes the default graph the merge of all graphs.
	UnionDefaultGraph bool

	// ReadOnly refuses all writes. The database must exist.
	ReadOnly bool
	// MustExist makes a missing database an error, where Open would create one.
	MustExist bool
	// AllowRemote lists the URL prefixes that LOAD, SERVICE and JSON-LD contexts may reach.
	AllowRemote []string

	// Timeout limits each query and update; 0 sets no limit.
	Timeout time.Duration
	// Memory bounds caches, loads and queries, in bytes; 0 selects DefaultMemory.
	Memory int64
	// QueryMemory bounds one query; 0 lets it use all that queries share.
	QueryMemory int64
	// MaxDepth limits nesting in SPARQL and in loaded files; 0 selects the defaults.
	MaxDepth int
	// MaxTerm limits the bytes of one term in a document or in the answer of a
	// SERVICE, and MaxExpansion what XML entities stand for; 0 selects the defaults.
	MaxTerm      int
	MaxExpansion int64

	// Logger receives the storage layer's messages; nil discards them.
	Logger *slog.Logger
}

func (o Options) service() sparqlfront.Config {
	return sparqlfront.Config{
		Reasoning:         o.Reasoning,
		Strategy:          o.Strategy,
		UnionDefaultGraph: o.UnionDefaultGraph,
		ReadOnly:          o.ReadOnly,
		Timeout:           o.Timeout,
		Memory:            o.Memory / 2,
		QueryMemory:       o.QueryMemory,
		MaxDepth:          o.MaxDepth,
		Documents:         rdfio.Limits{Term: o.MaxTerm, Depth: o.MaxDepth, Expansion: o.MaxExpansion, Memory: o.Memory},
		AllowRemote:       o.AllowRemote,
		Ontology:          builtInOntology,
	}
}

// A DB is an open database. It is safe for concurrent use: each query sees one
// whole commit, and writes take turns.
type DB struct {
	store   *store.Store
	service *sparqlfront.Service
	dir     string
}

// A Change reports what a write did, and any warnings about it.
type Change = sparqlfront.Change

// Open opens the database in dir, and creates it if need be. With an empty dir
// the database lives in memory until it is closed.
func Open(dir string, o Options) (*DB, error) {
	o.Memory = cmp.Or(o.Memory, DefaultMemory)
	config := o.service()
	if err := config.Check(); err != nil {
		return nil, err
	}
	s, err := store.Open(dir, store.Options{
		Memory: o.Memory, InMemory: dir == "", ReadOnly: o.ReadOnly, MustExist: o.MustExist, Logger: o.Logger,
	})
	if err != nil {
		return nil, err
	}
	return &DB{s, sparqlfront.New(s, config), dir}, nil
}

// builtInOntology meets an owl:imports without the network, or returns nil.
func builtInOntology(iri string) rdf.Source {
	turtle, ok := lubm.Import(iri)
	if !ok {
		return nil
	}
	return rdfio.Read(strings.NewReader(turtle), iri, rdfio.Options{Format: rdfio.Turtle})
}

// Load adds files and directories of RDF, in any syntax and compressed or not,
// in one durable commit: all of them or nothing.
func (db *DB) Load(ctx context.Context, paths ...string) (Change, error) {
	prefixes := map[string]string{}
	files := rdfio.Files(paths, rdfio.Options{
		Limits:   db.service.Config().Documents,
		Fetch:    db.service.Fetch,
		OnPrefix: func(name, namespace string) { prefixes[name] = namespace },
	})
	return db.service.Load(ctx, files, sparqlfront.LoadOptions{Prefixes: func() map[string]string { return prefixes }})
}

// LoadSource adds the quads of a source in one durable commit.
func (db *DB) LoadSource(ctx context.Context, source rdf.Source) (Change, error) {
	return db.service.Load(ctx, source, sparqlfront.LoadOptions{})
}

// Update runs a SPARQL update as one durable commit. Its LOAD reads no local files.
func (db *DB) Update(ctx context.Context, update string) (Change, error) {
	return db.service.Update(ctx, update, sparqlfront.Options{})
}

// Handler returns the HTTP endpoint: the SPARQL and Graph Store protocols, the
// workbench and the other routes that docs/http.md lists.
func (db *DB) Handler(c endpoint.Config) (http.Handler, error) {
	c.SpoolDir = cmp.Or(c.SpoolDir, db.dir)
	if c.Examples == nil {
		c.Examples = builtInExamples()
	}
	return endpoint.New(db.service, c)
}

func builtInExamples() (examples []endpoint.Example) {
	for i, q := range lubm.Queries() {
		examples = append(examples, endpoint.Example{Group: "LUBM", Name: "Q" + strconv.Itoa(i+1), Query: q.Text, Namespace: lubm.Namespace})
	}
	return examples
}

// Service gives the rest: results in batches, options for one query, plans,
// proofs, consistency, rules, export and backup.
func (db *DB) Service() *sparqlfront.Service { return db.service }

// Close releases the database. Call it after all queries and writes have ended.
func (db *DB) Close() error { return db.store.Close() }
