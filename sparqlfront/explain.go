package sparqlfront

import (
	"context"
	"fmt"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// mostPatterns is the number of reports that an Explanation keeps.
const mostPatterns = 100

// An Explanation tells how a query was answered. Times are in milliseconds.
type Explanation struct {
	Reasoning string `json:"reasoning"`
	Strategy  string `json:"strategy"`
	// Algebra is the tree of SPARQL operators, one a line.
	Algebra string `json:"algebra"`
	// Patterns reports on the first hundred queries to the reasoner. Program
	// and Plan are their rewritten rules and join orders, one after the other.
	Patterns []reasoner.Report     `json:"patterns"`
	Program  []string              `json:"program"`
	Plan     []reasoner.RuleReport `json:"plan"`

	// Rules, Derived and Scanned are sums over all queries to the reasoner.
	// Rows counts the solutions or triples of the answer.
	Rules   int   `json:"rules"`
	Derived int64 `json:"derived"`
	Scanned int64 `json:"scanned"`
	Rows    int64 `json:"rows"`

	ParseTime float64 `json:"parseMs"`
	PlanTime  float64 `json:"planMs"`
	RunTime   float64 `json:"runMs"`
	TotalTime float64 `json:"totalMs"`
	PeakBytes int64   `json:"peakBytes"`
}

// Explain runs the query, drops its answer, and tells what was done.
func (q *Query) Explain(ctx context.Context) (*Explanation, error) {
	e := &Explanation{
		Reasoning: q.choices.regime.String(), Strategy: q.choices.strategy.String(),
		Algebra:  q.plan.Text(q.Prefixes()),
		Patterns: []reasoner.Report{}, Program: []string{}, Plan: []reasoner.RuleReport{},
	}
	start := time.Now()
	err := q.run(ctx, func(ctx context.Context, x *exec.Executor) error {
		x.Observe = e.add
		defer func() { e.PeakBytes = x.Request.Budget.Peak() }()
		switch q.Form() {
		case Select:
			return x.Run(ctx, func(b solution.Batch) error { e.Rows += int64(b.Rows); return nil })
		case Ask:
			answer, err := x.Ask(ctx)
			if answer {
				e.Rows = 1
			}
			return err
		default:
			return q.triples(ctx, x, func(b *rdf.Batch) error { e.Rows += int64(len(b.Quads)); return nil })
		}
	}, q.Form())
	if err != nil {
		return nil, err
	}
	e.ParseTime, e.TotalTime = milliseconds(q.choices.spent), milliseconds(q.choices.spent+time.Since(start))
	e.PlanTime = math.Round(1000*e.PlanTime) / 1000
	e.RunTime = math.Round(1000*max(e.TotalTime-e.ParseTime-e.PlanTime, 0)) / 1000
	return e, nil
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

func (e *Explanation) add(r *reasoner.Report) {
	e.Rules, e.Derived, e.Scanned, e.PlanTime = e.Rules+r.Rules, e.Derived+r.Derived, e.Scanned+r.Scanned, e.PlanTime+r.PlanTime
	if len(e.Patterns) < mostPatterns {
		e.Patterns, e.Program, e.Plan = append(e.Patterns, *r), append(e.Program, r.Program...), append(e.Plan, r.Plan...)
	}
}

// Text returns the explanation for a terminal.
func (e *Explanation) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "reasoning %s, strategy %s\n\n%s", e.Reasoning, e.Strategy, e.Algebra)
	for i, r := range e.Patterns {
		fmt.Fprintf(&out, "\npattern %d: %d rules rewritten to %d\n", i+1, len(r.Original), r.Rules)
		for _, rule := range r.Program {
			fmt.Fprintf(&out, "  %s\n", rule)
		}
		for _, rule := range r.Plan {
			fmt.Fprintf(&out, "\n  plan of %s\n", rule.Rule)
			table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
			for _, step := range rule.Steps {
				fmt.Fprintf(table, "    %s\t%d rows\t(expected %.0f)\t%s\n", step.Operator, step.Rows, step.Estimated, step.Text)
			}
			_ = table.Flush() // a strings.Builder cannot fail
		}
	}
	fmt.Fprintf(&out, "\nrules %d, derived %d, scanned %d, rows %d\n", e.Rules, e.Derived, e.Scanned, e.Rows)
	fmt.Fprintf(&out, "parse %.3f ms, plan %.3f ms, run %.3f ms, peak memory %d bytes\n", e.ParseTime, e.PlanTime, e.RunTime, e.PeakBytes)
	return out.String()
}

// Dot returns the dependency graph of each pattern's rewritten program, in
// Graphviz's language.
func (e *Explanation) Dot() string {
	if len(e.Patterns) == 0 {
		return "digraph {}\n"
	}
	var out strings.Builder
	for i := range e.Patterns {
		out.WriteString(e.Patterns[i].Dot())
	}
	return out.String()
}
