package eval

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// analyse works out what follows from the order of a pipeline's steps.
func (p *pipeline) analyse(parameters *ast.Predicate) {
	p.traceLiveSlots()
	p.distinct = !slices.ContainsFunc(p.steps, func(s *step) bool { return p.mayRepeat(s, parameters) })
	for i := 1; i < len(p.steps); i++ {
		p.steps[i-1].intersects = closesCycle(p.steps[i-1], p.steps[i])
	}
	if !p.distinct {
		p.placeThinnings()
	}
	// Rows are shared out once there are many, or else once there can be.
	first := slices.IndexFunc(p.steps, func(s *step) bool { return s.rows >= 2*batchRows })
	if first < 0 || p.steps[0].kind == readSupplied {
		first = slices.IndexFunc(p.steps, func(s *step) bool { return s.node == nil || s.node.pred != parameters })
	}
	if p.fork = first + 1; first >= 0 && p.steps[first].intersects {
		p.fork++
	}
}

// traceLiveSlots finds, from the head back, the columns that each step must pass on.
func (p *pipeline) traceLiveSlots() {
	live := make([]bool, p.slots)
	for _, o := range p.head {
		if o.slot != noSlot {
			live[o.slot] = true
		}
	}
	for _, s := range slices.Backward(p.steps) {
		for i, arg := range s.args {
			s.args[i].wanted = !arg.known && live[arg.slot]
		}
		for _, arg := range s.args {
			if !arg.known {
				live[arg.slot] = false
			}
		}
		for slot, needed := range live {
			if needed {
				s.carry = append(s.carry, slot)
			}
		}
		for _, arg := range s.args {
			if arg.known && arg.slot != noSlot {
				live[arg.slot] = true
			}
		}
	}
}

// placeThinnings marks the joins that forget a variable, where two or more follow.
func (p *pipeline) placeThinnings() {
	joins := 0 // from the end
	for _, s := range slices.Backward(p.steps) {
		if s.kind >= foldAggregate || !slices.ContainsFunc(s.args, isWanted) {
			continue
		}
		forgotten := func(a argument) bool { return a.known && a.slot != noSlot && !slices.Contains(s.carry, a.slot) }
		if joins++; joins <= 2 || !slices.ContainsFunc(s.args, forgotten) {
			continue
		}
		s.thin = slices.Clone(s.carry)
		for _, a := range s.args {
			if a.wanted {
				s.thin = append(s.thin, a.slot)
			}
		}
	}
}

// mayRepeat reports whether s can turn one row into several that have the same head.
func (p *pipeline) mayRepeat(s *step, parameters *ast.Predicate) bool {
	switch {
	case s.kind == readStable || s.kind == readGrowing:
		return true
	case s.kind >= foldAggregate || s.node != nil && s.node.pred == parameters:
		return false // one row out for each row in, at most
	case !slices.ContainsFunc(s.args, isWanted):
		return false // a test
	}
	return slices.ContainsFunc(s.args, func(a argument) bool {
		return !a.known && !slices.Contains(p.head, a.operand)
	})
}

// closesCycle reports whether second tests the one value that first binds
// against another that was known before.
func closesCycle(first, second *step) bool {
	if first.kind != readRelation || second.kind != readRelation || first.negated || second.negated {
		return false
	}
	var free []operand
	for _, arg := range first.args {
		if !arg.known {
			free = append(free, arg.operand)
		}
	}
	if len(free) != 1 || len(first.args) == 1 {
		return false
	}
	shared, others := 0, 0
	for _, arg := range second.args {
		switch {
		case !arg.known:
			return false
		case arg.operand == free[0]:
			shared++
		default:
			others++
		}
	}
	return shared == 1 && others > 0
}

// positions returns the bit set of the arguments that satisfy a condition.
func positions(args []argument, holds func(argument) bool) (set uint64) {
	for i, arg := range args {
		if holds(arg) {
			set |= 1 << i
		}
	}
	return set
}

func isKnown(a argument) bool  { return a.known }
func isWanted(a argument) bool { return a.wanted }
