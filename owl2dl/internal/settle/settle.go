// Package settle finds the axioms and the equalities of a snapshot. Each can
// follow from the other, and from the rules that both shape, so it compiles,
// evaluates and reads again until nothing changes.
package settle

import (
	"context"
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/asserted"
	"github.com/scops/scops/owl2dl/internal/compile"
	"github.com/scops/scops/owl2dl/internal/equality"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/reasoner"
)

// A Task says what to settle.
type Task struct {
	Snapshot terms.Snapshot
	Scope    dataset.Scope
	Terms    *terms.Table
	Budget   *budget.Account
}

// An Outcome is the design of a program, and what it was found from.
type Outcome struct {
	compile.Design
	Reads *Reads
	// Transient says that the design holds IDs of one query, and serves no other.
	Transient bool
}

// SameDesign reports whether two outcomes for the same user's rules give the same program.
func (o *Outcome) SameDesign(other *Outcome) bool {
	equal := func(a, b *tuple.Run) bool { return a == b || slices.EqualFunc(a.Tuples(), b.Tuples(), slices.Equal) }
	return o.Schema.Fingerprint == other.Schema.Fingerprint && o.OwnSchema == other.OwnSchema &&
		equal(o.StatedSame, other.StatedSame) && equal(o.Samples, other.Samples) && o.Same.Equal(other.Same)
}

// scratchBytes is what the evaluations for one design may share.
const scratchBytes = 64 << 20

type settler struct {
	Task
	Outcome
	ctx    context.Context
	merger equality.Merger
	// adopted is how many of its merges the design has.
	adopted int
	// The program of the design as it stands.
	source *compile.Source
	engine *reasoner.Engine
	// tables is what the schema was last read from.
	tables []schema.Table
}

func begin(ctx context.Context, t Task, d compile.Design) *settler {
	d.Same, d.PerGraph = new(equality.Classes), t.Scope.Kind == dataset.Named
	s := &settler{Task: t, Outcome: Outcome{Design: d, Reads: newReads(t)}, ctx: ctx}
	s.recompile()
	return s
}

func (s *settler) recompile() {
	watched := watcher{s.Snapshot, s.Snapshot.Graph(s.Scope), s.Reads}
	s.source = &compile.Source{Program: compile.New(s.Design), Context: s.ctx, Snapshot: watched, Graph: watched, Terms: s.Terms}
	s.engine = reasoner.NewEngine(scratchBytes)
}

// Ontology settles the axioms of a scope, which should hold all graphs, and its equalities.
func Ontology(ctx context.Context, t Task, level schema.Level, user *compile.UserRules) (*Outcome, error) {
	s := begin(ctx, t, compile.Design{Schema: schema.Bare(level), User: user})
	if level == schema.Asserted {
		return &s.Outcome, nil
	}
	if err := s.mergeStored(); err != nil {
		return nil, err
	}
	for settled := false; !settled; {
		before, merges := s.Schema.Fingerprint, s.merger.Merges()
		if err := s.readSchema(); err != nil {
			return nil, err
		}
		if s.Schema.Fingerprint == before {
			break
		}
		s.recompile()
		derivesAxioms, err := s.examine()
		if err != nil {
			return nil, err
		}
		if err := s.mergeDerived(); err != nil {
			return nil, err
		}
		settled = s.merger.Merges() == merges && !derivesAxioms
	}
	s.OwnSchema = true
	return &s.Outcome, nil
}

// Part settles the equalities of a scope under the axioms of all graphs.
func Part(ctx context.Context, t Task, ontology *Outcome) (*Outcome, error) {
	s := begin(ctx, t, compile.Design{Schema: ontology.Schema, User: ontology.User})
	s.Transient = ontology.Transient
	if err := s.mergeStored(); err != nil {
		return nil, err
	}
	return &s.Outcome, s.mergeDerived()
}

// examine checks that the program is stratified, and reports whether it could
// derive axioms.
func (s *settler) examine() (derivesAxioms bool, err error) {
	tables := make([]*reasoner.Predicate, len(s.tables))
	for i, table := range s.tables {
		if tables[i], err = s.source.Table(table); err != nil {
			return false, err
		}
	}
	if err := s.source.CheckStratified(tables); err != nil {
		return false, err
	}
	return s.source.DerivesAny(tables)
}

func (s *settler) readSchema() error {
	var failure error
	s.tables = nil
	in := schema.Input{Level: s.Schema.Level, Same: s.Same, Axiomatic: terms.ProfileDatatypes()}
	in.UserClasses, in.UserProperties = s.User.Heads()
	in.Read = func(table schema.Table) tuple.Columns {
		s.tables = append(s.tables, table)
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
	in.IsObject = func(id, property tuple.ID) bool {
		found, err := asserted.Graph{Graph: s.source.Graph}.First([3]tuple.ID{1: property, 2: id})
		if err != nil {
			failure = err
		}
		return found[0] != tuple.None
	}
	var err error
	if in.Datatypes, err = s.datatypes(); err != nil {
		return err
	}
	read, err := schema.Read(in)
	if failure != nil {
		return failure
	}
	s.Schema = read
	return err
}

// datatypes returns the built-in datatypes and those that the store has seen.
func (s *settler) datatypes() ([]tuple.ID, error) {
	ids := []tuple.ID{vocab.RDFSLiteral, vocab.RDFPlainLiteral, vocab.RDFXMLLiteral, vocab.RDFHTML}
	for id := vocab.XSDString; id <= vocab.XSDYearMonthDuration; id++ {
		ids = append(ids, id)
	}
	known, err := s.Snapshot.Datatypes()
	if err != nil {
		return nil, err
	}
	s.Reads.datatypes = len(known) + 1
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

// derive returns all tuples of a predicate, in memory that the caller owns.
func (s *settler) derive(p *reasoner.Predicate) (tuple.Columns, error) {
	rules, err := s.source.Rules(p)
	if err != nil {
		return nil, err
	}
	var relation tuple.Relation
	if len(rules) > 0 {
		options := reasoner.Options{Source: s.source, Domain: s.Terms, Budget: s.Budget}
		options.Strategy = s.source.Wholesale([]reasoner.Literal{reasoner.Holds(p.General())})
		relation, err = s.engine.Derive(s.ctx, p, options)
	} else {
		relation, err = s.source.Facts(p)
	}
	tuples := make(tuple.Columns, p.Arity)
	if err != nil || relation == nil {
		return tuples, err
	}
	for block, err := range tuple.Blocks(relation) {
		if err != nil {
			return nil, err
		}
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		if err := s.Budget.Charge(block.Bytes()); err != nil {
			return nil, err
		}
		tuples.Append(block, 0, block.Len())
	}
	return tuples, nil
}
