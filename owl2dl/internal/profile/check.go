package profile

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/terms"
)

// A Limitation is an axiom that the rules cannot use in full.
type Limitation struct {
	// Axiom is its main triple, in Turtle.
	Axiom string `json:"axiom"`
	// Problem says what is outside the profile or malformed.
	Problem string `json:"problem"`
	// Lost says what does not follow because of it.
	Lost      string `json:"lost"`
	Malformed bool   `json:"malformed"`
}

// A side is where a class expression stands in an inclusion.
type side uint8

const (
	subClass side = iota
	superClass
)

type triple struct{ subject, predicate, object tuple.ID }

type checker struct {
	*axioms
	// constructors lists, for each class expression, the properties that make it one.
	constructors map[tuple.ID][]tuple.ID
	axiom        triple // the one being checked
	seen         map[use]bool
	found        []Limitation
}

type use struct {
	expression tuple.ID
	side       side
}

func constructors() []tuple.ID {
	return []tuple.ID{
		vocab.OWLIntersectionOf, vocab.OWLUnionOf, vocab.OWLOneOf, vocab.OWLComplementOf,
		vocab.OWLSomeValuesFrom, vocab.OWLAllValuesFrom, vocab.OWLHasValue, vocab.OWLHasSelf,
		vocab.OWLCardinality, vocab.OWLMinCardinality, vocab.OWLMaxCardinality,
		vocab.OWLQualifiedCardinality, vocab.OWLMinQualifiedCardinality, vocab.OWLMaxQualifiedCardinality,
		vocab.OWLOnDatatype, vocab.OWLDatatypeComplementOf,
	}
}

func isRestriction(constructor tuple.ID) bool {
	return vocab.OWLSomeValuesFrom <= constructor && constructor <= vocab.OWLMaxQualifiedCardinality
}

// Check returns the limitations of a snapshot's axioms, sorted.
func Check(ctx context.Context, snapshot terms.Snapshot) ([]Limitation, error) {
	c := &checker{axioms: open(ctx, snapshot), constructors: map[tuple.ID][]tuple.ID{}, seen: map[use]bool{}}
	for _, p := range constructors() {
		c.pairs(p, func(expression, _ tuple.ID) {
			if !slices.Contains(c.constructors[expression], p) {
				c.constructors[expression] = append(c.constructors[expression], p)
			}
		})
	}
	c.checkForms()
	c.checkSides()
	slices.SortFunc(c.found, func(a, b Limitation) int {
		return cmp.Or(strings.Compare(a.Axiom, b.Axiom), strings.Compare(a.Problem, b.Problem))
	})
	return slices.Compact(c.found), c.err
}

// each visits the triples of a property as the axioms being checked.
func (c *checker) each(property tuple.ID, visit func(subject, object tuple.ID)) {
	c.pairs(property, func(subject, object tuple.ID) {
		c.begin(triple{subject, property, object})
		visit(subject, object)
	})
}

func (c *checker) begin(axiom triple) {
	if c.axiom = axiom; len(c.seen) > 0 {
		c.seen = map[use]bool{}
	}
}

func (c *checker) outside(problem, lost string) {
	c.found = append(c.found, Limitation{Axiom: c.describe(c.axiom), Problem: problem, Lost: lost})
}

func (c *checker) malformed(problem, lost string) {
	c.found = append(c.found, Limitation{Axiom: c.describe(c.axiom), Problem: problem, Lost: lost, Malformed: true})
}

// checkForms finds what is wrong wherever it stands.
func (c *checker) checkForms() {
	for _, p := range listProperties() {
		c.each(p, func(_, list tuple.ID) {
			if entries, fault := c.list(list); fault != "" {
				c.malformed(fault, "the rules use only what can be read of the list")
			} else if len(entries) == 0 && p != vocab.OWLMembers && p != vocab.OWLDistinctMembers {
				c.malformed("its list is empty", "the axiom has no effect")
			}
		})
	}
	for _, p := range constructors() {
		if isRestriction(p) {
			c.each(p, func(restriction, object tuple.ID) { c.checkRestriction(restriction, p, object) })
		}
	}
	c.each(vocab.OWLOnProperty, func(restriction, _ tuple.ID) {
		if !slices.ContainsFunc(c.constructors[restriction], isRestriction) {
			c.malformed("the restriction does not say what it asks of the property", "the restriction has no effect")
		}
	})
	c.each(vocab.OWLDisjointUnionOf, func(_, _ tuple.ID) {
		c.outside("owl:disjointUnionOf", "the axiom has no effect; state owl:unionOf and owl:AllDisjointClasses")
	})
	for _, p := range c.instances(vocab.OWLReflexiveProperty) {
		c.begin(triple{p, vocab.RDFType, vocab.OWLReflexiveProperty})
		c.outside("a reflexive property", "nothing is related to itself because of it")
	}
}

func listProperties() []tuple.ID {
	return []tuple.ID{
		vocab.OWLIntersectionOf, vocab.OWLUnionOf, vocab.OWLOneOf, vocab.OWLPropertyChainAxiom, vocab.OWLHasKey,
		vocab.OWLMembers, vocab.OWLDistinctMembers, vocab.OWLDisjointUnionOf,
	}
}

