// Package syntax reads Datalog: programs and facts as a stream of any length,
// facts as CSV or TSV, and rules whose names and constants are those of RDF.
//
// The parser lowers the text to the few forms that package ast has. Arithmetic
// and intervals within atoms become literals of their own, and every _ becomes
// a variable of its own.
package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/check"
)

// A vocabulary gives names and constants their meaning in one dialect.
type vocabulary interface {
	predicate(name token, arity int) (*ast.Predicate, error)
	// constant returns the value of a name, number, string, IRI or keyword.
	constant(c token, annotation token) (tuple.ID, error)
	format(id tuple.ID) string
}

type parser struct {
	lexer
	vocabulary vocabulary
	defined    map[string]tuple.ID // by #const

	// Of the statement in hand:
	variables map[string]token  // the first occurrence of each
	renamed   map[string]string // written variables that look like made ones
	made      int
	body      []ast.Literal // of the rule or element in hand
	// Of the expression in hand:
	depth, operators int
}

// begin moves to the first token of a statement.
func (p *parser) begin() {
	p.variables, p.renamed, p.made, p.body, p.token = map[string]token{}, nil, 0, nil, token{}
	p.next()
}

// is reports whether the token in hand is a given sign or word.
func (p *parser) is(text string) bool { return string(p.token.text) == text }

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(sign, expected string) {
	if !p.accept(sign) {
		p.unexpected(expected)
	}
}

// finish checks the last token of a statement, and does not look beyond it.
func (p *parser) finish(expected string) {
	if !p.is(".") {
		p.unexpected(expected)
	}
}

func (p *parser) unexpected(expected string) {
	found, at, hint := shortened(p.token.text), p.token.at, ""
	switch {
	case p.token.kind == endToken:
		for found = "the end of the text"; at > 0 && isSpace(p.src[at-1]); {
			at--
		}
	case p.is(";"), p.is("|"), p.is("v"):
		hint = "there are no disjunctions or pools: write one rule for each alternative"
	case p.is("{"):
		hint = "there are no choice rules, and an aggregate starts with #count, #sum, #min or #max"
	case p.is(":-") && expected == "an atom":
		hint = "there are no constraints: give the rule a head, and ask for that"
	case p.is("?") && expected == "an atom":
		hint = "a query is an atom followed by ?, as in path(1,Y)?"
	case p.is(".") && expected == "an atom":
		hint = "predicates need no declaration"
	case p.is("/") && expected == "an atom":
		hint = "a comment starts with %"
	case p.is("'"):
		hint = "a string stands between double quotes"
	case p.is("!"), p.is("~"), p.is("-") && expected == "an atom":
		hint = `the only negation is "not", in a body`
	case p.token.kind == variableToken && expected == "an atom":
		hint = "the name of a predicate starts with a lower-case letter"
	}
	p.fail(at, "expected "+expected+", found "+found, hint)
}

// A writtenAtom is an atom whose arguments may still be expressions.
type writtenAtom struct {
	name token
	args []operand
}

func (p *parser) startsAtom() bool {
	return p.token.kind == nameToken && !p.is("not") || p.token.kind == iriToken
}

func (p *parser) head() writtenAtom {
	if !p.startsAtom() {
		p.unexpected("an atom")
	}
	return p.atom()
}

func (p *parser) atom() writtenAtom {
	atom := writtenAtom{name: p.token}
	if p.next(); p.accept("(") && !p.accept(")") {
		for more := true; more; more = p.accept(",") {
			atom.args = append(atom.args, p.operand())
		}
		p.expect(")", `"," or ")"`)
	}
	return atom
}

func (p *parser) predicate(name token, arity int) *ast.Predicate {
	if p.void() {
		return nil
	}
	pred, err := p.vocabulary.predicate(name, arity)
	p.check(name.at, err)
	return pred
}

// lower returns an atom of terms, and adds to the body what computes them.
func (p *parser) lower(written writtenAtom) ast.Atom {
	atom := p.predicate(written.name, len(written.args)).Of()
	for _, arg := range written.args {
		atom.Args = append(atom.Args, p.term(arg))
	}
	return atom
}

// rule reads the rest of a rule, which may have no body, and checks its safety.
func (p *parser) rule(head writtenAtom) ast.Rule {
	if p.accept(":-") {
		p.literals(true)
		p.finish(`"," or "."`)
	} else {
		p.finish(`":-" or "."`)
	}
	rule := ast.Rule{Head: p.lower(head)}
	rule.Body = slices.Clip(p.body)
	var unsafe *check.UnsafeError
	if !p.void() && errors.As(check.SafeAsWritten(rule, p.vocabulary.format), &unsafe) {
		variable := p.variables[unsafe.Variable]
		written := bytes.Join(bytes.Fields(p.src[head.name.at:p.pos]), []byte{' '}) // not as it was lowered
		p.fail(variable.at, fmt.Sprintf("variable %s is unsafe in the rule %.500s", variable.text, written), unsafe.Advice())
	}
	return rule
}

// variable returns the term for a variable token.
func (p *parser) variable(t token) ast.Term {
	name := string(t.text)
	switch {
	case name == "_":
		return p.fresh(t)
	case name[0] == '_' && isDigit(name[1]):
		if p.renamed == nil {
			p.renamed = map[string]string{}
		}
		if p.renamed[name] == "" {
			p.renamed[name] = p.fresh(t).Var
		}
		return ast.Var(p.renamed[name])
	}
	if _, seen := p.variables[name]; !seen {
		p.variables[name] = t
	}
	return ast.Var(name)
}

// fresh makes a variable, for which an error would point at a token.
func (p *parser) fresh(t token) ast.Term {
	p.made++
	name := "_" + strconv.Itoa(p.made)
	p.variables[name] = t
	return ast.Var(name)
}
