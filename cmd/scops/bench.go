package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/lubm/bench"
	"github.com/scops/scops/sparqlfront/endpoint"
)

// A benchmark is the command line of lubm bench.
type benchmark struct {
	settings
	config             bench.Config
	endpoints, queries []string
	format, out        string
}

func newBenchCommand() *cobra.Command {
	b := benchmark{config: bench.Config{
		Universities: 1, Runs: 25, Patience: 2 * time.Second, Timeout: 10 * time.Minute, Duration: 10 * time.Second,
	}}
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Check and time the LUBM queries, on scops or on any SPARQL endpoints",
		Long: `Bench puts each query to each store over HTTP. It checks that the answer is
complete and sound, and only then times it: the first run and warm ones, with
all rows and as a count. If any answer is wrong, the exit status is 1.

The stores must already hold LUBM(N), from "scops lubm generate". Without
--endpoint, bench generates the data and serves it itself.`,
		Example: `  scops lubm bench --universities 10
  scops lubm bench --universities 50 --clients 16 --vary --out results \
      --endpoint scops=http://127.0.0.1:7878/sparql --endpoint other=http://127.0.0.1:8890/sparql`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return b.run(cmd) },
	}
	b.addDirectoryFlags(cmd)
	flags, c := cmd.Flags(), &b.config
	flags.StringArrayVar(&b.endpoints, "endpoint", nil, "a store to measure, as `[NAME=]URL` (repeatable; ratios are to the first)")
	flags.Var((*count)(&c.Universities), "universities", "how many universities the stores hold")
	flags.StringSliceVar(&b.queries, "queries", []string{"lubm"}, "the `NAMES` to run: lubm (q01 to q14), hard (x01 to x10), all, or single queries")
	flags.Var((*count)(&c.Runs), "runs", "warm runs of each query")
	flags.Var((*duration)(&c.Patience), "patience", "after this long on one query, three warm runs are enough")
	flags.Var((*duration)(&c.Timeout), "timeout", "time for one request")
	flags.BoolVar(&c.Vary, "vary", false, "vary the constants of the selective queries from run to run")
	flags.Var((*count)(&c.Clients), "clients", "also measure throughput, with N clients at once")
	flags.Var((*duration)(&c.Duration), "duration", "how long to measure throughput")
	flags.StringVar(&b.out, "out", "", "also write lubm.json, lubm.md and lubm.svg into `DIR`")
	choiceFlag(cmd, &b.format, "format", "table", "what to print", "table", "json", "markdown", "svg")
	cmd.MarkFlagsMutuallyExclusive("db", "endpoint")
	return cmd
}

func (b *benchmark) run(cmd *cobra.Command) (err error) {
	if b.config.Universities == 0 || b.config.Runs == 0 {
		return usagef("--universities and --runs must be 1 or more")
	}
	if b.config.Queries, err = chooseQueries(b.queries); err != nil {
		return err
	}
	for _, text := range b.endpoints {
		e, err := parseEndpoint(text)
		if err != nil {
			return err
		}
		b.config.Endpoints = append(b.config.Endpoints, e)
	}
	if b.out != "" {
		if err := os.MkdirAll(b.out, 0o777); err != nil {
			return err
		}
	}
	if len(b.endpoints) == 0 {
		return b.measureOwnServer(cmd)
	}
	return b.measure(cmd)
}

func chooseQueries(names []string) ([]lubm.Query, error) {
	all := append(lubm.Queries(), lubm.HardQueries()...)
	var chosen []lubm.Query
	for _, name := range names {
		i := slices.IndexFunc(all, func(q lubm.Query) bool { return q.Name == name })
		switch {
		case name == "lubm":
			chosen = append(chosen, lubm.Queries()...)
		case name == "hard":
			chosen = append(chosen, lubm.HardQueries()...)
		case name == "all":
			chosen = append(chosen, all...)
		case i >= 0:
			chosen = append(chosen, all[i])
		default:
			return nil, usagef("unknown query %q: expected lubm, hard, all, q01 to q14 or x01 to x10", name)
		}
	}
	return chosen, nil
}

func parseEndpoint(text string) (bench.Endpoint, error) {
	name, address, named := strings.Cut(text, "=")
	if !named || strings.Contains(name, "://") { // the sign belongs to a parameter of the URL
		name, address = "", text
	}
	u, err := url.Parse(address)
	if err != nil || u.Host == "" {
		return bench.Endpoint{}, usagef("--endpoint takes [NAME=]URL, such as scops=http://%s/sparql", defaultAddress)
	}
	return bench.Endpoint{Name: cmp.Or(name, u.Host), URL: address}, nil
}

// measureOwnServer loads the data and serves it on loopback for the time of the benchmark.
func (b *benchmark) measureOwnServer(cmd *cobra.Command) (err error) {
	var db *local
	if b.dir == "" {
		db, err = openTemporary(b.options(creating))
	} else {
		db, err = openLocal(b.dir, b.options(creating))
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	data := loading{universities: count(b.config.Universities)}
	if err := data.runAndReport(cmd, &b.settings, db); err != nil {
		return err
	}
	handler, err := db.db.Handler(endpoint.Config{})
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(cmd.Context())
	served := make(chan error)
	go func() { served <- endpoint.Serve(ctx, listener, handler, endpoint.ServeOptions{}) }()
	b.config.Endpoints = []bench.Endpoint{{Name: "scops", URL: "http://" + listener.Addr().String() + "/sparql"}}
	err = b.measure(cmd)
	stop()
	return errors.Join(err, <-served)
}

func (b *benchmark) measure(cmd *cobra.Command) error {
	var step atomic.Value
	step.Store("")
	bar := newProgressBar(cmd, func() string { return step.Load().(string) })
	steps, done := int64(len(b.config.Queries)*(1+len(b.config.Endpoints))), int64(0)
	b.config.Progress = func(name string) {
		step.Store(name)
		bar.set(done, steps)
		done++
	}
	report, err := bench.Run(cmd.Context(), b.config)
	bar.close()
	if err != nil {
		return err
	}
	if b.out != "" {
		for format, name := range map[string]string{"json": "lubm.json", "markdown": "lubm.md", "svg": "lubm.svg"} {
			if err := writeFile(filepath.Join(b.out, name), func(f *os.File) error { return writeReport(f, report, format) }); err != nil {
				return err
			}
		}
	}
	if err := writeReport(cmd.OutOrStdout(), report, b.format); err != nil || report.Passed() {
		return err
	}
	return errors.New("not every answer was right; do the stores hold as many universities as --universities says?")
}

func writeReport(w io.Writer, report *bench.Report, format string) error {
	render := report.Text
	switch format {
	case "json":
		return writeJSON(w, report)
	case "markdown":
		render = report.Markdown
	case "svg":
		render = report.SVG
	}
	_, err := io.WriteString(w, render())
	return err
}
