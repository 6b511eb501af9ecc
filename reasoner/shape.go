package reasoner

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// A shape is a query taken apart into what its plan depends on, which is the
// key, and what it does not: its constants and the tuples of its own facts.
type shape struct {
	Query
	seed maphash.Seed
	key  []byte
	// constants are those of the body's atoms, and own are the predicates that
	// belong to the query, both in order of first appearance.
	constants []tuple.ID
	own       []*Predicate
}

func (e *Engine) shapeOf(q Query, strategy Strategy) *shape {
	s := &shape{Query: q, seed: e.seed, key: make([]byte, 0, 256)}
	for _, rule := range q.Rules {
		if !slices.Contains(s.own, rule.Head.Pred) {
			s.own = append(s.own, rule.Head.Pred)
		}
	}
	s.number(int(strategy), len(q.Select), len(q.Body), len(q.Rules))
	for _, name := range q.Select {
		s.term(Var(name))
	}
	for _, l := range q.Body {
		s.literal(l, true)
	}
	for _, rule := range q.Rules {
		s.atom(rule.Head, false)
		s.body(rule.Body)
	}
	return s
}

func (s *shape) number(numbers ...int) {
	for _, n := range numbers {
		s.key = binary.AppendVarint(s.key, int64(n))
	}
}

func (s *shape) text(text string) {
	s.number(len(text))
	s.key = append(s.key, text...)
}

func (s *shape) term(t Term) {
	if s.text(t.Var); !t.IsVar() {
		s.key = binary.LittleEndian.AppendUint64(s.key, uint64(t.Const))
	}
}

func (s *shape) predicate(p *Predicate) {
	facts, hasFacts := s.Facts[p]
	if hasFacts && !slices.Contains(s.own, p) {
		s.own = append(s.own, p)
	}
	own := slices.Index(s.own, p)
	if s.number(own); own < 0 {
		s.key = binary.LittleEndian.AppendUint64(s.key, maphash.Comparable(s.seed, p))
		return
	}
	magnitude := -1
	if facts != nil {
		magnitude = (bits.Len64(uint64(facts.Stats().Rows)) + 2) / 3 // 0 only for no rows
	} else if p.Builtin != nil {
		magnitude = -2
	}
	s.text(p.Name)
	s.number(p.Arity, magnitude)
}

func (s *shape) atom(a Atom, liftConstants bool) {
	s.predicate(a.Pred)
	for _, t := range a.Args {
		if t.IsVar() || !liftConstants {
			s.term(t)
			continue
		}
		if !slices.Contains(s.constants, t.Const) {
			s.constants = append(s.constants, t.Const)
		}
		s.number(-1 - slices.Index(s.constants, t.Const))
	}
}

func (s *shape) body(body []Literal) {
	s.number(len(body))
	for _, l := range body {
		s.literal(l, false)
	}
}

func (s *shape) literal(l Literal, liftConstants bool) {
	s.number(int(l.Kind), int(l.Op))
	switch l.Kind {
	case ast.Positive, ast.Negative:
		s.atom(l.Atom, liftConstants)
	case ast.Comparison:
		s.expression(l.Left)
		s.expression(l.Right)
	case ast.Aggregation:
		s.expression(l.Right)
		s.number(int(l.Aggregate.Function), len(l.Aggregate.Elements))
		for _, element := range l.Aggregate.Elements {
			s.number(len(element.Terms))
			for _, t := range element.Terms {
				s.term(t)
			}
			s.body(element.Body)
		}
	}
}

func (s *shape) expression(e *ast.Expr) {
	switch {
	case e == nil:
		s.number(-1)
	case e.Op == ast.Leaf:
		s.number(0)
		s.term(e.Term)
	default:
		s.number(int(e.Op))
		s.expression(e.Left)
		s.expression(e.Right)
	}
}

// goalRule returns the query as a rule. If it has constants, the rule reads
// them from a predicate, which is returned too.
func (s *shape) goalRule() (rule Rule, parameters *Predicate) {
	used := ast.Vars{}
	for _, l := range s.Body {
		used.Add(slices.Collect(l.Terms())...)
	}
	rule.Head.Pred = &Predicate{Name: "answer", Arity: len(s.Select)}
	for _, name := range s.Select {
		rule.Head.Args = append(rule.Head.Args, Var(name))
	}
	var vars []Term
	for n := 1; len(vars) < len(s.constants); n++ {
		if name := "C" + strconv.Itoa(n); !used[name] {
			vars = append(vars, Var(name))
		}
	}
	if len(vars) > 0 {
		parameters = &Predicate{Name: "constants", Arity: len(vars)}
		rule.Body = append(rule.Body, Holds(parameters.Of(vars...)))
	}
	for _, l := range s.Body {
		l.Atom = l.Atom.MapTerms(func(t Term) Term {
			if t.IsVar() {
				return t
			}
			return vars[slices.Index(s.constants, t.Const)]
		})
		rule.Body = append(rule.Body, l)
	}
	return rule, parameters
}

// constantsRelation returns the one tuple of the goal rule's parameters.
func (s *shape) constantsRelation() tuple.Relation {
	columns := make(tuple.Columns, len(s.constants))
	for i := range columns {
		columns[i] = s.constants[i : i+1]
	}
	return tuple.SortedRun(columns)
}
