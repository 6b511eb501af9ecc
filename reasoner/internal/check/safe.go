// Package check refuses the programs that have no meaning here: those with an
// unsafe rule, and those that recurse through a negation or an aggregate.
package check

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// An UnsafeError names a variable that nothing in its rule binds.
type UnsafeError struct {
	Variable string
	Local    bool // to an aggregate
	Rule     string
}

func (e *UnsafeError) Error() string {
	return fmt.Sprintf("variable %s is unsafe in the rule %s: %s", e.Variable, strings.TrimSuffix(e.Rule, "."), e.Advice())
}

// Advice says what would make the variable safe.
func (e *UnsafeError) Advice() string {
	if e.Local {
		return "it must occur in a positive atom within its braces, or be assigned there by ="
	}
	return "it must occur in a positive atom of the body, or be assigned by ="
}

// Safe returns an *UnsafeError unless the body of rule binds every variable. A
// variable that occurs in one negated atom and nowhere else needs no binding.
func Safe(rule ast.Rule, format func(tuple.ID) string) error {
	return safe(rule, format, func(string) bool { return true })
}

// SafeAsWritten is Safe for a rule from a text. There a variable that occurs
// only under negation is more likely a slip, unless its name starts with _.
func SafeAsWritten(rule ast.Rule, format func(tuple.ID) string) error {
	return safe(rule, format, func(name string) bool { return name[0] == '_' })
}

func safe(rule ast.Rule, format func(tuple.ID) string, mayProject func(string) bool) error {
	bound := ast.Vars{}
	name, local := unbound(rule, bound, mayProject), false
	for _, l := range rule.Body {
		if l.Kind != ast.Aggregation {
			continue
		}
		for _, element := range l.Aggregate.Elements {
			if name == "" {
				scope := ast.Rule{Head: ast.Atom{Args: element.Terms}, Body: element.Body}
				name, local = unbound(scope, maps.Clone(bound), mayProject), true
			}
		}
	}
	if name == "" {
		return nil
	}
	return &UnsafeError{Variable: name, Local: local, Rule: ast.Printer(format).Rule(rule)}
}

// unbound adds to bound all that a rule or an element binds, and returns a
// variable that it fails to bind, or "".
func unbound(scope ast.Rule, bound ast.Vars, mayProject func(string) bool) string {
	globals := scope.Globals()
	addNegated(scope.Body, globals, mayProject)
	waiting := slices.Clone(scope.Body)
	for before := -1; before != len(waiting); {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(l ast.Literal) bool {
			ready := l.Ready(bound, globals)
			if ready {
				l.Bind(bound)
			}
			return ready
		})
		slices.Reverse(waiting) // so that a chain of assignments is quick in either direction
	}

	// Blame a variable that no equation would assign, if there is one: the
	// others may only be waiting for it.
	var suspects []string
	assigned := ast.Vars{}
	for _, l := range scope.Body {
		if name, ok := l.Assigns(bound); ok {
			assigned[name] = true
		}
		for t := range l.Terms() {
			if globals[t.Var] && !bound[t.Var] {
				suspects = append(suspects, t.Var)
			}
		}
	}
	for _, t := range scope.Head.Args {
		if !bound.Covers(t) {
			suspects = append(suspects, t.Var)
		}
	}
	if len(suspects) == 0 {
		return ""
	}
	return suspects[max(slices.IndexFunc(suspects, func(name string) bool { return !assigned[name] }), 0)]
}

// addNegated adds to globals the variables of negated atoms that are not
// projected away.
func addNegated(body []ast.Literal, globals ast.Vars, mayProject func(string) bool) {
	if !slices.ContainsFunc(body, func(l ast.Literal) bool { return l.Kind == ast.Negative }) {
		return
	}
	home := map[string]int{} // the literal that holds a variable, or -1 if several do
	for i, l := range body {
		for t := range l.Terms() {
			if at, seen := home[t.Var]; seen && at != i {
				home[t.Var] = -1
			} else {
				home[t.Var] = i
			}
		}
	}
	for _, l := range body {
		for _, t := range l.Atom.Args {
			if l.Kind == ast.Negative && t.IsVar() && (home[t.Var] < 0 || !mayProject(t.Var)) {
				globals.Add(t)
			}
		}
	}
}
