package constant

import (
	"bytes"
	"cmp"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

// The sorts of constant, in their order.
const (
	sortInf = iota
	sortInteger
	sortSymbol
	sortString
	sortSup
)

// Compare implements [ast.Domain]. All constants are ordered: #inf, integers,
// symbols, strings, #sup.
func (t *Table) Compare(op ast.Comparator, left, right []tuple.ID, holds []bool) error {
	verdicts := [...][3]bool{ // for less, equal and greater
		ast.Same:           {false, true, false},
		ast.Differs:        {true, false, true},
		ast.Equal:          {false, true, false},
		ast.Unequal:        {true, false, true},
		ast.Less:           {true, false, false},
		ast.LessOrEqual:    {true, true, false},
		ast.Greater:        {false, false, true},
		ast.GreaterOrEqual: {false, true, true},
	}[op]
	for i, a := range left {
		if b := right[i]; a|b < negative {
			holds[i] = verdicts[cmp.Compare(a, b)+1]
		} else {
			holds[i] = verdicts[t.order(a, b)+1]
		}
	}
	return nil
}

func (t *Table) order(a, b tuple.ID) int {
	sort := t.sortOf(a)
	if order := cmp.Compare(sort, t.sortOf(b)); order != 0 || a == b {
		return order
	}
	switch sort {
	case sortInteger:
		x, _ := t.AsInteger(a)
		y, _ := t.AsInteger(b)
		return cmp.Compare(x, y)
	case sortString:
		return bytes.Compare(Unquote(t.spelling(a)), Unquote(t.spelling(b)))
	default:
		return bytes.Compare(t.spelling(a), t.spelling(b))
	}
}

func (t *Table) sortOf(id tuple.ID) int {
	switch {
	case id.Kind() != spelled:
		return sortInteger
	case id == Inf:
		return sortInf
	case id == Sup:
		return sortSup
	case t.spelling(id)[0] == '"':
		return sortString
	}
	return sortSymbol
}

// extreme returns the least of values if sign is -1 and the greatest if it is 1.
func (t *Table) extreme(values []tuple.ID, best tuple.ID, sign int) tuple.ID {
	for _, id := range values {
		if t.order(id, best) == sign {
			best = id
		}
	}
	return best
}
