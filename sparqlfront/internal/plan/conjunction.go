package plan

import (
	"slices"

	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A conjunction is a group whose joins have no order yet. The reasoner orders
// those within a Match. The others run as they are written, except that no
// cross product is made of two operands that a later one connects.
type conjunction struct {
	builder
	// filters are those that will be applied to the group.
	filters  []*Expr
	operands []Node
	// islands has the variables of each set of operands that are connected.
	islands []solution.Vars
	certain solution.Vars

	// postponed has the OPTIONAL, MINUS and BIND clauses that wait for the islands
	// to be connected. An operand cannot go ahead of them if it binds a variable
	// in contested.
	postponed []func(Node) Node
	contested solution.Vars
}

// conjoin plans a group, and leaves its filters to the caller.
func (b builder) conjoin(pattern algebra.Pattern, filters []*Expr) Node {
	if p, basic := pattern.(*algebra.BGP); basic && len(p.Triples) > 0 && len(p.Paths) == 0 {
		return b.triples(p.Triples...) // all its joins are the reasoner's
	}
	c := conjunction{builder: b, filters: filters}
	c.gather(pattern)
	return c.settle()
}

// gather adds the clauses of a group, in the order in which they are written.
func (c *conjunction) gather(pattern algebra.Pattern) {
	c.proceed()
	switch p := pattern.(type) {
	case *algebra.Join:
		c.gather(p.Left)
		c.join(c.operandsOf(p.Right))
	case *algebra.LeftJoin:
		c.gather(p.Left)
		conditions := c.conditions(p.Conditions)
		right := c.conjoin(p.Right, conditions)
		c.then(*right.About(), conditions, func(left Node) Node { return c.optional(left, right, conditions) })
	case *algebra.Minus:
		c.gather(p.Left)
		right := c.build(p.Right)
		c.then(*right.About(), nil, func(left Node) Node { return c.pair(Minus, left, right) })
	case *algebra.Extend:
		c.gather(p.Input)
		e := c.expr(p.Expr)
		c.then(Facts{Mentions: solution.VarsOf(p.Var)}, []*Expr{e}, func(input Node) Node { return extend(input, p.Var, e) })
	default:
		c.join(c.operandsOf(p))
	}
}

func (b builder) operandsOf(pattern algebra.Pattern) []Node {
	p, basic := pattern.(*algebra.BGP)
	if !basic {
		return []Node{b.build(pattern)}
	}
	var matches, alternatives []Node
	for i := range p.Triples {
		matches = b.connect(matches, b.triples(p.Triples[i]))
	}
	for _, t := range p.Paths {
		path := b.path(t.Subject, t.Path, t.Object)
		if _, ok := path.(*Match); ok {
			matches = b.connect(matches, path)
		} else {
			alternatives = append(alternatives, path)
		}
	}
	if len(p.Triples)+len(p.Paths) == 0 {
		return []Node{b.inEachGraph(unit())}
	}
	return append(matches, alternatives...)
}

// links returns the variables by which an operator can be joined to others.
// Being in one graph is no connection.
func (b builder) links(n Node) solution.Vars {
	return n.About().Binds.Without(solution.VarsOf(b.graph.Var))
}

// connect adds a Match to some that share no variable, and keeps them so.
func (b builder) connect(matches []Node, m Node) []Node {
	links, first := b.links(m), -1
	for i, other := range matches {
		switch {
		case !other.About().Binds.Meets(links):
		case first < 0:
			first = i
		default:
			matches[first], matches[i] = b.join(matches[first], other), nil
		}
	}
	if first < 0 {
		return append(matches, m)
	}
	matches[first] = b.join(matches[first], m)
	return slices.DeleteFunc(matches, func(n Node) bool { return n == nil })
}

func (c *conjunction) join(operands []Node) {
	var behind []Node
	for _, n := range operands {
		f := n.About()
		if c.postponed == nil || c.links(n).Meets(c.certain) && !f.Binds.Or(f.Awaits).Meets(c.contested) {
			c.add(n)
		} else {
			behind = append(behind, n)
		}
	}
	if behind != nil || c.postponed != nil && len(c.islands) < 2 {
		c.settle()
	}
	for _, n := range behind {
		c.add(n)
	}
}

func (c *conjunction) add(n Node) {
	c.proceed()
	c.operands, c.certain = append(c.operands, n), c.certain.Or(n.About().Certain)
	links := c.links(n)
	if links.Empty() {
		return
	}
	island := links
	c.islands = slices.DeleteFunc(c.islands, func(other solution.Vars) bool {
		if other.Meets(links) {
			island = island.Or(other)
		}
		return other.Meets(links)
	})
	c.islands = append(c.islands, island)
}

// then adds a clause that applies to all that stands before it, and that reads
// an input of its own and some expressions.
func (c *conjunction) then(input Facts, exprs []*Expr, apply func(Node) Node) {
	for _, e := range exprs {
		input.use(e)
	}
	c.postponed, c.contested = append(c.postponed, apply), c.contested.Or(input.Mentions.Without(c.certain))
	if len(c.islands) < 2 || input.Once {
		c.settle()
	}
}

// settle makes one operator of all that has been gathered, and returns it.
func (c *conjunction) settle() Node {
	n, rest := c.operands[0], c.operands[1:]
	for len(rest) > 0 {
		i := c.next(c.links(n), rest)
		if m, ok := n.(*Match); ok && m.fansOutBefore(rest[i]) {
			n, rest[i] = rest[i], n
		}
		n = c.builder.join(n, rest[i])
		copy(rest[1:], rest[:i])
		rest = rest[1:]
	}
	for _, apply := range c.postponed {
		n = apply(n)
	}
	*c = conjunction{builder: c.builder, filters: c.filters}
	c.add(n)
	return n
}

// next chooses the operand to join once some variables are known: the first that
// shares one, or else that an equality compares with one, or else the first.
func (c *conjunction) next(known solution.Vars, rest []Node) int {
	first := func(links solution.Vars) int {
		return slices.IndexFunc(rest, func(n Node) bool { return n.About().Binds.Meets(links) && n.About().Awaits.Within(known) })
	}
	if i := first(known); i >= 0 {
		return i
	}
	var compared solution.Vars
	for _, e := range c.filters {
		if _, _, ok := e.operands(); ok && e.Mentions.Meets(known) {
			compared = compared.Or(e.Mentions)
		}
	}
	return max(0, first(compared))
}

// fansOutBefore reports whether the Match pairs up all subjects that have an
// object in common, only for a union to pick some of the pairs. The union, of
// plain patterns, is then the smaller.
func (m *Match) fansOutBefore(next Node) bool {
	u, ok := next.(*Union)
	if !ok || slices.ContainsFunc(u.Branches, func(n Node) bool { branch, ok := n.(*Match); return !ok || branch.Closures != nil }) {
		return false
	}
	shared := m.Binds.And(u.Certain).Without(solution.VarsOf(m.Graph.Var))
	if shared.Len() < 2 {
		return false
	}
	var objects solution.Vars
	for _, t := range m.Triples {
		if objects.Has(t.Object.Var) && !shared.Has(t.Object.Var) {
			return true
		}
		objects = objects.With(t.Object.Var)
	}
	return false
}
