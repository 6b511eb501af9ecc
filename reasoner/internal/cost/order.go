package cost

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// NoLiteral is the index of no literal.
const NoLiteral = -1

const (
	// searchBudget is how many placements are tried after the greedy order.
	searchBudget = 100
	// A body with constants starts elsewhere only for a clear gain: from its
	// constants, the work does not grow with the database.
	detourFactor, detourWork = 4, 100_000
)

// An Ordering is a way to evaluate a body.
type Ordering struct {
	Steps []Step
	// Work is for one binding. It is infinite, and there are no steps, if no
	// order gives every literal the arguments that it needs.
	Work float64
}

// A Step is a literal, by its index in the body, and the rows expected after it.
type Step struct {
	Literal int
	Rows    float64
}

// Order finds a cheap order for a body when some variables are bound, leaving
// out the literal numbered skip. It searches depth first, the most promising
// literal first, so the first order found is the greedy one.
func (m *Model) Order(rule ast.Rule, bound ast.Vars, skip int) Ordering {
	s := newSearch(m, rule, bound)
	s.left = len(rule.Body)
	if skip != NoLiteral {
		s.placed[skip] = true
		s.left--
	}
	s.extend(1, 0, len(bound) == 0)
	return s.best
}

// SIPS orders a body by cost, for magic sets.
func (m *Model) SIPS(rule ast.Rule, bound ast.Vars) []ast.Literal {
	steps := m.Order(rule, bound, NoLiteral).Steps
	if len(steps) < len(rule.Body) {
		return rule.Body
	}
	body := make([]ast.Literal, len(steps))
	for i, step := range steps {
		body[i] = rule.Body[step.Literal]
	}
	return body
}

type search struct {
	model   *Model
	body    []ast.Literal
	globals ast.Vars
	uses    map[string]int

	bound  ast.Vars
	values map[string]float64 // how many values each bound variable is drawn from
	trail  []binding          // what to restore on the way back
	placed []bool
	left   int
	path   []Step

	best  Ordering
	tried int
}

type binding struct {
	name   string
	values float64 // 0 if it was free
}

// A move is a literal that could come next, with its effect on one row.
type move struct {
	literal      int
	fanout, work float64
	binds        bool // a variable that something else reads
	detour       bool // it shares nothing with what is bound
}

func newSearch(m *Model, rule ast.Rule, bound ast.Vars) *search {
	s := &search{
		model: m, body: rule.Body, globals: rule.Globals(), uses: map[string]int{},
		bound: ast.Vars{}, values: map[string]float64{}, placed: make([]bool, len(rule.Body)),
		best: Ordering{Work: math.Inf(1)},
	}
	maps.Copy(s.bound, bound)
	for name := range bound {
		s.values[name] = 1
	}
	for _, t := range rule.Head.Args {
		s.uses[t.Var]++
	}
	for _, l := range rule.Body {
		for t := range l.Terms() {
			s.uses[t.Var]++
		}
	}
	return s
}

// extend completes the order. At the start, no literal has yet made more than one row.
func (s *search) extend(rows, work float64, start bool) {
	if s.left == 0 {
		s.best = Ordering{Steps: slices.Clone(s.path), Work: work}
		return
	}
	moves, forced := s.moves(start)
	for _, m := range moves {
		total := work + min(rows*m.work, ceiling)
		if m.detour {
			total = total*detourFactor + detourWork
		}
		if total >= s.best.Work {
			continue
		}
		if s.tried > searchBudget+len(s.body) {
			return
		}
		s.tried++
		mark, after := len(s.trail), min(rows*m.fanout, ceiling)
		s.bind(s.body[m.literal])
		s.placed[m.literal], s.left, s.path = true, s.left-1, append(s.path, Step{m.literal, after})
		// However few rows are expected, the order of the rest still counts.
		s.extend(max(after, min(rows, 1)/32), total, start && forced)
		s.placed[m.literal], s.left, s.path = false, s.left+1, s.path[:len(s.path)-1]
		s.unbind(mark)
	}
}

