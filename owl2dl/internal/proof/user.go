package proof

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/reasoner"
)

// A UserRule is one of the user's rules. The predicate of an atom is a class or
// a property if its Key is an ID, and otherwise one of the user's own.
type UserRule struct {
	Text string
	Head reasoner.Atom
	// Premises are the positive atoms of the body.
	Premises []reasoner.Atom
	// Instances yields the values of the variables for which the whole body
	// holds, in the graph in question or in the merge of all. Those of values
	// that are not tuple.None are given.
	Instances func(inAllGraphs bool, variables []string, values []tuple.ID, yield func([]tuple.ID)) error
}

// userRules leaves negation, comparison and aggregation to the reasoner. It
// supplies a rule's instances, and the search proves their positive atoms.
func (p *Prover) userRules() []*rule {
	var rules []*rule
	renamed := map[*relation]bool{}
	for _, user := range p.User {
		r := &rule{name: userRule, text: user.Text}
		r.head = p.userAtom(r, user.Head)
		r.body = make([]atom, 1, 1+len(user.Premises))
		for _, premise := range user.Premises {
			r.body = append(r.body, p.userAtom(r, premise))
		}
		r.body[0].relation = &relation{name: "INSTANCE", compute: func(in world, args []tuple.ID, yield func([]tuple.ID)) error {
			return user.Instances(in == allGraphs, r.variables, args, yield)
		}}
		for i := range r.variables {
			r.body[0].args = append(r.body[0].args, term{variable: i})
		}
		rules = append(rules, r)
		if own := r.head.relation; own != p.book.triples && !renamed[own] {
			rules, renamed[own] = append(rules, p.renamingRules(own, len(r.head.args))...), true
		}
	}
	return rules
}

// renamingRules do for one of the user's own predicates what eq-rep-s and
// eq-rep-o do for a property.
func (p *Prover) renamingRules(own *relation, arity int) (rules []*rule) {
	for renamed := range arity {
		from, to := make([]string, arity), make([]string, arity)
		for i := range arity {
			from[i] = "?x" + strconv.Itoa(i)
			to[i] = from[i]
		}
		from[renamed], to[renamed] = "?s", "?t"
		rules = append(rules, p.book.read(fmt.Sprintf("eq-rep %s(%s)  <=  ?s sameAs ?t ~eq-trans ~eq-ref, %[1]s(%[3]s), ?s != ?t",
			own.name, strings.Join(to, " "), strings.Join(from, " ")))...)
	}
	return rules
}

// TripleOf returns the triple that an atom of a class or a property stands for.
func TripleOf(a reasoner.Atom) (triple []reasoner.Term, ok bool) {
	switch id, ok := a.Pred.Key.(tuple.ID); {
	case !ok:
		return nil, false
	case len(a.Args) == 1:
		return []reasoner.Term{a.Args[0], reasoner.Const(vocab.RDFType), reasoner.Const(id)}, true
	default:
		return []reasoner.Term{a.Args[0], reasoner.Const(id), a.Args[1]}, true
	}
}

func (p *Prover) userAtom(r *rule, a reasoner.Atom) atom {
	converted := atom{relation: p.book.triples}
	args, isTriple := TripleOf(a)
	if !isTriple {
		args, converted.relation = a.Args, p.book.relation(a.Pred.Name+"/"+strconv.Itoa(len(a.Args)))
		converted.relation.shown = true
	}
	for _, arg := range args {
		if arg.IsVar() {
			converted.args = append(converted.args, r.variable(arg.Var))
		} else {
			converted.args = append(converted.args, term{constant: arg.Const})
		}
	}
	return converted
}

// ruleLiterals returns the literals in the rules' conclusions that no premise supplies.
func (s Setting) ruleLiterals() (literals []tuple.ID, err error) {
	keep := func(ids []tuple.ID) {
		if ids[0].Kind() == tuple.Literal {
			literals = append(literals, ids[0])
		}
	}
	for _, user := range s.User {
		for _, arg := range user.Head.Args {
			if !arg.IsVar() {
				keep([]tuple.ID{arg.Const})
			} else if !slices.ContainsFunc(user.Premises, func(a reasoner.Atom) bool { return slices.Contains(a.Args, arg) }) {
				if err := user.Instances(false, []string{arg.Var}, []tuple.ID{tuple.None}, keep); err != nil {
					return nil, err
				}
			}
		}
	}
	return literals, s.Budget.Charge(tuple.Columns{literals}.Bytes())
}
