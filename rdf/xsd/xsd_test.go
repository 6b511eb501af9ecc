package xsd_test

import (
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

func datatypeIRI(name string) string {
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		return rdf.CommonPrefixes()[prefix] + local
	}
	return rdf.CommonPrefixes()["xsd"] + name
}

// term reads "datatype text", "@tag text", an IRI, a blank node or nothing.
func term(short string) rdf.Term {
	name, text, _ := strings.Cut(short, " ")
	switch {
	case short == "" || short[0] == '<' || short[0] == '_':
		return rdf.Term(short)
	case short[0] == '@':
		return rdf.LangLiteral(text, name[1:])
	}
	return rdf.Literal(text, datatypeIRI(name))
}

func value(short string) xsd.Value { return xsd.Of(term(short)) }

func TestLiteralsHaveCanonicalForms(t *testing.T) {
	for in, want := range map[string]string{
		"boolean 1":                         "boolean true",
		"byte +007":                         "integer 7",
		"integer -0":                        "integer 0",
		"integer -00000000000000000000":     "integer 0",
		"long -9223372036854775808":         "integer -9223372036854775808",
		"unsignedLong 18446744073709551615": "integer 18446744073709551615",
		"decimal +.50":                      "decimal 0.5",
		"decimal -0.010":                    "decimal -0.01",
		"decimal 100.":                      "decimal 100.0",
		"decimal 1000000000000000000000.00": "decimal 1000000000000000000000.0",
		"double 100":                        "double 1.0E2",
		"double -.00125e+1":                 "double -1.25E-2",
		"double -0":                         "double -0.0E0",
		"double 1e999":                      "double INF",
		"float +INF":                        "float INF",
		"float 16777217":                    "float 1.6777216E7",
		"token a b":                         "string a b",
		"rdf:PlainLiteral a@b@en":           "@en a@b",
		"rdf:PlainLiteral a@":               "string a",
		"hexBinary 0fb7":                    "hexBinary 0FB7",
		"base64Binary YW Jj ZA==":           "base64Binary YWJjZA==",
		"dateTime 1999-12-31T24:00:00.0Z":   "dateTime 2000-01-01T00:00:00Z",
		"dateTime -0044-03-15T12:00:01.250": "dateTime -0044-03-15T12:00:01.25",
		"date 0000-02-29+00:00":             "date 0000-02-29Z",
		"time 24:00:00-14:00":               "time 00:00:00-14:00",
		"time 01:02:03.0000000000000000001": "time 01:02:03.0000000000000000001",
		"gYear 12345+05:30":                 "gYear 12345+05:30",
		"gYearMonth 2020-02-05:00":          "gYearMonth 2020-02-05:00",
		"gMonthDay --02-29":                 "gMonthDay --02-29",
		"gDay ---31":                        "gDay ---31",
		"duration -P14M1DT25H61M0.50S":      "duration -P1Y2M2DT2H1M0.5S",
		"duration P0Y":                      "duration PT0S",
		"yearMonthDuration -P0Y":            "yearMonthDuration P0M",
		`rdf:XMLLiteral <a y='1' x="2"/>`:   `rdf:XMLLiteral <a x="2" y="1"></a>`,
	} {
		if got := value(in).Term(); got != term(want) || !value(in).Known() {
			t.Errorf("%s is %s, want %s", in, got, want)
		}
	}
}

