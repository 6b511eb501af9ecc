package reasoner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/database"
)

// ErrNoQuery is returned for a rewriting with nothing to rewrite for.
var ErrNoQuery = errors.New("a rewriting needs a query")

// WriteRewriting writes the rules that a run would evaluate, one to a line.
// They stand in for the texts that held rules or the query, whose facts and
// query follow them. Read with the remaining facts, they give the same answer.
//
// [Auto] drops the rules that read an empty relation, so its result is right
// only for the facts in hand. If there are none at all, it assumes that every
// predicate without rules will have some.
func (p *Program) WriteRewriting(ctx context.Context, w io.Writer, run Run) error {
	goal, err := p.goal(run)
	if err != nil {
		return err
	} else if goal == nil {
		return ErrNoQuery
	}
	r := p.request(run)
	defer r.budget.Close()
	if slices.ContainsFunc(p.db.Relations, func(r *database.Relation) bool { return r.Arity > 0 && r.Size() > 0 }) {
		p.warn(run, goal)
	} else {
		r.source = awaitingFacts{p.db}
	}
	rewritten, err := rewriteFor(*goal, r)
	if err != nil {
		return err
	}

	out := factWriter{w: w, constants: p.db.Constants}
	printer := ast.Printer(p.db.Constants.Format)
	for _, name := range slices.Sorted(maps.Keys(p.reader.Defined)) { // for the texts that stay
		out.text = fmt.Appendf(out.text, "#const %s = %s.\n", name, printer(p.reader.Defined[name]))
	}
	spell := p.speller()
	for _, rule := range rewritten.Rules {
		rule = withBlanks(rule).MapAtoms(spell)
		rule.Head = spell(rule.Head)
		out.text = append(append(out.text, printer.Rule(rule)...), '\n')
	}
	for _, relation := range p.factsToRepeat(rewritten) {
		facts := relation.Run().Tuples()
		if err := out.write(ctx, &relation.Predicate, facts, facts.Len()); err != nil {
			return err
		}
	}
	if run.Query == "" {
		out.text = append(out.text, printer.Atom(*goal)+"?\n"...)
	}
	return out.flush()
}

// factsToRepeat returns the relations that a rewritten program reads and that
// would be lost with the texts it replaces. Facts without arguments are rules.
func (p *Program) factsToRepeat(rewritten ast.Program) []*database.Relation {
	read := map[*database.Relation]bool{}
	note := func(pred *ast.Predicate) {
		if pred.Origin != nil && strings.HasSuffix(pred.Name, database.StoredSuffix) {
			pred = pred.Origin
		}
		if r := database.RelationOf(pred); r != nil && r.Arity > 0 {
			read[r.Stored()] = true
		}
	}
	note(rewritten.Goal.Pred)
	for _, rule := range rewritten.Rules {
		for atom := range rule.Atoms() {
			note(atom.Pred)
		}
	}
	return slices.DeleteFunc(slices.Clone(p.db.Relations), func(r *database.Relation) bool { return !read[r] || !p.besideRules[r] })
}

// speller returns a function that renames the predicates which a rewriting made
// wherever their names are taken, as in a program that was rewritten before.
func (p *Program) speller() func(ast.Atom) ast.Atom {
	spelled, taken := map[*ast.Predicate]*ast.Predicate{}, map[string]bool{}
	return func(atom ast.Atom) ast.Atom {
		made := atom.Pred
		if made.Builtin != nil || database.RelationOf(made) != nil || strings.HasSuffix(made.Name, database.StoredSuffix) {
			return atom
		}
		if spelled[made] == nil {
			name, arity := made.Name, "/"+strconv.Itoa(made.Arity)
			for n := 2; taken[name+arity] || p.db.Find([]byte(name), made.Arity) != nil; n++ {
				name = made.Name + "#" + strconv.Itoa(n)
			}
			spelled[made], taken[name+arity] = &ast.Predicate{Name: name, Arity: made.Arity}, true
		}
		return spelled[made].Of(atom.Args...)
	}
}

// withBlanks gives the variables that were written as _ that name again.
func withBlanks(rule ast.Rule) ast.Rule {
	uses := map[string]int{}
	for t := range rule.Terms() {
		if strings.HasPrefix(t.Var, "_") {
			uses[t.Var]++
		}
	}
	if len(uses) == 0 {
		return rule
	}
	return rule.MapTerms(func(t ast.Term) ast.Term {
		if uses[t.Var] == 1 {
			return ast.Var("_")
		}
		return t
	})
}

// awaitingFacts is a source whose facts are yet to come.
type awaitingFacts struct{ *database.Database }

func (s awaitingFacts) Facts(p *ast.Predicate) (tuple.Relation, error) {
	facts, err := s.Database.Facts(p)
	if facts == nil {
		return nil, err
	}
	return expected{facts, p.Arity}, err
}

// expected is an empty relation with the statistics of a large one.
type expected struct {
	tuple.Relation
	arity int
}

func (e expected) Stats() tuple.Stats {
	const rows, distinct = 1_000_000, 100_000
	if e.arity == 1 {
		return tuple.Stats{Rows: distinct, Distinct: []int64{distinct}}
	}
	return tuple.Stats{Rows: rows, Distinct: slices.Repeat([]int64{distinct}, e.arity)}
}
