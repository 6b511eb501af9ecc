package exec

import (
	"slices"
	"strconv"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
)

// tagged returns the term that matches a literal with a language tag. The case
// of a tag means nothing, but the store keeps it, so where it has the literal
// in several spellings this is a variable that ranges over them and is never
// selected.
func (q *question) tagged(literal rdf.Term) (reasoner.Term, error) {
	var stored []tuple.ID
	for _, tag := range spellings(literal.Lang()) {
		id, err := q.x.Request.Snapshot.Lookup(rdf.LangLiteral(literal.Value(), tag))
		if err != nil {
			return reasoner.Term{}, err
		}
		if id != tuple.None {
			stored = append(stored, id)
		}
	}
	switch len(stored) {
	case 0:
		id, err := q.x.terms.Intern(literal)
		return reasoner.Const(id), err
	case 1:
		return reasoner.Const(stored[0]), nil
	}
	all := q.relation("spellings", tuple.NewRun(tuple.Columns{stored}), 1)
	v := reasoner.Var("Spelling" + strconv.Itoa(q.predicates))
	q.Body = append(q.Body, reasoner.Holds(all.Of(v)))
	return v, nil
}

// spellings returns a tag as it is written, and with each of its first three
// subtags in lower case, in capitals and capitalised.
func spellings(tag string) []string {
	all := []string{""}
	for _, subtag := range strings.SplitAfterN(tag, "-", 3) {
		lower, upper := strings.ToLower(subtag), strings.ToUpper(subtag)
		var longer []string
		for _, start := range all {
			longer = append(longer, start+lower, start+upper, start+upper[:1]+lower[1:])
		}
		all = longer
	}
	all = append(all, tag)
	slices.Sort(all)
	return slices.Compact(all)
}
