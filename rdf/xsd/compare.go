package xsd

import (
	"cmp"
	"math"
	"strings"
)

// An Order is the outcome of a comparison.
type Order int8

// The outcomes.
const (
	Less Order = iota - 1
	Same
	Greater
	Unordered    // one is NaN: <, = and > are all false
	Incomparable // the comparison is an error
)

// Compare orders two values as SPARQL's < does, extended to dates, times,
// durations and strings of one language.
//
// A dateTime with no zone counts as UTC, XPath's implicit time zone here. The
// other temporal kinds have XML Schema's partial order, in which a value with no
// zone is comparable to one with a zone only if they are over 14 hours apart.
func Compare(a, b Value) Order {
	switch {
	case a.kind.isExact() && b.kind.isExact():
		return Order(a.number.compare(b.number))
	case a.kind.IsNumeric() && b.kind.IsNumeric():
		kind := max(a.kind, b.kind)
		x, y := a.promoted(kind), b.promoted(kind)
		if math.IsNaN(x) || math.IsNaN(y) {
			return Unordered
		}
		return Order(cmp.Compare(x, y))
	case a.kind.isDuration() && b.kind.isDuration():
		return compareDurations(a, b)
	case a.kind != b.kind:
		return Incomparable
	case a.kind == Boolean:
		return Order(a.number.compare(b.number))
	case a.kind == String || a.kind == LangString && strings.EqualFold(a.lang, b.lang):
		return Order(strings.Compare(a.text, b.text))
	case a.kind.isTemporal():
		return compareTemporal(a, b)
	}
	return Incomparable
}

func compareTemporal(a, b Value) Order {
	x, y := a.instant(), b.instant()
	if a.kind != DateTime && (a.zone == noZone) != (b.zone == noZone) {
		slack := exact{n: maxZone * 60}
		if x.add(slack).compare(y) >= 0 && y.add(slack).compare(x) >= 0 {
			return Incomparable
		}
	}
	return Order(x.compare(y))
}

// compareDurations orders two durations unless that takes the length of a month.
func compareDurations(a, b Value) Order {
	months, seconds := cmp.Compare(a.months, b.months), a.number.compare(b.number)
	if months*seconds < 0 {
		return Incomparable
	}
	return Order(cmp.Or(months, seconds))
}

// Equal is SPARQL's =. Known values of different kinds are unequal. It is an
// error, and ok is false, where two literals may or may not have one value.
func Equal(a, b Value) (equal, ok bool) {
	switch {
	case a.kind == None || b.kind == None:
		return false, false
	case !a.Known() || !b.Known():
		equal = a.kind == b.kind && a.text == b.text
		// No typed literal has the value of a resource or of a tagged string.
		apart := a.kind == NotLiteral || b.kind == NotLiteral || a.kind == LangString || b.kind == LangString
		return equal, equal || apart
	case a.kind == b.kind && (a.kind == String || a.kind >= HexBinary):
		return a.text == b.text, true
	}
	order := Compare(a, b)
	return order == Same, order != Incomparable || a.kind != b.kind || !a.kind.isTemporal()
}
