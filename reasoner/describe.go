package reasoner

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
	"github.com/scops/scops/reasoner/internal/eval"
)

// describeProgram starts a report afresh. Like the other methods that fill a
// report, it does nothing to a nil one. The facts belong to every program.
func (r *Report) describeProgram(t *transformation, req request, start time.Time, facts ...Rule) {
	if r == nil {
		return
	}
	*r = Report{
		Strategy: req.strategy.String(), PlanTime: milliseconds(time.Since(start)), Passes: slices.Clone(t.passes),
		Subsumed: t.subsumption.Subsumed, Tests: t.subsumption.Tests, Spared: t.subsumption.Spared,
		Original: spell(slices.Concat(facts, t.original.Rules), req.domain),
		Program:  spell(slices.Concat(facts, t.program.Rules), req.domain),
		Graph:    describeGraph(t.program), Plan: []RuleReport{},
	}
	r.Rules = len(r.Program)
	for i := range r.Passes {
		r.Passes[i].Rules += len(facts)
	}
}

func spell(rules []Rule, domain Domain) []string {
	lines := make([]string, len(rules))
	for i, rule := range rules {
		lines[i] = ast.Printer(domain.Format).Rule(rule)
	}
	return lines
}

func describeGraph(p ast.Program) []PredicateReport {
	graph := depend.Of(p.Rules)
	nodes := make([]PredicateReport, len(graph.Nodes))
	for i, pred := range graph.Nodes {
		nodes[i] = PredicateReport{
			Name: pred.Name, Arity: pred.Arity, Kind: "stored", Uses: []int{}, Negates: []int{},
			Component: graph.Component[i], Recursive: graph.Recursive(pred),
		}
		if pred.Builtin != nil {
			nodes[i].Kind = "builtin"
		}
	}
	for _, rule := range p.Rules {
		node := &nodes[graph.Node[rule.Head.Pred]]
		if node.Kind = "derived"; rule.Head.Pred.Magic {
			node.Kind = "magic"
		}
		for atom, kind := range rule.Atoms() {
			if kind == ast.Positive {
				node.Uses = append(node.Uses, graph.Node[atom.Pred])
			} else {
				node.Negates = append(node.Negates, graph.Node[atom.Pred])
			}
		}
	}
	for i := range nodes {
		for _, arcs := range []*[]int{&nodes[i].Uses, &nodes[i].Negates} {
			slices.Sort(*arcs)
			*arcs = slices.Compact(*arcs)
		}
	}
	return nodes
}

func (r *Report) describeRun(profile eval.Profile, domain Domain, start time.Time) {
	if r == nil {
		return
	}
	r.RunTime = milliseconds(time.Since(start))
	printer := ast.Printer(domain.Format)
	r.Derived, r.Scanned = profile.Derived, profile.Scanned
	for _, rule := range profile.Rules {
		described := RuleReport{Rule: printer.Rule(rule.Rule), Steps: []StepReport{}}
		for _, step := range rule.Steps {
			text := "the bindings of the call"
			for i, l := range step.Literals {
				if i == 0 {
					text = printer.Literal(l)
				} else {
					text += ", " + printer.Literal(l)
				}
			}
			described.Steps = append(described.Steps, StepReport{
				Operator: step.Operator, Text: text, Estimated: step.Estimated, Rows: step.Rows, Time: milliseconds(step.Time),
			})
		}
		r.Plan = append(r.Plan, described)
	}
}

// counting returns emit with its rows counted.
func (r *Report) counting(emit func(tuple.Columns, int) error) func(tuple.Columns, int) error {
	if r == nil {
		return emit
	}
	return func(columns tuple.Columns, rows int) error {
		r.Rows += int64(rows)
		return emit(columns, rows)
	}
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// Dot draws the dependency graph in Graphviz's language. A recursive component
// is a box, a magic predicate is shaded, and a negation or an aggregate is dashed.
func (r *Report) Dot() string {
	var out strings.Builder
	out.WriteString("digraph program {\n  rankdir=LR;\n  node [fontname=\"Helvetica\"];\n")
	styles := map[string]string{"stored": ", shape=cylinder", "builtin": ", shape=hexagon", "magic": ", style=filled, fillcolor=lightgrey"}
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	for i, node := range r.Graph {
		declaration := fmt.Sprintf("p%d [label=\"%s/%d\"%s];", i, escape.Replace(node.Name), node.Arity, styles[node.Kind])
		if node.Recursive {
			declaration = fmt.Sprintf("subgraph cluster_%d { %s }", node.Component, declaration)
		}
		fmt.Fprintf(&out, "  %s\n", declaration)
	}
	for i, node := range r.Graph {
		for _, to := range node.Uses {
			fmt.Fprintf(&out, "  p%d -> p%d;\n", i, to)
		}
		for _, to := range node.Negates {
			fmt.Fprintf(&out, "  p%d -> p%d [style=dashed];\n", i, to)
		}
	}
	out.WriteString("}\n")
	return out.String()
}
