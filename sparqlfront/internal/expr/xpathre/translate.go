package xpathre

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	end = -1 // in place of a character
	// maxTranslation bounds the Go pattern, in which one \w takes some kilobytes.
	maxTranslation = 4 << 20
	maxNesting     = 100 // of character classes
	whiteSpace     = " \t\n\r"
)

// A translator turns an XPath pattern into a Go one. It spells out every
// character class, because the two disagree on most that have a name.
type translator struct {
	rest                     string
	dotAll, foldCase, spaced bool

	// closed tells of each capturing group so far whether it has ended.
	closed     []bool
	refersBack bool
	classDepth int
	out        strings.Builder
	err        error
}

func (t *translator) fail(err error) {
	t.err, t.rest = cmp.Or(t.err, err), ""
}

// skipSpace applies the flag x.
func (t *translator) skipSpace() {
	if t.spaced && t.classDepth == 0 {
		t.rest = strings.TrimLeft(t.rest, whiteSpace)
	}
}

func (t *translator) next() rune {
	if t.skipSpace(); t.rest == "" {
		return end
	}
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	return r
}

func (t *translator) accept(prefix string) (found bool) {
	t.skipSpace()
	t.rest, found = strings.CutPrefix(t.rest, prefix)
	return found
}

// untilBrace consumes the text up to a closing brace.
func (t *translator) untilBrace() string {
	var text strings.Builder
	for r := t.next(); r != '}'; r = t.next() {
		if r == end {
			t.fail(ErrInvalid)
			break
		}
		text.WriteRune(r)
	}
	return text.String()
}

func (t *translator) translate() {
	var open []int // the numbers of the groups, 0 for one that does not capture
	repeatable := false
	for r := t.next(); r != end; r = t.next() {
		followsAtom := repeatable
		repeatable = !strings.ContainsRune("(|*+?{", r)
		switch r {
		case '(':
			if t.accept("?:") {
				open = append(open, 0)
				t.out.WriteString("(?:")
			} else {
				t.closed = append(t.closed, false)
				open = append(open, len(t.closed))
				t.out.WriteByte('(')
			}
		case ')':
			if len(open) == 0 {
				t.fail(ErrInvalid)
				return
			}
			if number := open[len(open)-1]; number > 0 {
				t.closed[number-1] = true
			}
			open = open[:len(open)-1]
			t.out.WriteByte(')')
		case '*', '+', '?', '{':
			if !followsAtom {
				t.fail(ErrInvalid)
			}
			t.quantifier(r)
		default:
			t.atom(r)
		}
		if t.out.Len() > maxTranslation {
			t.fail(errTooLarge)
		}
	}
	if len(open) > 0 {
		t.fail(ErrInvalid)
	}
}

func (t *translator) quantifier(r rune) {
	t.out.WriteRune(r)
	if r == '{' {
		from, to, isRange := strings.Cut(t.untilBrace(), ",")
		least := t.count(from)
		t.out.WriteString(strconv.Itoa(least))
		if isRange {
			t.out.WriteByte(',')
		}
		if to != "" {
			if t.count(to) < least {
				t.fail(ErrInvalid)
			}
			t.out.WriteString(strconv.Itoa(t.count(to)))
		}
		t.out.WriteByte('}')
	}
	if t.accept("?") {
		t.out.WriteByte('?')
	}
}

func (t *translator) count(digits string) int {
	n, err := strconv.ParseUint(digits, 10, 16)
	if errors.Is(err, strconv.ErrSyntax) {
		t.fail(ErrInvalid)
	}
	return int(n) // if out of range, a count that Go refuses
}

func (t *translator) atom(r rune) {
	switch r {
	case '^', '$', '|':
		t.out.WriteRune(r)
	case ']', '}':
		t.fail(ErrInvalid)
	case '.':
		if t.dotAll {
			t.out.WriteString(`(?s:.)`)
		} else {
			t.out.WriteString(`[^\n\r]`)
		}
	case '[':
		t.class().writeTo(&t.out)
	case '\\':
		if t.skipSpace(); startsWithDigit(t.rest) {
			t.backReference()
		} else if single, several := t.escape(); single == end {
			several.writeTo(&t.out)
		} else {
			t.out.WriteString(regexp.QuoteMeta(string(single)))
		}
	default:
		t.out.WriteString(regexp.QuoteMeta(string(r)))
	}
}

