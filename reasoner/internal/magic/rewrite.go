// Package magic rewrites a program so that evaluating it bottom-up derives only
// what its goal needs. The method is that of Alviano, Leone, Veltri and Zangari,
// "Enhancing magic sets with an application to ontological reasoning" (2019);
// docs/magic-sets.md tells where this package departs from it.
//
// In the result every rule but the seed starts with a magic atom, its guard.
// Ordinary predicates keep their identity.
package magic

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

// Classic applies magic sets with every binder that sips offers. The result
// may be recursive where p is not, and then need not be stratified.
func Classic(p ast.Program, sips SIPS) ast.Program {
	return newRewriter(p, sips).rewrite()
}

// Restricted applies magic sets without the binders that would merge two
// components of p. A stratified program stays stratified.
func Restricted(p ast.Program, sips SIPS) ast.Program {
	r := newRewriter(p, sips)
	r.cycles = newCycleGuard(r.graph, r.derived)
	return r.rewrite()
}

type rewriter struct {
	program     ast.Program
	sips        SIPS
	graph       *depend.Graph
	definitions map[*ast.Predicate][]int // indexes into program.Rules
	cycles      *cycleGuard              // nil if any binder will do

	magic      map[adorned]*ast.Predicate
	queue      []*ast.Predicate // magic predicates whose rules are still to be made
	magicRules []ast.Rule
}

type adorned struct {
	pred      *ast.Predicate
	adornment string
}

func newRewriter(p ast.Program, sips SIPS) *rewriter {
	p = depend.Reachable(p)
	r := &rewriter{
		program:     p,
		sips:        sips,
		graph:       depend.Of(p.Rules),
		definitions: map[*ast.Predicate][]int{},
		magic:       map[adorned]*ast.Predicate{},
	}
	for i, rule := range p.Rules {
		r.definitions[rule.Head.Pred] = append(r.definitions[rule.Head.Pred], i)
	}
	return r
}

// rewrite returns the seed, the magic rules, and the guarded rules in the order
// of their originals.
func (r *rewriter) rewrite() ast.Program {
	goal := r.program.Goal
	if !r.derived(goal.Pred) {
		return r.program
	}
	r.magicRules = []ast.Rule{{Head: r.demand(goal, nil)}}
	guarded := make([][]ast.Rule, len(r.program.Rules))
	for ; len(r.queue) > 0; r.queue = r.queue[1:] {
		magic := r.queue[0]
		for _, i := range r.definitions[magic.Origin] {
			guarded[i] = append(guarded[i], r.guard(r.program.Rules[i], magic))
		}
	}
	return ast.Program{Rules: append(r.magicRules, slices.Concat(guarded...)...), Goal: goal}
}

func (r *rewriter) derived(p *ast.Predicate) bool { return r.definitions[p] != nil }

// demand returns the magic atom that asks for an atom with some variables bound.
func (r *rewriter) demand(atom ast.Atom, bound ast.Vars) ast.Atom {
	marks, arity := make([]byte, len(atom.Args)), 0
	for i, t := range atom.Args {
		if marks[i] = 'f'; bound.Covers(t) {
			marks[i] = 'b'
			arity++
		}
	}
	key := adorned{atom.Pred, string(marks)}
	magic := r.magic[key]
	if magic == nil {
		magic = &ast.Predicate{
			Name:      "m#" + atom.Pred.Name + "#" + key.adornment,
			Arity:     arity,
			Origin:    atom.Pred,
			Magic:     true,
			Adornment: key.adornment,
		}
		r.magic[key] = magic
		r.queue = append(r.queue, magic)
	}
	return magicAtom(magic, atom)
}

// magicAtom applies a magic predicate to the arguments of atom that it binds.
func magicAtom(magic *ast.Predicate, atom ast.Atom) ast.Atom {
	args := make([]ast.Term, 0, magic.Arity)
	for i, t := range atom.Args {
		if magic.Adornment[i] == 'b' {
			args = append(args, t)
		}
	}
	return magic.Of(args...)
}

// guard returns rule as it serves the demand of one magic predicate, and makes
// a magic rule for each of its calls.
func (r *rewriter) guard(rule ast.Rule, magic *ast.Predicate) ast.Rule {
	from := caller{guard: magicAtom(magic, rule.Head)}
	if slices.ContainsFunc(rule.Body, func(l ast.Literal) bool { return l.Kind == ast.Aggregation }) {
		from.globals = rule.Globals()
	}
	bound := ast.Vars{}
	bound.Add(from.guard.Args...)
	body := r.sips(rule, bound)
	for i, l := range body {
		if l.Kind != ast.Aggregation {
			r.call(l.Atom, from, body[:i])
			continue
		}
		for _, element := range l.Aggregate.Elements {
			before := withoutCaptured(nearest(body[:i]), element, from.globals)
			for _, inner := range elementOrder(element, from.globals) {
				r.call(inner.Atom, from, before)
				before = append(before, inner)
			}
		}
	}
	return ast.Rule{Head: rule.Head, Body: slices.Concat([]ast.Literal{{Atom: from.guard}}, body)}
}

// call makes the magic rule of an atom that comes after some literals, if rules
// define it.
func (r *rewriter) call(atom ast.Atom, from caller, before []ast.Literal) {
	if !r.derived(atom.Pred) {
		return
	}
	body, bound := r.binders(atom.Pred, from, nearest(before))
	if rule := (ast.Rule{Head: r.demand(atom, bound), Body: body}); !asksForItself(rule) {
		r.magicRules = append(r.magicRules, rule)
	}
}

// asksForItself reports whether a magic rule's head is its own guard.
func asksForItself(rule ast.Rule) bool {
	guard := rule.Body[0].Atom
	return guard.Pred == rule.Head.Pred && slices.Equal(guard.Args, rule.Head.Args)
}
