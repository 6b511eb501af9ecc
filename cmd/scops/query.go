package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func newQueryCommand() *cobra.Command {
	var r request
	var format string
	cmd := &cobra.Command{
		Use:   "query (QUERY | --file F)",
		Short: "Answer a SPARQL query, with all that the ontology entails",
		Long: `Query answers a SELECT, ASK, CONSTRUCT or DESCRIBE query.

The prefixes of the loaded files, and rdf, rdfs, owl and xsd, need no declaring.
Without --format, solutions are a table on a terminal and TSV elsewhere, and
graphs are Turtle.`,
		Example: `  scops query --db db 'SELECT ?x { ?x a :Person } LIMIT 10'
  scops query --data ontology.ttl --data people.ttl --format csv --file staff.rq
  scops query --endpoint http://127.0.0.1:7878/sparql --reasoning none 'ASK { ?x a :Person }'`,
		RunE: func(cmd *cobra.Command, args []string) error {
			f, err := chooseAnswerFormat(format, cmd.OutOrStdout())
			if err != nil {
				return err
			}
			return r.run(cmd, args, reading, func(ctx context.Context, db database, text string) error {
				return db.Query(ctx, text, r.request(), f, cmd.OutOrStdout())
			})
		},
	}
	r.addReaderFlags(cmd, "owl-rl")
	r.addTextFlags(cmd)
	cmd.Flags().StringVar(&format, "format", "", "the answer's format, `NAME`: "+strings.Join(answerFormatNames(), ", "))
	completeWith(cmd, "format", answerFormatNames())
	return cmd
}

func newExplainCommand() *cobra.Command {
	var r request
	var format string
	cmd := &cobra.Command{
		Use:   "explain (QUERY | --file F)",
		Short: "Run a query and show its rewritten program, its plan and its cost",
		Example: `  scops explain --db db 'SELECT ?x { ?x a :Person }'
  scops explain --db db --strategy paper --format dot --file staff.rq | dot -Tsvg > plan.svg`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return r.run(cmd, args, reading, func(ctx context.Context, db database, text string) error {
				explanation, err := db.Explain(ctx, text, r.request())
				switch {
				case err != nil:
					return err
				case format == "json":
					return writeJSON(cmd.OutOrStdout(), explanation)
				case format == "dot":
					return printText(cmd, explanation.Dot())
				}
				return printText(cmd, explanation.Text())
			})
		},
	}
	r.addReaderFlags(cmd, "owl-rl")
	r.addTextFlags(cmd)
	choiceFlag(cmd, &format, "format", "text", "what to print", "text", "json", "dot")
	return cmd
}

func newUpdateCommand() *cobra.Command {
	var r request
	cmd := &cobra.Command{
		Use:   "update (UPDATE | --file F)",
		Short: "Run a SPARQL update as one commit",
		Long: `Update runs a SPARQL update as one durable commit, and creates the database if
need be. Its WHERE sees what a query would; only asserted triples can be deleted.`,
		Example: `  scops update --db db 'INSERT DATA { :ann a :Person }'
  scops update --endpoint http://127.0.0.1:7878/sparql --file cleanup.ru`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return r.run(cmd, args, creating, func(ctx context.Context, db database, text string) error {
				change, err := db.Update(ctx, text, r.request())
				if err == nil {
					warn(cmd, change.Warnings)
					tell(cmd, "added %s and removed %s", plural(change.Inserted, "triple"), grouped(change.Deleted))
				}
				return err
			})
		},
	}
	r.addPlaceFlags(cmd)
	r.addQueryFlags(cmd, "owl-rl")
	r.addInputFlags(cmd)
	r.addTextFlags(cmd)
	return cmd
}

// A request is the command line of a command that takes SPARQL.
type request struct {
	settings
	file string
}

func (r *request) addTextFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&r.file, "file", "f", "", "read the SPARQL from `FILE`, or - for standard input")
	cmd.Flags().Var(&r.base, "base", "what relative IRIs resolve against (default the IRI of --file)")
}

func (r *request) run(cmd *cobra.Command, args []string, a access, job func(context.Context, database, string) error) error {
	text, err := r.text(cmd, args)
	if err != nil {
		return err
	}
	return r.with(cmd, a, func(ctx context.Context, db database) error {
		err := job(ctx, db, text)
		if r.file == "" || r.file == "-" {
			return err
		}
		return inFile(r.file, err)
	})
}

func (r *request) text(cmd *cobra.Command, args []string) (string, error) {
	switch {
	case len(args) > 1:
		return "", usagef("expected the SPARQL as one argument, but got %d: put it in quotes", len(args))
	case (len(args) == 1) == (r.file != ""):
		return "", usagef("give the SPARQL either as an argument or with --file")
	case r.file == "-", r.file == "" && args[0] == "-":
		return readStandardInput(cmd)
	case r.file != "":
		if r.base == "" {
			r.base = iri(rdfio.FileIRI(r.file))
		}
		return readText(r.file)
	}
	if info, err := os.Stat(args[0]); err == nil && !info.IsDir() {
		return "", usagef("%s is a file: use --file %[1]s", args[0])
	}
	return args[0], nil
}

func readStandardInput(cmd *cobra.Command) (string, error) {
	data, err := io.ReadAll(cmd.InOrStdin())
	if err != nil {
		return "", err
	}
	return rdfio.DecodeText("standard input", data)
}

// inFile names the file of a syntax error that has only a line and a column.
func inFile(name string, err error) error {
	var here *rdf.SyntaxError
	var there *serverError
	if errors.As(err, &here) && here.File == "" && err.Error() == here.Error() ||
		errors.As(err, &there) && strings.HasPrefix(there.Detail, fmt.Sprintf("%d:%d:", there.Line, there.Column)) {
		return fmt.Errorf("%s:%w", name, err)
	}
	return err
}
