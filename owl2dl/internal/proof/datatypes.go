package proof

import (
	"context"
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// datatypes computes the relations of tables.go that depend on literals' values.
type datatypes struct {
	Setting
	ctx       context.Context
	supported []tuple.ID // by OWL 2 RL
	// named has the literals of the goal, which the data may lack.
	named []tuple.ID
	// made returns the literals that the user's rules bring into the graph.
	made func() ([]tuple.ID, error)
	// unusual has the stored literals that are not their own xsd.Identity, under it.
	unusual map[rdf.Term][]tuple.ID
}

func (d *datatypes) define(book *rulebook) {
	d.supported, d.made = terms.ProfileDatatypes(), sync.OnceValues(d.ruleLiterals)
	for name, compute := range map[string]computation{
		"ZERO": d.number(0), "ONE": d.number(1), "DATATYPE": d.datatype, "TYPE": d.typeOf,
		"OUTSIDE": d.outside, "EQUAL": d.equal, "UNEQUAL": d.unequal,
	} {
		book.relation(name).compute = compute
	}
}

func (d *datatypes) number(want int64) computation {
	return func(_ world, args []tuple.ID, yield func([]tuple.ID)) error {
		term, err := d.Terms.Term(args[0])
		if n, ok := terms.Cardinality(term); ok && n == want {
			yield(args)
		}
		return err
	}
}

func (d *datatypes) datatype(_ world, _ []tuple.ID, yield func([]tuple.ID)) error {
	for _, id := range d.supported {
		yield([]tuple.ID{id})
	}
	return nil
}

// each visits a literal, or all literals if it is free.
func (d *datatypes) each(literal tuple.ID, visit func(tuple.ID, rdf.Term) error) error {
	batch := func(ids []tuple.ID) error {
		decoded, err := terms.Literals(d.Terms, ids)
		for i := 0; i < len(ids) && err == nil; i++ {
			err = visit(ids[i], decoded[i])
		}
		if err != nil {
			return err
		}
		return d.ctx.Err()
	}
	switch {
	case literal.Kind() == tuple.Literal:
		return batch([]tuple.ID{literal})
	case literal != tuple.None:
		return nil
	}
	made, err := d.made()
	if err == nil {
		err = batch(slices.Concat(d.named, made))
	}
	if err != nil {
		return err
	}
	return d.Axioms.Literals(batch)
}

// typeOf gives a literal its own datatype and rdfs:Literal, and in the full
// regime every datatype that has its value.
func (d *datatypes) typeOf(_ world, args []tuple.ID, yield func([]tuple.ID)) error {
	if args[0] == tuple.None && args[1] != tuple.None && !slices.Contains(d.supported, args[1]) {
		// The members of an ordinary class are not sought among the literals.
		if class, err := d.Terms.Term(args[1]); err != nil || !slices.Contains(d.Datatypes, class) {
			return err
		}
	}
	return d.each(args[0], func(id tuple.ID, term rdf.Term) error {
		yield([]tuple.ID{id, vocab.RDFSLiteral})
		value := xsd.Of(term)
		for _, datatype := range d.supported {
			if in, _ := value.In(terms.VocabularyIRI(datatype)); in && d.Level == schema.Full {
				yield([]tuple.ID{id, datatype})
			}
		}
		if term.Lang() != "" {
			return nil
		}
		own, err := d.Terms.Intern(rdf.IRI(term.Datatype()))
		yield([]tuple.ID{id, own})
		return err
	})
}

func (d *datatypes) outside(_ world, args []tuple.ID, yield func([]tuple.ID)) error {
	return d.each(args[0], func(_ tuple.ID, term rdf.Term) error {
		datatype, err := d.Terms.Term(args[1])
		if in, known := xsd.Of(term).In(datatype.Value()); known && !in {
			yield(args)
		}
		return err
	})
}

// pairs yields the pairs of literals that are related, symmetrically. With one
// of them free, it tries those that candidates visits.
func (d *datatypes) pairs(args []tuple.ID, yield func([]tuple.ID), related func(a, b rdf.Term) bool,
	candidates func(of rdf.Term, visit func(tuple.ID, rdf.Term) error) error,
) error {
	first := choose(args[0] == tuple.None, 1, 0)
	return d.each(args[first], func(id tuple.ID, a rdf.Term) error {
		test := func(other tuple.ID, b rdf.Term) error {
			if pair := []tuple.ID{other, other}; related(a, b) {
				pair[first] = id
				yield(pair)
			}
			return nil
		}
		if args[1-first] == tuple.None {
			return candidates(a, test)
		}
		return d.each(args[1-first], test)
	})
}

func (d *datatypes) equal(_ world, args []tuple.ID, yield func([]tuple.ID)) error {
	return d.pairs(args, yield, func(a, b rdf.Term) bool { return a != b && xsd.Identity(a) == xsd.Identity(b) }, d.spellings)
}

// unequal is dt-diff. Only eq-ref asks with both literals free, and one pair serves it.
func (d *datatypes) unequal(_ world, args []tuple.ID, yield func([]tuple.ID)) error {
	if args[0] != tuple.None || args[1] != tuple.None {
		all := func(_ rdf.Term, visit func(tuple.ID, rdf.Term) error) error { return d.each(tuple.None, visit) }
		return d.pairs(args, yield, terms.Differ, all)
	}
	var first rdf.Term
	var pair []tuple.ID
	return d.each(tuple.None, func(id tuple.ID, term rdf.Term) error {
		if len(pair) == 0 && xsd.Of(term).Known() {
			first, pair = term, append(pair, id)
		} else if len(pair) == 1 && terms.Differ(first, term) {
			pair = append(pair, id)
			yield(pair)
		}
		return nil
	})
}

// spellings visits the literals that may have the value of one. The store has
// no index by value, so the first call reads all its literals.
func (d *datatypes) spellings(of rdf.Term, visit func(tuple.ID, rdf.Term) error) error {
	if d.unusual == nil {
		d.unusual = map[rdf.Term][]tuple.ID{}
		err := d.each(tuple.None, func(id tuple.ID, term rdf.Term) error {
			identity := xsd.Identity(term)
			if identity == term {
				return nil
			}
			d.unusual[identity] = append(d.unusual[identity], id)
			return d.Budget.Charge(int64(len(identity)) + entryBytes/2)
		})
		if err != nil {
			return err
		}
	}
	identity := xsd.Identity(of)
	usual, err := d.Terms.Intern(identity)
	for _, id := range slices.Concat([]tuple.ID{usual}, d.unusual[identity], d.named) {
		if err == nil {
			err = d.each(id, visit)
		}
	}
	return err
}
