// Package rdf holds the vocabulary in which the other packages speak of RDF:
// terms, quads, IRIs and prefixes.
//
// A [Term] is one string, so terms compare with == and serve as map keys.
// Quads travel in bulk from a [Source], a [Batch] at a time:
//
//	bytes ─ rdfio: unpack, decode, sniff ─▶ a syntax's reader ─▶ batches ─▶ store
//	bytes ◀─ a syntax's writer ◀─ rdfio: group by subject ◀─ quads
//
// Package rdfio is the door to the six syntaxes, each of which is a package
// under internal. Package xsd gives literals their values. Nothing here
// imports the rest of scops.
package rdf
