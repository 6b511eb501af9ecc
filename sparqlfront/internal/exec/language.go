package exec

import (
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/sparqlfront/internal/quads"
)

// tagged returns the term that matches a literal with a language tag. Where the
// store has the literal in several spellings this is a variable that ranges
// over them and is never selected.
func (q *question) tagged(literal rdf.Term) (reasoner.Term, error) {
	ids, err := q.x.matches(literal)
	if err != nil {
		return reasoner.Term{}, err
	}
	if len(ids) == 1 {
		return reasoner.Const(ids[0]), nil
	}
	v := reasoner.Var("Spelling" + strconv.Itoa(q.predicates))
	q.Body = append(q.Body, q.among("spellings", ids, v))
	return v, nil
}

// matches returns the IDs that a constant of a pattern stands for: its stored
// spellings, or failing those the constant itself.
func (x *Executor) matches(term rdf.Term) ([]tuple.ID, error) {
	var stored []tuple.ID
	for _, spelling := range quads.Spellings(term) {
		id, err := x.Request.Snapshot.Lookup(spelling)
		if err != nil {
			return nil, err
		}
		if id != tuple.None {
			stored = append(stored, id)
		}
	}
	if stored != nil {
		return stored, nil
	}
	id, err := x.terms.Intern(term)
	return []tuple.ID{id}, err
}
