package compile

import (
	"errors"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/reasoner"
)

// A kindTest holds for the IDs up to a kind, in the order IRI, blank, literal.
type kindTest struct{ most tuple.ID }

func (kindTest) Fanout(bound uint64) (float64, bool) { return 1, bound&1 != 0 }

func (t kindTest) Match(_ reasoner.Domain, in tuple.Columns, _ int, out *reasoner.Matches) error {
	for i, id := range in[0] {
		if id.Kind() <= t.most {
			out.Rows = append(out.Rows, int32(i))
		}
	}
	return nil
}

// A trivialityTest holds for every triple but an "x owl:sameAs x" that is not stated.
type trivialityTest struct {
	stated *tuple.Run
	arity  int
}

func (t trivialityTest) Fanout(bound uint64) (float64, bool) { return 1, bound == 1<<t.arity-1 }

func (t trivialityTest) Match(_ reasoner.Domain, in tuple.Columns, bindings int, out *reasoner.Matches) error {
	key := make([]tuple.ID, t.arity-2)
	for i := range bindings {
		if in[0][i] == in[2][i] && in[1][i] == vocab.OWLSameAs {
			if t.stated == nil {
				continue
			}
			for k := range key {
				key[k] = in[2+k][i]
			}
			if from, to := t.stated.Tuples().Narrow(0, t.stated.Tuples().Len(), key); from == to {
				continue
			}
		}
		out.Rows = append(out.Rows, int32(i))
	}
	return nil
}

func literalsIn(domain reasoner.Domain, ids []tuple.ID) (*terms.Table, []rdf.Term, error) {
	table, ok := domain.(*terms.Table)
	if !ok {
		return nil, nil, errors.New("the datatype rules need a domain of RDF terms")
	}
	decoded, err := terms.Literals(table, ids)
	return table, decoded, err
}

// A valueTest holds for two terms that are one or have one value. With
// owl:differentFrom as a third argument it holds instead for two literals whose
// values are known to differ.
type valueTest struct{ arity int }

func (t valueTest) Fanout(bound uint64) (float64, bool) {
	return 0.1, bound == 1<<t.arity-1
}

func (t valueTest) Match(domain reasoner.Domain, in tuple.Columns, bindings int, out *reasoner.Matches) error {
	_, decoded, err := literalsIn(domain, slices.Concat(in[0], in[1]))
	if err != nil {
		return err
	}
	left, right := decoded[:bindings], decoded[bindings:]
	var identity rdf.Term
	for i := range bindings {
		if right[i] != "" && (i == 0 || in[1][i] != in[1][i-1]) {
			identity = xsd.Identity(right[i])
		}
		literals := left[i] != "" && right[i] != ""
		holds := in[0][i] == in[1][i] || literals && xsd.Identity(left[i]) == identity
		if t.arity > 2 && in[2][i] == vocab.OWLDifferentFrom {
			holds = terms.Differ(left[i], right[i])
		}
		if holds {
			out.Rows = append(out.Rows, int32(i))
		}
	}
	return nil
}

// identities relates a literal to the canonical one of its value, and any other
// term to itself.
type identities struct{}

func (identities) Fanout(bound uint64) (float64, bool) { return 1, bound&1 != 0 }

func (identities) Match(domain reasoner.Domain, in tuple.Columns, _ int, out *reasoner.Matches) error {
	table, decoded, err := literalsIn(domain, in[0])
	if err != nil {
		return err
	}
	for i, id := range in[0] {
		if identity := xsd.Identity(decoded[i]); identity != decoded[i] {
			if id, err = table.Intern(identity); err != nil {
				return err
			}
		}
		emit(in, out, i, id)
	}
	return nil
}

// emit offers a second argument for a binding of the first.
func emit(in tuple.Columns, out *reasoner.Matches, binding int, second tuple.ID) {
	if in[1] == nil {
		out.Rows, out.Free[1] = append(out.Rows, int32(binding)), append(out.Free[1], second)
	} else if in[1][binding] == second {
		out.Rows = append(out.Rows, int32(binding))
	}
}

// datatypes relates a literal to rdfs:Literal, to its own datatype, and to
// those of spaces whose value space holds its value.
type datatypes struct{ spaces map[tuple.ID]string }

func newDatatypes(level schema.Level) datatypes {
	d := datatypes{spaces: map[tuple.ID]string{}}
	if level == schema.Full {
		for _, id := range terms.ProfileDatatypes() {
			d.spaces[id] = terms.VocabularyIRI(id)
		}
	}
	return d
}

func (datatypes) Fanout(bound uint64) (float64, bool) {
	return [...]float64{0, 2, 0, 0.5}[bound&0b11], bound&1 != 0
}

func (d datatypes) Match(domain reasoner.Domain, in tuple.Columns, _ int, out *reasoner.Matches) error {
	if in[1] != nil && !slices.ContainsFunc(in[1], func(id tuple.ID) bool { return id != vocab.RDFSLiteral }) {
		for i, id := range in[0] {
			if id.Kind() == tuple.Literal {
				out.Rows = append(out.Rows, int32(i))
			}
		}
		return nil
	}
	table, decoded, err := literalsIn(domain, in[0])
	if err != nil {
		return err
	}
	var own tuple.ID
	var ownIRI string
	for i, literal := range decoded {
		if literal == "" {
			continue
		}
		if iri := literal.Datatype(); iri != ownIRI {
			if own, err = table.Intern(rdf.IRI(iri)); err != nil {
				return err
			}
			ownIRI = iri
		}
		emit(in, out, i, vocab.RDFSLiteral)
		if own != vocab.RDFSLiteral && literal.Lang() == "" {
			emit(in, out, i, own)
		}
		if len(d.spaces) > 0 {
			d.matchSpaces(xsd.Of(literal), own, in, out, i)
		}
	}
	return nil
}

func (d datatypes) matchSpaces(value xsd.Value, own tuple.ID, in tuple.Columns, out *reasoner.Matches, binding int) {
	try := func(id tuple.ID, iri string) {
		if inside, known := value.In(iri); inside && known && id != own && id != vocab.RDFSLiteral {
			emit(in, out, binding, id)
		}
	}
	if in[1] == nil {
		for id, iri := range d.spaces {
			try(id, iri)
		}
	} else if iri, ok := d.spaces[in[1][binding]]; ok {
		try(in[1][binding], iri)
	}
}
