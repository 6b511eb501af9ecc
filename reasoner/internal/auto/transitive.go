package auto

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// isTransitivity reports whether a rule is "p(X,Z) :- p(X,Y), p(Y,Z)", in
// either order, and with any further arguments the same in all three atoms.
func isTransitivity(rule ast.Rule) bool {
	head := rule.Head
	if len(rule.Body) != 2 || len(head.Args) < 2 || slices.ContainsFunc(rule.Body, func(l ast.Literal) bool {
		return l.Kind != ast.Positive || l.Atom.Pred != head.Pred
	}) {
		return false
	}
	first, second := rule.Body[0].Atom, rule.Body[1].Atom
	if first.Args[0] != head.Args[0] {
		first, second = second, first
	}
	via := first.Args[1]
	return head.IsGeneral() && via.IsVar() && occurrences(via, head) == 0 &&
		sameAtom(first, between(head, head.Args[0], via)) && sameAtom(second, between(head, via, head.Args[1]))
}

// between returns an atom with other ends.
func between(atom ast.Atom, from, to ast.Term) ast.Atom {
	return atom.Pred.Of(append([]ast.Term{from, to}, atom.Args[2:]...)...)
}

func transitivePredicates(p ast.Program) map[*ast.Predicate]bool {
	transitive := map[*ast.Predicate]bool{}
	for _, rule := range p.Rules {
		if isTransitivity(rule) {
			transitive[rule.Head.Pred] = true
		}
	}
	return transitive
}

// RecogniseClosures restates a linear transitive closure, which can be searched
// well from one end only, with the rule of transitivity.
func RecogniseClosures(p ast.Program) ast.Program {
	definitions := p.Definitions()
	result := ast.Program{Goal: p.Goal, Rules: slices.Clone(p.Rules)}
	for i, rule := range p.Rules {
		rules := definitions[rule.Head.Pred]
		base := slices.IndexFunc(rules[:min(len(rules), 2)], isAlias)
		if len(rules) != 2 || base < 0 || len(rule.Body) != 2 {
			continue
		}
		link := rules[base].Body[0].Atom
		for at, l := range rule.Body {
			if l.Atom.Pred != link.Pred || link.Pred == rule.Head.Pred {
				continue
			}
			restated := ast.Rule{Head: rule.Head, Body: slices.Clone(rule.Body)}
			var ok bool
			if restated.Body[at].Atom, ok = match(link, l.Atom, rules[base].Head); ok && isTransitivity(restated) {
				result.Rules[i] = restated
			}
		}
	}
	return result
}

// IsolateLinks gives each transitive predicate two rules: that of transitivity,
// and one that copies from a new predicate, which takes over all the others.
func IsolateLinks(p ast.Program) ast.Program {
	transitive := transitivePredicates(p)
	links := map[*ast.Predicate]*ast.Predicate{}
	result := ast.Program{Goal: p.Goal}
	for _, rule := range p.Rules {
		pred := rule.Head.Pred
		if !transitive[pred] {
			result.Rules = append(result.Rules, rule)
			continue
		}
		if links[pred] == nil {
			links[pred] = &ast.Predicate{Name: pred.Name + "#step", Arity: pred.Arity}
			head, first, second := chainOf(pred)
			result.Rules = append(result.Rules, head.If(links[pred].General()), head.If(first, second))
		}
		if !isTransitivity(rule) {
			rule.Head.Pred = links[pred]
			result.Rules = append(result.Rules, rule)
		}
	}
	return result
}

// chainOf returns the atoms of the rule of transitivity.
func chainOf(p *ast.Predicate) (head, first, second ast.Atom) {
	head, via := p.General(), ast.NthVar(p.Arity)
	return head, between(head, head.Args[0], via), between(head, via, head.Args[1])
}

// linearise turns the two rules of a transitive predicate into a graph search:
// it extends the paths that it has by one link, at their end or at their start.
// Any other rules are returned as they are.
func linearise(rules []ast.Rule, atEnd bool) []ast.Rule {
	if len(rules) != 2 || !isTransitivity(rules[1]) || !isAlias(rules[0]) {
		return rules
	}
	base := rules[0]
	head, first, second := chainOf(base.Head.Pred)
	if !atEnd {
		first, second = second, first
	}
	link, _ := match(base.Head, second, base.Body[0].Atom)
	return []ast.Rule{base, head.If(first, link)}
}
