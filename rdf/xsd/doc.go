// Package xsd gives literals their values, as XML Schema 1.1 defines them, and
// operates on those as SPARQL and OWL 2 do.
//
// [Of] reads a term into a [Value], and [Value.Term] writes one back in
// canonical form. The two standards mean different things by "equal": [Equal]
// is SPARQL's =, under which 1 is 1.0e0, and [Identity] is OWL's sameness of
// data values, under which it is not.
//
// Integers and decimals are exact. Those of up to 18 digits, like strings and
// dates, are read and operated on without allocation. A literal beyond the
// limits (100,000 digits in a number, 9 in a year) is valid but has no value
// here, like one of an unknown datatype.
package xsd
