package sparqlfront

import (
	"context"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/quads"
)

// HasGraph reports whether a graph exists. The empty term is the default graph,
// which always does; a named graph exists while it holds a triple.
func (s *Service) HasGraph(ctx context.Context, graph rdf.Term) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	snapshot := s.store.Snapshot()
	defer snapshot.Close()
	return quads.HasGraph(snapshot, graph)
}

// Graph returns the asserted triples of one graph, as the source's default graph.
func (s *Service) Graph(graph rdf.Term) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		snapshot := s.store.Snapshot()
		defer snapshot.Close()
		scope, err := quads.MergeOf(snapshot, graph)
		if err != nil {
			return err
		}
		return quads.Asserted(snapshot, scope)(ctx, emit)
	}
}

// Export returns the default graph and then the named graphs of one commit:
// what is asserted, sorted by graph and subject, or all that is entailed.
func (s *Service) Export(inferred bool, o Options) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		c, err := s.choose(o)
		if err != nil {
			return err
		}
		if c.timeout = o.Timeout; !inferred {
			c.regime = owl2dl.None
		}
		return s.read(ctx, c, func(ctx context.Context, setting exec.Setting) error {
			if err := s.export(ctx, setting.Request, emit); err != nil {
				return err
			}
			graphs, err := setting.Request.Snapshot.NamedGraphs()
			if err != nil || graphs.Stats().Rows == 0 {
				return err
			}
			setting.Request.Scope = dataset.Scope{Kind: dataset.Named}
			return s.export(ctx, setting.Request, emit)
		})
	}
}

func (s *Service) export(ctx context.Context, request owl2dl.Request, emit func(*rdf.Batch) error) error {
	if request.Regime == owl2dl.None {
		return quads.Asserted(request.Snapshot, request.Scope)(ctx, emit)
	}
	view, err := s.reasoner.View(ctx, request)
	if err != nil {
		return err
	}
	w := quads.NewWriter(request.Terms, emit)
	return view.Export(ctx, func(columns tuple.Columns, _ int) error { return w.Write(ctx, columns) })
}
