package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

// A CycleError names a cycle that passes through a negation or an aggregate.
type CycleError struct {
	// Cycle lists predicates that each depend on the next. The first is the head
	// of Rule, and so is the last.
	Cycle     []string
	Aggregate bool // the first arc is an aggregate, not a negation
	Rule      string
	Index     int // of Rule among those that were checked
}

// Unwrap lets other rooms tell this refusal from a failure.
func (*CycleError) Unwrap() error { return errors.ErrUnsupported }

func (e *CycleError) Error() string {
	const shown = 20
	cycle, through := e.Cycle, "a negation"
	if len(cycle) > 2*shown {
		cycle = slices.Concat(cycle[:shown], []string{"..."}, cycle[len(cycle)-shown:])
	}
	if e.Aggregate {
		through = "an aggregate"
	}
	return fmt.Sprintf("the program is not stratified: the cycle %s passes through %s in the rule %s",
		strings.Join(cycle, " -> "), through, e.Rule)
}

// Stratified returns a *CycleError if a predicate depends on itself through a
// negation or an aggregate.
func Stratified(rules []ast.Rule, format func(tuple.ID) string) error {
	var graph *depend.Graph
	for i, rule := range rules {
		for atom, kind := range rule.Atoms() {
			if kind == ast.Positive {
				continue
			}
			if graph == nil {
				graph = depend.Of(rules)
			}
			if head := rule.Head.Pred; graph.ComponentOf(atom.Pred) == graph.ComponentOf(head) {
				return &CycleError{
					Cycle:     append([]string{head.Name}, shortestPath(graph, atom.Pred, head)...),
					Aggregate: kind == ast.Aggregation,
					Rule:      ast.Printer(format).Rule(rule),
					Index:     i,
				}
			}
		}
	}
	return nil
}

// shortestPath names the predicates on a path that is known to exist.
func shortestPath(graph *depend.Graph, from, to *ast.Predicate) []string {
	start := graph.Node[from]
	previous := map[int]int{start: -1}
	for queue := []int{start}; queue[0] != graph.Node[to]; queue = queue[1:] {
		for _, next := range graph.Arcs[queue[0]] {
			if _, seen := previous[next]; !seen {
				previous[next] = queue[0]
				queue = append(queue, next)
			}
		}
	}
	var names []string
	for node := graph.Node[to]; node >= 0; node = previous[node] {
		names = append(names, graph.Nodes[node].Name)
	}
	slices.Reverse(names)
	return names
}
