package schema

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/equality"
)

// A Table names some entailed triples that axioms are made of.
type Table struct {
	Shape Shape
	Term  tuple.ID
}

// A Shape is a sort of table.
type Shape uint8

// The sorts of table, with their columns.
const (
	Instances    Shape = iota // (member) of the class Term
	Pairs                     // (subject, object) of the property Term
	Steps                     // (lower, upper) of the hierarchy that the property Term orders
	Restrictions              // (restriction, property, object of Term)
	Qualified                 // (restriction, property, owl:maxQualifiedCardinality, class)
	ListCells                 // (cell, object of Term), for the lists that axioms use
)

// Input is what a schema is read from.
type Input struct {
	Level Level
	// Read returns the tuples of a table, which are not changed. It keeps
	// failures for its owner to report, and then returns no tuples.
	Read func(Table) tuple.Columns
	// IsOne reports whether a term is the number 1.
	IsOne func(tuple.ID) bool
	// IsAsserted reports whether a triple is stored.
	IsAsserted func(triple [3]tuple.ID) bool
	// Same is the equalities that hold in the merge of all graphs.
	Same *equality.Classes
	// Datatypes is what literals may be members of, and Axiomatic those of
	// them that the rule dt-type1 declares.
	Datatypes, Axiomatic []tuple.ID
	// UserClasses and UserProperties head the user's rules.
	UserClasses, UserProperties []tuple.ID
}

type reader struct {
	Input
	*Schema
}

// Read collects the axioms. All names of a class or property that they mention
// are tied to its representative by steps in both directions.
func Read(in Input) (*Schema, error) {
	r := reader{in, Bare(in.Level)}
	r.Nil = r.representative(vocab.RDFNil)
	r.Classes.Steps = r.run(Table{Steps, vocab.RDFSSubClassOf})
	r.Properties.Steps = r.run(Table{Steps, vocab.RDFSSubPropertyOf})
	r.pairs(vocab.RDFSDomain, func(p, c tuple.ID) { r.Classes.add(c, Axiom{Kind: Domain, Property: p}) })
	r.pairs(vocab.RDFSRange, func(p, c tuple.ID) { r.Classes.add(c, Axiom{Kind: Range, Property: p}) })
	if in.Level >= RL {
		r.readLists()
		r.readProperties()
		r.readClasses()
		if err := r.readConstraints(); err != nil {
			return nil, err
		}
		r.addGiven()
	}
	r.Fingerprint += uint64(len(r.Constraints)) // a cardinality may become the same as 1
	classes, properties := r.mentioned()
	r.Classes.Hierarchy = r.hierarchy(r.Classes, classes)
	r.Properties.Hierarchy = r.hierarchy(r.Properties, properties)
	r.OverDatatype = r.Classes.AtOrAbove(slices.DeleteFunc(r.Classes.Defined(), func(id tuple.ID) bool {
		return !slices.Contains(r.Classes.Axioms[id], Axiom{Kind: Datatype})
	}))
	return r.Schema, nil
}

func (r reader) representative(id tuple.ID) tuple.ID { return r.Same.Representative(id, tuple.None) }

// names returns all names of a term, the representative first.
func (r reader) names(id tuple.ID) []tuple.ID {
	if members := r.Same.Members(id, tuple.None); members != nil {
		return members
	}
	return []tuple.ID{id}
}

// asWritten returns, sorted, the tuples of a table whose last column holds
// individuals. Those keep the names that the axioms give them, because what they
// are the same as differs from graph to graph.
func (r reader) asWritten(table Table) tuple.Columns {
	tuples := r.Read(table).Clone()
	last := len(tuples) - 1
	r.normalize(tuples, tuples[:last])
	aliased := map[[2]tuple.ID]bool{}
	for i, name := range tuples[last] {
		if head := r.representative(name); head != name {
			aliased[[2]tuple.ID{tuples[0][i], head}] = true
		}
	}
	written := make(tuple.Columns, len(tuples))
	for i, name := range tuples[last] {
		hasIt := func(subject tuple.ID) bool { return r.IsAsserted([3]tuple.ID{subject, table.Term, name}) }
		if !aliased[[2]tuple.ID{tuples[0][i], name}] || slices.ContainsFunc(r.names(tuples[0][i]), hasIt) {
			written.Append(tuples, i, i+1)
		}
	}
	return written
}

func (r reader) run(table Table) *tuple.Run {
	tuples := r.Read(table).Clone()
	return r.normalize(tuples, tuples)
}

