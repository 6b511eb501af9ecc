package clash

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// A cell is a node of a list. A well-formed one has one entry and one rest.
type cell struct{ entries, rest []tuple.ID }

// cells has all lists that the axioms entail, by the representatives of their nodes.
type cells map[tuple.ID]cell

// readCells reads the lists. An entry keeps the name that it is asserted by,
// because what it is the same as differs from graph to graph.
func (f *Finder) readCells(ctx context.Context, account *budget.Account) (cells, error) {
	all, representative := cells{}, func(id tuple.ID) tuple.ID { return f.Axioms.Representative(id, tuple.None) }
	add := func(at, property, object tuple.ID) error {
		c := all[at]
		if property == vocab.RDFFirst {
			c.entries = append(c.entries, object)
		} else {
			c.rest = append(c.rest, object)
		}
		all[at] = c
		return account.Charge(entryBytes)
	}
	for triple, err := range f.Asserted.Matching([3]tuple.ID{1: vocab.RDFFirst}) {
		if err := cmp.Or(err, ctx.Err(), add(representative(triple[0]), vocab.RDFFirst, triple[2])); err != nil {
			return nil, err
		}
	}
	for _, property := range []tuple.ID{vocab.RDFFirst, vocab.RDFRest} {
		err := f.Axioms.Solve(ctx, []Pattern{has("l", property, "o")}, []string{"l", "o"}, func(row []tuple.ID, _ tuple.ID) error {
			at, object := row[0], row[1]
			if at != representative(at) || object != representative(object) ||
				property == vocab.RDFFirst && slices.ContainsFunc(all[at].entries, func(id tuple.ID) bool { return representative(id) == object }) {
				return nil
			}
			return add(at, property, object)
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// following returns the cells that some lead to, themselves included, nearest first.
func (c cells) following(starts ...tuple.ID) (met []tuple.ID) {
	seen := map[tuple.ID]bool{}
	for todo := slices.Clone(starts); len(todo) > 0; todo = todo[1:] {
		if at := todo[0]; !seen[at] {
			seen[at], met, todo = true, append(met, at), append(todo, c[at].rest...)
		}
	}
	return met
}

// sequences yields lists in which one member comes before another just if it does
// from a cell on. That is one list, unless the cells branch or run in a circle.
func (c cells) sequences(start tuple.ID) iter.Seq[[]tuple.ID] {
	return func(yield func([]tuple.ID) bool) {
		met := c.following(start)
		var members []tuple.ID
		straight := c[met[len(met)-1]].rest == nil
		for _, at := range met {
			members, straight = append(members, c[at].entries...), straight && len(c[at].entries) <= 1 && len(c[at].rest) <= 1
		}
		if straight {
			yield(members)
			return
		}
		for _, at := range met {
			for _, later := range c.following(c[at].rest...) {
				for _, x := range c[at].entries {
					for _, y := range c[later].entries {
						if !yield([]tuple.ID{x, y}) {
							return
						}
					}
				}
			}
		}
	}
}
