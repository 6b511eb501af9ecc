// Package database holds a Datalog program and its facts in memory.
package database

import (
	"strings"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/constant"
)

// StoredSuffix turns the name of a predicate into a name for its facts alone,
// without what its rules derive. Rewritten programs use it.
const StoredSuffix = "#stored"

// A Database is an [ast.Source]. It must not be added to while it is read.
type Database struct {
	Constants *constant.Table
	// Relations and AllRules are in order of first appearance.
	Relations []*Relation
	AllRules  []ast.Rule

	account *budget.Account
	byName  map[string][]*Relation // one for each arity
}

// New returns an empty database that charges its facts to account.
func New(account *budget.Account) *Database {
	return &Database{Constants: constant.NewTable(account), account: account, byName: map[string][]*Relation{}}
}

// Find returns the relation of a name and an arity, or nil.
func (d *Database) Find(name []byte, arity int) *Relation {
	for _, r := range d.byName[string(name)] {
		if r.Arity == arity {
			return r
		}
	}
	return nil
}

// Relation returns the relation of a name and an arity, making it if need be.
func (d *Database) Relation(name []byte, arity int) *Relation {
	r := d.Find(name, arity)
	if r == nil {
		r = &Relation{Predicate: ast.Predicate{Name: string(name), Arity: arity}, account: d.account}
		r.Key = r
		if base, isAlias := strings.CutSuffix(r.Name, StoredSuffix); isAlias {
			r.alias = d.Relation([]byte(base), arity)
		}
		d.byName[r.Name] = append(d.byName[r.Name], r)
		d.Relations = append(d.Relations, r)
	}
	return r
}

// RelationOf returns the relation of a predicate, or nil if it is built in or a
// rewriting made it.
func RelationOf(p *ast.Predicate) *Relation {
	if r, ok := p.Key.(*Relation); ok && p == &r.Predicate {
		return r
	}
	return nil
}

// AddRule adds a safe rule over the database's predicates.
func (d *Database) AddRule(rule ast.Rule) {
	r := RelationOf(rule.Head.Pred)
	r.rules, d.AllRules = append(r.rules, rule), append(d.AllRules, rule)
}

// Rules implements [ast.Source].
func (d *Database) Rules(p *ast.Predicate) ([]ast.Rule, error) {
	r := RelationOf(p)
	switch {
	case r == nil:
		return nil, nil
	case p.Arity == 0 && r.Stored().Size() > 0:
		return []ast.Rule{{Head: p.Of()}}, nil
	}
	return r.rules, nil
}

// Facts implements [ast.Source].
func (d *Database) Facts(p *ast.Predicate) (tuple.Relation, error) {
	r := RelationOf(p)
	switch {
	case r == nil || len(r.rules) > 0 && r.Size() == 0:
		return nil, nil
	default:
		return r.Stored().Run(), nil
	}
}
