package endpoint

import (
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/scops/scops/sparqlfront"
)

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
