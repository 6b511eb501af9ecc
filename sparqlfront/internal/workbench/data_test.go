package workbench_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/scops/scops"
	"github.com/scops/scops/sparqlfront/endpoint"
)

func TestBrowsingTellsAssertedFromInferred(t *testing.T) {
	b := staffTab(t)
	b.click("#output a", ":ann")
	b.see("#resource h3", "As subject: 6 triples, 3 inferred")
	b.see("#resource tr", ":heads :maths asserted", ":worksFor :maths inferred", `:name "Ann"@en asserted`)
	b.seeExactly("#classes .class-row", ":Person 1 +1", ":Faculty 0 +1")
	b.click("#resource tr:last-child button.inferred", "why")
	b.see(conclusions, ":ann :worksFor :maths prp-spo1")
	b.closePanel()
	b.click("#classes button.twisty", "")
	b.seeExactly("#classes .class-row", ":Person 1 +1")

	b.paste("#lookup-name", ":worksFor")
	b.press(kb.Enter)
	b.see("#resource h3", "As property: 2 triples, 1 inferred")
	b.check(`history.back(); true`)
	b.seeExactly("#resource h2", ":ann")
}

func TestBrowsingPagesThroughLongListsAndSurvivesCycles(t *testing.T) {
	var data strings.Builder
	data.WriteString(":A rdfs:subClassOf :B . :B rdfs:subClassOf :A .\n")
	for i := range 300 {
		fmt.Fprintf(&data, ":a%d a :A . [] a :A . :b%[1]d a :B .\n", i)
	}
	b := newTab(t, database(t, data.String()), endpoint.Config{})
	b.visit("/#browse=http://example.org/A")
	b.seeExactly("#classes .class-row", ":A 600 +300", ":B 300 +600")
	b.see("#resource h3", "As object: the first 200 triples")
	onlyMembersOfBAreInferred := visible("#resource tr") + `.every((row) => !row.innerText.includes("rdf:type") ||
		row.innerText.startsWith(":b") === row.innerText.includes("inferred"))`
	b.check(onlyMembersOfBAreInferred)
	for _, title := range []string{"As object: the first 800 triples", "As object: 904 triples, 303 inferred"} {
		b.click("#resource button", "Show more")
		b.see("#resource h3", title)
		b.check(onlyMembersOfBAreInferred)
	}
}

func TestTheClassTreePagesThroughManyClasses(t *testing.T) {
	var data strings.Builder
	for i := range 120 {
		fmt.Fprintf(&data, ":C%03d rdfs:subClassOf :Top . :x%[1]d a :C%03[1]d .\n", i)
	}
	b := newTab(t, database(t, data.String()), endpoint.Config{})
	b.visit("/#browse")
	b.see("#classes .class-row", ":Top 0 +120", ":C099 1")
	b.click("#classes button", "20 more")
	b.see("#classes .class-row", ":C119 1")
}

func TestOpeningLargeDataReadsLittleOfIt(t *testing.T) {
	const cats = 100_000
	var data strings.Builder
	data.WriteString(":Cat rdfs:subClassOf :Animal . :Dog rdfs:subClassOf :Animal . :rex a :Dog . :g { :tom a :Cat }\n")
	for i := range cats {
		fmt.Fprintf(&data, ":c%d a :Cat .\n", i)
	}
	b := newTab(t, database(t, data.String()), endpoint.Config{})
	b.visit("/")
	b.seeExactly(summary, "1,000 answers, 0 of them without reasoning")
	if scanned := evaluate[float64](b, metric("scops_scanned_facts_total")); scanned >= cats {
		t.Errorf("opening the page reads %.0f facts", scanned)
	}

	b.click("nav a", "Browse")
	b.seeExactly("#classes .class-row", ":Animal 0 count", ":Cat 100,000 count", ":Dog 1")
	b.click("#classes button", "count")
	b.seeExactly("#classes .class-row", ":Animal 0 +100,001", ":Cat 100,000 count", ":Dog 1")
	b.click("#union", "")
	b.choose("#reasoning", "none")
	b.seeExactly("#classes .class-row", ":Animal 0", ":Cat >10,000 count", ":Dog 1")
	b.click("#classes button", "count")
	b.seeExactly("#classes .class-row", ":Animal 0", ":Cat 100,001", ":Dog 1")
}

// A readerFunc calls a function where it stands in an io.MultiReader.
type readerFunc func()

func (f readerFunc) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestAnUploadShowsItsProgress(t *testing.T) {
	b := newTab(t, database(t, ""), endpoint.Config{ClientTimeout: time.Hour}) // the pauses look like the client's
	b.visit("/#data")
	quarter, whole := b.checkpoint(), b.checkpoint()
	b.divert("/store", func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		paused := *r
		paused.Body = io.NopCloser(io.MultiReader(io.LimitReader(r.Body, r.ContentLength/4), readerFunc(quarter.pass), r.Body, readerFunc(whole.pass)))
		server.ServeHTTP(w, &paused)
	})
	// Far more than the buffers between the browser and the server can hold.
	b.dropParts("large.nt", `["<a:s> <a:p> <a:o> .\n", ("#".padEnd(1023) + "\n").repeat(32 << 10)]`)
	const position = `document.querySelector("#load-status progress").position`
	quarter.await()
	b.glimpse("#load-status", "large.nt")
	b.until(position + " > 0.2 && " + position + " < 1")
	quarter.open()
	whole.await()
	b.until(position + " === -1") // indeterminate, while the server commits
	whole.open()
	b.seeExactly("#load-status", "Added 1 triple.")
}

