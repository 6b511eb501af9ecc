// Package xpathre runs XPath's regular expressions by translating them to Go's,
// so that a match takes time linear in the text. Only a pattern with a
// back-reference is matched by backtracking. Counts above 1000 are refused.
package xpathre

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

// ErrInvalid is the error for a pattern or flags that XPath does not allow. One
// that is valid and meets a limit gives errors.ErrUnsupported.
var ErrInvalid = errors.New("invalid regular expression")

// A Regexp is a compiled pattern with its flags.
type Regexp struct {
	// One of linear and backtracker is set.
	linear      *regexp.Regexp
	backtracker *backtracker

	pattern  string
	groups   int
	verbatim bool // the flag q
	// isLiteral says that the pattern matches its own text and no other, and
	// isFolded that it is such a text in ASCII, but matches it in any case.
	isLiteral, isFolded bool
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
	r := &Regexp{pattern: pattern, groups: len(t.closed), verbatim: has("q")}
	quoted := regexp.QuoteMeta(pattern)
	r.isLiteral, r.isFolded = t.out.String() == quoted, t.out.String() == "(?i)"+quoted && 0 < len(pattern) && len(pattern) <= mostFolded && isASCII(pattern)
	switch {
	case t.err != nil:
	case t.refersBack:
		r.backtracker, t.err = newBacktracker(t.out.String(), t.foldCase)
	default:
		r.linear, t.err = regexp.Compile(t.out.String())
	}
	if limit := (*syntax.Error)(nil); errors.As(t.err, &limit) {
		t.err = errTooLarge // the translation is valid, so it has met a limit
	}
	switch {
	case errors.Is(t.err, ErrInvalid):
		return nil, t.err
	case t.err != nil:
		return nil, r.refusal(t.err)
	}
	return r, nil
}

// mostFolded is the longest pattern that is compared at every offset of a text.
const mostFolded = 64

var errTooLarge = errors.New("it is too large, or repeats something more than 1000 times")

func (r *Regexp) refusal(reason error) error {
	return refusal{fmt.Errorf("the regular expression %.80q is not supported: %w", r.pattern, reason)}
}

type refusal struct{ error }

func (refusal) Is(target error) bool { return target == errors.ErrUnsupported }

// Matches reports whether some part of text matches.
func (r *Regexp) Matches(ctx context.Context, text string) (bool, error) {
	switch {
	case r.isLiteral:
		return strings.Contains(text, r.pattern), nil
	case r.isFolded && isASCII(text):
		return containsFolded(text, r.pattern), nil
	case r.linear != nil:
		return r.linear.MatchString(text), nil
	}
	matches, err := r.find(ctx, text, 1)
	return matches != nil, err
}

func isASCII(text string) bool {
	var all byte
	for i := range len(text) {
		all |= text[i]
	}
	return all < utf8.RuneSelf
}

func containsFolded(text, part string) bool {
	const caseBit = 'a' - 'A'
	for i := 0; i+len(part) <= len(text); i++ {
		if text[i]|caseBit == part[0]|caseBit && strings.EqualFold(text[i:i+len(part)], part) {
			return true
		}
	}
	return false
}

func (r *Regexp) find(ctx context.Context, text string, most int) ([][]int, error) {
	if r.linear != nil {
		return r.linear.FindAllStringSubmatchIndex(text, most), nil
	}
	matches, err := r.backtracker.find(ctx, text, most)
	if errors.Is(err, errTooDeep) {
		err = r.refusal(err)
	}
	return matches, err
}

// Replace is fn:replace. It asks reserve before it takes memory. It is not ok if
// that refuses, if the replacement is malformed, or if the pattern matches "".
func (r *Regexp) Replace(ctx context.Context, text, replacement string, reserve func(bytes int) bool) (_ string, ok bool, _ error) {
	pieces, ok := r.parseReplacement(replacement)
	if empty, err := r.Matches(ctx, ""); !ok || empty || err != nil {
		return "", false, err
	}
	for limit := firstMatches; ; {
		matches, err := r.find(ctx, text, limit)
		if err != nil {
			return "", false, err
		}
		if len(matches) < limit {
			text, ok = substitute(text, matches, pieces, reserve)
			return text, ok, nil
		}
		if limit *= 8; !reserve(min(limit, len(text)) * (24 + 8*len(matches[0]))) {
			return "", false, nil
		}
	}
}

func substitute(text string, matches [][]int, pieces []piece, reserve func(bytes int) bool) (string, bool) {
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
			for rest = rest[2:]; startsWithDigit(rest) && group*10+int(rest[0]-'0') <= max(r.groups, 9); rest = rest[1:] {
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
