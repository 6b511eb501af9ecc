package jsonld

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/scops/scops/rdf/internal/lex"
)

// lexicalForm returns the text and the datatype of a JSON value, given the
// datatype that the document asks for, if any.
func lexicalForm(value any, asked string) (text, datatype string, err error) {
	if asked == "@json" {
		canonical, err := appendCanonical(nil, value)
		return string(canonical), lex.RDF + "JSON", err
	}
	switch value := value.(type) {
	case string:
		return value, asked, nil
	case bool:
		return strconv.FormatBool(value), cmp.Or(asked, lex.XSD+"boolean"), nil
	case json.Number:
		return numberForm(value, asked)
	}
	return "", "", fmt.Errorf("a %T is not a value", value)
}

func numberForm(number json.Number, asked string) (text, datatype string, err error) {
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
	case strings.ContainsAny(string(number), ".eE"):
		text = strconv.FormatFloat(f, 'f', -1, 64)
	default:
		text = string(number) // a float would round it beyond 2^53
	}
	return text, cmp.Or(asked, lex.XSD+"integer"), nil
}

func toFloat(number json.Number) (float64, error) {
	f, err := number.Float64()
	if err != nil {
		return 0, fmt.Errorf("the number %s is too large", lex.Quote(number))
	}
	return f, nil
}

// appendCanonical writes a JSON literal in the form of RFC 8785.
func appendCanonical(dst []byte, value any) (_ []byte, err error) {
	switch value := value.(type) {
	case string:
		text, _, _ := strings.Cut(value, tagMark)
		return appendString(dst, text), nil
	case json.Number:
		f, err := toFloat(value)
		if err != nil || f == 0 {
			return append(dst, '0'), err
		}
		return appendCanonical(dst, f)
	case []any:
		dst = append(dst, '[')
		for i := 0; i < len(value) && err == nil; i++ {
			dst, err = appendCanonical(appendComma(dst, i), value[i])
		}
		return append(dst, ']'), err
	case map[string]any:
		names := slices.SortedFunc(maps.Keys(value), func(a, b string) int {
			return slices.Compare(utf16.Encode([]rune(a)), utf16.Encode([]rune(b)))
		})
		names = slices.DeleteFunc(names, func(name string) bool { return value[name] == setMark })
		dst = append(dst, '{')
		for i := 0; i < len(names) && err == nil; i++ {
			dst, err = appendCanonical(append(appendString(appendComma(dst, i), names[i]), ':'), value[names[i]])
		}
		return append(dst, '}'), err
	}
	// encoding/json writes floats as ECMAScript does, which is what is wanted.
	text, err := json.Marshal(value)
	return append(dst, text...), err
}

func appendComma(dst []byte, index int) []byte {
	if index > 0 {
		return append(dst, ',')
	}
	return dst
}
