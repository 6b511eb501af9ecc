// Package asttest lets tests write programs as text, and makes random ones.
package asttest

import (
	"strings"
	"testing"

	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/database"
	"github.com/scops/scops/reasoner/internal/depend"
	"github.com/scops/scops/reasoner/internal/syntax"
)

// Parse returns the rules and the query of a text, and a printer for them. It
// leaves out the facts, and does not ask for stratification.
func Parse(t testing.TB, text string) (ast.Program, ast.Printer) {
	t.Helper()
	db := database.New(nil)
	reader := syntax.NewReader(db)
	if err := reader.Read(t.Context(), "", strings.NewReader(text)); err != nil {
		t.Fatal(err)
	}
	program := ast.Program{Rules: db.AllRules}
	if reader.Goal != nil {
		program.Goal = *reader.Goal
	}
	return program, db.Constants.Format
}

// Expect fails the test unless the rules print as the lines of want, whose
// indentation does not count.
func Expect(t testing.TB, printer ast.Printer, rules []ast.Rule, want string) {
	t.Helper()
	var got, wanted strings.Builder
	for _, rule := range rules {
		got.WriteString(printer.Rule(rule) + "\n")
	}
	for line := range strings.Lines(strings.TrimSpace(want)) {
		wanted.WriteString(strings.TrimSpace(line) + "\n")
	}
	if got.String() != wanted.String() {
		t.Errorf("got:\n%swant:\n%s", &got, &wanted)
	}
}

// Merged returns two ordinary predicates that share a component of the
// rewritten rules and not of the original ones, or nils.
func Merged(original, rewritten []ast.Rule) (a, b *ast.Predicate) {
	before := depend.Of(original)
	for _, members := range depend.Of(rewritten).Members() {
		var first *ast.Predicate
		for _, p := range members {
			switch {
			case p.Magic:
			case first == nil:
				first = p
			case before.ComponentOf(p) != before.ComponentOf(first):
				return first, p
			}
		}
	}
	return nil, nil
}
