package workbench_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/scops/scops/sparqlfront/endpoint"
)

const staff = `
:teaches rdfs:domain :Faculty . :Faculty rdfs:subClassOf :Person . :heads rdfs:subPropertyOf :worksFor .
:ann :teaches :logic ; :heads :maths ; :name "Ann"@en .
:bob a :Person ; :worksFor :maths ; :age 41 .
:maths :name "Mathematics" .
`

const (
	inferredCells = "#output tr.inferred td:nth-child(3)"
	conclusions   = "#why .proof > li > .step, #why .proof > li > details > .step"
	summary       = "#output [role=status]"
)

func staffTab(t *testing.T) *tab {
	b := newTab(t, database(t, staff), endpoint.Config{})
	b.visit("/")
	return b
}

func TestAFirstVisitShowsAnInferenceAndItsProof(t *testing.T) {
	b := staffTab(t)
	b.seeExactly("#examples button", ":Person", "Classes", "Triples")
	b.seeExactly(summary, "2 answers, 1 of them without reasoning")
	b.seeExactly(inferredCells, ":ann")
	b.click("tr.inferred .ordinal", "")
	b.see("#why .step", ":ann a :Person cax-sco", ":ann a :Faculty prp-dom", ":ann :teaches :logic asserted", ":teaches rdfs:domain :Faculty asserted")
	b.click("#why a", ":logic")
	b.see("#resource", ":ann :teaches asserted")
	b.seeExactly("dialog")
}

func TestRowsAreMarkedOnlyIfTheyNeedReasoning(t *testing.T) {
	b := staffTab(t)
	for _, c := range []struct {
		query, summary string
		marked         []string
	}{
		{`SELECT ?x { ?x a :Person }`, "2 answers, 1 without reasoning", []string{":ann"}},
		{`SELECT ?d { ?x :worksFor ?d }`, "2 answers, 1 without reasoning", []string{":maths"}},
		{`SELECT ?x { ?x a :Person } ORDER BY ?x LIMIT 1`, "1 answer, 0 of them without reasoning", []string{":ann"}},
		{`SELECT ?x { ?x a :Person } ORDER BY ?x OFFSET 1`, "1 answer, 1 of them without reasoning", nil},
		{`SELECT ?x ?d { ?x :name "Ann"@en OPTIONAL { ?x :worksFor ?d } } LIMIT 5`, "1 answer, 0 of them without reasoning", []string{":ann"}},
		{`SELECT (COUNT(*) AS ?n) { ?x :worksFor ?d } GROUP BY ?d LIMIT 5`, "1 answer, 0 of them without reasoning", []string{"2"}},
		{`SELECT ?x (RAND() AS ?r) { ?x a :Person }`, "2 answers, 1 without reasoning", nil},
		{`CONSTRUCT WHERE { ?x :worksFor ?d }`, "2 triples, 1 without reasoning", []string{":ann"}},
		{`SELECT * {}`, "1 answer, 1 without reasoning", nil},
		{`SELECT * { ?x a :Robot }`, "0 answers, 0 without reasoning", nil},
		{`ASK { :ann a :Person }`, "true, false without reasoning inferred · why?", nil},
		{`ASK { :bob a :Person }`, "true, with or without reasoning", nil},
	} {
		t.Log(c.query)
		b.run(c.query)
		b.seeExactly(summary, c.summary)
		b.seeExactly(inferredCells, c.marked...)
	}
	b.run(`SELECT ?x { ?x a :Person }`)
	b.choose("#reasoning", "none")
	b.seeExactly(summary, "1 answer")
}

func TestALimitedAnswerWithBlankNodesIsMarked(t *testing.T) {
	b := newTab(t, database(t, staff+`[] :heads :art . [] :worksFor :art , :law .`), endpoint.Config{})
	b.visit(linkTo(`SELECT ?d ?x { ?x :worksFor ?d } LIMIT 9`))
	b.seeExactly(summary, "5 answers, 3 of them without reasoning")
	b.seeExactly(inferredCells, ":art", ":maths")
}

