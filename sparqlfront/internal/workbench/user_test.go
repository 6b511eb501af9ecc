package workbench_test

// What a user does and sees. An action first waits for the page to come to
// rest, and is then done once: a click that misses fails the test.

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// perform runs an action of the browser's, which must not hang.
func perform[T any](b *tab, action chromedp.Action[T]) T {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	must(b.T, err)
	return value
}

// visit loads the page anew. It waits for the load of that very document:
// chromedp.Navigate would take the old page's replaceState for the end.
func (b *tab) visit(address string) {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	events := chromedp.Events(ctx, page.LifecycleEvent)
	navigation, err := chromedp.Call(ctx, page.Navigate, page.NavigateParams{URL: b.url + address})
	must(b.T, err)
	if navigation.LoaderID == "" || navigation.ErrorText != "" {
		b.Fatalf("%s loads no new document: %s", address, navigation.ErrorText)
	}
	for event, err := range events {
		if must(b.T, err); event.LoaderID == navigation.LoaderID && event.Name == "load" {
			break
		}
	}
	b.settle()
}

const (
	// resting is true when the page has nothing to do but wait for the user.
	resting = `!document.querySelector("[aria-busy=true]") || document.querySelector("#sign-in").open`
	// After twoFrames, the events and observers that were due have run.
	twoFrames = `new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`
)

func (b *tab) settle() {
	b.Helper()
	b.untilAtRest(twoFrames + ".then(() => " + resting + ")")
}

func linkTo(query string) string { return "/?query=" + url.QueryEscape(query) }

func quote(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

// metric is a script for the value of a line of /metrics, or 0 if there is none.
func metric(name string) string {
	return fmt.Sprintf(`fetch("metrics").then((r) => r.text()).then((text) => parseFloat(text.split(%s)[1] ?? 0))`, quote("\n"+name+" "))
}

func evaluate[T any](b *tab, script string) T {
	b.Helper()
	return perform(b, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
}

// check runs a script once, which must give true.
func (b *tab) check(script string) {
	b.Helper()
	if !evaluate[bool](b, script) {
		b.fail("not true: " + script)
	}
}

func (b *tab) fail(why string) {
	b.Helper()
	b.Fatalf("%s\nthe page says:\n%.3000s", why, evaluate[string](b, "document.body.innerText"))
}

// until waits for a script to give true.
func (b *tab) until(script string) {
	b.Helper()
	for deadline := time.Now().Add(patience); !evaluate[bool](b, script); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.fail("never true: " + script)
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

// glimpse waits until an element that matches the selector shows a text, while the page may be at work.
func (b *tab) glimpse(selector, text string) {
	b.Helper()
	b.until(showing(selector, text) + " !== undefined")
}

// see checks that, with the page at rest, an element that matches the selector shows each text.
func (b *tab) see(selector string, texts ...string) {
	b.Helper()
	for _, text := range texts {
		b.untilAtRest(showing(selector, text) + " !== undefined")
	}
}

// seeExactly checks that, with the page at rest, the matching elements show these texts, in any order.
func (b *tab) seeExactly(selector string, texts ...string) {
	b.Helper()
	b.untilAtRest(fmt.Sprintf(`%s.map((e) => %s).sort().join("|") === %s`,
		visible(selector), spacedText, quote(strings.Join(slices.Sorted(slices.Values(texts)), "|"))))
}

// untilAtRest is not satisfied by what the page shows on its way to something else.
func (b *tab) untilAtRest(script string) {
	b.Helper()
	b.until("(" + resting + ") && " + script)
}

// click presses the mouse on the first matching element that shows the text.
func (b *tab) click(selector, text string) {
	b.Helper()
	b.see(selector, text)
	b.settle()
	b.interrupt(selector, text)
}

// interrupt clicks while the page is at work.
func (b *tab) interrupt(selector, text string) {
	b.Helper()
	b.glimpse(selector, text)
	at := evaluate[[2]float64](b, fmt.Sprintf(`(async () => {
		const e = %s;
		e.scrollIntoView({block: "nearest"});
		await %s;
		window.hit = false;
		addEventListener("click", ({target}) => { window.hit = e.contains(target) }, {capture: true, once: true});
		const r = e.getClientRects()[0];
		return [r.x + r.width / 2, r.y + r.height / 2];
	})()`, showing(selector, text), twoFrames))
	perform(b, chromedp.MouseClickXY(at[0], at[1]))
	if !evaluate[bool](b, `window.hit`) {
		b.fail(fmt.Sprintf("the click misses %s with %q", selector, text))
	}
}

func (b *tab) press(keys string, modifiers ...chromedp.Modifier) {
	b.Helper()
	b.settle()
	perform(b, chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// operate gives the focus to a control, e, and runs a script that must give true.
func (b *tab) operate(selector, script string) {
	b.Helper()
	b.see(selector, "")
	b.settle()
	b.check(fmt.Sprintf(`{ const e = %s[0]; e.focus(); document.activeElement === e && (%s) }`, visible(selector), script))
}

// paste replaces the text of a field.
func (b *tab) paste(selector, text string) {
	b.Helper()
	b.operate(selector, fmt.Sprintf(`e.select(), document.execCommand("insertText", false, %s)`, quote(text)))
}

func (b *tab) choose(selector, value string) {
	b.Helper()
	b.operate(selector, fmt.Sprintf(`e.value = %s, e.value === %[1]s && e.dispatchEvent(new Event("change", {bubbles: true}))`, quote(value)))
}

// drop lets a file fall on the page.
func (b *tab) drop(name, content string) {
	b.Helper()
	b.dropParts(name, "["+quote(content)+"]")
}

// dropParts takes the file's content as a script for an array of strings.
func (b *tab) dropParts(name, parts string) {
	b.Helper()
	b.settle()
	b.check(fmt.Sprintf(`{ const dataTransfer = new DataTransfer(); dataTransfer.items.add(new File(%s, %s));
		!document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true})) }`, parts, quote(name)))
}

// run runs a text from the editor and waits for the end.
func (b *tab) run(text string) {
	b.Helper()
	b.paste("#text", text)
	b.press(kb.Enter, kb.ModifierCtrl)
	b.settle()
}

func (b *tab) closePanel() {
	b.Helper()
	b.press(kb.Escape)
	b.seeExactly("dialog")
}
