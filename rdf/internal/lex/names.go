// Package lex holds the terminals that the RDF syntaxes share: names, IRIs,
// strings, numbers and language tags, as the Turtle grammar defines them.
//
// Its functions look at the start of a text and keep no state. They know
// nothing of lines or files: a [Fault] has an offset, which the caller places.
package lex

import (
	"strings"
	"unicode/utf8"
)

// Text is what the scanners read.
type Text interface{ ~string | ~[]byte }

// isLetter reports whether r is in PN_CHARS_BASE.
func isLetter(r rune) bool {
	if r < utf8.RuneSelf {
		return isAlpha(byte(r))
	}
	return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		0x370 <= r && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D ||
		0x2070 <= r && r <= 0x218F ||
		0x2C00 <= r && r <= 0x2FEF ||
		0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF ||
		0xFDF0 <= r && r <= 0xFFFD ||
		0x10000 <= r && r <= 0xEFFFF
}

// IsNameStart reports whether r is in PN_CHARS_U, and so can start an XML name.
func IsNameStart(r rune) bool { return r == '_' || isLetter(r) }

// IsNameChar reports whether r is in PN_CHARS. XML names allow a dot as well.
func IsNameChar(r rune) bool {
	if r < utf8.RuneSelf {
		return isWord(byte(r))
	}
	return isLetter(r) || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return c-'0' < 10 }

func isAlpha(c byte) bool { return (c|0x20)-'a' < 26 }
func isWord(c byte) bool  { return isAlpha(c) || IsDigit(c) || c == '_' || c == '-' }
func isHex(c byte) bool   { return IsDigit(c) || (c|0x20)-'a' < 6 }

// runeAt decodes the character at s[i]. A byte that is not UTF-8 comes back as
// NUL, which is in no name.
func runeAt[T Text](s T, i int) (rune, int) {
	if s[i] < utf8.RuneSelf {
		return rune(s[i]), 1
	}
	r, size := utf8.DecodeRuneInString(string(s[i:min(i+utf8.UTFMax, len(s))]))
	if size == 1 {
		return 0, 1
	}
	return r, size
}

// nameEnd returns the end of the name characters and dots from s[i], with and
// without the dots at the end.
func nameEnd[T Text](s T, i int) (withDots, end int) {
	for end = i; i < len(s); {
		switch c := s[i]; {
		case isWord(c):
			i++
			end = i
		case c == '.':
			i++
		default:
			r, size := runeAt(s, i)
			if !IsNameChar(r) {
				return i, end
			}
			i += size
			end = i
		}
	}
	return i, end
}

func startsName[T Text](s T, digits bool) bool {
	if len(s) == 0 {
		return false
	}
	r, _ := runeAt(s, 0)
	return IsNameStart(r) || digits && IsDigit(s[0])
}

// Prefix returns the length of the PN_PREFIX that s starts with.
func Prefix[T Text](s T) int {
	if !startsName(s, false) || s[0] == '_' {
		return 0
	}
	_, end := nameEnd(s, 0)
	return end
}

// BlankLabel returns the length of the blank node label that s starts with.
func BlankLabel[T Text](s T) int {
	if !startsName(s, true) {
		return 0
	}
	_, end := nameEnd(s, 0)
	return end
}

// NCName returns the length of the XML name without a colon that s starts with.
func NCName[T Text](s T) int {
	if !startsName(s, false) {
		return 0
	}
	end, _ := nameEnd(s, 0)
	return end
}

// Local returns the length of the PN_LOCAL that s starts with, and whether
// there are backslashes in it.
func Local[T Text](s T) (n int, escaped bool) {
	for i := 0; i < len(s); n = i {
		if i > 0 || startsName(s, true) {
			if i, n = nameEnd(s, i); i == len(s) {
				break
			}
		}
		switch c := s[i]; {
		case c == ':':
			i++
		case c == '%' && i+2 < len(s) && isHex(s[i+1]) && isHex(s[i+2]):
			i += 3
		case c == '\\' && i+1 < len(s) && strings.IndexByte(`_~.-!$&'()*+,;=/?#@%`, s[i+1]) >= 0:
			i += 2
			escaped = true
		default:
			return n, escaped
		}
	}
	return n, escaped
}

// LangTag returns the length of the language tag that s starts with.
func LangTag[T Text](s T) int {
	n := 0
	for n < len(s) && isAlpha(s[n]) {
		n++
	}
	for n > 0 && n+1 < len(s) && s[n] == '-' && (isAlpha(s[n+1]) || IsDigit(s[n+1])) {
		for n++; n < len(s) && (isAlpha(s[n]) || IsDigit(s[n])); {
			n++
		}
	}
	return n
}

// Number returns the length and the datatype of the number that s starts with.
// The length is 0 if there is none.
func Number[T Text](s T) (n int, datatype string) {
	start := skipSign(s, 0)
	n, datatype = skipDigits(s, start), XSD+"integer"
	whole, mantissa := n > start, n
	if n < len(s) && s[n] == '.' {
		if mantissa = skipDigits(s, n+1); mantissa > n+1 {
			n, datatype = mantissa, XSD+"decimal"
		}
	}
	if !whole && n == start {
		return 0, ""
	}
	if mantissa < len(s) && s[mantissa]|0x20 == 'e' {
		exponent := skipSign(s, mantissa+1)
		if end := skipDigits(s, exponent); end > exponent {
			return end, XSD + "double"
		}
	}
	return n, datatype
}

// IsBare reports whether Turtle reads text without quotes as a literal of the
// given datatype.
func IsBare(text, datatype string) bool {
	if text == "true" || text == "false" {
		return datatype == XSD+"boolean"
	}
	n, implied := Number(text)
	return n == len(text) && implied == datatype
}

func skipSign[T Text](s T, i int) int {
	if i < len(s) && (s[i] == '+' || s[i] == '-') {
		i++
	}
	return i
}

func skipDigits[T Text](s T, i int) int {
	for i < len(s) && IsDigit(s[i]) {
		i++
	}
	return i
}

// The namespaces that the syntaxes themselves refer to.
const (
	RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	XSD = "http://www.w3.org/2001/XMLSchema#"
)
