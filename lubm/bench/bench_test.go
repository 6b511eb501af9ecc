package bench_test

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/lubm/bench"
)

// The answer to q01, as Lehigh publishes it.
func courseTakers() []string {
	var rows []string
	for _, n := range []int{44, 101, 124, 142} {
		rows = append(rows, fmt.Sprintf("http://www.Department0.University0.edu/GraduateStudent%d", n))
	}
	return rows
}

// A stub answers every query with the same rows, and records what it was asked.
type stub struct {
	rows  []string
	count int

	mu    sync.Mutex
	asked map[string]bool
}

func (s *stub) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	query := r.FormValue("query")
	s.mu.Lock()
	s.asked[query] = true
	s.mu.Unlock()
	switch {
	case s.count < 0 && strings.Contains(query, "ub:"):
		http.Error(w, "out of memory", http.StatusInternalServerError)
	case strings.Contains(query, "?rows"):
		fmt.Fprintf(w, "rows\r\n%d\r\n", s.count)
	default:
		fmt.Fprintf(w, "X\r\n%s\r\n", strings.Join(s.rows, "\r\n"))
	}
}

func serve(t *testing.T, name string, rows []string, count int) (bench.Endpoint, *stub) {
	s := &stub{rows: rows, count: count, asked: map[string]bool{}}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	return bench.Endpoint{Name: name, URL: server.URL + "/sparql?graph=g"}, s
}

func run(t *testing.T, c bench.Config) *bench.Report {
	t.Helper()
	c.Runs, c.Patience = 5, time.Minute
	report, err := bench.Run(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestOnlyRightAnswersAreTimed(t *testing.T) {
	right := courseTakers()
	cases := []struct {
		rows    []string
		count   int
		verdict bench.Verdict
		detail  string
	}{
		{right[:3], 3, bench.Incomplete, "1 of 4 rows missing, 0 extra"},
		{right, 4, bench.Correct, ""},
		{append(courseTakers(), right[0]), 5, bench.Unsound, "0 of 4 rows missing, 1 extra"},
		{append(courseTakers()[1:], "urn:stranger"), 4, bench.Wrong, "1 of 4 rows missing, 1 extra"},
		{right, 7, bench.Wrong, "counts 7 but returns 4 rows"},
		{nil, -1, bench.Failed, `status 500: "out of memory"`},
	}
	c := bench.Config{Universities: 1, Queries: lubm.Queries()[:1], Clients: 2}
	for i, store := range cases {
		endpoint, _ := serve(t, fmt.Sprintf("<store|%d>", i), store.rows, store.count)
		c.Endpoints = append(c.Endpoints, endpoint)
	}
	report := run(t, c)
	for i, want := range cases {
		got, correct := report.Stores[i].Results[0], want.verdict == bench.Correct
		if got.Verdict != want.verdict || got.Detail != want.detail {
			t.Errorf("store %d: %s (%s), want %s (%s)", i, got.Verdict, got.Detail, want.verdict, want.detail)
		}
		if timed, loaded := got.All.Runs == 5 && got.Count.Runs == 5, report.Stores[i].Throughput.Queries > 0; timed != correct || loaded != correct {
			t.Errorf("store %d is %s: timed %t, throughput measured %t", i, got.Verdict, timed, loaded)
		}
	}
	if report.Passed() {
		t.Error("the report passed")
	}
	if text := report.Text(); !strings.Contains(text, "<store|0>, q01: incomplete: 1 of 4") {
		t.Errorf("the text does not name the fault:\n%s", text)
	}
	if markdown := report.Markdown(); !strings.Contains(markdown, `| &lt;store\|1> first |`) {
		t.Errorf("a name is not escaped:\n%s", markdown)
	}
	var svg struct {
		Text []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(report.SVG()), &svg); err != nil || len(svg.Text) != 7 || svg.Text[1] != "<store|0>" {
		t.Errorf("the chart's title and legend are %q: %v", svg.Text, err)
	}
}

func TestWithoutAKnownAnswerStoresAreCompared(t *testing.T) {
	a, _ := serve(t, "a", []string{"urn:x"}, 1)
	b, _ := serve(t, "b", []string{"urn:y"}, 1)
	for want, endpoints := range map[bench.Verdict][]bench.Endpoint{
		bench.Unchecked: {a}, bench.Agreed: {a, a}, bench.Disputed: {a, b},
	} {
		report := run(t, bench.Config{Endpoints: endpoints, Universities: 3, Queries: lubm.Queries()[5:6]})
		if got := report.Stores[0].Results[0].Verdict; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEveryStoreGetsTheSameVaryingConstants(t *testing.T) {
	a, first := serve(t, "a", courseTakers(), 4)
	b, second := serve(t, "b", courseTakers(), 4)
	run(t, bench.Config{Endpoints: []bench.Endpoint{a, b}, Universities: 50, Queries: lubm.Queries()[:1], Vary: true})
	if want := 1 + 2 + 2*5; len(first.asked) != want {
		t.Errorf("%d different queries, want %d", len(first.asked), want)
	}
	for query := range first.asked {
		if !second.asked[query] {
			t.Errorf("only one store was asked:\n%s", query)
		}
	}
}

func TestAnEndpointThatIsDownIsAnError(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	c := bench.Config{Endpoints: []bench.Endpoint{{Name: "gone", URL: server.URL}}, Universities: 1, Queries: lubm.Queries(), Runs: 1}
	if _, err := bench.Run(t.Context(), c); err == nil || !strings.Contains(err.Error(), "endpoint gone: status 404") {
		t.Errorf("got %v", err)
	}
}
