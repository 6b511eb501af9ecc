package compile

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/reasoner"
)

const (
	// maxUnrolled is the most classes or properties without axioms of their own
	// that get a rule each. Beyond it, a join with the hierarchy finds them.
	maxUnrolled = 200
	// maxInlined is the most entries of an intersection that one rule joins to the rest.
	maxInlined = 8
	// maxChained is that for a chain. A join goes through every path between its
	// ends, and their number is exponential in its length.
	maxChained = 2
)

// classRules defines a class: cax-sco, and with it cax-eqc, cls-int2 and cls-uni,
// whose axioms are steps of the hierarchy; then the axioms of the class.
func (b *builder) classRules(c tuple.ID) {
	x, lower := reasoner.Var("X"), reasoner.Var("C")
	head, classes := b.is(c, x), b.Schema.Classes
	if b.Same.Joined(c) || b.Derives(vocab.RDFType) {
		b.rule(head, b.about(given, vocab.RDFType, x, b.constant(c)))
	}
	below, others := classes.Frontier(c, func(id tuple.ID) bool { return classes.Axioms[id] != nil })
	if others > maxUnrolled {
		b.rule(head, b.about(given, vocab.RDFType, x, lower), b.about(within, vocab.RDFSSubClassOf, lower, reasoner.Const(c)))
	} else {
		below = classes.Below(c)
	}
	for _, sub := range below {
		b.rule(head, b.is(sub, x))
	}
	for _, a := range classes.Axioms[c] {
		b.membershipRule(c, a, func(member term) atom { return b.is(c, member) })
	}
}

// Derives reports whether axioms, or other names for it, add to a property.
func (p *Program) Derives(property tuple.ID) bool {
	properties := p.Schema.Properties
	return properties.Axioms[property] != nil || len(properties.Below(property)) > 0 || p.Same.Joined(property)
}

// membershipRule concludes, by one of a class's axioms, the head of a member.
func (b *builder) membershipRule(c tuple.ID, a schema.Axiom, head func(member term) atom) {
	x, y, z := variables("X", "Y", "Z")
	switch a.Kind {
	case schema.Domain: // prp-dom
		b.rule(head(x), b.has(a.Property, x, y))
	case schema.Range: // prp-rng
		b.rule(head(x), b.has(a.Property, y, x))
	case schema.Intersection: // cls-int1
		b.rule(head(x), b.listBody(inAll, a.List, x, x, 0)...)
	case schema.Some:
		if a.Class == tuple.None { // cls-svf2
			b.rule(head(x), b.has(a.Property, x, y))
			return
		}
		b.rule(head(x), b.across(a, x, y)...) // cls-svf1
		if b.User.computes() && b.Schema.OverDatatype[a.Class] {
			// A computed literal is not among those of the data.
			b.rule(head(x), b.has(a.Property, x, y), b.atom(hasDatatype, y, z), b.about(within, vocab.RDFSSubClassOf, z, reasoner.Const(a.Class)))
		}
	case schema.Only: // cls-avf
		b.rule(head(x), b.across(a, x, y)...)
	case schema.HasValue: // cls-hv2
		isLiteral := a.Value.Kind() == tuple.Literal
		if isLiteral {
			b.rule(head(x), b.has(a.Property, x, y), b.atom(sameValue, y, reasoner.Const(a.Value)))
		}
		if !isLiteral || b.Same.Joined(a.Value) {
			b.rule(head(x), b.has(a.Property, x, b.constant(a.Value)))
		}
	case schema.Member: // cls-oo, and the rules without a premise
		b.rule(head(b.constant(a.Value)))
	case schema.Datatype: // dt-type2
		b.rule(head(b.represented(z)), b.atom(literal, z), b.atom(hasDatatype, z, reasoner.Const(c)))
	case schema.User:
		b.userRules(key{role: class, term: c})
	}
}

// across returns the condition for x to have a value y in the class of an axiom
// Some, or to be a value of a member y of the class of an axiom Only.
func (b *builder) across(a schema.Axiom, x, y term) []atom {
	if !b.isClosed(a.Property) && slices.Contains(b.Schema.Properties.Axioms[a.Property], schema.Axiom{Kind: schema.Transitive}) {
		r := leadsTo
		if a.Kind == schema.Only {
			r = reachedFrom
		}
		return []atom{b.apply(key{role: r, term: a.Class, via: a.Property}, x)}
	}
	if a.Kind == schema.Only {
		return []atom{b.is(a.Class, y), b.has(a.Property, y, x)}
	}
	return []atom{b.has(a.Property, x, y), b.is(a.Class, y)}
}

// spreadRules follow a transitive property from all members of a class at once.
// A join with the property would be quadratic on a long path.
func (b *builder) spreadRules(k key) {
	x, y := reasoner.Var("X"), reasoner.Var("Y")
	next := b.about(link, k.via, x, y)
	if k.role == reachedFrom {
		next = b.about(link, k.via, y, x)
	}
	b.rule(b.apply(k, x), next, b.is(k.term, y))
	b.rule(b.apply(k, x), next, b.apply(k, y))
}

