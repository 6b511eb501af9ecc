// Package reasoner is a Datalog engine with stratified negation, aggregates and
// arithmetic. It answers a query by rewriting the program with magic sets, so
// that only the facts which the query needs are derived.
//
// To use it on its own, make a [Program], give it text with [Program.Parse] and
// facts with [Program.Add], and range over [Program.Answers]. The language is
// described in docs/datalog.md and the method in docs/magic-sets.md.
//
// The rest of scops uses an [Engine] instead. There the caller builds rules as
// values, supplies them and its stored relations on demand through a [Source],
// and gives its constants their meaning through a [Domain].
//
// Either way a query passes through the same stages, each a package under
// internal:
//
//	syntax, check   text becomes safe, stratified rules (ast) and facts (database)
//	load            the rules that the query reaches are gathered
//	auto            they are simplified so that bindings survive
//	magic           they are rewritten to derive only what is demanded
//	subsume         redundant ones are dropped
//	eval            they are evaluated, component by component, on columns of IDs
package reasoner
