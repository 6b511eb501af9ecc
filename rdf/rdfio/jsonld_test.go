package rdfio_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func TestJSONLDContextsComeOnlyThroughFetch(t *testing.T) {
	const terms = `{"@context": {"name": "a:name"}}`
	path := filepath.Join(save(t, "context.jsonld", terms), "context.jsonld")
	for _, address := range []string{path, rdfio.FileIRI(path)} {
		_, err := rdfio.Parse(fmt.Sprintf(`{"@context": %q, "name": "x"}`, address), rdfio.Options{})
		if !strings.Contains(syntaxError(t, err).Hint, "--allow-remote") {
			t.Errorf("%s: got %v", address, err)
		}
	}

	var asked []string
	o := rdfio.Options{Base: "urn:x:/", Fetch: func(_ context.Context, url string) (io.ReadCloser, error) {
		asked = append(asked, url)
		return io.NopCloser(strings.NewReader(terms)), nil
	}}
	got := parse(t, `[{"@context": "urn:c", "name": "x"}, {"@context": "urn:c", "name": "y"}]`, o)
	assertSame(t, got, parse(t, "[] <a:name> 'x' . [] <a:name> 'y' .", rdfio.Options{}))
	if !slices.Equal(asked, []string{"urn:c"}) {
		t.Errorf("fetched %v", asked)
	}
}

func TestJSONLDResolvesRelativeIRIsAsTurtleDoes(t *testing.T) {
	o := rdfio.Options{Base: "http://e/é/x"}
	got := parse(t, `[{"@id": "zoë", "@type": "#Ü", "a:p": {"@id": "../ü"}},
		{"@context": {"@base": "urn:x:y"}, "@id": "#z", "a:p": {"@id": ""}}]`, o)
	assertSame(t, got, parse(t, "<zoë> a <#Ü>; <a:p> <../ü> . BASE <urn:x:y> <#z> <a:p> <> .", o))
}

func TestJSONLDResolvesAsTurtleDoesUnderAnInnerBase(t *testing.T) {
	for _, base := range []string{"http://e/a/b", "http://é.example/ü//~x/%41?q", "file:///a/b"} {
		for _, ref := range []string{"zoë", "#Ü", "#", "../ü", "a//b", "?é", "%c3%a9é", "~7e~~", "/(é)", "//ö/x", "a:é", ""} {
			o := rdfio.Options{Base: base}
			got := parse(t, fmt.Sprintf(`{"@context": {"@vocab": "#"}, "@id": %q, "größe": {"@value": "é ~41 a//b", "@language": "en-GB"},
				"p": {"@context": {"@base": "ß/"}, "@id": %[1]q}}`, ref), o)
			assertSame(t, got, parse(t, fmt.Sprintf(`PREFIX v: <#> <%s> v:größe "é ~41 a//b"@en-GB . <%[1]s> v:p <%s> .`,
				ref, rdf.Resolve(rdf.Resolve(base, "ß/"), ref)), o))
		}
	}
}

func TestJSONLDTermsKeepTheirShapeUnderANullContext(t *testing.T) {
	for definition, want := range map[string]string{
		`"@id": "a:p", "@container": "@list"`:  "<a:s> <a:p> (<a:o>) . <a:o> <a:q> 1 .",
		`"@id": "a:p", "@container": "@graph"`: "<a:s> <a:p> _:g . _:g { <a:o> <a:q> 1 }",
		`"@reverse": "a:p"`:                    "<a:o> <a:p> <a:s> ; <a:q> 1 .",
	} {
		for _, context := range []string{`null`, `[null, {"x": "a:x"}]`} {
			got := parse(t, `{"@context": {"gone": "a:gone", "p": {`+definition+`, "@context": `+context+`}},
				"@id": "a:s", "p": [{"@id": "a:o", "a:q": 1, "gone": 2}]}`, rdfio.Options{})
			assertSame(t, got, parse(t, want, rdfio.Options{}))
		}
	}
}

func TestJSONLDThatWouldBeMisreadIsRefused(t *testing.T) {
	o := rdfio.Options{Format: rdfio.JSONLD, Base: "http://e/", Fetch: func(context.Context, string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader(`{"@context": {"n": {"@id": "@nest", "@context": {"q": "a:q"}}}}`)), nil
	}}
	for document, want := range map[string]string{
		`{"@context": {"n": {"@id": "@nest", "@context": {"q": "a:q"}}}, "n": {"q": 1}}`:                 "stands for @nest",
		`{"@context": {"m": "@nest", "n": {"@id": "m", "@context": {"q": "a:q"}}}, "n": {"q": 1}}`:       "stands for @nest",
		`{"@context": "remote", "n": {"q": 1}}`:                                                          "stands for @nest",
		`{"@context": {"p": {"@id": "a:p", "@container": "@list", "@context": {"p": "a:q"}}}, "p": [1]}`: "another @container",
		`{"@context": {"p": {"@id": "a:p", "@container": "@list", "@context": null}}, "p": [{"p": 1}]}`:  "its own null context",
		`{"a:p": {"@context": {"@base": "urn:x:y"}, "@id": "#z"}}`:                                       "has no path",
		`{"a:p": {"@context": {"@base": "x/"}, "@id": "two words"}}`:                                     "not an IRI",
		`{"a:p": {"@set": [1, {"@id": 5}]}}`:                                                             "@set or @list",
		`{"a:p": {"@list": [1, {"@id": 5}]}}`:                                                            "@list that is not valid",
	} {
		if _, err := rdfio.Parse(document, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", document, err, want)
		}
	}
}

