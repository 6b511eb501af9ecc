package endpoint

import "github.com/scops/scops/sparqlfront"

func (s *server) info(c *call) error {
	info, err := s.service.Info(c.context())
	if err != nil {
		return err
	}
	return c.sendJSON(jsonType, struct {
		sparqlfront.Info
		Version       string `json:"version"`
		Writable      bool   `json:"writable"`
		TokenRequired bool   `json:"tokenRequired"`
	}{info, s.config.Version, !info.ReadOnly && s.policy.mayWrite(c.request) == nil, s.config.Token != ""})
}

func (s *server) examples(c *call) error {
	return c.sendJSON(jsonType, append([]Example{}, s.config.Examples...))
}

func (s *server) export(c *call) error {
	inferred, err := c.params.flag("inferred")
	if err != nil {
		return err
	}
	return s.sendDataset(c, inferred)
}

func (s *server) sendDataset(c *call, inferred bool) error {
	format, err := c.datasetFormat()
	if err != nil {
		return err
	}
	o, err := s.admitRead(c)
	if err != nil {
		return err
	}
	prefixes, err := s.service.Prefixes()
	if err != nil {
		return err
	}
	return c.sendQuads(s.service.Export(inferred, o), format, prefixes)
}
