package terms

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/reasoner"
)

var _ reasoner.Domain = (*Table)(nil)

// chunk is how many terms are decoded at a time.
const chunk = 512

// eachPair calls visit with the values of left[i] and right[i]. A nil right
// gives zero values.
func (t *Table) eachPair(left, right []tuple.ID, visit func(i int, a, b xsd.Value) error) error {
	size := min(len(left), chunk)
	decoded := make([]rdf.Term, 2*size)
	a, b := decoded[:size], decoded[size:]
	for from := 0; from < len(left); from += chunk {
		n := min(chunk, len(left)-from)
		if err := t.Decode(left[from:from+n], a[:n]); err != nil {
			return err
		}
		if right != nil {
			if err := t.Decode(right[from:from+n], b[:n]); err != nil {
				return err
			}
		}
		for i := range n {
			if err := visit(from+i, xsd.Of(a[i]), xsd.Of(b[i])); err != nil {
				return err
			}
		}
	}
	return nil
}

// Compare implements reasoner.Domain as a SPARQL FILTER would: a comparison
// that is an error does not hold.
func (t *Table) Compare(op reasoner.Comparator, left, right []tuple.ID, holds []bool) error {
	isEquality := op == reasoner.Equal || op == reasoner.Unequal
	if isEquality && (!slices.ContainsFunc(left, isLiteral) || !slices.ContainsFunc(right, isLiteral)) {
		for i := range left {
			holds[i] = (left[i] == right[i]) == (op == reasoner.Equal)
		}
		return nil
	}
	return t.eachPair(left, right, func(i int, a, b xsd.Value) error {
		if isEquality {
			equal, ok := xsd.Equal(a, b)
			holds[i] = ok && equal == (op == reasoner.Equal)
			return nil
		}
		switch xsd.Compare(a, b) {
		case xsd.Less:
			holds[i] = op == reasoner.Less || op == reasoner.LessOrEqual
		case xsd.Same:
			holds[i] = op == reasoner.LessOrEqual || op == reasoner.GreaterOrEqual
		case xsd.Greater:
			holds[i] = op == reasoner.Greater || op == reasoner.GreaterOrEqual
		default:
			holds[i] = false
		}
		return nil
	})
}

func isLiteral(id tuple.ID) bool { return id.Kind() == tuple.Literal }

// Calculate implements reasoner.Domain with SPARQL's arithmetic.
func (t *Table) Calculate(op reasoner.Operator, left, right, out []tuple.ID) error {
	var calculate func(a, b xsd.Value) xsd.Value
	switch op {
	case reasoner.Add:
		calculate = xsd.Add
	case reasoner.Subtract:
		calculate = xsd.Subtract
	case reasoner.Multiply:
		calculate = xsd.Multiply
	case reasoner.Divide:
		calculate = xsd.Divide
	case reasoner.Modulo:
		calculate = xsd.Modulo
	case reasoner.Power:
		calculate = xsd.Power
	case reasoner.Negate:
		calculate = func(a, _ xsd.Value) xsd.Value { return xsd.Negate(a) }
	case reasoner.Abs:
		calculate = func(a, _ xsd.Value) xsd.Value { return xsd.Abs(a) }
	default:
		return fmt.Errorf("operator %d is not defined on RDF terms", op)
	}
	return t.eachPair(left, right, func(i int, a, b xsd.Value) (err error) {
		out[i], err = t.Intern(calculate(a, b).Term())
		return err
	})
}

// Fold implements reasoner.Domain. A sum skips what is not a number, as gringo's
// does. The least and the greatest go by ORDER BY, and are undefined of nothing.
func (t *Table) Fold(function reasoner.Function, values []tuple.ID) (tuple.ID, error) {
	switch function {
	case reasoner.Count:
		return t.Intern(xsd.Int(int64(len(values))).Term())
	case reasoner.Sum:
		return t.sum(values)
	case reasoner.Min:
		return t.extreme(values, -1)
	case reasoner.Max:
		return t.extreme(values, +1)
	}
	return tuple.None, fmt.Errorf("aggregate %d is not defined on RDF terms", function)
}

func (t *Table) sum(values []tuple.ID) (tuple.ID, error) {
	// Floating-point addition depends on the order, which must not depend on the
	// strategy, so those are added last and sorted.
	total := xsd.Int(0)
	var inexact []xsd.Value
	err := t.eachPair(values, nil, func(_ int, v, _ xsd.Value) error {
		switch v.Kind() {
		case xsd.Integer, xsd.Decimal:
			total = xsd.Add(total, v)
		case xsd.Float, xsd.Double:
			inexact = append(inexact, v)
		}
		return nil
	})
	if err != nil {
		return tuple.None, err
	}
	var x, y []byte
	slices.SortFunc(inexact, func(a, b xsd.Value) int {
		x, y = a.AppendKey(x[:0]), b.AppendKey(y[:0])
		return cmp.Or(cmp.Compare(b.Kind(), a.Kind()), bytes.Compare(x, y))
	})
	for _, v := range inexact {
		total = xsd.Add(total, v)
	}
	return t.Intern(total.Term())
}

// extreme returns the value that lies farthest in a direction. Of equal ones it
// takes the least ID, whatever their order.
func (t *Table) extreme(values []tuple.ID, direction int) (tuple.ID, error) {
	best := tuple.None
	var key, bestKey []byte
	err := t.eachPair(values, nil, func(i int, v, _ xsd.Value) error {
		key = v.AppendKey(key[:0])
		if order := bytes.Compare(key, bestKey); i == 0 || order == direction || order == 0 && values[i] < best {
			best, key, bestKey = values[i], bestKey, key
		}
		return nil
	})
	return best, err
}

// Format implements reasoner.Domain in Turtle's syntax, with the standard prefixes.
func (t *Table) Format(id tuple.ID) string {
	term, err := t.Term(id)
	if err != nil || term == "" {
		return fmt.Sprintf("#%d", id.Serial())
	}
	return rdf.CommonPrefixes().Shorten(term)
}
