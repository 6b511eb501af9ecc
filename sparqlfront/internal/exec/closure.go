package exec

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// pathRules writes a property path as rules. Each part of the path gets a
// predicate for its walks of one step or more, and a flag for whether it also
// matches the empty walk. That way only the outermost rule needs the nodes of
// the graph, and then only between two variables.
type pathRules struct {
	*question
	graph    reasoner.Term // a variable, or the zero Term outside GRAPH ?g
	from, to reasoner.Term
	err      error
}

func (q *question) addClosure(pattern algebra.PathPattern) error {
	from, err := q.term(pattern.Subject)
	if err != nil {
		return err
	}
	to, err := q.term(pattern.Object)
	if err != nil {
		return err
	}
	r := &pathRules{question: q, from: reasoner.Var("From"), to: reasoner.Var("To")}
	args := []reasoner.Term{from, to}
	if q.match.Graph.IsVar() {
		r.graph, args = reasoner.Var("Graph"), append(args, q.variable(q.match.Graph.Var))
	}
	if q.unread(pattern.Subject) || q.unread(pattern.Object) {
		pattern.Path = shortest(pattern.Path)
	}
	walks, empty := r.walks(pattern.Path, from.IsVar() && !to.IsVar())
	if empty {
		longer := walks
		walks = r.newPath()
		r.add(r.atom(walks, r.from, r.to).If(r.atom(longer, r.from, r.to)))
		r.add(reasoner.Rule{Head: r.atom(walks, r.from, r.from), Body: r.standstill(pattern)})
	}
	q.Body = append(q.Body, reasoner.Holds(walks.Of(args...)))
	return r.err
}

// unread reports whether an end of a path only needs to have some value.
func (q *question) unread(end algebra.Node) bool {
	return q.match.Loose.Has(end.Var) && !q.seeds.fixed.Or(q.seeds.hints).Has(end.Var)
}

// shortest returns a closure without its walks of more than one step. Every node
// that a walk starts or ends at still has one that does.
func shortest(path *algebra.Path) *algebra.Path {
	if path.Op == algebra.OneOrMore {
		return path.Args[0]
	}
	return &algebra.Path{Op: algebra.ZeroOrOne, Args: path.Args}
}

// standstill returns the condition under which the empty walk leads from r.from to
// itself: any term that the pattern names, and otherwise any node of the graph.
func (r *pathRules) standstill(pattern algebra.PathPattern) []reasoner.Literal {
	for _, end := range [2]algebra.Node{pattern.Subject, pattern.Object} {
		var named []tuple.ID
		switch {
		case !staysAnywhere(pattern.Path):
			continue
		case end.Term.Lang() != "":
			var err error
			named, err = r.x.matches(end.Term)
			r.note(err)
		case !end.IsVar():
			named = []tuple.ID{r.constant(end.Term).Const}
		case r.seeds.fixed.Has(end.Var):
			named = slices.Clone(r.seeds.rows.Columns[end.Var])
		default:
			continue
		}
		body := []reasoner.Literal{r.among("ends", named, r.from)}
		if r.graph.IsVar() {
			names, err := r.x.graphNames()
			r.note(err)
			body = append(body, reasoner.Holds(r.relation("graphs", names, 1).Of(r.graph)))
		}
		return body
	}
	return r.amongNodes(solution.VarsOf(pattern.Subject.Var, pattern.Object.Var))
}

// amongNodes returns a condition that holds for nodes of the graph only, and for
// all that one of some variables can be. To ask for any node is a last resort:
// under reasoning that reaches every rule.
func (r *pathRules) amongNodes(ends solution.Vars) []reasoner.Literal {
	if r.match.Graph == (algebra.Node{}) {
		for v := range ends.And(r.seeds.hints).And(r.seeds.nodes).All() {
			return []reasoner.Literal{r.among("ends", slices.Clone(r.seeds.rows.Columns[v]), r.from)}
		}
	}
	rest := func(n algebra.Node) reasoner.Term {
		if n.IsVar() || n.Term.Kind() == rdf.KindLiteral {
			return reasoner.Var("Other")
		}
		return r.constant(n.Term)
	}
	for _, t := range r.match.Triples {
		switch {
		case t.Predicate.IsVar():
		case ends.Has(t.Subject.Var):
			return r.triple(r.from, r.constant(t.Predicate.Term), rest(t.Object))
		case ends.Has(t.Object.Var):
			return r.triple(rest(t.Subject), r.constant(t.Predicate.Term), r.from)
		}
	}
	body, err := r.view.Node(r.from, r.graph)
	r.note(err)
	return body
}