// represented returns the term for the representative of the name in a variable.
func (b *builder) represented(name term) term {
	if b.Same.Empty() {
		return name
	}
	return b.standIn(name)
}

// propertyRules defines a property: prp-spo1, and with it prp-eqp; then the
// axioms of the property. For the role link it leaves out prp-trp.
func (b *builder) propertyRules(r role, p tuple.ID) {
	part := func(q tuple.ID, s, o term) atom {
		if r == link && !b.isClosed(q) {
			return b.about(link, q, s, o)
		}
		return b.has(q, s, o)
	}
	x, y, z := variables("X", "Y", "Z")
	head, properties, lower := b.about(r, p, x, y), b.Schema.Properties, reasoner.Var("P")
	below, others := properties.Frontier(p, func(id tuple.ID) bool { return properties.Axioms[id] != nil || b.isClosed(id) })
	if others > maxUnrolled {
		b.rule(head, b.atom(asserted, x, lower, y), b.about(within, vocab.RDFSSubPropertyOf, lower, reasoner.Const(p)))
	} else {
		below = properties.Below(p)
	}
	if b.Same.Joined(p) {
		b.rule(head, b.atom(asserted, x, b.constant(p), y))
	}
	for _, sub := range below {
		b.rule(head, part(sub, x, y))
	}
	for _, a := range properties.Axioms[p] {
		switch a.Kind {
		case schema.Inverse: // prp-inv1, prp-inv2, prp-symp
			b.rule(head, part(a.Property, y, x))
		case schema.Transitive: // prp-trp
			if r == given {
				b.rule(b.about(r, p, x, z), b.has(p, x, y), b.has(p, y, z))
			}
		case schema.Chain: // prp-spo2
			b.rule(head, b.listBody(path, a.List, x, y, 0)...)
		case schema.Valued: // cls-hv1
			b.rule(b.about(r, p, x, b.constant(a.Value)), b.is(a.Class, x))
		case schema.User:
			b.userRules(key{role: r, term: p})
		}
	}
}

// listBody returns the atoms that an intersection (inAll) or a chain (path)
// asks of its ends from a cell on, after some entries. A cell that branches, or
// lies too far down for one rule, becomes a predicate of its own.
func (b *builder) listBody(r role, at tuple.ID, from, to term, done int) []atom {
	cell, most := b.Schema.Cells[at], maxInlined
	if r == path {
		most = maxChained
	}
	if len(cell.First) == 1 && len(cell.Rest) == 1 && (done < most || cell.Rest[0] == b.Schema.Nil) {
		return b.entryBody(r, cell.First[0], cell.Rest[0], from, to, done)
	}
	return []atom{b.cellAtom(r, at, from, to)}
}

func (b *builder) entryBody(r role, entry, rest tuple.ID, from, to term, done int) []atom {
	next, last := to, rest == b.Schema.Nil
	var body []atom
	if r == inAll {
		body = append(body, b.is(entry, from))
	} else {
		if !last {
			next = numbered("Z", done+1)
		}
		body = append(body, b.has(entry, from, next))
	}
	if last {
		return body
	}
	return append(body, b.listBody(r, rest, next, to, done+1)...)
}

func (b *builder) cellAtom(r role, at tuple.ID, from, to term) atom {
	if r == inAll {
		return b.about(inAll, at, from)
	}
	return b.about(path, at, from, to)
}

func (b *builder) cellRules(r role, at tuple.ID) {
	from, to := reasoner.Var("X"), reasoner.Var("Y")
	if r == inAll {
		to = from
	}
	for _, entry := range b.Schema.Cells[at].First {
		for _, rest := range b.Schema.Cells[at].Rest {
			b.rule(b.cellAtom(r, at, from, to), b.entryBody(r, entry, rest, from, to, 0)...)
		}
	}
}

// constraintRule lists what a constraint compares: prp-fp, prp-ifp, prp-key,
// cls-maxc2, cls-maxqc3 and cls-maxqc4, without their quadratic self-join.
func (b *builder) constraintRule(c schema.Constraint, head func(keys []term, value term) atom) {
	x := reasoner.Var("X")
	var args []term
	var body []atom
	if c.Subjects != tuple.None {
		body = append(body, b.is(c.Subjects, x))
	}
	for i, p := range c.Properties {
		value := numbered("V", i+1)
		if body = append(body, b.has(p, x, value)); c.Key {
			spelt := value
			value = numbered("K", i+1)
			body = append(body, b.atom(identity, spelt, value))
		}
		args = append(args, value)
	}
	if c.Values != tuple.None {
		body = append(body, b.is(c.Values, args[0]))
	}
	if c.Key {
		b.rule(head(args, x), body...)
	} else {
		b.rule(head([]term{x}, args[0]), body...)
	}
}

// constraintsRules gathers constraints, so that what they share is derived once.
func (b *builder) constraintsRules(k key) {
	for i, c := range b.Schema.Constraints {
		if len(c.Properties) == int(k.term) {
			b.constraintRule(c, func(keys []term, value term) atom {
				return b.apply(k, append(keys, reasoner.Const(tuple.ID(i+1)), value)...)
			})
		}
	}
}
