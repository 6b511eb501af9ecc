package terms

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// Literals returns the terms of the IDs that are literals, and "" for the others.
func Literals(table *Table, ids []tuple.ID) ([]rdf.Term, error) {
	wanted, decoded := make([]tuple.ID, len(ids)), make([]rdf.Term, len(ids))
	for i, id := range ids {
		if isLiteral(id) {
			wanted[i] = id
		}
	}
	return decoded, table.Decode(wanted, decoded)
}

// Cardinality reads the number of a restriction. Ontologies spell it in many
// datatypes, so a "0" or a "1" counts in any.
func Cardinality(term rdf.Term) (int64, bool) {
	if text := term.Value(); (text == "0" || text == "1") && term.Kind() == rdf.KindLiteral && term[len(term)-1] == '>' {
		return int64(text[0] - '0'), true
	}
	return xsd.Of(term).Int64()
}

// Differ reports whether two literals are known to have different values.
func Differ(a, b rdf.Term) bool {
	return xsd.Of(a).Known() && xsd.Of(b).Known() && xsd.Identity(a) != xsd.Identity(b)
}

// ProfileDatatypes returns, sorted, the datatypes of OWL 2 RL.
func ProfileDatatypes() (ids []tuple.ID) {
	iris := xsd.Datatypes()
	for id := tuple.ID(1); id < vocab.Count; id++ {
		if slices.Contains(iris, VocabularyIRI(id)) {
			ids = append(ids, id)
		}
	}
	return ids
}

// VocabularyIRI returns the IRI of an ID of package vocab.
func VocabularyIRI(id tuple.ID) string { return rdf.Term(vocab.Term(id)).Value() }
