// Package compile turns a schema into Datalog. A class becomes a unary
// predicate and a property a binary one; where graphs are kept apart each has
// one more argument, the last. A predicate's rules are made when first asked for.
//
// Subjects, objects and whatever a variable holds are representatives of
// owl:sameAs classes. A class or property that names a predicate is not mapped:
// the schema ties its names together with steps of the hierarchy.
package compile

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/equality"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/reasoner"
)

// A Design is everything that a program's rules depend on.
type Design struct {
	Schema *schema.Schema
	// Same is the equalities of the scope.
	Same *equality.Classes
	// StatedSame holds (term) or (term, graph) for each asserted "x owl:sameAs x".
	StatedSame *tuple.Run
	// Samples holds (literal) or (literal, graph) for what a Sampler picks, at the level Full.
	Samples *tuple.Run
	User    *UserRules
	// PerGraph keeps graphs apart.
	PerGraph bool
	// OwnSchema says that the schema was read from this very scope, so that the
	// steps of its hierarchies need not be derived again.
	OwnSchema bool
}

// Equal reports whether two designs for the same user's rules and scope give the same program.
func (d Design) Equal(other Design) bool {
	equal := func(a, b *tuple.Run) bool { return a == b || slices.EqualFunc(a.Tuples(), b.Tuples(), slices.Equal) }
	return d.Schema.Fingerprint == other.Schema.Fingerprint && d.OwnSchema == other.OwnSchema &&
		equal(d.StatedSame, other.StatedSame) && equal(d.Samples, other.Samples) && d.Same.Equal(other.Same)
}

// A Program is the rules for a design. It is safe for concurrent use.
type Program struct {
	Design

	mu         sync.Mutex
	predicates map[key]*reasoner.Predicate
	spellings  map[tuple.ID]string
	taken      map[string]int
}

// New returns the program of a design.
func New(d Design) *Program {
	return &Program{
		Design:     d,
		predicates: map[key]*reasoner.Predicate{},
		spellings:  map[tuple.ID]string{},
		taken:      map[string]int{},
	}
}

// A definition is what the program knows of a predicate, whose Key it is.
// The program's lock guards rules and literals.
type definition struct {
	key
	table tuple.Relation // the facts, if they come from the design

	rules    []reasoner.Rule
	compiled bool

	literals uint64 // the arguments that can be literals, once analysed
	analysed bool

	renamed atomic.Pointer[renaming]
}

// A renaming is the tuples of one version of a stored relation that hold an
// alias, on representatives.
type renaming struct {
	tuples  *tuple.Run
	version uint64
}

func definitionOf(p *reasoner.Predicate) *definition {
	d, _ := p.Key.(*definition)
	return d
}

// A Source joins a program with the facts of one snapshot. It implements
// reasoner.Source for the life of its context.
type Source struct {
	*Program
	Context  context.Context
	Snapshot terms.Snapshot
	Graph    dataset.Graph
	Terms    *terms.Table
}

// Rules implements reasoner.Source.
func (s *Source) Rules(p *reasoner.Predicate) ([]reasoner.Rule, error) {
	b := s.open()
	rules := b.rulesOf(p)
	return rules, b.close()
}

// Facts implements reasoner.Source.
func (s *Source) Facts(p *reasoner.Predicate) (tuple.Relation, error) {
	d := definitionOf(p)
	switch {
	case d == nil:
		return nil, nil
	case d.table != nil:
		return d.table, nil
	}
	var stored tuple.Relation
	var err error
	switch d.role {
	case graphs:
		return s.Snapshot.NamedGraphs()
	case sample:
		return s.Samples, nil
	case class:
		stored, err = s.Graph.Class(d.term)
	case given, link:
		stored, err = s.Graph.Property(d.term)
	case asserted, triple, otherTriple, untypedTriple:
		stored, err = s.Graph.Triples()
	}
	if stored == nil || err != nil || s.Same.Empty() {
		return stored, err
	}
	return s.onRepresentatives(p, d, stored)
}

// onRepresentatives adds to a stored relation its tuples with aliases replaced.
func (s *Source) onRepresentatives(p *reasoner.Predicate, d *definition, stored tuple.Relation) (tuple.Relation, error) {
	version := stored.Stats().Version
	kept := d.renamed.Load()
	if kept == nil || kept.version != version {
		run, err := s.Same.Rename(s.Context, stored, p.Arity-s.graphColumns())
		if err != nil {
			return nil, err
		}
		kept = &renaming{run, version}
		d.renamed.Store(kept)
	}
	return equality.Overlay(stored, kept.tuples), nil
}

func (p *Program) graphColumns() int {
	if p.PerGraph {
		return 1
	}
	return 0
}
