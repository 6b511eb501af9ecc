package endpoint

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
)

// maxParams keeps a form of nothing but ampersands from filling memory.
const maxParams = 100_000

// params are those of a request's URL and of its form together.
type params map[string][]string

// add reads URL-encoded parameters. Unlike url.ParseQuery it lets a semicolon
// stand for itself, as it does in a query pasted after curl -d.
func (p params) add(encoded string) error {
	if strings.Count(encoded, "&") >= maxParams {
		return refuse(http.StatusBadRequest, "the request has more than %d parameters", maxParams)
	}
	for pair := range strings.SplitSeq(encoded, "&") {
		rawName, rawValue, _ := strings.Cut(pair, "=")
		name, nameErr := url.QueryUnescape(rawName)
		value, valueErr := url.QueryUnescape(rawValue)
		if err := cmp.Or(nameErr, valueErr); err != nil {
			return refuse(http.StatusBadRequest, "parameter %.40q is not URL-encoded: %v", rawName, err)
		}
		if name != "" {
			p[name] = append(p[name], value)
		}
	}
	return nil
}

func (p params) has(name string) bool { return len(p[name]) > 0 }

func (p params) first(name string) string {
	if !p.has(name) {
		return ""
	}
	return p[name][0]
}

// one returns a parameter that must be given exactly once.
func (p params) one(name string) (string, error) {
	if n := len(p[name]); n != 1 {
		return "", refuse(http.StatusBadRequest, "expected one %q parameter, found %d", name, n)
	}
	return p[name][0], nil
}

// flag reads true or false. A name without a value is true.
func (p params) flag(name string) (bool, error) {
	text := p.first(name)
	if text == "" {
		return p.has(name), nil
	}
	value, err := strconv.ParseBool(text)
	if err != nil {
		return false, refuse(http.StatusBadRequest, "%s=%.40q: expected true or false", name, text)
	}
	return value, nil
}

// iris returns a parameter's values but for empty ones, which HTML forms send.
func (p params) iris(name string) (iris []string, _ error) {
	for _, iri := range p[name] {
		if iri == "" {
			continue
		}
		if err := rdf.CheckIRI(iri); err != nil {
			return nil, refuse(http.StatusBadRequest, "parameter %q: %v", name, err)
		}
		iris = append(iris, iri)
	}
	return iris, nil
}

// iri returns a parameter that may be given once, or "".
func (p params) iri(name string) (string, error) {
	iris, err := p.iris(name)
	switch {
	case len(iris) > 1:
		return "", refuse(http.StatusBadRequest, "expected one %q parameter, found %d", name, len(iris))
	case len(iris) == 0:
		return "", err
	}
	return iris[0], nil
}

func (p params) timeout() (time.Duration, error) {
	text := cmp.Or(p.first("timeout"), "0")
	timeout, err := time.ParseDuration(text)
	if err != nil {
		timeout, err = time.ParseDuration(text + "s")
	}
	if err != nil || timeout < 0 {
		return 0, refuse(http.StatusBadRequest, "timeout=%.40q: expected seconds, or a duration such as 500ms", text)
	}
	return timeout, nil
}

// options reads the parameters that queries, updates, proofs and exports share.
func (s *server) options(c *call) (o sparqlfront.Options, err error) {
	p := c.params
	o.Reasoning, o.Strategy = p.first("reasoning"), p.first("strategy")
	if o.Reasoning == "" && p.has("infer") {
		infer, err := p.flag("infer")
		if err != nil {
			return o, err
		}
		o.Reasoning = strconv.FormatBool(infer)
	}
	if o.Timeout, err = p.timeout(); err != nil {
		return o, err
	}
	if o.UnionDefaultGraph, err = p.flag("union-default-graph"); err != nil {
		return o, err
	}
	if o.Base, err = p.iri("base"); err != nil {
		return o, err
	}
	if o.Base == "" {
		o.Base = c.origin() + "/sparql"
	}
	predeclare, err := p.flag("prefixes")
	if predeclare {
		o.Prefixes, err = s.service.Prefixes()
	}
	return o, err
}

// datasetOptions adds the graphs that two of the protocol's parameters name.
func (s *server) datasetOptions(c *call, defaults, named string) (o sparqlfront.Options, err error) {
	if o, err = s.options(c); err != nil {
		return o, err
	}
	if o.DefaultGraphs, err = c.params.iris(defaults); err != nil {
		return o, err
	}
	o.NamedGraphs, err = c.params.iris(named)
	return o, err
}
