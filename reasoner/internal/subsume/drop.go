// Package subsume drops the rules that others make redundant.
//
// One rule subsumes another if a substitution maps its head to the other's head
// and its body into the other's body. Deciding that is NP-complete, so most
// pairs are ruled out by signatures, and the search on the rest has a budget.
package subsume

import "github.com/scops/scops/reasoner/internal/ast"

// Stats counts what Drop did.
type Stats struct {
	Subsumed int // rules dropped
	Tests    int // ordered pairs of rules that were searched
	Spared   int // ordered pairs that were ruled out without a search
}

// The budgets, in literals compared. A rule that could not be shown redundant
// within them stays, which costs time but never an answer.
const (
	stepsPerTest = 1 << 14
	stepsInAll   = 1 << 22
)

// Drop returns p without its subsumed rules. Of rules that subsume each other
// the first stays.
func Drop(p ast.Program) (ast.Program, Stats) {
	d := dropper{rules: describe(p.Rules), steps: stepsInAll}
	d.filed = fileByRarestFeature(d.rules)
	for i := len(d.rules) - 1; i >= 0 && d.steps > 0; i-- {
		if d.redundant(&d.rules[i]) {
			d.rules[i].dropped = true
			d.stats.Subsumed++
		}
	}
	if d.stats.Subsumed == 0 {
		return p, d.stats
	}
	kept := ast.Program{Goal: p.Goal, Rules: make([]ast.Rule, 0, len(p.Rules)-d.stats.Subsumed)}
	for i, rule := range p.Rules {
		if !d.rules[i].dropped {
			kept.Rules = append(kept.Rules, rule)
		}
	}
	return kept, d.stats
}

type dropper struct {
	rules   []candidate
	filed   map[feature][]*candidate
	matcher matcher
	steps   int
	stats   Stats
}

// redundant reports whether a rule that is still there subsumes specific. Such
// a rule has no feature that specific lacks, so it is filed under one of them.
func (d *dropper) redundant(specific *candidate) bool {
	others, tests := len(d.rules)-d.stats.Subsumed-1, 0
	for _, f := range specific.features {
		for _, general := range d.filed[f] {
			if d.steps--; d.steps <= 0 {
				return false
			}
			if general == specific || general.dropped || !general.maySubsume(specific) {
				continue
			}
			tests++
			d.stats.Tests++
			subsumes, steps := d.matcher.subsumes(general, specific, stepsPerTest)
			d.steps -= steps
			if subsumes {
				return true
			}
		}
	}
	d.stats.Spared += others - tests
	return false
}

// fileByRarestFeature lists each rule under the one of its features that the
// fewest rules have, which keeps the lists short even if all share a head.
func fileByRarestFeature(rules []candidate) map[feature][]*candidate {
	counts := make(map[feature]int, 2*len(rules))
	for i := range rules {
		for _, f := range rules[i].features {
			counts[f]++
		}
	}
	filed := map[feature][]*candidate{}
	for i := range rules {
		rarest, least := feature(0), len(rules)+1
		for _, f := range rules[i].features {
			if count := counts[f]; count < least {
				rarest, least = f, count
			}
		}
		if least > 1 { // else no other rule has all its features
			filed[rarest] = append(filed[rarest], &rules[i])
		}
	}
	return filed
}
