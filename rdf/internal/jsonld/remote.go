package jsonld

import (
	"errors"
	"fmt"
	"io"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/decode"
	"github.com/scops/scops/rdf/internal/lex"
)

const mostContexts = 64

// remote returns the full address of a remote context, and the context.
func (e *expander) remote(address *value, how manner) (string, *value, *lex.Fault) {
	if how.trial {
		return "", nil, unfetched
	}
	url := rdf.Resolve(how.origin, address.text)
	if e.loaded[url] == nil {
		body, err := e.open(url)
		if err != nil {
			fault := lex.Faultf(address.at, "cannot load the context %s: %v", lex.Quote(url), err)
			fault.Hint = "put the context in the document, or allow its address with --allow-remote"
			return "", nil, fault
		}
		defer body.Close()
		if e.loaded[url], err = e.readContext(body); err != nil {
			return "", nil, address.invalid("invalid remote context", "%s: %v", lex.Quote(url), err)
		}
	}
	return url, e.loaded[url], nil
}

func (e *expander) open(url string) (io.ReadCloser, error) {
	switch {
	case e.fetch == nil:
		return nil, errors.New("remote contexts are not allowed")
	case len(e.loaded) >= mostContexts:
		return nil, fmt.Errorf("the document needs more than %d remote contexts", mostContexts)
	}
	return e.fetch(e.ctx, url)
}

func (e *expander) readContext(body io.Reader) (found *value, err error) {
	text, err := decode.Open(e.ctx, body)
	if err != nil {
		return nil, err
	}
	unnamed := *e.doc
	unnamed.Name = ""
	in := newScanner(text, &unnamed)
	in.remote = true
	err = in.eachTopObject(func(object *value, _ int) error {
		found = object.get("@context")
		return nil
	})
	if err == nil && (found == nil || in.inArray) {
		err = errors.New("it is not an object with an @context")
	}
	return found, err
}
