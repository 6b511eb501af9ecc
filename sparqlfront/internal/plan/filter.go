package plan

import (
	"slices"

	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// expr examines an expression, and plans the patterns that it tests.
func (b builder) expr(whole algebra.Expr) *Expr {
	b.proceed()
	out := &Expr{Expr: whole}
	algebra.WalkExpr(whole, func(e algebra.Expr) {
		switch e := e.(type) {
		case algebra.Var:
			out.Mentions = out.Mentions.With(e)
		case *algebra.Call:
			if e.Func == algebra.Rand || e.Func == algebra.BNode || e.Func == algebra.UUID || e.Func == algebra.StrUUID {
				out.Volatile = true
			}
			out.Timed = out.Timed || e.Func == algebra.Now
		case *algebra.Exists:
			if b.Exists == nil {
				b.Exists = map[algebra.Pattern]*Test{}
			}
			test := b.test(e.Pattern)
			b.Exists[e.Pattern] = test
			out.Mentions, out.Tests = out.Mentions.Or(test.Mentions), true
		}
	})
	out.Number = len(b.Exprs)
	b.Exprs = append(b.Exprs, out)
	return out
}

// mostFilters bounds the conditions that are planned one by one in one place,
// so that planning a generated query of thousands is not quadratic.
const mostFilters = 32

// conditions splits conjunctions, so that each part can move on its own.
func (b builder) conditions(all []algebra.Expr) []*Expr {
	parts := conjuncts(nil, all)
	if len(parts) > mostFilters {
		parts = append(parts[:mostFilters-1:mostFilters-1], &algebra.Call{Func: algebra.And, Args: parts[mostFilters-1:]})
	}
	out := make([]*Expr, len(parts))
	for i, part := range parts {
		out[i] = b.expr(part)
	}
	return out
}

func conjuncts(parts, all []algebra.Expr) []algebra.Expr {
	for _, e := range all {
		if call, ok := e.(*algebra.Call); ok && call.Func == algebra.And {
			parts = conjuncts(parts, call.Args)
		} else {
			parts = append(parts, e)
		}
	}
	return parts
}

// crowded reports whether a Filter is on top of so many that no more should pass.
func (f *Filter) crowded() bool {
	for range mostFilters {
		below, ok := f.Input.(*Filter)
		if !ok {
			return false
		}
		f = below
	}
	return true
}

func filterAll(n Node, conditions []*Expr) Node {
	for _, condition := range conditions {
		n = filter(n, condition)
	}
	return n
}

// movable is false for a condition that must see each solution once, and for
// an EXISTS, which is cheapest where the fewest solutions are left.
func (e *Expr) movable() bool { return !e.Volatile && !e.Tests }

// decidedBy reports whether a condition has the same value on a solution of
// side as on its merge with any solution of other.
func decidedBy(e *Expr, side, other Node) bool {
	return e.movable() && e.Mentions.And(other.About().Binds).Within(side.About().Certain)
}

// filter applies a condition as deep within n as it can.
func filter(n Node, e *Expr) Node {
	if !e.movable() || !pushInto(n, e) {
		n = &Filter{Facts: *n.About(), Input: n, Condition: e}
	}
	n.About().use(e)
	return n
}

func pushInto(node Node, e *Expr) bool {
	push := func(input *Node) bool {
		*input = filter(*input, e)
		f := node.About()
		f.Anchored = f.Anchored || (*input).About().Anchored
		return true
	}
	switch n := node.(type) {
	case *Match:
		return n.equate(e) || n.restrict(e)
	case *Join:
		switch {
		case n.Kind == Minus || decidedBy(e, n.Left, n.Right):
			return push(&n.Left)
		case n.Kind == Inner && decidedBy(e, n.Right, n.Left):
			return push(&n.Right)
		}
	case *Union:
		for i := range n.Branches {
			n.Branches[i] = filter(n.Branches[i], e)
		}
		return true
	case *Filter:
		return !n.crowded() && push(&n.Input)
	case *Extend:
		return !e.Mentions.Has(n.Var) && !n.Expr.Volatile && push(&n.Input)
	case *EachGraph:
		return !n.Name.IsVar() && push(&n.Input)
	case *Project:
		return e.Mentions.And(n.Input.About().Binds).Within(n.Binds) && push(&n.Input)
	case *Group:
		return !n.Keys.Empty() && e.Mentions.And(n.Binds.Or(n.Input.About().Binds)).Within(n.Keys) && push(&n.Input)
	case *Distinct:
		return push(&n.Input)
	case *Order:
		return push(&n.Input)
	}
	return false
}

// equate turns a condition that two variables are the same term into a join.
// That is what = means where one of them cannot be a literal.
func (m *Match) equate(e *Expr) bool {
	call, ok := e.Expr.(*algebra.Call)
	if !ok || call.Func != algebra.Equal && call.Func != algebra.SameTerm {
		return false
	}
	left, _ := call.Args[0].(algebra.Var)
	right, _ := call.Args[1].(algebra.Var)
	noLiteral := func(t algebra.Triple) bool { return e.Mentions.Has(t.Subject.Var) || e.Mentions.Has(t.Predicate.Var) }
	if !m.Certain.Has(left) || !m.Certain.Has(right) || call.Func == algebra.Equal && !slices.ContainsFunc(m.Triples, noLiteral) {
		return false
	}
	m.Same = append(m.Same, [2]algebra.Var{left, right})
	return true
}

// restrict turns a condition that lists the values of a variable into a table,
// so that they are looked up and not searched for. It reports whether that makes
// the condition redundant.
func (m *Match) restrict(e *Expr) bool {
	v, terms := choices(e.Expr)
	exact := !slices.ContainsFunc(terms, func(t rdf.Term) bool { return t.Kind() != rdf.KindIRI })
	isObject := func(t algebra.Triple) bool { return t.Object.Var == v }
	if !m.Certain.Has(v) || !exact && !slices.ContainsFunc(m.Triples, isObject) || slices.Contains(m.restricted, e) {
		return false
	}
	slices.Sort(terms)
	table := values([]algebra.Var{v}, slices.Collect(slices.Chunk(slices.Compact(terms), 1)))
	table.Stored = !exact
	m.Tables, m.restricted, m.Anchored = append(m.Tables, table), append(m.restricted, e), true
	return exact
}

// equals returns all the terms that = may find equal to an IRI or a plain
// string, and nil for any other term.
func equals(term rdf.Term) []rdf.Term {
	if term.Kind() == rdf.KindIRI {
		return []rdf.Term{term}
	}
	if term.Datatype() != vocab.XSD+"string" {
		return nil
	}
	terms := []rdf.Term{term, rdf.Literal(term.Value()+"@", vocab.RDF+"PlainLiteral")}
	for _, derived := range []string{"normalizedString", "token", "language", "Name", "NCName", "NMTOKEN"} {
		terms = append(terms, rdf.Literal(term.Value(), vocab.XSD+derived))
	}
	return terms
}

// choices recognises a condition that holds only if a variable is one of some
// terms. Otherwise it returns Var 0.
func choices(e algebra.Expr) (algebra.Var, []rdf.Term) {
	call, ok := e.(*algebra.Call)
	if !ok {
		return 0, nil
	}
	var terms []rdf.Term
	switch args := call.Args; call.Func {
	case algebra.Or:
		var common algebra.Var
		for _, arg := range args {
			v, more := choices(arg)
			if v == 0 || common != 0 && v != common {
				return 0, nil
			}
			common, terms = v, append(terms, more...)
		}
		return common, terms
	case algebra.Equal, algebra.SameTerm, algebra.In:
		if _, ok := args[0].(algebra.Constant); ok && len(args) == 2 {
			args = []algebra.Expr{args[1], args[0]}
		}
		for _, arg := range args[1:] {
			constant, ok := arg.(algebra.Constant)
			more := equals(constant.Term)
			if !ok || more == nil {
				return 0, nil
			}
			terms = append(terms, more...)
		}
		v, _ := args[0].(algebra.Var)
		return v, terms
	default:
		return 0, nil
	}
}

// markUnmatched recognises OPTIONAL { ... ?x ... } FILTER(!BOUND(?x)), which is
// negation as SPARQL 1.0 wrote it.
func (f *Filter) markUnmatched() {
	not, ok := f.Condition.Expr.(*algebra.Call)
	if !ok || not.Func != algebra.Not {
		return
	}
	if bound, ok := not.Args[0].(*algebra.Call); ok && bound.Func == algebra.Bound {
		input, _ := f.unfiltered()
		if n, ok := input.(*Join); ok && n.Kind == Optional && f.Condition.Mentions.Within(n.Right.About().Certain) {
			n.Unmatched = true
		}
	}
}

// host returns the Match below a Filter if the reasoner should apply the
// condition, which it should where that may come before a join.
func (f *Filter) host() *Match {
	const mostArguments = 32
	if f.crowded() {
		return nil
	}
	input, e := f.Input, f.Condition
	for below, ok := input.(*Filter); ok; below, ok = input.(*Filter) {
		input = below.Input
	}
	m, ok := input.(*Match)
	if !ok || len(m.Triples)+len(m.Closures) < 2 || !e.movable() || e.Timed ||
		e.Mentions.Empty() || e.Mentions.Len() > mostArguments || !e.Mentions.Within(m.Certain) {
		return nil
	}
	return m
}
