package xpathre_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/scops/scops/sparqlfront/internal/expr/xpathre"
)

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
		{`\$\^\-\n`, "", "$^-\n", "$^-n"},
	} {
		re, err := xpathre.Compile(c[0], c[1])
		if err != nil || !re.Matches(c[2]) || re.Matches(c[3]) {
			t.Errorf("%q with the flags %q: %v, or it is wrong about %q or %q", c[0], c[1], err, c[2], c[3])
		}
	}
}

func TestInvalidPatternsAreToldFromUnsupportedOnes(t *testing.T) {
	for pattern := range strings.FieldsSeq(`( ) * a** a|+ a{ a{,2} a{2,1} a{x} ] } [ [] [^] [a [b-a] [a-\d] [[a]] [a-[b]c] \ \b \A \1 (?i)a \p \pL \p{Xx} \p{Greek}`) {
		if _, err := xpathre.Compile(pattern, ""); !errors.Is(err, xpathre.ErrInvalid) {
			t.Errorf("%s: %v, want it invalid", pattern, err)
		}
	}
	for _, pattern := range []string{`(a)\1`, `a{1001}`, `a{99999999999999999999}`, `\p{IsKlingon}`, strings.Repeat(`\w`, 1000), strings.Repeat("[a-", 200)} {
		if _, err := xpathre.Compile(pattern, ""); err == nil || errors.Is(err, xpathre.ErrInvalid) {
			t.Errorf("%.30s: %v, want it unsupported", pattern, err)
		}
	}
}

func TestReplacementsMeanWhatXPathSays(t *testing.T) {
	const failure = "(failure)"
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
		{"a", "x", "", "$", failure},
		{"a", "a", "", `\n`, failure},
		{"a", "a?", "", "b", failure},
	} {
		re, err := xpathre.Compile(c[1], c[2])
		if err != nil {
			t.Fatal(err)
		}
		got, ok := re.Replace(c[0], c[3], func(int) bool { return true })
		if !ok {
			got = failure
		}
		if got != c[4] {
			t.Errorf("replacing %q in %.20q by %q gives %.20q, want %.20q", c[1], c[0], c[3], got, c[4])
		}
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
			re.Replace(pattern, "$1", func(int) bool { return true })
		}
	})
}
