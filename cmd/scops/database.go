package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/scops/scops"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
)

// A database is what the commands work on: a directory or a running server.
type database interface {
	Query(ctx context.Context, text string, o sparqlfront.Options, f answerFormat, w io.Writer) error
	Explain(ctx context.Context, text string, o sparqlfront.Options) (*sparqlfront.Explanation, error)
	Why(ctx context.Context, triple string, graph rdf.Term, o sparqlfront.Options) (*owl2dl.Proof, error)
	Check(ctx context.Context, o sparqlfront.Options) (*owl2dl.Consistency, error)
	Export(ctx context.Context, inferred bool, o sparqlfront.Options, f rdfio.Format, w io.Writer) error

	Load(ctx context.Context, in input) (scops.Change, error)
	Update(ctx context.Context, text string, o sparqlfront.Options) (scops.Change, error)

	AddRules(ctx context.Context, name, text string) (scops.Change, error)
	RemoveRules(ctx context.Context, name string) (scops.Change, error)
	Rules(ctx context.Context) ([]sparqlfront.RuleSet, error)
	Program(ctx context.Context, o sparqlfront.Options) (string, error)

	Info(ctx context.Context) (sparqlfront.Info, error)
	Backup(ctx context.Context, dir string) error
	Close() error
}

// An access is what a command may do to a directory.
type access int

const (
	reading access = iota
	writing
	creating
)

// settings holds the flags that say which database a command works on, and how.
type settings struct {
	dir, endpoint, tokenFile string
	data                     []string

	reasoning, strategy string
	unionDefaultGraph   bool
	allowRemote         []string
	base                iri

	timeout               duration
	memory, queryMemory   byteSize
	maxTerm, maxExpansion byteSize
	maxDepth              count
}

func (s *settings) addDirectoryFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.dir, "db", "", "the database's directory, `DIR`")
	_ = cmd.MarkFlagDirname("db") // fails only for a flag that does not exist
	memoryFlag(cmd, &s.memory)
}

// addPlaceFlags adds the ways to name a database.
func (s *settings) addPlaceFlags(cmd *cobra.Command) {
	s.addDirectoryFlags(cmd)
	cmd.Flags().StringVar(&s.endpoint, "endpoint", "", "the /sparql `URL` of a running server, in place of --db")
	cmd.Flags().StringVar(&s.tokenFile, "token-file", "", "`FILE` with the server's token (or set SCOPS_TOKEN)")
}

func (s *settings) addReasoningFlag(cmd *cobra.Command, usual string) {
	choiceFlag(cmd, &s.reasoning, "reasoning", "", "what is entailed", "none", "rdfs", "owl-rl", "owl-rl-full")
	cmd.Flags().Lookup("reasoning").DefValue = usual // left empty, a server's own default applies
}

// addQueryFlags adds what governs the answering of queries.
func (s *settings) addQueryFlags(cmd *cobra.Command, usualReasoning string) {
	flags := cmd.Flags()
	s.addReasoningFlag(cmd, usualReasoning)
	choiceFlag(cmd, &s.strategy, "strategy", "", "how answers are computed", "auto", "paper", "classic", "materialize")
	flags.Lookup("strategy").DefValue = "auto"
	flags.BoolVar(&s.unionDefaultGraph, "union-default-graph", false, "make the default graph the merge of all graphs")
	flags.Var(&s.timeout, "timeout", "time for one query, in seconds or as 500ms; 0 sets no limit")
	flags.Var(&s.queryMemory, "query-memory", "memory for one query (default all that queries share, 3/8 of --memory)")
}

// addInputFlags adds the limits on what is read.
func (s *settings) addInputFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	s.maxTerm, s.maxExpansion = rdfio.DefaultMaxTerm, rdfio.DefaultMaxExpansion
	flags.Var(&s.maxTerm, "max-term", "size of one IRI or literal")
	flags.Var(&s.maxExpansion, "max-expansion", "how far XML entities may expand a document")
	flags.Var(&s.maxDepth, "max-depth", "nesting (default 500 in SPARQL, 1000 in files)")
	flags.StringArrayVar(&s.allowRemote, "allow-remote", nil, "let LOAD, SERVICE and JSON-LD contexts reach URLs under `PREFIX` (repeatable)")
}

// addReaderFlags adds all that a command takes which asks something of a database.
func (s *settings) addReaderFlags(cmd *cobra.Command, usualReasoning string) {
	s.addPlaceFlags(cmd)
	cmd.Flags().StringArrayVar(&s.data, "data", nil, "load `FILE` into a temporary database, in place of --db (repeatable)")
	s.addQueryFlags(cmd, usualReasoning)
	s.addInputFlags(cmd)
}

// request returns the options of one query or update.
func (s *settings) request() sparqlfront.Options {
	return sparqlfront.Options{
		Reasoning:         s.reasoning,
		Strategy:          s.strategy,
		Timeout:           time.Duration(s.timeout),
		UnionDefaultGraph: s.unionDefaultGraph,
		Base:              string(s.base),
	}
}

// options returns what a directory is opened with.
func (s *settings) options(a access) scops.Options {
	return scops.Options{
		ReadOnly:     a == reading,
		MustExist:    a != creating,
		AllowRemote:  s.allowRemote,
		Memory:       int64(s.memory),
		QueryMemory:  int64(s.queryMemory),
		MaxDepth:     int(s.maxDepth),
		MaxTerm:      int(s.maxTerm),
		MaxExpansion: int64(s.maxExpansion),
	}
}

// token returns the secret from --token-file or SCOPS_TOKEN, or "". There is no
// flag for the token itself, because a command line is visible to all users.
func (s *settings) token() (string, error) {
	if s.tokenFile == "" {
		return strings.TrimSpace(os.Getenv("SCOPS_TOKEN")), nil
	}
	text, err := readText(s.tokenFile)
	if text = strings.TrimSpace(text); err == nil && text == "" {
		err = fmt.Errorf("%s holds no token", s.tokenFile)
	}
	return text, err
}

// with opens the database that the flags name, for the time of one job.
func (s *settings) with(cmd *cobra.Command, a access, job func(context.Context, database) error) (err error) {
	db, err := s.open(cmd, a)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if len(s.data) > 0 {
		change, err := (&loading{paths: s.data}).run(cmd, s, db)
		if err != nil {
			return err
		}
		warn(cmd, change.Warnings)
	}
	return job(cmd.Context(), db)
}

func (s *settings) open(cmd *cobra.Command, a access) (database, error) {
	ways := "--db DIR or --endpoint URL"
	if cmd.Flags().Lookup("data") != nil {
		ways = "--db DIR, --data FILE or --endpoint URL"
	}
	switch dir, endpoint, data := s.dir != "", s.endpoint != "", len(s.data) > 0; {
	case dir && endpoint, dir && data, endpoint && data:
		return nil, usagef("name only one database: %s", ways)
	case dir:
		return openLocal(s.dir, s.options(a))
	case data:
		return openTemporary(s.options(creating))
	case endpoint:
		token, err := s.token()
		if err != nil {
			return nil, err
		}
		return newRemote(s.endpoint, token)
	}
	return nil, usagef("name a database: %s", ways)
}

// readText reads a query, a rule file or the like, however it was saved.
func readText(path string) (string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	return rdfio.DecodeText(path, data)
}
