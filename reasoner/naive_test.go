package reasoner

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/depend"
)

// A memorySource holds rules and facts in maps.
type memorySource struct {
	rules map[*Predicate][]Rule
	facts map[*Predicate]tuple.Relation
}

func newMemorySource(rules ...Rule) memorySource {
	return memorySource{ast.Program{Rules: rules}.Definitions(), map[*Predicate]tuple.Relation{}}
}

func (s memorySource) Rules(p *Predicate) ([]Rule, error)         { return s.rules[p], nil }
func (s memorySource) Facts(p *Predicate) (tuple.Relation, error) { return s.facts[p], nil }

// A choppedRelation is read in blocks of a few tuples, and only in the
// rotations of its columns, as a store's index might be.
type choppedRelation struct {
	*tuple.Run
	blockRows int
}

func chopped(arity, blockRows int, rows [][]tuple.ID) choppedRelation {
	columns := make(tuple.Columns, arity)
	for _, row := range rows {
		for i, id := range row {
			columns[i] = append(columns[i], id)
		}
	}
	return choppedRelation{tuple.NewRun(columns), blockRows}
}

func (r choppedRelation) Order(bound uint64) []int {
	order := tuple.BoundFirst(len(r.Tuples()), 0)
	if len(order) > 1 && bound&3 == 2 {
		order = append(order[1:], 0)
	}
	return order
}

func (r choppedRelation) Cursor(order []int) tuple.Cursor {
	return &choppedCursor{tuples: r.Sorted(order), blockRows: r.blockRows}
}

type choppedCursor struct {
	tuples          tuple.Columns
	blockRows, next int
}

func (c *choppedCursor) Seek(key []tuple.ID) tuple.Columns {
	at, _ := c.tuples.Narrow(0, c.tuples.Len(), key)
	if c.next = at; at < c.tuples.Len() {
		c.next -= at % c.blockRows
	}
	return c.Next()
}

func (c *choppedCursor) Next() tuple.Columns {
	from := c.next
	if c.next = min(from+c.blockRows, c.tuples.Len()); from == c.next {
		return nil
	}
	var block tuple.Columns
	for _, column := range c.tuples {
		block = append(block, column[from:c.next])
	}
	return block
}

func (*choppedCursor) Err() error { return nil }
func (*choppedCursor) Close()     {}

// smallNumbers reads an ID as the number one less, and knows only Less, Add
// (undefined past a bound, so that programs end) and Count.
type smallNumbers struct{}

func (smallNumbers) Compare(_ Comparator, left, right []tuple.ID, holds []bool) error {
	for i := range holds {
		holds[i] = left[i] < right[i]
	}
	return nil
}

func (smallNumbers) Calculate(_ Operator, left, right, out []tuple.ID) error {
	for i := range out {
		if out[i] = left[i] + right[i] - 1; out[i] > 8 {
			out[i] = tuple.None
		}
	}
	return nil
}

func (smallNumbers) Fold(_ Function, values []tuple.ID) (tuple.ID, error) {
	return tuple.ID(len(values) + 1), nil
}

func (smallNumbers) Format(id tuple.ID) string { return strconv.Itoa(int(id) - 1) }

// halves relates a number to the two that it lies between when halved. It needs
// its first argument.
type halves struct{}

func halvesOf(id tuple.ID) []tuple.ID { return []tuple.ID{id/2 + 1, id/2 + 2} }

func (halves) Fanout(bound uint64) (float64, bool) { return 2, bound&1 == 1 }

func (halves) Match(_ Domain, in tuple.Columns, bindings int, out *Matches) error {
	for row := range bindings {
		for _, half := range halvesOf(in[0][row]) {
			if in[1] == nil {
				out.Free[1] = append(out.Free[1], half)
			} else if in[1][row] != half {
				continue
			}
			out.Rows = append(out.Rows, int32(row))
		}
	}
	return nil
}

// A naiveModel is the reference: it evaluates bodies as written, a tuple at a time.
type naiveModel map[*Predicate]map[string][]tuple.ID

type assignment map[string]tuple.ID

func (a assignment) of(terms ...Term) []tuple.ID {
	ids := make([]tuple.ID, len(terms))
	for i, t := range terms {
		if ids[i] = t.Const; t.IsVar() {
			ids[i] = a[t.Var]
		}
	}
	return ids
}

func (a assignment) unify(terms []Term, ids []tuple.ID) (assignment, bool) {
	for i, id := range a.of(terms...) {
		if id != tuple.None && id != ids[i] || ids[slices.Index(terms, terms[i])] != ids[i] {
			return nil, false
		}
	}
	a = maps.Clone(a)
	for i, t := range terms {
		a[t.Var] = ids[i]
	}
	return a, true
}

func naiveFixpoint(rules []Rule, facts map[*Predicate][][]tuple.ID) naiveModel {
	m := naiveModel{}
	for p, rows := range facts {
		for _, row := range rows {
			m.add(p, row)
		}
	}
	graph := depend.Of(rules)
	for component := range graph.Cyclic {
		for changed := true; changed; {
			changed = false
			for _, rule := range rules {
				if graph.ComponentOf(rule.Head.Pred) != component {
					continue
				}
				for _, row := range m.heads(rule.Head.Args, rule.Body, assignment{}) {
					changed = m.add(rule.Head.Pred, row) || changed
				}
			}
		}
	}
	return m
}

func (m naiveModel) add(p *Predicate, row []tuple.ID) bool {
	if m[p] == nil {
		m[p] = map[string][]tuple.ID{}
	}
	before := len(m[p])
	m[p][fmt.Sprint(row)] = row
	return len(m[p]) > before
}

func (m naiveModel) heads(head []Term, body []Literal, start assignment) map[string][]tuple.ID {
	solutions := []assignment{start}
	for _, l := range body {
		var next []assignment
		for _, a := range solutions {
			next = append(next, m.extend(a, l)...)
		}
		solutions = next
	}
	heads := map[string][]tuple.ID{}
	for _, a := range solutions {
		heads[fmt.Sprint(a.of(head...))] = a.of(head...)
	}
	return heads
}

func (m naiveModel) extend(a assignment, l Literal) (extended []assignment) {
	terms, candidates := l.Atom.Args, slices.Collect(maps.Values(m[l.Atom.Pred]))
	switch {
	case l.Kind == Aggregation:
		element := l.Aggregate.Elements[0]
		terms, candidates = []Term{l.Right.Term}, [][]tuple.ID{{tuple.ID(1 + len(m.heads(element.Terms, element.Body, a)))}}
	case l.Kind == Comparison && l.Right.Op == Add:
		operands, sum := a.of(l.Right.Left.Term, l.Right.Right.Term), []tuple.ID{0}
		if _ = (smallNumbers{}).Calculate(Add, operands[:1], operands[1:], sum); sum[0] != tuple.None {
			terms, candidates = []Term{l.Left.Term}, [][]tuple.ID{sum}
		}
	case l.Kind == Comparison:
		if ids := a.of(l.Left.Term, l.Right.Term); l.Op == Less && ids[0] < ids[1] || l.Op == ast.Differs && ids[0] != ids[1] {
			return []assignment{a}
		}
	case l.Atom.Pred.Builtin != nil:
		for _, half := range halvesOf(a.of(terms[0])[0]) {
			candidates = append(candidates, []tuple.ID{a.of(terms[0])[0], half})
		}
	}
	for _, ids := range candidates {
		if b, ok := a.unify(terms, ids); ok {
			extended = append(extended, b)
		}
	}
	switch {
	case l.Kind != Negative:
		return extended
	case len(extended) == 0:
		return []assignment{a}
	}
	return nil
}
