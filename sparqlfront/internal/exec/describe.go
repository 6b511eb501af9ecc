package exec

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// Describe emits the triples of the default graph that have one of the
// resources as subject, and those of the blank nodes that they lead to.
func (x *Executor) Describe(ctx context.Context, resources []algebra.Node, emit func(*rdf.Batch) error) error {
	const subject, predicate, object algebra.Var = 1, 2, 3
	found := solution.NewKeys(QuadWidth, solution.VarsOf(subject), x.account)
	defer found.Release()
	add := func(ids []tuple.ID, unwanted func(tuple.ID) bool) error {
		ids = slices.DeleteFunc(slices.Clone(ids), unwanted)
		_, err := found.Add(solution.Batch{Columns: tuple.Columns{subject: ids}, Rows: len(ids)})
		return err
	}
	noSubject := func(id tuple.ID) bool { return id == tuple.None || id.Kind() == tuple.Literal }

	var vars solution.Vars
	for _, resource := range resources {
		vars = vars.With(resource.Var)
		id, err := x.terms.Intern(resource.Term)
		if err == nil {
			err = add([]tuple.ID{id}, noSubject)
		}
		if err != nil {
			return err
		}
	}
	if !vars.Empty() {
		err := x.Run(ctx, func(b solution.Batch) error {
			for v := range vars.All() {
				if err := add(b.Columns[v], noSubject); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}

	triple := algebra.Triple{Subject: algebra.Node{Var: subject}, Predicate: algebra.Node{Var: predicate}, Object: algebra.Node{Var: object}}
	names := algebra.Names{"", "s", "p", "o"}
	planned, err := plan.New(ctx, &algebra.BGP{Triples: []algebra.Triple{triple}}, names, solution.VarsOf(subject, predicate, object), true)
	if err != nil {
		return err
	}
	about, err := New(x.Setting, planned, "")
	if err != nil {
		return err
	}
	w := quads.NewWriter(x.terms, emit)
	for done := 0; done < found.Len(); {
		in := seeds{rows: found.Batch().Slice(done, found.Len()), hints: solution.VarsOf(subject)}
		done = found.Len()
		err := about.run(ctx, about.plan.Root, in, func(b solution.Batch) error {
			if err := add(b.Columns[object], func(id tuple.ID) bool { return id.Kind() != tuple.Blank }); err != nil {
				return err
			}
			return w.Write(ctx, b.Columns[1:])
		})
		if err != nil {
			return err
		}
	}
	return nil
}
