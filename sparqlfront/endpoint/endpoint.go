// Package endpoint serves a database over HTTP: the SPARQL 1.1 Protocol, the
// Graph Store Protocol, and the routes for explanations, proofs, rules and
// operations that docs/http.md lists.
//
// Each request becomes a call. The call is checked against the access rules,
// reads its text, waits at a gate for its turn, and writes to a response that
// holds back the start of the answer, so that an early failure still gets a
// status of its own.
package endpoint

import (
	"cmp"
	"errors"
	"log/slog"
	"math"
	"net/http"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/sparqlfront"
)

// The values that a zero in [Config] stands for.
const (
	DefaultMaxQueries    = 64
	DefaultMaxQueue      = 1024
	DefaultMaxRequest    = 64 << 20
	DefaultMaxUpload     = 64 << 30
	DefaultClientTimeout = time.Minute
	DefaultSlowQuery     = time.Second
)

// Config says who may use an endpoint, and how much. Limits on a query's time
// and memory and on documents, the addresses that may be reached, and whether
// anything can be written, belong to the Service.
type Config struct {
	Token      string   // if set, every write needs it
	Private    bool     // reads need the token too
	AllowHosts []string // the Host names of reverse proxies in front of a loopback address
	CORS       []string // the other origins that may read; "*" is all

	MaxQueries    int           // reads that run at once
	MaxQueue      int           // reads, and writes, that wait; negative for none
	MaxRequest    int64         // bytes of a query, an update or a set of rules
	MaxUpload     int64         // bytes of a body sent to /store
	ClientTimeout time.Duration // for a client to send or take each 64 KiB

	// SpoolDir holds uploads until they are loaded. Empty means the temporary directory.
	SpoolDir string

	SlowQuery time.Duration // a query or update that takes longer is logged with its text
	Logger    *slog.Logger  // nil logs nothing
	Version   string        // shown by /info
	Examples  []Example     // listed by /examples
}

// An Example is a query that the workbench offers when the database has a class
// whose IRI begins with Namespace.
type Example struct {
	Group     string `json:"group"`
	Name      string `json:"name"`
	Query     string `json:"query"`
	Namespace string `json:"namespace"`
}

const (
	// The store commits one write at a time; a second is parsed meanwhile.
	// Writes wait at a gate of their own, so a long load never starves reads.
	concurrentWrites = 2
	// heldRequests is how many texts of the largest size may be in memory at once,
	// and how many such uploads on disk.
	heldRequests = 4
)

type server struct {
	service *sparqlfront.Service
	config  Config
	log     *slog.Logger
	policy  *policy
	metrics *metrics

	reads, writes *gate
	texts, spools *budget.Account
	pools         pools
}

// New returns the handler of all routes.
func New(service *sparqlfront.Service, c Config) (http.Handler, error) {
	s, err := newServer(service, c)
	if err != nil {
		return nil, err
	}
	return s.routes(), nil
}

func newServer(service *sparqlfront.Service, c Config) (*server, error) {
	if c.MaxQueries < 0 || c.MaxRequest < 0 || c.MaxUpload < 0 || c.ClientTimeout < 0 {
		return nil, errors.New("--max-queries, --max-request, --max-upload and --client-timeout cannot be negative")
	}
	c.MaxQueries = cmp.Or(c.MaxQueries, DefaultMaxQueries)
	c.MaxQueue = max(cmp.Or(c.MaxQueue, DefaultMaxQueue), 0)
	c.MaxRequest = cmp.Or(c.MaxRequest, DefaultMaxRequest)
	c.MaxUpload = cmp.Or(c.MaxUpload, DefaultMaxUpload)
	c.ClientTimeout = cmp.Or(c.ClientTimeout, DefaultClientTimeout)
	c.SlowQuery = cmp.Or(c.SlowQuery, DefaultSlowQuery)

	policy, err := newPolicy(c)
	if err != nil {
		return nil, err
	}
	s := &server{
		service: service,
		config:  c,
		log:     orSilent(c.Logger),
		policy:  policy,
		reads:   newGate("queries", c.MaxQueries, c.MaxQueue, "--max-queries or --max-queue"),
		writes:  newGate("writes", concurrentWrites, c.MaxQueue, "--max-queue"),
		texts:   budget.New(nil, heldRequests*max(c.MaxRequest, DefaultMaxRequest), "--max-request"),
		spools:  budget.New(nil, heldRequests*min(c.MaxUpload, math.MaxInt64/heldRequests), "--max-upload"),
	}
	s.metrics = newMetrics(s)
	return s, nil
}

func orSilent(l *slog.Logger) *slog.Logger {
	if l == nil {
		return slog.New(slog.DiscardHandler)
	}
	return l
}
