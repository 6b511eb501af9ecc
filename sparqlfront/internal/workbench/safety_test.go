package workbench_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/scops/scops/sparqlfront/endpoint"
	"github.com/scops/scops/sparqlfront/internal/workbench"
)

const markup = `<img src=x onerror=alert(1)><b>bold</b>`

func (b *tab) seeNoMarkup() {
	b.Helper()
	b.settle()
	b.check(`document.querySelectorAll("img, script").length === 2 &&
		[...document.links].every((a) => a.getAttribute("href").startsWith("#"))`)
}

func TestMarkupInDataAndErrorsStaysText(t *testing.T) {
	b := newTab(t, database(t, `@prefix js: <javascript:alert(1)//&lt;img&gt;> .
		js:x :says "`+markup+`" ; a <javascript:alert(2)> . :says rdfs:subPropertyOf :means .`), endpoint.Config{})
	b.expected = []int{http.StatusBadRequest}
	b.visit(linkTo(`SELECT * { ?s :means ?o ; a ?c } # </pre></textarea>` + markup))
	b.see("#output td", markup, "js:x", "javascript:alert(2)")
	b.see("#highlight", markup)
	b.click("#output button.inferred", "why")
	b.see("#why .step", markup)
	b.seeNoMarkup()
	b.closePanel()

	b.click("#output a", "javascript:alert(2)")
	b.seeExactly("#resource h2", "javascript:alert(2)")
	b.seeNoMarkup()

	b.visit(linkTo(`SELECT * { ?s :means "` + markup + `" }`))
	b.click("#explain", "Explain")
	b.see(".program", markup)
	b.seeNoMarkup()
	b.run(markup)
	b.see("#output .problem", markup)
	b.seeNoMarkup()
	b.visit("/#browse=" + url.QueryEscape(markup))
	b.see("#resource .problem", markup+" is not an IRI")
	b.seeNoMarkup()
}

func TestOnlyThePagesOwnScriptsRun(t *testing.T) {
	b := staffTab(t)
	b.tolerated = "Content Security Policy"
	// A data: URL is another origin that needs no other host.
	b.check(`window.refused = 0; document.addEventListener("securitypolicyviolation", () => window.refused++);
		for (const content of [{text: "window.ran = true"}, {src: "data:text/javascript,window.ran = true"}]) {
			document.head.append(Object.assign(document.createElement("script"), content));
		} true`)
	b.until(`window.refused === 2 && !window.ran`)
}

func TestALinkNeverRunsAnUpdate(t *testing.T) {
	b := newTab(t, database(t, staff), endpoint.Config{})
	b.expected = []int{http.StatusBadRequest}
	b.visit(linkTo("# SELECT\nCLEAR ALL"))
	b.see("#output", "It has not been run")
	b.choose("#reasoning", "rdfs")
	b.see("#output", "It has not been run")
	b.visit(linkTo(`\u0043LEAR ALL`))
	b.see("#output .problem", "")
	b.visit("/?update=CLEAR+ALL")
	b.see(summary, "2 answers")

	b.visit(linkTo("CLEAR ALL"))
	b.click("#run", "Run update")
	b.seeExactly(summary, "Removed 10 triples.")
	b.see("#empty", "This database is empty")
}

func TestFilesAreServedWithTheirTypesAndRevalidated(t *testing.T) {
	get := func(path, tag string) *httptest.ResponseRecorder {
		request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
		request.Header.Set("If-None-Match", tag)
		workbench.Handler().ServeHTTP(response, request)
		return response
	}
	script := get("/main.js", "")
	if got := script.Header().Get("Content-Type"); got != "text/javascript; charset=utf-8" {
		t.Errorf("main.js is served as %q", got)
	}
	for path, want := range map[string]int{
		"/main.js": http.StatusNotModified, "/": http.StatusOK, "/package.json": http.StatusNotFound, "/../page/main.js": http.StatusNotFound,
	} {
		if got := get(path, script.Header().Get("ETag")).Code; got != want {
			t.Errorf("%s: status %d, want %d", path, got, want)
		}
	}
}
