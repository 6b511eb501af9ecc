// Package jsonld reads and writes JSON-LD.
//
// Contexts are the hard part of the syntax, and json-gold resolves them by
// expanding the document. The expanded form is then walked here: json-gold's own
// conversion takes time quadratic in the values of a property, cannot be
// cancelled, and drops what is ill-formed without a word.
package jsonld

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/piprate/json-gold/ld"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// A Fetch gets a remote context.
type Fetch func(ctx context.Context, url string) (io.ReadCloser, error)

// Read parses JSON-LD. A document that is an array is read a member at a time.
// If fetch is nil, remote contexts are refused.
func Read(ctx context.Context, in io.Reader, doc *parse.Document, fetch Fetch) error {
	text := newScanner(in, doc)
	out := &converter{doc: doc, out: parse.NewBuilder(doc), place: text.placeValue}
	contexts := &loader{ctx: ctx, doc: doc, fetch: fetch, loaded: map[string]any{}, remote: newScopes()}
	err := text.eachTopValue(func(object map[string]any) error {
		expanded, base, err := expandUnresolved(ctx, object, doc.Base, contexts)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if fault := contexts.explain(err); fault != nil {
			return text.placeValue(fault)
		}
		out.base = base
		for _, node := range expanded {
			if err := out.topNode(node); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if text.members > 0 && !text.keywords && out.triples == 0 {
		return text.notLinkedData()
	}
	return out.out.Close()
}

// expandUnresolved expands an object, and returns the base for the relative IRIs
// that are left in it.
func expandUnresolved(ctx context.Context, object map[string]any, base string, contexts *loader) ([]any, string, error) {
	contexts.inline, contexts.shielded = newScopes(), false
	contexts.inline.mend(object)
	if baseless, own, ok := withoutBase(object, base); ok {
		nodes, err := expand(ctx, baseless, "", contexts)
		if ctx.Err() != nil || contexts.failed != nil || err == nil && !contexts.needBase(own != base) {
			return nodes, own, err
		}
	}
	contexts.shielded = true
	nodes, err := expand(ctx, shieldAll(object), shield(base), contexts)
	if err != nil {
		return nil, "", err
	}
	for _, used := range []string{base, contexts.inline.opaque, contexts.remote.opaque} {
		if isOpaque(used) {
			contexts.failed = lex.Faultf(0, "the base %s has no path, which is not supported together with "+
				"an inner @base, a relative @vocab or a relative datatype", lex.Quote(used))
			contexts.failed.Hint = "write the IRIs in full, or give a base such as http://example.org/"
		}
	}
	for i, node := range nodes {
		nodes[i] = unshieldAll(node)
	}
	return nodes, "", nil
}

// expand runs json-gold, which may panic and cannot be stopped, on a goroutine
// that cancellation leaves to finish by itself.
func expand(ctx context.Context, value any, base string, contexts *loader) ([]any, error) {
	type result struct {
		nodes []any
		err   error
	}
	done := make(chan result, 1)
	go func() {
		var r result
		defer func() {
			if cause := recover(); cause != nil {
				r.err = fmt.Errorf("a value has the wrong type (%v)", cause)
			}
			done <- r
		}()
		options := ld.NewJsonLdOptions(base)
		options.DocumentLoader = contexts
		r.nodes, r.err = ld.NewJsonLdProcessor().Expand(value, options)
	}()
	select {
	case r := <-done:
		return r.nodes, r.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// A loader stands in for json-gold's own, which would read any URL or file.
type loader struct {
	ctx    context.Context // LoadDocument has no other way to get it
	doc    *parse.Document
	fetch  Fetch
	loaded map[string]any
	failed *lex.Fault

	inline, remote *scopes // of the current object, and of all that is loaded
	shielded       bool    // whether the current object is
}

const mostContexts = 64

func (l *loader) LoadDocument(url string) (*ld.RemoteDocument, error) {
	if l.shielded {
		url = unshield(url)
	}
	if url = rdf.Resolve(l.doc.Base, url); l.loaded[url] == nil {
		value, err := l.load(url)
		if err != nil {
			l.failed = lex.Faultf(0, "cannot load the context %s: %v", lex.Quote(url), err)
			l.failed.Hint = "put the context in the document, or allow its address with --allow-remote"
			return nil, err
		}
		l.remote.mend(value)
		l.loaded[url] = value
	}
	if l.shielded {
		return &ld.RemoteDocument{DocumentURL: shield(url), Document: shieldAll(l.loaded[url])}, nil
	}
	return &ld.RemoteDocument{DocumentURL: url, Document: ld.CloneDocument(l.loaded[url])}, nil
}

func (l *loader) load(url string) (any, error) {
	switch {
	case l.fetch == nil:
		return nil, errors.New("remote contexts are not allowed")
	case len(l.loaded) >= mostContexts:
		return nil, fmt.Errorf("the document needs more than %d remote contexts", mostContexts)
	}
	body, err := l.fetch(l.ctx, url)
	if err != nil {
		return nil, err
	}
	defer body.Close()
	remote := *l.doc
	remote.Name = ""
	return newScanner(body, &remote).onlyObject()
}

func (l *loader) needBase(moved bool) bool {
	for _, context := range l.loaded {
		if needsBase(context, moved) {
			return true
		}
	}
	return false
}

// explain returns what is wrong with the object that was just expanded, or nil.
// Inside @list and @set json-gold swallows errors, so err alone does not tell.
func (l *loader) explain(err error) *lex.Fault {
	if fault := cmp.Or(l.failed, l.inline.unsupported(), l.remote.unsupported()); fault != nil || err == nil {
		return fault
	}
	message := err.Error()
	if l.shielded {
		message = unshield(message)
	}
	return lex.Faultf(0, "this object is not valid JSON-LD: %.300q", message)
}