func TestAnUploadCanBeCancelled(t *testing.T) {
	b := newTab(t, database(t, staff), endpoint.Config{})
	b.visit("/#data")
	held := b.checkpoint()
	b.divert("/store", func(http.ResponseWriter, *http.Request, http.Handler) { held.pass() })
	b.drop("cy.ttl", prologue+":cy a :Person .")
	held.await()
	b.interrupt("#load-status button", "Cancel")
	b.seeExactly("#load-status", "Cancelled. The files were loaded whole or not at all.")
}

func TestAnEmptyDatabaseIsFilledCheckedAndGivenRules(t *testing.T) {
	b := newTab(t, database(t, ""), endpoint.Config{})
	b.expected = []int{http.StatusBadRequest}
	b.visit("/")
	b.see("#empty", "This database is empty", "Drop RDF files")
	b.drop("bad.ttl", prologue+":a :b :c .\n:a :b .")
	b.see("#load-status .problem", "bad.ttl:5:")
	b.drop("staff.ttl", prologue+staff)
	b.seeExactly("#load-status", "Added 10 triples.")
	b.seeExactly("#empty")
	b.click("#check", "Check")
	b.see("#consistency", "Consistent")

	b.paste("#load-graph", "http://example.org/more")
	perform(b, chromedp.SetUploadFiles(chromedp.CSS("#files"), []string{
		writeFile(t, "axiom.ttl", prologue+":Person owl:disjointWith :Robot ."),
		writeFile(t, "robot.ttl", prologue+":hal a :Robot ; :teaches :chess ."),
	}))
	b.seeExactly("#graphs tbody tr", "the default graph 10", ":more 3")
	b.click("#check", "Check")
	b.see("#consistency", "Inconsistent: 1 clash", "(cax-dw) in :more", ":hal a :Faculty prp-dom")

	b.paste("#rule-text", "@prefix : <http://example.org/> .\n:Free(X) :- not :Faculty(X).")
	b.paste("#rule-name", "my/rules?")
	b.press(kb.Enter)
	b.see("#rule-status .problem", "X")
	b.paste("#rule-text", "@prefix : <http://example.org/> .\n:Free(X) :- :Person(X), not :Faculty(X).")
	b.click("#rule-form button", "Save")
	b.see(".rule-set", "my/rules?", ":Free(X)")

	b.click("nav a", "Query")
	b.see("#examples", ":Person")
	b.run(`SELECT ?x { ?x a :Robot }`)
	b.see("#output", "0 answers", "All graphs")
	b.click("#union", "")
	b.see("#output td", ":hal")
	b.run(`SELECT ?x { ?x a :Free }`)
	b.click("#output button.inferred", "why")
	b.see(conclusions, ":bob a :Free your rule")
	b.closePanel()

	b.click("nav a", "Data")
	b.click(".rule-set button", "Remove")
	b.see("#rule-sets", "None yet")
	b.click("nav a", "Query")
	b.see(summary, "0 answers")
}

func TestTheTokenIsAskedForWhenTheServerWantsIt(t *testing.T) {
	b := newTab(t, database(t, staff), endpoint.Config{Token: "open sesame"})
	b.expected = []int{http.StatusUnauthorized}
	b.visit("/")
	b.paste("#text", `INSERT DATA { :cy a :Person }`)
	b.click("#run", "Run update")
	b.click("#sign-in button", "Cancel")
	b.see("#output .problem", "token")
	b.drop("cy.ttl", prologue+":cy a :Person .")
	b.see("#sign-in", "needs the server's token")
	b.press("open barley" + kb.Enter)
	b.see("#sign-in", "That token is wrong")
	b.press("open sesame" + kb.Enter)
	b.see("#load-status", "Added 1 triple")
}

func TestAPrivateServerShowsNothingWithoutTheToken(t *testing.T) {
	b := newTab(t, database(t, staff), endpoint.Config{Token: "sesame", Private: true})
	b.expected = []int{http.StatusUnauthorized}
	b.visit(linkTo(`SELECT ?x { ?x a :Faculty }`))
	b.see("#sign-in", "needs the server's token")
	b.seeExactly("#output td")
	b.press("sesame" + kb.Enter)
	b.seeExactly(inferredCells, ":ann")
}

func TestAReadOnlyServerOffersNoWriting(t *testing.T) {
	dir := t.TempDir()
	db, err := scops.Open(dir, scops.Options{})
	must(t, err)
	must(t, db.Close())
	db, err = scops.Open(dir, scops.Options{ReadOnly: true})
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })

	b := newTab(t, db, endpoint.Config{})
	b.visit("/#data")
	b.see("#size", "This server is read-only")
	b.seeExactly("#data-view button", "Check")
	b.click("nav a", "Query")
	b.see("#run", "Run")
	b.paste("#text", "CLEAR ALL")
	b.see("#run:disabled", "Read-only")
}
