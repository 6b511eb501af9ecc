package profile

import (
	"slices"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// How much of a large class expression a description shows.
const (
	shownDepth   = 2
	shownEntries = 5
)

// describe spells a triple, with class expressions in place of their blank nodes.
func (c *checker) describe(t triple) string {
	subject := c.describeTerm(t.subject, shownDepth)
	if t.subject.Kind() == tuple.Blank && slices.Contains(c.constructors[t.subject], t.predicate) {
		return subject
	}
	return subject + " " + c.describeObject(t.predicate, t.object, shownDepth)
}

func (c *checker) describeTerm(id tuple.ID, depth int) string {
	if id.Kind() != tuple.Blank {
		return c.name(id)
	}
	if depth == 0 {
		return "[ ... ]"
	}
	var parts []string
	for _, p := range slices.Concat([]tuple.ID{vocab.OWLOnProperty, vocab.OWLInverseOf}, c.constructors[id], []tuple.ID{vocab.OWLOnClass}) {
		if object := c.object(id, p); object != tuple.None {
			parts = append(parts, c.describeObject(p, object, depth-1))
		}
	}
	if len(parts) == 0 {
		return "[]"
	}
	return "[ " + strings.Join(parts, " ; ") + " ]"
}

func (c *checker) describeObject(property, object tuple.ID, depth int) string {
	if !slices.Contains(listProperties(), property) {
		return c.name(property) + " " + c.describeTerm(object, depth)
	}
	parts := []string{c.name(property), "("}
	entries, _ := c.list(object)
	for _, entry := range entries[:min(len(entries), shownEntries)] {
		parts = append(parts, c.describeTerm(entry, depth))
	}
	if len(entries) > shownEntries {
		parts = append(parts, "...")
	}
	return strings.Join(append(parts, ")"), " ")
}