// staysAnywhere reports whether a path leads even a term that is not in the
// graph to itself. A sequence does not, since its inner nodes are variables.
func staysAnywhere(path *algebra.Path) bool {
	return path.Op == algebra.ZeroOrMore || path.Op == algebra.ZeroOrOne ||
		path.Op != algebra.Sequence && slices.ContainsFunc(path.Args, staysAnywhere)
}

// walks returns the predicate of a path. Backwards says that the path is likely
// to be followed from its end.
func (r *pathRules) walks(path *algebra.Path, backwards bool) (p *reasoner.Predicate, empty bool) {
	if path.Op != algebra.ZeroOrMore && path.Op != algebra.OneOrMore {
		p = r.newPath()
		return p, r.define(p, path, r.from, r.to, backwards)
	}
	step, empty := r.walks(path.Args[0], backwards)
	p = r.newPath()
	first, rest := p, step
	switch {
	case r.x.Request.Strategy == reasoner.Auto:
		rest = p // auto makes this a search from whichever end it finds bound
	case backwards:
		first, rest = step, p
	}
	via := reasoner.Var("Via")
	r.add(r.atom(p, r.from, r.to).If(r.atom(step, r.from, r.to)))
	r.add(r.atom(p, r.from, r.to).If(r.atom(first, r.from, via), r.atom(rest, via, r.to)))
	return p, empty || path.Op == algebra.ZeroOrMore
}

// define adds the walks of a path between from and to, which are r.from and r.to in
// some order, to the predicate p.
func (r *pathRules) define(p *reasoner.Predicate, path *algebra.Path, from, to reasoner.Term, backwards bool) (empty bool) {
	head := r.atom(p, r.from, r.to)
	switch path.Op {
	case algebra.Link:
		r.add(reasoner.Rule{Head: head, Body: r.triple(from, r.constant(path.IRIs[0]), to)})
	case algebra.NegatedSet:
		property := reasoner.Var("Property")
		differences, err := r.differences(property, path.IRIs)
		r.note(err)
		r.add(reasoner.Rule{Head: head, Body: slices.Concat(r.triple(from, property, to), differences)})
	case algebra.Inverse:
		return r.define(p, path.Args[0], to, from, !backwards)
	case algebra.Alternative, algebra.ZeroOrOne:
		for _, branch := range path.Args {
			empty = r.define(p, branch, from, to, backwards) || empty
		}
		return empty || path.Op == algebra.ZeroOrOne
	case algebra.Sequence:
		half := len(path.Args) / 2
		first, skipFirst := r.walks(sequence(path.Args[:half]), backwards)
		rest, skipRest := r.walks(sequence(path.Args[half:]), backwards)
		via := reasoner.Var("Via")
		r.add(head.If(r.atom(first, from, via), r.atom(rest, via, to)))
		if skipFirst {
			r.add(head.If(r.atom(rest, from, to)))
		}
		if skipRest {
			r.add(head.If(r.atom(first, from, to)))
		}
		return skipFirst && skipRest
	case algebra.ZeroOrMore, algebra.OneOrMore:
		var closure *reasoner.Predicate
		closure, empty = r.walks(path, backwards)
		r.add(head.If(r.atom(closure, from, to)))
	}
	return empty
}

func sequence(steps []*algebra.Path) *algebra.Path {
	if len(steps) == 1 {
		return steps[0]
	}
	return &algebra.Path{Op: algebra.Sequence, Args: steps}
}

func (r *pathRules) note(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *pathRules) add(rule reasoner.Rule) { r.Rules = append(r.Rules, rule) }

func (r *pathRules) newPath() *reasoner.Predicate {
	if r.graph.IsVar() {
		return r.predicate("path", 3)
	}
	return r.predicate("path", 2)
}

func (r *pathRules) atom(p *reasoner.Predicate, from, to reasoner.Term) reasoner.Atom {
	return p.Of([]reasoner.Term{from, to, r.graph}[:p.Arity]...)
}

func (r *pathRules) constant(term rdf.Term) reasoner.Term {
	constant, err := r.term(algebra.Node{Term: term})
	r.note(err)
	return constant
}

func (r *pathRules) triple(subject, predicate, object reasoner.Term) []reasoner.Literal {
	body, err := r.view.Match(owl2dl.Pattern{Subject: subject, Predicate: predicate, Object: object, Graph: r.graph})
	r.note(err)
	return body
}

// differences returns the conditions that a term is none of some others.
func (q *question) differences(term reasoner.Term, others []rdf.Term) ([]reasoner.Literal, error) {
	literals := make([]reasoner.Literal, len(others))
	for i, other := range others {
		constant, err := q.term(algebra.Node{Term: other})
		if err != nil {
			return nil, err
		}
		literals[i] = reasoner.Differs(term, constant)
	}
	return literals, nil
}
