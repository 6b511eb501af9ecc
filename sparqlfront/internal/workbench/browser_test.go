package workbench_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/scops/scops"
	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/sparqlfront/endpoint"
)

// patience is how long a test waits for what should take a moment.
const patience = 2 * time.Minute

var lag = flag.Duration("lag", 0, "delay each request by a random time up to this `duration`, to look for races")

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
			chromedp.Flag("allow-pre-commit-input", true), // or keys are dropped until a page is first painted
			chromedp.WSURLReadTimeout(patience), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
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

	mu      sync.Mutex
	detours map[string]detour // by path
}

// A detour takes the place of the server for one request.
type detour func(w http.ResponseWriter, r *http.Request, server http.Handler)

func newTab(t *testing.T, db *scops.DB, config endpoint.Config) *tab {
	browser := sharedBrowser(t)
	handler, err := db.Handler(config)
	must(t, err)
	ctx, closeTab := chromedp.NewContext(browser)
	b := &tab{T: t, ctx: ctx, detours: map[string]detour{}}
	b.serve(handler)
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
	perform(b, chromedp.EmulateViewport(1280, 800))
	// The tab has the focus, whatever the window system makes of it.
	_, err = chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	must(t, err)
	return b
}

func (b *tab) serve(handler http.Handler) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(rand.N(*lag + 1))
		b.mu.Lock()
		divert := b.detours[r.URL.Path]
		delete(b.detours, r.URL.Path)
		b.mu.Unlock()
		if divert != nil {
			divert(w, r, handler)
		} else {
			handler.ServeHTTP(w, r)
		}
	}))
	// With a buffer that cannot grow, an upload stalls soon after the server does.
	server.Config.ConnContext = func(ctx context.Context, conn net.Conn) context.Context {
		_ = conn.(*net.TCPConn).SetReadBuffer(1 << 20)
		return ctx
	}
	server.Start()
	b.url = server.URL
	b.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
}

// divert sends the next request for a path on a detour.
func (b *tab) divert(path string, d detour) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.detours[path] = d
}

// A checkpoint stops a detour until the test lets it pass.
type checkpoint struct {
	b               *tab
	reached, opened chan struct{}
}

func (b *tab) checkpoint() checkpoint { return checkpoint{b, make(chan struct{}), make(chan struct{})} }

// pass is the detour's side.
func (c checkpoint) pass() {
	close(c.reached)
	select {
	case <-c.opened:
	case <-c.b.Context().Done():
	}
}

func (c checkpoint) await() {
	c.b.Helper()
	select {
	case <-c.reached:
	case <-time.After(patience):
		c.b.fail("the request never comes")
	}
}

func (c checkpoint) open() { close(c.opened) }

// delay has the server answer the next request for a path at once, and holds that answer back.
func (b *tab) delay(path string) checkpoint {
	held := b.checkpoint()
	b.divert(path, func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, r)
		held.pass()
		maps.Copy(w.Header(), answer.Header())
		w.WriteHeader(answer.Code)
		_, _ = answer.Body.WriteTo(w)
	})
	return held
}
