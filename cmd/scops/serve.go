package main

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/scops/scops/sparqlfront/endpoint"
)

const (
	defaultAddress       = "127.0.0.1:7878"
	defaultServerTimeout = 5 * time.Minute
)

// A server is the command line of serve.
type server struct {
	settings
	loading loading

	listen, tlsCert, tlsKey string
	readOnly, private       bool
	allowHosts, cors        []string

	maxQueries, maxQueue     count
	maxRequest, maxUpload    byteSize
	clientTimeout, slowQuery duration
	drain                    duration
	logFormat, logLevel      string
}

func newServeCommand() *cobra.Command {
	s := server{
		settings:      settings{timeout: duration(defaultServerTimeout)},
		maxQueries:    endpoint.DefaultMaxQueries,
		maxQueue:      endpoint.DefaultMaxQueue,
		maxRequest:    endpoint.DefaultMaxRequest,
		maxUpload:     endpoint.DefaultMaxUpload,
		clientTimeout: duration(endpoint.DefaultClientTimeout),
		slowQuery:     duration(endpoint.DefaultSlowQuery),
		drain:         duration(10 * time.Second),
	}
	cmd := &cobra.Command{
		Use:   "serve [FILE|DIR ...]",
		Short: "Serve a database over HTTP, with a workbench for the browser",
		Long: `Serve loads the files, if any, then answers the SPARQL and Graph Store protocols
until Ctrl-C or SIGTERM. Without --db the database is temporary.

On loopback anyone on this machine may write. On any other address the server is
read-only unless a token is set, in SCOPS_TOKEN or --token-file.`,
		Example: `  scops serve --lubm 1
  scops serve ontology.ttl people.ttl
  scops serve --db db --listen :7878 --token-file token --tls-cert cert.pem --tls-key key.pem`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			s.loading.paths = paths
			return s.run(cmd)
		},
	}
	s.addDirectoryFlags(cmd)
	s.addQueryFlags(cmd, "owl-rl")
	s.addInputFlags(cmd)
	s.loading.addFlags(cmd)

	flags := cmd.Flags()
	flags.StringVar(&s.listen, "listen", defaultAddress, "the `ADDRESS` to listen on; port 0 picks a free one")
	flags.BoolVar(&s.readOnly, "read-only", false, "refuse all writes")
	flags.StringVar(&s.tokenFile, "token-file", "", "`FILE` with the token that writes need (or set SCOPS_TOKEN)")
	flags.BoolVar(&s.private, "private", false, "ask for the token on reads too")
	flags.StringArrayVar(&s.allowHosts, "allow-host", nil, "admit the Host `NAME` of a reverse proxy (repeatable)")
	flags.StringArrayVar(&s.cors, "cors", nil, "let pages of `ORIGIN` read (repeatable)")
	flags.StringVar(&s.tlsCert, "tls-cert", "", "serve HTTPS with the certificate chain in `FILE`")
	flags.StringVar(&s.tlsKey, "tls-key", "", "`FILE` with the certificate's private key")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	flags.Var(&s.maxQueries, "max-queries", "queries that run at once")
	flags.Var(&s.maxQueue, "max-queue", "queries that may wait for their turn")
	flags.Var(&s.maxRequest, "max-request", "size of a query or an update")
	flags.Var(&s.maxUpload, "max-upload", "size of an upload to /store")
	flags.Var(&s.clientTimeout, "client-timeout", "how long a client may stall")
	flags.Var(&s.slowQuery, "slow-query", "log the queries that take longer")
	flags.Var(&s.drain, "drain", "how long running requests may go on after SIGTERM")
	choiceFlag(cmd, &s.logFormat, "log-format", "text", "the log's format", "text", "json")
	choiceFlag(cmd, &s.logLevel, "log-level", "info", "the least that is logged", "debug", "info", "warn", "error")
	return cmd
}

