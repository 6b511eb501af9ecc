package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/results"
)

// sampleLUBMQuery has answers only with reasoning: the data calls nobody a chair.
const sampleLUBMQuery = "SELECT ?chair WHERE { ?chair a <" + lubm.Namespace + "Chair> } LIMIT 5"

func newLUBMCommand() *cobra.Command {
	return groupOf(&cobra.Command{
		Use:   "lubm",
		Short: "Generate and run the Lehigh University Benchmark",
		Example: `  scops lubm generate --universities 10 --out lubm10
  scops lubm bench --universities 10`,
	}, newGenerateCommand(), newBenchCommand())
}

func newGenerateCommand() *cobra.Command {
	var c lubm.Config
	var out string
	format := syntax(rdfio.NTriples)
	cmd := &cobra.Command{
		Use:   "generate --universities N --out DIR|-",
		Short: "Write LUBM data, the same triples as Lehigh's generator makes",
		Long: `Generate writes a file for each university, and the ontology, into a directory.
With --out - it writes the data alone to standard output.`,
		Example: `  scops lubm generate --universities 10 --out lubm10
  scops lubm generate --universities 1 --start 7 --format turtle --out - | head`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if c.Universities == 0 || out == "" {
				return usagef("give --universities, 1 or more, and --out")
			}
			if out == "-" {
				return writeRDF(cmd.Context(), cmd.OutOrStdout(), rdfio.Format(format), lubmPrefixes(), lubm.Generate(c))
			}
			return generateFiles(cmd, c, rdfio.Format(format), out)
		},
	}
	flags := cmd.Flags()
	flags.Var((*count)(&c.Universities), "universities", "how many universities")
	flags.Var((*count)(&c.Start), "start", "the index of the first")
	flags.Int64Var(&c.Seed, "seed", 0, "the seed `S` of the random numbers")
	flags.StringVar(&out, "out", "", "the directory `DIR` to write into, or - for standard output")
	syntaxFlag(cmd, &format, "the syntax to write")
	return cmd
}

func generateFiles(cmd *cobra.Command, c lubm.Config, format rdfio.Format, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var done atomic.Int64
	bar := newProgressBar(cmd, func() string { return plural(done.Load(), "file") })
	defer bar.close()

	writers, ctx := errgroup.WithContext(cmd.Context())
	writers.SetLimit(runtime.GOMAXPROCS(0))
	write := func(name string, source rdf.Source) {
		writers.Go(func() error {
			defer func() { bar.set(done.Add(1), int64(c.Universities)+1) }()
			return writeFile(filepath.Join(dir, name+format.Extension()), func(file *os.File) error {
				return writeRDF(ctx, file, format, lubmPrefixes(), source)
			})
		})
	}
	write(lubm.OntologyName, lubmOntology(rdfio.Options{KeepBlankLabels: true})) // so that every run writes the same bytes
	for u := c.Start; u < c.Start+c.Universities && ctx.Err() == nil; u++ {
		write(lubm.UniversityName(u), lubm.Generate(lubm.Config{Universities: 1, Start: u, Seed: c.Seed}))
	}
	if err := writers.Wait(); err != nil {
		return err
	}
	return cmd.Context().Err()
}

func lubmPrefixes() rdf.Prefixes {
	prefixes := rdf.CommonPrefixes()
	prefixes[lubm.Prefix] = lubm.Namespace
	return prefixes
}

func lubmOntology(o rdfio.Options) rdf.Source {
	return rdfio.Read(strings.NewReader(lubm.Ontology()), lubm.OntologyName+".ttl", o)
}

// missingLUBM returns the part of LUBM(n) and its ontology that a graph of db
// lacks, or nil if it lacks nothing.
func missingLUBM(ctx context.Context, db database, n int, graph rdf.Term, bar *progressBar) (rdf.Source, error) {
	present, err := presentLUBM(ctx, db, graph)
	if err != nil {
		return nil, err
	}
	var missing []rdf.Source
	if !present[lubm.OntologyIRI] {
		missing = append(missing, lubmOntology(rdfio.Options{}))
	}
	for start := 0; start < n; start++ {
		first := start
		for start < n && !present[lubm.UniversityName(start)] {
			start++
		}
		if start > first {
			missing = append(missing, lubm.Generate(lubm.Config{
				Universities: start - first, Start: first,
				Progress: func(done int) { bar.set(int64(first+done), int64(n)) },
			}))
		}
	}
	if len(missing) == 0 {
		return nil, nil
	}
	return concatenate(missing), nil
}

// presentLUBM returns the IRIs of the ontologies in a graph and the names of
// its universities.
func presentLUBM(ctx context.Context, db database, graph rdf.Term) (map[string]bool, error) {
	pattern := lubm.PartsPattern
	if graph != "" {
		pattern = fmt.Sprintf("GRAPH %s { %s }", graph, pattern)
	}
	var answer strings.Builder
	query := "SELECT ?key { " + pattern + " }"
	if err := db.Query(ctx, query, sparqlfront.Options{Reasoning: "none"}, answerFormat{solutions: results.CSV}, &answer); err != nil {
		return nil, fmt.Errorf("looking for the universities that are there: %w", err)
	}
	present := map[string]bool{}
	for line := range strings.Lines(answer.String()) {
		present[strings.TrimSpace(line)] = true
	}
	return present, nil
}
