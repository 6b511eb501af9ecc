package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf/rdfio"
)

// TestMain makes the test binary stand in for scops on the PATH, so that every
// test here drives a real process.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"scops": main})
}

func scriptCommands() map[string]func(*testscript.TestScript, bool, []string) {
	return map[string]func(*testscript.TestScript, bool, []string){
		"status": statusCommand, "serve": serveCommand, "isomorphic": isomorphicCommand, "gzip": gzipCommand,
	}
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: scriptCommands()})
}

func TestCommandsWorkAlikeOnADirectoryAndOnAServer(t *testing.T) {
	for name, where := range map[string]func(*testing.T) string{
		"directory": func(*testing.T) string { return "--db=db" },
		"server":    func(t *testing.T) string { return "--endpoint=" + serve(t).url },
	} {
		t.Run(name, func(t *testing.T) {
			flag := where(t)
			testscript.Run(t, testscript.Params{
				Files: []string{"testdata/session.txtar"},
				Cmds:  scriptCommands(),
				Setup: func(env *testscript.Env) error { env.Setenv("WHERE", flag); return nil },
			})
		})
	}
}

// isomorphicCommand is "isomorphic A B": two files of N-Quads hold the same dataset.
func isomorphicCommand(ts *testscript.TestScript, _ bool, args []string) {
	a, err := rdfio.Parse(ts.ReadFile(args[0]), rdfio.Options{Format: rdfio.NQuads})
	ts.Check(err)
	b, err := rdfio.Parse(ts.ReadFile(args[1]), rdfio.Options{Format: rdfio.NQuads})
	ts.Check(err)
	if !testkit.Isomorphic(a, b) {
		ts.Fatalf("the datasets differ:\n%q\n%q", a, b)
	}
}

// gzipCommand is "gzip FILE...": it writes each file compressed, as FILE.gz.
func gzipCommand(ts *testscript.TestScript, _ bool, args []string) {
	for _, name := range args {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, err := w.Write([]byte(ts.ReadFile(name)))
		ts.Check(errors.Join(err, w.Close(), os.WriteFile(ts.MkAbs(name+".gz"), packed.Bytes(), 0o600)))
	}
}

// statusCommand is "status N COMMAND...": the command must exit with N.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// serveCommand is "serve ARGUMENT...": it starts a server for the rest of the
// script and sets $URL.
func serveCommand(ts *testscript.TestScript, _ bool, args []string) {
	cmd := exec.Command("scops", append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	cmd.Dir, cmd.Env = ts.MkAbs("."), append(cleanEnvironment(), "TMPDIR="+ts.Getenv("TMPDIR"))
	server, err := launch(cmd)
	ts.Check(err)
	ts.Defer(server.kill)
	ts.Setenv("URL", server.url)
}

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, member := range cmd.Commands() {
		eachCommand(member, visit)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	eachCommand(newRootCommand(new(process)), func(cmd *cobra.Command) {
		if cmd.Short == "" || !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s lacks a summary or an example", cmd.CommandPath())
		}
	})
}

func TestEveryFlagIsInTheDocs(t *testing.T) {
	var docs strings.Builder
	for _, page := range []string{"commands", "operations", "lubm", "datalog"} {
		text, err := os.ReadFile("../../docs/" + page + ".md")
		if err != nil {
			t.Fatal(err)
		}
		docs.Write(text)
	}
	eachCommand(newRootCommand(new(process)), func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && !strings.Contains(docs.String(), "--"+flag.Name) {
				t.Errorf("%s --%s is not documented", cmd.CommandPath(), flag.Name)
			}
		})
	})
}
