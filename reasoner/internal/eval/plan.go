// Package eval evaluates a stratified program.
//
// A rule is compiled to a pipeline of steps, through which batches of rows are
// pushed: one column of IDs for each variable that is still needed. A step
// reads a relation in one of four ways:
//
//   - A stored relation is read in place, through its cursors.
//   - A derived relation is computed when it is first read, a component at a
//     time and semi-naively, and kept as a sorted run.
//   - Within its own component it is a few sorted runs that grow.
//   - A view is not kept at all. Each batch of bindings is its magic set: the
//     view's rules run for that batch, and the results join it at once.
package eval

import (
	"slices"
	"sync"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/cost"
	"github.com/scops/scops/reasoner/internal/depend"
)

// A Program is a closed, stratified program and what is known about it.
type Program struct {
	ast.Program
	// Views are the predicates, none recursive, to compute call by call.
	Views map[*ast.Predicate]bool
	// Parameters, if set, is a stored predicate that has exactly one tuple.
	Parameters *ast.Predicate
	// Model becomes the plan's own.
	Model *cost.Model
}

// A Plan can be run many times, also at once, on relations of about the sizes
// that its model knows. It orders each rule's body when the rule first runs.
type Plan struct {
	nodes      map[*ast.Predicate]*node
	components []*component
	goal       *rule
	parameters *ast.Predicate

	mu    sync.Mutex // guards the model
	model *cost.Model
}

// A node is a predicate of the plan.
type node struct {
	pred      *ast.Predicate
	number    int
	rules     []*rule
	component *component
	view      bool
	// triggers are the atoms of this predicate in the rules of its own component.
	triggers []trigger

	mu    sync.Mutex
	calls map[shape][]*pipeline
	whole func() float64 // the estimated work of deriving all of it
}

type component struct {
	number    int
	members   []*node
	recursive bool
	// complete says that no magic predicate restricts what is derived.
	complete bool
}

type rule struct {
	ast.Rule
	head      *node // nil for the rule of the goal
	recursive bool
	pipelines sync.Map // by shape
}

// A trigger is a rule to run on the new tuples of one of its atoms.
type trigger struct {
	rule    *rule
	literal int
}

// NewPlan prepares a program. Its goal may be absent if only Tuples is used.
func NewPlan(program Program) *Plan {
	p := &Plan{nodes: map[*ast.Predicate]*node{}, parameters: program.Parameters, model: program.Model}
	graph := depend.Of(program.Rules)
	for number, members := range graph.Members() {
		c := &component{number: number, recursive: graph.Cyclic[number], complete: true}
		for _, pred := range members {
			p.add(pred, c).view = program.Views[pred]
		}
		p.components = append(p.components, c)
	}
	for _, r := range program.Rules {
		p.define(&rule{Rule: r, head: p.nodes[r.Head.Pred]})
	}
	for _, c := range p.components {
		for _, n := range c.members {
			c.complete = c.complete && !n.pred.Magic && !slices.ContainsFunc(graph.Arcs[graph.Node[n.pred]],
				func(to int) bool { return !p.components[graph.Component[to]].complete })
		}
	}
	if program.Goal.Pred != nil {
		p.goal = &rule{Rule: p.goalRule(program.Goal)}
	}
	return p
}

func (p *Plan) add(pred *ast.Predicate, c *component) *node {
	n := &node{pred: pred, number: len(p.nodes), component: c}
	n.whole = sync.OnceValue(func() float64 {
		p.mu.Lock()
		defer p.mu.Unlock()
		return p.model.Work(pred, 0)
	})
	p.nodes[pred], c.members = n, append(c.members, n)
	return n
}

func (p *Plan) define(r *rule) {
	r.head.rules = append(r.head.rules, r)
	for i, l := range r.Body {
		if n := p.nodes[l.Atom.Pred]; n != nil && n.component == r.head.component {
			n.triggers, r.recursive = append(n.triggers, trigger{r, i}), true
		}
	}
}

// goalRule returns a rule whose heads are the instances of goal.
func (p *Plan) goalRule(goal ast.Atom) ast.Rule {
	n := p.nodes[goal.Pred]
	if n == nil {
		n = p.add(goal.Pred, &component{})
	}
	if n.view && len(n.rules) == 1 && goal.IsGeneral() {
		return n.rules[0].Rule
	}
	return goal.If(goal)
}

func (n *node) derived() bool { return len(n.rules) > 0 }

// width is the number of columns in the node's relation. A predicate with no
// arguments has one, which holds unit if the predicate is true.
func (n *node) width() int { return max(n.pred.Arity, 1) }