func TestMalformedLiteralsAreIllTyped(t *testing.T) {
	for name, texts := range map[string]string{
		"boolean":            "|TRUE|2| true",
		"integer":            "|+|1.0|1.| 1|1e1|--1|1_0|٣",
		"decimal":            ".|1.2.3|1e0|INF",
		"double":             "|.|1e|e1|0x1p2|1_0|inf|Infinity|-NaN|1 |1f",
		"byte":               "128|-129",
		"unsignedLong":       "-1|18446744073709551616",
		"negativeInteger":    "-0",
		"dateTime":           "2020-01-01|2021-02-29T00:00:00|1900-02-29T00:00:00|2020-01-01T24:00:01|2020-01-01T00:00:60|2020-01-01T00:00:00.|2020-01-01T00:00:00+14:01",
		"dateTimeStamp":      "2020-01-01T00:00:00",
		"date":               "20-01-01|02020-01-01|+2020-01-01|2020-13-01|2020-00-01|2020-04-31|2020-1-1|2020-01-01z|2020-01-01+1:00|2020-01-01+01:60",
		"gMonthDay":          "--02-30",
		"duration":           "P|PT|P1DT|1D|P1S|PT1D|P1M1Y|P1.5D|P-1D|+P1D|PT.S",
		"dayTimeDuration":    "P1M",
		"yearMonthDuration":  "P1D|P1YT1H",
		"normalizedString":   "a\tb",
		"token":              " a|a |a  b",
		"language":           "|en-|1a|abcdefghi|e_n",
		"Name":               "|1a|-a|a b",
		"NCName":             "a:b",
		"NMTOKEN":            "|a b|a,",
		"hexBinary":          "0|0g",
		"base64Binary":       "YQ|YR==|YQ==\n|Y  Q==",
		"rdf:PlainLiteral":   "a|a@1",
		"rdf:XMLLiteral":     "<a>|</a>|<a></b>|&unknown;|a<",
		"rdf:langString":     "a",
		"nonNegativeInteger": "-1",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			literal := rdf.Literal(text, datatypeIRI(name))
			if v := xsd.Of(literal); v.Kind() != xsd.IllTyped || v.Term() != literal {
				t.Errorf("%v has the kind %d and gives %v", literal, v.Kind(), v.Term())
			}
		}
	}
}

func TestLiteralsBeyondTheLimitsHaveNoValueButAreNotIllTyped(t *testing.T) {
	for _, short := range []string{"integer 1" + strings.Repeat("0", 100_000), "date 12345678901234567890-01-01", "duration P999999999999Y", "owl:real 1"} {
		if kind := value(short).Kind(); kind != xsd.Unknown {
			t.Errorf("%.40s has the kind %d", short, kind)
		}
	}
}

func TestIdentityJoinsExactlyTheLiteralsOfOneValue(t *testing.T) {
	groups := [][]string{
		{"integer 1", "byte +01", "decimal 1.000", "decimal 1.0000000000000000000000"},
		{"double 1", "double 10e-1"}, {"float 1"}, {"boolean 1", "boolean true"}, {"string 1", "token 1", "rdf:PlainLiteral 1@"},
		{"double 0"}, {"double -0"}, {"double NaN"}, {"anyURI 1"}, {"hexBinary 61"}, {"base64Binary YQ=="},
		{"@en-GB a", "@EN-gb a", "rdf:PlainLiteral a@en-GB"}, {"@en a"},
		{"dateTime 2020-01-01T01:00:00Z", "dateTimeStamp 2020-01-01T01:00:00.0+00:00"},
		{"dateTime 2020-01-01T02:00:00+01:00"}, {"dateTime 2020-01-01T01:00:00"},
		{"duration P1D", "dayTimeDuration PT24H"}, {"duration PT0S", "yearMonthDuration P0Y"},
		{"integer one"}, {"owl:real 1"}, {"<a>"},
	}
	for i, group := range groups {
		for k, other := range groups {
			for _, a := range group {
				if same := xsd.Identity(term(a)) == xsd.Identity(term(other[0])); same != (i == k) {
					t.Errorf("%s and %s: the same = %v", a, other[0], same)
				}
			}
		}
	}
}

func TestValuesLieInTheirValueSpaces(t *testing.T) {
	for short, want := range map[string]string{
		"decimal 200.0":                 "rdfs:Literal decimal integer nonNegativeInteger positiveInteger long int short unsignedLong unsignedInt unsignedShort unsignedByte",
		"integer -9223372036854775809":  "rdfs:Literal decimal integer nonPositiveInteger negativeInteger",
		"decimal 0.5":                   "rdfs:Literal decimal",
		"float 1":                       "rdfs:Literal float",
		"string a:b":                    "rdf:PlainLiteral rdfs:Literal string normalizedString token Name NMTOKEN",
		"@en a":                         "rdf:PlainLiteral rdfs:Literal",
		"dateTime 2020-01-01T00:00:00Z": "rdfs:Literal dateTime dateTimeStamp",
		"integer one":                   "",
	} {
		var got, wanted []string
		for _, iri := range xsd.Datatypes() {
			if in, known := value(short).In(iri); in || !known {
				got = append(got, iri)
			}
		}
		for name := range strings.FieldsSeq(want) {
			wanted = append(wanted, datatypeIRI(name))
		}
		if strings.Join(got, " ") != strings.Join(wanted, " ") {
			t.Errorf("%s is in %v, want %s", short, got, want)
		}
	}
	if _, known := value("owl:real 1").In(datatypeIRI("integer")); known {
		t.Error("a value of an unknown datatype is known to be, or not to be, an integer")
	}
}

