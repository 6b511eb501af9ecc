package clash

import (
	"context"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// valueOf returns one ID for all literals of one value, and any other ID as it is.
func (f *Finder) valueOf(id tuple.ID) (tuple.ID, error) {
	if id.Kind() != tuple.Literal {
		return id, nil
	}
	term, err := f.Terms.Term(id)
	if identity := xsd.Identity(term); err == nil && identity != term {
		return f.Terms.Intern(identity)
	}
	return id, err
}

// deniedValues is prp-npa2.
func (f *Finder) deniedValues(ctx context.Context) error {
	return f.eachAxiom(ctx, denial(vocab.OWLTargetValue), func(axiom Bindings) error {
		denied, err := f.valueOf(axiom["y"])
		if err != nil {
			return err
		}
		return solve(ctx, f.Facts, []Pattern{related("x", "p", "z")}, axiom, func(all Bindings, graph tuple.ID) error {
			if value, err := f.valueOf(all["z"]); err != nil || value != denied {
				return err
			}
			return f.report(Instance{"prp-npa2", graph, all})
		})
	})
}

// datatypes finds the clashes that come of dt-diff and dt-not-type.
func (f *Finder) datatypes(ctx context.Context) error {
	if !f.Datatypes {
		return nil
	}
	for graph, names := range f.Facts.Equalities() {
		if err := f.differentValues(graph, names); err != nil {
			return err
		}
	}
	// A datatype that no triple names has no members but by dt-type2.
	for datatype := range vocab.Count {
		if _, known := xsd.Int(0).In(terms.VocabularyIRI(datatype)); !known || datatype == vocab.RDFSLiteral {
			continue
		}
		named, err := f.Asserted.Mentions(datatype)
		if named && err == nil {
			err = f.outsiders(ctx, Bindings{"d": datatype})
		}
		if err != nil {
			return err
		}
	}
	return f.illTyped(ctx)
}

// differentValues reports two literals with different values among the names of one thing.
func (f *Finder) differentValues(graph tuple.ID, names []tuple.ID) error {
	if names[len(names)-1].Kind() != tuple.Literal { // they are sorted, with literals last
		return nil
	}
	literals, err := terms.Literals(f.Terms, names)
	if err != nil {
		return err
	}
	first := 0
	for i, term := range literals {
		if !xsd.Of(literals[first]).Known() {
			first = i
		} else if terms.Differ(literals[first], term) {
			return f.report(Instance{"eq-diff1", graph, Bindings{"x": names[first], "y": names[i]}})
		}
	}
	return nil
}

// outsiders reports the literals x that have a datatype d without lying in it.
func (f *Finder) outsiders(ctx context.Context, given Bindings) error {
	datatype, err := f.Terms.Term(given["d"])
	if err != nil {
		return err
	}
	return solve(ctx, f.Facts, []Pattern{has("x", vocab.RDFType, "d")}, given, func(all Bindings, graph tuple.ID) error {
		if all["x"].Kind() != tuple.Literal {
			return nil
		}
		term, err := f.Terms.Term(all["x"])
		if in, known := xsd.Of(term).In(datatype.Value()); in || !known {
			return err
		}
		return f.report(Instance{"dt-not-type", graph, all})
	})
}

// illTyped reports the literals that are not of the datatype they are written with.
func (f *Finder) illTyped(ctx context.Context) error {
	return f.Asserted.Literals(func(ids []tuple.ID) error {
		literals, err := terms.Literals(f.Terms, ids)
		if err != nil {
			return err
		}
		for i, term := range literals {
			if xsd.Of(term).Kind() != xsd.IllTyped {
				continue
			}
			datatype, err := f.Terms.Intern(rdf.IRI(term.Datatype()))
			if err == nil {
				err = f.outsiders(ctx, Bindings{"x": ids[i], "d": datatype})
			}
			if err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}
