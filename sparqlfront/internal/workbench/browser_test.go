package workbench_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/scops/scops"
	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/sparqlfront/endpoint"
)

// patience is how long a test waits for what should take a moment.
const patience = time.Minute

// chromium is the one browser of all tests. It starts when the first needs it.
var chromium struct {
	sync.Once
	context context.Context
	err     error
	stop    func()
}

func TestMain(m *testing.M) {
	m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
}

func sharedBrowser(t *testing.T) context.Context {
	program := testkit.Tool(t, "chromium")
	chromium.Do(func() {
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
			chromedp.Flag("no-sandbox", os.Geteuid() == 0))
		allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
		ctx, closeBrowser := chromedp.NewContext(allocator)
		chromium.context, chromium.stop = ctx, func() { closeBrowser(); stop() }
		chromium.err = chromedp.Do(ctx)
	})
	if chromium.err != nil {
		t.Fatal(chromium.err)
	}
	return chromium.context
}

// writeFile returns the path of a new temporary file.
func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const prologue = `@prefix : <http://example.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
`

// database holds some TriG, or nothing.
func database(t *testing.T, trig string) *scops.DB {
	db, err := scops.Open("", scops.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	if trig != "" {
		_, err = db.Load(t.Context(), writeFile(t, "data.trig", prologue+trig))
		must(t, err)
	}
	return db
}

// A tab shows the workbench of a server of its own. The test fails on anything
// in its console, except the browser's notes of the expected statuses, and
// lines that hold the tolerated text.
type tab struct {
	*testing.T
	ctx       context.Context
	url       string
	expected  []int
	tolerated string
}

func newTab(t *testing.T, db *scops.DB, config endpoint.Config) *tab {
	browser := sharedBrowser(t)
	handler, err := db.Handler(config)
	must(t, err)
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)

	ctx, closeTab := chromedp.NewContext(browser)
	b := &tab{T: t, ctx: ctx, url: server.URL}
	console := chromedp.Console(ctx)
	logged := make(chan []string)
	go func() {
		var lines []string
		for message, err := range console {
			if err == nil {
				lines = append(lines, fmt.Sprint(message, " ", message.URL, ":", message.Line+1))
			}
		}
		logged <- lines
	}()
	t.Cleanup(func() {
		closeTab()
		for _, line := range <-logged {
			if b.tolerated != "" && strings.Contains(line, b.tolerated) {
				continue
			}
			if !slices.ContainsFunc(b.expected, func(status int) bool { return strings.Contains(line, fmt.Sprint("a status of ", status)) }) {
				t.Errorf("console: %s", line)
			}
		}
	})
	b.do(chromedp.EmulateViewport(1280, 800))
	return b
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	must(b.T, chromedp.Do(ctx, actions...))
}

// visit loads the page and waits until it has started.
func (b *tab) visit(address string) {
	b.Helper()
	b.do(chromedp.Navigate(b.url + address))
	b.until(`document.querySelector("nav [aria-current=page], dialog[open]") !== null`)
}

func linkTo(query string) string { return "/?query=" + url.QueryEscape(query) }

func quote(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

func evaluate[T any](b *tab, script string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	must(b.T, err)
	return value
}

// until waits for a script to give true.
func (b *tab) until(script string) {
	b.Helper()
	for deadline := time.Now().Add(patience); !evaluate[bool](b, script); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("never true: %s\nthe page says:\n%.3000s", script, evaluate[string](b, "document.body.innerText"))
		}
	}
}

// visible is a script for the elements that match a selector and can be seen.
func visible(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%s)].filter((e) => e.checkVisibility())`, quote(selector))
}

const spacedText = `(e.innerText ?? e.textContent).replace(/\s+/g, " ").trim()`

func showing(selector, text string) string {
	return fmt.Sprintf(`%s.find((e) => %s.includes(%s))`, visible(selector), spacedText, quote(text))
}

// see waits until an element that matches the selector shows each text.
func (b *tab) see(selector string, texts ...string) {
	b.Helper()
	for _, text := range texts {
		b.until(showing(selector, text) + " !== undefined")
	}
}

// seeExactly waits until the matching elements show these texts, in any order.
func (b *tab) seeExactly(selector string, texts ...string) {
	b.Helper()
	b.until(fmt.Sprintf(`%s.map((e) => %s).sort().join("|") === %s`,
		visible(selector), spacedText, quote(strings.Join(slices.Sorted(slices.Values(texts)), "|"))))
}

// click presses the mouse on the first matching element that shows the text. If
// the page moves in between, the click is swallowed and aimed again.
func (b *tab) click(selector, text string) {
	b.Helper()
	for range 5 {
		b.see(selector, text)
		at := evaluate[[2]float64](b, fmt.Sprintf(`{ const e = %s; e.scrollIntoView({block: "nearest"});
			window.aim?.abort(); window.aim = new AbortController(); window.missed = false;
			addEventListener("click", (event) => {
				window.missed = !e.contains(event.target);
				if (window.missed) { event.preventDefault(); event.stopPropagation(); }
			}, {capture: true, once: true, signal: window.aim.signal});
			const r = e.getClientRects()[0]; [r.x + r.width / 2, r.y + r.height / 2] }`, showing(selector, text)))
		b.do(chromedp.MouseClickXY(at[0], at[1]))
		if !evaluate[bool](b, `window.aim?.abort(), window.missed === true`) {
			return
		}
	}
	b.Fatalf("no click reaches %s with %q", selector, text)
}

func (b *tab) press(keys string, modifiers ...chromedp.Modifier) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// paste replaces the text of a field.
func (b *tab) paste(selector, text string) {
	b.Helper()
	b.until(fmt.Sprintf(`{ const e = document.querySelector(%s); e.focus(); e.select(); document.execCommand("insertText", false, %s) }`,
		quote(selector), quote(text)))
}

func (b *tab) choose(selector, value string) {
	b.Helper()
	b.until(fmt.Sprintf(`{ const e = document.querySelector(%s); e.value = %s; e.dispatchEvent(new Event("change", {bubbles: true})) }`,
		quote(selector), quote(value)))
}

// run runs a text from the editor and waits for the end.
func (b *tab) run(text string) {
	b.Helper()
	b.paste("#text", text)
	b.press(kb.Enter, kb.ModifierCtrl)
	b.settle()
}

func (b *tab) settle() {
	b.Helper()
	b.until(`document.querySelector("#output").ariaBusy === "false"`)
}

func (b *tab) closePanel() {
	b.Helper()
	b.press(kb.Escape)
	b.seeExactly("dialog")
}
