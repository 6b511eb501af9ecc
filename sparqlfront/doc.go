// Package sparqlfront answers SPARQL 1.1 queries and applies updates over a
// store, with reasoning. A [Service] is the one door to a database: the HTTP
// endpoint, the commands and the library all go through it.
//
// A query passes through these stages, each a package under internal:
//
//	syntax   text to the algebra of the specification
//	plan     algebra to operators: large conjunctions, early filters, few columns
//	exec     operators over batches of IDs; each conjunction is one query to the
//	         reasoner, seeded with the bindings that are known by then
//	expr     expressions, aggregates and sort keys, a batch at a time
//
// Terms are decoded last, and the package results writes them. Each query reads
// one snapshot, and each write is one atomic, durable commit. No answer is cached.
package sparqlfront
