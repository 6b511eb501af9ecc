package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scops/scops/store"
)

// release is set by the linker in a release build.
var release string

func newRootCommand(p *process) *cobra.Command {
	root := groupOf(&cobra.Command{
		Use:   "scops",
		Short: "A SPARQL database that reasons over OWL 2 RL at query time",
		Long: `scops is a SPARQL database that reasons over OWL 2 RL at query time. It stores
no inferred triple: magic sets derive only the facts that a query needs.

A variable such as SCOPS_DB or SCOPS_MEMORY stands for the flag of that name.
Exit status: 0 done, 1 failed, 2 wrong usage, 3 inconsistent (from check).`,
		Example: `  scops serve --lubm 1
  scops load --db db ontology.ttl data.nt.gz
  scops query --db db 'SELECT ?class (COUNT(*) AS ?n) { ?x a ?class } GROUP BY ?class'`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return p.start(cmd) },
	})
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Load and serve:", []*cobra.Command{newLoadCommand(), newServeCommand(), newUpdateCommand(), newRulesCommand()}},
		{"Ask:", []*cobra.Command{newQueryCommand(), newExplainCommand(), newWhyCommand(), newCheckCommand(), newExportCommand()}},
		{"Look after a database:", []*cobra.Command{newInfoCommand(), newHealthCommand(), newBackupCommand(), newRestoreCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	root.AddCommand(newDatalogCommand(), newLUBMCommand(), newVersionCommand())
	p.addFlags(root)
	return root
}

// groupOf makes cmd a command that does nothing but hold others.
func groupOf(cmd *cobra.Command, members ...*cobra.Command) *cobra.Command {
	cmd.AddCommand(members...)
	cmd.SuggestionsMinimumDistance = 2
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return usagef("unknown command %q: did you mean %s?", args[0], strings.Join(near, " or "))
		}
		return usagef("unknown command %q", args[0])
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cmd.SetOut(cmd.ErrOrStderr())
		return &exitError{statusUsage, cmd.Help()}
	}
	return cmd
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version of scops and of its database format",
		Example: "  scops version",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "scops %s (database format %d, %s, %s/%s)\n",
				version(), store.FormatVersion, runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}

func version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(build.Main.Version, "v") {
		return build.Main.Version
	}
	return "devel"
}
