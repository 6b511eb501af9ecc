// Package rdfio reads and writes RDF in N-Triples, N-Quads, Turtle, TriG,
// RDF/XML and JSON-LD.
//
// [Files] and [Read] take documents as people save them. Each is unpacked,
// decoded to UTF-8, told apart by its name and its first bytes, and handed to
// the reader of its syntax. Documents are parsed ahead on all cores and their
// batches delivered in order. Every fault of the input is an [rdf.SyntaxError].
//
// A [Writer] streams quads out again.
package rdfio