// backReference reads a number. Further digits belong to it as long as it names
// a group that has begun.
func (t *translator) backReference() {
	number := int(t.next() - '0')
	for t.skipSpace(); number > 0 && startsWithDigit(t.rest) && number*10+int(t.rest[0]-'0') <= len(t.closed); t.skipSpace() {
		number = number*10 + int(t.next()-'0')
	}
	if number == 0 || number > len(t.closed) || !t.closed[number-1] {
		t.fail(ErrInvalid)
	}
	t.refersBack = true
	fmt.Fprintf(&t.out, "(?P<%d>)", number)
}

// escape reads what follows a backslash: one character, or else a set.
func (t *translator) escape() (rune, charSet) {
	r := t.next()
	if at := strings.IndexRune("nrt", r); at >= 0 {
		return rune("\n\r\t"[at]), nil
	}
	if strings.ContainsRune(`\|.?*+(){}-[]^$`, r) {
		return r, nil
	}
	const nameStart = `:A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}` +
		`\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}`
	var set charSet
	switch r {
	case 's', 'S':
		set = goClass(`[ \t\n\r]`)
	case 'd', 'D':
		set = goClass(`\p{Nd}`)
	case 'w', 'W':
		set = goClass(`[\p{L}\p{M}\p{N}\p{S}]`)
	case 'i', 'I':
		set = goClass(`[` + nameStart + `]`)
	case 'c', 'C':
		set = goClass(`[-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}` + nameStart + `]`)
	case 'p', 'P':
		set = t.property()
	default:
		t.fail(ErrInvalid)
	}
	if r < 'a' {
		set = set.complement()
	}
	return end, set
}

func (t *translator) property() charSet {
	if !t.accept("{") {
		t.fail(ErrInvalid)
	}
	name := t.untilBrace()
	if blockName, isBlock := strings.CutPrefix(name, "Is"); isBlock {
		set := block(blockName)
		if set == nil {
			t.fail(fmt.Errorf("the Unicode block %.40q is not known", blockName))
		}
		return set
	}
	const categories = " L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn "
	if len(name) > 2 || !strings.Contains(categories, " "+name+" ") {
		t.fail(ErrInvalid)
		return nil
	}
	return goClass(`\p{` + name + `}`)
}

// class reads what follows an opening bracket.
func (t *translator) class() charSet {
	if t.classDepth++; t.classDepth > maxNesting {
		t.fail(errTooLarge)
	}
	defer func() { t.classDepth-- }()
	negated := t.accept("^")
	set := t.classPart()
	for t.rest != "" && t.rest[0] != ']' && !strings.HasPrefix(t.rest, "-[") {
		if set = append(set, t.classPart()...); len(set) > maxTranslation {
			t.fail(errTooLarge)
		}
	}
	if set = set.normalised(); negated {
		set = set.complement()
	}
	if t.accept("-[") {
		set = append(set.complement(), t.class()...).normalised().complement()
	}
	if !t.accept("]") {
		t.fail(ErrInvalid)
	}
	return set
}

// classPart reads a character, a range or an escape. The flag i reaches the
// first two, but not \p{Lu}.
func (t *translator) classPart() charSet {
	first, set := t.classChar()
	if first == end {
		return set
	}
	last := first
	if !strings.HasPrefix(t.rest, "-]") && !strings.HasPrefix(t.rest, "-[") && !strings.HasPrefix(t.rest, "--[") && t.accept("-") {
		if last, _ = t.classChar(); last < first {
			t.fail(ErrInvalid)
			return nil
		}
	}
	if t.foldCase {
		return goClass(fmt.Sprintf(`(?i)[\x{%x}-\x{%x}]`, first, last))
	}
	return charSet{{first, last}}
}

func (t *translator) classChar() (rune, charSet) {
	r := t.next()
	switch r {
	case '\\':
		return t.escape()
	case '[', ']', end:
		t.fail(ErrInvalid)
	}
	return r, nil
}
