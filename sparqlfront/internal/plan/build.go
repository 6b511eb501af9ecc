package plan

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// New plans a pattern for a caller that reads the variables in needed, and that
// ignores duplicates if set is true. It fails only if ctx ends.
func New(ctx context.Context, pattern algebra.Pattern, names algebra.Names, needed solution.Vars, set bool) (_ *Plan, err error) {
	defer func() {
		if r := recover(); r == (interrupted{}) {
			err = context.Cause(ctx)
		} else if r != nil {
			panic(r)
		}
	}()
	p := &Plan{Names: slices.Clip(names), done: ctx.Done()}
	if len(p.Names) == 0 {
		p.Names = algebra.Names{""}
	}
	b := builder{Plan: p}
	p.Root = b.prune(b.build(pattern), needed, set)
	return p, nil
}

// interrupted is the panic that unwinds to New.
type interrupted struct{}

// proceed is called in each loop whose cost grows with the query.
func (b builder) proceed() {
	select {
	case <-b.done:
		panic(interrupted{})
	default:
	}
}

// A builder plans patterns within one graph. If that is a variable, every
// operator that it returns binds the variable.
type builder struct {
	*Plan
	graph algebra.Node
	// seeded has, while pruning, the variables whose values may come from above.
	seeded solution.Vars
}

func (p *Plan) fresh(purpose string) algebra.Var {
	p.Names = append(p.Names, "."+purpose+strconv.Itoa(len(p.Names)))
	return algebra.Var(len(p.Names) - 1)
}

func (b builder) build(pattern algebra.Pattern) Node {
	b.proceed()
	switch p := pattern.(type) {
	case *algebra.BGP, *algebra.Join, *algebra.LeftJoin, *algebra.Minus, *algebra.Extend:
		return b.conjoin(p, nil)
	case *algebra.Union:
		branches := make([]Node, len(p.Branches))
		for i, branch := range p.Branches {
			branches[i] = b.build(branch)
		}
		return union(branches)
	case *algebra.Filter:
		conditions := b.conditions(p.Conditions)
		return filterAll(b.conjoin(p.Input, conditions), conditions)
	case *algebra.Graph:
		return b.inEachGraph(b.named(p))
	case *algebra.Service:
		return b.inEachGraph(b.service(p))
	case *algebra.Values:
		return b.inEachGraph(values(p.Vars, p.Rows))
	case *algebra.Group:
		return b.group(p)
	case *algebra.OrderBy:
		return b.order(p)
	case *algebra.Project:
		n := &Project{Input: b.build(p.Input)}
		n.Facts = *n.Input.About()
		n.keepOnly(solution.VarsOf(p.Vars...).With(b.graph.Var))
		return n
	case *algebra.Distinct:
		return distinct(b.build(p.Input), p.Reduced)
	case *algebra.Slice:
		return b.slice(p)
	}
	panic("plan: unknown pattern") // the algebra's operators are a closed set
}

func (f *Facts) keepOnly(vars solution.Vars) {
	f.Binds, f.Certain, f.Nodes = f.Binds.And(vars), f.Certain.And(vars), f.Nodes.And(vars)
}

func (f *Facts) bindAlways(vars ...algebra.Var) {
	set := solution.VarsOf(vars...)
	f.Binds, f.Certain, f.Mentions = f.Binds.Or(set), f.Certain.Or(set), f.Mentions.Or(set)
}

func (f *Facts) use(e *Expr) {
	f.Mentions, f.Once = f.Mentions.Or(e.Mentions), f.Once || e.Volatile
}

