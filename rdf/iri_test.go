package rdf_test

import (
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
)

func TestResolveGivesTheResultsOfRFC3986(t *testing.T) {
	const base = "http://a/b/c/d;p?q"
	for ref, want := range map[string]string{
		"g:h": "g:h", "g": "http://a/b/c/g", "./g": "http://a/b/c/g", "g/": "http://a/b/c/g/", "/g": "http://a/g",
		"//g": "http://g", "?y": "http://a/b/c/d;p?y", "#s": base + "#s", "g?y#s": "http://a/b/c/g?y#s", "": base,
		".": "http://a/b/c/", "..": "http://a/b/", "../g": "http://a/b/g", "../..": "http://a/", "../../../g": "http://a/g",
		"/./g": "http://a/g", "g.": "http://a/b/c/g.", "..g": "http://a/b/c/..g", "./g/.": "http://a/b/c/g/",
		"g;x=1/../y": "http://a/b/c/y", "g?y/../x": "http://a/b/c/g?y/../x", "g#s/../x": "http://a/b/c/g#s/../x",
	} {
		if got := rdf.Resolve(base, ref); got != want {
			t.Errorf("%q: got %q, want %q", ref, got, want)
		}
	}
}

func TestResolveChangesNothingThatItNeedNot(t *testing.T) {
	for _, c := range [][3]string{
		{"http://a/b", "HTTP://X/./%7e/../y", "HTTP://X/./%7e/../y"},
		{"http://a/é/b#f", "ü?#", "http://a/é/ü?#"},
		{"http://a", "b", "http://a/b"},
		{"http://a/b#f", "", "http://a/b"},
		{"file:///a//b", "../c", "file:///a/c"},
		{"urn:x:y", "#z", "urn:x:y#z"},
		{"tag:a", "../b", "tag:b"},
		{"", "a/../b", "a/../b"},
	} {
		if got := rdf.Resolve(c[0], c[1]); got != c[2] {
			t.Errorf("%q against %q: got %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

func TestCheckIRIRefusesExactlyWhatNTriplesForbids(t *testing.T) {
	for r := range rune(0x100) {
		forbidden := r <= ' ' || strings.ContainsRune("<>\"{}|^`\\", r)
		for _, iri := range []string{"a:" + string(r), "http://example.org/" + string(r) + "/more"} {
			if err := rdf.CheckIRI(iri); (err != nil) != forbidden {
				t.Errorf("%q: got %v, want an error: %t", iri, err, forbidden)
			}
		}
	}
	for _, iri := range []string{"", "a/b:c", "1a:b", "a:\xe9"} {
		if rdf.CheckIRI(iri) == nil {
			t.Errorf("%q was accepted", iri)
		}
	}
}
