package eval

import (
	"math"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/cost"
)

// A compiler turns the literals of one body, in order, into steps.
type compiler struct {
	plan     *Plan
	rule     *rule
	pipeline *pipeline
	slots    map[string]int // of the bound variables
	bound    ast.Vars
}

func (p *Plan) compile(r *rule, s shape) (*pipeline, error) {
	switch {
	case s.called:
		given := padded(selected(r.Head.Args, s.bound))
		return p.compileBody(r, given, slices.Concat(given, selected(r.Head.Args, s.wanted)), s.trigger)
	case s.trigger != cost.NoLiteral:
		return p.compileBody(r, padded(r.Body[s.trigger].Atom.Args), padded(r.Head.Args), s.trigger)
	}
	return p.compileBody(r, nil, padded(r.Head.Args), s.trigger)
}

// compileBody compiles a body that starts from supplied tuples, if given names
// their columns, and yields head.
func (p *Plan) compileBody(r *rule, given, head []ast.Term, trigger int) (*pipeline, error) {
	c := &compiler{plan: p, rule: r, pipeline: &pipeline{rule: r.Rule}, slots: map[string]int{}, bound: ast.Vars{}}
	if given != nil {
		s := c.add(readSupplied, ast.Literal{}, c.arguments(given, true)...)
		if s.rows = 1; trigger != cost.NoLiteral {
			s.literal = r.Body[trigger]
		}
	}
	// Unsolved, a recursion through f(N) and f(N-1) would scan all of f in each round.
	body := ast.SolveOffsets(r.Body, func(sum, base ast.Term) bool {
		return !c.bound.Covers(base) && (c.bound.Covers(sum) || ast.Matched(r.Body, sum))
	})
	order := p.model.Order(ast.Rule{Head: r.Head, Body: body}, c.bound, trigger)
	if math.IsInf(order.Work, 1) {
		return nil, errUnsafe
	}
	for _, next := range order.Steps {
		first := len(c.pipeline.steps)
		if err := c.literal(body[next.Literal], next.Literal < trigger); err != nil {
			return nil, err
		}
		for _, s := range c.pipeline.steps[first:] {
			s.rows = next.Rows
		}
	}
	for _, t := range head {
		if !c.bound.Covers(t) {
			return nil, errUnsafe
		}
		c.pipeline.head = append(c.pipeline.head, c.operand(t))
	}
	if last := len(c.pipeline.steps) - 1; last >= 0 && c.pipeline.steps[last].node != nil {
		c.pipeline.size = p.model.Fanout(c.pipeline.steps[last].node.pred, 0)
	}
	c.pipeline.analyse(p.parameters)
	return c.pipeline, nil
}

// literal compiles l. Of a relation that is growing, a literal before the
// trigger reads only the stable part, so that no combination is made twice.
func (c *compiler) literal(l ast.Literal, beforeTrigger bool) error {
	switch l.Kind {
	case ast.Aggregation:
		return c.aggregate(l)
	case ast.Comparison:
		left, right := l.Left, l.Right
		if !c.bound.CoversExpr(left) {
			left, right = right, left // only an equation has a free side
		}
		c.relate(l, c.expression(l, left), right)
		return nil
	case ast.Positive, ast.Negative:
	}
	n, kind, terms := c.plan.nodes[l.Atom.Pred], readRelation, padded(l.Atom.Args)
	switch {
	case n.pred.Builtin != nil:
		kind, terms = callBuiltin, l.Atom.Args
	case n.view:
		kind, terms = callView, l.Atom.Args
	case c.rule.owns(n) && beforeTrigger:
		kind = readStable
	case c.rule.owns(n):
		kind = readGrowing
	}
	s := c.add(kind, l, c.arguments(terms, l.Kind == ast.Positive)...)
	s.node, s.negated = n, l.Kind == ast.Negative
	if n.view {
		s.work = c.plan.model.Work(n.pred, positions(s.args, isKnown))
	}
	return nil
}