func TestComparisonsFollowSPARQL(t *testing.T) {
	// The outcome is an order, "!=" for unequal and unordered, "=" for equal and unordered, or "error".
	for _, c := range [][3]string{
		{"integer 1", "same", "double 1"},
		{"decimal 0.1", "same", "float 0.1"},
		{"float 0.1", ">", "double 0.1"},
		{"integer 9007199254740993", ">", "decimal 9007199254740992.5"},
		{"double -0", "same", "double 0"},
		{"double NaN", "NaN", "double NaN"},
		{"string Z", "<", "string a"},
		{"string \uFFFD", "<", "string \U00010000"},
		{"@en a", "same", "@EN a"},
		{"@en a", "!=", "@de a"},
		{"@en a", "!=", "owl:real a"},
		{"string 1", "!=", "integer 1"},
		{"boolean false", "<", "boolean 1"},
		{"dateTime 2020-01-01T00:00:00-01:00", "same", "dateTime 2020-01-01T01:00:00"},
		{"dateTime 2020-01-01T00:00:00.1Z", ">", "dateTime 2020-01-01T00:00:00.09999999999999999999Z"},
		{"date 2020-01-01", "error", "date 2020-01-01Z"},
		{"date 2020-01-01", "<", "date 2020-01-02Z"},
		{"date 2020-01-01", "!=", "dateTime 2020-01-01T00:00:00"},
		{"dayTimeDuration PT23H", "<", "duration P1D"},
		{"duration P1M", "!=", "duration P30D"},
		{"hexBinary 0a", "=", "hexBinary 0A"},
		{"owl:real a", "=", "owl:real a"},
		{"owl:real a", "error", "owl:real b"},
		{"integer x", "error", "integer 1"},
		{"<a>", "!=", "integer x"},
		{"<a>", "=", "<a>"},
		{"", "error", ""},
	} {
		a, b := value(c[0]), value(c[2])
		order := xsd.Compare(a, b)
		got := [...]string{"<", "same", ">", "NaN", "!="}[order+1]
		switch equal, ok := xsd.Equal(a, b); {
		case order == xsd.Incomparable && !ok:
			got = "error"
		case order == xsd.Incomparable && equal:
			got = "="
		case !ok || equal != (order == xsd.Same):
			got = "at odds with ="
		}
		if got != c[1] {
			t.Errorf("%s and %s: %s, want %s", c[0], c[2], got, c[1])
		}
	}
}

func TestArithmeticFollowsXPath(t *testing.T) {
	unary := func(f func(xsd.Value) xsd.Value) func(a, _ xsd.Value) xsd.Value {
		return func(a, _ xsd.Value) xsd.Value { return f(a) }
	}
	operators := map[string]func(a, b xsd.Value) xsd.Value{
		"+": xsd.Add, "-": xsd.Subtract, "*": xsd.Multiply, "/": xsd.Divide, "mod": xsd.Modulo, "**": xsd.Power,
		"negate": unary(xsd.Negate), "abs": unary(xsd.Abs), "round": unary(xsd.Round), "ceil": unary(xsd.Ceil),
	}
	for _, c := range [][4]string{
		{"byte 127", "+", "byte 1", "integer 128"},
		{"integer 1", "+", "float 1", "float 2.0E0"},
		{"float 0.5", "*", "double 3", "double 1.5E0"},
		{"integer 6", "/", "integer 3", "decimal 2.0"},
		{"integer 2", "/", "integer -3", "decimal -0.6666666666666666666666666666666667"},
		{"integer 1", "/", "decimal 0.0", ""},
		{"integer 0", "/", "integer 0", ""},
		{"integer -1", "/", "double 0", "double -INF"},
		{"integer -7", "mod", "integer 2", "integer -1"},
		{"integer 7", "mod", "integer 0", ""},
		{"integer 2", "**", "integer 70", "integer 1180591620717411303424"},
		{"integer 2", "**", "integer -1", "double 5.0E-1"},
		{"integer 10", "**", "integer 9000000000000000000", ""},
		{"long -9223372036854775808", "abs", "", "integer 9223372036854775808"},
		{"double 0", "negate", "", "double -0.0E0"},
		{"decimal -2.5", "round", "", "decimal -2.0"},
		{"double 0.49999999999999994", "round", "", "double 0.0E0"},
		{"double -0.5", "ceil", "", "double -0.0E0"},
		{"string 1", "+", "integer 1", ""},
		{"date 2020-01-31", "+", "yearMonthDuration P1M", "date 2020-02-29"},
		{"date 2020-03-01Z", "-", "dayTimeDuration PT1H", "date 2020-02-29Z"},
		{"time 23:30:00", "+", "dayTimeDuration PT45M0.5S", "time 00:15:00.5"},
		{"dateTime 2020-01-01T00:00:00+01:00", "-", "dateTime 2020-01-02T00:00:00Z", "dayTimeDuration -P1DT1H"},
		{"duration P1M", "-", "duration P1D", ""},
		{"date 999999999-12-31", "+", "duration P1D", ""},
	} {
		if got := operators[c[1]](value(c[0]), value(c[2])).Term(); got != term(c[3]) {
			t.Errorf("%s %s %s = %s, want %q", c[0], c[1], c[2], got, c[3])
		}
	}
}

