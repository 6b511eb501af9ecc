package workbench_test

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/sparqlfront/endpoint"
)

var screenshots = flag.String("screenshots", "", "write a picture of every view to this `directory`")

type screen struct {
	name, scheme  string
	width, height int64
}

// onEveryScreen runs a tour at a desk and on a phone.
func onEveryScreen(t *testing.T, tour func(*testing.T, screen)) {
	for _, s := range []screen{{"light", "light", 1280, 800}, {"dark", "dark", 1280, 800}, {"phone", "light", 360, 740}} {
		if s.scheme == "light" || *screenshots != "" { // otherwise only the colours differ
			t.Run(s.name, func(t *testing.T) { tour(t, s) })
		}
	}
}

func (s screen) show(b *tab) *tab {
	perform(b, chromedp.EmulateViewport(s.width, s.height))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: s.scheme}},
	})
	must(b.T, err)
	return b
}

// look checks that neither the page nor a dialog scrolls sideways, and takes the picture.
func (s screen) look(b *tab, view string, camera chromedp.Action[[]byte]) {
	b.Helper()
	b.settle()
	b.check(visible("html, dialog") + `.every((e) => e.scrollWidth <= e.clientWidth)`)
	if *screenshots != "" {
		must(b.T, os.WriteFile(filepath.Join(*screenshots, view+"-"+s.name+".png"), perform(b, camera), 0o644))
	}
}

func TestEveryViewFitsTheScreen(t *testing.T) {
	sharedBrowser(t)
	db := database(t, "")
	_, err := db.Load(t.Context(), writeFile(t, "univ-bench.ttl", lubm.Ontology()))
	must(t, err)
	_, err = db.LoadSource(t.Context(), lubm.Generate(lubm.Config{Universities: 1}))
	must(t, err)

	onEveryScreen(t, func(t *testing.T, s screen) {
		b := s.show(newTab(t, db, endpoint.Config{}))
		b.visit("/")
		b.see("#examples", "ub:Person", "LUBM Q1 Q2", "Q14")
		b.click("#examples button", "Triples")
		b.see(summary, "100 answers, ", "of them without reasoning")
		b.click("#examples button", "Q8")
		b.seeExactly(summary, "7,790 answers, 0 without reasoning")
		s.look(b, "query", chromedp.CaptureScreenshot())
		b.click("#examples button", "Q12")
		b.see(summary, "15 answers, 0 without reasoning")
		b.click("#output button.inferred", "why")
		b.see(conclusions, "a ub:Chair")
		s.look(b, "why", chromedp.CaptureScreenshot())
		b.closePanel()
		b.click("#explain", "Explain")
		b.see(".drawing .node.magic", "m#")
		b.until(`{ const frame = document.querySelector(".drawing").getBoundingClientRect();
			const top = [...document.querySelectorAll(".drawing .node")].map((e) => e.getBoundingClientRect()).sort((a, b) => a.y - b.y)[0];
			frame.left <= top.left && top.right <= frame.right }`)
		s.look(b, "explain", chromedp.FullScreenshot(100))
		b.visit("/#browse=http://www.Department0.University0.edu/FullProfessor7")
		b.see("#resource tr", "rdf:type ub:Chair inferred")
		b.see("#classes .class-row", "ub:Student 0 +7,790")
		s.look(b, "browse", chromedp.CaptureScreenshot())
		b.click("nav a", "Data")
		b.click("#check", "Check")
		b.see("#consistency", "Consistent", "cannot use in full")
		s.look(b, "data", chromedp.FullScreenshot(100))
	})
}

func TestEveryViewOfAFirstLoadFitsTheScreen(t *testing.T) {
	onEveryScreen(t, func(t *testing.T, s screen) {
		b := s.show(newTab(t, database(t, ""), endpoint.Config{Token: "sesame"}))
		b.visit("/")
		b.see("#empty", "This database is empty")
		s.look(b, "empty", chromedp.CaptureScreenshot())
		b.drop("staff.ttl", prologue+staff+":Person owl:disjointWith :Robot . :hal a :Robot ; :teaches :chess .")
		b.see("#sign-in", "needs the server's token")
		s.look(b, "token", chromedp.CaptureScreenshot())
		b.press("sesame" + kb.Enter)
		b.click("#check", "Check")
		b.see("#consistency", "Inconsistent: 1 clash", ":hal a :Faculty prp-dom")
		s.look(b, "clash", chromedp.FullScreenshot(100))
	})
}
