package workbench_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/sparqlfront/endpoint"
)

var screenshots = flag.String("screenshots", "", "write a picture of every view to this `directory`")

// TestEveryViewFitsTheScreen goes through the page on LUBM(1), at a desk and on a phone.
func TestEveryViewFitsTheScreen(t *testing.T) {
	sharedBrowser(t)
	db := database(t, "")
	_, err := db.Load(t.Context(), writeFile(t, "univ-bench.ttl", lubm.Ontology()))
	must(t, err)
	_, err = db.LoadSource(t.Context(), lubm.Generate(lubm.Config{Universities: 1}))
	must(t, err)

	for _, screen := range []struct {
		name, scheme  string
		width, height int64
	}{{"light", "light", 1280, 800}, {"dark", "dark", 1280, 800}, {"phone", "light", 360, 740}} {
		if screen.scheme == "dark" && *screenshots == "" {
			continue // only the colours differ
		}
		t.Run(screen.name, func(t *testing.T) {
			b := newTab(t, db, endpoint.Config{})
			b.do(chromedp.EmulateViewport(screen.width, screen.height))
			_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
				Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: screen.scheme}},
			})
			must(t, err)
			look := func(view string, camera chromedp.Action[[]byte]) {
				b.until(`document.documentElement.scrollWidth <= innerWidth`)
				if *screenshots != "" {
					picture, err := chromedp.Run(b.ctx, camera)
					must(t, err)
					must(t, os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%s.png", view, screen.name)), picture, 0o644))
				}
			}

			b.visit("/")
			b.see("#examples", "LUBM Q1 Q2", "Q14")
			b.click("#examples button", "Triples")
			b.see(summary, "100 answers, ", "of them without reasoning")
			b.click("#examples button", "Q8")
			b.seeExactly(summary, "7,790 answers, 0 without reasoning")
			look("query", chromedp.CaptureScreenshot())
			b.click("#examples button", "Q12")
			b.see(summary, "15 answers, 0 without reasoning")
			b.click("#output button.inferred", "why")
			b.see(conclusions, "a ub:Chair")
			look("why", chromedp.CaptureScreenshot())
			b.closePanel()
			b.click("#explain", "Explain")
			b.see(".drawing .node.magic", "m#")
			look("explain", chromedp.FullScreenshot(100))
			b.visit("/#browse=http://www.Department0.University0.edu/FullProfessor7")
			b.see("#resource tr", "rdf:type ub:Chair inferred")
			b.see("#classes .class-row", "ub:Student 0 +7,790")
			look("browse", chromedp.CaptureScreenshot())
			b.click("nav a", "Data")
			b.click("#check", "Check")
			b.see("#consistency", "Consistent", "cannot use in full")
			look("data", chromedp.FullScreenshot(100))
		})
	}
}
