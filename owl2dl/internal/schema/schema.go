// Package schema holds an ontology's axioms, filed under the class or property
// whose members they derive.
package schema

import (
	"maps"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// A Level is how much is inferred. Each includes those before it.
type Level uint8

// The levels.
const (
	Asserted Level = iota
	RDFS
	RL
	Full
)

// A Schema is immutable once it is read.
type Schema struct {
	Level               Level
	Classes, Properties Family
	// Constraints are the axioms that derive owl:sameAs.
	Constraints []Constraint
	// OverDatatype has the datatypes and the classes above them.
	OverDatatype map[tuple.ID]bool
	// Cells holds the lists that axioms use, which end at Nil.
	Cells map[tuple.ID]Cell
	Nil   tuple.ID
	// Fingerprint differs between schemas that give different rules.
	Fingerprint uint64
}

// A Family is the classes or the properties.
type Family struct {
	*Hierarchy
	// Axioms gives the ways, other than the hierarchy, to derive members.
	Axioms map[tuple.ID][]Axiom
	// Steps is the entailed triples whose transitive closure is rdfs:subClassOf
	// or rdfs:subPropertyOf.
	Steps *tuple.Run
}

// Defined returns, sorted, the terms that have axioms.
func (f Family) Defined() []tuple.ID { return slices.Sorted(maps.Keys(f.Axioms)) }

// Derived returns, sorted, the terms that the hierarchy or an axiom other than Datatype adds to.
func (f Family) Derived() []tuple.ID {
	terms := f.Upper()
	for term, axioms := range f.Axioms {
		if len(axioms) > 1 || axioms[0].Kind != Datatype {
			terms = append(terms, term)
		}
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}

func (f Family) add(term tuple.ID, a Axiom) { f.Axioms[term] = append(f.Axioms[term], a) }

// An Axiom derives members of a class or pairs of a property. Its Kind says
// which fields count.
type Axiom struct {
	Kind                  Kind
	Class, Property, List tuple.ID
	Value                 tuple.ID
}

// A Kind is a sort of axiom.
type Kind uint8

// The sorts of axiom, with what each derives.
const (
	Domain       Kind = iota // the subjects of Property
	Range                    // the objects of Property
	Intersection             // the members of all classes of List
	Some                     // what has a Property in Class, or any if Class is None
	Only                     // the values of Property for the members of Class
	HasValue                 // what has Value for Property
	Member                   // Value itself
	Datatype                 // the literals of the datatype
	Inverse                  // Property reversed
	Transitive               // the property joined with itself
	Chain                    // the properties of List, joined
	Valued                   // each member of Class, paired with Value
	User                     // what the user's rules derive
)

// A Constraint makes two things the same if they agree in something.
type Constraint struct {
	// Key is set if subjects that share a value for each of Properties are the
	// same. Otherwise the values of Properties[0] for one subject are.
	Key        bool
	Properties []tuple.ID
	// Subjects and Values, unless None, are the classes that it is limited to.
	Subjects, Values tuple.ID
}

// A Cell is a node of a list. A well-formed one has one First and one Rest.
type Cell struct{ First, Rest []tuple.ID }

// Bare returns the schema without axioms.
func Bare(level Level) *Schema {
	family := func() Family {
		return Family{Hierarchy: newHierarchy(make(tuple.Columns, 2)), Axioms: map[tuple.ID][]Axiom{}}
	}
	return &Schema{Level: level, Classes: family(), Properties: family(), Cells: map[tuple.ID]Cell{}, Nil: vocab.RDFNil}
}
