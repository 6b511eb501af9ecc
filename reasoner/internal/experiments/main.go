// Experiments repeats the measurements of the magic-sets paper, and compares
// scops with gringo on the same files. It prints Markdown tables and writes a
// plot. Each figure is for a whole process, and no figure is printed unless all
// runs of a program agree on the number of answers.
//
//	go run ./reasoner/internal/experiments -ontology lubm.lp -plot magic-sets.svg
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A lab holds the settings of one series of measurements.
type lab struct {
	out                 io.Writer
	scops, work         string
	ontology, plot      string
	sizes, gringoSizes  []int // in facts
	repeat              int
	nodes, universities int
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "experiments:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	l := lab{out: out}
	flags := flag.NewFlagSet("experiments", flag.ContinueOnError)
	only := flags.String("only", "pi,counts,models", "the sections to run")
	sizes := flags.String("sizes", "1,2,5,10", "millions of facts for the paper's three programs")
	gringoSizes := flags.String("gringo-sizes", "1,10", "the sizes at which gringo runs too")
	flags.StringVar(&l.scops, "scops", "", "the scops `binary` (default: build ./cmd/scops)")
	flags.StringVar(&l.work, "work", "", "a `directory` that keeps the generated files (default: a temporary one)")
	flags.StringVar(&l.ontology, "ontology", "", "the `file` with the benchmark ontology as rules; without it those rows are left out")
	flags.StringVar(&l.plot, "plot", "", "the SVG `file` to draw the paper's three programs in")
	flags.IntVar(&l.repeat, "repeat", 3, "runs of scops for each figure, of which the median counts; gringo runs once")
	flags.IntVar(&l.nodes, "nodes", 2000, "the size of the graphs; their models have about its square in facts")
	flags.IntVar(&l.universities, "universities", 10, "the size of the ontology's data")
	if err := flags.Parse(args); err != nil {
		return err
	}
	var errSizes, errGringo error
	l.sizes, errSizes = millions(*sizes)
	l.gringoSizes, errGringo = millions(*gringoSizes)
	if err := cmp.Or(errSizes, errGringo); err != nil {
		return err
	}
	if l.work == "" {
		var err error
		if l.work, err = os.MkdirTemp("", "scops-experiments"); err != nil {
			return err
		}
		defer os.RemoveAll(l.work)
	}
	if err := l.prepare(ctx); err != nil {
		return err
	}
	sections := map[string]func(context.Context) error{"pi": l.paperPrograms, "counts": l.ruleCounts, "models": l.wholeModels}
	for name := range strings.SplitSeq(*only, ",") {
		if sections[name] == nil {
			return fmt.Errorf("unknown section %q: use pi, counts or models", name)
		}
		if err := sections[name](ctx); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) prepare(ctx context.Context) error {
	if err := os.MkdirAll(l.work, 0o755); err != nil || l.scops != "" {
		return err
	}
	l.scops = filepath.Join(l.work, "scops")
	build := exec.CommandContext(ctx, "go", "build", "-o", l.scops, "github.com/scops/scops/cmd/scops")
	build.Stderr = os.Stderr
	return build.Run()
}

func millions(list string) ([]int, error) {
	var sizes []int
	for _, field := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' }) {
		size, err := strconv.ParseFloat(field, 64)
		if err != nil || size < 0.0001 {
			return nil, fmt.Errorf("expected millions of facts, at least 0.0001, found %q", field)
		}
		sizes = append(sizes, int(size*1e6))
	}
	slices.Sort(sizes)
	return sizes, nil
}

func (l *lab) table(title string, columns ...string) {
	fmt.Fprintf(l.out, "\n### %s\n\n", title)
	l.row(columns...)
	fmt.Fprintf(l.out, "|---|%s\n", strings.Repeat("--:|", len(columns)-1))
}

func (l *lab) row(cells ...string) { fmt.Fprintf(l.out, "| %s |\n", strings.Join(cells, " | ")) }
