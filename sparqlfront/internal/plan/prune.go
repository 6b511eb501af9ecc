package plan

import (
	"slices"

	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// prune tells each Match which of its variables are needed, and whether
// duplicates can be told from one solution (set is false) or not.
func (b builder) prune(node Node, needed solution.Vars, set bool) Node {
	b.proceed()
	read := func(e *Expr) {
		needed, set = needed.Or(e.Mentions), set && !e.Volatile
	}
	var input *Node
	switch n := node.(type) {
	case *Match:
		n.Keep, n.Set = needed.And(n.Binds), set
		if set && n.Closures != nil {
			n.Loose = n.looseEnds()
		}
		return n
	case *Join:
		compared, volatile := solution.Vars{}, false
		for _, condition := range n.Conditions {
			b.joinByBucket(n, condition)
			read(condition)
			compared, volatile = compared.Or(condition.Mentions), volatile || condition.Volatile
		}
		shared := n.Left.About().Binds.And(n.Right.About().Binds).Or(n.Right.About().Awaits)
		needed = needed.Or(shared)
		second := b
		second.seeded = b.seeded.Or(shared)
		if n.Kind == Minus || n.Unmatched {
			n.Right = second.prune(n.Right, shared.Or(compared), !volatile)
		} else {
			n.Right = second.prune(n.Right, needed, set)
		}
		if n.Kind == Inner {
			b = second // either side may run second
		}
		input = &n.Left
	case *Union:
		for i, branch := range n.Branches {
			n.Branches[i] = b.prune(branch, needed, set)
		}
		return n
	case *Filter:
		if joined := b.joinByValue(n); joined != nil {
			return b.prune(joined, needed, set)
		}
		if m := n.host(); m != nil {
			m.Conditions = append(m.Conditions, n.Condition)
			return b.prune(n.Input, needed, set)
		}
		n.markUnmatched()
		read(n.Condition)
		input = &n.Input
	case *Extend:
		read(n.Expr)
		input = &n.Input
	case *EachGraph:
		input = &n.Input
	case *NameGraph:
		input, needed = &n.Input, needed.With(n.Hidden, n.Var)
	case *Group:
		b.pruneGroup(n)
		return n
	case *Order:
		for _, key := range n.Keys {
			read(key.Expr)
		}
		input = &n.Input
	case *Project:
		input, needed = &n.Input, needed.And(n.Binds)
	case *Distinct:
		if set || n.Reduced {
			return b.prune(n.Input, needed, true)
		}
		n.Input = b.prune(n.Input, n.Binds, true)
		if project, ok := n.Input.(*Project); ok {
			if _, ok := project.Input.(*Match); ok {
				return project // the reasoner's answer is a set
			}
		}
		return n
	case *Slice:
		input, set = &n.Input, false
	default:
		return n
	}
	*input = b.prune(*input, needed, set)
	return node
}

func (m *Match) looseEnds() solution.Vars {
	var ends solution.Vars
	tied := m.Keep.With(m.Graph.Var)
	for _, closure := range m.Closures {
		for _, end := range [2]algebra.Var{closure.Subject.Var, closure.Object.Var} {
			if ends.Has(end) {
				tied = tied.With(end)
			}
			ends = ends.With(end)
		}
	}
	for _, link := range m.linksBesideClosures() {
		tied = tied.Or(link)
	}
	for _, e := range m.Conditions {
		tied = tied.Or(e.Mentions)
	}
	return ends.Without(tied)
}

// Visible returns those of vars that the query's text names.
func (p *Plan) Visible(vars solution.Vars) solution.Vars {
	var visible solution.Vars
	for v := range vars.All() {
		if !p.Names.Hidden(v) {
			visible = visible.With(v)
		}
	}
	return visible
}

func (b builder) pruneGroup(n *Group) {
	needed, set := n.Keys, true
	for _, a := range n.Aggregates {
		set = set && (a.Distinct || a.Func == algebra.Min || a.Func == algebra.Max || a.Func == algebra.Sample)
		if a.Value != nil {
			needed, set = needed.Or(a.Value.Mentions), set && !a.Value.Volatile
		} else if a.Distinct {
			needed = needed.Or(b.Visible(n.Input.About().Binds))
		}
	}
	n.Input = b.prune(n.Input, needed, set)

	input := n.Input
	if project, ok := input.(*Project); ok {
		input = project.Input
	}
	m, ok := input.(*Match)
	if !ok || !n.Keys.Empty() {
		return
	}
	differs := func(a Aggregate) bool {
		v, isVar := a.Arg.(algebra.Var)
		switch {
		case a.Func != algebra.Count:
			return true
		case a.Arg == nil:
			return a.Distinct
		case !isVar || !n.Input.About().Certain.Has(v):
			return true
		}
		return a.Distinct && (!m.Set || m.Keep.Len() != 1)
	}
	if !slices.ContainsFunc(n.Aggregates, differs) {
		n.Counts = m
	}
}
