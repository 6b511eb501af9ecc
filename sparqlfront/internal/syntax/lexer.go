package syntax

import (
	"strings"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endOfText    tokenKind = iota
	word                   // a keyword, if it is anything
	punctuation            // an operator or a bracket
	iriRef                 // <...>
	prefixedName           // ex:name or ex:
	blankLabel             // _:name
	variable               // ?name or $name
	languageTag            // @en
	quoted                 // a string in any of the four kinds of quotes
	integer
	decimal
	double
	malformed // the lexer's fault says why
)

// A token is a piece of the text exactly as written.
type token struct {
	kind  tokenKind
	text  string
	start int
}

func (t token) end() int { return t.start + len(t.text) }

// A lexer cuts a text into tokens by the longest match. Copying one saves its
// place.
type lexer struct {
	text  string
	at    int
	fault string
	// No prefixed name starts before noPrefixUntil. Remembering that keeps a
	// run such as a.a.a.a from being scanned once for each word.
	noPrefixUntil int
}

// peek returns the byte at i, or 0 past the end.
func (l *lexer) peek(i int) byte {
	if i < len(l.text) {
		return l.text[i]
	}
	return 0
}

func (l *lexer) next() token {
	l.skipSpace()
	start := l.at
	if start == len(l.text) {
		return token{kind: endOfText, start: start}
	}
	kind, end := l.scan(start)
	l.at = end
	return token{kind, l.text[start:end], start}
}

func (l *lexer) skipSpace() {
	for {
		switch l.peek(l.at) {
		case ' ', '\t', '\r', '\n':
			l.at++
		case '#':
			n := strings.IndexAny(l.text[l.at:], "\r\n")
			if n < 0 {
				n = len(l.text) - l.at
			}
			l.at += n
		default:
			return
		}
	}
}

// scan returns the kind and the end of the token that starts at i.
func (l *lexer) scan(i int) (tokenKind, int) {
	c, after := l.text[i], l.peek(i+1)
	switch c {
	case '{', '}', '(', ')', '[', ']', ',', ';', '*', '/', '=':
		return punctuation, i + 1
	case '<':
		if end := l.iriEnd(i); end > 0 {
			return iriRef, end
		}
		fallthrough
	case '>', '!':
		if after == '=' {
			return punctuation, i + 2
		}
		return punctuation, i + 1
	case '|', '^', '&':
		if after == c {
			return punctuation, i + 2
		}
		return punctuation, i + 1
	case '?', '$':
		if end := l.variableEnd(i + 1); end > i+1 {
			return variable, end
		}
		return punctuation, i + 1
	case '"', '\'':
		return l.scanQuoted(i)
	case '@':
		return l.scanLanguageTag(i)
	case '_':
		if r, _ := l.runeAt(i + 2); after == ':' && isNameStartOrDigit(r) {
			return blankLabel, l.nameEnd(i + 2)
		}
		return l.malformed(i, "expected a blank node label such as _:a")
	case '+', '-', '.', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		return l.scanNumber(i)
	}
	return l.scanName(i)
}

func (l *lexer) malformed(i int, fault string) (tokenKind, int) {
	_, size := l.runeAt(i)
	l.fault = fault
	return malformed, i + size
}

func (l *lexer) runeAt(i int) (rune, int) {
	if c := l.peek(i); c < utf8.RuneSelf {
		return rune(c), 1
	}
	return utf8.DecodeRuneInString(l.text[i:])
}

// iriEnd returns 0 if the angle bracket at i opens no IRI.
func (l *lexer) iriEnd(i int) int {
	for i++; ; i++ {
		switch c := l.peek(i); {
		case c == '>':
			return i + 1
		case c == '\\' && l.peek(i+1)|0x20 == 'u':
		case !allowedInIRI(c):
			return 0
		}
	}
}

func (l *lexer) variableEnd(i int) int {
	if r, _ := l.runeAt(i); !isNameStartOrDigit(r) {
		return i
	}
	for {
		r, size := l.runeAt(i)
		if r == '-' || !isNameChar(r) {
			return i
		}
		i += size
	}
}

