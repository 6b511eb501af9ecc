package schema

import (
	"fmt"
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// members returns what the cells reachable from a list hold, whether or not it ends.
func (s *Schema) members(list tuple.ID) []tuple.ID {
	var members []tuple.ID
	seen := map[tuple.ID]bool{list: true}
	for todo := []tuple.ID{list}; len(todo) > 0; todo = todo[1:] {
		cell := s.Cells[todo[0]]
		members = append(members, cell.First...)
		for _, rest := range cell.Rest {
			if !seen[rest] {
				seen[rest] = true
				todo = append(todo, rest)
			}
		}
	}
	return members
}

// Entries returns what a well-formed list of up to so many cells holds, and nil for any other.
func (s *Schema) Entries(list tuple.ID, most int) (entries []tuple.ID) {
	for len(entries) < most {
		cell := s.Cells[list]
		if len(cell.First) != 1 || len(cell.Rest) != 1 {
			break
		}
		if entries, list = append(entries, cell.First[0]), cell.Rest[0]; list == s.Nil {
			return entries
		}
	}
	return nil
}

// maxDetours bounds the search through a list that branches.
const maxDetours = 10_000

// readings returns the ways to read a list from its start to its end without
// meeting a cell twice. A well-formed list has one.
func (s *Schema) readings(list tuple.ID) ([][]tuple.ID, error) {
	var (
		readings [][]tuple.ID
		path     []tuple.ID
		open     = map[tuple.ID]bool{}
		steps    = len(s.Cells) + maxDetours
		follow   func(at tuple.ID)
	)
	follow = func(at tuple.ID) {
		open[at] = true
		for _, first := range s.Cells[at].First {
			path = append(path, first)
			for _, rest := range s.Cells[at].Rest {
				if steps--; steps < 0 {
					return
				}
				if rest == s.Nil {
					readings = append(readings, slices.Clone(path))
				} else if !open[rest] {
					follow(rest)
				}
			}
			path = path[:len(path)-1]
		}
		open[at] = false
	}
	if follow(list); steps < 0 {
		return nil, fmt.Errorf("the list of an owl:hasKey axiom branches in more than %d ways; "+
			"give each of its cells one rdf:first and one rdf:rest", maxDetours)
	}
	return readings, nil
}
