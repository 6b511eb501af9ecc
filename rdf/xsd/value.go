package xsd

import (
	"math"
	"strconv"

	"github.com/scops/scops/rdf"
)

// A Kind is a family of values. Datatypes that only restrict another, such as
// xsd:byte and xsd:token, have the kind of the one that they restrict.
type Kind uint8

// The kinds. Numbers are promoted from Integer towards Double.
const (
	None       Kind = iota // no term: an unbound variable, or the result of an error
	NotLiteral             // an IRI or a blank node
	Unknown                // a literal whose value is not known
	IllTyped               // a literal whose text is not of its datatype

	Boolean
	Integer
	Decimal
	Float
	Double
	String
	LangString
	DateTime
	Date
	Time
	GYearMonth
	GYear
	GMonthDay
	GMonth
	GDay
	Duration
	YearMonthDuration
	DayTimeDuration
	HexBinary
	Base64Binary
	AnyURI
	XMLLiteral
)

// IsNumeric reports whether k is Integer, Decimal, Float or Double.
func (k Kind) IsNumeric() bool { return Integer <= k && k <= Double }

func (k Kind) isExact() bool    { return k == Integer || k == Decimal }
func (k Kind) isTemporal() bool { return DateTime <= k && k <= GDay }
func (k Kind) isDuration() bool { return Duration <= k && k <= DayTimeDuration }

// A Value is what a term means. The zero Value has the kind None. Operations
// return it where they are undefined, and are undefined on it.
type Value struct {
	kind    Kind
	claimed Kind  // IllTyped: the kind of its datatype
	zone    int16 // dates and times: minutes east of UTC, or noZone
	months  int32 // durations

	// number is an Integer or a Decimal, the seconds of a duration, or a local
	// time in seconds since 1970. Its field n holds a Boolean, and the bits of
	// a Float or a Double.
	number exact
	// text is the canonical form of the other kinds, and the whole term of
	// those that are not Known.
	text string
	lang string
}

// Of returns the value of a term.
func Of(term rdf.Term) Value {
	switch term.Kind() {
	case rdf.KindNone:
		return Value{}
	case rdf.KindIRI, rdf.KindBlank:
		return Value{kind: NotLiteral, text: string(term)}
	}
	switch term[len(term)-1] {
	case '"':
		return Value{kind: String, text: term.Value()}
	case '>':
		v := datatypeOf(term.Datatype()).parse(term.Value())
		if !v.Known() {
			v.text = string(term)
		}
		return v
	}
	return Value{kind: LangString, text: term.Value(), lang: term.Lang()}
}

// Bool returns an xsd:boolean.
func Bool(b bool) Value {
	if b {
		return Value{kind: Boolean, number: exact{n: 1}}
	}
	return Value{kind: Boolean}
}

// Int returns an xsd:integer.
func Int(n int64) Value { return Value{kind: Integer, number: exact{n: n}} }

// Float64 returns an xsd:double.
func Float64(f float64) Value { return floating(Double, f) }

// Text returns an xsd:string.
func Text(s string) Value { return Value{kind: String, text: s} }

// Tagged returns a string in a language, or an xsd:string if the tag is empty.
func Tagged(s, tag string) Value {
	if tag == "" {
		return Text(s)
	}
	return Value{kind: LangString, text: s, lang: tag}
}

// Kind returns the family that v belongs to.
func (v Value) Kind() Kind { return v.kind }

// Known reports whether v is a data value: that of a well-formed literal of a
// datatype that this package knows.
func (v Value) Known() bool { return v.kind > IllTyped }

// Lang returns the language tag of a LangString.
func (v Value) Lang() string { return v.lang }

// Int64 returns an Integer or a Decimal that is whole and fits.
func (v Value) Int64() (int64, bool) {
	if !v.kind.isExact() {
		return 0, false
	}
	return v.number.int64()
}

// Float64 returns the double nearest to a number.
func (v Value) Float64() (float64, bool) { return v.promoted(Double), v.kind.IsNumeric() }

// Truth returns SPARQL's effective boolean value, if v has one.
func (v Value) Truth() (truth, ok bool) {
	switch v.kind {
	case Boolean, Integer, Decimal:
		return v.number.sign() != 0, true
	case Float, Double:
		return v.float() != 0 && !math.IsNaN(v.float()), true
	case String, LangString:
		return v.text != "", true
	case IllTyped:
		return false, v.claimed == Boolean || v.claimed.IsNumeric()
	}
	return false, false
}

// Term returns the canonical literal of v, in the most general datatype of its
// kind. A value that is not Known gives the term that it came from.
func (v Value) Term() rdf.Term {
	switch {
	case !v.Known():
		return rdf.Term(v.text)
	case v.kind == String:
		return rdf.Literal(v.text, "")
	case v.kind == LangString:
		return rdf.LangLiteral(v.text, v.lang)
	}
	var buffer [96]byte
	term := v.appendCanonical(append(buffer[:0], '"'))
	return rdf.Term(append(append(append(term, `"^^<`...), v.kind.iri()...), '>'))
}

// String returns v as XPath casts it to a string. That is the canonical form,
// except that numbers of ordinary size have no exponent and no ".0".
func (v Value) String() string {
	switch v.kind {
	case None, NotLiteral, Unknown, IllTyped:
		return rdf.Term(v.text).Value()
	case String, LangString:
		return v.text
	case Decimal:
		return string(v.number.append(nil))
	case Float, Double:
		if size := math.Abs(v.float()); size == 0 || size >= floating(v.kind, 1e-6).float() && size < 1e6 {
			return strconv.FormatFloat(v.float(), 'f', -1, v.kind.bits())
		}
	}
	return string(v.appendCanonical(nil))
}

func (v Value) appendCanonical(dst []byte) []byte {
	switch {
	case v.kind == Boolean:
		return strconv.AppendBool(dst, v.number.n != 0)
	case v.kind == Decimal && v.number.isWhole():
		return append(v.number.append(dst), ".0"...)
	case v.kind.isExact():
		return v.number.append(dst)
	case v.kind.IsNumeric():
		return appendFloat(dst, v.float(), v.kind.bits())
	case v.kind.isTemporal():
		return v.appendTemporal(dst)
	case v.kind.isDuration():
		return v.appendDuration(dst)
	}
	return append(dst, v.text...)
}
