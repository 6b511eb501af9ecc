package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"

	"github.com/scops/scops/reasoner"
)

// A series holds the measurements of one program, by size and then by system.
type series struct {
	program string
	runs    [][]measurement
}

func systems() []string { return []string{"auto", "paper", "classic", "gringo"} }

// paperPrograms measures the query c(0,Y) on the paper's Π1, Π2 and Π3.
func (l *lab) paperPrograms(ctx context.Context) error {
	l.table("Π1 to Π3, query `c(0,Y)`", slices.Concat([]string{"program", "facts"}, systems(), []string{"auto against gringo"})...)
	var all []series
	for i, condition := range []string{"b(X)", "not b(X)", "#sum{1 : b(X)} = 0"} {
		s := series{program: fmt.Sprint("Π", i+1)}
		rules, err := l.text("pi.lp", "a(X,Y) :- edb(X,Y), "+condition+".\nb(X) :- edb(X,Y).\nc(X,Y) :- a(X,Y), b(Y).")
		if err != nil {
			return err
		}
		for _, size := range l.sizes {
			runs, err := l.allSystems(ctx, rules, size)
			if err != nil {
				return err
			}
			cells := []string{s.program, strconv.Itoa(size)}
			for _, m := range runs {
				cells = append(cells, m.String())
			}
			l.row(append(cells, runs[0].against(runs[len(runs)-1]))...)
			s.runs = append(s.runs, runs)
		}
		all = append(all, s)
	}
	if last := len(l.sizes) - 1; last > 0 {
		fmt.Fprintf(l.out, "\nWith `auto`, %.3g times the facts take", float64(l.sizes[last])/float64(l.sizes[0]))
		for i, s := range all {
			fmt.Fprintf(l.out, " %.1f times as long on %s%s", s.runs[last][0].seconds/s.runs[0][0].seconds, s.program, []string{",", " and", ".\n"}[i])
		}
	}
	if l.plot == "" || len(l.sizes) == 0 {
		return nil
	}
	return os.WriteFile(l.plot, plot(l.sizes, all), 0o644)
}

func (l *lab) allSystems(ctx context.Context, rules string, size int) ([]measurement, error) {
	facts, errFacts := l.graph("edb", size/10, size)
	show, errShow := l.text("show.lp", "#show. #show c(0,Y) : c(0,Y).")
	if err := cmp.Or(errFacts, errShow); err != nil {
		return nil, err
	}
	runs := make([]measurement, len(systems()))
	for i, system := range systems() {
		var err error
		if system != "gringo" {
			runs[i], err = l.measureScops(ctx, rules, facts, "--query", "c(0,Y)", "--strategy", system)
		} else if slices.Contains(l.gringoSizes, size) {
			// gringo has no queries. Its shortest output marks what is shown with a 4.
			runs[i], err = measure(ctx, "4 ", "gringo", rules, facts, show)
		}
		if err != nil {
			return nil, err
		}
	}
	return runs, agree(rules, runs...)
}

// ruleCounts rewrites the ontology's rules for each of its queries q1, q2, ...
func (l *lab) ruleCounts(ctx context.Context) error {
	if l.ontology == "" {
		return nil
	}
	text, err := os.ReadFile(l.ontology)
	if err != nil {
		return err
	}
	program := reasoner.NewProgram(0)
	if err := program.Parse(ctx, l.ontology, bytes.NewReader(text)); err != nil {
		return err
	}
	l.table("Rules after rewriting the ontology", "query", "`classic`: rules", "predicates", "`paper`: rules", "predicates",
		"subsumed", "tests made", "tests spared")
	queries := regexp.MustCompile(`(?m)^q\d+\(.*?\)`).FindAllString(string(text), -1)
	var totals [7]int
	for _, query := range queries {
		var counts []int
		var report reasoner.Report
		for _, strategy := range []reasoner.Strategy{reasoner.Classic, reasoner.Paper} {
			report = reasoner.Report{}
			if err := program.WriteRewriting(ctx, io.Discard, reasoner.Run{Query: query, Strategy: strategy, Report: &report}); err != nil {
				return err
			}
			last := report.Passes[len(report.Passes)-1]
			counts = append(counts, last.Rules, last.Predicates)
		}
		cells := []string{"`" + query + "`"}
		for i, count := range append(counts, report.Subsumed, report.Tests, report.Spared) {
			cells, totals[i] = append(cells, strconv.Itoa(count)), totals[i]+count
		}
		l.row(cells...)
	}
	means := []string{"mean"}
	for _, total := range totals {
		means = append(means, fmt.Sprintf("%.1f", float64(total)/float64(len(queries))))
	}
	l.row(means...)
	l.row("the paper, on its own 132 rules", "382", "216", "210", "118", "17", "1159", "36441")
	return nil
}

// wholeModels measures programs without a query. Both systems print every fact.
func (l *lab) wholeModels(ctx context.Context) error {
	closure, err1 := l.text("closure.lp", "path(X,Y) :- edge(X,Y).\npath(X,Z) :- path(X,Y), edge(Y,Z).")
	graph, err2 := l.graph("edge", l.nodes, 3*l.nodes)
	generations, err3 := l.text("generations.lp",
		"sg(X,Y) :- parent(X,P), parent(Y,P), X != Y.\nsg(X,Y) :- parent(X,P), sg(P,Q), parent(Y,Q).")
	tree, err4 := l.tree(2 * l.nodes)
	if err := cmp.Or(err1, err2, err3, err4); err != nil {
		return err
	}
	programs := [][3]string{
		{fmt.Sprintf("transitive closure, %d nodes and %d random arcs", l.nodes, 3*l.nodes), closure, graph},
		{fmt.Sprintf("same generation, a random tree of %d nodes", 2*l.nodes), generations, tree},
	}
	if l.ontology != "" {
		facts, err := l.ontologyFacts(ctx)
		if err != nil {
			return err
		}
		programs = append(programs, [3]string{fmt.Sprintf("the ontology, %d universities", l.universities), l.ontology, facts})
	}
	l.table("Whole models", "program", "facts in the model", "scops", "gringo", "scops against gringo")
	for _, p := range programs {
		ours, err := l.measureScops(ctx, p[1], p[2])
		if err != nil {
			return err
		}
		theirs, err := measure(ctx, "", "gringo", "--text", p[1], p[2])
		if err := cmp.Or(err, agree(p[0], ours, theirs)); err != nil {
			return err
		}
		l.row(p[0], strconv.Itoa(ours.answers), ours.String(), theirs.String(), ours.against(theirs))
	}
	return nil
}
