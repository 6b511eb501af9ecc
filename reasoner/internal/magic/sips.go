package magic

import (
	"maps"
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// A SIPS, a sideways information passing strategy, returns the body of a safe
// rule in an order of evaluation, given the variables that the head binds.
// Bindings pass from each literal to those after it. It may change bound.
type SIPS func(rule ast.Rule, bound ast.Vars) []ast.Literal

// LeftToRight keeps the written order, except that a literal which needs a
// variable waits until another has bound it.
func LeftToRight(rule ast.Rule, bound ast.Vars) []ast.Literal {
	if !slices.ContainsFunc(rule.Body, mayWait) {
		return rule.Body
	}
	globals := rule.Globals()
	order := make([]ast.Literal, 0, len(rule.Body))
	var waiting []ast.Literal
	take := func(l ast.Literal) bool {
		if !l.Ready(bound, globals) {
			return false
		}
		l.Bind(bound)
		order = append(order, l)
		return true
	}
	for _, l := range rule.Body {
		if take(l) {
			waiting = takeAll(waiting, take)
		} else {
			waiting = append(waiting, l)
		}
	}
	return append(order, waiting...)
}

func mayWait(l ast.Literal) bool { return l.Kind != ast.Positive || l.Atom.Pred.Builtin != nil }

// takeAll offers literals to take until it wants no more, and returns the rest.
func takeAll(literals []ast.Literal, take func(ast.Literal) bool) []ast.Literal {
	for before := -1; before != len(literals); {
		before = len(literals)
		rest := literals[:0]
		for _, l := range literals {
			if !take(l) {
				rest = append(rest, l)
			}
		}
		literals = rest
	}
	return literals
}

// elementOrder orders the body of an aggregate's element, in which the rule's
// global variables are known.
func elementOrder(e ast.Element, globals ast.Vars) []ast.Literal {
	return LeftToRight(ast.Rule{Head: ast.Atom{Args: e.Terms}, Body: e.Body}, maps.Clone(globals))
}
