package xpathre

import (
	"context"
	"errors"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A backtracker matches a pattern with back-references, which no automaton can.
// In its tree a back-reference is an empty group that is named after a number.
type backtracker struct {
	tree     *syntax.Regexp
	foldCase bool
	groups   int
	// numbers has, for each group of the tree, its own or the one it refers to.
	numbers []int
}

func newBacktracker(translation string, foldCase bool) (*backtracker, error) {
	tree, err := syntax.Parse(translation, syntax.Perl)
	if err != nil {
		return nil, err
	}
	b := &backtracker{tree: tree, foldCase: foldCase, numbers: []int{0}}
	for _, name := range tree.CapNames()[1:] {
		number, err := strconv.Atoi(name)
		if err != nil {
			b.groups++
			number = b.groups
		}
		b.numbers = append(b.numbers, number)
	}
	return b, nil
}

// maxDepth bounds the stack, which grows with the length of a match.
const maxDepth = 50_000

var errTooDeep = errors.New("it has a back-reference, and a match grows too long")

// An attempt is one search of a text.
type attempt struct {
	*backtracker
	ctx          context.Context
	text         string
	spans        []int // the start and end of each group, or -1
	depth, steps int
	err          error
}

// A continuation matches the rest of the pattern from an offset.
type continuation = func(at int) bool

// find returns the spans of the first matches that do not overlap.
func (b *backtracker) find(ctx context.Context, text string, most int) (matches [][]int, _ error) {
	a := attempt{backtracker: b, ctx: ctx, text: text}
	for from := 0; from <= len(text) && len(matches) < most && a.err == nil; {
		if a.spans == nil {
			a.spans = slices.Repeat([]int{-1}, 2*(b.groups+1))
		}
		_, size := utf8.DecodeRuneInString(text[from:])
		next := from + max(size, 1)
		if a.match(b.tree, from, func(to int) bool { a.spans[0], a.spans[1] = from, to; return true }) {
			matches, next, a.spans = append(matches, a.spans), max(next, a.spans[1]), nil
		}
		from = next
	}
	return matches, a.err
}

// match reports whether re matches at an offset in a way that then accepts. If
// not, it leaves the spans as they were.
func (a *attempt) match(re *syntax.Regexp, at int, then continuation) bool {
	if a.steps++; a.depth == maxDepth {
		a.err = errTooDeep
	} else if a.steps%4096 == 0 && a.err == nil {
		a.err = a.ctx.Err()
	}
	a.depth++
	matched := a.err == nil && a.step(re, at, then)
	a.depth--
	return matched
}

func (a *attempt) step(re *syntax.Regexp, at int, then continuation) bool {
	switch re.Op {
	case syntax.OpConcat:
		return a.sequence(re.Sub, at, then)
	case syntax.OpAlternate:
		return slices.ContainsFunc(re.Sub, func(branch *syntax.Regexp) bool { return a.match(branch, at, then) })
	case syntax.OpCapture:
		return a.group(re, at, then)
	case syntax.OpQuest:
		return a.repeat(re, 0, 1, at, then)
	case syntax.OpStar:
		return a.repeat(re, 0, -1, at, then)
	case syntax.OpPlus:
		return a.repeat(re, 1, -1, at, then)
	case syntax.OpRepeat:
		return a.repeat(re, re.Min, re.Max, at, then)
	case syntax.OpLiteral:
		return a.literal(string(re.Rune), re.Flags&syntax.FoldCase != 0, at, then)
	case syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		r, size := utf8.DecodeRuneInString(a.text[at:])
		return size > 0 && admits(re, r) && then(at+size)
	case syntax.OpBeginText, syntax.OpBeginLine:
		return (at == 0 || re.Op == syntax.OpBeginLine && a.text[at-1] == '\n') && then(at)
	case syntax.OpEndText, syntax.OpEndLine:
		return (at == len(a.text) || re.Op == syntax.OpEndLine && a.text[at] == '\n') && then(at)
	default:
		return re.Op == syntax.OpEmptyMatch && then(at)
	}
}

func admits(re *syntax.Regexp, r rune) bool {
	if re.Op != syntax.OpCharClass {
		return re.Op == syntax.OpAnyChar || r != '\n'
	}
	i, isBound := slices.BinarySearch(re.Rune, r) // the first and last of each range
	return isBound || i%2 == 1
}

func (a *attempt) sequence(parts []*syntax.Regexp, at int, then continuation) bool {
	if len(parts) == 0 {
		return then(at)
	}
	return a.match(parts[0], at, func(next int) bool { return a.sequence(parts[1:], next, then) })
}

func (a *attempt) group(re *syntax.Regexp, at int, then continuation) bool {
	span := a.spans[2*a.numbers[re.Cap]:]
	if re.Name != "" { // a group that took no part is referred to as ""
		return a.literal(a.text[max(span[0], 0):max(span[1], 0)], a.foldCase, at, then)
	}
	return a.match(re.Sub[0], at, func(next int) bool {
		from, to := span[0], span[1]
		if span[0], span[1] = at, next; then(next) {
			return true
		}
		span[0], span[1] = from, to
		return false
	})
}

// repeat matches the operand of re between least and most times; a negative
// most is no bound.
func (a *attempt) repeat(re *syntax.Regexp, least, most, at int, then continuation) bool {
	again := func() bool {
		return most != 0 && a.match(re.Sub[0], at, func(next int) bool {
			if next == at && least <= 1 { // a further round would never end
				return then(next)
			}
			return a.repeat(re, least-1, most-1, next, then)
		})
	}
	switch {
	case least > 0:
		return again()
	case re.Flags&syntax.NonGreedy != 0:
		return then(at) || again()
	}
	return again() || then(at)
}

func (a *attempt) literal(want string, foldCase bool, at int, then continuation) bool {
	if !foldCase {
		return strings.HasPrefix(a.text[at:], want) && then(at+len(want))
	}
	for _, r := range want {
		found, size := utf8.DecodeRuneInString(a.text[at:])
		if size == 0 || !strings.EqualFold(string(r), string(found)) {
			return false
		}
		at += size
	}
	return then(at)
}
