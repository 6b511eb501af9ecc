package main

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

func newRulesCommand() *cobra.Command {
	return groupOf(&cobra.Command{
		Use:   "rules",
		Short: "Keep Datalog rules of your own in the database",
		Long: `Rules are Datalog over RDF, with negation and aggregates. A class is a predicate
of one argument and a property one of two. They apply together with the ontology.

  @prefix ex: <http://example.org/> .
  ex:Adult(X) :- ex:age(X,A), A >= 18.`,
		Example: `  scops rules add --db db adults.dl
  scops rules show --db db`,
	}, newRulesAddCommand(), newRulesRemoveCommand(), newRulesListCommand(), newRulesShowCommand())
}

func newRulesAddCommand() *cobra.Command {
	var s settings
	var name string
	cmd := &cobra.Command{
		Use:   "add FILE",
		Short: "Add a file of rules, or replace the set of that name",
		Example: `  scops rules add --db db adults.dl
  scops rules add --db db --name adults - < adults.dl`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var text string
			switch path := args[0]; {
			case path == "-" && name == "":
				return usagef("rules from standard input need --name")
			case path == "-":
				text, err = readStandardInput(cmd)
			default:
				if text, err = readText(path); name == "" {
					name = filepath.Base(path)
				}
			}
			if err != nil {
				return err
			}
			return s.with(cmd, creating, func(ctx context.Context, db database) error {
				change, err := db.AddRules(ctx, name, text)
				if err == nil {
					warn(cmd, change.Warnings)
					tell(cmd, "added the rules %s", name)
				}
				return err
			})
		},
	}
	s.addPlaceFlags(cmd)
	cmd.Flags().StringVar(&name, "name", "", "the set's `NAME` (default the file's name)")
	return cmd
}

func newRulesRemoveCommand() *cobra.Command {
	var s settings
	cmd := &cobra.Command{
		Use:     "remove NAME",
		Short:   "Remove a set of rules",
		Example: "  scops rules remove --db db adults.dl",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return s.with(cmd, writing, func(ctx context.Context, db database) error {
				names, err := ruleNames(ctx, db)
				if err != nil {
					return err
				}
				name := resolveName(args[0], names)
				if _, err = db.RemoveRules(ctx, name); err == nil {
					tell(cmd, "removed the rules %s", name)
				}
				return err
			})
		},
	}
	s.addPlaceFlags(cmd)
	return cmd
}

// resolveName also accepts the path that a set was added by, or its name
// without the extension, where that can mean only one.
func resolveName(given string, names []string) string {
	var near []string
	for _, name := range names {
		if name == given {
			return name
		}
		if name == filepath.Base(given) || strings.TrimSuffix(name, filepath.Ext(name)) == given {
			near = append(near, name)
		}
	}
	if len(near) == 1 {
		return near[0]
	}
	return given
}

func ruleNames(ctx context.Context, db database) (names []string, err error) {
	sets, err := db.Rules(ctx)
	for _, set := range sets {
		names = append(names, set.Name)
	}
	return names, err
}

func newRulesListCommand() *cobra.Command {
	var s settings
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "Print the names of the sets of rules",
		Example: "  scops rules list --db db",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return s.with(cmd, reading, func(ctx context.Context, db database) error {
				names, err := ruleNames(ctx, db)
				if err != nil {
					return err
				}
				return printText(cmd, printable(strings.Join(names, "\n")))
			})
		},
	}
	s.addPlaceFlags(cmd)
	return cmd
}

func newRulesShowCommand() *cobra.Command {
	var s settings
	cmd := &cobra.Command{
		Use:   "show",
		Short: "Print the program that the ontology and your rules became",
		Example: `  scops rules show --db db
  scops rules show --data ontology.ttl --reasoning rdfs`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return s.with(cmd, reading, func(ctx context.Context, db database) error {
				program, err := db.Program(ctx, s.request())
				if err != nil {
					return err
				}
				return printText(cmd, program)
			})
		},
	}
	s.addReaderFlags(cmd, "owl-rl")
	return cmd
}
