package workbench_test

// The page while answers come late, or the user is in the middle of something.

import (
	"net/http"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/scops/scops/sparqlfront/endpoint"
)

// A row that is made anew loses the focus, the selection, and a click whose button is still down.
func TestRowsInSightSurviveAResize(t *testing.T) {
	b := staffTab(t)
	b.operate("#output button.inferred", "true")
	perform(b, chromedp.EmulateViewport(1000, 700))
	b.until(`innerWidth === 1000`)
	b.press(kb.Enter)
	b.see(conclusions, ":ann a :Person")
}

func TestExamplesThatACommitLeavesAloneKeepTheirNodes(t *testing.T) {
	b := staffTab(t)
	b.check(`window.example = document.querySelector("#examples button"); true`)
	b.run(`DELETE DATA { :bob a :Person } ; INSERT DATA { :cy a :Person }`)
	b.seeExactly(summary, "Added 1 triple and removed 1 triple.")
	b.check(`window.example.isConnected`)
}

func TestChangingASettingLeavesTheFocusOnIt(t *testing.T) {
	b := newTab(t, database(t, staff), endpoint.Config{})
	b.visit("/#browse=http://example.org/ann")
	b.check(`document.activeElement.id === "resource"`)
	b.choose("#reasoning", "none")
	b.see("#resource h3", "As subject: 3 triples, 0 inferred")
	b.check(`document.activeElement.id === "reasoning"`)
}

func TestALateAnswerDoesNotBringBackAnOlderDatabase(t *testing.T) {
	b := newTab(t, database(t, ""), endpoint.Config{})
	b.visit("/")
	// This counts an answer as read only when the page has done all that it does about it at once.
	b.check(`{ const {json} = Response.prototype; window.empty = 0;
		Response.prototype.json = async function () {
			const value = await json.call(this);
			if (value.quads === 0) setTimeout(() => window.empty++);
			return value;
		}; true }`)
	late := b.delay("/info")
	b.click("nav a", "Data")
	late.await()
	b.drop("staff.ttl", prologue+staff)
	b.see("#size", "10 asserted triples")
	b.check(`window.empty = 0; true`)
	late.open()
	b.until(`window.empty === 1`)
	b.check(`document.querySelector("#empty").hidden`)
}

func TestALateRefusalDoesNotAskForTheTokenAgain(t *testing.T) {
	b := newTab(t, database(t, staff), endpoint.Config{Token: "sesame"})
	b.expected = []int{http.StatusUnauthorized}
	b.visit("/")
	late := b.delay("/update")
	b.paste("#text", `INSERT DATA { :cy a :Person }`)
	b.press(kb.Enter, kb.ModifierCtrl)
	late.await()
	b.check(`sessionStorage.setItem("token", "sesame"); true`) // as the dialog does for another request
	late.open()
	b.settle()
	b.check(`!document.querySelector("#sign-in").open`)
	b.see(summary, "Added 1 triple")
}

func TestSavingRulesKeepsWhatIsTypedMeanwhile(t *testing.T) {
	b := newTab(t, database(t, staff), endpoint.Config{})
	b.visit("/#data")
	b.paste("#rule-text", "<a:q>(X) :- <a:p>(X).")
	b.paste("#rule-name", "first")
	late := b.delay("/rules/first")
	b.press(kb.Enter)
	late.await()
	perform(b, chromedp.KeyEvent("!"))
	late.open()
	b.see("#rule-status", "Saved")
	b.check(`document.querySelector("#rule-name").value === "first!"`)
}
