// Package xpathre runs XPath's regular expressions by translating them to Go's,
// so that a match takes time linear in the text. The price is back-references
// and counts above 1000, which are refused.
package xpathre

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
)

// ErrInvalid is the error for a pattern or flags that XPath does not allow. Any
// other error is for a valid pattern that is not supported.
var ErrInvalid = errors.New("invalid regular expression")

// A Regexp is a compiled pattern with its flags.
type Regexp struct {
	re           *regexp.Regexp
	verbatim     bool // the flag q
	matchesEmpty bool
	// literal is the only text that the pattern matches, wherever it stands, or "".
	literal string
}

// Compile reads a pattern under any of the flags s, m, i, x and q.
func Compile(pattern, flags string) (*Regexp, error) {
	if strings.Trim(flags, "smixq") != "" {
		return nil, ErrInvalid
	}
	has := func(flag string) bool { return strings.Contains(flags, flag) }
	t := translator{rest: pattern, dotAll: has("s"), foldCase: has("i"), spaced: has("x")}
	if has("i") {
		t.out.WriteString("(?i)")
	}
	if has("m") {
		t.out.WriteString("(?m)")
	}
	if has("q") {
		t.out.WriteString(regexp.QuoteMeta(pattern))
	} else {
		t.translate()
	}
	var re *regexp.Regexp
	if t.err == nil {
		re, t.err = regexp.Compile(t.out.String())
	}
	if limit := (*syntax.Error)(nil); errors.As(t.err, &limit) {
		t.err = errTooLarge // the translation is valid, so it has met a limit
	}
	switch {
	case errors.Is(t.err, ErrInvalid):
		return nil, t.err
	case t.err != nil:
		return nil, fmt.Errorf("the regular expression %.80q is not supported: %w", pattern, t.err)
	}
	r := &Regexp{re: re, verbatim: has("q"), matchesEmpty: re.MatchString("")}
	if t.out.String() == regexp.QuoteMeta(pattern) {
		r.literal = pattern
	}
	return r, nil
}

var errTooLarge = errors.New("it is too large, or repeats something more than 1000 times")

// Matches reports whether some part of text matches.
func (r *Regexp) Matches(text string) bool {
	if r.literal != "" {
		return strings.Contains(text, r.literal)
	}
	return r.re.MatchString(text)
}

// Replace is fn:replace. It asks reserve before it takes memory. It fails if
// that refuses, if the replacement is malformed, or if the pattern matches "".
func (r *Regexp) Replace(text, replacement string, reserve func(bytes int) bool) (string, bool) {
	pieces, ok := r.parseReplacement(replacement)
	if !ok || r.matchesEmpty {
		return "", false
	}
	matches := r.re.FindAllStringSubmatchIndex(text, firstMatches)
	for limit := firstMatches; len(matches) == limit; matches = r.re.FindAllStringSubmatchIndex(text, limit) {
		if limit *= 8; !reserve(min(limit, len(text)) * (24 + 8*len(matches[0]))) {
			return "", false
		}
	}
	if matches == nil {
		return text, true
	}
	size := len(text)
	for _, match := range matches {
		for _, p := range pieces {
			size += len(p.expand(text, match))
		}
		size -= match[1] - match[0]
	}
	if !reserve(size) {
		return "", false
	}
	var out strings.Builder
	out.Grow(size)
	done := 0
	for _, match := range matches {
		out.WriteString(text[done:match[0]])
		for _, p := range pieces {
			out.WriteString(p.expand(text, match))
		}
		done = match[1]
	}
	out.WriteString(text[done:])
	return out.String(), true
}

// firstMatches is how many matches are sought before memory is reserved for more.
const firstMatches = 256

// A piece of a replacement is a text, or if that is empty a group.
type piece struct {
	text  string
	group int
}

func (p piece) expand(text string, match []int) string {
	if p.text != "" || 2*p.group >= len(match) || match[2*p.group] < 0 {
		return p.text
	}
	return text[match[2*p.group]:match[2*p.group+1]]
}

func (r *Regexp) parseReplacement(rest string) (pieces []piece, ok bool) {
	for rest != "" {
		special := strings.IndexAny(rest, `\$`)
		switch {
		case special < 0 || r.verbatim:
			return append(pieces, piece{text: rest}), true
		case special > 0:
			pieces, rest = append(pieces, piece{text: rest[:special]}), rest[special:]
		case strings.HasPrefix(rest, `\\`) || strings.HasPrefix(rest, `\$`):
			pieces, rest = append(pieces, piece{text: rest[1:2]}), rest[2:]
		case rest[0] == '$' && startsWithDigit(rest[1:]):
			// Further digits belong to the number as long as it names a group.
			group := int(rest[1] - '0')
			for rest = rest[2:]; startsWithDigit(rest) && group*10+int(rest[0]-'0') <= max(r.re.NumSubexp(), 9); rest = rest[1:] {
				group = group*10 + int(rest[0]-'0')
			}
			pieces = append(pieces, piece{group: group})
		default:
			return nil, false
		}
	}
	return pieces, true
}

func startsWithDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }
