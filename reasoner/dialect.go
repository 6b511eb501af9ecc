package reasoner

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/check"
	"github.com/scops/scops/reasoner/internal/syntax"
)

type (
	// A SyntaxError is a fault at one place in a text: bad syntax, an unsafe
	// rule, or a rule that keeps the program from being stratified.
	SyntaxError = syntax.Error
	// A Dialect lets rules use IRIs and RDF literals, whose meaning it supplies.
	Dialect = syntax.Dialect
)

// ParseRules reads safe rules in a dialect. A fact is a rule with no body. An
// equation that assigns nothing compares values, through the [Domain].
func ParseRules(file, text string, d Dialect) ([]Rule, error) {
	return syntax.ParseRules(file, text, d)
}

// CheckStratified returns an error that names the cycle and a rule on it if a
// predicate depends on itself through a negation or an aggregate. The error
// matches [errors.ErrUnsupported].
func CheckStratified(rules []Rule, format func(tuple.ID) string) error {
	return check.Stratified(rules, format)
}

// FormatRule spells a rule, with its full stop.
func FormatRule(r Rule, format func(tuple.ID) string) string { return ast.Printer(format).Rule(r) }