// normalize puts representatives in some columns of tuples, and sorts them in place.
func (r reader) normalize(tuples, columns tuple.Columns) *tuple.Run {
	for _, column := range columns {
		for i, id := range column {
			column[i] = r.representative(id)
		}
	}
	run := tuple.NewRun(tuples)
	r.Fingerprint = (r.Fingerprint + run.Stats().Version + 1) * 0x9e3779b97f4a7c15
	return run
}

func (r reader) instances(class tuple.ID) []tuple.ID {
	return r.run(Table{Instances, class}).Tuples()[0]
}

func (r reader) each(table Table, visit func(row []tuple.ID)) {
	tuples := r.run(table).Tuples()
	row := make([]tuple.ID, len(tuples))
	for i := range tuples.Len() {
		for k, column := range tuples {
			row[k] = column[i]
		}
		visit(row)
	}
}

func (r reader) pairs(property tuple.ID, visit func(subject, object tuple.ID)) {
	r.each(Table{Pairs, property}, func(row []tuple.ID) { visit(row[0], row[1]) })
}

func (r reader) restrictions(kind tuple.ID, visit func(restriction, property, object tuple.ID)) {
	r.each(Table{Restrictions, kind}, func(row []tuple.ID) { visit(row[0], row[1], row[2]) })
}

func (r reader) readLists() {
	entries := r.asWritten(Table{ListCells, vocab.RDFFirst})
	for i, at := range entries[0] {
		r.Cells[at] = Cell{First: append(r.Cells[at].First, entries[1][i])}
	}
	r.each(Table{ListCells, vocab.RDFRest}, func(row []tuple.ID) {
		cell := r.Cells[row[0]]
		r.Cells[row[0]] = Cell{First: cell.First, Rest: append(cell.Rest, row[1])}
	})
}

func (r reader) readProperties() {
	r.pairs(vocab.OWLInverseOf, func(p, q tuple.ID) {
		r.Properties.add(p, Axiom{Kind: Inverse, Property: q})
		r.Properties.add(q, Axiom{Kind: Inverse, Property: p})
	})
	for _, p := range r.instances(vocab.OWLSymmetricProperty) {
		r.Properties.add(p, Axiom{Kind: Inverse, Property: p})
	}
	for _, p := range r.instances(vocab.OWLTransitiveProperty) {
		r.Properties.add(p, Axiom{Kind: Transitive})
	}
	r.pairs(vocab.OWLPropertyChainAxiom, func(p, list tuple.ID) { r.Properties.add(p, Axiom{Kind: Chain, List: list}) })
}

// limit returns the class that a filler limits values to: none for owl:Thing.
func (r reader) limit(filler tuple.ID) tuple.ID {
	if filler == r.representative(vocab.OWLThing) {
		return tuple.None
	}
	return filler
}

func (r reader) readClasses() {
	r.pairs(vocab.OWLIntersectionOf, func(c, list tuple.ID) { r.Classes.add(c, Axiom{Kind: Intersection, List: list}) })
	r.pairs(vocab.OWLOneOf, func(c, list tuple.ID) {
		for _, member := range r.members(list) {
			r.Classes.add(c, Axiom{Kind: Member, Value: member})
		}
	})
	r.restrictions(vocab.OWLSomeValuesFrom, func(restriction, p, c tuple.ID) {
		r.Classes.add(restriction, Axiom{Kind: Some, Property: p, Class: r.limit(c)})
	})
	r.restrictions(vocab.OWLAllValuesFrom, func(restriction, p, c tuple.ID) {
		r.Classes.add(c, Axiom{Kind: Only, Property: p, Class: restriction})
	})
	values := r.asWritten(Table{Restrictions, vocab.OWLHasValue})
	for i, restriction := range values[0] {
		p, value := values[1][i], values[2][i]
		r.Classes.add(restriction, Axiom{Kind: HasValue, Property: p, Value: value})
		r.Properties.add(p, Axiom{Kind: Valued, Class: restriction, Value: value})
	}
}