func TestARowLeadsToTheTriplesBehindIt(t *testing.T) {
	b := newTab(t, database(t, staff+`[] :mentors :ann ; :heads :art . :g { :cy :teaches :art }`), endpoint.Config{})
	b.visit("/")
	for query, want := range map[string][]string{
		`SELECT ?n { ?x a :Faculty ; :name ?n FILTER(?n != "}") }`:                             {":ann a :Faculty", `:ann :name "Ann"@en`},
		`prefix e: <http://example.org/> select $x { $x e:worksFor [ e:name "Mathematics" ] }`: {":ann :worksFor :maths", `:maths :name "Mathematics"`},
		`SELECT ?x { ?x :worksFor/:name ?n }`:                                                  {":ann :worksFor :maths", `:maths :name "Mathematics"`},
		`SELECT ?x { { ?x a :Robot } UNION { ?x a :Faculty } OPTIONAL { ?x :age ?a } }`:        {":ann a :Faculty"},
		`SELECT ?x { ?x a :Person FILTER NOT EXISTS { ?x :age 41 } MINUS { ?x a :Robot } }`:    {":ann a :Person"},
		`SELECT (COUNT(*) AS ?n) { { SELECT ?x { ?x a :Person } } }`:                           {":ann a :Person"},
		`SELECT ?x { ?x :mentors+ :ann ; :worksFor ?d }`:                                       {":worksFor :art"},
		`SELECT ?x { GRAPH ?g { ?x a :Person } }`:                                              {":cy a :Person"},
		`SELECT ?x FROM :g { ?x a :Person }`:                                                   {":cy a :Person"},
		`CONSTRUCT FROM :g WHERE { ?x a :Person }`:                                             {":cy a :Person"},
		`ASK { :ann a :Person }`:                                                               {":ann a :Person"},
	} {
		t.Log(query)
		b.run(query)
		b.click("#output button.inferred", "why")
		b.see(conclusions, want...)
		b.check(fmt.Sprintf("%s.length === %d", visible(conclusions), len(want)))
		b.closePanel()
	}
}

func TestTheEditorCompletesHighlightsAndMarksErrors(t *testing.T) {
	b := staffTab(t)
	b.expected = []int{http.StatusBadRequest}
	b.paste("#text", "PREFIX ")
	b.press("ow")
	b.see("#completions li", "owl: <http://www.w3.org/2002/07/owl#>")
	b.press(kb.Tab + " SELECT ?who { ?w" + kb.Enter + " a :Fa")
	b.seeExactly("#completions li", ":Faculty")
	b.press(kb.Enter + " ; wor")
	b.seeExactly("#completions li", ":worksFor")
	b.click("#completions li", ":worksFor")
	b.press(" ?d }")
	b.seeExactly("#highlight", "PREFIX owl: <http://www.w3.org/2002/07/owl#> SELECT ?who { ?who a :Faculty ; :worksFor ?d }")
	b.seeExactly("#highlight .variable", "?who", "?who", "?d")

	b.run("SELECT * {\n  ?s :name '🦉🦉🦉🦉' ; nope:x ?o }")
	b.seeExactly("#highlight .fault", "nope:x")
	b.see("#output .problem", `prefix "nope:" is not declared`)
	b.press("x")
	b.seeExactly("#highlight .fault")
}

func TestAQueryCanBeReachedByKeyboardLinkAndHistory(t *testing.T) {
	const query = `SELECT ?x { ?x a :Faculty } # 100% & more`
	b := staffTab(t)
	b.choose("#reasoning", "rdfs")
	b.choose("#strategy", "paper")
	b.run(query)
	for tabs := 0; !evaluate[bool](b, `document.activeElement.matches("tr.inferred button")`); tabs++ {
		if tabs == 20 {
			t.Fatal("Tab does not lead from the editor to the inferred row")
		}
		b.press(kb.Tab)
	}
	b.press(kb.Enter)
	b.see(conclusions, ":ann a :Faculty")
	b.closePanel()

	b.check(`navigator.clipboard.writeText = async (text) => { window.copied = text }; true`)
	b.click("#share", "Copy link")
	b.see("#share", "Copied")
	b.visit(strings.TrimPrefix(evaluate[string](b, "window.copied"), b.url))
	b.seeExactly(summary, "1 answer, 0 without reasoning")
	b.click("#explain", "Explain")
	b.see("#output summary", "under rdfs with strategy paper")

	b.run(`ASK {}`)
	b.choose("#history", query)
	b.seeExactly("#highlight", query)
}

