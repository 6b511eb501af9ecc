// Package cost estimates how large relations are and how much work it is to
// read them, and orders the bodies of rules by that.
//
// Work is counted in tuples read in sequence. A join keeps one tuple in d of
// the product of its inputs, where d is the larger number of distinct values.
package cost

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

const (
	seekWork      = 4  // to find a key in a sorted relation
	callWork      = 8  // to pass one binding to the rules of a predicate and back
	viewWork      = 6  // to collect and sort one tuple of a call
	recursionWork = 16 // to derive one tuple in a fixpoint
	// overlap is the share of a union's smaller parts that is taken to be new.
	overlap = 0.5
	// unknownRows is assumed of a relation that nothing is known about.
	unknownRows = 100
	// ceiling keeps products of estimates finite.
	ceiling = 1e30
)

// A Model estimates for one program, and for the copies that rewritings make
// of its predicates. It works on demand, and is not safe for concurrent use.
type Model struct {
	graph      *depend.Graph
	members    [][]*ast.Predicate
	predicates map[*ast.Predicate]*predicate
}

// A predicate is what the model knows of one.
type predicate struct {
	// observed is set if the relation can be read without running rules. A copy
	// of it may hold other tuples, and so shares only the definition.
	observed *size
	*definition
}

type definition struct {
	of        *ast.Predicate
	rules     []ast.Rule
	recursive bool
	estimated *size
	calls     []call
}

type size struct {
	rows     float64
	distinct []float64
}

type call struct {
	bound uint64
	work  float64
}

// New returns the model of rules. Observe tells it of the stored relations.
func New(rules []ast.Rule) *Model {
	graph := depend.Of(rules)
	m := &Model{graph: graph, members: graph.Members(), predicates: make(map[*ast.Predicate]*predicate, len(graph.Nodes))}
	predicates, definitions := make([]predicate, len(graph.Nodes)), make([]definition, len(graph.Nodes))
	for node, p := range graph.Nodes {
		definitions[node] = definition{of: p, recursive: graph.Cyclic[graph.Component[node]]}
		predicates[node].definition = &definitions[node]
		m.predicates[p] = &predicates[node]
	}
	for _, rule := range rules {
		head := m.predicates[rule.Head.Pred]
		head.rules = append(head.rules, rule)
	}
	return m
}

// predicate gives a copy that the program lacks the definition of its origin.
func (m *Model) predicate(p *ast.Predicate) *predicate {
	known := m.predicates[p]
	if known != nil {
		return known
	}
	if p.Origin != nil && !p.Magic {
		known = &predicate{definition: m.predicate(p.Origin).definition}
	} else {
		known = &predicate{definition: &definition{of: p}}
	}
	m.predicates[p] = known
	return known
}

// Observe records that p is at hand as a relation.
func (m *Model) Observe(p *ast.Predicate, stats tuple.Stats) {
	s := uniform(p.Arity, float64(stats.Rows))
	for i, distinct := range stats.Distinct[:min(len(stats.Distinct), p.Arity)] {
		s.distinct[i] = max(min(float64(distinct), s.rows), 1)
	}
	m.predicate(p).observed = s
}

// Fanout estimates the tuples of p for one binding of some of its arguments.
func (m *Model) Fanout(p *ast.Predicate, bound uint64) float64 {
	return m.size(m.predicate(p)).fanout(bound)
}

func (s *size) fanout(bound uint64) float64 {
	rows := s.rows
	for i, distinct := range s.distinct {
		if bound>>i&1 == 1 {
			rows /= distinct
		}
	}
	return rows
}

// share estimates how many of all bindings agree with the constants of a head.
// For the others its rule does not run.
func (s *size) share(head ast.Atom, bound uint64) float64 {
	share := 1.0
	for i, t := range head.Args {
		if bound>>i&1 == 1 && !t.IsVar() {
			share /= s.distinct[i]
		}
	}
	return share
}

