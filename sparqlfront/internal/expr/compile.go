package expr

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

type compiler struct {
	env    *Env
	scope  Scope
	series uint64
	nodes  int
	err    error
}

// refuse records why the expression cannot be compiled, and returns a stand-in.
func (c *compiler) refuse(err error) node {
	c.err = cmp.Or(c.err, err)
	return unbound()
}

// unsupported marks a failure as the query's fault: it is errors.ErrUnsupported.
type unsupported struct{ error }

func (unsupported) Is(target error) bool { return target == errors.ErrUnsupported }

func unbound() node { return node{ids: repeat(tuple.None)} }

func (c *compiler) compile(e algebra.Expr) node {
	c.nodes++
	switch e := e.(type) {
	case algebra.Var:
		return c.variable(e)
	case algebra.Constant:
		return c.constant(e.Term)
	case *algebra.Exists:
		return c.exists(e)
	case *algebra.Extension:
		return c.extension(e)
	case *algebra.Call:
		operands := withLists(e)
		args := make([]node, len(operands))
		for i, arg := range operands {
			args[i] = c.compile(arg)
		}
		return c.call(e.Func, args)
	}
	return c.refuse(fmt.Errorf("cannot evaluate an expression of type %T", e))
}

func (c *compiler) call(f algebra.Func, args []node) node {
	families := [...]func(algebra.Func, []node) (node, bool){
		logicFunction, comparison, numericFunction, c.termFunction, stringFunction, c.regexFunction, c.timeFunction,
	}
	for _, family := range families {
		if n, ok := family(f, args); ok {
			return n
		}
	}
	return c.refuse(unsupported{fmt.Errorf("the function %s is not supported", f)})
}

func (c *compiler) variable(v algebra.Var) node {
	column := c.scope.Column(v)
	if column < 0 {
		return unbound()
	}
	var buffer []tuple.ID
	return node{ids: func(b *batch) []tuple.ID { return b.gather(column, &buffer) }}
}

func (c *compiler) constant(term rdf.Term) node {
	id, err := c.env.terms.Intern(term)
	if err != nil {
		return c.refuse(err)
	}
	value := xsd.Of(term)
	return node{
		ids: repeat(id), terms: repeat(term), values: repeat(value), truths: repeat(truthIf(value.Truth())),
		constant: term, id: id,
	}
}

// extension compiles a function that an IRI names. The casts are the only ones.
func (c *compiler) extension(e *algebra.Extension) node {
	cast := xsd.Caster(e.IRI)
	switch {
	case cast == nil:
		return c.refuse(unsupported{fmt.Errorf("the function <%s> is not supported: only casts to XSD datatypes are", e.IRI)})
	case len(e.Args) != 1 || e.Distinct:
		return c.refuse(unsupported{fmt.Errorf("the cast <%s> takes one argument, without DISTINCT", e.IRI)})
	}
	return node{terms: spell(c.compile(e.Args[0]).asValues(), cast)}
}

func (c *compiler) exists(e *algebra.Exists) node {
	if c.scope.Exists == nil {
		return c.refuse(errors.New("EXISTS cannot be used here"))
	}
	match, err := c.scope.Exists(e.Pattern)
	if err != nil {
		return c.refuse(err)
	}
	var solutions, buffers tuple.Columns
	var holds []bool
	matches := func(b *batch) []bool {
		if len(solutions) != len(b.in) {
			solutions, buffers = make(tuple.Columns, len(b.in)), make(tuple.Columns, len(b.in))
		}
		for k, ids := range b.in {
			if solutions[k] = nil; len(ids) > 0 {
				solutions[k] = b.gather(k, &buffers[k])
			}
		}
		clear(resize(&holds, b.n))
		if b.err == nil {
			b.err = match(b.ctx, solutions, b.n, holds)
		}
		return holds
	}
	return node{truths: map1(matches, func(found bool) truth { return truthOf(found != e.Negated) })}
}
