package auto

import (
	"encoding/binary"
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// soleAtom returns the body of a rule that has one positive atom and nothing else.
func soleAtom(rule ast.Rule) (ast.Atom, bool) {
	if len(rule.Body) != 1 || rule.Body[0].Kind != ast.Positive {
		return ast.Atom{}, false
	}
	return rule.Body[0].Atom, true
}

// match returns the image of atom under the substitution that takes pattern to
// instance, if there is one. Every variable of atom must occur in pattern.
func match(pattern, instance, atom ast.Atom) (ast.Atom, bool) {
	for i, t := range pattern.Args {
		if t.IsVar() {
			t = instance.Args[slices.Index(pattern.Args, t)]
		}
		if t != instance.Args[i] {
			return ast.Atom{}, false
		}
	}
	return atom.MapTerms(func(t ast.Term) ast.Term {
		if !t.IsVar() {
			return t
		}
		return instance.Args[slices.Index(pattern.Args, t)]
	}), true
}

// resolve returns "head :- the body of rule", given "head :- atom", if atom
// unifies with the head of rule. Its variables are named in order.
func resolve(head, atom ast.Atom, rule ast.Rule) (ast.Rule, bool) {
	// A scoped term tells the variables of rule from those of head and atom.
	type scoped struct {
		ast.Term
		inRule bool
	}
	equals := map[scoped]scoped{}
	find := func(t ast.Term, inRule bool) scoped {
		s := scoped{t, inRule && t.IsVar()}
		for next, linked := equals[s]; linked; next, linked = equals[s] {
			s = next
		}
		return s
	}
	for i, t := range atom.Args {
		switch a, b := find(t, false), find(rule.Head.Args[i], true); {
		case a == b:
		case b.IsVar():
			equals[b] = a
		case a.IsVar():
			equals[a] = b
		default:
			return ast.Rule{}, false
		}
	}
	var named []scoped
	rename := func(inRule bool) func(ast.Term) ast.Term {
		return func(t ast.Term) ast.Term {
			s := find(t, inRule)
			if !s.IsVar() {
				return s.Term
			}
			if !slices.Contains(named, s) {
				named = append(named, s)
			}
			return ast.NthVar(slices.Index(named, s))
		}
	}
	head = head.MapTerms(rename(false))
	return ast.Rule{Head: head, Body: ast.Rule{Body: rule.Body}.MapTerms(rename(true)).Body}, true
}

// A form identifies "head :- atom" up to the names of its variables, among
// rules with one head predicate.
type form struct {
	pred  *ast.Predicate
	terms string
}

func formOf(head, atom ast.Atom) form {
	var vars []ast.Term
	var terms []byte
	for _, args := range [][]ast.Term{head.Args, atom.Args} {
		for _, t := range args {
			if !t.IsVar() {
				terms = binary.AppendUvarint(append(terms, 0), uint64(t.Const))
				continue
			}
			if !slices.Contains(vars, t) {
				vars = append(vars, t)
			}
			terms = binary.AppendUvarint(terms, uint64(1+slices.Index(vars, t)))
		}
	}
	return form{atom.Pred, string(terms)}
}

func sameAtom(a, b ast.Atom) bool { return a.Pred == b.Pred && slices.Equal(a.Args, b.Args) }

func occurrences(t ast.Term, atoms ...ast.Atom) (n int) {
	for _, atom := range atoms {
		for _, arg := range atom.Args {
			if arg == t {
				n++
			}
		}
	}
	return n
}
