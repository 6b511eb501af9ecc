// Package lubm is the Lehigh University Benchmark (Guo, Pan and Heflin): its
// data generator, its ontology, its queries and their known answers.
//
// [Generate] yields exactly the triples of Lehigh's own generator, so published
// answer counts apply. Universities are made in parallel and handed over in
// order, as batches that a database loads without parsing anything.
// Package bench times the queries against any SPARQL endpoint.
package lubm