func (r reader) readConstraints() (err error) {
	add := func(c Constraint, properties ...tuple.ID) {
		c.Properties = properties
		r.Constraints = append(r.Constraints, c)
	}
	atMost := func(restriction, p, number, class tuple.ID) {
		if slices.ContainsFunc(r.names(number), r.IsOne) {
			add(Constraint{Subjects: restriction, Values: class}, p)
		}
	}
	for _, p := range r.instances(vocab.OWLFunctionalProperty) {
		add(Constraint{}, p)
	}
	for _, p := range r.instances(vocab.OWLInverseFunctionalProperty) {
		add(Constraint{Key: true}, p)
	}
	r.restrictions(vocab.OWLMaxCardinality, func(restriction, p, n tuple.ID) { atMost(restriction, p, n, tuple.None) })
	r.each(Table{Shape: Qualified}, func(row []tuple.ID) { atMost(row[0], row[1], row[2], r.limit(row[3])) })
	r.pairs(vocab.OWLHasKey, func(c, list tuple.ID) {
		keys, failure := r.readings(list)
		if failure != nil {
			err = failure
		}
		for _, key := range keys {
			slices.Sort(key)
			add(Constraint{Key: true, Subjects: c}, slices.Compact(key)...)
		}
	})
	return err
}

// addGiven adds what does not come from triples: datatypes, the user's rules
// and the rules without a premise.
func (r reader) addGiven() {
	datatypes := slices.Concat(r.Datatypes, r.instances(vocab.RDFSDatatype))
	for _, datatype := range r.normalize(tuple.Columns{datatypes}, nil).Tuples()[0] {
		r.Classes.add(datatype, Axiom{Kind: Datatype})
	}
	for _, c := range r.UserClasses {
		r.Classes.add(c, Axiom{Kind: User})
	}
	for _, p := range r.UserProperties {
		r.Properties.add(p, Axiom{Kind: User})
	}
	if r.Input.Level < Full {
		return
	}
	declare := func(class tuple.ID, members ...tuple.ID) {
		for _, member := range members {
			r.Classes.add(class, Axiom{Kind: Member, Value: member})
		}
	}
	declare(vocab.OWLClass, vocab.OWLThing, vocab.OWLNothing) // cls-thing, cls-nothing1
	declare(vocab.RDFSDatatype, r.Axiomatic...)               // dt-type1
	declare(vocab.OWLAnnotationProperty,                      // prp-ap
		vocab.RDFSLabel, vocab.RDFSComment, vocab.RDFSSeeAlso, vocab.RDFSIsDefinedBy, vocab.OWLDeprecated,
		vocab.OWLVersionInfo, vocab.OWLPriorVersion, vocab.OWLBackwardCompatibleWith, vocab.OWLIncompatibleWith)
}

// mentioned returns the terms with several names that the axioms, or the rules
// of OWL themselves, use as classes and as properties.
func (r reader) mentioned() (classes, properties []tuple.ID) {
	if r.Same.Empty() {
		return nil, nil
	}
	for id := tuple.ID(1); id < vocab.Count; id++ {
		classes, properties = append(classes, id), append(properties, id)
	}
	classes = slices.Concat(classes, r.Classes.Defined(), slices.Concat(r.Classes.Steps.Tuples()...))
	properties = slices.Concat(properties, r.Properties.Defined(), slices.Concat(r.Properties.Steps.Tuples()...))
	for _, family := range []Family{r.Classes, r.Properties} {
		for _, axioms := range family.Axioms {
			for _, a := range axioms {
				classes, properties = append(classes, a.Class), append(properties, a.Property)
				switch a.Kind {
				case Intersection:
					classes = append(classes, r.members(a.List)...)
				case Chain:
					properties = append(properties, r.members(a.List)...)
				}
			}
		}
	}
	for _, c := range r.Constraints {
		classes, properties = append(classes, c.Subjects, c.Values), append(properties, c.Properties...)
	}
	joined := func(terms []tuple.ID) []tuple.ID {
		terms = slices.DeleteFunc(terms, func(id tuple.ID) bool { return !r.Same.Joined(id) })
		slices.Sort(terms)
		return slices.Compact(terms)
	}
	return joined(classes), joined(properties)
}

func (r reader) hierarchy(family Family, joined []tuple.ID) *Hierarchy {
	steps := make(tuple.Columns, 2)
	step := func(lower, upper tuple.ID) {
		if lower != upper {
			steps[0], steps[1] = append(steps[0], lower), append(steps[1], upper)
		}
	}
	stated := family.Steps.Tuples()
	for i, lower := range stated[0] {
		step(lower, stated[1][i])
	}
	for _, term := range joined {
		names := r.names(term)
		for _, name := range names {
			step(name, names[0])
			step(names[0], name)
		}
	}
	return newHierarchy(r.normalize(steps, nil).Tuples())
}
