package endpoint

import (
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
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

// admitRead reads the common parameters and waits for the call's turn.
func (s *server) admitRead(c *call) (sparqlfront.Options, error) {
	o, err := s.options(c)
	if err != nil {
		return o, err
	}
	return o, c.admit(s.reads, o)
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

func (s *server) listRules(c *call) error {
	whole, err := c.params.flag("program")
	if err != nil {
		return err
	}
	if !whole {
		sets, err := s.service.Rules(c.context())
		if err != nil {
			return err
		}
		return c.sendJSON(jsonType, append([]sparqlfront.RuleSet{}, sets...))
	}
	o, err := s.admitRead(c)
	if err != nil {
		return err
	}
	program, err := s.service.Program(c.context(), o)
	if err != nil {
		return err
	}
	return c.sendText(plainText, program)
}

// rulesName returns the last segment of the path, which may hold an escaped slash.
func (c *call) rulesName() string {
	name, _ := url.PathUnescape(path.Base(c.request.URL.EscapedPath()))
	return name
}

func (s *server) getRules(c *call) error {
	sets, err := s.service.Rules(c.context())
	if err != nil {
		return err
	}
	for _, set := range sets {
		if set.Name == c.rulesName() {
			return c.sendText(plainText, set.Text)
		}
	}
	return refuse(http.StatusNotFound, "there are no rules named %q", c.rulesName())
}

func (s *server) putRules(c *call) error {
	text, err := s.readText(c)
	if err != nil {
		return err
	}
	if err := c.admit(s.writes, sparqlfront.Options{}); err != nil {
		return err
	}
	return c.sendChange(s.service.AddRules(c.context(), c.rulesName(), strings.TrimPrefix(text, "\uFEFF")))
}

func (s *server) deleteRules(c *call) error {
	if err := c.admit(s.writes, sparqlfront.Options{}); err != nil {
		return err
	}
	return c.sendChange(s.service.RemoveRules(c.context(), c.rulesName()))
}
