package plan

import (
	"slices"

	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// An equality between literals holds by value, so it cannot be a join on IDs.
// Where it is all that connects two inputs, each binds a variable to the bucket
// of its operand, the join pairs solutions of one bucket, and the condition has
// the last word.

// operands returns the two sides of a condition that is an equality.
func (e *Expr) operands() (left, right *Expr, ok bool) {
	call, ok := e.Expr.(*algebra.Call)
	if !ok || call.Func != algebra.Equal && call.Func != algebra.SameTerm || !e.movable() {
		return nil, nil, false
	}
	var sides [2]Expr
	for i, arg := range call.Args {
		sides[i].Expr = arg
		algebra.WalkExpr(arg, func(e algebra.Expr) {
			if v, ok := e.(algebra.Var); ok {
				sides[i].Mentions = sides[i].Mentions.With(v)
			}
		})
	}
	return &sides[0], &sides[1], !sides[0].Mentions.Empty() && !sides[1].Mentions.Empty()
}

// joinByBucket makes the sides of a cross product share the bucket of an
// equality that has an operand on each.
func (b builder) joinByBucket(n *Join, e *Expr) {
	left, right, ok := e.operands()
	shared := n.Left.About().Certain.And(n.Right.About().Certain)
	if !ok || !shared.Within(solution.VarsOf(n.Graph)) {
		return
	}
	belongs := func(operand *Expr, side, other Node) bool {
		return operand.Mentions.Meets(side.About().Binds) && decidedBy(operand, side, other)
	}
	if !belongs(left, n.Left, n.Right) {
		left, right = right, left
	}
	if !belongs(left, n.Left, n.Right) || !belongs(right, n.Right, n.Left) {
		return
	}
	v := b.fresh("bucket")
	n.Left, n.Right = extend(n.Left, v, b.bucketOf(left)), extend(n.Right, v, b.bucketOf(right))
}

func (b builder) bucketOf(operand *Expr) *Expr {
	return b.expr(&algebra.Call{Func: algebra.Bucket, Args: []algebra.Expr{operand.Expr}})
}

// unfiltered returns what lies below a stack of filters, and their conditions.
func (f *Filter) unfiltered() (input Node, conditions []*Expr) {
	for ok := true; ok && len(conditions) < mostFilters; f, ok = input.(*Filter) {
		input, conditions = f.Input, append(conditions, f.Condition)
	}
	slices.Reverse(conditions)
	return input, conditions
}

// joinByValue serves a Filter that is an equality over a cross product. If that
// is within one Match, it returns a replacement in which it is a Join.
func (b builder) joinByValue(f *Filter) (replacement Node) {
	left, right, ok := f.Condition.operands()
	if !ok {
		return nil
	}
	input, conditions := f.unfiltered()
	switch n := input.(type) {
	case *Join:
		if n.Kind == Inner {
			b.joinByBucket(n, f.Condition)
		}
	case *Match:
		// Other equalities stay within a side if they can, to be joins in their turn.
		var equalities []solution.Vars
		for _, e := range conditions[:len(conditions)-1] {
			if _, _, ok := e.operands(); ok {
				equalities = append(equalities, e.Mentions)
			}
		}
		for _, links := range [][]solution.Vars{equalities, nil} {
			reached := n.connected(left.Mentions, append(links, b.seeded))
			if reached.Meets(right.Mentions) {
				continue
			}
			first, second := n.part(reached, true), n.part(reached, false)
			if first != nil && second != nil {
				product := builder{Plan: b.Plan, graph: n.Graph}.pair(Inner, first, second)
				return filterAll(product, slices.Concat(n.Conditions, conditions))
			}
		}
	}
	return nil
}

func tripleVars(t algebra.Triple) solution.Vars {
	return solution.VarsOf(t.Subject.Var, t.Predicate.Var, t.Object.Var)
}

func closureVars(p algebra.PathPattern) solution.Vars {
	return solution.VarsOf(p.Subject.Var, p.Object.Var)
}

// linksBesideClosures returns the variables of each triple, table and equation.
func (m *Match) linksBesideClosures() (links []solution.Vars) {
	for _, t := range m.Triples {
		links = append(links, tripleVars(t))
	}
	for _, pair := range m.Same {
		links = append(links, solution.VarsOf(pair[:]...))
	}
	for _, table := range m.Tables {
		links = append(links, table.Binds)
	}
	return links
}

// connected returns the variables to which the Match's joins and some further
// links lead from start. Being in one graph is no connection.
func (m *Match) connected(start solution.Vars, links []solution.Vars) solution.Vars {
	links = append(links, m.linksBesideClosures()...)
	for _, closure := range m.Closures {
		links = append(links, closureVars(closure))
	}
	graph := solution.VarsOf(m.Graph.Var)
	for reached := start.Without(graph); ; {
		before := reached
		for _, link := range links {
			if link.Meets(reached) {
				reached = reached.Or(link.Without(graph))
			}
		}
		if reached.Within(before) {
			return reached
		}
	}
}

// part returns those conjuncts of the Match, but for its Conditions, that have
// one of some variables, or those that have none. It is nil if they cannot stand alone.
func (m *Match) part(vars solution.Vars, having bool) Node {
	other := func(own solution.Vars) bool { return own.Meets(vars) != having }
	part := builder{Plan: new(Plan), graph: m.Graph}.triples(without(m.Triples, func(t algebra.Triple) bool { return other(tripleVars(t)) })...)
	part.Closures = without(m.Closures, func(p algebra.PathPattern) bool { return other(closureVars(p)) })
	part.Excluded = without(m.Excluded, func(e Exclusion) bool { return other(solution.VarsOf(e.Var)) })
	part.Same = without(m.Same, func(pair [2]algebra.Var) bool { return other(solution.VarsOf(pair[:]...)) })
	part.Tables = without(m.Tables, func(table *Values) bool { return other(table.Binds) })
	part.restricted = slices.Clip(m.restricted)
	if len(part.Triples)+len(part.Closures) == 0 {
		if len(part.Tables) == 1 && len(part.Same)+len(part.Excluded) == 0 {
			return part.Tables[0]
		}
		return nil
	}
	for _, closure := range part.Closures {
		part.bindAlways(closure.Subject.Var, closure.Object.Var)
		part.Anchored = part.Anchored || !closure.Subject.IsVar() || !closure.Object.IsVar()
	}
	for _, table := range part.Tables {
		part.bindAlways(table.Vars...)
		part.Anchored = true
	}
	return part
}

func without[T any](all []T, unwanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), unwanted)
}
