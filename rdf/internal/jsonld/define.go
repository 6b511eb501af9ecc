package jsonld

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/piprate/json-gold/ld"

	"github.com/scops/scops/rdf/internal/lex"
)

// A definer adds the terms of one context to a scope, each after those that it
// is made from.
type definer struct {
	*expander
	scope   *scope
	how     manner
	protect bool              // what a term is that does not say
	waiting map[string]*value // the entries that are still to be defined
	open    map[string]bool   // those that are being defined
}

func (e *expander) defineAll(s *scope, context *value, how manner) *lex.Fault {
	d := definer{expander: e, scope: s, how: how, waiting: map[string]*value{}, open: map[string]bool{}}
	if protect := context.get("@protected"); protect != nil {
		d.protect = protect.text == "true"
	}
	for i, entry := range slices.Backward(context.members) {
		if !slices.Contains(settings, entry.name) && !isReserved(entry.name) {
			d.waiting[entry.name] = &context.members[i]
		}
	}
	s.terms = make(map[string]*term, len(d.waiting))
	for _, entry := range context.members {
		if fault := d.define(entry.name); fault != nil {
			return fault
		}
	}
	for _, entry := range context.members {
		if fault := d.checkScoped(entry.name); fault != nil {
			return fault
		}
	}
	return nil
}

// checkScoped tries a term's context, which must be valid even if it is not used.
func (d *definer) checkScoped(name string) *lex.Fault {
	t := d.scope.terms[name]
	if t == nil || t.context == nil {
		return nil
	}
	_, fault := d.apply(d.scope, t.context, manner{overrides: true, trial: true})
	if fault == nil || fault == unfetched {
		return nil
	}
	if !d.how.trial && !d.exhausted() {
		fault.Message = "invalid scoped context: " + fault.Message
	}
	return fault
}

func (d *definer) define(name string) *lex.Fault {
	entry := d.waiting[name]
	switch {
	case entry == nil:
		return nil
	case d.open[name]:
		return entry.invalid("cyclic IRI mapping", "the term %s is defined by way of itself", lex.Quote(name))
	case len(d.open) >= d.doc.MaxDepth:
		return d.doc.TooDeep(entry.at)
	}
	d.open[name] = true
	t, fault := d.read(entry)
	if fault != nil {
		return fault
	}
	delete(d.open, name)
	delete(d.waiting, name)

	old := d.scope.term(name)
	if old.isProtected() && !d.how.overrides {
		if !old.equals(t) {
			return entry.invalid("protected term redefinition", "the term %s is protected", lex.Quote(name))
		}
		return nil
	}
	if old.isProtected() {
		d.scope.protected--
	}
	if t.isProtected() {
		d.scope.protected++
	}
	d.scope.terms[name] = t
	return nil
}

// read returns the term of an entry, or nil if the entry leaves it undefined.
func (d *definer) read(entry *value) (*term, *lex.Fault) {
	id, reverse := entry.get("@id"), entry.get("@reverse")
	if entry.kind == jsonString {
		id = entry
	}
	switch name := entry.name; {
	case name == "":
		return nil, entry.invalid("invalid term definition", "a term cannot be empty")
	case ld.IsKeyword(name) && (name != "@type" || len(entry.members) == 0):
		return nil, entry.invalid("keyword redefinition", "%s cannot be defined as a term", name)
	case id != nil && isReserved(id.text), reverse != nil && isReserved(reverse.text):
		return nil, nil
	}
	known, fault := d.ingredients(entry, id, reverse, entry.get("@type"))
	if fault != nil {
		return nil, fault
	}
	definition, err := parseDefinition(known, entry)
	if err != nil {
		return nil, lex.Faultf(entry.at, "%s, in the term %s", describe(err), lex.Quote(entry.name))
	}

	t := &term{TermDefinition: definition, context: entry.get("@context"), origin: d.how.origin}
	slices.Sort(t.Container)
	if t.Language != nil {
		t.Language = &entry.get("@language").text // in the case that it was given in
	}
	t.Protected = d.protect
	if protected := entry.get("@protected"); protected != nil {
		if fault := checkBool(protected); fault != nil {
			return nil, fault
		}
		t.Protected = protected.text == "true"
	}
	return t, d.spend(termBytes + len(t.ID) + len(t.Type))
}

// ingredients defines the terms that an entry's name and the given IRIs in it may
// be made from, and returns a context for json-gold with only those.
func (d *definer) ingredients(entry *value, iris ...*value) (*ld.Context, *lex.Fault) {
	known := ld.NewContext(nil, d.options)
	known.Values.Vocab = d.scope.vocab
	names := []string{entry.name}
	for _, iri := range iris {
		if iri != nil && iri.kind == jsonString {
			names = append(names, iri.text)
		}
	}
	for _, whole := range names {
		parts := []string{whole}
		if prefix, _, compact := splitCompact(whole); compact {
			parts = append(parts, prefix)
		}
		for _, name := range parts {
			if name == entry.name {
				continue
			}
			if fault := d.define(name); fault != nil {
				return nil, fault
			}
			if t := d.scope.term(name); t != nil && (t.ID != "" || name == whole) {
				known.TermDefinitions[name] = &t.TermDefinition
			}
		}
	}
	return known, nil
}

// parseDefinition has json-gold check an entry and work out its IRIs. It is not
// shown what read deals with, nor a null container, on which it would panic.
func parseDefinition(known *ld.Context, entry *value) (definition ld.TermDefinition, err error) {
	defer func() {
		if recover() != nil {
			err = ld.NewJsonLdError(ld.InvalidTermDefinition, "an entry has the wrong type")
		}
	}()
	shown := *entry
	shown.members = slices.DeleteFunc(slices.Clone(entry.members), func(v value) bool {
		return v.name == "@context" || v.name == "@protected" || v.name == "@container" && v.kind == jsonNull
	})
	parsed, err := known.Parse(map[string]any{entry.name: shown.plain()})
	if err == nil && parsed.TermDefinitions[entry.name] != nil {
		definition = *parsed.TermDefinitions[entry.name]
	}
	return definition, err
}

// describe words an error of json-gold's, whose details may quote any input.
func describe(err error) string {
	var invalid *ld.JsonLdError
	if errors.As(err, &invalid) {
		return fmt.Sprintf("%s: %.200q", invalid.Code, fmt.Sprint(invalid.Details))
	}
	return lex.Quote(err.Error())
}

// equals reports whether other, which may be nil, means the same as t.
func (t *term) equals(other *term) bool {
	if other == nil || (t.context == nil) != (other.context == nil) {
		return false
	}
	definition := other.TermDefinition
	definition.Protected = t.Protected
	return ld.DeepCompareTermDef(&t.TermDefinition, &definition, true) &&
		(t.context == nil || reflect.DeepEqual(t.context.plain(), other.context.plain()))
}
