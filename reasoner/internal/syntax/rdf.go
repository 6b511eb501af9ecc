package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// A Dialect lets rules use IRIs and RDF literals, whose meaning it supplies.
// An error from one of its functions is reported at the place in the text.
type Dialect struct {
	// Predicate resolves an absolute IRI, or a plain name such as helper.
	Predicate func(name string, isIRI bool, arity int) (*ast.Predicate, error)
	// IRI returns the constant of an absolute IRI.
	IRI func(iri string) (tuple.ID, error)
	// Literal returns the constant of a literal. The datatype is empty for a
	// string, with or without a language.
	Literal func(lexical, datatype, language string) (tuple.ID, error)
	// Format spells a constant in a message.
	Format func(tuple.ID) string
	// Prefixes need no declaration. They are given without the colon.
	Prefixes map[string]string
}

// ParseRules reads safe rules in a dialect. A fact is a rule with no body.
func ParseRules(file, text string, d Dialect) ([]ast.Rule, error) {
	p := parser{vocabulary: &d, lexer: lexer{
		src:      []byte(strings.TrimPrefix(text, "\ufeff")),
		origin:   place{file: file},
		prefixes: map[string]string{},
	}}
	maps.Copy(p.prefixes, d.Prefixes)
	var rules []ast.Rule
	for p.begin(); p.token.kind != endToken; p.begin() {
		if p.is("@prefix") || bytes.EqualFold(p.token.text, []byte("prefix")) && p.peek(p.pos) != '(' {
			p.declarePrefix()
		} else if rule := p.rule(p.head()); p.err == nil {
			rule.Body = byValue(rule, ast.Vars{})
			rules = append(rules, rule)
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	return rules, nil
}

// declarePrefix reads a declaration in the style of Turtle or of SPARQL.
func (p *parser) declarePrefix() {
	turtle := p.is("@prefix")
	p.declaring = true
	p.next()
	p.declaring = false
	prefix := p.token
	if prefix.kind != namespaceToken {
		p.unexpected(`a prefix, such as "ex:"`)
	}
	if p.next(); p.token.kind != iriToken || p.token.text[0] != '<' {
		p.unexpected("an IRI between < and >")
	}
	p.prefixes[prefix.value] = p.token.value
	if turtle {
		p.next()
		p.finish(`"."`)
	}
}

// byValue returns the body of a rule or an element with the equations that
// assign nothing, and the inequations, comparing values instead of terms.
func byValue(scope ast.Rule, bound ast.Vars) []ast.Literal {
	globals := scope.Globals()
	for _, l := range scope.Body {
		if l.Kind == ast.Positive {
			l.Bind(bound)
		}
	}
	assigns := make([]bool, len(scope.Body))
	for changed := true; changed; {
		changed = false
		for i, l := range scope.Body {
			if _, ok := l.Assigns(bound); ok && l.Ready(bound, globals) {
				l.Bind(bound)
				assigns[i], changed = true, true
			}
		}
	}
	body := slices.Clone(scope.Body)
	for i, l := range body {
		switch {
		case l.Atom.Pred != nil || assigns[i]:
		case l.Op == ast.Same:
			l.Op = ast.Equal
		case l.Op == ast.Differs:
			l.Op = ast.Unequal
		}
		body[i] = l.MapElements(func(e ast.Element) ast.Element {
			e.Body = byValue(ast.Rule{Head: ast.Atom{Args: e.Terms}, Body: e.Body}, maps.Clone(bound))
			return e
		})
	}
	return body
}

func (d *Dialect) predicate(name token, arity int) (*ast.Predicate, error) {
	switch name.kind {
	case iriToken:
		return d.Predicate(name.value, true, arity)
	case nameToken:
		return d.Predicate(string(name.text), false, arity)
	default:
		return nil, errors.New("rules over RDF cannot have intervals")
	}
}

func (d *Dialect) constant(c, annotation token) (tuple.ID, error) {
	const xsd = "http://www.w3.org/2001/XMLSchema#"
	text := string(c.text)
	switch {
	case c.kind == iriToken:
		return d.IRI(c.value)
	case c.kind == stringToken && annotation.kind == keywordToken:
		return d.Literal(c.value, "", string(annotation.text[1:]))
	case c.kind == stringToken:
		return d.Literal(c.value, annotation.value, "")
	case c.kind == numberToken && strings.ContainsAny(text, "eE"):
		return d.Literal(text, xsd+"double", "")
	case c.kind == numberToken && strings.Contains(text, "."):
		return d.Literal(text, xsd+"decimal", "")
	case c.kind == numberToken:
		return d.Literal(text, xsd+"integer", "")
	case text == "true" || text == "false":
		return d.Literal(text, xsd+"boolean", "")
	}
	return tuple.None, fmt.Errorf("expected a variable, an IRI or a literal, found %s", shortened(c.text))
}

func (d *Dialect) format(id tuple.ID) string { return d.Format(id) }
