// Package exec runs plans. Operators push batches of ID columns to their
// parent, and hand what they already know down to their inputs as seeds: a
// batch of bindings that ends up as one more relation in the reasoner's query,
// where magic sets restrict the derivation to it.
//
// Seeds have two sorts of variable. A hint lets an operator leave out the
// solutions that agree with no seed; it may keep them, and the parent joins
// either way, so a hint cannot change an answer. A fixed variable is
// substituted, as EXISTS and GRAPH require: the operator is evaluated once for
// each distinct value of the fixed variables, and every solution carries that
// value.
package exec
