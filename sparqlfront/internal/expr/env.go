package expr

import (
	"context"
	"crypto/rand"
	"sync"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// A Dictionary translates between the IDs of one query and terms.
type Dictionary interface {
	Intern(term rdf.Term) (tuple.ID, error)
	Decode(ids []tuple.ID, terms []rdf.Term) error
}

// An Env is what the expressions of one query share. It and all that it makes
// serve one goroutine.
type Env struct {
	terms   Dictionary
	account *budget.Account
	base    string
	now     time.Time

	// A blank node's label is blankPrefix and a number, so no other query makes it.
	blankPrefix func() string
	serial      uint64

	decoded []rdf.Term // for eachTerm
}

// NewEnv returns the environment of a query whose base IRI is base.
func NewEnv(terms Dictionary, account *budget.Account, base string) *Env {
	return &Env{terms: terms, account: account, base: base, now: time.Now(), blankPrefix: sync.OnceValue(rand.Text)}
}

func (e *Env) nextSerial() uint64 {
	e.serial++
	return e.serial
}

// A Scope ties an expression to the solutions that it will be given.
type Scope struct {
	// Column returns the column of a variable, or -1 if it is never bound.
	Column func(algebra.Var) int
	// Exists prepares the pattern of an EXISTS or a NOT EXISTS.
	Exists func(algebra.Pattern) (ExistsFunc, error)
	// After is the program, if any, that has just extended the very same
	// solutions. BNODE of one string then gives one node in both.
	After *Program
}

// An ExistsFunc sets holds[i] to whether a pattern has a match under solution i.
type ExistsFunc func(ctx context.Context, in tuple.Columns, rows int, holds []bool) error
