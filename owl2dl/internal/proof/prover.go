package proof

import (
	"context"
	"errors"
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/asserted"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
)

// A Setting is what a proof may use.
type Setting struct {
	// Facts is the graph in question, and Axioms the merge of all graphs. Separate
	// says that the two may differ.
	Facts, Axioms asserted.Graph
	Separate      bool

	// Datatypes has those of the stored literals.
	Datatypes []rdf.Term

	// Count has the reasoner count the triples that agree with a pattern, in the
	// graph in question or in the merge of all.
	Count func(inAllGraphs bool, pattern [3]tuple.ID) (int64, error)

	Level  schema.Level
	User   []UserRule
	Terms  *terms.Table
	Budget *budget.Account
}

// A world is the graph in which a call is answered.
type world uint8

const (
	ownGraph world = iota
	allGraphs
)

// A Prover finds proofs in one setting. It serves one goroutine.
type Prover struct {
	Setting
	book         *rulebook
	datatypes    *datatypes
	worlds       [2]asserted.Graph
	axiomWorld   world
	transitivity ruleSet
	plans        map[planKey]*plan
	counts       map[call]int64
	// hasPaths says that some property may be transitive.
	hasPaths bool
}

// NewProver prepares the rules that the data could set off. The context must
// last as long as the prover is used.
func NewProver(ctx context.Context, setting Setting) (*Prover, error) {
	p := &Prover{
		Setting: setting, book: newRulebook(), datatypes: &datatypes{Setting: setting, ctx: ctx},
		worlds: [2]asserted.Graph{setting.Facts, setting.Axioms}, plans: map[planKey]*plan{}, counts: map[call]int64{},
	}
	if setting.Separate {
		p.axiomWorld = allGraphs
	}
	p.transitivity = p.book.bit("prp-trp")
	p.datatypes.define(p.book)
	p.book.relation("!=").compute = func(_ world, args []tuple.ID, yield func([]tuple.ID)) error {
		if args[0] != args[1] {
			yield(args)
		}
		return nil
	}
	const rl = rdfsRules + listRules + owlRules + clashRules
	table := [...]string{schema.RDFS: rdfsRules, schema.RL: rl + byValueRules, schema.Full: rl + fullRules}[setting.Level]
	if setting.Separate && setting.Level >= schema.RL {
		table += sharedNameRules
	}
	return p, p.admit(append(p.book.read(table), p.userRules()...))
}

// admit enters the rules that could ever apply: those whose every constant is in
// the data, or in the conclusion of another such rule.
func (p *Prover) admit(rules []*rule) error {
	present := map[tuple.ID]bool{}
	var err error
	absent := func(t term) bool {
		if _, asked := present[t.constant]; !asked && !t.isVariable() && err == nil {
			present[t.constant], err = p.Axioms.Mentions(t.constant)
		}
		return !t.isVariable() && !present[t.constant]
	}
	blocked := func(a atom) bool { return a.relation.compute == nil && slices.ContainsFunc(a.args, absent) }
	admitted := make([]bool, len(rules))
	for grew := true; grew; {
		grew = false
		for i, r := range rules {
			if !admitted[i] && !slices.ContainsFunc(r.body, blocked) {
				admitted[i], grew = true, true
				for _, arg := range r.head.args {
					present[arg.constant] = true
				}
			}
		}
	}
	for i, r := range rules {
		if admitted[i] {
			r.head.relation.rules = append(r.head.relation.rules, r)
			p.hasPaths = p.hasPaths || r.bit == p.transitivity
		}
	}
	return err
}

// ErrNoProof says that a search has tried everything. Callers ask only about what
// the reasoner has derived, so it means that the two disagree.
var ErrNoProof = errors.New("the reasoner derives this, but no proof of it was found")

// Prove returns a proof of a triple.
func (p *Prover) Prove(ctx context.Context, triple [3]tuple.ID) (*Proof, error) {
	p.datatypes.named = slices.DeleteFunc(slices.Clone(triple[:]), func(id tuple.ID) bool { return id.Kind() != tuple.Literal })
	goal := atom{relation: p.book.triples, args: []term{{constant: triple[0]}, {constant: triple[1]}, {constant: triple[2]}}}
	return p.find(ctx, []*rule{{head: atom{relation: p.book.relation("goal")}, body: []atom{goal}}}, nil)
}

// Refute returns a proof of false by the named rule, with some of that rule's
// variables given.
func (p *Prover) Refute(ctx context.Context, name string, given map[string]tuple.ID) (*Proof, error) {
	named := slices.DeleteFunc(slices.Clone(p.book.relation("false").rules), func(r *rule) bool { return r.name != name })
	return p.find(ctx, named, given)
}

// find seeks a shortest proof that ends with one of some rules, or any proof if
// that is too much work.
func (p *Prover) find(ctx context.Context, rules []*rule, given map[string]tuple.ID) (*Proof, error) {
	for m := framed; ; m++ {
		s := &search{Prover: p, method: m, tables: map[call]*table{}, known: map[tableRow]struct{}{}, frames: map[frameKey]*frame{}}
		goal := s.start(rules, given)
		err := s.run(ctx, goal)
		p.Budget.Release(s.charged)
		if err == nil {
			return p.extract(goal, m != hurried)
		}
		var exceeded *budget.Error
		anotherMayFit := errors.As(err, &exceeded) && m != hurried && (s.couldHurry || len(s.frames) > 0)
		if !errors.Is(err, errTangled) && !anotherMayFit {
			return nil, err
		}
	}
}
