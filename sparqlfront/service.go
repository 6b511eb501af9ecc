package sparqlfront

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/remote"
	"github.com/scops/scops/sparqlfront/internal/syntax"
	"github.com/scops/scops/sparqlfront/internal/update"
	"github.com/scops/scops/store"
)

// Config holds what applies to all requests of a Service.
type Config struct {
	// Reasoning and Strategy are used where a request names none. Empty means
	// owl-rl and auto.
	Reasoning, Strategy string
	// UnionDefaultGraph makes the default graph the merge of all graphs.
	UnionDefaultGraph bool
	// ReadOnly refuses every write.
	ReadOnly bool
	// Timeout is the longest that a request may run; 0 is no limit. Loads,
	// exports and backups have none.
	Timeout time.Duration
	// Memory bounds, in bytes, the caches of reasoning and all running queries
	// together, and QueryMemory bounds each query; 0 is no limit.
	Memory, QueryMemory int64
	// MaxDepth bounds the nesting of SPARQL text; 0 is the default.
	MaxDepth int
	// Documents bounds what LOAD and an endpoint's uploads read. Its Term also
	// bounds the terms that answer a SERVICE.
	Documents rdfio.Limits
	// AllowRemote has the URL prefixes that LOAD, SERVICE and JSON-LD contexts may reach.
	AllowRemote []string
	// Ontology returns the built-in ontology that meets an owl:imports, or nil.
	Ontology func(iri string) rdf.Source
}

// Check tells what is wrong with a configuration, which [New] does not.
func (c Config) Check() error {
	d := c.Documents
	if min(int64(c.Timeout), c.Memory, c.QueryMemory, int64(c.MaxDepth), int64(d.Term), int64(d.Depth), d.Expansion, d.Memory) < 0 {
		return errors.New("a limit cannot be negative")
	}
	_, badRegime := owl2dl.ParseRegime(c.Reasoning)
	_, badStrategy := reasoner.ParseStrategy(c.Strategy)
	faults := []error{badRegime, badStrategy}
	for _, prefix := range c.AllowRemote {
		faults = append(faults, remote.CheckPrefix(prefix))
	}
	return errors.Join(faults...)
}

// Options holds what one request may choose. The zero value takes the defaults.
type Options struct {
	// Reasoning is none, rdfs, owl-rl or owl-rl-full. Strategy is auto, paper,
	// classic or materialize.
	Reasoning, Strategy string
	// Timeout can shorten that of the Config.
	Timeout time.Duration
	// UnionDefaultGraph makes the default graph the merge of all graphs.
	UnionDefaultGraph bool
	// Base and Prefixes count as declared before the text.
	Base     string
	Prefixes map[string]string
	// DefaultGraphs and NamedGraphs, if either is set, replace FROM or USING.
	DefaultGraphs, NamedGraphs []string
	// LocalFiles lets LOAD read file: IRIs.
	LocalFiles bool
}

// A Service reads and writes a store. It is safe for concurrent use.
type Service struct {
	store    *store.Store
	config   Config
	reasoner *owl2dl.Reasoner
	memory   *budget.Account
	totals   reasoner.Totals
	// queryMemory is the most that one request can get.
	queryMemory int64
	remote      *http.Client
	rules       atomic.Pointer[parsedRules]
}

// New returns a service over a store, which stays the caller's to close.
func New(db *store.Store, c Config) *Service {
	cache, queries := int64(512<<20), int64(math.MaxInt64)
	if c.Memory > 0 {
		cache, queries = c.Memory/4, c.Memory-c.Memory/4
	}
	return &Service{
		store: db, config: c, reasoner: owl2dl.NewReasoner(cache),
		memory: budget.New(nil, queries, "--memory"), queryMemory: min(queries, cmp.Or(c.QueryMemory, queries)),
		remote: remote.NewClient(c.AllowRemote),
	}
}

// Store returns the store that the service was made with.
func (s *Service) Store() *store.Store { return s.store }

// Config returns the configuration that the service was made with.
func (s *Service) Config() Config { return s.config }

// Fetch gets a JSON-LD context from an address that Config.AllowRemote admits.
func (s *Service) Fetch(ctx context.Context, url string) (io.ReadCloser, error) {
	return update.Fetcher(s.remote)(ctx, url)
}

