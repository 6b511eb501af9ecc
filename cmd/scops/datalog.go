package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/reasoner"
)

func newDatalogCommand() *cobra.Command {
	return groupOf(&cobra.Command{
		Use:   "datalog",
		Short: "Run or rewrite a Datalog program",
		Long: `Run or rewrite a stratified Datalog program, in the syntax that gringo and DLV
share: rules, "not", aggregates, comparisons and integer arithmetic.
No database is needed.`,
		Example: `  scops datalog run graph.lp --query 'path(1,Y)'
  scops datalog rewrite graph.lp --query 'path(1,Y)' --strategy paper`,
	}, newDatalogRunCommand(), newDatalogRewriteCommand())
}

func newDatalogRunCommand() *cobra.Command {
	var job datalogJob
	cmd := &cobra.Command{
		Use:   "run FILE...",
		Short: "Print the answers to a query, or the whole model",
		Long: `Print the facts that match the query, one a line and in no particular order.
The query is --query, or else an atom followed by ? in a file. With no query,
print the whole model. The file - is standard input.`,
		Example: `  scops datalog run graph.lp --query 'path(1,Y)'
  scops datalog run rules.lp --facts edge=edges.csv --header --stats`,
		RunE: func(cmd *cobra.Command, files []string) error {
			return job.do(cmd, files, true, func(ctx context.Context, p *reasoner.Program, run reasoner.Run) error {
				return p.WriteAnswers(ctx, cmd.OutOrStdout(), run)
			})
		},
	}
	job.addFlags(cmd)
	return cmd
}

func newDatalogRewriteCommand() *cobra.Command {
	var job datalogJob
	var format string
	cmd := &cobra.Command{
		Use:   "rewrite FILE... --query ATOM",
		Short: "Print a program as it is rewritten for a query",
		Long: `Print the rules that "run" would evaluate, one a line. The output stands in for
the files that hold rules or the query, and repeats what it needs of their facts.
Give it to "run" with the other files to get the same answer.

The strategy auto drops rules that read an empty relation, so its output is right
only for the facts that it was given.`,
		Example: `  scops datalog rewrite graph.lp --query 'path(1,Y)' --strategy paper
  scops datalog rewrite graph.lp --query 'path(1,Y)' --format dot | dot -Tsvg > graph.svg`,
		RunE: func(cmd *cobra.Command, files []string) error {
			err := job.do(cmd, files, false, func(ctx context.Context, p *reasoner.Program, run reasoner.Run) error {
				if format == "text" {
					return p.WriteRewriting(ctx, cmd.OutOrStdout(), run)
				}
				run.Report = &job.report
				if err := p.WriteRewriting(ctx, io.Discard, run); err != nil {
					return err
				}
				_, err := io.WriteString(cmd.OutOrStdout(), job.report.Dot())
				return err
			})
			if errors.Is(err, reasoner.ErrNoQuery) {
				return usagef("%v: give --query ATOM", err)
			}
			return err
		},
	}
	job.addFlags(cmd)
	choiceFlag(cmd, &format, "format", "text", "print the rules, or their dependency graph for Graphviz", "text", "dot")
	return cmd
}

// A datalogJob is what run and rewrite share.
type datalogJob struct {
	query, strategy string
	facts           []string
	header, stats   bool
	memory          byteSize
	timeout         duration

	report reasoner.Report
}

func (j *datalogJob) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&j.query, "query", "", "the `ATOM` to ask for, such as 'path(1,Y)'")
	flags.StringArrayVar(&j.facts, "facts", nil, "read facts from CSV or TSV, as `PREDICATE=FILE` (repeatable)")
	flags.BoolVar(&j.header, "header", false, "skip the first line of each --facts file")
	flags.BoolVar(&j.stats, "stats", false, "print counts, times and peak memory to standard error")
	flags.Var(&j.timeout, "timeout", "give up after this long, in seconds or as 500ms (default no limit)")
	choiceFlag(cmd, &j.strategy, "strategy", "auto", "how to compute the answer", "auto", "paper", "classic", "materialize")
	memoryFlag(cmd, &j.memory)
}

