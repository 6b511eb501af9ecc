package sparqlfront_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// A reference evaluates the algebra as section 18 of the specification defines
// it: bottom up, by nested loops, with nothing of the planner or the executor.
// Its only values are IRIs, small integers and booleans.
type reference struct {
	names  algebra.Names
	named  map[rdf.Term][]rdf.Quad
	active []rdf.Quad
	// outer is the solution that an EXISTS has substituted.
	outer mapping
}

type mapping map[algebra.Var]rdf.Term

func evaluate(q *algebra.Query, data []rdf.Quad) answer {
	r := reference{names: q.Names, named: map[rdf.Term][]rdf.Quad{}, outer: mapping{}}
	for _, quad := range data {
		name := quad.Graph
		quad.Graph = ""
		if !slices.Contains(r.named[name], quad) {
			r.named[name] = append(r.named[name], quad)
		}
	}
	r.active = r.named[""]
	delete(r.named, "")
	if all := r.named; q.Dataset != nil {
		r.active, r.named = nil, map[rdf.Term][]rdf.Quad{}
		for _, name := range q.Dataset.Default {
			r.active = unique(append(r.active, all[name]...))
		}
		for _, name := range q.Dataset.Named {
			r.named[name] = all[name]
		}
	}
	solutions := r.eval(q.Pattern)
	if q.Form == algebra.Ask {
		return boolean(len(solutions) > 0)
	}
	var a answer
	for _, m := range solutions {
		row := make([]rdf.Term, len(q.Columns))
		for i, v := range q.Columns {
			row[i] = m[v]
		}
		a.rows = append(a.rows, row)
	}
	return a
}

func unique[T any](all []T) []T {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool {
		key := fmt.Sprint(item)
		defer func() { seen[key] = true }()
		return seen[key]
	})
}

// joinAll returns the merges of all compatible pairs.
func joinAll(left, right []mapping) []mapping {
	var out []mapping
	for _, l := range left {
	pairs:
		for _, r := range right {
			for v, term := range r {
				if other, bound := l[v]; bound && other != term {
					continue pairs
				}
			}
			merged := maps.Clone(l)
			maps.Copy(merged, r)
			out = append(out, merged)
		}
	}
	return out
}

// bind returns the mapping, if there is one, that turns nodes into terms.
func bind(nodes []algebra.Node, terms ...rdf.Term) []mapping {
	m := mapping{}
	for i, n := range nodes {
		if cmp.Or(n.Term, m[n.Var], terms[i]) != terms[i] {
			return nil
		}
		if n.IsVar() && terms[i] != "" {
			m[n.Var] = terms[i]
		}
	}
	return []mapping{m}
}

func (r reference) eval(pattern algebra.Pattern) (out []mapping) {
	switch p := pattern.(type) {
	case *algebra.BGP:
		return r.basic(p)
	case *algebra.Join:
		return joinAll(r.eval(p.Left), r.eval(p.Right))
	case *algebra.LeftJoin:
		right := r.eval(p.Right)
		for _, l := range r.eval(p.Left) {
			extended := r.filter(joinAll([]mapping{l}, right), p.Conditions)
			if out = append(out, extended...); len(extended) == 0 {
				out = append(out, l)
			}
		}
	case *algebra.Minus:
		right := r.eval(p.Right)
		return slices.DeleteFunc(r.eval(p.Left), func(l mapping) bool {
			return slices.ContainsFunc(right, func(m mapping) bool { return r.overlap(l, m) && joinAll([]mapping{l}, []mapping{m}) != nil })
		})
	case *algebra.Union:
		for _, branch := range p.Branches {
			out = append(out, r.eval(branch)...)
		}
	case *algebra.Filter:
		return r.filter(r.eval(p.Input), p.Conditions)
	case *algebra.Extend:
		for _, m := range r.eval(p.Input) {
			out = append(out, joinAll([]mapping{m}, bind([]algebra.Node{{Var: p.Var}}, r.value(p.Expr, m)))...)
		}
	case *algebra.Graph:
		for name, triples := range r.named {
			r.active = triples
			out = append(out, joinAll(r.eval(p.Input), bind([]algebra.Node{p.Name}, name))...)
		}
	case *algebra.Values:
		nodes := make([]algebra.Node, len(p.Vars))
		for i, v := range p.Vars {
			nodes[i].Var = v
		}
		for _, row := range p.Rows {
			out = append(out, joinAll([]mapping{r.outer}, bind(nodes, row...))...)
		}
	default:
		return r.modify(pattern)
	}
	return out
}

