package subsume

import "github.com/scops/scops/reasoner/internal/ast"

// A matcher searches for a substitution that maps a general rule into a
// specific one. It can be used again.
type matcher struct {
	general, specific *candidate
	steps             int

	images map[string]ast.Term // of the general rule's global variables
	trail  []string            // the keys of images, in order, to backtrack by
	// locals pairs the local variables of the negation or the element in hand.
	locals [][2]string
}

// subsumes reports whether it found a substitution within a budget of steps,
// and how many it took.
func (m *matcher) subsumes(general, specific *candidate, budget int) (found bool, steps int) {
	for _, c := range [...]*candidate{general, specific} {
		if c.globals == nil {
			c.globals = c.Globals()
		}
	}
	if m.images == nil {
		m.images = map[string]ast.Term{}
	}
	m.general, m.specific, m.steps = general, specific, budget
	found = m.atom(general.Head, specific.Head) && m.body(general.Body)
	m.undo(0)
	return found, budget - m.steps
}

// body maps each of some literals to a literal of the specific rule.
func (m *matcher) body(literals []ast.Literal) bool {
	if len(literals) == 0 {
		return true
	}
	mark := len(m.trail)
	for i := 0; i < len(m.specific.Body) && m.steps > 0; i++ {
		m.locals = m.locals[:0]
		if m.literal(&literals[0], &m.specific.Body[i]) && m.body(literals[1:]) {
			return true
		}
		m.undo(mark)
	}
	return false
}

func (m *matcher) undo(mark int) {
	for _, name := range m.trail[mark:] {
		delete(m.images, name)
	}
	m.trail = m.trail[:mark]
}

func (m *matcher) literal(from, to *ast.Literal) bool {
	m.steps--
	switch {
	case from.Kind != to.Kind:
		return false
	case from.Kind == ast.Comparison:
		return from.Op == to.Op && m.expr(from.Left, to.Left) && m.expr(from.Right, to.Right)
	case from.Kind == ast.Aggregation:
		return from.Op == to.Op && m.expr(from.Right, to.Right) && m.aggregate(from.Aggregate, to.Aggregate)
	}
	return m.atom(from.Atom, to.Atom)
}

// aggregate asks for the same aggregate, not a more general one: a condition
// more or less within the braces changes the value.
func (m *matcher) aggregate(from, to *ast.Aggregate) bool {
	if from.Function != to.Function || len(from.Elements) != len(to.Elements) {
		return false
	}
	for i, element := range from.Elements {
		image := to.Elements[i]
		m.locals = m.locals[:0]
		if len(element.Body) != len(image.Body) || !m.terms(element.Terms, image.Terms) {
			return false
		}
		for j := range element.Body {
			if !m.literal(&element.Body[j], &image.Body[j]) {
				return false
			}
		}
	}
	return true
}

func (m *matcher) expr(from, to *ast.Expr) bool {
	switch {
	case from == nil || to == nil:
		return from == to
	case from.Op != to.Op:
		return false
	case from.Op == ast.Leaf:
		return m.term(from.Term, to.Term)
	}
	return m.expr(from.Left, to.Left) && m.expr(from.Right, to.Right)
}

func (m *matcher) atom(from, to ast.Atom) bool {
	return from.Pred == to.Pred && m.terms(from.Args, to.Args)
}

func (m *matcher) terms(from, to []ast.Term) bool {
	if len(from) != len(to) {
		return false
	}
	for i := range from {
		if !m.term(from[i], to[i]) {
			return false
		}
	}
	return true
}

func (m *matcher) term(from, to ast.Term) bool {
	if !from.IsVar() {
		return from == to
	}
	fromLocal, toLocal := !m.general.globals[from.Var], to.IsVar() && !m.specific.globals[to.Var]
	if fromLocal || toLocal {
		return fromLocal && toLocal && m.pair(from.Var, to.Var)
	}
	if image, known := m.images[from.Var]; known {
		return image == to
	}
	m.images[from.Var] = to
	m.trail = append(m.trail, from.Var)
	return true
}

// pair maps local variables one to one. They are quantified within their
// literal, so an instance says something else: "not p(_)" is not "not p(a)".
func (m *matcher) pair(from, to string) bool {
	for _, pair := range m.locals {
		if pair[0] == from || pair[1] == to {
			return pair == [2]string{from, to}
		}
	}
	m.locals = append(m.locals, [2]string{from, to})
	return true
}
