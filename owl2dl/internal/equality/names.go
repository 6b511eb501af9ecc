package equality

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner"
)

// Names is the relation between a representative and each name of its class:
// (representative, name), and then the graph if PerGraph is set. A name that
// stands alone represents itself; an alias represents nothing.
type Names struct {
	Classes  *Classes
	PerGraph bool
}

// Fanout implements reasoner.Builtin.
func (n Names) Fanout(bound uint64) (float64, bool) {
	if bound&0b11 == 0 || n.PerGraph && bound&0b100 == 0 {
		return 0, false
	}
	if bound&0b10 == 0 {
		return 1.1, true
	}
	return 1, true
}

// Match implements reasoner.Builtin.
func (n Names) Match(_ reasoner.Domain, in tuple.Columns, bindings int, out *reasoner.Matches) error {
	heads, names, graph := in[0], in[1], tuple.None
	for i := range bindings {
		if n.PerGraph {
			graph = in[2][i]
		}
		if names != nil {
			head := n.Classes.Representative(names[i], graph)
			if heads == nil {
				out.Rows, out.Free[0] = append(out.Rows, int32(i)), append(out.Free[0], head)
			} else if heads[i] == head {
				out.Rows = append(out.Rows, int32(i))
			}
			continue
		}
		members := n.Classes.Members(heads[i], graph)
		if members == nil {
			members = heads[i : i+1]
		}
		if members[0] == heads[i] {
			out.Free[1] = append(out.Free[1], members...)
			for range members {
				out.Rows = append(out.Rows, int32(i))
			}
		}
	}
	return nil
}

// StandIns relates (representative, name) if that holds in any graph, or if the
// two are one. Beside [Names] it is redundant, but it lets a known name narrow
// a search before the graph is known.
type StandIns struct{ Classes *Classes }

// Fanout implements reasoner.Builtin.
func (StandIns) Fanout(bound uint64) (float64, bool) { return 1, bound&0b10 != 0 }

// Match implements reasoner.Builtin.
func (s StandIns) Match(_ reasoner.Domain, in tuple.Columns, _ int, out *reasoner.Matches) error {
	for i, id := range in[1] {
		others := s.Classes.standInsOf(id)
		if in[0] != nil {
			if _, found := slices.BinarySearch(others, in[0][i]); found || in[0][i] == id {
				out.Rows = append(out.Rows, int32(i))
			}
			continue
		}
		out.Rows, out.Free[0] = append(out.Rows, int32(i)), append(out.Free[0], id)
		for _, other := range others {
			if other != id {
				out.Rows, out.Free[0] = append(out.Rows, int32(i)), append(out.Free[0], other)
			}
		}
	}
	return nil
}