// do reads the program and hands it to work, which may evaluate it.
func (j *datalogJob) do(cmd *cobra.Command, files []string, evaluates bool,
	work func(context.Context, *reasoner.Program, reasoner.Run) error,
) error {
	strategy, err := reasoner.ParseStrategy(j.strategy)
	switch {
	case err != nil:
		return usagef("%v", err)
	case len(files)+len(j.facts) == 0:
		return usagef("name at least one file, or - for standard input")
	case cmd.Flags().Changed("query") && strings.TrimSpace(j.query) == "":
		return usagef("--query is empty: give an atom, such as 'path(1,Y)'")
	}
	ctx := cmd.Context()
	if limit := time.Duration(j.timeout); limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, fmt.Errorf("not done after %v; raise --timeout", limit))
		defer cancel()
	}
	run := reasoner.Run{Query: j.query, Strategy: strategy, Warn: func(message string) {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", message)
	}}
	if j.stats {
		run.Report = &j.report
	}

	start := time.Now()
	program := reasoner.NewProgram(int64(j.memory))
	err = j.read(ctx, program, files, cmd.InOrStdin())
	reading := time.Since(start)
	if err == nil {
		err = work(ctx, program, run)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return context.Cause(ctx)
	} else if err != nil || !j.stats {
		return err
	}
	return datalogStats{&j.report, evaluates, reading, time.Since(start)}.write(cmd.ErrOrStderr())
}

func (j *datalogJob) read(ctx context.Context, program *reasoner.Program, files []string, stdin io.Reader) error {
	for _, file := range files {
		if tableExtension(file) != "" {
			return usagef("%s is a table: give it as --facts PREDICATE=%s", file, file)
		}
		err := datalogOpen(file, stdin, func(name string, text io.Reader) error { return program.Parse(ctx, name, text) })
		if err != nil {
			return err
		}
	}
	for _, flag := range j.facts {
		predicate, file, _ := strings.Cut(flag, "=")
		if predicate == "" || file == "" {
			return usagef("--facts %q: expected PREDICATE=FILE, as in edge=edges.csv", flag)
		}
		err := datalogOpen(file, stdin, func(name string, text io.Reader) error {
			text, tabs := datalogSeparator(file, text)
			return program.ParseTable(ctx, name, text, reasoner.Table{Predicate: predicate, Tabs: tabs, Header: j.header})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// datalogOpen hands a file to read, unpacked and decoded.
func datalogOpen(path string, stdin io.Reader, read func(name string, text io.Reader) error) error {
	name, raw := "<stdin>", stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		name, raw = path, file
	}
	err := read(name, rdfio.NewTextReader(name, raw))
	if undecodable, ok := errors.AsType[*rdf.SyntaxError](err); ok {
		return undecodable // which names the file itself
	}
	return err
}

var tableName = regexp.MustCompile(`(\.[ct]sv)(\.(gz|gzip|zst|zstd|bz2|xz))?$`)

// tableExtension returns .csv or .tsv if a file is so named, compressed or not.
func tableExtension(path string) string {
	if match := tableName.FindStringSubmatch(strings.ToLower(path)); match != nil {
		return match[1]
	}
	return ""
}

// datalogSeparator tells TSV from CSV by a file's extension, and failing that
// by a tab in its first line. It returns the text, still unread.
func datalogSeparator(path string, text io.Reader) (whole io.Reader, tabs bool) {
	if extension := tableExtension(path); extension != "" {
		return text, extension == ".tsv"
	}
	buffered := bufio.NewReader(text)
	start, _ := buffered.Peek(buffered.Size()) // a failure shows again when the table is read
	line, _, _ := bytes.Cut(start, []byte("\n"))
	return buffered, bytes.ContainsRune(line, '\t')
}
