package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront/results"
)

// A syntax is a flag that names a format of RDF.
type syntax rdfio.Format

func (s *syntax) Type() string   { return "NAME" }
func (s *syntax) String() string { return string(*s) }

func (s *syntax) Set(name string) error {
	format, err := rdfio.ParseFormat(name)
	*s = syntax(format)
	return err
}

func syntaxNames() (names []string) {
	for _, format := range rdfio.Formats() {
		names = append(names, string(format))
	}
	return names
}

func syntaxFlag(cmd *cobra.Command, s *syntax, usage string) {
	cmd.Flags().Var(s, "format", usage+": "+strings.Join(syntaxNames(), ", "))
	completeWith(cmd, "format", syntaxNames())
}

// An answerFormat says how to write each kind of answer; "" refuses that kind.
// It is chosen before the query's form is known.
type answerFormat struct {
	solutions results.Format
	graph     rdfio.Format
}

func answerFormatNames() []string {
	return append([]string{"table", "tsv", "csv", "json", "xml"}, syntaxNames()...)
}

// chooseAnswerFormat reads the --format of a query. Without one, people get a
// table and programs get TSV.
func chooseAnswerFormat(name string, out io.Writer) (answerFormat, error) {
	switch {
	case name == "table", name == "" && isTerminal(out):
		return answerFormat{results.Table, rdfio.Turtle}, nil
	case name == "":
		return answerFormat{results.TSV, rdfio.Turtle}, nil
	case name == "json":
		return answerFormat{results.JSON, rdfio.JSONLD}, nil
	}
	var f answerFormat
	if solutions, ok := results.ByName(name); ok {
		f.solutions = solutions
	}
	if graph, err := rdfio.ParseFormat(name); err == nil {
		f.graph = graph
	}
	if f == (answerFormat{}) {
		return f, usagef("unknown --format %q: expected one of %s", name, strings.Join(answerFormatNames(), ", "))
	}
	return f, nil
}
