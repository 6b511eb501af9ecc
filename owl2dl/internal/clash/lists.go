package clash

import (
	"cmp"
	"context"
	"maps"
	"math"
	"sync"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// The rules of this file speak of every pair in a list. They are run by hashing,
// so that they cost as much as the list's members and not as its pairs.

// entryBytes is the charge for one entry of a map.
const entryBytes = 64

// eachList visits the axioms of a class that hold a list, with its members.
func (f *Finder) eachList(ctx context.Context, class, property tuple.ID, visit func(axiom Bindings, members []tuple.ID) error) error {
	return f.eachAxiom(ctx, []Pattern{is("a", class), has("a", property, "l")}, func(axiom Bindings) error {
		lists, err := f.lists()
		if err != nil {
			return err
		}
		for members := range lists.sequences(f.Axioms.Representative(axiom["l"], tuple.None)) {
			if err := cmp.Or(ctx.Err(), visit(axiom, members)); err != nil {
				return err
			}
		}
		return nil
	})
}

// with returns the bindings and two more.
func (b Bindings) with(x string, a tuple.ID, y string, c tuple.ID) Bindings {
	more := maps.Clone(b)
	more[x], more[y] = a, c
	return more
}

// A thing is what some names stand for in one graph.
type thing struct{ representative, graph tuple.ID }

// allDifferent is eq-diff2 and eq-diff3.
func (f *Finder) allDifferent(ctx context.Context) error {
	thingsOf := sync.OnceValue(func() map[tuple.ID][]thing {
		things := map[tuple.ID][]thing{}
		for graph, names := range f.Facts.Equalities() {
			for _, name := range names {
				things[name] = append(things[name], thing{names[0], graph})
			}
		}
		return things
	})
	run := func(rule string, property tuple.ID) error {
		return f.eachList(ctx, vocab.OWLAllDifferent, property, func(axiom Bindings, members []tuple.ID) error {
			return f.repeats(Instance{Rule: rule, Bindings: axiom}, members, thingsOf())
		})
	}
	if err := run("eq-diff2", vocab.OWLMembers); err != nil {
		return err
	}
	return run("eq-diff3", vocab.OWLDistinctMembers)
}

// repeats reports the members of a list that are the same as an earlier one.
func (f *Finder) repeats(axiom Instance, members []tuple.ID, thingsOf map[tuple.ID][]thing) error {
	listed, namedBy := map[tuple.ID]bool{}, map[thing]tuple.ID{}
	var found []Instance
	for _, member := range members {
		if listed[member] { // that takes no fact, so it is put down to the default graph
			found = append(found, Instance{axiom.Rule, tuple.None, axiom.Bindings.with("x", member, "y", member)})
			continue
		}
		listed[member] = true
		for _, t := range thingsOf[member] {
			if earlier, ok := namedBy[t]; ok {
				found = append(found, Instance{axiom.Rule, t.graph, axiom.Bindings.with("x", earlier, "y", member)})
			}
			namedBy[t] = member
		}
	}
	for _, instance := range found {
		if err := f.report(instance); err != nil {
			return err
		}
	}
	return nil
}

// disjointness is cax-adc, prp-adp and prp-pdw.
func (f *Finder) disjointness(ctx context.Context) error {
	err := f.eachList(ctx, vocab.OWLAllDisjointClasses, vocab.OWLMembers, func(axiom Bindings, classes []tuple.ID) error {
		return f.overlaps(ctx, Instance{Rule: "cax-adc", Bindings: axiom}, classes)
	})
	if err != nil {
		return err
	}
	err = f.eachList(ctx, vocab.OWLAllDisjointProperties, vocab.OWLMembers, func(axiom Bindings, properties []tuple.ID) error {
		return f.overlaps(ctx, Instance{Rule: "prp-adp", Bindings: axiom}, properties)
	})
	if err != nil {
		return err
	}
	return f.eachAxiom(ctx, []Pattern{has("p", vocab.OWLPropertyDisjointWith, "q")}, func(axiom Bindings) error {
		return f.overlaps(ctx, Instance{Rule: "prp-pdw", Bindings: axiom}, []tuple.ID{axiom["p"], axiom["q"]})
	})
}

// overlaps reports what a class or a property of a list shares with an earlier one.
func (f *Finder) overlaps(ctx context.Context, axiom Instance, sets []tuple.ID) error {
	type element struct{ subject, value, graph tuple.ID }
	type occurrence struct {
		set    int
		object tuple.ID
	}
	account := budget.New(f.Budget, math.MaxInt64, "")
	defer account.Close()
	seen := map[element]occurrence{}
	for i, set := range sets {
		pattern, variables := Pattern{variable("x"), constant(set), variable("y")}, []string{"x", "y"}
		if axiom.Rule == "cax-adc" {
			pattern, variables = is("x", set), variables[:1]
		}
		err := f.Facts.Solve(ctx, []Pattern{pattern}, variables, func(row []tuple.ID, graph tuple.ID) error {
			subject, object := row[0], row[len(row)-1]
			value, err := f.valueOf(object)
			if err != nil {
				return err
			}
			earlier, ok := seen[element{subject, value, graph}]
			if !ok {
				seen[element{subject, value, graph}] = occurrence{i, object}
				return account.Charge(entryBytes)
			}
			if earlier.set == i {
				return nil
			}
			found := axiom.Bindings.with("c", sets[earlier.set], "d", set)
			if len(row) == 2 {
				found = axiom.Bindings.with("p", sets[earlier.set], "q", set).with("y", earlier.object, "z", object)
			}
			found["x"] = subject
			return f.report(Instance{axiom.Rule, graph, found})
		})
		if err != nil {
			return err
		}
	}
	return nil
}
