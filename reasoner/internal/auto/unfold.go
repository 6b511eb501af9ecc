package auto

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// Unfold resolves away the rules with one body atom, so that a predicate
// becomes a union of stored relations and real joins. That breaks the cycles of
// inverses and equivalences. Past a budget, rules stay as they are.
func Unfold(p ast.Program) ast.Program {
	u := unfolding{definitions: p.Definitions(), transitive: transitivePredicates(p), budget: 4*len(p.Rules) + 10000}
	result := ast.Program{Goal: p.Goal}
	reached := map[*ast.Predicate]bool{p.Goal.Pred: true}
	for queue := []*ast.Predicate{p.Goal.Pred}; len(queue) > 0; queue = queue[1:] {
		rules := u.definitions[queue[0]]
		// A goal with one rule stays a query about predicates, which can be cached.
		if isQuery := queue[0] == p.Goal.Pred && len(rules) == 1; len(rules) > 0 && !isQuery {
			rules = u.unfold(queue[0])
		}
		result.Rules = append(result.Rules, rules...)
		for _, rule := range rules {
			for atom := range rule.Atoms() {
				if !reached[atom.Pred] {
					reached[atom.Pred], queue = true, append(queue, atom.Pred)
				}
			}
		}
	}
	return result
}

type unfolding struct {
	definitions map[*ast.Predicate][]ast.Rule
	transitive  map[*ast.Predicate]bool
	budget      int
}

// unfold walks the single-atom rules down from p. Each stop is a rule
// "p(...) :- atom", which is replaced by those that the atom's own rules give.
//
// A join that contains the atom of a stop is dropped, by induction on the
// height of a derivation: that atom has a lower one, and gives the head alone.
func (u *unfolding) unfold(p *ast.Predicate) []ast.Rule {
	var kept, joins []ast.Rule
	stops := []ast.Rule{p.General().If(p.General())}
	seen := map[form]bool{formOf(p.General(), p.General()): true}
	for n := 0; n < len(stops); n++ {
		head, atom := stops[n].Head, stops[n].Body[0].Atom
		if n > 0 && !u.shouldEnter(head, atom) {
			kept = append(kept, stops[n])
			continue
		}
		for _, rule := range u.definitions[atom.Pred] {
			u.budget--
			if n > 0 {
				var unifies bool
				// The chains of a transitive atom are the head's own, or cannot matter.
				if isTransitivity(rule) {
					continue
				} else if rule, unifies = resolve(head, atom, rule); !unifies {
					continue
				}
			}
			if next, single := soleAtom(rule); !single {
				joins = append(joins, rule)
			} else if f := formOf(rule.Head, next); !seen[f] {
				seen[f], stops = true, append(stops, rule)
			}
		}
	}
	for _, rule := range joins {
		if !slices.ContainsFunc(rule.Body, func(l ast.Literal) bool {
			return l.Kind == ast.Positive && seen[formOf(rule.Head, l.Atom)]
		}) {
			kept = append(kept, rule)
		}
	}
	return kept
}

// shouldEnter reports whether to replace "head :- atom" by the rules of atom.
// A transitive predicate is better searched as a graph than unfolded into a
// join with itself, unless the rule does not need the chains.
func (u *unfolding) shouldEnter(head, atom ast.Atom) bool {
	if len(u.definitions[atom.Pred]) == 0 || u.budget < len(u.definitions[atom.Pred]) {
		return false
	}
	if !u.transitive[atom.Pred] {
		return true
	}
	from, to := atom.Args[0], atom.Args[1]
	occurs := func(t ast.Term, times int) bool { return t.IsVar() && occurrences(t, head, atom) == times }
	if occurs(from, 1) || occurs(to, 1) {
		return true // a chain starts and ends with a link
	}
	return u.transitive[head.Pred] && occurs(from, 2) && occurs(to, 2) &&
		slices.Contains(head.Args[:2], from) && slices.Contains(head.Args[:2], to)
}

// InlineAliases replaces a predicate that only renames another, or turns it
// round, by that other.
func InlineAliases(p ast.Program) ast.Program {
	aliases := map[*ast.Predicate]ast.Rule{}
	for pred, rules := range p.Definitions() {
		if len(rules) == 1 && pred != p.Goal.Pred && isAlias(rules[0]) {
			aliases[pred] = rules[0]
		}
	}
	inline := func(atom ast.Atom) ast.Atom {
		// Pruning has removed the cycles that consist of aliases.
		for alias, ok := aliases[atom.Pred]; ok; alias, ok = aliases[atom.Pred] {
			atom, _ = match(alias.Head, atom, alias.Body[0].Atom)
		}
		return atom
	}
	result := ast.Program{Goal: p.Goal}
	for _, rule := range p.Rules {
		if _, gone := aliases[rule.Head.Pred]; !gone {
			result.Rules = append(result.Rules, rule.MapAtoms(inline))
		}
	}
	return result
}

func isAlias(rule ast.Rule) bool {
	atom, single := soleAtom(rule)
	return single && atom.Pred.Builtin == nil && rule.Head.IsGeneral() && !slices.ContainsFunc(atom.Args, func(t ast.Term) bool {
		return t.IsVar() && (occurrences(t, atom) != 1 || occurrences(t, rule.Head) != 1)
	})
}
