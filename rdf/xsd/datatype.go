package xsd

import (
	"math"
	"strings"

	"github.com/scops/scops/rdf"
)

const (
	xsdSpace     = "http://www.w3.org/2001/XMLSchema#"
	rdfSpace     = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	rdfsLiteral  = "http://www.w3.org/2000/01/rdf-schema#Literal"
	plainLiteral = rdfSpace + "PlainLiteral"
)

var kindIRIs = [...]string{
	Boolean: xsdSpace + "boolean", Integer: xsdSpace + "integer", Decimal: xsdSpace + "decimal",
	Float: xsdSpace + "float", Double: xsdSpace + "double",
	String: xsdSpace + "string", LangString: rdfSpace + "langString",
	DateTime: xsdSpace + "dateTime", Date: xsdSpace + "date", Time: xsdSpace + "time",
	GYearMonth: xsdSpace + "gYearMonth", GYear: xsdSpace + "gYear",
	GMonthDay: xsdSpace + "gMonthDay", GMonth: xsdSpace + "gMonth", GDay: xsdSpace + "gDay",
	Duration: xsdSpace + "duration", YearMonthDuration: xsdSpace + "yearMonthDuration",
	DayTimeDuration: xsdSpace + "dayTimeDuration",
	HexBinary:       xsdSpace + "hexBinary", Base64Binary: xsdSpace + "base64Binary",
	AnyURI: xsdSpace + "anyURI", XMLLiteral: rdfSpace + "XMLLiteral",
}

func (k Kind) iri() string { return kindIRIs[k] }

// A datatype is the values of one kind that a facet, if it has one, admits.
type datatype struct {
	kind  Kind
	facet func(Value) bool
	plain bool // rdf:PlainLiteral, which spans String and LangString
}

func datatypeOf(iri string) datatype {
	name, ok := strings.CutPrefix(iri, xsdSpace)
	if ok {
		switch name {
		case "integer":
			return datatype{kind: Integer}
		case "dateTimeStamp":
			return datatype{kind: DateTime, facet: func(v Value) bool { return v.zone != noZone }}
		}
		if facet := integerFacet(name); facet != nil {
			return datatype{kind: Integer, facet: facet}
		}
		if facet := stringFacet(name); facet != nil {
			return datatype{kind: String, facet: facet}
		}
	} else if iri == plainLiteral {
		return datatype{kind: String, plain: true}
	}
	for kind := Boolean; kind <= XMLLiteral; kind++ {
		if kind.iri() == iri {
			return datatype{kind: kind}
		}
	}
	return datatype{kind: Unknown}
}

func integerFacet(name string) func(Value) bool {
	switch name {
	case "nonNegativeInteger":
		return func(v Value) bool { return v.number.sign() >= 0 }
	case "positiveInteger":
		return func(v Value) bool { return v.number.sign() > 0 }
	case "nonPositiveInteger":
		return func(v Value) bool { return v.number.sign() <= 0 }
	case "negativeInteger":
		return func(v Value) bool { return v.number.sign() < 0 }
	case "long":
		return func(v Value) bool { return v.between(math.MinInt64, math.MaxInt64) }
	case "int":
		return func(v Value) bool { return v.between(math.MinInt32, math.MaxInt32) }
	case "short":
		return func(v Value) bool { return v.between(math.MinInt16, math.MaxInt16) }
	case "byte":
		return func(v Value) bool { return v.between(math.MinInt8, math.MaxInt8) }
	case "unsignedLong":
		return func(v Value) bool {
			return v.number.sign() >= 0 && v.number.add(exact{n: math.MinInt64}).compare(exact{n: math.MaxInt64}) <= 0
		}
	case "unsignedInt":
		return func(v Value) bool { return v.between(0, math.MaxUint32) }
	case "unsignedShort":
		return func(v Value) bool { return v.between(0, math.MaxUint16) }
	case "unsignedByte":
		return func(v Value) bool { return v.between(0, math.MaxUint8) }
	}
	return nil
}

func (v Value) between(least, most int64) bool {
	n, ok := v.number.int64()
	return ok && least <= n && n <= most
}

// parse maps a lexical form to its value. As in RDF, white space is not trimmed.
func (d datatype) parse(text string) Value {
	var v Value
	switch {
	case d.kind == Unknown:
		return Value{kind: Unknown}
	case d.plain:
		v = parsePlain(text)
	case d.kind == Boolean:
		if text == "true" || text == "1" || text == "false" || text == "0" {
			v = Bool(text == "true" || text == "1")
		}
	case d.kind.isExact():
		v = parseExact(d.kind, text)
	case d.kind.IsNumeric():
		v = parseFloat(d.kind, text)
	case d.kind.isTemporal():
		v = parseTemporal(d.kind, text)
	case d.kind.isDuration():
		v = parseDuration(d.kind, text)
	default:
		v = parseText(d.kind, text)
	}
	if v.kind == None || v.Known() && d.facet != nil && !d.facet(v) {
		return Value{kind: IllTyped, claimed: d.kind}
	}
	return v
}

// Datatypes returns the IRIs of the datatypes of OWL 2 RL.
func Datatypes() []string {
	iris := []string{plainLiteral, XMLLiteral.iri(), rdfsLiteral}
	for name := range strings.FieldsSeq(`decimal integer nonNegativeInteger nonPositiveInteger positiveInteger
		negativeInteger long int short byte unsignedLong unsignedInt unsignedShort unsignedByte float double
		string normalizedString token language Name NCName NMTOKEN boolean hexBinary base64Binary anyURI
		dateTime dateTimeStamp`) {
		iris = append(iris, xsdSpace+name)
	}
	return iris
}

// In reports whether v lies in the value space of a datatype, and whether that
// can be told. An ill-typed literal lies in none.
func (v Value) In(datatypeIRI string) (in, known bool) {
	if datatypeIRI == rdfsLiteral {
		return v.Known() || v.kind == Unknown, v.kind > NotLiteral
	}
	d := datatypeOf(datatypeIRI)
	if d.kind == Unknown || v.kind < IllTyped {
		return false, false
	}
	switch v = v.narrowest(); {
	case d.plain:
		return v.kind == String || v.kind == LangString, true
	case d.kind == Decimal:
		return v.kind.isExact(), true
	case d.kind == Duration:
		return v.kind.isDuration(), true
	case d.kind == YearMonthDuration:
		return v.kind.isDuration() && v.number.sign() == 0, true
	}
	return v.kind == d.kind && (d.facet == nil || d.facet(v)), true
}

// narrowest gives a value that several kinds share one of them.
func (v Value) narrowest() Value {
	switch {
	case v.kind == Decimal && v.number.isWhole():
		v.kind = Integer
	case v.kind.isDuration() && v.months == 0:
		v.kind = DayTimeDuration
	case v.kind.isDuration() && v.number.sign() == 0:
		v.kind = YearMonthDuration
	}
	return v
}

// Identity returns one literal for all those that denote the same data value in
// OWL 2. Decimals, floats and doubles are apart, as are the two zeros and one
// instant in two time zones. A term with no known value is returned as it is.
func Identity(term rdf.Term) rdf.Term {
	if term.Kind() != rdf.KindLiteral || term[len(term)-1] == '"' {
		return term
	}
	v := Of(term).narrowest()
	v.lang = strings.ToLower(v.lang)
	return v.Term()
}
