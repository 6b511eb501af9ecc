package plan

import (
	"slices"

	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// A Test is the pattern of an EXISTS.
type Test struct {
	Pattern Node
	// Conditions are the pattern's filters that read a variable which only the
	// outer solution can bind. Within the pattern they would be tried on every
	// pair of an outer solution and an inner one, so the two are joined instead.
	Conditions []*Expr
	// Outer, if set, is the bucket of the outer operand of an equality among the
	// conditions. The pattern binds Bucket to that of the inner one.
	Outer  *Expr
	Bucket algebra.Var

	Mentions solution.Vars
}

func (b builder) test(pattern algebra.Pattern) *Test {
	var conditions []*Expr
	if p, ok := pattern.(*algebra.Filter); ok {
		pattern, conditions = p.Input, b.conditions(p.Conditions)
	}
	t := &Test{Pattern: b.conjoin(pattern, conditions)}
	t.Pattern = filterAll(t.Pattern, without(conditions, (*Expr).movable))
	inner, read := t.Pattern.About().Mentions, solution.Vars{}
	separable := !slices.ContainsFunc(conditions, func(e *Expr) bool { return e.Volatile })
	for _, e := range conditions {
		switch {
		case !e.movable():
		case separable && !e.Mentions.Within(inner):
			t.Conditions, read = append(t.Conditions, e), read.Or(e.Mentions)
		default:
			t.Pattern = filter(t.Pattern, e)
		}
	}
	t.Mentions = t.Pattern.About().Mentions.Or(read)
	for _, e := range t.Conditions {
		outside, inside, ok := e.operands()
		if ok && outside.Mentions.Within(inner) {
			outside, inside = inside, outside
		}
		if ok && inside.Mentions.Within(inner) && !outside.Mentions.Meets(inner) {
			t.Bucket, t.Outer = b.fresh("bucket"), b.bucketOf(outside)
			t.Pattern = extend(t.Pattern, t.Bucket, b.bucketOf(inside))
			break
		}
	}
	t.Pattern = builder{Plan: b.Plan, seeded: t.Mentions}.prune(t.Pattern, read.With(t.Bucket), true)
	return t
}