func (r reference) overlap(a, b mapping) bool {
	for v := range a {
		if b[v] != "" && r.outer[v] == "" {
			return true
		}
	}
	return false
}

func (r reference) only(m mapping, keep func(algebra.Var) bool) mapping {
	m = maps.Clone(m)
	maps.DeleteFunc(m, func(v algebra.Var, _ rdf.Term) bool { return !keep(v) && r.outer[v] == "" })
	return m
}

func (r reference) modify(pattern algebra.Pattern) []mapping {
	in := r.eval(algebra.Inputs(pattern)[0])
	switch p := pattern.(type) {
	case *algebra.Group:
		return r.group(p, in)
	case *algebra.OrderBy:
		slices.SortStableFunc(in, func(a, b mapping) int {
			for _, key := range p.Keys {
				if order := rank(r.value(key.Expr, a), r.value(key.Expr, b)); order != 0 && key.Descending {
					return -order
				} else if order != 0 {
					return order
				}
			}
			return 0
		})
	case *algebra.Project:
		for i, m := range in {
			in[i] = r.only(m, func(v algebra.Var) bool { return slices.Contains(p.Vars, v) })
		}
	case *algebra.Distinct:
		return unique(in)
	case *algebra.Slice:
		if in = in[min(int(p.Offset), len(in)):]; p.Limit != algebra.NoLimit {
			return in[:min(int(p.Limit), len(in))]
		}
	}
	return in
}

func rank(a, b rdf.Term) int {
	return cmp.Or(cmp.Compare(a.Kind(), b.Kind()), cmp.Compare(number(a), number(b)), strings.Compare(a.Value(), b.Value()))
}

func number(term rdf.Term) int {
	n, _ := strconv.Atoi(term.Value())
	return n
}

// group knows keys that are variables, and COUNT.
func (r reference) group(p *algebra.Group, in []mapping) []mapping {
	keyOf := func(m mapping) mapping {
		return r.only(m, func(v algebra.Var) bool { return slices.Contains(p.Keys, algebra.GroupKey{Expr: v, Var: v}) })
	}
	var keys []mapping
	if len(p.Keys) == 0 {
		keys = append(keys, maps.Clone(r.outer))
	}
	for _, m := range in {
		keys = append(keys, keyOf(m))
	}
	keys = unique(keys)
	for i, key := range keys {
		keys[i] = maps.Clone(key)
		for _, a := range p.Aggregates {
			var values []any
			for _, m := range in {
				switch {
				case !maps.Equal(keyOf(m), key):
				case a.Arg == nil:
					values = append(values, r.only(m, func(v algebra.Var) bool { return !r.names.Hidden(v) }))
				case r.value(a.Arg, m) != "":
					values = append(values, r.value(a.Arg, m))
				}
			}
			if a.Distinct {
				values = unique(values)
			}
			keys[i][a.Var] = rdf.Literal(strconv.Itoa(len(values)), "http://www.w3.org/2001/XMLSchema#integer")
		}
	}
	return keys
}

func (r reference) basic(p *algebra.BGP) []mapping {
	out := []mapping{r.outer}
	for _, t := range p.Triples {
		var matches []mapping
		for _, q := range r.active {
			matches = append(matches, bind([]algebra.Node{t.Subject, t.Predicate, t.Object}, q.Subject, q.Predicate, q.Object)...)
		}
		out = joinAll(out, matches)
	}
	for _, t := range p.Paths {
		var matches []mapping
		for _, pair := range r.pairs(t.Path, cmp.Or(t.Subject.Term, r.outer[t.Subject.Var]), cmp.Or(t.Object.Term, r.outer[t.Object.Var])) {
			matches = append(matches, bind([]algebra.Node{t.Subject, t.Object}, pair[:]...)...)
		}
		out = joinAll(out, matches)
	}
	return out
}

