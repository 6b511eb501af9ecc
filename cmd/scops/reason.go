package main

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
)

func newWhyCommand() *cobra.Command {
	var s settings
	var format string
	var graph iri
	cmd := &cobra.Command{
		Use:   "why 'SUBJECT PREDICATE OBJECT'",
		Short: "Show a shortest proof of a triple",
		Long: `Why proves a triple from asserted triples and axioms. Write it as in Turtle, with
the prefixes of the loaded files. If it is not entailed, the exit status is 1.`,
		Example: `  scops why --db db ':ann :hasAncestor :max'
  scops why --data family.ttl --format dot ':ann :hasUncle :bob' | dot -Tsvg > proof.svg`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return s.with(cmd, reading, func(ctx context.Context, db database) error {
				proof, err := db.Why(ctx, strings.Join(args, " "), graph.term(), s.request())
				if isNotFound(err) && format == "json" {
					return errors.Join(err, writeJSON(cmd.OutOrStdout(), &owl2dl.Proof{}))
				}
				if err != nil {
					return err
				}
				render := proof.Text
				if format == "dot" {
					render = proof.Dot
				}
				return printWithPrefixes(cmd, db, format, proof, render)
			})
		},
	}
	s.addReaderFlags(cmd, "owl-rl")
	cmd.Flags().Var(&graph, "graph", "prove the triple in this named graph")
	choiceFlag(cmd, &format, "format", "text", "what to print", "text", "json", "dot")
	return cmd
}

func isNotFound(err error) bool {
	var refused *serverError
	if errors.As(err, &refused) {
		return refused.status == http.StatusNotFound
	}
	return err != nil && sparqlfront.KindOf(err) == sparqlfront.KindNotFound
}

func newCheckCommand() *cobra.Command {
	var s settings
	var format string
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Find contradictions, and axioms outside OWL 2 RL",
		Long: `Check goes through every graph. It shows each clash with the asserted triples
behind it, and lists the axioms that OWL 2 RL cannot use in full. If there is a
clash, the exit status is 3.`,
		Example: `  scops check --db db
  scops check --data ontology.ttl --data people.ttl --format json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return s.with(cmd, reading, func(ctx context.Context, db database) error {
				found, err := db.Check(ctx, s.request())
				if err != nil {
					return err
				}
				if err := printWithPrefixes(cmd, db, format, found, found.Text); err != nil || found.Consistent {
					return err
				}
				return &exitError{status: statusInconsistent}
			})
		},
	}
	s.addReaderFlags(cmd, "owl-rl-full")
	choiceFlag(cmd, &format, "format", "text", "what to print", "text", "json")
	return cmd
}

// printWithPrefixes prints a value as JSON, or rendered with the database's prefixes.
func printWithPrefixes(cmd *cobra.Command, db database, format string, value any, render func(rdf.Prefixes) string) error {
	if format == "json" {
		return writeJSON(cmd.OutOrStdout(), value)
	}
	info, err := db.Info(cmd.Context())
	if err != nil {
		return err
	}
	return printText(cmd, render(info.Prefixes))
}
