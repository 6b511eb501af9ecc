package plan

import (
	"slices"

	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func (b builder) triples(triples ...algebra.Triple) *Match {
	m := &Match{Graph: b.graph, Triples: slices.Clip(triples)}
	m.bindAlways(b.graph.Var)
	for _, t := range triples {
		b.proceed()
		m.bindAlways(t.Subject.Var, t.Predicate.Var, t.Object.Var)
		if b.graph == (algebra.Node{}) {
			m.Nodes = m.Nodes.With(t.Subject.Var, t.Object.Var)
		}
		m.Anchored = m.Anchored || !t.Subject.IsVar() || !t.Object.IsVar() && t.Predicate.Term != algebra.Type
	}
	return m
}

// path plans a property path. Sequences and alternatives keep duplicates, so
// they become joins and unions; closures are sets, and are left to rules.
func (b builder) path(from algebra.Node, path *algebra.Path, to algebra.Node) Node {
	switch path.Op {
	case algebra.Link:
		return b.triples(algebra.Triple{Subject: from, Predicate: algebra.Node{Term: path.IRIs[0]}, Object: to})
	case algebra.NegatedSet:
		property := b.fresh("property")
		m := b.triples(algebra.Triple{Subject: from, Predicate: algebra.Node{Var: property}, Object: to})
		m.Excluded = []Exclusion{{property, path.IRIs}}
		return m
	case algebra.Inverse:
		return b.path(to, path.Args[0], from)
	case algebra.Sequence:
		n := unit()
		for i, step := range path.Args {
			next := to
			if i < len(path.Args)-1 {
				next = algebra.Node{Var: b.fresh("node")}
			}
			n, from = b.join(n, b.path(from, step, next)), next
		}
		return n
	case algebra.Alternative:
		branches := make([]Node, len(path.Args))
		for i, branch := range path.Args {
			branches[i] = b.path(from, branch, to)
		}
		return union(branches)
	default:
		m := &Match{Graph: b.graph, Closures: []algebra.PathPattern{{Subject: from, Path: path, Object: to}}}
		m.bindAlways(b.graph.Var, from.Var, to.Var)
		m.Anchored = !from.IsVar() || !to.IsVar()
		return m
	}
}

// join plans an inner join, as one Match where it can.
func (b builder) join(left, right Node) Node {
	left = b.beside(left, right)
	right = b.beside(right, left)
	if merged := b.absorb(left, right); merged != nil {
		return merged
	}
	if merged := b.absorb(right, left); merged != nil {
		return merged
	}
	return b.pair(Inner, left, right)
}

// beside returns a table without its copy for each graph, if it is joined with an
// operator that ranges over the graphs itself. It returns anything else as it is.
func (b builder) beside(n, other Node) Node {
	if each, ok := n.(*EachGraph); ok && each.Name == b.graph && other.About().Certain.Has(b.graph.Var) {
		if table, ok := each.Input.(*Values); ok {
			return table
		}
	}
	return n
}

// absorb returns the join of host and guest as a change to host, or nil.
func (b builder) absorb(host, guest Node) Node {
	table, isTable := guest.(*Values)
	if isTable && len(table.Vars) == 0 && len(table.Rows) == 1 {
		return host
	}
	switch h := host.(type) {
	case *Match:
		if other, ok := guest.(*Match); ok && other.Graph == h.Graph {
			h.Triples, h.Closures = append(h.Triples, other.Triples...), append(h.Closures, other.Closures...)
			h.Excluded, h.Tables = append(h.Excluded, other.Excluded...), append(h.Tables, other.Tables...)
			h.Same, h.restricted = append(h.Same, other.Same...), append(h.restricted, other.restricted...)
		} else if isTable && isRelation(table) {
			h.Tables = append(h.Tables, table)
		} else {
			return nil
		}
		h.Facts = b.pair(Inner, h, guest).Facts
		return h
	case *Filter:
		if !h.crowded() && decidedBy(h.Condition, h.Input, guest) {
			if merged := b.absorb(h.Input, guest); merged != nil {
				return filter(merged, h.Condition)
			}
		}
	}
	return nil
}

// isRelation reports whether a table is a set of complete tuples.
func isRelation(table *Values) bool {
	if len(table.Vars) == 0 || table.Certain.Len() != len(table.Vars) {
		return false
	}
	sorted := slices.Clone(table.Rows)
	slices.SortFunc(sorted, slices.Compare)
	return len(slices.CompactFunc(sorted, slices.Equal)) == len(table.Rows)
}
