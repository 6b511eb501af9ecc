package endpoint

import (
	"net/http"
	"slices"
	"strings"

	"github.com/scops/scops/rdf"
)

const dotType = "text/vnd.graphviz; charset=utf-8"

// reportFormat returns the format parameter of a route that answers in JSON
// unless it is asked for one of the others.
func (c *call) reportFormat(others ...string) (string, error) {
	format := c.params.first("format")
	if format != "" && format != "json" && !slices.Contains(others, format) {
		return "", refuse(http.StatusBadRequest, "format %q is unknown; this can be sent as json, %s", format, strings.Join(others, ", "))
	}
	return format, nil
}

func (s *server) explain(c *call) error {
	if err := s.readPosted(c); err != nil {
		return err
	}
	format, err := c.reportFormat("text", "dot")
	if err != nil {
		return err
	}
	q, err := s.admitQuery(c)
	if err != nil {
		return err
	}
	explanation, err := q.Explain(c.context())
	switch {
	case err != nil:
		return err
	case format == "text":
		return c.sendText(plainText, explanation.Text())
	case format == "dot":
		return c.sendText(dotType, explanation.Dot())
	}
	return c.sendJSON(jsonType, explanation)
}

func (s *server) why(c *call) error {
	if err := s.readPosted(c); err != nil {
		return err
	}
	format, err := c.reportFormat("text", "dot")
	if err != nil {
		return err
	}
	if c.text, err = c.params.one("triple"); err != nil {
		return err
	}
	var graph rdf.Term
	if iri, err := c.params.iri("graph"); err != nil {
		return err
	} else if iri != "" {
		graph = rdf.IRI(iri)
	}
	o, err := s.admitRead(c)
	if err != nil {
		return err
	}
	proof, err := s.service.Why(c.context(), c.text, graph, o)
	if err != nil {
		return err
	}
	prefixes, err := s.service.Prefixes()
	switch {
	case err != nil:
		return err
	case format == "text":
		return c.sendText(plainText, proof.Text(prefixes))
	case format == "dot":
		return c.sendText(dotType, proof.Dot(prefixes))
	}
	return c.sendJSON(jsonType, proof)
}

func (s *server) check(c *call) error {
	if err := s.readPosted(c); err != nil {
		return err
	}
	format, err := c.reportFormat("text")
	if err != nil {
		return err
	}
	o, err := s.admitRead(c)
	if err != nil {
		return err
	}
	report, err := s.service.Check(c.context(), o)
	if err != nil {
		return err
	}
	if format != "text" {
		return c.sendJSON(jsonType, report)
	}
	prefixes, err := s.service.Prefixes()
	if err != nil {
		return err
	}
	return c.sendText(plainText, report.Text(prefixes))
}
