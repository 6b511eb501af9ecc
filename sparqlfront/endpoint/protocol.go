package endpoint

import (
	"net/http"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/results"
)

const (
	formType   = "application/x-www-form-urlencoded"
	queryType  = "application/sparql-query"
	updateType = "application/sparql-update"
)

// readPosted adds the content of a POST to the parameters. A query or an update
// that is posted directly becomes the parameter of that name.
func (s *server) readPosted(c *call) error {
	mediaType, parameters := contentType(c.request.Header.Get("Content-Type"))
	if c.request.Method != http.MethodPost || mediaType == "" && !c.body.unread() {
		return nil
	}
	if mediaType != formType && mediaType != queryType && mediaType != updateType {
		return refuse(http.StatusUnsupportedMediaType, "expected the Content-Type %s, %s or %s, found %q",
			queryType, updateType, formType, mediaType)
	}
	text, err := s.readText(c)
	if err != nil {
		return err
	}
	if mediaType == formType {
		return c.params.add(text)
	}
	if charset := parameters["charset"]; !readsAsUTF8(text, charset) {
		return refuse(http.StatusUnsupportedMediaType, "SPARQL must be sent as UTF-8, not as %q", charset)
	}
	name := strings.TrimPrefix(mediaType, "application/sparql-")
	c.params[name] = append(c.params[name], text)
	return nil
}

// readsAsUTF8 also admits plain ASCII under the labels that some libraries put on everything.
func readsAsUTF8(text, charset string) bool {
	switch strings.ToLower(charset) {
	case "", "utf-8", "utf8":
		return true
	case "us-ascii", "iso-8859-1":
		return !strings.ContainsFunc(text, func(r rune) bool { return r > 0x7f })
	}
	return false
}

// sparql serves the SPARQL 1.1 Protocol.
func (s *server) sparql(c *call) error {
	if err := s.readPosted(c); err != nil {
		return err
	}
	switch posted := c.request.Method == http.MethodPost; {
	case c.params.has("update") && !posted:
		return refuse(http.StatusBadRequest, "an update must be sent by POST")
	case c.params.has("update"):
		if err := s.policy.mayWrite(c.request); err != nil {
			return err
		}
		return s.update(c)
	case c.params.has("query"):
		return s.query(c)
	case posted:
		return refuse(http.StatusBadRequest, `expected a "query" or an "update" parameter; to post the text alone, send it as %s or %s`,
			queryType, updateType)
	}
	return s.describe(c)
}

// admitQuery waits for the call's turn and parses its query.
func (s *server) admitQuery(c *call) (q *sparqlfront.Query, err error) {
	if c.text, err = c.params.one("query"); err != nil {
		return nil, err
	}
	o, err := s.datasetOptions(c, "default-graph-uri", "named-graph-uri")
	if err != nil {
		return nil, err
	}
	if err := c.admit(s.reads, o); err != nil {
		return nil, err
	}
	return s.service.Query(c.text, o)
}

func (s *server) query(c *call) error {
	q, err := s.admitQuery(c)
	if err != nil {
		return err
	}
	if form := q.Form(); form == sparqlfront.Construct || form == sparqlfront.Describe {
		format, err := c.graphFormat()
		if err != nil {
			return err
		}
		return c.sendQuads(q.Triples, format, q.Prefixes())
	}
	format, err := c.resultFormat()
	if err != nil {
		return err
	}
	if q.Form() == sparqlfront.Ask {
		answer, err := q.Ask(c.context())
		if err != nil {
			return err
		}
		return results.WriteBoolean(c, format, answer)
	}
	var prefixes map[string]string
	if format == results.Table {
		prefixes = q.Prefixes()
	}
	w := results.NewWriter(c, format, q.Variables(), prefixes)
	if err := q.Select(c.context(), w.Write); err != nil {
		return err
	}
	s.metrics.rows.Add(float64(w.Rows()))
	return w.Close()
}

func (c *call) sendQuads(source rdf.Source, format rdfio.Format, prefixes rdf.Prefixes) error {
	w := rdfio.NewWriter(c, format, prefixes)
	// A writer fails when the client does, or when the format has no way to say a quad.
	unwritable := func(err error) error {
		if err == nil || c.broken != nil {
			return err
		}
		return refuse(http.StatusNotAcceptable, "%v", err)
	}
	if err := source(c.context(), func(b *rdf.Batch) error { return unwritable(w.WriteBatch(b)) }); err != nil {
		return err
	}
	return unwritable(w.Close())
}

func (s *server) updateOnly(c *call) error {
	if err := s.readPosted(c); err != nil {
		return err
	}
	return s.update(c)
}

func (s *server) update(c *call) (err error) {
	if c.params.has("query") {
		return refuse(http.StatusBadRequest, `expected an update alone, found a "query"; queries go to /sparql, one to a request`)
	}
	if c.text, err = c.params.one("update"); err != nil {
		return err
	}
	o, err := s.datasetOptions(c, "using-graph-uri", "using-named-graph-uri")
	if err != nil {
		return err
	}
	if err := c.admit(s.writes, o); err != nil {
		return err
	}
	return c.sendChange(s.service.Update(c.context(), c.text, o))
}

// sendChange answers a write with its outcome.
func (c *call) sendChange(change sparqlfront.Change, err error) error {
	if err != nil {
		return err
	}
	return c.sendJSON(jsonType, change)
}
