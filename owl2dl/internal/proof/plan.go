package proof

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// A plan is the order in which a rule's premises are solved for one kind of call.
type plan struct {
	rule  *rule
	steps []planStep
	// least is what the rule adds to a proof's size if every premise is asserted.
	least cost
}

type planStep struct {
	atom
	position int // in the rule's body
	// wild marks the arguments whose values nothing later reads.
	wild []bool
}

// planFor returns the plan of a rule for a call, or nil if the rule is no use.
func (p *Prover) planFor(r *rule, call []tuple.ID) *plan {
	key := planKey{rule: r}
	for i, id := range call {
		switch id {
		case tuple.None:
			key.free |= 1 << i
		case wildcard:
			key.wild |= 1 << i
		}
	}
	known, ok := p.plans[key]
	if ok {
		return known
	}
	if !slices.ContainsFunc(r.trades, func(at int) bool { return call[at] == wildcard }) {
		bound, wanted := make([]bool, len(r.variables)), make([]bool, len(r.variables))
		for i, arg := range r.head.args {
			if arg.isVariable() {
				bound[arg.variable] = bound[arg.variable] || isBound(call[i])
				wanted[arg.variable] = wanted[arg.variable] || call[i] == tuple.None
			}
		}
		known = newPlan(r, bound, wanted)
	}
	p.plans[key] = known
	return known
}

type planKey struct {
	rule       *rule
	free, wild uint8 // only relations of up to three arguments are called with any
}

// newPlan takes at each point the premise that promises the fewest answers.
func newPlan(r *rule, bound, wanted []bool) *plan {
	p := &plan{rule: r}
	uses := make([]int, len(bound))
	var left []planStep
	for i, a := range r.body {
		left = append(left, planStep{atom: a, position: i, wild: make([]bool, len(a.args))})
		for _, arg := range a.args {
			if arg.isVariable() {
				uses[arg.variable]++
			}
		}
		if a.relation.shown {
			p.least++
		}
	}
	if r.name == "eq-sym" {
		p.least = turning
	}
	for linked := false; len(left) > 0; {
		best := 0
		for i := range left {
			if left[i].promise(bound) > left[best].promise(bound) {
				best = i
			}
		}
		step := left[best]
		if step.link && linked {
			step.without |= r.bit
		}
		for i, arg := range step.args {
			if v := arg.variable; arg.isVariable() && !bound[v] {
				step.wild[i], bound[v] = uses[v] == 1 && !wanted[v] && step.relation.compute == nil, true
			}
		}
		linked, left, p.steps = linked || step.link, slices.Delete(left, best, best+1), append(p.steps, step)
	}
	return p
}

// How selective a premise is likely to be, from worst to best.
const (
	unsolvable = iota
	everything
	allEqualities
	allMembers
	wholeProperty
	anyProperty
	wholeList
	otherSpellings
	allAxioms
	alongList
	neighbours
	axiomsOfTerm
	oneFact
	oneAxiom
	computed
)

func (a atom) promise(bound []bool) int {
	var known []bool
	for _, arg := range a.args {
		known = append(known, !arg.isVariable() || bound[arg.variable])
	}
	all, some := !slices.Contains(known, false), slices.Contains(known, true)
	switch name := a.relation.name; {
	case a.relation.compute != nil:
		return choose(all || name != "!=" && name != "ONE" && name != "ZERO", computed, unsolvable)
	case all:
		return choose(a.axiom, oneAxiom, oneFact)
	case name == "":
		return a.promiseOfTriple(known)
	case name == "match" || name == "spelling":
		return choose(some, otherSpellings, unsolvable)
	case name == "member" || name == "later":
		return choose(some, choose(a.axiom, axiomsOfTerm, neighbours), everything)
	}
	return choose(known[0], choose(slices.Contains(known[1:], true), alongList, wholeList), unsolvable)
}

func (a atom) promiseOfTriple(known []bool) int {
	predicate := a.args[1].constant
	// A class, or a term that the rule itself names, says little about the subject.
	anchored := known[0] || known[2] && predicate != vocab.RDFType && a.args[2].isVariable()
	switch {
	case a.axiom:
		return choose(anchored, axiomsOfTerm, allAxioms)
	case !known[1]:
		return choose(anchored, anyProperty, everything)
	case anchored:
		return neighbours
	case predicate == vocab.RDFType:
		return choose(known[2], allMembers, everything)
	}
	return choose(predicate == vocab.OWLSameAs, allEqualities, wholeProperty)
}

func choose(condition bool, then, otherwise int) int {
	if condition {
		return then
	}
	return otherwise
}
