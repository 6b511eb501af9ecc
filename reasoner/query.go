package reasoner

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
)

// A Query asks for the distinct values of some variables for which a body holds.
type Query struct {
	// Select names the variables of the answer, each once. There may be none.
	Select []string
	Body   []Literal

	// Rules and Facts define predicates that belong to this query alone, and
	// that the Source is not asked about. Queries that differ only in the
	// constants of Body's atoms, the tuples of Facts, or the addresses of their
	// own predicates share a plan. A predicate of Facts may be a Builtin, with a
	// nil relation: one of the same name and arity must allow the same bindings.
	Rules []Rule
	Facts map[*Predicate]tuple.Relation
}

// Options says over what, and how, a query is answered.
type Options struct {
	Source   Source
	Domain   Domain
	Strategy Strategy
	// Budget is charged for what the evaluation holds; nil sets no limit.
	Budget *budget.Account
	// Stream prefers early first rows to a quick last one, for a caller that
	// may stop before the end.
	Stream bool
	// Report, if set, is filled in with what was done.
	Report *Report
	// Totals, if set, is added to. Unlike a report, it costs nothing.
	Totals *Totals
}

// Totals sums, over any number of queries, the Derived and Scanned of a Report.
type Totals struct{ Derived, Scanned atomic.Int64 }

// ErrClassicRefused says that classic magic sets made a program unstratified.
var ErrClassicRefused = errors.New("classic magic sets cannot answer this query, though paper and auto can")

// A Strategy is a way to compute an answer. All give the same answer.
type Strategy uint8

// The strategies.
const (
	// Auto simplifies the program so that bindings survive, then applies Paper.
	Auto Strategy = iota
	// Paper is magic sets that add no cycle, full-free adornments and subsumption.
	Paper
	// Classic is unrestricted magic sets. It is refused where it would make the
	// program unstratified.
	Classic
	// Materialize derives everything that the query depends on.
	Materialize
)

func (s Strategy) String() string {
	return [...]string{"auto", "paper", "classic", "materialize"}[s]
}

// ParseStrategy returns the strategy of a name. The empty name is Auto.
func ParseStrategy(name string) (Strategy, error) {
	for s := Auto; s <= Materialize; s++ {
		if name == s.String() || name == "" {
			return s, nil
		}
	}
	return Auto, fmt.Errorf("unknown strategy %q: use auto, paper, classic or materialize", name)
}
