// Package page arranges some thousand quads for the syntaxes that nest.
package page

import (
	"cmp"
	"iter"
	"slices"

	"github.com/scops/scops/rdf"
)

// Grouped brings the quads of each graph together, within that those of each
// subject, and within that those of each predicate. Groups keep the order in
// which they first appear.
func Grouped(page []rdf.Quad) []rdf.Quad {
	type group struct {
		within int // the first quad of the group around it, plus one
		term   rdf.Term
	}
	var previous [3]group
	firsts := [3]map[group]int{{}, {}, make(map[group]int, len(page))}
	keys := make([][4]int, len(page))
	for i, q := range page {
		within := 0
		for level, term := range [3]rdf.Term{q.Graph, q.Subject, q.Predicate} {
			// Most quads are in the graph and the subject of the one before.
			if g := (group{within, term}); i > 0 && g == previous[level] {
				within = keys[i-1][level]
			} else if previous[level], within = g, firsts[level][g]; within == 0 {
				within = i + 1
				firsts[level][g] = within
			}
			keys[i][level] = within
		}
		keys[i][3] = i
	}
	slices.SortFunc(keys, func(a, b [4]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]) })
	sorted := make([]rdf.Quad, len(page))
	for i, key := range keys {
		sorted[i] = page[key[3]]
	}
	return sorted
}

// ByGraph yields the runs of quads that have one graph.
func ByGraph(quads []rdf.Quad) iter.Seq[[]rdf.Quad] {
	return runs(quads, func(q *rdf.Quad) rdf.Term { return q.Graph })
}

// BySubject yields the runs of quads that have one subject.
func BySubject(quads []rdf.Quad) iter.Seq[[]rdf.Quad] {
	return runs(quads, func(q *rdf.Quad) rdf.Term { return q.Subject })
}

// ByPredicate yields the runs of quads that have one predicate.
func ByPredicate(quads []rdf.Quad) iter.Seq[[]rdf.Quad] {
	return runs(quads, func(q *rdf.Quad) rdf.Term { return q.Predicate })
}

func runs(quads []rdf.Quad, key func(*rdf.Quad) rdf.Term) iter.Seq[[]rdf.Quad] {
	return func(yield func([]rdf.Quad) bool) {
		for start, end := 0, 1; start < len(quads); end++ {
			if end < len(quads) && key(&quads[end]) == key(&quads[start]) {
				continue
			}
			if !yield(quads[start:end]) {
				return
			}
			start = end
		}
	}
}
