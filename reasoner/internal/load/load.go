// Package load closes a program: it draws from a source the rules and the
// stored relations that some predicates depend on.
package load

import (
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// An Input is a stored relation that a closed program reads.
type Input struct {
	// Pred is the predicate that the rules read, and Of is the one whose facts
	// it holds. They differ if that one has rules as well.
	Pred, Of *ast.Predicate
	Relation tuple.Relation
}

// Close returns the rules and facts that roots depend on. A predicate that has
// both gets a first rule that copies from a stored predicate of its own.
func Close(source ast.Source, roots ...*ast.Predicate) ([]ast.Rule, []Input, error) {
	var closed []ast.Rule
	var inputs []Input
	var queue []*ast.Predicate
	reached := map[*ast.Predicate]bool{}
	reach := func(p *ast.Predicate) {
		if !reached[p] && p.Builtin == nil {
			reached[p], queue = true, append(queue, p)
		}
	}
	for _, p := range roots {
		reach(p)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		rules, err := source.Rules(p)
		if err != nil {
			return nil, nil, err
		}
		input := Input{Pred: p, Of: p}
		if p.Arity > 0 {
			if input.Relation, err = source.Facts(p); err != nil {
				return nil, nil, err
			}
		}
		if input.Relation != nil {
			if len(rules) > 0 {
				input.Pred = &ast.Predicate{Name: p.Name + "#stored", Arity: p.Arity, Origin: p}
				closed = append(closed, p.General().If(input.Pred.General()))
			}
			inputs = append(inputs, input)
		}
		for _, rule := range rules {
			closed = append(closed, separateLocals(rule))
			for atom := range rule.Atoms() {
				reach(atom.Pred)
			}
		}
	}
	return closed, inputs, nil
}

// separateLocals renames variables so that no two elements of the rule's
// aggregates share a local one. A rewriting can then move literals out of braces.
func separateLocals(rule ast.Rule) ast.Rule {
	if !slices.ContainsFunc(rule.Body, func(l ast.Literal) bool { return l.Kind == ast.Aggregation }) {
		return rule
	}
	globals, inRule, claimed := rule.Globals(), ast.Vars{}, ast.Vars{}
	for _, l := range rule.Body {
		inRule.Add(slices.Collect(l.Terms())...)
	}
	claim := func(name string) string {
		unique := name
		for n := 1; claimed[unique] || unique != name && inRule[unique]; n++ {
			unique = name + "_" + strconv.Itoa(n)
		}
		claimed[unique] = true
		return unique
	}
	separate := func(element ast.Element) ast.Element {
		names := map[string]string{}
		renamed := ast.Rule{Head: ast.Atom{Args: element.Terms}, Body: element.Body}.MapTerms(func(t ast.Term) ast.Term {
			if globals.Covers(t) {
				return t
			}
			if names[t.Var] == "" {
				names[t.Var] = claim(t.Var)
			}
			return ast.Var(names[t.Var])
		})
		return ast.Element{Terms: renamed.Head.Args, Body: renamed.Body}
	}
	body := make([]ast.Literal, len(rule.Body))
	for i, l := range rule.Body {
		body[i] = l.MapElements(separate)
	}
	return ast.Rule{Head: rule.Head, Body: body}
}
