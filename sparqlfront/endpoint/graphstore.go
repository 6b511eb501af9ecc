package endpoint

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
)

// graph returns the graph that a request of the Graph Store Protocol names, by
// a parameter or by its own URL. If it names none it is about the whole store.
func (c *call) graph() (graph rdf.Term, named bool, _ error) {
	iri, err := c.params.iri("graph")
	switch direct, isDefault := chi.URLParam(c.request, "*") != "", c.params.has("default"); {
	case err != nil:
		return "", false, err
	case c.params.has("graph") && (iri == "" || isDefault || direct), direct && isDefault:
		return "", false, refuse(http.StatusBadRequest, "name one graph: ?default or ?graph=IRI")
	case direct:
		return rdf.IRI(c.location()), true, nil
	case iri != "":
		return rdf.IRI(iri), true, nil
	default:
		return "", isDefault, nil
	}
}

func (c *call) requiredGraph() (rdf.Term, error) {
	graph, named, err := c.graph()
	if err == nil && !named {
		err = refuse(http.StatusBadRequest, "name the graph: ?default or ?graph=IRI")
	}
	return graph, err
}

func (s *server) getGraph(c *call) error {
	graph, named, err := c.graph()
	if err != nil {
		return err
	}
	if !named {
		return s.sendDataset(c, false)
	}
	format, err := c.graphFormat()
	if err != nil {
		return err
	}
	if err := c.admit(s.reads, sparqlfront.Options{}); err != nil {
		return err
	}
	exists, err := s.service.HasGraph(c.context(), graph)
	if err != nil {
		return err
	}
	if !exists {
		return refuse(http.StatusNotFound, "there is no graph %s", graph)
	}
	prefixes, err := s.service.Prefixes()
	if err != nil {
		return err
	}
	return c.sendQuads(s.service.Graph(graph), format, prefixes)
}

func (s *server) putGraph(c *call) error {
	graph, err := c.requiredGraph()
	if err != nil {
		return err
	}
	u, err := s.newUpload(c)
	if err != nil {
		return err
	}
	return s.load(c, u, sparqlfront.LoadOptions{Graph: graph, Replace: true})
}

// postGraph adds to a graph. Triples posted to the store itself make a new
// graph, as the protocol asks; a dataset posted there keeps its own graphs.
func (s *server) postGraph(c *call) error {
	graph, named, err := c.graph()
	if err != nil {
		return err
	}
	u, err := s.newUpload(c)
	if err != nil {
		return err
	}
	if format := u.options.Format; !named && format != "" && !format.HasGraphs() {
		graph = rdf.IRI(strings.TrimSuffix(c.location(), "/") + "/" + strings.ToLower(rand.Text()))
	}
	if err := s.load(c, u, sparqlfront.LoadOptions{Graph: graph}); err != nil {
		return err
	}
	if !named && c.status == http.StatusCreated {
		c.Header().Set("Location", graph.Value())
	}
	return nil
}

func (s *server) load(c *call, u *upload, o sparqlfront.LoadOptions) error {
	u.options.Base = cmp.Or(u.options.Base, o.Graph.Value(), c.location())
	o.Prefixes = func() map[string]string { return u.prefixes }
	if !s.service.Config().ReadOnly { // which refuses without reading
		held := spool{dir: s.config.SpoolDir, meter: s.spools}
		defer held.close()
		var err error
		if u.content, err = held.fill(u.content); err != nil {
			return err
		}
	}
	if err := c.admit(s.writes, sparqlfront.Options{}); err != nil {
		return err
	}
	existed, err := s.service.HasGraph(c.context(), o.Graph)
	if err != nil {
		return err
	}
	change, err := s.service.Load(c.context(), u.read, o)
	if err != nil {
		return err
	}
	if !existed && change.Inserted > 0 {
		c.WriteHeader(http.StatusCreated)
	}
	change.Warnings = append(change.Warnings, u.warnings()...)
	return c.sendJSON(jsonType, change)
}

func (s *server) deleteGraph(c *call) error {
	graph, err := c.requiredGraph()
	if err != nil {
		return err
	}
	if err := c.admit(s.writes, sparqlfront.Options{}); err != nil {
		return err
	}
	return c.sendChange(s.service.DropGraph(c.context(), graph))
}
