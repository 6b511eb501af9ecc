package syntax

import (
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func linkPath(iri rdf.Term) *algebra.Path {
	return &algebra.Path{Op: algebra.Link, IRIs: []rdf.Term{iri}}
}

func pathOf(op algebra.PathOp, args ...*algebra.Path) *algebra.Path {
	if len(args) == 1 && (op == algebra.Sequence || op == algebra.Alternative) {
		return args[0]
	}
	return &algebra.Path{Op: op, Args: args}
}

// path reads a path. Its first link is passed in if it has been read already.
func (p *parser) path(first *algebra.Path) *algebra.Path {
	var alternatives []*algebra.Path
	for more := true; more; more = p.accept("|") {
		steps := []*algebra.Path{p.pathStep(first)}
		for p.accept("/") {
			steps = append(steps, p.pathStep(nil))
		}
		alternatives, first = append(alternatives, pathOf(algebra.Sequence, steps...)), nil
	}
	return pathOf(algebra.Alternative, alternatives...)
}

func (p *parser) pathStep(step *algebra.Path) *algebra.Path {
	inverse := false
	if step == nil {
		inverse = p.accept("^")
		step = p.pathPrimary()
	}
	switch {
	case p.accept("*"):
		step = pathOf(algebra.ZeroOrMore, step)
	case p.accept("+"):
		step = pathOf(algebra.OneOrMore, step)
	case p.accept("?"):
		step = pathOf(algebra.ZeroOrOne, step)
	}
	if inverse {
		return pathOf(algebra.Inverse, step)
	}
	return step
}

func (p *parser) pathPrimary() *algebra.Path {
	switch {
	case p.accept("!"):
		return p.negatedSet()
	case p.at("("):
		p.open("(")
		path := p.path(nil)
		p.close(")")
		return path
	}
	return linkPath(p.predicate())
}

func (p *parser) negatedSet() *algebra.Path {
	forwards, backwards := &algebra.Path{Op: algebra.NegatedSet}, &algebra.Path{Op: algebra.NegatedSet}
	member := func() {
		set := forwards
		if p.accept("^") {
			set = backwards
		}
		set.IRIs = append(set.IRIs, p.predicate())
	}
	if p.accept("(") {
		for more := !p.at(")"); more; more = p.accept("|") {
			member()
		}
		p.expect(")")
	} else {
		member()
	}
	switch {
	case backwards.IRIs == nil:
		return forwards
	case forwards.IRIs == nil:
		return pathOf(algebra.Inverse, backwards)
	}
	return pathOf(algebra.Alternative, forwards, pathOf(algebra.Inverse, backwards))
}

// addPath adds a path pattern, as triple patterns as far as that is possible
// (section 18.2.2.4).
func (p *parser) addPath(in *block, subject algebra.Node, path *algebra.Path, object algebra.Node) {
	switch path.Op {
	case algebra.Link:
		in.add(subject, algebra.Node{Term: path.IRIs[0]}, object)
	case algebra.Inverse:
		p.addPath(in, object, path.Args[0], subject)
	case algebra.Sequence:
		last := len(path.Args) - 1
		for _, step := range path.Args[:last] {
			between := algebra.Node{Var: p.hidden()}
			p.addPath(in, subject, step, between)
			subject = between
		}
		p.addPath(in, subject, path.Args[last], object)
	default:
		in.Paths = append(in.Paths, algebra.PathPattern{Subject: subject, Path: path, Object: object})
	}
}
