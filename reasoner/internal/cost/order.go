package cost

import (
	"cmp"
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
	s := search{bindings: newBindings(m, rule, bound), left: len(rule.Body), best: Ordering{Work: math.Inf(1)}}
	s.path = make([]Step, 0, len(rule.Body))
	if skip != NoLiteral {
		s.body[skip].placed = true
		s.left--
	}
	s.extend(1, 0, len(bound) == 0)
	return s.best
}

// SIPS orders a body by cost, for magic sets.
func (m *Model) SIPS(rule ast.Rule, bound ast.Vars) []ast.Literal {
	if len(rule.Body) < 2 {
		return rule.Body
	}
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
	bindings
	left int
	path []Step

	best  Ordering
	tried int
}

// A move is a literal that could come next, with its effect on one row.
type move struct {
	literal      int
	fanout, work float64
	binds        bool // a variable that something else reads
	detour       bool // it shares nothing with what is bound, and another literal does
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
		l, mark, after := &s.body[m.literal], len(s.trail), min(rows*m.fanout, ceiling)
		s.bind(l)
		l.placed, s.left, s.path = true, s.left-1, append(s.path, Step{m.literal, after})
		// However few rows are expected, the order of the rest still counts.
		s.extend(max(after, min(rows, 1)/32), total, start && forced)
		l.placed, s.left, s.path = false, s.left+1, s.path[:len(s.path)-1]
		s.unbind(mark)
	}
}

// moves lists the literals that may come next, or the one that must.
func (s *search) moves(start bool) (moves []move, forced bool) {
	assignment, connected := NoLiteral, false
	for i := range s.body {
		l := &s.body[i]
		switch {
		case !s.isCandidate(l):
		case l.Kind == ast.Comparison:
			if _, assigns := l.Assigns(s.bound); !assigns {
				return []move{{literal: i, fanout: 0.5, work: 1}}, true
			}
			assignment = i
		case !l.mayWait() && l.pred.observed != nil && l.pred.observed.rows <= 1:
			return []move{s.price(i)}, true
		case !l.isDetour():
			if m := s.price(i); !math.IsInf(m.work, 1) {
				moves, connected = append(moves, m), connected || l.Kind == ast.Positive
			}
		}
	}
	if assignment != NoLiteral {
		return []move{{literal: assignment, fanout: 1, work: 1}}, true
	}
	for i := 0; i < len(s.body) && (start || !connected); i++ {
		if l := &s.body[i]; s.isCandidate(l) && l.isDetour() {
			if m := s.price(i); !math.IsInf(m.work, 1) {
				m.detour = connected
				moves = append(moves, m)
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.rank(), b.rank()) })
	// Among literals that bind nothing, the order by rank is the best.
	if len(moves) > 1 && !slices.ContainsFunc(moves, func(m move) bool { return m.binds }) {
		moves = moves[:1]
	}
	return moves, false
}

func (s *search) isCandidate(l *literal) bool {
	return !l.placed && (!l.mayWait() || l.Ready(s.bound, s.globals))
}

// isDetour reports whether l is an atom that shares nothing with what is bound.
func (l *literal) isDetour() bool {
	return l.Kind == ast.Positive && len(l.terms) > 0 && l.positions() == 0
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
	m := move{literal: i}
	if l.pred == nil {
		m.fanout, _ = l.Atom.Pred.Builtin.Fanout(l.positions())
		m.work = 1 + m.fanout
	} else {
		m.fanout, m.work = s.fanout(l), s.model.work(l.pred, l.positions())
	}
	if l.Kind == ast.Negative {
		m.fanout = 0.7
	} else if m.binds = slices.ContainsFunc(l.terms, (*term).isNews); !m.binds {
		m.fanout = min(m.fanout, 1)
	}
	return m
}