func (c *checker) checkRestriction(restriction, kind, object tuple.ID) {
	const noEffect = "the restriction has no effect"
	switch on := c.objects(restriction, vocab.OWLOnProperty); {
	case len(on) == 0:
		c.malformed("the restriction has no owl:onProperty", noEffect)
	case len(on) > 1:
		c.malformed("the restriction has several owl:onProperty", "the rules apply it to each of them")
	}
	if kind < vocab.OWLCardinality {
		return
	}
	if n, ok := c.number(object); !ok || n < 0 {
		c.malformed("the cardinality is not a non-negative integer", noEffect)
	}
	if kind >= vocab.OWLQualifiedCardinality &&
		c.object(restriction, vocab.OWLOnClass) == tuple.None && c.object(restriction, vocab.OWLOnDataRange) == tuple.None {
		c.malformed("the qualified cardinality has no owl:onClass", noEffect)
	}
}

func (c *checker) number(id tuple.ID) (int64, bool) { return terms.Cardinality(c.term(id)) }

// checkSides follows each class expression from the axioms that use it.
func (c *checker) checkSides() {
	if len(c.constructors) == 0 {
		return
	}
	uses := func(property tuple.ID, subject, object []side) {
		c.each(property, func(s, o tuple.ID) {
			c.operand(s, subject...)
			c.operand(o, object...)
		})
	}
	sub, super, both := []side{subClass}, []side{superClass}, []side{subClass, superClass}
	uses(vocab.RDFSSubClassOf, sub, super)
	uses(vocab.OWLEquivalentClass, both, both)
	uses(vocab.OWLDisjointWith, sub, sub)
	uses(vocab.RDFSDomain, nil, super)
	uses(vocab.RDFSRange, nil, super)
	uses(vocab.OWLHasKey, sub, nil)
	for expression, properties := range c.constructors {
		if expression.Kind() == tuple.IRI { // a named class is equivalent to its own description
			c.begin(triple{expression, properties[0], c.object(expression, properties[0])})
			c.expression(expression, subClass)
			c.expression(expression, superClass)
		} else if member := c.firstInstance(expression); member != tuple.None {
			c.begin(triple{member, vocab.RDFType, expression})
			c.expression(expression, superClass)
		}
	}
}

func (c *checker) firstInstance(class tuple.ID) tuple.ID {
	if members := c.instances(class); len(members) > 0 {
		return members[0]
	}
	return tuple.None
}

// operand checks an anonymous class expression; a named one is checked by itself.
func (c *checker) operand(expression tuple.ID, sides ...side) {
	if expression.Kind() == tuple.Blank {
		for _, s := range sides {
			c.expression(expression, s)
		}
	}
}

func (c *checker) expression(expression tuple.ID, s side) {
	if c.seen[use{expression, s}] {
		return
	}
	c.seen[use{expression, s}] = true
	for _, kind := range c.constructors[expression] {
		object := c.object(expression, kind)
		if lost := c.lost(expression, kind, object, s); lost != "" {
			c.outside(c.name(kind)+[...]string{" in a sub-class", " in a super-class"}[s], lost)
			continue
		}
		switch kind {
		case vocab.OWLIntersectionOf, vocab.OWLUnionOf:
			entries, _ := c.list(object)
			for _, entry := range entries {
				c.operand(entry, s)
			}
		case vocab.OWLSomeValuesFrom, vocab.OWLAllValuesFrom:
			c.operand(object, s)
		case vocab.OWLComplementOf:
			c.operand(object, subClass)
		case vocab.OWLMaxQualifiedCardinality:
			c.operand(c.object(expression, vocab.OWLOnClass), subClass)
		}
	}
}

// lost says what a constructor fails to derive on a side, or "" if it is in the profile there.
func (c *checker) lost(expression, kind, object tuple.ID, s side) string {
	const unrecognised = "nothing becomes a member by meeting the condition"
	switch {
	case kind == vocab.OWLIntersectionOf || kind == vocab.OWLHasValue:
		return ""
	case kind == vocab.OWLOnDatatype || kind == vocab.OWLDatatypeComplementOf:
		return "literals are neither sorted into the data range nor checked against it"
	case s == subClass && (kind == vocab.OWLUnionOf || kind == vocab.OWLOneOf || kind == vocab.OWLSomeValuesFrom):
		return ""
	case s == subClass:
		return unrecognised
	}
	switch kind {
	case vocab.OWLAllValuesFrom, vocab.OWLComplementOf:
		return ""
	case vocab.OWLUnionOf, vocab.OWLOneOf:
		return "a member is not inferred to be any of the alternatives"
	case vocab.OWLHasSelf:
		return "a member is not related to itself"
	case vocab.OWLMaxCardinality, vocab.OWLMaxQualifiedCardinality:
		if n, _ := c.number(object); n <= 1 && c.object(expression, vocab.OWLOnDataRange) == tuple.None {
			return ""
		}
		return "the limit is not enforced"
	case vocab.OWLCardinality, vocab.OWLQualifiedCardinality:
		return "no value is inferred to exist, and the limit is not enforced; a maximum of 0 or 1 would be"
	}
	return "no value is inferred to exist"
}