// named plans a GRAPH clause. Its variable is not in scope inside it, so it can
// stand for the graph only where the pattern cannot tell.
func (b builder) named(p *algebra.Graph) Node {
	inner := builder{Plan: b.Plan, graph: p.Name}
	if !p.Name.IsVar() {
		return eachGraph(inner.build(p.Input), p.Name)
	}
	if _, basic := p.Input.(*algebra.BGP); basic || !mentions(p.Input, p.Name.Var) {
		return inner.build(p.Input)
	}
	inner.graph = algebra.Node{Var: b.fresh("graph")}
	n := &NameGraph{Input: inner.build(p.Input), Hidden: inner.graph.Var, Var: p.Name.Var}
	n.Facts = *n.Input.About()
	n.keepOnly(n.Binds.Without(solution.VarsOf(n.Hidden)))
	n.bindAlways(n.Var)
	return n
}

// mentions reports whether a variable occurs anywhere in a pattern.
func mentions(pattern algebra.Pattern, v algebra.Var) bool {
	var exprs []algebra.Expr
	switch p := pattern.(type) {
	case *algebra.BGP, *algebra.Values:
		return slices.Contains(algebra.InScope(p), v)
	case *algebra.Graph:
		exprs = append(exprs, p.Name.Var)
	case *algebra.Service:
		exprs = append(exprs, p.Endpoint.Var)
	case *algebra.LeftJoin:
		exprs = p.Conditions
	case *algebra.Filter:
		exprs = p.Conditions
	case *algebra.Extend:
		exprs = append(exprs, p.Var, p.Expr)
	case *algebra.Project:
		return slices.Contains(p.Vars, v) // all others inside are renamed apart
	}
	found := false
	for _, e := range exprs {
		algebra.WalkExpr(e, func(e algebra.Expr) {
			exists, ok := e.(*algebra.Exists)
			found = found || e == algebra.Expr(v) || ok && mentions(exists.Pattern, v)
		})
	}
	return found || slices.ContainsFunc(algebra.Inputs(pattern), func(p algebra.Pattern) bool { return mentions(p, v) })
}

func (b builder) inEachGraph(input Node) Node {
	if !b.graph.IsVar() {
		return input
	}
	return eachGraph(input, b.graph)
}

func eachGraph(input Node, name algebra.Node) Node {
	n := &EachGraph{Facts: *input.About(), Input: input, Name: name}
	n.bindAlways(name.Var)
	return n
}

func (b builder) pair(kind JoinKind, left, right Node) *Join {
	b.proceed()
	l, r := left.About(), right.About()
	n := &Join{Facts: *l, Kind: kind, Left: left, Right: right, Graph: b.graph.Var}
	n.Mentions, n.Once = l.Mentions.Or(r.Mentions), l.Once || r.Once
	n.Awaits = l.Awaits.Or(r.Awaits.Without(l.Binds))
	if kind != Minus {
		n.Binds = l.Binds.Or(r.Binds)
	}
	if kind == Inner {
		n.Certain, n.Nodes, n.Anchored = l.Certain.Or(r.Certain), l.Nodes.Or(r.Nodes), l.Anchored || r.Anchored
	}
	return n
}

func (b builder) optional(left, right Node, conditions []*Expr) Node {
	var across []*Expr
	for _, condition := range conditions {
		if decidedBy(condition, right, left) {
			right = filter(right, condition)
		} else {
			across = append(across, condition)
		}
	}
	n := b.pair(Optional, left, right)
	n.Conditions = across
	for _, condition := range across {
		n.use(condition)
	}
	return n
}

func union(branches []Node) Node {
	n := &Union{Facts: *branches[0].About(), Branches: branches}
	for _, branch := range branches[1:] {
		f := branch.About()
		n.Binds, n.Certain, n.Mentions = n.Binds.Or(f.Binds), n.Certain.And(f.Certain), n.Mentions.Or(f.Mentions)
		n.Nodes = n.Nodes.And(f.Nodes)
		n.Anchored, n.Once, n.Awaits = n.Anchored && f.Anchored, n.Once || f.Once, n.Awaits.Or(f.Awaits)
	}
	return n
}

func extend(input Node, v algebra.Var, e *Expr) Node {
	n := &Extend{Facts: *input.About(), Input: input, Var: v, Expr: e}
	if before, ok := input.(*Extend); ok {
		e.After = before.Expr
	}
	n.use(e)
	n.Binds, n.Mentions = n.Binds.With(v), n.Mentions.With(v)
	return n
}

