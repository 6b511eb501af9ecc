package clash

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/asserted"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/reasoner"
)

// A Pattern is a triple with variables.
type Pattern [3]reasoner.Term

// A Closure is entailed triples, with those that RDF does not allow left in.
// Where it keeps several graphs apart it says which one an answer is in; for a
// single graph that is tuple.None.
type Closure interface {
	// Solve calls visit with each answer. The row lasts until visit returns.
	Solve(ctx context.Context, patterns []Pattern, variables []string, visit func(row []tuple.ID, graph tuple.ID) error) error
	// Equalities yields each class of names for one thing, after its graph.
	Equalities() iter.Seq2[tuple.ID, []tuple.ID]
	Representative(id, graph tuple.ID) tuple.ID
}

// An Instance is a rule with values for some of its variables, by the names that
// they have in package proof.
type Instance struct {
	Rule     string
	Graph    tuple.ID
	Bindings Bindings
}

// Bindings gives variables their values.
type Bindings map[string]tuple.ID

// A Finder looks for clashes in Facts, under Axioms.
type Finder struct {
	Facts, Axioms Closure
	// Asserted is the merge of all graphs.
	Asserted asserted.Graph
	// Datatypes turns on the rules that need value spaces.
	Datatypes bool
	Terms     *terms.Table
	Budget    *budget.Account
	// Found is called once for each clash, whatever names its things go by. An
	// error from it ends the search.
	Found func(Instance) error

	reported map[string]bool
	lists    func() (cells, error)
}

// Find runs every rule.
func (f *Finder) Find(ctx context.Context) error {
	account := budget.New(f.Budget, math.MaxInt64, "")
	defer account.Close()
	f.reported, f.lists = map[string]bool{}, sync.OnceValues(func() (cells, error) { return f.readCells(ctx, account) })
	for _, r := range joinRules() {
		if err := f.run(ctx, r); err != nil {
			return err
		}
	}
	for _, find := range []func(context.Context) error{f.allDifferent, f.disjointness, f.deniedValues, f.datatypes} {
		if err := find(ctx); err != nil {
			return err
		}
	}
	return nil
}

// A joinRule is a rule whose premises are a fixed number of triples.
type joinRule struct {
	name          string
	axioms, facts []Pattern
}

func variable(name string) reasoner.Term { return reasoner.Var(name) }
func constant(id tuple.ID) reasoner.Term { return reasoner.Const(id) }

// has and is build patterns whose subject, and for has whose object, is a variable.
func has(s string, p tuple.ID, o string) Pattern {
	return Pattern{variable(s), constant(p), variable(o)}
}

func is(s string, class tuple.ID) Pattern {
	return Pattern{variable(s), constant(vocab.RDFType), constant(class)}
}

func related(s, p, o string) Pattern { return Pattern{variable(s), variable(p), variable(o)} }

func joinRules() []joinRule {
	all := func(patterns ...Pattern) []Pattern { return patterns }
	inBoth := all(has("x", vocab.RDFType, "c"), has("x", vocab.RDFType, "d"))
	onProperty, qualified := has("r", vocab.OWLOnProperty, "p"), has("r", vocab.OWLMaxQualifiedCardinality, "n")
	restricted, value := has("x", vocab.RDFType, "r"), related("x", "p", "y")
	onThing := Pattern{variable("r"), constant(vocab.OWLOnClass), constant(vocab.OWLThing)}
	return []joinRule{
		// With names replaced by one another, the two things are one.
		{"eq-diff1", nil, all(has("x", vocab.OWLDifferentFrom, "x"))},
		{"prp-irp", all(is("p", vocab.OWLIrreflexiveProperty)), all(related("x", "p", "x"))},
		{"prp-asyp", all(is("p", vocab.OWLAsymmetricProperty)), all(value, related("y", "p", "x"))},
		{"prp-npa1", denial(vocab.OWLTargetIndividual), all(value)},
		{"cls-nothing2", nil, all(is("x", vocab.OWLNothing))},
		{"cls-com", all(has("c", vocab.OWLComplementOf, "d")), inBoth},
		{"cls-maxc1", all(has("r", vocab.OWLMaxCardinality, "n"), onProperty), all(restricted, value)},
		{"cls-maxqc1", all(qualified, onProperty, has("r", vocab.OWLOnClass, "c")), all(restricted, value, has("y", vocab.RDFType, "c"))},
		{"cls-maxqc2", all(qualified, onProperty, onThing), all(restricted, value)},
		{"cax-dw", all(has("c", vocab.OWLDisjointWith, "d")), inBoth},
	}
}

