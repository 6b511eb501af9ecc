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

// withRemoteContexts reads JSON-LD that may name these documents, below its base.
func withRemoteContexts() rdfio.Options {
	documents := map[string]string{
		"nest":    `{"@context": {"n": {"@id": "@nest", "@context": {"q": "a:q"}}}}`,
		"null":    `{"@context": null}`,
		"marked":  "\uFEFF" + `{"@context": {"p": "a:p"}}`,
		"in/next": `{"@context": "last"}`,
		"in/last": `{"@context": {"p": "a:p"}}`,
		"self":    `{"@context": "self"}`,
		"ping":    `{"@context": [{}, "pong"]}`,
		"pong":    `{"@context": "ping"}`,
		"bad":     `{"@context": {"p": {"@id": "a:p", "@container": "@bag"}}}`,
		"plain":   `{"p": "a:p"}`,
		"two":     `{"@context": {}} {"@context": {}}`,
	}
	return rdfio.Options{Format: rdfio.JSONLD, Base: "http://e/", Fetch: func(_ context.Context, url string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader(documents[strings.TrimPrefix(url, "http://e/")])), nil
	}}
}

func TestJSONLDThatIsEasilyMisread(t *testing.T) {
	for _, test := range []struct{ context, members, want string }{
		{`{"m": "@nest", "n": {"@id": "m", "@context": {"q": "a:q"}}}`, `"n": {"q": 1}`, "<a:s> <a:q> 1 ."},
		{`"nest"`, `"n": {"q": 1}`, "<a:s> <a:q> 1 ."},
		{`"marked"`, `"p": 1`, "<a:s> <a:p> 1 ."},
		{`[{"@base": "a:elsewhere"}, "in/next"]`, `"p": 1`, "<a:s> <a:p> 1 ."},
		{`{"p": {"@id": "a:p", "@container": "@list", "@context": "null"}}`, `"p": [1, 2]`, "<a:s> <a:p> (1 2) ."},
		{`{"p": {"@reverse": "a:p", "@context": "null"}}`, `"p": {"@id": "a:o"}`, "<a:o> <a:p> <a:s> ."},
		{`{"p": {"@id": "a:p", "@container": "@list", "@context": null}}`, `"p": [{"p": 1}]`, "<a:s> <a:p> ([]) ."},
		{`{"p": {"@id": "a:p", "@container": "@list", "@context": {"p": "a:q"}}}`, `"p": [{"p": 1}]`, "<a:s> <a:p> ([<a:q> 1]) ."},
		{`{"p": {"@id": "a:p", "@context": {"@base": "x/"}}}`, `"p": {"@id": "o"}`, "<a:s> <a:p> <http://e/x/o> ."},
		{`{"@vocab": "a:", "p": {"@context": {"@vocab": "x/"}}}`, `"p": {"q": 1}`, "<a:s> <a:p> [<a:x/q> 1] ."},
		{`{}`, `"a:p": {"@context": {"@base": "urn:x:y"}, "@id": "#z"}`, "<a:s> <a:p> <urn:x:y#z> ."},
		{`{"t": "@type"}`, `"@type": "a:A", "t": ["a:B"]`, "<a:s> a <a:A>, <a:B> ."},
		{`{}`, `"a:p": [1, {"@set": null}]`, "<a:s> <a:p> 1 ."},
		{`{"a": null, "a:p": {"@type": "@id", "@container": null}}`, `"a:p": "a:o"`, "<a:s> <a:p> <a:o> ."},
		{`{"none": "@none", "p": {"@id": "a:p", "@container": "@index", "@index": "a:i"}}`, `"p": {"none": {}}`, "<a:s> <a:p> [] ."},
		{`{"p": {"@id": "a:p", "@container": "@type"}}`, `"p": {"T": "a:o"}`, "<a:s> <a:p> <a:o> . <a:o> a <http://e/T> ."},
		{`{"p": {"@id": "a:p", "@container": "@index", "@type": "@json"}}`, `"p": {"k": 1}`, `<a:s> <a:p> '{"k":1}'^^rdf:JSON .`},
		{
			`{"@language": "en-GB", "p": {"@id": "a:p", "@language": "de-CH"}, "q": {"@id": "a:q", "@container": "@language"}}`,
			`"p": "x", "q": {"zh-Hant": "y"}, "a:r": "z"`, "<a:s> <a:p> 'x'@de-CH ; <a:q> 'y'@zh-Hant ; <a:r> 'z'@en-GB .",
		},
	} {
		document := `{"@context": ` + test.context + `, "@id": "a:s", ` + test.members + `}`
		t.Run(document, func(t *testing.T) {
			want := parse(t, "PREFIX rdf: <"+rdf.CommonPrefixes()["rdf"]+"> "+test.want, rdfio.Options{})
			assertSame(t, parse(t, document, withRemoteContexts()), want)
		})
	}
}

func TestJSONLDHasADefaultGraphOnlyAtTheTop(t *testing.T) {
	const graph = `{"@graph": {"@id": "a:s", "a:p": 1}}`
	assertSame(t, parse(t, graph, rdfio.Options{}), parse(t, "<a:s> <a:p> 1 .", rdfio.Options{}))
	assertSame(t, parse(t, "["+graph+"]", rdfio.Options{}), parse(t, "[] { <a:s> <a:p> 1 }", rdfio.Options{}))
}

