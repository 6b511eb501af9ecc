package expr

import (
	"math/rand/v2"

	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func numericFunction(f algebra.Func, args []node) (node, bool) {
	unary := func(f func(xsd.Value) xsd.Value) node { return node{values: map1(args[0].asValues(), f)} }
	binary := func(f func(a, b xsd.Value) xsd.Value) node {
		return node{values: map2(args[0].asValues(), args[1].asValues(), f)}
	}
	switch f {
	case algebra.Add:
		return binary(xsd.Add), true
	case algebra.Subtract:
		return binary(xsd.Subtract), true
	case algebra.Multiply:
		return binary(xsd.Multiply), true
	case algebra.Divide:
		return binary(xsd.Divide), true
	case algebra.UnaryPlus:
		return unary(numberOnly), true
	case algebra.UnaryMinus:
		return unary(xsd.Negate), true
	case algebra.Abs:
		return unary(xsd.Abs), true
	case algebra.Round:
		return withoutPoint(unary(xsd.Round)), true
	case algebra.Ceil:
		return withoutPoint(unary(xsd.Ceil)), true
	case algebra.Floor:
		return withoutPoint(unary(xsd.Floor)), true
	case algebra.Rand:
		return node{values: generate(func() xsd.Value { return xsd.Float64(rand.Float64()) })}, true
	case algebra.IsNumeric:
		return node{truths: map1(args[0].asValues(), func(v xsd.Value) truth {
			return truthIf(v.Kind().IsNumeric(), v.Kind() != xsd.None)
		})}, true
	}
	return node{}, false
}

func numberOnly(v xsd.Value) xsd.Value {
	if !v.Kind().IsNumeric() {
		return xsd.Value{}
	}
	return v
}

// withoutPoint spells a whole decimal 3 and not 3.0, as the W3C's results for
// ROUND, CEIL, FLOOR and SECONDS do.
func withoutPoint(n node) node {
	n.terms = map1(n.values, func(v xsd.Value) rdf.Term {
		if v.Kind() == xsd.Decimal {
			return rdf.Literal(v.String(), vocab.XSD+"decimal")
		}
		return v.Term()
	})
	return n
}
