package jsonld

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/scops/scops/rdf/internal/lex"
)

// lexicalForm returns the text and the datatype of a JSON value, given the
// datatype that the document asks for, if any.
func lexicalForm(v *value, asked string) (text, datatype string, err error) {
	switch {
	case asked == "@json":
		canonical, err := appendCanonical(nil, v)
		return string(canonical), lex.RDF + "JSON", err
	case v.kind == jsonNumber:
		return numberForm(v.text, asked)
	case v.kind == jsonBool:
		return v.text, cmp.Or(asked, lex.XSD+"boolean"), nil
	}
	return v.text, asked, nil
}

func numberForm(number, asked string) (text, datatype string, err error) {
	const double = lex.XSD + "double"
	f, err := toFloat(number)
	switch {
	case err != nil:
		return "", "", err
	case asked == double || f != math.Trunc(f) || math.Abs(f) >= 1e21:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'E', -1, 64), "E")
		if !strings.Contains(mantissa, ".") {
			mantissa += ".0"
		}
		power, _ := strconv.Atoi(exponent) // FormatFloat wrote it
		return mantissa + "E" + strconv.Itoa(power), cmp.Or(asked, double), nil
	case f == 0:
		text = "0"
	case strings.ContainsAny(number, ".eE"):
		text = strconv.FormatFloat(f, 'f', -1, 64)
	default:
		text = number // a float would round it beyond 2^53
	}
	return text, cmp.Or(asked, lex.XSD+"integer"), nil
}

func toFloat(number string) (float64, error) {
	f, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return 0, fmt.Errorf("the number %s is too large", lex.Quote(number))
	}
	return f, nil
}

// appendCanonical writes a JSON literal in the form of RFC 8785.
func appendCanonical(dst []byte, v *value) (_ []byte, err error) {
	switch v.kind {
	case jsonString:
		return appendString(dst, v.text), nil
	case jsonNumber:
		f, err := toFloat(v.text)
		if err != nil || f == 0 {
			return append(dst, '0'), err
		}
		// encoding/json writes floats as ECMAScript does, which is what is wanted.
		text, err := json.Marshal(f)
		return append(dst, text...), err
	case jsonArray:
		dst = append(dst, '[')
		for i := 0; i < len(v.members) && err == nil; i++ {
			dst, err = appendCanonical(appendComma(dst, i), &v.members[i])
		}
		return append(dst, ']'), err
	case jsonObject:
		members := slices.SortedFunc(slices.Values(v.members), func(a, b value) int {
			return slices.Compare(utf16.Encode([]rune(a.name)), utf16.Encode([]rune(b.name)))
		})
		dst = append(dst, '{')
		for i := 0; i < len(members) && err == nil; i++ {
			dst, err = appendCanonical(append(appendString(appendComma(dst, i), members[i].name), ':'), &members[i])
		}
		return append(dst, '}'), err
	}
	return append(dst, cmp.Or(v.text, "null")...), nil
}

func appendComma(dst []byte, index int) []byte {
	if index > 0 {
		return append(dst, ',')
	}
	return dst
}
