package settle

import (
	"cmp"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/asserted"
	"github.com/scops/scops/owl2dl/internal/compile"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
)

// A reading is the schema that the program of a design found in some relations.
type reading struct {
	under  compile.Design
	reads  *Reads
	schema *schema.Schema
	tables []schema.Table
}

// advanceSchema replaces the schema by the one that the program as it stands
// entails. Most writes that outdate the equalities leave that as it was.
func (s *settler) advanceSchema(earlier []reading) error {
	r, err := s.recall(earlier)
	if r.schema == nil && err == nil {
		r = reading{under: s.Design, reads: newReads(s.Scope)}
		s.watch(r.reads, s.source.Program)
		err = s.readSchema(&r)
		s.watch(s.Reads, s.source.Program)
	}
	if err != nil {
		return err
	}
	s.Reads.include(r.reads)
	s.Schema, s.readings = r.schema, append(s.readings, r)
	return nil
}

// recall returns an earlier reading that still holds, or the zero one.
func (s *settler) recall(earlier []reading) (reading, error) {
	if round := len(s.readings); round < len(earlier) {
		if holds, err := earlier[round].reads.HoldIn(s.Snapshot); err != nil || holds && earlier[round].under.Equal(s.Design) {
			return earlier[round], err
		}
	}
	return reading{}, nil
}

func (s *settler) readSchema(r *reading) error {
	var failure error
	in := schema.Input{Level: s.Schema.Level, Same: s.Same, Axiomatic: terms.ProfileDatatypes()}
	in.UserClasses, in.UserProperties = s.User.Heads()
	in.Read = func(table schema.Table) tuple.Columns {
		r.tables = append(r.tables, table)
		p, err := s.source.Table(table)
		tuples := make(tuple.Columns, p.Arity)
		if failure == nil && err == nil {
			tuples, err = s.derive(p)
		}
		if err != nil {
			failure = err
			return make(tuple.Columns, p.Arity)
		}
		for _, column := range tuples {
			s.Transient = s.Transient || slices.ContainsFunc(column, tuple.ID.IsTransient)
		}
		return tuples
	}
	in.IsOne = func(id tuple.ID) bool {
		number, err := s.Terms.Term(id)
		if err != nil {
			failure = err
		}
		n, ok := terms.Cardinality(number)
		return ok && n == 1
	}
	in.IsAsserted = func(triple [3]tuple.ID) bool {
		found, err := asserted.Graph{Graph: s.source.Graph}.First(triple)
		if err != nil {
			failure = err
		}
		return found[0] != tuple.None
	}
	var err error
	if in.Datatypes, err = s.datatypes(r.reads); err != nil {
		return err
	}
	r.schema, err = schema.Read(in)
	return cmp.Or(failure, err)
}

// datatypes returns the built-in datatypes and those that the store has seen.
func (s *settler) datatypes(reads *Reads) ([]tuple.ID, error) {
	ids := []tuple.ID{vocab.RDFSLiteral, vocab.RDFPlainLiteral, vocab.RDFXMLLiteral, vocab.RDFHTML}
	for id := vocab.XSDString; id <= vocab.XSDYearMonthDuration; id++ {
		ids = append(ids, id)
	}
	known, err := s.Snapshot.Datatypes()
	if err != nil {
		return nil, err
	}
	reads.datatypes = len(known) + 1
	for _, datatype := range known {
		id, err := s.Snapshot.Lookup(datatype)
		if err != nil {
			return nil, err
		}
		if id != tuple.None {
			ids = append(ids, id)
		}
	}
	return ids, nil
}