// Work estimates what it takes to find the tuples of p for one binding. It is
// infinite if p cannot be read so.
func (m *Model) Work(p *ast.Predicate, bound uint64) float64 { return m.work(m.predicate(p), bound) }

func (m *Model) work(p *predicate, bound uint64) (work float64) {
	read := seekWork + m.size(p).fanout(bound)
	switch {
	case p.observed != nil || len(p.rules) == 0:
		return read
	case p.recursive:
		return recursionWork * read
	}
	for _, known := range p.calls {
		if known.bound == bound {
			return known.work
		}
	}
	for _, rule := range p.rules {
		work += p.estimated.share(rule.Head, bound) * m.Order(rule, BoundBy(rule.Head, bound), NoLiteral).Work
	}
	if bound == 1<<p.of.Arity-1 {
		work /= 2 // the rules after the first that succeeds do not run
	}
	work += callWork + viewWork*p.estimated.fanout(bound)
	p.calls = append(p.calls, call{bound, work})
	return work
}

// BoundBy returns the variables among the bound arguments of a head.
func BoundBy(head ast.Atom, bound uint64) ast.Vars {
	vars := ast.Vars{}
	for i, t := range head.Args {
		if bound>>i&1 == 1 {
			vars.Add(t)
		}
	}
	return vars
}

func (m *Model) size(p *predicate) *size {
	switch {
	case p.observed != nil:
		return p.observed
	case p.estimated != nil:
	case len(p.rules) == 0 && p.of.Magic:
		p.estimated = uniform(p.of.Arity, unknownRows)
	case p.recursive:
		m.estimateCycle(m.members[m.graph.ComponentOf(p.of)])
	default:
		p.estimated = m.union(p.definition)
	}
	return p.estimated
}

// estimateCycle runs a few rounds of the fixpoint on sizes in place of tuples.
func (m *Model) estimateCycle(component []*ast.Predicate) {
	const rounds = 3
	members := make([]*definition, len(component))
	for i, p := range component {
		members[i] = m.predicates[p].definition
		members[i].estimated = uniform(p.Arity, 0)
	}
	largest := float64(unknownRows)
	for range rounds {
		for _, p := range members {
			p.estimated = m.union(p)
			largest = max(largest, p.estimated.rows)
		}
	}
	for _, p := range members {
		if p.estimated.rows == 0 {
			p.estimated = uniform(p.of.Arity, largest)
		}
	}
}

func (m *Model) union(p *definition) *size {
	total := uniform(p.of.Arity, 0)
	unite := func(a, b float64) float64 { return max(a, b) + overlap*min(a, b) }
	for _, rule := range p.rules {
		part := m.yield(rule)
		if part.rows == 0 {
			continue
		}
		if total.rows == 0 {
			total = part
			continue
		}
		total.rows = unite(total.rows, part.rows)
		for i := range total.distinct {
			total.distinct[i] = min(unite(total.distinct[i], part.distinct[i]), max(total.rows, 1))
		}
	}
	return total
}

// yield estimates the distinct heads of a rule.
func (m *Model) yield(rule ast.Rule) *size {
	s := newBindings(m, rule, nil)
	rows := 1.0
	for i := range s.body {
		if l := &s.body[i]; l.Kind == ast.Positive && l.pred != nil {
			rows = min(rows*s.fanout(l), ceiling)
			s.bind(l)
		}
	}
	part, combinations := uniform(len(s.head), rows), 1.0
	for i, t := range s.head {
		if t.isBound() {
			part.distinct[i] = max(min(t.values, rows), 1)
		}
		combinations *= part.distinct[i]
	}
	part.rows = min(rows, combinations)
	return part
}

func uniform(arity int, rows float64) *size {
	s := &size{rows: rows, distinct: make([]float64, arity)}
	for i := range s.distinct {
		s.distinct[i] = max(rows, 1)
	}
	return s
}
