package auto

import (
	"strconv"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/cost"
	"github.com/scops/scops/reasoner/internal/depend"
)

// copyBudget bounds the atoms in all copies together.
const copyBudget = 8000

// CopyPerCall gives each atom with a bound argument its own copy of the lower
// component that defines it. Its binders then close no cycle, and no free call
// spoils it. Free calls share one copy, as all calls do once a budget is spent.
// A transitive predicate becomes a search from the end that its call binds.
func CopyPerCall(p ast.Program, model *cost.Model) ast.Program {
	c := &copier{
		definitions: p.Definitions(), graph: depend.Of(p.Rules), model: model,
		shared: map[int]instance{}, made: map[*ast.Predicate]int{}, budget: copyBudget,
	}
	c.sizes = make([]int, len(c.graph.Cyclic))
	for _, rule := range p.Rules {
		c.sizes[c.graph.ComponentOf(rule.Head.Pred)] += 1 + len(rule.Body)
	}
	result := ast.Program{Goal: p.Goal}
	c.call(instance{}, p.Goal.Pred, ast.Vars{}.Positions(p.Goal))
	for ; len(c.tasks) > 0; c.tasks = c.tasks[1:] {
		t := c.tasks[0]
		for _, rule := range linearise(c.definitions[t.pred], c.extendsAtEnd(t)) {
			result.Rules = append(result.Rules, c.copy(rule, t))
		}
	}
	return result
}

type copier struct {
	definitions map[*ast.Predicate][]ast.Rule
	graph       *depend.Graph
	model       *cost.Model
	sizes       []int // the atoms in the rules of each component

	shared map[int]instance // by component
	made   map[*ast.Predicate]int
	tasks  []task
	budget int
}

// An instance is a copy of a component: the copies of its predicates.
type instance map[*ast.Predicate]*ast.Predicate

// A task is a predicate whose rules are to be copied, and how it is first called.
type task struct {
	in    instance
	pred  *ast.Predicate
	bound uint64
}

// call returns the copy of p in an instance. The first copy of all is p itself.
func (c *copier) call(in instance, p *ast.Predicate, bound uint64) *ast.Predicate {
	if in[p] != nil {
		return in[p]
	}
	in[p] = p
	if c.made[p]++; c.made[p] > 1 {
		in[p] = &ast.Predicate{Name: p.Name + "#" + strconv.Itoa(c.made[p]), Arity: p.Arity, Origin: p}
	}
	c.tasks = append(c.tasks, task{in, p, bound})
	return in[p]
}

func (c *copier) copy(rule ast.Rule, t task) ast.Rule {
	bound := cost.BoundBy(rule.Head, t.bound)
	copied := ast.Rule{Head: t.in[t.pred].Of(rule.Head.Args...)}
	for _, l := range c.model.SIPS(rule, bound) {
		redirected := ast.Rule{Body: []ast.Literal{l}}.MapAtoms(func(atom ast.Atom) ast.Atom {
			return c.callee(t, atom.Pred, bound.Positions(atom), l.Kind == ast.Aggregation).Of(atom.Args...)
		})
		copied.Body = append(copied.Body, redirected.Body[0])
		l.Bind(bound)
	}
	return copied
}

// callee returns the predicate that an atom in a rule of a task is to call.
// Within braces, other atoms may bind what the rule does not.
func (c *copier) callee(t task, p *ast.Predicate, bound uint64, inBraces bool) *ast.Predicate {
	component := c.graph.ComponentOf(p)
	switch {
	case len(c.definitions[p]) == 0:
		return p
	case component == c.graph.ComponentOf(t.pred):
		return c.call(t.in, p, bound)
	case (bound != 0 || inBraces) && c.sizes[component] <= c.budget:
		c.budget -= c.sizes[component]
		return c.call(instance{}, p, bound)
	case c.shared[component] == nil:
		c.shared[component] = instance{}
	}
	return c.call(c.shared[component], p, bound)
}

// extendsAtEnd chooses the direction in which to search a transitive predicate.
// With both ends bound, magic sets follow the link first.
func (c *copier) extendsAtEnd(t task) bool {
	const start, end = 1, 2
	if t.bound&(start|end) == start|end {
		return c.model.Fanout(t.pred, end) < c.model.Fanout(t.pred, start)
	}
	return t.bound&end == 0
}
