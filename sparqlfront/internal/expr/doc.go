// Package expr evaluates SPARQL expressions and aggregates on columns of IDs.
//
// An expression compiles to a tree of closures, each of which computes a whole
// column. A column has one of four forms: IDs, terms, values or truths. Every
// operator works in the cheapest form that serves it, and conversions are put
// in only where two forms meet. So isIRI(?x) never decodes a term, ?a + ?b < 9
// never spells one, and only the result of a BIND is looked up in the dictionary.
//
// An error in SPARQL's sense is the zero element of each form, and flows on like
// any other. A Go error means that the query has failed.
package expr
