package exec

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// Under reasoning, a variable for the class or the property of a pattern reaches
// every rule, and a constant only its own. So where the query lists a few values
// for the variable, the pattern becomes a predicate with a rule for each.

// mostCases is the number of values up to which that is done.
const mostCases = 32

// cases returns the position in a pattern that should be split, and its values,
// or none. A pattern whose subject is known is cheap as it is.
func (q *question) cases(t algebra.Triple) (position int, values []tuple.ID) {
	subject := t.Subject.Var
	if q.x.Request.Regime == owl2dl.None || subject == 0 || !q.variable(subject).IsVar() || q.listed[subject] != nil {
		return 0, nil
	}
	position, v := 1, t.Predicate.Var
	if t.Predicate.Term == algebra.Type {
		position, v = 2, t.Object.Var
	}
	if v == 0 || !q.variable(v).IsVar() {
		return 0, nil
	}
	for _, id := range q.listed[v] {
		if !slices.Contains(values, id) {
			if values = append(values, id); len(values) > mostCases {
				return 0, nil
			}
		}
	}
	return position, values
}

// addCases adds a pattern of subject, predicate, object and graph, with a rule
// for each value at one position.
func (q *question) addCases(pattern [4]reasoner.Term, position int, values []tuple.ID) error {
	var args []reasoner.Term
	var places []int
	for k, term := range pattern {
		if term.IsVar() {
			args, places = append(args, term), append(places, k)
		}
	}
	p := q.predicate("cases", len(args))
	q.Body = append(q.Body, reasoner.Holds(p.Of(args...)))
	for _, k := range places {
		pattern[k] = reasoner.Var([...]string{"Subject", "Property", "Object", "Graph"}[k])
	}
	for _, id := range values {
		pattern[position] = reasoner.Const(id)
		body, err := q.view.Match(patternOf(pattern))
		if err != nil {
			return err
		}
		head := make([]reasoner.Term, len(places))
		for i, k := range places {
			head[i] = pattern[k]
		}
		q.Rules = append(q.Rules, reasoner.Rule{Head: p.Of(head...), Body: body})
	}
	return nil
}

func patternOf(terms [4]reasoner.Term) owl2dl.Pattern {
	return owl2dl.Pattern{Subject: terms[0], Predicate: terms[1], Object: terms[2], Graph: terms[3]}
}