// choices is a request's options, checked and with the defaults filled in.
type choices struct {
	regime   owl2dl.Regime
	strategy reasoner.Strategy
	timeout  time.Duration
	spent    time.Duration // of the timeout, on parsing and planning
	scope    dataset.Scope
	dataset  *algebra.Dataset
	syntax   syntax.Options
}

func (s *Service) choose(o Options) (c choices, err error) {
	if c.regime, err = owl2dl.ParseRegime(cmp.Or(o.Reasoning, s.config.Reasoning)); err != nil {
		return c, ofKind(KindInvalid, err)
	}
	if c.strategy, err = reasoner.ParseStrategy(cmp.Or(o.Strategy, s.config.Strategy)); err != nil {
		return c, ofKind(KindInvalid, err)
	}
	if o.Timeout < 0 {
		return c, ofKind(KindInvalid, fmt.Errorf("the timeout %v is negative", o.Timeout))
	}
	if c.timeout = s.config.Timeout; o.Timeout > 0 && (c.timeout == 0 || o.Timeout < c.timeout) {
		c.timeout = o.Timeout
	}
	if o.UnionDefaultGraph || s.config.UnionDefaultGraph {
		c.scope.Kind = dataset.Union
	}
	if o.Base != "" {
		if err := rdf.CheckIRI(o.Base); err != nil {
			return c, ofKind(KindInvalid, fmt.Errorf("base: %w", err))
		}
	}
	c.syntax = syntax.Options{Base: o.Base, Prefixes: o.Prefixes, MaxDepth: s.config.MaxDepth}
	if len(o.DefaultGraphs)+len(o.NamedGraphs) > 0 {
		c.dataset = new(algebra.Dataset)
		if c.dataset.Default, err = graphNames(o.DefaultGraphs); err == nil {
			c.dataset.Named, err = graphNames(o.NamedGraphs)
		}
	}
	return c, err
}

func graphNames(iris []string) ([]rdf.Term, error) {
	names := make([]rdf.Term, len(iris))
	for i, iri := range iris {
		if err := rdf.CheckIRI(iri); err != nil {
			return nil, ofKind(KindInvalid, fmt.Errorf("graph name: %w", err))
		}
		names[i] = rdf.IRI(iri)
	}
	return names, nil
}

// inTime returns a context that ends when the rest of the timeout has passed.
func (c choices) inTime(ctx context.Context) (context.Context, context.CancelFunc) {
	if c.timeout <= 0 {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(ctx, c.timeout-c.spent, timeoutError(c.timeout))
}

// limited runs a request within its time and memory.
func (s *Service) limited(ctx context.Context, c choices, run func(context.Context, *budget.Account) error) error {
	account := budget.New(s.memory, cmp.Or(s.config.QueryMemory, math.MaxInt64), "--query-memory")
	defer account.Close()
	ctx, cancel := c.inTime(ctx)
	defer cancel()
	err := run(ctx, account)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// read runs a request that reads the latest commit.
func (s *Service) read(ctx context.Context, c choices, run func(context.Context, exec.Setting) error) error {
	return s.limited(ctx, c, func(ctx context.Context, account *budget.Account) error {
		snapshot := s.store.Snapshot()
		defer snapshot.Close()
		setting, err := s.setting(snapshot, c, account)
		if err != nil {
			return err
		}
		return run(ctx, setting)
	})
}

func (s *Service) setting(snapshot *store.Snapshot, c choices, account *budget.Account) (exec.Setting, error) {
	request := owl2dl.Request{
		Snapshot: snapshot, Terms: owl2dl.NewTerms(snapshot, account),
		Regime: c.regime, Scope: c.scope, Strategy: c.strategy, Budget: account,
	}
	var err error
	if c.regime == owl2dl.OWLRL || c.regime == owl2dl.OWLRLFull {
		request.Rules, err = s.rulesOf(snapshot)
	}
	return exec.Setting{
		Reasoner: s.reasoner, Request: request, Memory: s.queryMemory, Totals: &s.totals,
		Remote: s.remote, MaxTerm: cmp.Or(s.config.Documents.Term, rdfio.DefaultMaxTerm),
	}, err
}
