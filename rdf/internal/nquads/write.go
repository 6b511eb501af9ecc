package nquads

import "github.com/scops/scops/rdf"

// Append appends the line of a quad, which is N-Triples if it has no graph.
func Append(dst []byte, q rdf.Quad) []byte {
	dst = append(append(dst, q.Subject...), ' ')
	dst = append(append(dst, q.Predicate...), ' ')
	dst = append(q.Object.Append(dst), ' ')
	if q.Graph != "" {
		dst = append(append(dst, q.Graph...), ' ')
	}
	return append(dst, ".\n"...)
}
