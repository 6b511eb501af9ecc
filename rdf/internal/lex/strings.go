package lex

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// AppendString appends the text of the quoted string that s starts with,
// without its quotes and escapes, and returns the length of the string.
// The string opens and closes with so many quotes, 1 or 3.
func AppendString(dst, s []byte, quotes int, strict bool) ([]byte, int, *Fault) {
	quote, done := s[0], quotes
	for i := quotes; i < len(s); {
		switch c := s[i]; {
		case c == quote && bytes.HasPrefix(s[i:], s[:quotes]):
			return append(dst, s[done:i]...), i + quotes, nil
		case c == '\\':
			r, size, fault := escape(s, i, strict)
			if fault != nil {
				return dst, i, fault
			}
			dst = utf8.AppendRune(append(dst, s[done:i]...), r)
			i += size
			done = i
		case c >= utf8.RuneSelf:
			_, size := utf8.DecodeRune(s[i:])
			if size == 1 {
				return dst, i, NotUTF8(i, c)
			}
			i += size
		case (c == '\n' || c == '\r') && quotes == 1:
			return dst, i, &Fault{Message: "this string has no closing quote on its line", Hint: `write a line break as \n`}
		default:
			i++
		}
	}
	return dst, len(s), &Fault{Message: "this string has no closing quote", Short: true}
}

func escape(s []byte, at int, strict bool) (rune, int, *Fault) {
	if at+1 < len(s) {
		if i := strings.IndexByte(`tbnrf"'\`, s[at+1]); i >= 0 {
			return rune("\t\b\n\r\f\"'\\"[i]), 2, nil
		}
	}
	return unicodeEscape(s, at, strict)
}

// unicodeEscape reads \uXXXX or \UXXXXXXXX. Unless strict it also reads a
// surrogate pair, which is how many programs in Java write an emoji.
func unicodeEscape(s []byte, at int, strict bool) (rune, int, *Fault) {
	r, size, fault := codePoint(s, at)
	if fault != nil || !utf16.IsSurrogate(r) {
		return r, size, fault
	}
	if low, more, _ := codePoint(s, at+size); !strict && utf16.DecodeRune(r, low) != utf8.RuneError {
		return utf16.DecodeRune(r, low), size + more, nil
	}
	fault = Faultf(at, "%s is half of a UTF-16 surrogate pair, not a character", s[at:at+size])
	fault.Hint = `write the whole character, or \U and its eight digits`
	return 0, 0, fault
}

func codePoint(s []byte, at int) (rune, int, *Fault) {
	var size int
	switch {
	case bytes.HasPrefix(s[at:], []byte(`\u`)):
		size = len(`\uXXXX`)
	case bytes.HasPrefix(s[at:], []byte(`\U`)):
		size = len(`\UXXXXXXXX`)
	default:
		return 0, 0, &Fault{At: at, Message: "this is not an escape that is allowed here", Hint: `write a backslash as \\ in a string, and as %5C in an IRI`}
	}
	digits := s[at+2 : min(at+size, len(s))]
	code, err := strconv.ParseUint(string(digits), 16, 32)
	if err != nil || len(digits) < size-2 {
		return 0, 0, Faultf(at, "expected %d hexadecimal digits after %s", size-2, s[at:at+2])
	}
	if code > utf8.MaxRune {
		return 0, 0, Faultf(at, "%s is not a Unicode character", s[at:at+size])
	}
	return rune(code), size, nil
}
