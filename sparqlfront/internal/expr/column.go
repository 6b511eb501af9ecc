package expr

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// A column computes one element for each solution of a batch. The caller must
// not change the result, which lasts until the next call.
type column[T any] func(*batch) []T

// A truth is a value of SPARQL's three-valued logic.
type truth uint8

const (
	undefined truth = iota
	no
	yes
)

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

func truthIf(holds, defined bool) truth {
	if !defined {
		return undefined
	}
	return truthOf(holds)
}

func (t truth) not() truth { return [...]truth{undefined, yes, no}[t] }

func (t truth) value() xsd.Value {
	if t == undefined {
		return xsd.Value{}
	}
	return xsd.Bool(t == yes)
}

// A node is a compiled expression, in the forms that it has without conversion.
// It has at least one; a constant has all four.
type node struct {
	ids    column[tuple.ID]
	terms  column[rdf.Term]
	values column[xsd.Value]
	truths column[truth]

	constant rdf.Term
	id       tuple.ID // of the constant
}

func (n node) asIDs() column[tuple.ID] {
	if n.ids != nil {
		return n.ids
	}
	terms := n.asTerms()
	var buffer []tuple.ID
	return func(b *batch) []tuple.ID {
		in, out := terms(b), resize(&buffer, b.n)
		for i := 0; i < len(in) && b.err == nil; i++ {
			if i > 0 && in[i] == in[i-1] {
				out[i] = out[i-1]
			} else {
				out[i], b.err = b.env.terms.Intern(in[i])
			}
		}
		return out
	}
}

func (n node) asTerms() column[rdf.Term] {
	switch {
	case n.terms != nil:
		return n.terms
	case n.values != nil:
		return spell(n.values, xsd.Value.Term)
	case n.truths != nil:
		const boolean = `"^^<http://www.w3.org/2001/XMLSchema#boolean>`
		return map1(n.truths, func(t truth) rdf.Term { return [...]rdf.Term{"", `"false` + boolean, `"true` + boolean}[t] })
	}
	var buffer []rdf.Term
	return func(b *batch) []rdf.Term {
		ids, out := n.ids(b), resize(&buffer, b.n)
		if b.err != nil || b.fail(b.env.terms.Decode(ids, out)) {
			clear(out)
		}
		return out
	}
}

func (n node) asValues() column[xsd.Value] {
	switch {
	case n.values != nil:
		return n.values
	case n.truths != nil:
		return map1(n.truths, truth.value)
	}
	return map1(n.asTerms(), xsd.Of)
}

// asTruths gives the effective boolean value.
func (n node) asTruths() column[truth] {
	if n.truths != nil {
		return n.truths
	}
	return map1(n.asValues(), func(v xsd.Value) truth { return truthIf(v.Truth()) })
}

// repeat is the column of a constant.
func repeat[T any](element T) column[T] {
	var buffer []T
	return func(b *batch) []T {
		for len(buffer) < b.n {
			buffer = append(buffer, element)
		}
		return buffer[:b.n]
	}
}

// generate is the column of a function without arguments.
func generate[R any](f func() R) column[R] {
	var buffer []R
	return func(b *batch) []R {
		out := resize(&buffer, b.n)
		for i := range out {
			out[i] = f()
		}
		return out
	}
}

func map1[A, R any](first column[A], f func(A) R) column[R] {
	var buffer []R
	return func(b *batch) []R {
		x, out := first(b), resize(&buffer, b.n)
		for i := range out {
			out[i] = f(x[i])
		}
		return out
	}
}

// spell is map1 for a function that builds terms, which it charges for.
func spell[A any](first column[A], f func(A) rdf.Term) column[rdf.Term] {
	var buffer []rdf.Term
	return func(b *batch) []rdf.Term {
		x, out := first(b), resize(&buffer, b.n)
		for i := range out {
			if out[i] = f(x[i]); !b.hold(len(out[i])) {
				break
			}
		}
		return out
	}
}

func map2[A, B, R any](first column[A], second column[B], f func(A, B) R) column[R] {
	var buffer []R
	return func(b *batch) []R {
		x, y, out := first(b), second(b), resize(&buffer, b.n)
		for i := range out {
			out[i] = f(x[i], y[i])
		}
		return out
	}
}

// mapN is for functions that take any number of arguments, or that can take so
// much time or memory that they must be able to fail.
func mapN[R any](args []node, f func(*evaluation, []xsd.Value) R) column[R] {
	columns := make([]column[xsd.Value], len(args))
	for k, arg := range args {
		columns[k] = arg.asValues()
	}
	in, row := make([][]xsd.Value, len(args)), make([]xsd.Value, len(args))
	var buffer []R
	return func(b *batch) []R {
		for k, c := range columns {
			in[k] = c(b)
		}
		out := resize(&buffer, b.n)
		for i := 0; i < b.n && !b.fail(b.ctx.Err()); i++ {
			for k := range row {
				row[k] = in[k][i]
			}
			out[i] = f(b.evaluation, row)
		}
		return out
	}
}
