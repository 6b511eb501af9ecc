package testkit

import (
	"maps"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/rdf"
)

// Isomorphic reports whether two sets of quads are equal but for the labels of
// their blank nodes. Repeats do not count.
func Isomorphic(a, b []rdf.Quad) bool { return IsomorphicRows(distinctRows(a), distinctRows(b)) }

func distinctRows(quads []rdf.Quad) [][]rdf.Term {
	seen := map[rdf.Quad]bool{}
	var rows [][]rdf.Term
	for _, q := range quads {
		if !seen[q] {
			seen[q] = true
			rows = append(rows, []rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph})
		}
	}
	return rows
}

// IsomorphicRows reports whether two bags of rows are equal but for the labels
// of their blank nodes. An empty term is an unbound variable.
//
// Blank nodes are coloured by their surroundings until the colours settle. Where
// several still share a colour, one is paired with each candidate in turn.
// Colours only guide the search: the answer comes from comparing the rows.
func IsomorphicRows(a, b [][]rdf.Term) bool {
	return len(a) == len(b) && match(newColouring(a), newColouring(b))
}

type colouring struct {
	rows    [][]rdf.Term
	colours map[rdf.Term]uint64
}

func newColouring(rows [][]rdf.Term) colouring {
	c := colouring{rows, map[rdf.Term]uint64{}}
	for _, row := range rows {
		for _, term := range row {
			if term.Kind() == rdf.KindBlank {
				c.colours[term] = 0
			}
		}
	}
	return c
}

func match(a, b colouring) bool {
	a, b = a.refined(), b.refined()
	ours, theirs := a.classes(), b.classes()
	if !maps.EqualFunc(ours, theirs, func(x, y []rdf.Term) bool { return len(x) == len(y) }) {
		return false
	}
	// Often any pairing within the classes will do, as it does for twins.
	renamed := map[rdf.Term]rdf.Term{}
	var shared []rdf.Term
	for colour, class := range ours {
		for i, node := range class {
			renamed[node] = theirs[colour][i]
		}
		if len(class) > 1 && (shared == nil || class[0] < shared[0]) {
			shared = class
		}
	}
	if slices.EqualFunc(sortedRows(a.rows, renamed), sortedRows(b.rows, nil), slices.Equal) {
		return true
	}
	return shared != nil && slices.ContainsFunc(theirs[a.colours[shared[0]]], func(candidate rdf.Term) bool {
		return match(a.singledOut(shared[0]), b.singledOut(candidate))
	})
}

func (c colouring) refined() colouring {
	for classes := -1; len(c.classes()) > classes; {
		classes = len(c.classes())
		next := map[rdf.Term]uint64{}
		for _, row := range c.rows {
			sum := uint64(0)
			for _, term := range row {
				colour, blank := c.colours[term]
				if !blank {
					colour = xxh3.HashString(string(term))
				}
				sum = mix(sum, colour)
			}
			for column, term := range row {
				if colour, blank := c.colours[term]; blank {
					next[term] += mix(mix(sum, colour), uint64(column))
				}
			}
		}
		c.colours = next
	}
	return c
}

func (c colouring) classes() map[uint64][]rdf.Term {
	classes := map[uint64][]rdf.Term{}
	for _, node := range slices.Sorted(maps.Keys(c.colours)) {
		classes[c.colours[node]] = append(classes[c.colours[node]], node)
	}
	return classes
}

func (c colouring) singledOut(node rdf.Term) colouring {
	c.colours = maps.Clone(c.colours)
	c.colours[node] = mix(c.colours[node], 1)
	return c
}

func mix(a, b uint64) uint64 {
	x := (a^a>>29)*0xbf58476d1ce4e5b9 + b + 1
	x = (x ^ x>>32) * 0x94d049bb133111eb
	return x ^ x>>31
}

func sortedRows(rows [][]rdf.Term, renamed map[rdf.Term]rdf.Term) [][]rdf.Term {
	sorted := make([][]rdf.Term, len(rows))
	for i, row := range rows {
		sorted[i] = slices.Clone(row)
		for column, term := range row {
			if name, ok := renamed[term]; ok {
				sorted[i][column] = name
			}
		}
	}
	slices.SortFunc(sorted, slices.Compare)
	return sorted
}