func (s *server) run(cmd *cobra.Command) (err error) {
	// Whatever can be found wrong is found before a long load.
	config, err := s.config(cmd)
	if err != nil {
		return err
	}
	if err := s.loading.list(); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", s.listen)
	if err != nil {
		return fmt.Errorf("%w\nchoose another address with --listen HOST:PORT", err)
	}
	defer listener.Close()

	if s.dir == "" {
		if s.dir, err = os.MkdirTemp("", "scops-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(s.dir)) }()
		tell(cmd, "the database is temporary and ends with the server; --db DIR keeps one")
	}
	db, err := s.prepare(cmd, config.Logger)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	handler, err := db.db.Handler(config)
	if err != nil {
		return &exitError{statusUsage, err}
	}
	s.announce(cmd, listener.Addr().(*net.TCPAddr), config.Token != "")
	return endpoint.Serve(cmd.Context(), listener, handler, endpoint.ServeOptions{
		TLSCert: s.tlsCert, TLSKey: s.tlsKey,
		ClientTimeout: config.ClientTimeout, Drain: time.Duration(s.drain), Logger: config.Logger,
	})
}

func (s *server) config(cmd *cobra.Command) (c endpoint.Config, err error) {
	token, err := s.token()
	if err != nil {
		return c, err
	}
	if s.private && token == "" {
		return c, usagef("--private needs a token: set SCOPS_TOKEN or --token-file")
	}
	if s.tlsCert != "" {
		if _, err := tls.LoadX509KeyPair(s.tlsCert, s.tlsKey); err != nil {
			return c, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
	}
	var level slog.Level
	if err := level.UnmarshalText([]byte(s.logLevel)); err != nil {
		return c, err
	}
	var log slog.Handler = slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level})
	if s.logFormat == "json" {
		log = slog.NewJSONHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level})
	}
	const noQueue = -1
	return endpoint.Config{
		Token:         token,
		Private:       s.private,
		AllowHosts:    s.allowHosts,
		CORS:          s.cors,
		MaxQueries:    int(s.maxQueries),
		MaxQueue:      cmp.Or(int(s.maxQueue), noQueue),
		MaxRequest:    int64(s.maxRequest),
		MaxUpload:     int64(s.maxUpload),
		ClientTimeout: time.Duration(s.clientTimeout),
		SlowQuery:     time.Duration(s.slowQuery),
		Logger:        slog.New(log),
		Version:       version(),
	}, nil
}

// prepare opens the database and loads what the command line names.
func (s *server) prepare(cmd *cobra.Command, log *slog.Logger) (*local, error) {
	o := s.options(creating)
	o.Reasoning, o.Strategy, o.UnionDefaultGraph = s.reasoning, s.strategy, s.unionDefaultGraph
	o.Timeout, o.Logger = time.Duration(s.timeout), log
	if temporary := !cmd.Flags().Changed("db"); !s.readOnly || s.loading.wanted() || temporary {
		db, err := openLocal(s.dir, o)
		if err != nil {
			return nil, err
		}
		if s.loading.wanted() {
			err = s.loading.runAndReport(cmd, &s.settings, db)
		}
		if err == nil && !s.readOnly {
			return db, nil
		}
		if err = errors.Join(err, db.Close()); err != nil {
			return nil, err
		}
	}
	o.ReadOnly = true
	return openLocal(s.dir, o)
}

func (s *server) announce(cmd *cobra.Command, address *net.TCPAddr, hasToken bool) {
	if !address.IP.IsLoopback() && !s.readOnly && !hasToken {
		tell(cmd, "other machines can reach this address, so it is read-only; SCOPS_TOKEN or --token-file allows writes")
	}
	if !address.IP.IsLoopback() && hasToken && s.tlsCert == "" {
		tell(cmd, "warning: without --tls-cert, or a proxy that adds TLS, the token travels in the clear")
	}
	base := "http://"
	if s.tlsCert != "" {
		base = "https://"
	}
	if address.IP.IsUnspecified() {
		address = &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: address.Port}
	}
	base += address.String()
	query := "SELECT * WHERE { ?s ?p ?o } LIMIT 5"
	if s.loading.universities > 0 {
		query = sampleLUBMQuery
	}
	credentials := ""
	if s.private {
		credentials = ` -H "Authorization: Bearer $SCOPS_TOKEN"`
	}
	fmt.Fprintf(cmd.OutOrStdout(), `SPARQL endpoint  %s/sparql
Workbench        %[1]s/

  curl %[1]s/sparql%s -H 'Accept: text/csv' --data-urlencode 'query=%s'

`, base, credentials, query)
}
