package sparqlfront

import (
	"cmp"
	"context"
	"fmt"
	"maps"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

// Why proves a triple, written as in SPARQL with the database's prefixes, in the
// default graph or a named one. If the triple is not entailed, the error is of
// KindNotFound.
func (s *Service) Why(ctx context.Context, triple string, graph rdf.Term, o Options) (proof *owl2dl.Proof, err error) {
	c, err := s.choose(o)
	if err != nil {
		return nil, err
	}
	if c.syntax.Prefixes, err = s.Prefixes(); err != nil {
		return nil, err
	}
	maps.Copy(c.syntax.Prefixes, o.Prefixes)
	q, err := syntax.Triple(triple, c.syntax)
	if err != nil {
		return nil, err
	}
	err = s.read(ctx, c, func(ctx context.Context, setting exec.Setting) (err error) {
		proof, err = s.prove(ctx, setting.Request, [3]rdf.Term{q.Subject, q.Predicate, q.Object}, graph)
		return err
	})
	if err == nil && proof == nil {
		err = ofKind(KindNotFound, fmt.Errorf("%s %s %s is not entailed under %v", q.Subject, q.Predicate, q.Object, c.regime))
	}
	return proof, err
}

func (s *Service) prove(ctx context.Context, request owl2dl.Request, triple [3]rdf.Term, graph rdf.Term) (_ *owl2dl.Proof, err error) {
	if graph != "" {
		if request.Scope, err = quads.MergeOf(request.Snapshot, graph); err != nil {
			return nil, err
		}
	}
	var ids [3]tuple.ID
	for i, term := range triple {
		if ids[i], err = request.Terms.Intern(term); err != nil {
			return nil, err
		}
	}
	view, err := s.reasoner.View(ctx, request)
	if err != nil {
		return nil, err
	}
	return view.Why(ctx, ids)
}

// Check looks for inconsistencies in every graph, under owl-rl-full unless the
// options name another regime.
func (s *Service) Check(ctx context.Context, o Options) (result *owl2dl.Consistency, err error) {
	o.Reasoning = cmp.Or(o.Reasoning, owl2dl.OWLRLFull.String())
	c, err := s.choose(o)
	if err != nil {
		return nil, err
	}
	err = s.read(ctx, c, func(ctx context.Context, setting exec.Setting) (err error) {
		result, err = s.reasoner.Check(ctx, setting.Request)
		return err
	})
	return result, err
}
