package owl2dl

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/compile"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
)

// A RuleFile is the text of some of the user's rules, and a name for messages.
type RuleFile struct{ Name, Text string }

// Rules is the user's Datalog over RDF: an IRI with one argument is a class,
// and with two a property. It is immutable.
type Rules struct {
	files    []RuleFile
	terms    []rdf.Term
	monotone bool
}

// ParseRules checks that rules are well-formed, safe and stratified among
// themselves. Without files it returns nil.
func ParseRules(files ...RuleFile) (*Rules, error) {
	if len(files) == 0 {
		return nil, nil
	}
	r := &Rules{files: slices.Clone(files)}
	ids := map[rdf.Term]tuple.ID{}
	number := func(term rdf.Term) (tuple.ID, error) {
		if _, known := ids[term]; !known {
			r.terms = append(r.terms, term)
			ids[term] = tuple.ID(len(r.terms))
		}
		return ids[term], nil
	}
	format := func(id tuple.ID) string { return rdf.CommonPrefixes().Shorten(r.terms[id-1]) }
	rules, err := r.parse(number, format)
	if err != nil {
		return nil, err
	}
	if err := reasoner.CheckStratified(rules, format); err != nil {
		return nil, err
	}
	r.monotone = !slices.ContainsFunc(rules, func(rule reasoner.Rule) bool { return !compile.IsMonotone(rule) })
	return r, nil
}

// Terms returns the terms that the rules name. While the store's dictionary
// lacks one of them, the program is made anew for each query.
func (r *Rules) Terms() []rdf.Term {
	if r == nil {
		return nil
	}
	return slices.Clone(r.terms)
}

// bind puts the rules on a query's IDs, and reports whether any is transient.
func (r *Rules) bind(table *Terms) (bound *compile.UserRules, transient bool, err error) {
	if r == nil {
		return nil, false, nil
	}
	rules, err := r.parse(func(term rdf.Term) (tuple.ID, error) {
		id, err := table.Intern(term)
		transient = transient || id.IsTransient()
		return id, err
	}, table.Format)
	if err != nil {
		return nil, false, err
	}
	return compile.NewUserRules(rules), transient, nil
}

func (r *Rules) parse(intern func(rdf.Term) (tuple.ID, error), format func(tuple.ID) string) ([]reasoner.Rule, error) {
	type signature struct {
		name  string
		isIRI bool
		arity int
	}
	predicates := map[signature]*reasoner.Predicate{}
	dialect := reasoner.Dialect{
		Prefixes: rdf.CommonPrefixes(),
		Format:   format,
		IRI: func(iri string) (tuple.ID, error) {
			if err := rdf.CheckIRI(iri); err != nil {
				return tuple.None, err
			}
			return intern(rdf.IRI(iri))
		},
		Literal: func(lexical, datatype, language string) (tuple.ID, error) {
			if language != "" {
				return intern(rdf.LangLiteral(lexical, language))
			}
			return intern(rdf.Literal(lexical, datatype))
		},
	}
	dialect.Predicate = func(name string, isIRI bool, arity int) (*reasoner.Predicate, error) {
		if p := predicates[signature{name, isIRI, arity}]; p != nil {
			return p, nil
		}
		p := &reasoner.Predicate{Name: name, Arity: arity}
		if isIRI {
			if arity != 1 && arity != 2 {
				return nil, fmt.Errorf("<%s> has %d arguments, but a class takes one and a property two", name, arity)
			}
			id, err := dialect.IRI(name)
			if err != nil {
				return nil, err
			}
			p.Name, p.Key = format(id), id
		}
		predicates[signature{name, isIRI, arity}] = p
		return p, nil
	}
	var all []reasoner.Rule
	for _, file := range r.files {
		rules, err := reasoner.ParseRules(file.Name, file.Text, dialect)
		if err != nil {
			return nil, err
		}
		all = append(all, rules...)
	}
	return all, nil
}

// WriteProgram prints the rules that the ontology and the user's rules became, one a line.
func (v *View) WriteProgram(ctx context.Context, w io.Writer) error {
	rules, err := v.source(ctx).Ontology()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	for _, rule := range rules {
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := fmt.Fprintln(out, reasoner.FormatRule(rule, v.request.Terms.Format)); err != nil {
			return err
		}
	}
	return out.Flush()
}
