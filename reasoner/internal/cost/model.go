// Package cost estimates how large relations are and how much work it is to
// read them, and orders the bodies of rules by that.
//
// Work is counted in tuples read in sequence. A join keeps one tuple in d of
// the product of its inputs, where d is the larger number of distinct values.
package cost

import (
	"math"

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
	definitions map[*ast.Predicate][]ast.Rule
	graph       *depend.Graph
	members     [][]*ast.Predicate

	// observed has the relations that can be read without running rules. A copy
	// of one may hold other tuples, so it goes by the estimate.
	observed, estimated map[*ast.Predicate]size
	works               map[call]float64
}

type size struct {
	rows     float64
	distinct []float64
}

type call struct {
	pred  *ast.Predicate
	bound uint64
}

// New returns the model of rules. Observe tells it of the stored relations.
func New(rules []ast.Rule) *Model {
	graph := depend.Of(rules)
	return &Model{
		definitions: ast.Program{Rules: rules}.Definitions(), graph: graph, members: graph.Members(),
		observed: map[*ast.Predicate]size{}, estimated: map[*ast.Predicate]size{}, works: map[call]float64{},
	}
}

// Observe records that p is at hand as a relation.
func (m *Model) Observe(p *ast.Predicate, stats tuple.Stats) {
	s := size{rows: float64(stats.Rows), distinct: make([]float64, p.Arity)}
	for i := range s.distinct {
		s.distinct[i] = max(s.rows, 1)
		if i < len(stats.Distinct) {
			s.distinct[i] = max(min(float64(stats.Distinct[i]), s.rows), 1)
		}
	}
	m.observed[p] = s
}

// Fanout estimates the tuples of p for one binding of some of its arguments.
func (m *Model) Fanout(p *ast.Predicate, bound uint64) float64 {
	s := m.size(p)
	rows := s.rows
	for i, distinct := range s.distinct {
		if bound>>i&1 == 1 {
			rows /= distinct
		}
	}
	return rows
}

// Work estimates what it takes to find the tuples of p for one binding. It is
// infinite if p cannot be read so.
func (m *Model) Work(p *ast.Predicate, bound uint64) float64 {
	read := seekWork + m.Fanout(p, bound)
	_, held := m.observed[p]
	p = m.original(p)
	rules := m.definitions[p]
	switch {
	case held || len(rules) == 0:
		return read
	case m.graph.Recursive(p):
		return recursionWork * read
	}
	work, known := m.works[call{p, bound}]
	if known {
		return work
	}
	for _, rule := range rules {
		work += m.Order(rule, BoundBy(rule.Head, bound), NoLiteral).Work
	}
	if bound == 1<<p.Arity-1 {
		work /= 2 // the rules after the first that succeeds do not run
	}
	work += callWork + viewWork*m.Fanout(p, bound)
	m.works[call{p, bound}] = work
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

// original returns the predicate of the model that p is a copy of.
func (m *Model) original(p *ast.Predicate) *ast.Predicate {
	for p.Origin != nil && !p.Magic && m.graph.ComponentOf(p) < 0 {
		p = p.Origin
	}
	return p
}

func (m *Model) size(p *ast.Predicate) size {
	if s, held := m.observed[p]; held {
		return s
	}
	p = m.original(p)
	if s, known := m.estimated[p]; known {
		return s
	}
	switch {
	case len(m.definitions[p]) == 0 && p.Magic:
		m.estimated[p] = uniform(p.Arity, unknownRows)
	case len(m.definitions[p]) == 0:
		m.estimated[p] = uniform(p.Arity, 0)
	case m.graph.Recursive(p):
		m.estimateCycle(m.members[m.graph.ComponentOf(p)])
	default:
		m.estimated[p] = m.union(p)
	}
	return m.estimated[p]
}

// estimateCycle runs a few rounds of the fixpoint on sizes in place of tuples.
func (m *Model) estimateCycle(members []*ast.Predicate) {
	const rounds = 3
	for _, p := range members {
		m.estimated[p] = uniform(p.Arity, 0)
	}
	largest := float64(unknownRows)
	for range rounds {
		for _, p := range members {
			m.estimated[p] = m.union(p)
			largest = max(largest, m.estimated[p].rows)
		}
	}
	for _, p := range members {
		if m.estimated[p].rows == 0 {
			m.estimated[p] = uniform(p.Arity, largest)
		}
	}
}

func (m *Model) union(p *ast.Predicate) size {
	total := uniform(p.Arity, 0)
	unite := func(a, b float64) float64 { return max(a, b) + overlap*min(a, b) }
	for _, rule := range m.definitions[p] {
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
func (m *Model) yield(rule ast.Rule) size {
	s := newSearch(m, rule, ast.Vars{})
	rows := 1.0
	for _, l := range rule.Body {
		if l.Kind == ast.Positive && l.Atom.Pred.Builtin == nil {
			rows = min(rows*s.fanout(l.Atom), ceiling)
			s.bind(l)
		}
	}
	part, combinations := uniform(len(rule.Head.Args), rows), 1.0
	for i, t := range rule.Head.Args {
		if values, known := s.values[t.Var]; known || !t.IsVar() {
			part.distinct[i] = max(min(values, rows), 1)
		}
		combinations *= part.distinct[i]
	}
	part.rows = min(rows, combinations)
	return part
}

func uniform(arity int, rows float64) size {
	s := size{rows: rows, distinct: make([]float64, arity)}
	for i := range s.distinct {
		s.distinct[i] = math.Max(rows, 1)
	}
	return s
}
