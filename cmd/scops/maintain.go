package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/store"
)

func newExportCommand() *cobra.Command {
	var s settings
	var inferred bool
	format := syntax(rdfio.NQuads)
	cmd := &cobra.Command{
		Use:   "export",
		Short: "Print the asserted quads, or all that is entailed",
		Example: `  scops export --db db | gzip > dump.nq.gz
  scops export --data ontology.ttl --data people.ttl --inferred --format turtle`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return s.with(cmd, reading, func(ctx context.Context, db database) error {
				return db.Export(ctx, inferred, s.request(), rdfio.Format(format), cmd.OutOrStdout())
			})
		},
	}
	s.addReaderFlags(cmd, "owl-rl")
	cmd.Flags().BoolVar(&inferred, "inferred", false, "print everything that is entailed, the asserted included")
	syntaxFlag(cmd, &format, "the syntax to print")
	return cmd
}

func newInfoCommand() *cobra.Command {
	var s settings
	var format string
	cmd := &cobra.Command{
		Use:   "info",
		Short: "Show a database's counts, graphs, size and format version",
		Example: `  scops info --db db
  scops info --endpoint http://127.0.0.1:7878/sparql --format json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return s.with(cmd, reading, func(ctx context.Context, db database) error {
				info, err := db.Info(ctx)
				switch {
				case err != nil:
					return err
				case format == "json":
					return writeJSON(cmd.OutOrStdout(), info)
				}
				return printText(cmd, printable(describe(info)))
			})
		},
	}
	s.addPlaceFlags(cmd)
	choiceFlag(cmd, &format, "format", "text", "what to print", "text", "json")
	return cmd
}

func describe(info sparqlfront.Info) string {
	var out strings.Builder
	row := func(label string, value any) { fmt.Fprintf(&out, "%-14s%v\n", label, value) }
	row("format", info.Format)
	row("commit", info.Commit)
	row("triples", grouped(info.Quads))
	row("terms", grouped(info.Terms))
	row("size", (*byteSize)(&info.Bytes))
	row("named graphs", grouped(info.Graphs))
	listed := info.GraphNames[:min(len(info.GraphNames), mostListed)]
	for _, name := range listed {
		row("", name)
	}
	if rest := info.Graphs - int64(len(listed)); rest > 0 {
		row("", "and "+grouped(rest)+" more")
	}
	if len(info.Rules) > 0 {
		row("rules", strings.Join(info.Rules, " "))
	}
	row("prefixes", strings.Join(slices.Sorted(maps.Keys(info.Prefixes)), ": ")+":")
	return out.String()
}

func newHealthCommand() *cobra.Command {
	var address string
	cmd := &cobra.Command{
		Use:     "health",
		Short:   "Exit with 0 if a server is ready to answer, for health checks",
		Example: "  scops health --endpoint http://127.0.0.1:7878/sparql",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if address == "" {
				return usagef("name the server: --endpoint URL")
			}
			server, err := newRemote(address, "")
			if err != nil {
				return err
			}
			return server.copy(cmd.Context(), get("healthz", sparqlfront.Options{}), cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&address, "endpoint", "", "the server's /sparql `URL`")
	return cmd
}

func newBackupCommand() *cobra.Command {
	var s settings
	cmd := &cobra.Command{
		Use:   "backup DIR",
		Short: "Copy one commit of a database into a new directory",
		Long: `Backup copies one whole commit, rules included, into DIR, which must be missing
or empty. With --endpoint the server goes on answering and writing meanwhile.`,
		Example: `  scops backup --db db backups/monday
  scops backup --endpoint http://127.0.0.1:7878/sparql backups/monday`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return s.with(cmd, reading, func(ctx context.Context, db database) error {
				err := db.Backup(ctx, args[0])
				if err == nil {
					tell(cmd, "backed up to %s", args[0])
				}
				return err
			})
		},
	}
	s.addPlaceFlags(cmd)
	return cmd
}

func newRestoreCommand() *cobra.Command {
	var s settings
	cmd := &cobra.Command{
		Use:   "restore DIR",
		Short: "Make a new database from a backup",
		Long: `Restore verifies the backup in DIR and copies it to --db, which must be missing
or empty. It never overwrites a database.`,
		Example: "  scops restore --db db backups/monday",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if s.endpoint != "" {
				return usagef("a running server cannot be restored: restore into a new --db DIR, then serve that")
			}
			if s.dir == "" {
				return usagef("name the new database: --db DIR")
			}
			err := store.Restore(cmd.Context(), args[0], s.dir)
			if err == nil {
				tell(cmd, "restored %s to %s", args[0], s.dir)
			}
			return err
		},
	}
	s.addDirectoryFlags(cmd)
	cmd.Flags().StringVar(&s.endpoint, "endpoint", "", "")
	cmd.Flags().Lookup("endpoint").Hidden = true // it is there to be refused with a reason
	return cmd
}