// crossProduct has 10^n solutions.
func crossProduct(n int) (pattern string) {
	for i := range n {
		pattern += fmt.Sprintf("VALUES ?v%d { :0 :1 :2 :3 :4 :5 :6 :7 :8 :9 } ", i)
	}
	return pattern
}

func TestAMillionRowsNeedAScreenfulOfNodes(t *testing.T) {
	b := staffTab(t)
	b.run("SELECT ?v0 {" + crossProduct(6) + "}")
	b.seeExactly(summary, "1,000,000 answers, 1,000,000 without reasoning")
	b.click(".scroller .ordinal", "3")
	b.press(kb.End)
	b.see(".scroller .ordinal", "1,000,000")
	b.check(`document.querySelectorAll(".scroller tr").length < 50`)
	b.until(`document.querySelector(".scroller tbody tr:last-child").getBoundingClientRect().bottom <=
		document.querySelector(".scroller").getBoundingClientRect().bottom`)
}

func TestAnEndlessQueryCanBeCancelled(t *testing.T) {
	b := staffTab(t)
	b.paste("#text", "SELECT * {"+crossProduct(12)+"FILTER(RAND() < 0) }")
	b.click("#run", "Run")
	b.until(metric("scops_queries_running") + ".then((n) => n === 1)")
	b.interrupt("#cancel", "Cancel")
	b.seeExactly("#output", "Cancelled.")
	b.until(metric("scops_queries_running") + ".then((n) => n === 0)")
}

func TestAnAnswerThatBreaksOffIsNotShownAsWhole(t *testing.T) {
	b := staffTab(t)
	b.tolerated = "net::ERR_INCOMPLETE_CHUNKED_ENCODING"
	b.run("SELECT * { {" + crossProduct(4) + "} UNION { SERVICE <" + b.url + "/not-allowed> {} } }")
	// The browser may drop the last bytes, in which the server says why.
	b.check(`/the response is incomplete|broke off its answer/.test(document.querySelector("#output .problem").innerText)`)
	b.seeExactly(summary)
}

func TestAnAnswerDownloadsInEveryFormat(t *testing.T) {
	b := staffTab(t)
	dir := t.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir})
	must(t, err)
	for query, formats := range map[string][][3]string{
		`SELECT ?x { ?x a :Faculty }`: {
			{"CSV", "csv", "x\r\nhttp://example.org/ann"}, {"TSV", "tsv", "?x\n<http://example.org/ann>"},
			{"JSON", "srj", `"bindings"`}, {"XML", "srx", "<uri>http://example.org/ann"}, {"Text", "txt", ":ann"},
		},
		`CONSTRUCT WHERE { ?x a :Faculty }`: {
			{"Turtle", "ttl", ":ann a :Faculty"}, {"N-Triples", "nt", "Faculty> ."}, {"RDF/XML", "rdf", "<rdf:RDF"},
			{"JSON-LD", "jsonld", `"@id"`}, {"N-Quads", "nq", "Faculty> ."}, {"TriG", "trig", ":ann a :Faculty"},
		},
	} {
		b.run(query)
		for _, format := range formats {
			b.click("#downloads button", format[0])
			var content []byte
			for deadline := time.Now().Add(patience); len(content) == 0 && time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
				content, _ = os.ReadFile(filepath.Join(dir, "answer."+format[1]))
			}
			if !strings.Contains(string(content), format[2]) {
				t.Fatalf("the %s download lacks %q:\n%s", format[0], format[2], content)
			}
		}
	}
}

func TestExplainShowsTheRewritingItsGraphAndThePlan(t *testing.T) {
	b := newTab(t, database(t, `:above a owl:TransitiveProperty . :a :above :b . :b :above :c . :x :above :y .`), endpoint.Config{})
	b.visit(linkTo(`SELECT ?y { :a :above ?y }`) + "&strategy=classic")
	b.click("#text", "")
	b.press(kb.Enter, kb.ModifierCtrl, kb.ModifierShift)
	b.see(".figures div", "2 answers")
	b.see(".sides > :first-child", "Before", ":above(")
	b.seeExactly(".sides > :first-child .magic")
	b.see(".sides > :last-child .magic", "m#:above#bf")
	b.see(".drawing .node.magic text", "m#:above#bf")
	b.see(".drawing .component", "")
	b.see(".plan", "estimated rows time", "scan")
}
