package syntax

import (
	"bytes"
	"strconv"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken       tokenKind = iota // the end of the text, or anything after a fault
	nameToken                       // edge, m#edge#bf
	variableToken                   // X, _, ?x
	numberToken                     // without a sign
	stringToken                     // value is its content
	keywordToken                    // #count, @prefix, and a language tag
	iriToken                        // value is the IRI, with any prefix expanded
	namespaceToken                  // ex: in a declaration
	signToken                       // punctuation and operators
)

type token struct {
	kind  tokenKind
	at    int
	text  []byte
	value string
}

// A lexer reads the tokens of a text, or of the part of it that is in memory.
// It keeps the first fault, and from then on gives only the end.
type lexer struct {
	src    []byte
	origin place // of src[0]
	pos    int
	token  token
	err    *Error
	// more says that text follows src, and starved that the lexer has looked for it.
	more, starved bool

	prefixes  map[string]string // nil outside the RDF dialect
	declaring bool              // a prefix comes next
}

func (l *lexer) fail(at int, message, hint string) {
	if l.err == nil {
		l.err = l.origin.errorIn(l.src, at, message)
		l.err.Hint = hint
	}
	l.token = token{at: at}
}

// void reports whether what was read is not to be acted on: it has a fault, or
// must be read again with more of the text.
func (l *lexer) void() bool { return l.err != nil || l.starved && l.more }

// check fails at a place if err is not nil.
func (l *lexer) check(at int, err error) {
	if err != nil && l.err == nil {
		l.fail(at, err.Error(), "")
		l.err.cause = err
	}
}

// peek returns the byte at an offset, or 0 past the end.
func (l *lexer) peek(at int) byte {
	if at < len(l.src) {
		return l.src[at]
	}
	l.starved = true
	return 0
}

// span returns the offset of the first byte from at on that is not in a class.
func (l *lexer) span(at int, class func(byte) bool) int {
	for class(l.peek(at)) {
		at++
	}
	return at
}

// next moves to the next token.
func (l *lexer) next() {
	l.skipSpace()
	start := l.pos
	found := token{at: start}
	switch c := l.peek(start); {
	case l.err != nil || start == len(l.src):
	case l.prefixes != nil && l.scanRDF(&found):
	case isLetter(c) || c == '_':
		found.kind, l.pos = variableToken, l.span(start, isNamePart)
		if isLower(l.peek(l.span(start, func(c byte) bool { return c == '_' }))) {
			found.kind = nameToken
		}
	case isDigit(c):
		found.kind, l.pos = numberToken, l.scanNumber(start)
	case c == '"':
		found.kind, found.value = stringToken, l.scanString()
	case c == '#' && isLetter(l.peek(start+1)):
		found.kind, l.pos = keywordToken, l.span(start+1, isLetter)
	default:
		found.kind, l.pos = signToken, l.scanSign(start)
	}
	if l.err == nil {
		found.text = l.src[start:l.pos]
		l.token = found
	}
}

func (l *lexer) skipSpace() {
	for l.err == nil {
		l.pos = l.span(l.pos, isSpace)
		switch c := l.peek(l.pos); {
		case c == '%' && l.peek(l.pos+1) == '*':
			length := bytes.Index(l.src[l.pos+2:], []byte("*%"))
			if length < 0 {
				l.starved = true
				l.fail(l.pos, "the comment is not closed", "a comment that starts with %* ends with *%")
				return
			}
			l.pos += length + len("%**%")
		case c == '%', c == '#' && l.prefixes != nil && !isLetter(l.peek(l.pos+1)):
			for l.pos < len(l.src) && !isLineEnd(l.src[l.pos]) {
				l.pos++
			}
		default:
			return
		}
	}
}

func (l *lexer) scanNumber(start int) (end int) {
	end = l.span(start, isDigit)
	if l.peek(end) == '.' && isDigit(l.peek(end+1)) {
		end = l.span(end+1, isDigit)
	}
	if l.peek(end)|' ' == 'e' {
		digits := end + 1
		if c := l.peek(digits); c == '+' || c == '-' {
			digits++
		}
		if isDigit(l.peek(digits)) {
			end = l.span(digits, isDigit)
		}
	}
	return end
}

func (l *lexer) scanString() string {
	var content []byte
	for at := l.pos + 1; ; {
		switch c := l.peek(at); {
		case c == '"':
			l.pos = at + 1
			return string(content)
		case c == '\n' || at >= len(l.src):
			l.fail(l.pos, "the string is not closed", `write a line break within a string as \n`)
			return ""
		case c == '\\':
			r, length := l.escape(at)
			if length == 0 {
				l.fail(at, "unknown escape in a string", `the escapes are \" \\ \n \r \t \uXXXX and \UXXXXXXXX`)
				return ""
			}
			content, at = utf8.AppendRune(content, r), at+length
		default:
			content, at = append(content, c), at+1
		}
	}
}

// escape returns the character that a backslash starts, and the length of its
// spelling, which is zero if it has no meaning.
func (l *lexer) escape(at int) (r rune, length int) {
	const longest = len(`\U0010FFFF`)
	l.peek(at + longest - 1)
	text := string(l.src[at:min(at+longest, len(l.src))])
	if len(text) < 2 || bytes.IndexByte([]byte(`"\nrtuU`), text[1]) < 0 {
		return 0, 0
	}
	r, _, rest, err := strconv.UnquoteChar(text, '"')
	if err != nil {
		return 0, 0
	}
	return r, len(text) - len(rest)
}

func (l *lexer) scanSign(start int) (end int) {
	c := l.src[start]
	switch string([]byte{c, l.peek(start + 1)}) {
	case ":-", "..", "**", "<=", ">=", "!=", "<>", "==", "^^":
		return start + 2
	}
	if c <= ' ' || c > '~' {
		l.peek(start + utf8.UTFMax - 1)
		_, size := utf8.DecodeRune(l.src[start:])
		l.fail(start, "unexpected character "+shortened(l.src[start:start+size]),
			"names and variables are ASCII; put other text between double quotes")
	}
	return start + 1
}

func isLower(c byte) bool   { return c-'a' < 26 }
func isLetter(c byte) bool  { return isLower(c | ' ') }
func isDigit(c byte) bool   { return c-'0' < 10 }
func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }
func isSpace(c byte) bool   { return c == ' ' || c-'\t' <= '\r'-'\t' }

func isNamePart(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' || c == '\'' || c == '#' }

// IsName reports whether s can name a predicate or be a symbol.
func IsName(s string) bool {
	first := 0
	for first < len(s) && s[first] == '_' {
		first++
	}
	if first == len(s) || !isLower(s[first]) || s == "not" {
		return false
	}
	for i := first; i < len(s); i++ {
		if !isNamePart(s[i]) {
			return false
		}
	}
	return true
}