// relate compiles "left Op right", which assigns if right is a free variable.
func (c *compiler) relate(l ast.Literal, left operand, right *ast.Expr) {
	if name, ok := right.Variable(); ok && !c.bound[name] {
		result := c.fresh()
		c.add(calculateValue, l, given(left), result).operator = ast.Leaf
		c.slots[name], c.bound[name] = result.slot, true
		return
	}
	c.add(compareValues, l, given(left), given(c.expression(l, right))).comparator = l.Op
}

// expression compiles e to a step for each operator, so that rows for which
// one is undefined are gone before the next.
func (c *compiler) expression(l ast.Literal, e *ast.Expr) operand {
	if e.Op == ast.Leaf {
		return c.operand(e.Term)
	}
	args := []argument{given(c.expression(l, e.Left))}
	if e.Right != nil {
		args = append(args, given(c.expression(l, e.Right)))
	}
	result := c.fresh()
	c.add(calculateValue, l, append(args, result)...).operator = e.Op
	return result.operand
}

// aggregate compiles each element like a call that is given the group: the
// global variables within the braces.
func (c *compiler) aggregate(l ast.Literal) error {
	var group []ast.Term
	for t := range (ast.Literal{Kind: ast.Aggregation, Aggregate: l.Aggregate}).Terms() {
		if c.bound[t.Var] && !slices.Contains(group, t) {
			group = append(group, t)
		}
	}
	group = padded(group)
	width := 1
	for _, element := range l.Aggregate.Elements {
		width = max(width, len(element.Terms))
	}
	var elements []*pipeline
	for _, element := range l.Aggregate.Elements {
		// No value is tuple.None, so filling up with it keeps tuples of different lengths apart.
		filling := slices.Repeat([]ast.Term{ast.Const(tuple.None)}, width-len(element.Terms))
		head := slices.Concat(group, element.Terms, filling)
		inner := ast.Rule{Head: ast.Atom{Args: head}, Body: element.Body}
		compiled, err := c.plan.compileBody(&rule{Rule: inner}, group, head, cost.NoLiteral)
		if err != nil {
			return err
		}
		compiled.rule = c.rule.Rule
		elements = append(elements, compiled)
	}
	result := c.fresh()
	c.add(foldAggregate, l, append(c.arguments(group, false), result)...).elements = elements
	c.relate(l, result.operand, l.Right)
	return nil
}

func (c *compiler) add(kind stepKind, l ast.Literal, args ...argument) *step {
	s := &step{kind: kind, literal: l, args: args}
	c.pipeline.steps = append(c.pipeline.steps, s)
	return s
}

// arguments gives a slot to each free variable among terms, and binds it if asked to.
func (c *compiler) arguments(terms []ast.Term, binds bool) []argument {
	args := make([]argument, len(terms))
	for i, t := range terms {
		if first := slices.Index(terms, t); first < i {
			args[i] = args[first]
		} else if c.bound.Covers(t) {
			args[i] = given(c.operand(t))
		} else if args[i] = c.fresh(); binds {
			c.slots[t.Var], c.bound[t.Var] = args[i].slot, true
		}
	}
	return args
}

func (c *compiler) fresh() argument {
	c.pipeline.slots++
	return argument{operand: operand{slot: c.pipeline.slots - 1}}
}

func (c *compiler) operand(t ast.Term) operand {
	if t.IsVar() {
		return operand{slot: c.slots[t.Var]}
	}
	return operand{slot: noSlot, constant: t.Const}
}

func given(o operand) argument { return argument{operand: o, known: true} }

// padded returns terms, or unit in place of none.
func padded(terms []ast.Term) []ast.Term {
	if len(terms) == 0 {
		return []ast.Term{ast.Const(unit)}
	}
	return terms
}

// selected returns the items whose bits are set.
func selected[T any](items []T, set uint64) []T {
	var chosen []T
	for i, item := range items {
		if set>>i&1 == 1 {
			chosen = append(chosen, item)
		}
	}
	return chosen
}
