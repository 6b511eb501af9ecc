package xpathre_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/sparqlfront/internal/expr/xpathre"
)

const failure = "(failure)"

func compile(t *testing.T, pattern, flags string) *xpathre.Regexp {
	t.Helper()
	re, err := xpathre.Compile(pattern, flags)
	if err != nil {
		t.Fatal(pattern, err)
	}
	return re
}

func matches(t *testing.T, re *xpathre.Regexp, text string) bool {
	t.Helper()
	found, err := re.Matches(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func replace(t *testing.T, re *xpathre.Regexp, text, replacement string) string {
	t.Helper()
	replaced, ok, err := re.Replace(t.Context(), text, replacement, func(int) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	if !ok {
		return failure
	}
	return replaced
}

func TestPatternsMeanWhatXPathSays(t *testing.T) {
	// A pattern, its flags, a text that matches and one that does not.
	for _, c := range [][4]string{
		{`bra`, "", "abra", "bar"},
		{`^a.c$`, "", "aéc", "a\rc"},
		{`^a.c$`, "s", "a\nc", "a\nc\n"},
		{`^b$`, "m", "a\nb\nc", "ab"},
		{`^ a b{1, 2} [ ]c$`, "x", "abb c", "abbc"},
		{`a\ sb`, "x", "a b", "asb"},
		{`a.[`, "q", "a.[", "ab["},
		{`aAk`, "i", "aaaK", "aaa"},
		{`ok`, "i", "O\u212A", "ök"},
		{`@b`, "i", "a@B", "a`b"},
		{`A.B`, "qi", "a.b", "axb"},
		{`^\d$`, "", "٣", "x"},
		{`^\w+$`, "", "é+1", "a_b"},
		{`^\s$`, "", "\t", "\f"},
		{`^\i\c*$`, "", "x:a-1", "1a"},
		{`^[\S-[\d]]$`, "", "a", "1"},
		{`^[a-z-[aeiou-[e]]]+$`, "", "bed", "bad"},
		{`^[^a-z-[0-9]]$`, "", "A", "1"},
		{`^[-a\]]+$`, "", "-a]", "b"},
		{`^[a-]$`, "", "-", "b"},
		{`^[a-c]k$`, "i", "B\u212A", "dk"},
		{`^[^q]$`, "i", "r", "Q"},
		{`^\p{Lu}$`, "i", "É", "é"},
		{`^\P{L}\p{Cn}$`, "", "1\U000E0FFF", "11"},
		{`^\p{IsGreek}+$`, "", "αβ", "ab"},
		{`^(?:ab){2}c{01,}$`, "", "ababcc", "abc"},
		{`[a-[a]]|b`, "", "b", "a"},
		{`('|").*\1`, "", `"a"`, `"a'`},
		{`^(é+)-\1$`, "i", "éé-Éé", "éé-é"},
		{`^(?:(a)|b)\1c$`, "", "bc", "ac"},
		{`^(a*b?)+\1$`, "", "abb", "abc"},
		{`^(a)\10$`, "", "aa0", "aa"},
		{`^(a)\1(b)\2{2}$`, "", "aabbb", "aabb"},
		{`^(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)\10$`, "", "abcdefghijj", "abcdefghija0"},
		{`\$\^\-\n`, "", "$^-\n", "$^-n"},
	} {
		re, err := xpathre.Compile(c[0], c[1])
		if err != nil || !matches(t, re, c[2]) || matches(t, re, c[3]) {
			t.Errorf("%q with the flags %q: %v, or it is wrong about %q or %q", c[0], c[1], err, c[2], c[3])
		}
	}
}

func TestInvalidPatternsAreToldFromUnsupportedOnes(t *testing.T) {
	for pattern := range strings.FieldsSeq(`( ) * a** a|+ a{ a{,2} a{2,1} a{x} ] } [ [] [^] [a [b-a] [a-\d] [[a]] [a-[b]c] \ \b \A \1 (a\1) (a)\0 (a)[\1] \1(a) (?i)a \p \pL \p{Xx} \p{Greek}`) {
		if _, err := xpathre.Compile(pattern, ""); !errors.Is(err, xpathre.ErrInvalid) {
			t.Errorf("%s: %v, want it invalid", pattern, err)
		}
	}
	for _, pattern := range []string{`a{1001}`, `a{99999999999999999999}`, `\p{IsKlingon}`, strings.Repeat(`\w`, 1000), strings.Repeat("[a-", 200)} {
		if _, err := xpathre.Compile(pattern, ""); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%.30s: %v, want it unsupported", pattern, err)
		}
	}
}

func TestReplacementsMeanWhatXPathSays(t *testing.T) {
	// A text, a pattern, its flags, a replacement and the result.
	for _, c := range [][5]string{
		{"banana", "an", "", "*", "b**a"},
		{"banana", "a.*?a", "", "[$0]", "b[ana]na"},
		{"ab", "(a)|(b)", "", "$2$1$1", "aab"},
		{"a", "(a)", "", "$12$7", "a2"},
		{"abcdefghijk", "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)(k)", "", "$11$110", "kk0"},
		{"a", "a", "", `\$\\`, `$\`},
		{"a.b", ".", "q", `$1\`, `a$1\b`},
		{"aaa", "^a", "", "b", "baa"},
		{strings.Repeat("a", 3000), "a", "", "b", strings.Repeat("b", 3000)},
		{"aabcc", `(.)\1`, "", "$1", "abc"},
		{"a", "x", "", "$", failure},
		{"a", "a", "", `\n`, failure},
		{"a", "a?", "", "b", failure},
	} {
		if got := replace(t, compile(t, c[1], c[2]), c[0], c[3]); got != c[4] {
			t.Errorf("replacing %q in %.20q by %q gives %.20q, want %.20q", c[1], c[0], c[3], got, c[4])
		}
	}
}

// A reference to an empty group changes which matcher runs, and nothing else.
func TestBacktrackingAgreesWithTheAutomaton(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	atom := func() string {
		return pick("a", "B", "é", ".", "[ab]", "[^a]", `\s`, "(a|ab)", "(b|é+)", "(?:aB)") + pick("", "", "?", "*", "+", "*?", "+?", "{2}", "{1,2}?")
	}
	for range 2000 {
		pattern, flags := pick("", "", "^")+atom()+atom()+pick("", "|")+atom()+pick("", "", "$"), pick("", "i", "m", "s")
		var text string
		for range random.IntN(9) {
			text += pick("a", "a", "b", "B", "é", "\n")
		}
		linear, backtracking := compile(t, "()(?:"+pattern+")", flags), compile(t, `()\1(?:`+pattern+")", flags)
		outcome := func(re *xpathre.Regexp) string {
			return fmt.Sprint(matches(t, re, text), replace(t, re, text, "<$0,$2,$3>"))
		}
		if got, want := outcome(backtracking), outcome(linear); got != want {
			t.Fatalf("%q with the flags %q on %q gives %q, want %q", pattern, flags, text, got, want)
		}
	}
}

func TestBacktrackingIsBounded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := compile(t, `(a+)+\1b`, "").Matches(ctx, strings.Repeat("a", 100)); !errors.Is(err, context.Canceled) {
		t.Errorf("an exponential search ended with %v", err)
	}
	if _, err := compile(t, `(a*)b\1`, "").Matches(t.Context(), strings.Repeat("a", 100_000)); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("a very long match ended with %v", err)
	}
}

func FuzzTranslationsAreValid(f *testing.F) {
	f.Add(`^(a|[b-d-[c]]\p{Lu}){2,3}?\.$`, "ix")
	f.Fuzz(func(t *testing.T, pattern, flags string) {
		re, err := xpathre.Compile(pattern, flags)
		// Without a count, no short pattern can meet one of Go's limits.
		if err != nil && strings.Contains(err.Error(), "too large") && len(pattern) < 100 && !strings.Contains(pattern, "{") && strings.ToValidUTF8(pattern, "") == pattern {
			t.Errorf("%q with the flags %q: %v", pattern, flags, err)
		}
		if err == nil {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			_, _, _ = re.Replace(ctx, pattern, "$1", func(int) bool { return true }) // only a panic is a fault
		}
	})
}