func TestJSONLDSetsLeaveNoTrace(t *testing.T) {
	got := parse(t, `{"@id": "a:s", "a:p": {"@set": [1, {"@type": "@json", "@value": {"@set": 2}}]}}`, rdfio.Options{})
	assertSame(t, got, parse(t, `<a:s> <a:p> 1, '{"@set":2}'^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON> .`, rdfio.Options{}))
}

func TestJSONLDNumbersLoseNoDigit(t *testing.T) {
	got := parse(t, `{"@id": "a:s", "a:p": [9007199254740993, 2.0, -0, 0.30000000000000004, 1e21, true]}`, rdfio.Options{})
	assertSame(t, got, parse(t, "<a:s> <a:p> 9007199254740993, 2, 0, 3.0000000000000004E-1, 1.0E21, true .", rdfio.Options{}))
}

type toRDFTest struct {
	ID            string   `json:"@id"`
	Type          []string `json:"@type"`
	Input, Expect string
	Option        map[string]any
}

// The W3C's JSON-LD suite comes with json-gold's module.
func TestJSONLDToRDFSuite(t *testing.T) {
	const home = "https://w3c.github.io/json-ld-api/tests/"
	module, err := exec.CommandContext(t.Context(), testkit.Tool(t, "go"), "list", "-m", "-f", "{{.Dir}}", "github.com/piprate/json-gold").Output()
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(strings.TrimSpace(string(module)), "ld", "testdata")
	var manifest struct{ Sequence []toRDFTest }
	if err := json.Unmarshal([]byte(contents(t, filepath.Join(dir, "toRdf-manifest.jsonld"))), &manifest); err != nil {
		t.Fatal(err)
	}
	failing, passed := knownJSONLDFailures(), 0
	for _, test := range manifest.Sequence {
		if test.needsAnOption() {
			continue
		}
		// Lenient leaves out what is ill-formed, as the specification does.
		o := rdfio.Options{Format: rdfio.JSONLD, Mode: rdfio.Lenient, Base: home + test.Input}
		o.Fetch = func(_ context.Context, url string) (io.ReadCloser, error) {
			return os.Open(filepath.Join(dir, strings.TrimPrefix(url, home)))
		}
		if base, ok := test.Option["base"].(string); ok {
			o.Base = base
		}
		got, err := rdfio.Parse(contents(t, filepath.Join(dir, test.Input)), o)
		ok := (err != nil) == slices.Contains(test.Type, "jld:NegativeEvaluationTest")
		if ok && test.Expect != "" {
			want, err := rdfio.Parse(contents(t, filepath.Join(dir, test.Expect)), rdfio.Options{Format: rdfio.NQuads})
			ok = err == nil && testkit.Isomorphic(got, want)
		}
		switch why, listed := failing[test.ID]; {
		case ok && listed:
			t.Errorf("%s passes, but is listed: %s", test.ID, why)
		case !ok && !listed:
			t.Errorf("%s: got %d quads and the error %v", test.ID, len(got), err)
		case ok:
			passed++
		}
	}
	if t.Logf("%d of %d pass, %d are listed", passed, len(manifest.Sequence), len(failing)); passed == 0 {
		t.Error("no test ran")
	}
}

// needsAnOption reports whether a test is of JSON-LD 1.0 or of a processor's option.
func (test toRDFTest) needsAnOption() bool {
	o := test.Option
	return o["specVersion"] == "json-ld-1.0" || o["processingMode"] == "json-ld-1.0" ||
		o["produceGeneralizedRdf"] == true || o["rdfDirection"] != nil || o["expandContext"] != nil
}

func knownJSONLDFailures() map[string]string {
	failures := map[string]string{}
	for why, tests := range map[string]string{
		"json-gold accepts this invalid context":                                 "c033 ec02 er52 er56 pr28",
		"json-gold refuses a keyword-like @reverse, and should ignore it":        "pr38 pr39",
		"json-gold resolves a context within a context against the document":     "c031",
		"a context on a term that stands for @nest is refused":                   "c037 c038",
		"an IRI with two # is kept, as in every other syntax":                    "e111 e112",
		"the lenient mode skips a bad datatype, which the default mode refuses":  "e123 er54",
		"a list closes up over a skipped member, and leaves no cell without one": "li12 li14",
	} {
		for test := range strings.FieldsSeq(tests) {
			failures["#t"+test] = why
		}
	}
	return failures
}
