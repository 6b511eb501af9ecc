package reasoner

import (
	"context"
	"slices"
	"sync"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/depend"
	"github.com/scops/scops/reasoner/internal/eval"
)

// A prepared query is the plan for all queries of one shape.
type prepared struct {
	transformation *transformation
	plan           *eval.Plan
	parameters     *Predicate
	// own are the predicates of the query that the plan was made for, and the goal's.
	own []*Predicate
	// inputs has every stored relation that the query reaches, also those that
	// were pruned: the plan holds only as long as they are empty.
	inputs  []plannedInput
	inputOf map[*Predicate]int
	graph   func() *depend.Graph  // of the original program
	members func() [][]*Predicate // of its components
}

type plannedInput struct {
	of   *Predicate
	own  int // its place among the query's own predicates, or -1
	rows int64
}

// A binding is a plan with the relations of one query.
type binding struct {
	*prepared
	shape     *shape
	relations []tuple.Relation
	versions  []uint64
}

// querySource adds a query's own predicates to a source.
type querySource struct {
	Source
	rules map[*Predicate][]Rule
	facts map[*Predicate]tuple.Relation
	own   []*Predicate
}

func (s querySource) Rules(p *Predicate) ([]Rule, error) {
	if slices.Contains(s.own, p) {
		return s.rules[p], nil
	}
	return s.Source.Rules(p)
}

func (s querySource) Facts(p *Predicate) (tuple.Relation, error) {
	if slices.Contains(s.own, p) {
		return s.facts[p], nil
	}
	return s.Source.Facts(p)
}

func prepare(ctx context.Context, s *shape, r request) (*binding, error) {
	goal, parameters := s.goalRule()
	source := querySource{
		Source: r.source, rules: map[*Predicate][]Rule{}, facts: map[*Predicate]tuple.Relation{},
		own: slices.Concat(s.own, []*Predicate{goal.Head.Pred}),
	}
	for _, rule := range append([]Rule{goal}, s.Rules...) {
		source.rules[rule.Head.Pred] = append(source.rules[rule.Head.Pred], rule)
	}
	for _, p := range s.own {
		source.facts[p] = s.Facts[p]
	}
	if parameters != nil {
		source.own, source.facts[parameters] = append(source.own, parameters), s.constantsRelation()
	}
	r.source = source
	t, err := transform(ctx, goal.Head, r)
	if err != nil {
		return nil, err
	}
	p := &prepared{
		transformation: t, plan: t.plan(r.strategy, parameters), parameters: parameters, own: source.own,
		inputOf: make(map[*Predicate]int, len(t.inputs)),
		graph:   sync.OnceValue(func() *depend.Graph { return depend.Of(t.original.Rules) }),
	}
	p.members = sync.OnceValue(func() [][]*Predicate { return p.graph().Members() })
	b := &binding{prepared: p, shape: s}
	for i, input := range t.inputs {
		stats := input.Relation.Stats()
		p.inputOf[input.Pred] = i
		p.inputs = append(p.inputs, plannedInput{input.Of, slices.Index(p.own, input.Of), stats.Rows})
		b.relations, b.versions = append(b.relations, input.Relation), append(b.versions, stats.Version)
	}
	t.inputs = nil // the plan outlives the snapshot that they read
	return b, nil
}

// bind returns the plan with the relations of another query, or nil if their
// sizes call for a new plan.
func (p *prepared) bind(s *shape, source Source) (*binding, error) {
	b := &binding{prepared: p, shape: s, relations: make([]tuple.Relation, len(p.inputs)), versions: make([]uint64, len(p.inputs))}
	for i, input := range p.inputs {
		switch {
		case input.of == p.parameters:
			b.relations[i] = s.constantsRelation()
		case input.own >= 0:
			b.relations[i] = s.Facts[s.own[input.own]]
		default:
			relation, err := source.Facts(input.of)
			if err != nil || relation == nil {
				return nil, err
			}
			stats := relation.Stats()
			if !similar(stats.Rows, input.rows) {
				return nil, nil
			}
			b.relations[i], b.versions[i] = relation, stats.Version
		}
	}
	return b, nil
}

// similar reports whether one plan suits a relation of either size.
func similar(a, b int64) bool {
	const slack = 16
	return a == b || a > 0 && b > 0 && a <= 2*b+slack && b <= 2*a+slack
}

func (b *binding) stored(p *Predicate) tuple.Relation {
	if i, isInput := b.inputOf[p]; isInput {
		return b.relations[i]
	}
	return nil
}

func (b *binding) builtin(p *Predicate) Builtin {
	if i := slices.Index(b.own, p); i >= 0 {
		p = b.shape.own[i]
	}
	return p.Builtin
}

// constantsFact returns the fact, if any, that supplies the query's constants.
func (b *binding) constantsFact() []Rule {
	if b.parameters == nil {
		return nil
	}
	fact := Rule{Head: b.parameters.Of()}
	for _, id := range b.shape.constants {
		fact.Head.Args = append(fact.Head.Args, Const(id))
	}
	return []Rule{fact}
}
