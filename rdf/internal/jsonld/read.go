// Package jsonld reads and writes JSON-LD.
//
// A JSON object is decoded into values that know their place, expanded into
// items, and walked for quads. json-gold turns each entry of a context into a
// term definition. The rest of the specification's algorithms is done here,
// because json-gold's expansion swallows errors, applies a property's context
// twice, alters IRIs as it resolves them, and cannot be cancelled.
//
// A message about invalid JSON-LD starts with the specification's error code.
package jsonld

import (
	"context"
	"io"

	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// A Fetch gets a remote context.
type Fetch func(ctx context.Context, url string) (io.ReadCloser, error)

// Read parses JSON-LD. A document that is an array is read a member at a time.
// If fetch is nil, remote contexts are refused.
func Read(ctx context.Context, in io.Reader, doc *parse.Document, fetch Fetch) error {
	text := newScanner(in, doc)
	expander := newExpander(ctx, doc, fetch)
	out := &converter{doc: doc, out: parse.NewBuilder(doc), place: text.place}
	err := text.eachTopObject(func(object *value, size int) error {
		if !text.sawKeyword && isRDFJSON(object) {
			return text.place(&lex.Fault{Message: "this is RDF/JSON, not JSON-LD", Hint: "convert it: rapper -i json -o turtle FILE"})
		}
		expanded, fault := expander.topObject(object, size)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case fault != nil:
			return text.place(fault)
		case !text.inArray && expanded != nil && expanded.onlyGraph:
			return out.topNodes(expanded.graph)
		}
		return out.topNodes(expanded.flat())
	})
	if err != nil {
		return err
	}
	if text.sawName && !text.sawKeyword && out.triples == 0 {
		return text.notLinkedData()
	}
	return out.out.Close()
}

// isRDFJSON recognises {subject: {predicate: [{"type": …, "value": …}]}}, which is
// valid JSON-LD too, but as such states other triples.
func isRDFJSON(v *value) bool {
	for _, kind := range []jsonKind{jsonObject, jsonObject, jsonArray} {
		if v.kind != kind || len(v.members) == 0 {
			return false
		}
		v = &v.members[0]
	}
	return v.get("type") != nil && v.get("value") != nil
}