// moves lists the literals that may come next, or the one that must.
func (s *search) moves(start bool) (moves []move, forced bool) {
	assignment, connected := NoLiteral, false
	for i := range s.body {
		l := &s.body[i]
		if s.placed[i] || !l.Ready(s.bound, s.globals) {
			continue
		}
		if l.Kind == ast.Comparison {
			if _, assigns := l.Assigns(s.bound); !assigns {
				return []move{{literal: i, fanout: 0.5, work: 1}}, true
			}
			assignment = i
			continue
		}
		m := s.price(i)
		if math.IsInf(m.work, 1) {
			continue
		}
		if size, held := s.model.observed[l.Atom.Pred]; held && size.rows <= 1 && l.Kind == ast.Positive {
			m.detour = false
			return []move{m}, true
		}
		moves, connected = append(moves, m), connected || !m.detour && l.Kind == ast.Positive
	}
	switch {
	case assignment != NoLiteral:
		return []move{{literal: assignment, fanout: 1, work: 1}}, true
	case !connected:
		for i := range moves {
			moves[i].detour = false
		}
	case !start:
		moves = slices.DeleteFunc(moves, func(m move) bool { return m.detour })
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.rank(), b.rank()) })
	// Among literals that bind nothing, the order by rank is the best.
	if len(moves) > 1 && !slices.ContainsFunc(moves, func(m move) bool { return m.binds }) {
		moves = moves[:1]
	}
	return moves, false
}

// rank puts first the filters that drop the most rows for their work, and then
// the joins that add the fewest.
func (m move) rank() float64 {
	switch {
	case m.detour:
		return m.fanout*detourFactor + detourWork
	case m.fanout <= 1:
		return (m.fanout - 1.01) / m.work
	}
	return m.fanout + m.work/seekWork
}

func (s *search) price(i int) move {
	l := &s.body[i]
	if l.Kind == ast.Aggregation {
		return move{literal: i, fanout: 0.9, work: 8 * callWork, binds: true}
	}
	bound := s.bound.Positions(l.Atom)
	m := move{literal: i, detour: bound == 0 && len(l.Atom.Args) > 0}
	if builtin := l.Atom.Pred.Builtin; builtin != nil {
		m.fanout, _ = builtin.Fanout(bound)
		m.work = 1 + m.fanout
	} else {
		m.fanout, m.work = s.fanout(l.Atom), s.model.Work(l.Atom.Pred, bound)
	}
	if l.Kind == ast.Negative {
		m.fanout, m.detour = 0.7, false
	} else if m.binds = slices.ContainsFunc(l.Atom.Args, s.isNews); !m.binds {
		m.fanout = min(m.fanout, 1)
	}
	return m
}

// isNews reports whether t is a free variable that something else reads.
func (s *search) isNews(t ast.Term) bool { return !s.bound.Covers(t) && s.uses[t.Var] > 1 }

func (s *search) fanout(atom ast.Atom) float64 {
	size := s.model.size(atom.Pred)
	rows := size.rows
	for i, t := range atom.Args {
		if s.bound.Covers(t) {
			rows /= max(size.distinct[i], s.values[t.Var])
		}
	}
	return rows
}

func (s *search) bind(l ast.Literal) {
	if name, assigns := l.Assigns(s.bound); assigns {
		s.narrow(name, 1)
	}
	if l.Kind != ast.Positive {
		return
	}
	var distinct []float64
	if l.Atom.Pred.Builtin == nil {
		distinct = s.model.size(l.Atom.Pred).distinct
	}
	for i, t := range l.Atom.Args {
		switch {
		case t.IsVar() && distinct != nil:
			s.narrow(t.Var, distinct[i])
		case !s.bound.Covers(t):
			s.narrow(t.Var, unknownRows)
		}
	}
}

// narrow binds a variable to one of so many values.
func (s *search) narrow(name string, values float64) {
	if before := s.values[name]; before == 0 || values < before {
		s.trail = append(s.trail, binding{name, before})
		s.bound[name], s.values[name] = true, values
	}
}

func (s *search) unbind(mark int) {
	for _, b := range slices.Backward(s.trail[mark:]) {
		if s.values[b.name] = b.values; b.values == 0 {
			delete(s.bound, b.name)
		}
	}
	s.trail = s.trail[:mark]
}
