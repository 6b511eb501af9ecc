package auto

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

const (
	// mostConsequences bounds the search from one atom.
	mostConsequences = 256
	// farthest keeps the pass linear in a very long body: atoms further apart are not compared.
	farthest = 64
)

// DropImplied removes a body atom that follows from another of the same body
// by single-atom rules, as Person(X) does from member(D,X) by a range.
func DropImplied(p ast.Program) ast.Program {
	i := implications{readers: map[*ast.Predicate][]ast.Rule{}, known: map[*ast.Predicate][]ast.Atom{}}
	for _, rule := range p.Rules {
		if atom, ok := soleAtom(rule); ok {
			i.readers[atom.Pred] = append(i.readers[atom.Pred], rule)
		}
	}
	result := ast.Program{Goal: p.Goal, Rules: make([]ast.Rule, len(p.Rules))}
	for n, rule := range p.Rules {
		for at := 0; at < len(rule.Body) && len(rule.Body) > 1; at++ {
			if i.followsFromOther(rule.Body, at) {
				rule.Body = slices.Delete(slices.Clone(rule.Body), at, at+1)
				at--
			}
		}
		result.Rules[n] = rule
	}
	return depend.Reachable(result)
}

type implications struct {
	readers map[*ast.Predicate][]ast.Rule // the single-atom rules, by that atom
	known   map[*ast.Predicate][]ast.Atom
}

func (i implications) followsFromOther(body []ast.Literal, at int) bool {
	target := body[at].Atom
	if body[at].Kind != ast.Positive {
		return false
	}
	for other := max(at-farthest, 0); other < min(at+farthest+1, len(body)); other++ {
		if other == at || body[other].Kind != ast.Positive {
			continue
		}
		consequences := i.consequences(body[other].Atom.Pred)
		for _, consequence := range consequences {
			if consequence.Pred != target.Pred {
				continue
			}
			if implied, _ := match(consequences[0], body[other].Atom, consequence); sameAtom(implied, target) {
				return true
			}
		}
	}
	return false
}

// consequences returns the general atom of p, and then atoms that follow from it.
func (i implications) consequences(p *ast.Predicate) []ast.Atom {
	if atoms, ok := i.known[p]; ok {
		return atoms
	}
	atoms := []ast.Atom{p.General()}
	seen := map[form]bool{formOf(atoms[0], atoms[0]): true}
	for n := 0; n < len(atoms) && len(atoms) < mostConsequences; n++ {
		for _, rule := range i.readers[atoms[n].Pred] {
			head, ok := match(rule.Body[0].Atom, atoms[n], rule.Head)
			if !ok {
				continue
			}
			if f := formOf(atoms[0], head); !seen[f] {
				seen[f], atoms = true, append(atoms, head)
			}
		}
	}
	i.known[p] = atoms
	return atoms
}
