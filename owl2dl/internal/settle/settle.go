// Package settle finds the axioms and the equalities of a snapshot. Each can
// follow from the other, and from the rules that both shape, so it compiles,
// evaluates and reads again until nothing changes.
package settle

import (
	"context"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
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

	readings []reading // one for each round
}

// scratchBytes is what the evaluations for one design may share.
const scratchBytes = 64 << 20

type settler struct {
	Task
	*Outcome
	ctx    context.Context
	merger equality.Merger
	// adopted is how many of its merges the design has.
	adopted int
	// The program of the design as it stands.
	source *compile.Source
	engine *reasoner.Engine
}

func begin(ctx context.Context, t Task, d compile.Design) *settler {
	d.Same, d.PerGraph = new(equality.Classes), t.Scope.Kind == dataset.Named
	s := &settler{Task: t, Outcome: &Outcome{Design: d, Reads: newReads(t.Scope)}, ctx: ctx}
	s.recompile()
	return s
}

func (s *settler) recompile() {
	s.watch(s.Reads, compile.New(s.Design))
	s.engine = reasoner.NewEngine(scratchBytes)
}

// watch has a program note what it reads from now on.
func (s *settler) watch(reads *Reads, program *compile.Program) {
	watched := watcher{s.Snapshot, s.Snapshot.Graph(s.Scope), reads}
	s.source = &compile.Source{Program: program, Context: s.ctx, Snapshot: watched, Graph: watched, Terms: s.Terms}
}

// Ontology settles the axioms of a scope, which should hold all graphs, and its equalities.
// It reuses what still holds of an earlier outcome for the same level and rules, if given one.
func Ontology(ctx context.Context, t Task, level schema.Level, user *compile.UserRules, earlier *Outcome) (*Outcome, error) {
	s := begin(ctx, t, compile.Design{Schema: schema.Bare(level), User: user})
	if level == schema.Asserted {
		return s.Outcome, nil
	}
	if err := s.mergeStored(); err != nil {
		return nil, err
	}
	var readings []reading
	if earlier != nil {
		readings = earlier.readings
	}
	for settled := false; !settled; {
		before, merges := s.Schema.Fingerprint, s.merger.Merges()
		if err := s.advanceSchema(readings); err != nil {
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
	return s.Outcome, nil
}

// Part settles the equalities of a scope under the axioms of all graphs.
func Part(ctx context.Context, t Task, ontology *Outcome) (*Outcome, error) {
	s := begin(ctx, t, compile.Design{Schema: ontology.Schema, User: ontology.User})
	s.Transient = ontology.Transient
	if err := s.mergeStored(); err != nil {
		return nil, err
	}
	return s.Outcome, s.mergeDerived()
}

// examine checks that the program is stratified, and reports whether it could
// derive axioms.
func (s *settler) examine() (derivesAxioms bool, err error) {
	read := s.readings[len(s.readings)-1].tables
	tables := make([]*reasoner.Predicate, len(read))
	for i, table := range read {
		if tables[i], err = s.source.Table(table); err != nil {
			return false, err
		}
	}
	if err := s.source.CheckStratified(tables); err != nil {
		return false, err
	}
	return s.source.DerivesAny(tables)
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