// nameEnd passes over name characters and the full stops between them.
func (l *lexer) nameEnd(i int) int {
	for end := i; ; {
		r, size := l.runeAt(i)
		i += size
		if isNameChar(r) {
			end = i
		} else if r != '.' {
			return end
		}
	}
}

func (l *lexer) scanName(i int) (tokenKind, int) {
	first, _ := l.runeAt(i)
	if first == ':' {
		return prefixedName, l.localEnd(i + 1)
	}
	if isLetter(first) && i >= l.noPrefixUntil {
		end := l.nameEnd(i)
		if l.peek(end) == ':' {
			return prefixedName, l.localEnd(end + 1)
		}
		l.noPrefixUntil = end
	}
	end := i
	for isASCIILetter(l.peek(end)) || end > i && l.peek(end) == '_' {
		end++
	}
	if end == i {
		return l.malformed(i, "")
	}
	// Only the hash functions have digits in their names: LIMIT1 is two tokens.
	if name := l.text[i:end]; strings.EqualFold(name, "SHA") || strings.EqualFold(name, "MD") {
		end = l.digitsEnd(end)
	}
	return word, end
}

// localEnd passes over the part of a prefixed name after the colon.
func (l *lexer) localEnd(start int) int {
	for i, end := start, start; ; end = i {
		for i > start && l.peek(i) == '.' {
			i++
		}
		switch r, size := l.runeAt(i); {
		case r == ':' || isNameStartOrDigit(r) || i > start && isNameChar(r):
			i += size
		case r == '%' && isHex(l.peek(i+1)) && isHex(l.peek(i+2)):
			i += 3
		case r == '\\' && strings.IndexByte(`_~.-!$&'()*+,;=/?#@%`, l.peek(i+1)) >= 0:
			i += 2
		default:
			return end
		}
	}
}

func (l *lexer) scanQuoted(start int) (tokenKind, int) {
	quotes := l.text[start : start+quoteWidth(l.text[start:])]
	for i := start + len(quotes); i < len(l.text); i++ {
		switch c := l.text[i]; {
		case c == '\\':
			i++
		case c == quotes[0] && strings.HasPrefix(l.text[i:], quotes):
			return quoted, i + len(quotes)
		case (c == '\n' || c == '\r') && len(quotes) == 1:
			return l.malformed(start, "this string is not closed on its line; only triple quotes may span lines")
		}
	}
	return l.malformed(start, "this string is never closed")
}

// quoteWidth tells whether a string opens with one quotation mark or three.
func quoteWidth(s string) int {
	if len(s) >= 3 && s[1] == s[0] && s[2] == s[0] {
		return 3
	}
	return 1
}

func (l *lexer) scanLanguageTag(start int) (tokenKind, int) {
	i := start + 1
	for isASCIILetter(l.peek(i)) {
		i++
	}
	if i == start+1 {
		return l.malformed(start, "expected a language tag such as @en")
	}
	for l.peek(i) == '-' && isAlphanumeric(l.peek(i+1)) {
		for i++; isAlphanumeric(l.peek(i)); {
			i++
		}
	}
	return languageTag, i
}

// scanNumber also returns a sign or a full stop that starts no number.
func (l *lexer) scanNumber(start int) (tokenKind, int) {
	digits := start
	if c := l.text[start]; c == '+' || c == '-' {
		digits++
	}
	kind, end := integer, l.digitsEnd(digits)
	if l.peek(end) == '.' {
		if fraction := l.digitsEnd(end + 1); fraction > end+1 || end > digits && l.exponentEnd(fraction) > fraction {
			kind, end = decimal, fraction
		}
	}
	if end == digits {
		return punctuation, start + 1
	}
	if exponent := l.exponentEnd(end); exponent > end {
		return double, exponent
	}
	return kind, end
}

func (l *lexer) digitsEnd(i int) int {
	for isDigit(l.peek(i)) {
		i++
	}
	return i
}

func (l *lexer) exponentEnd(start int) int {
	if l.peek(start)|0x20 != 'e' {
		return start
	}
	i := start + 1
	if c := l.peek(i); c == '+' || c == '-' {
		i++
	}
	if !isDigit(l.peek(i)) {
		return start
	}
	return l.digitsEnd(i)
}
