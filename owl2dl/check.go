package owl2dl

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/asserted"
	"github.com/scops/scops/owl2dl/internal/clash"
	"github.com/scops/scops/owl2dl/internal/proof"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
)

// A Clash is one contradiction: the rule that finds it, the asserted triples
// behind it, and its proof.
type Clash = clash.Clash

// Consistency is the result of a check.
type Consistency struct {
	Consistent bool    `json:"consistent"`
	Clashes    []Clash `json:"clashes"`
	// Truncated says that there are more clashes than are listed.
	Truncated bool `json:"truncated"`
	// Unsupported lists the axioms of which the check could not make full use.
	Unsupported []Limitation `json:"unsupported"`
}

// maxClashes is the most that a check lists. One wrong axiom can cause millions.
const maxClashes = 1000

var errEnoughClashes = errors.New("enough clashes")

// Check looks for contradictions in the graph that a request asks for. For the
// scope dataset.Default it also goes through every named graph.
func (r *Reasoner) Check(ctx context.Context, request Request) (*Consistency, error) {
	limitations, err := Limitations(ctx, request.Snapshot)
	if err != nil {
		return nil, err
	}
	named, err := request.Snapshot.NamedGraphs()
	if err != nil {
		return nil, err
	}
	scopes := []dataset.Scope{request.Scope}
	switch {
	case request.Regime == None || request.Regime == RDFS: // no rule of theirs concludes false
		scopes = nil
	case request.Scope.Kind == dataset.Default && named.Stats().Rows > 0:
		scopes = append(scopes, dataset.Scope{Kind: dataset.Named})
	}
	c := &Consistency{Clashes: []Clash{}, Unsupported: append([]Limitation{}, limitations...)}
	for _, request.Scope = range scopes {
		view, err := r.View(ctx, request)
		if err == nil {
			err = view.check(ctx, c)
		}
		if c.Truncated = errors.Is(err, errEnoughClashes); c.Truncated {
			break
		} else if err != nil {
			return nil, err
		}
	}
	c.Consistent = len(c.Clashes) == 0
	return c, nil
}

// check adds the clashes of a view to a report.
func (v *View) check(ctx context.Context, report *Consistency) error {
	all, err := v.within(ctx, dataset.Scope{Kind: dataset.Union})
	if err != nil {
		return err
	}
	provers := map[tuple.ID]*proof.Prover{}
	finder := clash.Finder{
		Facts: closure{v.generalized()}, Axioms: closure{all.generalized()}, Asserted: asserted.Graph{Graph: all.graph},
		Datatypes: v.request.Regime == OWLRLFull, Terms: v.request.Terms, Budget: v.request.Budget,
	}
	finder.Found = func(found clash.Instance) (err error) {
		if found.Graph == tuple.None && v.request.Scope.Kind == dataset.Named {
			return nil // the axioms clash by themselves, as the default graph shows
		}
		if len(report.Clashes) == maxClashes {
			return errEnoughClashes
		}
		if provers[found.Graph] == nil {
			if provers[found.Graph], err = v.proverIn(ctx, found.Graph); err != nil {
				return err
			}
		}
		explained, err := clash.Explain(ctx, provers[found.Graph], found)
		report.Clashes = append(report.Clashes, explained)
		return err
	}
	return finder.Find(ctx)
}

// proverIn returns a prover for one of the named graphs, or with tuple.None for
// the view's only graph.
func (v *View) proverIn(ctx context.Context, graph tuple.ID) (*proof.Prover, error) {
	if graph == tuple.None {
		return v.prover(ctx)
	}
	one, err := v.within(ctx, dataset.Scope{Kind: dataset.Merge, Graphs: []tuple.ID{graph}})
	if err != nil {
		return nil, err
	}
	return one.prover(ctx)
}

// closure makes a view a clash.Closure.
type closure struct{ view *View }

func (c closure) Equalities() iter.Seq2[tuple.ID, []tuple.ID] { return c.view.compiled.Same.All() }

func (c closure) Representative(id, graph tuple.ID) tuple.ID {
	return c.view.compiled.Same.Representative(id, graph)
}

func (c closure) Solve(ctx context.Context, triples []clash.Pattern, variables []string, visit func([]tuple.ID, tuple.ID) error) error {
	q, graph := reasoner.Query{Select: variables}, reasoner.Term{}
	if c.view.request.Scope.Kind == dataset.Named {
		q.Select, graph = append(slices.Clip(variables), "graph"), reasoner.Var("graph")
	}
	patterns := make([]Pattern, len(triples))
	for i, t := range triples {
		patterns[i] = Pattern{Subject: t[0], Predicate: t[1], Object: t[2], Graph: graph}
	}
	var err error
	if q.Body, err = c.view.Match(patterns...); err != nil {
		return err
	}
	return c.view.eachRow(ctx, q, func(row []tuple.ID) error {
		if graph.IsVar() {
			return visit(row[:len(variables)], row[len(variables)])
		}
		return visit(row, tuple.None)
	})
}

// Text gives the verdict, each clash with its proof, and the unsupported axioms.
func (c *Consistency) Text(prefixes rdf.Prefixes) string {
	var out strings.Builder
	switch {
	case c.Consistent:
		out.WriteString("consistent\n")
	case c.Truncated:
		fmt.Fprintf(&out, "inconsistent: the first %d clashes follow\n", len(c.Clashes))
	case len(c.Clashes) == 1:
		out.WriteString("inconsistent: 1 clash\n")
	default:
		fmt.Fprintf(&out, "inconsistent: %d clashes\n", len(c.Clashes))
	}
	for _, found := range c.Clashes {
		out.WriteString("\n" + found.Text(prefixes))
	}
	if len(c.Unsupported) > 0 {
		fmt.Fprintf(&out, "\nAxioms that are outside OWL 2 RL or malformed: %d\n", len(c.Unsupported))
	}
	for _, l := range c.Unsupported {
		fmt.Fprintf(&out, "\n%s\n  problem: %s\n  lost: %s\n", proof.Abbreviate(l.Axiom, prefixes), l.Problem, l.Lost)
	}
	return out.String()
}