func TestCastsFollowXPath(t *testing.T) {
	for _, c := range [][3]string{
		{"string \n 012 ", "integer", "integer 12"},
		{"string 1.5", "integer", ""},
		{"string 1e0", "decimal", ""},
		{"decimal -1.9", "integer", "integer -1"},
		{"double 1e20", "integer", "integer 100000000000000000000"},
		{"double NaN", "integer", ""},
		{"double INF", "decimal", ""},
		{"float 0.1", "decimal", "decimal 0.1"},
		{"float 0.1", "double", "double 1.0000000149011612E-1"},
		{"double 1e300", "float", "float INF"},
		{"integer 128", "byte", ""},
		{"double 3.7", "int", "int 3"},
		{"boolean true", "double", "double 1.0E0"},
		{"double NaN", "boolean", "boolean false"},
		{"string yes", "boolean", ""},
		{"decimal 1.0", "string", "string 1"},
		{"double 1e-6", "string", "string 0.000001"},
		{"double 1e6", "string", "string 1.0E6"},
		{"boolean 0", "string", "string false"},
		{"<http://e/a>", "string", "string http://e/a"},
		{"<http://e/1>", "integer", ""},
		{"_:b", "string", ""},
		{"integer x", "string", ""},
		{"dateTime 2020-02-03T04:05:06-05:00", "date", "date 2020-02-03-05:00"},
		{"dateTime 2020-02-03T04:05:06", "time", "time 04:05:06"},
		{"date 2020-02-03", "dateTime", "dateTime 2020-02-03T00:00:00"},
		{"date 2020-02-03", "time", ""},
		{"integer 1", "dateTime", ""},
		{"duration P1Y2DT3H", "dayTimeDuration", "dayTimeDuration P2DT3H"},
	} {
		if got := xsd.Caster(datatypeIRI(c[1]))(value(c[0])); got != term(c[2]) {
			t.Errorf("%q as %s = %s, want %q", c[0], c[1], got, c[2])
		}
	}
	if xsd.Caster(datatypeIRI("nothing")) != nil {
		t.Error("there is a cast to a datatype that does not exist")
	}
}

func TestOrdinaryValuesNeedNoAllocation(t *testing.T) {
	price, count, when := term("decimal 19.99"), term("int 12"), term("dateTime 2020-01-01T10:00:00.123+01:00")
	ratio, key := term("double 1.5e3"), make([]byte, 0, 64)
	allocations := testing.AllocsPerRun(10, func() {
		total := xsd.Add(xsd.Multiply(xsd.Of(price), xsd.Of(count)), xsd.Int(1))
		if xsd.Compare(total, xsd.Of(ratio)) != xsd.Less || xsd.Compare(xsd.Of(when), xsd.Of(when)) != xsd.Same {
			t.Error("a wrong order")
		}
		key = xsd.Of(ratio).AppendKey(total.AppendKey(key[:0]))
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
