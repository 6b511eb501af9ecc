package expr

import (
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func comparison(f algebra.Func, args []node) (node, bool) {
	var result column[truth]
	switch f {
	case algebra.Bucket:
		return bucket(args[0]), true
	case algebra.Equal:
		result = equal(args[0], args[1])
	case algebra.NotEqual:
		result = map1(equal(args[0], args[1]), truth.not)
	case algebra.Less:
		result = ordered(args[0], args[1], xsd.Less, xsd.Less)
	case algebra.LessOrEqual:
		result = ordered(args[0], args[1], xsd.Less, xsd.Same)
	case algebra.Greater:
		result = ordered(args[0], args[1], xsd.Greater, xsd.Greater)
	case algebra.GreaterOrEqual:
		result = ordered(args[0], args[1], xsd.Same, xsd.Greater)
	case algebra.In:
		result = among(args[0], args[1:])
	case algebra.NotIn:
		result = map1(among(args[0], args[1:]), truth.not)
	case algebra.SameTerm:
		if haveIDs(args...) {
			result = map2(args[0].ids, args[1].ids, identical)
		} else {
			result = map2(args[0].asTerms(), args[1].asTerms(), identical)
		}
	}
	return node{truths: result}, result != nil
}

func identical[T comparable](a, b T) truth {
	var missing T
	return truthIf(a == b, a != missing && b != missing)
}

// ordered holds where the order of two values lies in a range.
func ordered(left, right node, least, most xsd.Order) column[truth] {
	return map2(left.asValues(), right.asValues(), func(a, b xsd.Value) truth {
		order := xsd.Compare(a, b)
		return truthIf(least <= order && order <= most, order != xsd.Incomparable)
	})
}

// equal decodes only where it has a literal on both sides.
func equal(left, right node) column[truth] {
	if !haveIDs(left, right) {
		return map2(left.asValues(), right.asValues(), equalValues)
	}
	var x, y []tuple.ID
	byValue := map2(reread(left, &x).asValues(), reread(right, &y).asValues(), equalValues)
	var buffer []truth
	var literals selection
	var part batch
	return func(b *batch) []truth {
		as, bs, out := left.ids(b), right.ids(b), resize(&buffer, b.n)
		literals.at, x, y = literals.at[:0], x[:0], y[:0]
		for i, a := range as {
			if out[i] = identical(a, bs[i]); a.Kind() == tuple.Literal && bs[i].Kind() == tuple.Literal {
				literals.at, x, y = append(literals.at, int32(i)), append(x, a), append(y, bs[i])
			}
		}
		part = batch{evaluation: b.evaluation, n: len(x)}
		for i, t := range byValue(&part) {
			out[literals.at[i]] = t
		}
		return out
	}
}

// reread stands for a node whose IDs have been computed already.
func reread(n node, ids *[]tuple.ID) node {
	if n.constant != "" {
		return n
	}
	return node{ids: func(*batch) []tuple.ID { return *ids }}
}

func equalValues(a, b xsd.Value) truth { return truthIf(xsd.Equal(a, b)) }

// among is IN. A list of constants is searched by hashing.
func among(needle node, list []node) column[truth] {
	iris, constants := map[tuple.ID]bool{}, true
	for _, member := range list {
		if constants = constants && member.constant != ""; member.constant.Kind() == rdf.KindIRI {
			iris[member.id] = true
		}
	}
	switch {
	case len(list) == 0:
		return repeat(no)
	case len(iris) == len(list) && haveIDs(needle):
		return map1(needle.ids, func(id tuple.ID) truth { return truthIf(iris[id], id != tuple.None) })
	case constants:
		return map1(needle.asValues(), newConstantList(list).holds)
	}
	return mapN(append([]node{needle}, list...), func(_ *evaluation, row []xsd.Value) truth { return anyEqual(row[0], row[1:]) })
}

func anyEqual(needle xsd.Value, list []xsd.Value) truth {
	result := no
	for _, member := range list {
		switch equalValues(needle, member) {
		case yes:
			return yes
		case undefined:
			result = undefined
		}
	}
	return result
}

// A constantList keeps its strings, IRIs and integers in a set. For a needle of
// those kinds, being equal to one of them is being the same Go value.
type constantList struct {
	all, others []xsd.Value
	set         map[xsd.Value]bool
}

func hashable(v xsd.Value) (xsd.Value, bool) {
	if n, ok := v.Int64(); ok {
		return xsd.Int(n), true
	}
	return v, v.Kind() == xsd.String || v.Kind() == xsd.NotLiteral
}

func newConstantList(members []node) *constantList {
	list := &constantList{set: map[xsd.Value]bool{}}
	for _, member := range members {
		v := xsd.Of(member.constant)
		list.all = append(list.all, v)
		if key, ok := hashable(v); ok {
			list.set[key] = true
		} else {
			list.others = append(list.others, v)
		}
	}
	return list
}

func (l *constantList) holds(needle xsd.Value) truth {
	switch key, ok := hashable(needle); {
	case !ok:
		return anyEqual(needle, l.all)
	case l.set[key]:
		return yes
	}
	return anyEqual(needle, l.others)
}
