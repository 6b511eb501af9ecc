package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

func isDigit(c byte) bool        { return c-'0' < 10 }
func isASCIILetter(c byte) bool  { return c|0x20-'a' < 26 }
func isAlphanumeric(c byte) bool { return isDigit(c) || isASCIILetter(c) }
func isHex(c byte) bool          { return isDigit(c) || c|0x20-'a' < 6 }

// isLetter is the grammar's PN_CHARS_BASE.
func isLetter(r rune) bool {
	switch {
	case r < utf8.RuneSelf:
		return isASCIILetter(byte(r))
	case r <= 0x2FF:
		return r >= 0xC0 && r != 0xD7 && r != 0xF7
	case r <= 0x1FFF:
		return r >= 0x370 && r != 0x37E
	}
	return r == 0x200C || r == 0x200D || 0x2070 <= r && r <= 0x218F || 0x2C00 <= r && r <= 0x2FEF ||
		0x3001 <= r && r <= 0xD7FF || 0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r <= 0xFFFD ||
		0x10000 <= r && r <= 0xEFFFF
}

// isNameStartOrDigit is the grammar's PN_CHARS_U | [0-9].
func isNameStartOrDigit(r rune) bool { return isLetter(r) || r == '_' || '0' <= r && r <= '9' }

// isNameChar is the grammar's PN_CHARS.
func isNameChar(r rune) bool {
	return isNameStartOrDigit(r) || r == '-' || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

func allowedInIRI(c byte) bool {
	switch c {
	case '<', '>', '"', '{', '}', '|', '^', '`', '\\':
		return false
	}
	return c > ' '
}

// codePoint reads a \uXXXX or \UXXXXXXXX at the start of s. The size is 0 if
// there is none, or if it names no character.
func codePoint(s string) (r rune, size int) {
	switch {
	case strings.HasPrefix(s, `\u`):
		size = 6
	case strings.HasPrefix(s, `\U`):
		size = 10
	}
	if size == 0 || len(s) < size {
		return 0, 0
	}
	n, err := strconv.ParseUint(s[2:size], 16, 31)
	if err != nil || !utf8.ValidRune(rune(n)) {
		return 0, 0
	}
	return rune(n), size
}

// replaceCodePoints replaces every code point escape, whatever surrounds it.
func replaceCodePoints(s string) string {
	var out strings.Builder
	for s != "" {
		if r, size := codePoint(s); size > 0 {
			out.WriteRune(r)
			s = s[size:]
		} else {
			out.WriteByte(s[0])
			s = s[1:]
		}
	}
	return out.String()
}