// unit returns the one solution that binds nothing.
func unit() Node { return values(nil, [][]rdf.Term{nil}) }

func values(vars []algebra.Var, rows [][]rdf.Term) *Values {
	all := solution.VarsOf(vars...)
	n := &Values{Facts: Facts{Binds: all, Mentions: all, Anchored: true}, Vars: vars, Rows: rows}
	for i, v := range vars {
		if !slices.ContainsFunc(rows, func(row []rdf.Term) bool { return row[i] == "" }) {
			n.Certain = n.Certain.With(v)
		}
	}
	return n
}

func (b builder) service(p *algebra.Service) Node {
	// The remote pattern is planned apart, only to learn what it binds.
	there := builder{Plan: &Plan{Names: slices.Clip(b.Names), done: b.done}}
	remote := there.build(p.Input).About()
	binds := there.Visible(remote.Binds).With(p.Endpoint.Var)
	return &Service{
		Facts:   Facts{Binds: binds, Mentions: binds, Anchored: remote.Anchored, Once: true, Awaits: solution.VarsOf(p.Endpoint.Var)},
		Service: p,
		Narrows: there.Visible(remote.Certain),
	}
}

func (b builder) group(p *algebra.Group) Node {
	n := &Group{Input: b.build(p.Input)}
	for _, key := range p.Keys {
		if key.Expr != algebra.Expr(key.Var) {
			n.Input = extend(n.Input, key.Var, b.expr(key.Expr))
		}
		n.Keys = n.Keys.With(key.Var)
	}
	if len(p.Keys) > 0 {
		n.Keys = n.Keys.With(b.graph.Var)
	}
	n.Facts = *n.Input.About()
	n.keepOnly(n.Keys)
	n.Once = true
	for _, a := range p.Aggregates {
		aggregate := Aggregate{Aggregate: a}
		if a.Arg != nil {
			aggregate.Value = b.expr(a.Arg)
			n.use(aggregate.Value)
		}
		n.Aggregates = append(n.Aggregates, aggregate)
		n.Binds, n.Mentions = n.Binds.With(a.Var), n.Mentions.With(a.Var)
	}
	if len(p.Keys) > 0 {
		return n
	}
	n.Anchored = true
	return b.inEachGraph(n)
}

func (b builder) order(p *algebra.OrderBy) Node {
	n := &Order{Input: b.build(p.Input), Limit: algebra.NoLimit}
	n.Facts = *n.Input.About()
	for _, key := range p.Keys {
		e := b.expr(key.Expr)
		n.Keys = append(n.Keys, OrderKey{e, key.Descending})
		n.use(e)
	}
	return n
}

// distinct removes duplicates before a sort by the variables that are kept, so
// that there is less to sort and a LIMIT can reach the sort.
func distinct(input Node, reduced bool) Node {
	n := &Distinct{Facts: *input.About(), Input: input, Reduced: reduced}
	project, ok := input.(*Project)
	if !ok {
		return n
	}
	order, ok := project.Input.(*Order)
	if !ok || slices.ContainsFunc(order.Keys, func(key OrderKey) bool { return !key.Expr.Mentions.Within(n.Binds) }) {
		return n
	}
	project.Input, order.Input, order.Facts = order.Input, n, n.Facts
	return order
}

func (b builder) slice(p *algebra.Slice) Node {
	n := &Slice{Input: b.build(p.Input), Offset: p.Offset, Limit: p.Limit}
	n.Facts = *n.Input.About()
	n.Once = true
	if p.Limit != algebra.NoLimit {
		n.Anchored = true
		below := n.Input
		if project, ok := below.(*Project); ok {
			below = project.Input
		}
		if order, ok := below.(*Order); ok && p.Limit <= math.MaxInt32-p.Offset {
			order.Limit = p.Offset + p.Limit
		}
	}
	return b.inEachGraph(n)
}