func denial(target tuple.ID) []Pattern {
	return []Pattern{has("a", vocab.OWLSourceIndividual, "x"), has("a", vocab.OWLAssertionProperty, "p"), has("a", target, "y")}
}

func (f *Finder) run(ctx context.Context, r joinRule) error {
	return f.eachAxiom(ctx, r.axioms, func(axiom Bindings) error {
		if n, limited := axiom["n"]; limited {
			term, err := f.Terms.Term(n)
			if most, ok := terms.Cardinality(term); !ok || most != 0 {
				return err
			}
		}
		return solve(ctx, f.Facts, r.facts, axiom, func(all Bindings, graph tuple.ID) error {
			return f.report(Instance{r.name, graph, all})
		})
	})
}

// eachAxiom visits the instances of some patterns, in an order that does not
// depend on how they were derived.
func (f *Finder) eachAxiom(ctx context.Context, patterns []Pattern, visit func(Bindings) error) error {
	if len(patterns) == 0 {
		return visit(Bindings{})
	}
	const axiomBytes = 256
	var axioms []Bindings
	defer func() { f.Budget.Release(axiomBytes * int64(len(axioms))) }()
	err := solve(ctx, f.Axioms, patterns, Bindings{}, func(axiom Bindings, _ tuple.ID) error {
		err := f.Budget.Charge(axiomBytes)
		if err == nil {
			axioms = append(axioms, axiom)
		}
		return err
	})
	slices.SortFunc(axioms, func(a, b Bindings) int { return slices.Compare(a.values(), b.values()) })
	for i := 0; i < len(axioms) && err == nil; i++ {
		err = visit(axioms[i])
	}
	return err
}

// values lists the values in the order of their variables' names.
func (b Bindings) values() (ids []tuple.ID) {
	for _, name := range slices.Sorted(maps.Keys(b)) {
		ids = append(ids, b[name])
	}
	return ids
}

// solve visits each extension of some bindings under which patterns hold.
func solve(ctx context.Context, in Closure, patterns []Pattern, given Bindings, visit func(Bindings, tuple.ID) error) error {
	var free []string
	patterns = slices.Clone(patterns)
	for i := range patterns {
		for k, term := range patterns[i] {
			if id, ok := given[term.Var]; ok {
				patterns[i][k] = constant(id)
			} else if term.IsVar() && !slices.Contains(free, term.Var) {
				free = append(free, term.Var)
			}
		}
	}
	return in.Solve(ctx, patterns, free, func(row []tuple.ID, graph tuple.ID) error {
		all := maps.Clone(given)
		for i, name := range free {
			all[name] = row[i]
		}
		return visit(all, graph)
	})
}

// report passes on a clash, unless it has done so for the same things under other
// names or in another order.
func (f *Finder) report(found Instance) error {
	things := Bindings{}
	for name, id := range found.Bindings {
		things[name] = f.Facts.Representative(id, found.Graph)
	}
	if pair := symmetry(found.Rule); things[pair[0]] > things[pair[1]] {
		things[pair[0]], things[pair[1]] = things[pair[1]], things[pair[0]]
	}
	key := fmt.Sprint(found.Rule, found.Graph, things.values())
	if f.reported[key] {
		return nil
	}
	f.reported[key] = true
	return f.Found(found)
}

// symmetry returns two variables of a rule that can change places, if it has any.
func symmetry(rule string) [2]string {
	switch rule {
	case "prp-asyp":
		return [2]string{"x", "y"}
	case "prp-pdw":
		return [2]string{"p", "q"}
	case "cax-dw", "cls-com":
		return [2]string{"c", "d"}
	}
	return [2]string{}
}
