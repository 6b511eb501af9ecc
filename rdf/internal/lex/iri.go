package lex

import (
	"fmt"
	"unicode/utf8"
)

// iriBytes has '.' for each ASCII character that an IRI may hold.
const iriBytes = "" +
	"xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx" +
	"x.x.........................x.x." +
	"............................x.x." +
	"x..........................xxx.." +
	"xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx" +
	"xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"

// IRIChars returns the length of the start of s that may stand in an IRI.
func IRIChars[T Text](s T) int {
	i := 0
	for i < len(s) {
		// 'x' has bit 6 set and '.' has not, so one branch serves four bytes.
		for i+4 <= len(s) && (iriBytes[s[i]]|iriBytes[s[i+1]]|iriBytes[s[i+2]]|iriBytes[s[i+3]])&0x40 == 0 {
			i += 4
		}
		for i < len(s) && iriBytes[s[i]] == '.' {
			i++
		}
		if i == len(s) {
			break
		}
		_, size := runeAt(s, i)
		if size == 1 {
			break
		}
		i += size
	}
	return i
}

// Scheme returns the length of the scheme that s starts with, colon included.
func Scheme[T Text](s T) int {
	if len(s) == 0 || !isAlpha(s[0]) {
		return 0
	}
	for i := 1; i < len(s); i++ {
		switch c := s[i]; {
		case c == ':':
			return i + 1
		case !isAlpha(c) && !IsDigit(c) && c != '+' && c != '-' && c != '.':
			return 0
		}
	}
	return 0
}

// CheckIRI finds the first character of s that may not stand in an IRI.
func CheckIRI[T Text](s T) *Fault {
	switch i := IRIChars(s); {
	case i == len(s):
		return nil
	case s[i] >= utf8.RuneSelf:
		return NotUTF8(i, s[i])
	default:
		return notInIRI(i, rune(s[i]))
	}
}

func notInIRI(at int, r rune) *Fault {
	return &Fault{At: at, Message: "an IRI cannot hold " + describeRune(r), Hint: fmt.Sprintf("write it as %%%02X", r)}
}

// AppendIRI appends the text of the IRIREF that s starts with, without its
// angle brackets and escapes, and returns the length of the IRIREF.
func AppendIRI(dst, s []byte, strict bool) ([]byte, int, *Fault) {
	for i := 1; ; {
		n := IRIChars(s[i:])
		dst = append(dst, s[i:i+n]...)
		switch i += n; {
		case i == len(s) || s[i] == '\n' || s[i] == '\r':
			return dst, i, &Fault{Message: `this IRI has no closing ">"`, Short: i == len(s)}
		case s[i] == '>':
			return dst, i + 1, nil
		case s[i] == '\\':
			r, size, fault := unicodeEscape(s, i, strict)
			if fault == nil && r < utf8.RuneSelf && iriBytes[r] != '.' {
				fault = notInIRI(i, r)
			}
			if fault != nil {
				return dst, i, fault
			}
			dst = utf8.AppendRune(dst, r)
			i += size
		case s[i] == '<' && i == 1:
			return dst, i, &Fault{Message: `quoted triples ("<<", from RDF-star) are not supported`}
		case s[i] >= utf8.RuneSelf:
			return dst, i, NotUTF8(i, s[i])
		default:
			return dst, i, notInIRI(i, rune(s[i]))
		}
	}
}
