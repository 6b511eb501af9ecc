// Package proof finds, holds and prints proofs in the OWL 2 RL/RDF rules.
//
// Queries run on rules that were specialised, unfolded and rewritten, and keep
// no record of what followed from what. A proof is therefore sought afresh, by
// backward chaining over the W3C's own rules (tables.go) from the one triple in
// question down to asserted ones.
//
// The search is tabled, so that it ends, and best first, so that the first
// proof it finds is a shortest one and nothing longer is ever explored.
package proof
