package xsd

import (
	"math"
	"strconv"
	"strings"

	"github.com/scops/scops/rdf"
)

// Caster returns XPath's cast to an XSD datatype, or nil if the IRI names none
// that is known. The cast gives a canonical literal, or the empty term if it fails.
func Caster(datatypeIRI string) func(Value) rdf.Term {
	d := datatypeOf(datatypeIRI)
	if d.kind == Unknown || !strings.HasPrefix(datatypeIRI, xsdSpace) {
		return nil
	}
	return func(v Value) rdf.Term {
		v = d.cast(v)
		if !v.Known() || d.facet != nil && !d.facet(v) {
			return ""
		}
		return rdf.Literal(string(v.appendCanonical(nil)), datatypeIRI)
	}
}

func (d datatype) cast(v Value) Value {
	switch to := d.kind; {
	case v.kind == None || v.kind == IllTyped || v.kind == NotLiteral && rdf.Term(v.text).Kind() == rdf.KindBlank:
		return Value{}
	case to == String:
		return Text(v.String())
	case v.kind == to:
		return v
	case v.kind == String:
		return d.parse(strings.Trim(v.text, " \t\n\r"))
	case to == AnyURI && v.kind == NotLiteral:
		return d.parse(v.String())
	case to == Boolean && v.kind.IsNumeric():
		truth, _ := v.Truth()
		return Bool(truth)
	case to.IsNumeric() && v.kind == Boolean:
		return castNumber(Int(v.number.n), to)
	case to.IsNumeric() && v.kind.IsNumeric():
		return castNumber(v, to)
	case to.isTemporal() && (v.kind == DateTime || v.kind == Date && to != Time):
		return v.only(to)
	case to.isDuration() && v.kind.isDuration():
		return castDuration(v, to)
	}
	return Value{}
}

func castNumber(v Value, to Kind) Value {
	switch {
	case !to.isExact():
		return floating(to, v.promoted(to))
	case v.kind.isExact() && to == Integer:
		whole, _ := v.number.split()
		return whole.value(Integer)
	case v.kind.isExact():
		return v.number.value(Decimal)
	case to == Integer: // INF and NaN fail to parse
		return parseExact(Integer, strconv.FormatFloat(math.Trunc(v.float()), 'f', 0, 64))
	}
	return parseExact(Decimal, strconv.FormatFloat(v.float(), 'f', -1, v.kind.bits()))
}

func castDuration(v Value, to Kind) Value {
	switch v.kind = to; to {
	case YearMonthDuration:
		v.number = exact{}
	case DayTimeDuration:
		v.months = 0
	}
	return v
}
