package jsonld

import (
	"slices"
	"strconv"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// A manner says how a context is applied.
type manner struct {
	origin    string   // the address of the document that has the context
	remote    []string // the remote contexts that it is inside
	overrides bool     // it may change protected terms
	confined  bool     // it does not reach nested nodes
	trial     bool     // it is only being checked, and nothing is fetched for that
}

// An application is what decides the scope that a context makes.
type application struct {
	outer               *scope
	context             *value
	overrides, confined bool
}

// unfetched ends a trial that meets a remote context.
var unfetched = new(lex.Fault)

// apply is the specification's context processing.
func (e *expander) apply(s *scope, context *value, how manner) (*scope, *lex.Fault) {
	parts := context.each()
	if len(parts) > 0 {
		if propagate := parts[0].get("@propagate"); propagate != nil {
			how.confined = propagate.text == "false"
		}
	}
	if outer := s; how.confined && s.previous == nil {
		s = s.inner()
		s.previous = outer
	}
	for i := range parts {
		fault := e.spend(scopeBytes)
		if fault == nil {
			s, fault = e.applyPart(s, &parts[i], how)
		}
		if fault != nil {
			return nil, placeAt(&parts[i], fault)
		}
	}
	return s, nil
}

// placeAt moves a fault in a remote context to the value that led to it.
func placeAt(use *value, fault *lex.Fault) *lex.Fault {
	if fault != nil && fault.At == elsewhere {
		fault.At = use.at
	}
	return fault
}

// applyOnce is apply for a context that many values may ask for.
func (e *expander) applyOnce(s *scope, context *value, how manner) (*scope, *lex.Fault) {
	key := application{s, context, how.overrides, how.confined}
	if made := e.made[key]; made != nil {
		return made, nil
	}
	made, fault := e.apply(s, context, how)
	e.made[key] = made
	return made, fault
}

// applyScoped applies the context of a term, if there is a term and it has one,
// for the sake of a value.
func (e *expander) applyScoped(s *scope, t *term, use *value, how manner) (*scope, *lex.Fault) {
	if t == nil || t.context == nil {
		return s, nil
	}
	how.origin = t.origin
	s, fault := e.applyOnce(s, t.context, how)
	return s, placeAt(use, fault)
}

func (e *expander) applyPart(s *scope, part *value, how manner) (*scope, *lex.Fault) {
	switch part.kind {
	case jsonObject:
		return e.applyObject(s.inner(), part, how)
	case jsonString:
		return e.applyRemote(s, part, how)
	case jsonNull:
		if s.protected > 0 && !how.overrides {
			return nil, part.invalid("invalid context nullification", "null would clear protected terms")
		}
		if how.confined {
			return &scope{base: e.doc.Base, previous: s.previous}, nil
		}
		return e.initial, nil
	}
	return nil, part.invalid("invalid local context", "a context must be an object, an address or null")
}

func (e *expander) applyRemote(s *scope, address *value, how manner) (*scope, *lex.Fault) {
	url, context, fault := e.remote(address, how)
	if fault != nil {
		return nil, fault
	}
	if slices.Contains(how.remote, url) {
		return nil, address.invalid("recursive context inclusion", "the context %s includes itself", lex.Quote(url))
	}
	s, fault = e.applyOnce(s, context, manner{origin: url, remote: append(slices.Clip(how.remote), url), overrides: how.overrides})
	if fault != nil && fault.At == elsewhere && len(how.remote) == 0 {
		fault.Message += ", in the context " + lex.Quote(url)
	}
	return s, fault
}

// applyObject fills a new scope.
func (e *expander) applyObject(s *scope, context *value, how manner) (*scope, *lex.Fault) {
	if s.depth > e.doc.MaxDepth {
		return nil, e.doc.TooDeep(context.at)
	}
	context, fault := e.withImport(context, how)
	if fault != nil {
		return nil, fault
	}
	for _, name := range settings {
		if setting := context.get(name); setting != nil {
			if fault := e.set(s, setting, how); fault != nil {
				return nil, fault
			}
		}
	}
	return s, e.defineAll(s, context, how)
}

// settings are the entries of a context that define no term, in the order in
// which they take effect.
var settings = []string{"@version", "@import", "@base", "@vocab", "@language", "@direction", "@propagate", "@protected"}

func (e *expander) set(s *scope, v *value, how manner) *lex.Fault {
	isText, isNull := v.kind == jsonString, v.kind == jsonNull
	switch v.name {
	case "@version":
		if version, _ := strconv.ParseFloat(v.text, 64); v.kind != jsonNumber || version != 1.1 {
			return v.invalid("invalid @version value", "it must be the number 1.1")
		}
	case "@base":
		switch base := rdf.Resolve(s.base, v.text); {
		case len(how.remote) > 0:
		case isNull:
			s.base = ""
		case len(base) > parse.MaxBase:
			return parse.LongBase(v.at)
		case isText && rdf.IsAbsolute(base):
			s.base = base
		default:
			return v.invalid("invalid base IRI", "@base must be null, an absolute IRI, or relative to one")
		}
	case "@vocab":
		if !isText && !isNull {
			return v.invalid("invalid vocab mapping", "@vocab must be an IRI or null")
		}
		vocab := s.class(v.text)
		s.vocab = textOf(v, vocab)
		return e.spend(len(vocab))
	case "@language":
		if !isText && !isNull {
			return v.invalid("invalid default language", "@language must be a string or null")
		}
		s.language = textOf(v, v.text)
	case "@direction":
		if !isNull {
			return checkDirection(v)
		}
	case "@propagate", "@protected":
		return checkBool(v)
	}
	return nil
}

// textOf returns nil for a null value, and otherwise the text given for it.
func textOf(v *value, text string) *string {
	if v.kind == jsonNull {
		return nil
	}
	return &text
}

func checkDirection(v *value) *lex.Fault {
	if !v.is("ltr") && !v.is("rtl") {
		return v.invalid("invalid base direction", `@direction must be "ltr" or "rtl"`)
	}
	return nil
}

func checkBool(v *value) *lex.Fault {
	if v.kind != jsonBool {
		return v.invalid("invalid "+v.name+" value", "it must be true or false")
	}
	return nil
}

// withImport returns a context together with the entries that it imports.
func (e *expander) withImport(context *value, how manner) (*value, *lex.Fault) {
	address := context.get("@import")
	if address == nil {
		return context, nil
	}
	if address.kind != jsonString {
		return nil, address.invalid("invalid @import value", "it must be a string")
	}
	url, imported, fault := e.remote(address, how)
	switch {
	case fault != nil:
		return nil, fault
	case imported.kind != jsonObject:
		return nil, address.invalid("invalid remote context", "the imported context %s is not one object", lex.Quote(url))
	case imported.get("@import") != nil:
		return nil, address.invalid("invalid context entry", "the imported context %s has an @import too", lex.Quote(url))
	}
	// Of two entries with one name, the first counts.
	return &value{kind: jsonObject, at: context.at, members: slices.Concat(context.members, imported.members)}, nil
}
