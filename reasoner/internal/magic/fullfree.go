package magic

import "github.com/scops/scops/reasoner/internal/ast"

// CollapseFullFree takes the result of a magic-set rewriting. Where all of a
// predicate is demanded, it drops the rules that serve narrower demands, and
// makes whatever raised those demands ask for everything.
func CollapseFullFree(p ast.Program) ast.Program {
	fullFree := map[*ast.Predicate]*ast.Predicate{}
	for _, rule := range p.Rules {
		if head := rule.Head.Pred; head.Magic && head.Arity == 0 {
			fullFree[head.Origin] = head
		}
	}
	if len(fullFree) == 0 {
		return p
	}
	rules := make([]ast.Rule, 0, len(p.Rules))
	for _, rule := range p.Rules {
		if head := rule.Head.Pred; head.Magic && fullFree[head.Origin] != nil {
			rule.Head = fullFree[head.Origin].Of()
		}
		if guardOf(rule) == nil || !asksForItself(rule) {
			rules = append(rules, rule)
		}
	}
	return ast.Program{Rules: demanded(rules), Goal: p.Goal}
}

// demanded filters rules in place, keeping those whose guard a chain of magic
// rules leads to from a seed. No rule has a narrower demand as its head any
// more, so their rules go, and with them the demands that only they raised.
func demanded(rules []ast.Rule) []ast.Rule {
	raises := map[*ast.Predicate][]*ast.Predicate{} // by guard; nil stands for none
	for _, rule := range rules {
		if rule.Head.Pred.Magic {
			guard := guardOf(rule)
			raises[guard] = append(raises[guard], rule.Head.Pred)
		}
	}
	raised := map[*ast.Predicate]bool{nil: true}
	for queue := []*ast.Predicate{nil}; len(queue) > 0; queue = queue[1:] {
		for _, magic := range raises[queue[0]] {
			if !raised[magic] {
				raised[magic] = true
				queue = append(queue, magic)
			}
		}
	}
	kept := rules[:0]
	for _, rule := range rules {
		if raised[guardOf(rule)] {
			kept = append(kept, rule)
		}
	}
	return kept
}

// guardOf returns the magic predicate that guards a rule, or nil.
func guardOf(rule ast.Rule) *ast.Predicate {
	if len(rule.Body) > 0 && rule.Body[0].Kind == ast.Positive && rule.Body[0].Atom.Pred.Magic {
		return rule.Body[0].Atom.Pred
	}
	return nil
}