// pairs returns a bag that has all the pairs that a path connects between two
// ends, of which an empty one is a variable.
func (r reference) pairs(p *algebra.Path, from, to rdf.Term) (out [][2]rdf.Term) {
	switch p.Op {
	case algebra.Link, algebra.NegatedSet:
		for _, q := range r.active {
			if slices.Contains(p.IRIs, q.Predicate) == (p.Op == algebra.Link) {
				out = append(out, [2]rdf.Term{q.Subject, q.Object})
			}
		}
	case algebra.Inverse:
		for _, pair := range r.pairs(p.Args[0], to, from) {
			out = append(out, [2]rdf.Term{pair[1], pair[0]})
		}
	case algebra.Alternative:
		for _, branch := range p.Args {
			out = append(out, r.pairs(branch, from, to)...)
		}
	case algebra.Sequence:
		out = r.pairs(p.Args[0], from, "")
		for _, step := range p.Args[1 : len(p.Args)-1] {
			out = compose(out, r.pairs(step, "", ""))
		}
		return compose(out, r.pairs(p.Args[len(p.Args)-1], "", to))
	default:
		return r.closure(p, from, to)
	}
	return out
}

func (r reference) closure(p *algebra.Path, from, to rdf.Term) [][2]rdf.Term {
	steps := unique(r.pairs(p.Args[0], from, ""))
	if from == "" {
		steps = unique(r.pairs(p.Args[0], "", to))
	}
	out := steps
	for size := 0; p.Op != algebra.ZeroOrOne && size < len(out); {
		size, out = len(out), unique(append(compose(out, steps), out...))
	}
	if p.Op == algebra.OneOrMore {
		return out
	}
	nodes := []rdf.Term{from, to}
	for _, q := range r.active {
		nodes = append(nodes, q.Subject, q.Object)
	}
	for _, node := range nodes {
		if node != "" {
			out = append(out, [2]rdf.Term{node, node})
		}
	}
	return unique(out)
}

func compose(first, second [][2]rdf.Term) (out [][2]rdf.Term) {
	for _, a := range first {
		for _, b := range second {
			if a[1] == b[0] {
				out = append(out, [2]rdf.Term{a[0], b[1]})
			}
		}
	}
	return out
}

func truth(holds bool) rdf.Term { return boolean(holds).rows[0][0] }

func (r reference) filter(in []mapping, conditions []algebra.Expr) []mapping {
	return slices.DeleteFunc(in, func(m mapping) bool {
		return slices.ContainsFunc(conditions, func(e algebra.Expr) bool { return r.value(e, m) != truth(true) })
	})
}

// value returns the empty term for an error.
func (r reference) value(whole algebra.Expr, m mapping) rdf.Term {
	switch e := whole.(type) {
	case algebra.Var:
		return m[e]
	case algebra.Constant:
		return e.Term
	case *algebra.Exists:
		r.outer = m
		return truth(len(r.eval(e.Pattern)) > 0 != e.Negated)
	case *algebra.Call:
		args := make([]rdf.Term, len(e.Args))
		for i, arg := range e.Args {
			args[i] = r.value(arg, m)
		}
		return call(e.Func, args)
	}
	panic(fmt.Sprintf("the reference cannot evaluate a %T", whole))
}

func call(f algebra.Func, args []rdf.Term) rdf.Term {
	switch {
	case f == algebra.Bound:
		return truth(args[0] != "")
	case f == algebra.Coalesce:
		return cmp.Or(args...)
	case f == algebra.Or && slices.Contains(args, truth(true)):
		return truth(true)
	case f == algebra.And && slices.Contains(args, truth(false)):
		return truth(false)
	case slices.Contains(args, ""):
		return ""
	}
	switch f {
	case algebra.Or, algebra.And:
		return args[0]
	case algebra.Not:
		return truth(args[0] == truth(false))
	case algebra.Equal, algebra.SameTerm, algebra.In:
		return truth(slices.Contains(args[1:], args[0]))
	case algebra.NotEqual:
		return truth(args[0] != args[1])
	case algebra.IsIRI:
		return truth(args[0].Kind() == rdf.KindIRI)
	case algebra.Less:
		if args[0].Kind() != rdf.KindLiteral || args[1].Kind() != rdf.KindLiteral {
			return ""
		}
		return truth(number(args[0]) < number(args[1]))
	default:
		panic("the reference does not know " + f)
	}
}
