package main

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/scops/scops"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func newLoadCommand() *cobra.Command {
	var s settings
	var l loading
	cmd := &cobra.Command{
		Use:   "load [FILE|DIR|- ...]",
		Short: "Load RDF files into a database, all or nothing",
		Long: `Load adds RDF to a database, which it creates if need be. One load is one commit.

It reads N-Triples, N-Quads, Turtle, TriG, RDF/XML and JSON-LD, plain or packed
with gzip, zstd, bzip2 or xz. The format follows from a file's extension and,
failing that, from its content. Load the ontology like any other file:
owl:imports never touches the network.`,
		Example: `  scops load --db db ontology.ttl data/
  scops load --db db --graph http://example.org/2026 --lenient dump.nt.gz
  scops load --db db --lubm 50
  cat more.ttl | scops load --endpoint http://127.0.0.1:7878/sparql -`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if l.paths = paths; !l.wanted() {
				return usagef("name what to load: files, directories, - for standard input, or --lubm N")
			}
			if err := l.list(); err != nil { // before a database is created for nothing
				return err
			}
			return s.with(cmd, creating, func(_ context.Context, db database) error { return l.runAndReport(cmd, &s, db) })
		},
	}
	s.addPlaceFlags(cmd)
	s.addInputFlags(cmd)
	l.addFlags(cmd)
	return cmd
}

// A loading is a load as the command line describes it.
type loading struct {
	paths        []string
	universities count
	graph, base  iri
	format       syntax
	lenient      bool

	files, ignored []string // what the paths stand for
	skipped        int64
	firstSkipped   []string
}

// An input is a load as a database takes it.
type input struct {
	files     []string
	options   rdfio.Options
	generated rdf.Source // may be nil
	graph     rdf.Term
	onQuads   func(read int64)
}

// mostListed is how many skipped lines or files a warning names.
const mostListed = 10

func (l *loading) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(&l.universities, "lubm", "generate N universities of LUBM, with the ontology, unless they are there")
	flags.Var(&l.graph, "graph", "load into this named graph")
	flags.Var(&l.base, "base", "what relative IRIs resolve against (default each file's own IRI)")
	flags.BoolVar(&l.lenient, "lenient", false, "skip bad lines and report them")
	syntaxFlag(cmd, &l.format, "the files' syntax, where extension and content do not tell")
}

func (l *loading) wanted() bool { return len(l.paths) > 0 || l.universities > 0 }

func (l *loading) list() (err error) {
	if l.files == nil && len(l.paths) > 0 {
		l.files, err = rdfio.List(l.paths, func(path string) { l.ignored = append(l.ignored, path) })
	}
	return err
}

func (l *loading) runAndReport(cmd *cobra.Command, s *settings, db database) error {
	start := time.Now()
	change, err := l.run(cmd, s, db)
	if err != nil {
		return err
	}
	warn(cmd, change.Warnings)
	if change.Read == 0 && len(l.paths) == 0 {
		tell(cmd, "LUBM(%d) is there already", l.universities)
		return nil
	}
	tell(cmd, "read %s and added %s in %s", plural(change.Read, "triple"), grouped(change.Inserted),
		time.Since(start).Round(time.Millisecond))
	return nil
}

func (l *loading) run(cmd *cobra.Command, s *settings, db database) (change scops.Change, err error) {
	if err := l.list(); err != nil {
		return change, err
	}
	var read atomic.Int64
	bar := newProgressBar(cmd, func() string {
		if read.Load() == 0 {
			return "loading"
		}
		return plural(read.Load(), "triple")
	})
	defer bar.close()

	in := input{files: l.files, graph: l.graph.term(), onQuads: read.Store, options: rdfio.Options{
		Format:     rdfio.Format(l.format),
		Base:       string(l.base),
		Stdin:      cmd.InOrStdin(),
		OnProgress: bar.set,
		OnSkip:     l.skip,
	}}
	if l.lenient {
		in.options.Mode = rdfio.Lenient
	}
	if l.universities > 0 {
		if in.generated, err = missingLUBM(cmd.Context(), db, int(l.universities), in.graph, bar); err != nil {
			return change, err
		}
	}
	if len(in.files) > 0 || in.generated != nil {
		change, err = db.Load(cmd.Context(), in)
	}
	change.Warnings = append(l.warnings(), change.Warnings...)
	return change, err
}

func (l *loading) skip(e *rdf.SyntaxError) {
	if l.skipped++; l.skipped <= mostListed {
		l.firstSkipped = append(l.firstSkipped, fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message))
	}
}

func (l *loading) warnings() (warnings []string) {
	add := func(heading string, total int64, first []string) {
		if total == 0 {
			return
		}
		text := heading + ":\n  " + strings.Join(first[:min(total, mostListed)], "\n  ")
		if total > mostListed {
			text += fmt.Sprintf("\n  and %s more", grouped(total-mostListed))
		}
		warnings = append(warnings, text)
	}
	ignored := int64(len(l.ignored))
	add("ignored "+plural(ignored, "file")+" with no RDF", ignored, l.ignored)
	add("skipped "+plural(l.skipped, "bad line"), l.skipped, l.firstSkipped)
	return warnings
}