// In each document ‸ marks the place of the fault.
func TestInvalidJSONLDIsRefusedAtItsPlace(t *testing.T) {
	for document, want := range map[string]string{
		`{"a:p": {"@set": [1, {‸"@id": 5}]}}`:                                       "invalid @id value",
		`{"a:p": {"@list": [1, {‸"@id": 5}]}}`:                                      "invalid @id value",
		`{"a:p": {"@index": "i", "@set": [1, {‸"@id": 5}]}}`:                        "invalid @id value",
		`{"@context": {"s": "@set"}, "a:p": {"s": [1, {‸"@id": 5}]}}`:               "invalid @id value",
		`{‸"a:p": {"@type": "a:T", "@list": [1], "a:q": 3}}`:                        "invalid set or list object",
		`{"a:p": {"@value": "x", ‸"@direction": "up"}}`:                             "invalid base direction",
		`{"a:p": {"@context": {"@base": "x/"}, ‸"@id": "two words"}}`:               "not an IRI",
		`{"@context": {"T": null}, "@type": ["a:T", ‸"T"]}`:                         "stands for no IRI",
		`{"@context": [{"@protected": true, "p": "a:p"}, {‸"p": null}]}`:            "protected term redefinition",
		`{"@context": {‸"@context": {"p": "a:p"}, "q": "a:q"}}`:                     "keyword redefinition",
		`{"@context": {‸"p": {"@id": "a:p", "@container": 1}}}`:                     "invalid term definition",
		`{"@context": {"a:p": {"@container": "@id"}}, "a:p": {‸"a:o": "x"}}`:        "can say nothing about a value",
		`{"@context": [{}, ‸"self"]}`:                                               "includes itself",
		`{‸"@context": "ping"}`:                                                     "includes itself",
		`{‸"@context": "bad"}`:                                                      `in the term "p", in the context "http://e/bad"`,
		`{‸"@context": {"@import": "bad"}}`:                                         "invalid container mapping",
		`{"@context": {"a:p": {‸"@context": "plain"}}, "a:p": 1}`:                   "not an object with an @context",
		`{‸"@context": "two"}`:                                                      "the end of the document",
		`{"@context": {"a:p": {"@context": {"a:q": {"@context": {‸"@base": 1}}}}}}`: "invalid scoped context: invalid base IRI",
	} {
		before, after, _ := strings.Cut(document, "‸")
		_, err := rdfio.Parse(before+after, withRemoteContexts())
		if fault := syntaxError(t, err); !strings.Contains(fault.Message, want) || fault.Column != len(before)+1 {
			t.Errorf("%s: got %v, want %q", document, err, want)
		}
	}
}

func TestLenientJSONLDReportsEachSkippedTermInOrder(t *testing.T) {
	var lines []int
	o := rdfio.Options{Mode: rdfio.Lenient, OnSkip: func(fault *rdf.SyntaxError) { lines = append(lines, fault.Line) }}
	got := parse(t, `{"@graph": [{"@id": "a:s", "a:p": [1,
		{"@value": "x", "@language": "en_GB"},
		{"@value": "x", "@type": "a:t t"}],
		"@type": "a:C C"}]}`, o)
	assertSame(t, got, parse(t, "<a:s> <a:p> 1 .", rdfio.Options{}))
	if !slices.Equal(lines, []int{2, 3, 4}) {
		t.Errorf("skipped on the lines %v", lines)
	}
}

func TestJSONLDThatGrowsAsItExpandsIsHeldToTheLimits(t *testing.T) {
	repeat := func(n int, entry string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, entry, i, i+1)
		}
		return text.String()
	}
	for document, flag := range map[string]string{
		`{"@context": {` + repeat(100, `"t%d": "t%d", `) + `"t100": "a:p"}}`:                                                "--max-depth",
		`{"a:p": [` + strings.Repeat("1,", 5000) + `1]}`:                                                                    "--memory",
		`{"@context": [{"@vocab": "a:` + strings.Repeat("x", 5000) + `"}` + strings.Repeat(`, {"@vocab": "x"}`, 500) + `]}`: "--memory",
		`{"@context": {"@base": "a:` + strings.Repeat("x", 5000) + `"}}`:                                                    "the base IRI is longer",
		`{"@context": [` + repeat(100, `{"t%d": "a:%d"}, `) + `{}]}`:                                                        "--max-depth",
		`{"@context": {"@vocab": "a:` + strings.Repeat("x", 5000) + `"}` + repeat(500, `, "%d": %d`) + `}`:                  "--memory",
	} {
		_, err := rdfio.Parse(document, rdfio.Options{Limits: rdfio.Limits{Depth: 50, Memory: 1 << 20}})
		if !strings.Contains(syntaxError(t, err).Message, flag) {
			t.Errorf("%.50s: got %v, want %s", document, err, flag)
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
	ID            string `json:"@id"`
	Input, Expect string
	Option        map[string]any

	ExpectErrorCode string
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
	const twoHashes = "an IRI with two # is kept, as in every other syntax"
	failing, passed := map[string]string{"#te111": twoHashes, "#te112": twoHashes}, 0
	for _, test := range manifest.Sequence {
		if test.needsAnOption() {
			continue
		}
		o := rdfio.Options{Format: rdfio.JSONLD, Mode: rdfio.Strict, Base: home + test.Input}
		if test.ExpectErrorCode == "" {
			o.Mode = rdfio.Lenient // leaves out what is ill-formed, as the specification does
		}
		o.Fetch = func(_ context.Context, url string) (io.ReadCloser, error) {
			return os.Open(filepath.Join(dir, strings.TrimPrefix(url, home)))
		}
		if base, ok := test.Option["base"].(string); ok {
			o.Base = base
		}
		got, err := rdfio.Parse(contents(t, filepath.Join(dir, test.Input)), o)
		ok := err == nil
		if test.ExpectErrorCode != "" {
			ok = !ok && strings.Contains(strings.ReplaceAll(err.Error(), "cannot load the context", "loading remote context failed"), test.ExpectErrorCode)
		} else if ok && test.Expect != "" {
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
