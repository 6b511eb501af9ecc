package sparqlfront_test

import (
	"bytes"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/results"
)

// TestW3C runs every evaluation test of every SPARQL manifest that it finds.
// With -v it prints the counts of docs/conformance.md.
func TestW3C(t *testing.T) {
	manifests, err := filepath.Glob(filepath.Join(testkit.Suite(t, "suites", "w3c"), "sparql1[01]", "*", "manifest.ttl"))
	check(t, err)
	exceptions, respelled, total := readList(t, "w3c-exceptions.txt"), readList(t, "w3c-respelled.txt"), 0
	for _, path := range manifests {
		dir := filepath.Dir(path)
		suite := filepath.Base(filepath.Dir(dir)) + "/" + filepath.Base(dir)
		ran, passed := 0, 0
		for _, entry := range testkit.ReadManifest(t, path).Entries() {
			run := runnerOf(entry)
			if run == nil {
				continue
			}
			name := suite + "/" + entry.Name()
			reason, excepted := exceptions[name]
			delete(exceptions, name)
			total++
			t.Run(name, func(t *testing.T) {
				ran++
				err := run(t, entry, false)
				if _, listed := respelled[name]; listed {
					if err == nil {
						t.Error("passes term for term, but is listed as needing its literals respelled")
					}
					err = run(t, entry, true)
				}
				switch {
				case err == nil && excepted:
					t.Errorf("passes, but is listed as an exception: %s", reason)
				case err == nil:
					passed++
				case !excepted:
					t.Error(err)
				}
			})
		}
		if ran > 0 {
			t.Logf("%s: %d of %d", suite, passed, ran)
		}
	}
	if total == 0 || len(exceptions) > 0 {
		t.Errorf("found %d tests, and none for these exceptions: %v", total, exceptions)
	}
}

// readList returns the tests that a file names, each with the reason above it.
func readList(t *testing.T, file string) map[string]string {
	t.Helper()
	exceptions, reason := map[string]string{}, ""
	for line := range strings.Lines(readFile(t, filepath.Join("testdata", file))) {
		if text, ok := strings.CutPrefix(line, "# "); ok {
			reason = text
		} else if name := strings.TrimSpace(line); name != "" {
			exceptions[name] = reason
		}
	}
	return exceptions
}

func runnerOf(entry testkit.Node) func(t *testing.T, entry testkit.Node, byValue bool) error {
	switch {
	case entry.Is("mf:QueryEvaluationTest"), entry.Is("mf:CSVResultFormatTest"):
		return runQueryTest
	case entry.Is("mf:UpdateEvaluationTest"):
		return runUpdateTest
	}
	return nil // syntax and protocol tests belong to the parser and the endpoint
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

func inGraph(quads []rdf.Quad, name rdf.Term) []rdf.Quad {
	for i := range quads {
		quads[i].Graph = name
	}
	return quads
}

// stateOf returns the quads that an action or the result of an update describes.
func stateOf(t *testing.T, n testkit.Node) []rdf.Quad {
	t.Helper()
	var quads []rdf.Quad
	for _, data := range slices.Concat(n.All("qt:data"), n.All("ut:data")) {
		quads = append(quads, testkit.ReadQuads(t, data.Path())...)
	}
	for _, data := range slices.Concat(n.All("qt:graphData"), n.All("ut:graphData")) {
		name := data.Term
		if data.Path() == "" {
			name, data = rdf.IRI(data.Get("rdfs:label").Value()), data.Get("ut:graph")
		}
		quads = append(quads, inGraph(testkit.ReadQuads(t, data.Path()), name)...)
	}
	return quads
}

func runUpdateTest(t *testing.T, entry testkit.Node, _ bool) error {
	t.Helper()
	action := entry.Get("mf:action")
	s := open(t, sparqlfront.Config{Reasoning: "none"})
	load(t, s, rdf.SourceOf(stateOf(t, action)))
	request := action.Get("ut:request")
	if _, err := s.Update(t.Context(), readFile(t, request.Path()), sparqlfront.Options{Base: request.Value()}); err != nil {
		return err
	}
	got, err := s.Export(false, sparqlfront.Options{}).Collect(t.Context())
	if want := stateOf(t, entry.Get("mf:result")); err == nil && !testkit.Isomorphic(got, want) {
		return fmt.Errorf("got  %q\nwant %q", graph(got).bag(), graph(want).bag())
	}
	return err
}

// regimeOf returns the regime that stands for those that a test is valid under.
func regimeOf(action testkit.Node) string {
	regimes := action.Get("sd:entailmentRegime")
	if regimes.Term == "" {
		return "none"
	}
	names := []string{regimes.Name()}
	for _, regime := range regimes.List() {
		names = append(names, regime.Name())
	}
	if slices.Contains(names, "OWL-RDF-Based") || slices.Contains(names, "OWL-Direct") {
		return "owl-rl-full"
	}
	return "rdfs"
}

func runQueryTest(t *testing.T, entry testkit.Node, byValue bool) error {
	t.Helper()
	action := entry.Get("mf:action")
	file := action.Get("qt:query")
	text, data := readFile(t, file.Path()), stateOf(t, action)
	for _, match := range regexp.MustCompile(`(?i)FROM\s+(?:NAMED\s+)?<([^:>]+)>`).FindAllStringSubmatch(text, -1) {
		name := rdf.IRI(rdf.Resolve(file.Value(), match[1]))
		if !slices.ContainsFunc(data, func(q rdf.Quad) bool { return q.Graph == name }) {
			data = append(data, inGraph(testkit.ReadQuads(t, filepath.Join(filepath.Dir(file.Path()), match[1])), name)...)
		}
	}
	config, there, back := serveEndpoints(t, action)
	for i := range data {
		data[i].Object = rdf.Term(there.Replace(string(data[i].Object)))
	}
	s := open(t, config)
	load(t, s, rdf.SourceOf(data))

	want := expectationOf(t, entry, text)
	want.byValue = byValue
	for _, strategy := range strategies() {
		got, err := ask(t, s, there.Replace(text), sparqlfront.Options{
			Base: file.Value(), Prefixes: map[string]string{}, Reasoning: regimeOf(action), Strategy: strategy,
		})
		if err != nil {
			return err
		}
		for _, row := range got.rows {
			for k, term := range row {
				row[k] = rdf.Term(back.Replace(string(term)))
			}
		}
		if err := want.compare(t, got); err != nil {
			return fmt.Errorf("under %s: %w", strategy, err)
		}
	}
	return nil
}

// serveEndpoints starts a loopback server for a test's endpoints. It returns a
// configuration that can reach nothing else, and the renamings of the
// endpoints' IRIs to the server's and back.
func serveEndpoints(t *testing.T, action testkit.Node) (c sparqlfront.Config, there, back *strings.Replacer) {
	t.Helper()
	var forth, reverse []string
	if endpoints := action.All("qt:serviceData"); len(endpoints) > 0 {
		mux := http.NewServeMux()
		server := httptest.NewServer(mux)
		t.Cleanup(server.Close)
		c = sparqlfront.Config{Reasoning: "none", AllowRemote: []string{server.URL + "/"}}
		for i, endpoint := range endpoints {
			path := fmt.Sprintf("/%d", i)
			s := open(t, c)
			load(t, s, rdf.SourceOf(stateOf(t, endpoint)))
			mux.Handle(path, selectHandler(s))
			original, local := string(endpoint.Get("qt:endpoint").Term), "<"+server.URL+path+">"
			forth, reverse = append(forth, original, local), append(reverse, local, original)
		}
	}
	return c, strings.NewReplacer(forth...), strings.NewReplacer(reverse...)
}

func selectHandler(s *sparqlfront.Service) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		q, err := s.Query(r.FormValue("query"), sparqlfront.Options{})
		if err == nil {
			w.Header().Set("Content-Type", results.JSON.MediaType())
			out := results.NewWriter(w, results.JSON, q.Variables(), nil)
			if err = q.Select(r.Context(), out.Write); err == nil {
				err = out.Close()
			}
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		}
	}
}

// An expectation is a result, and how closely it must be met.
type expectation struct {
	answer
	format       results.Format // that the result is written and read back in, if any
	ordered, lax bool
	byValue      bool // numbers of one datatype by value, and language tags in any case
}

// endsOrdered reports whether the outermost query has an ORDER BY.
func endsOrdered(query string) bool {
	return regexp.MustCompile(`(?is)\}[^{}]*ORDER\s+BY[^}]*(VALUES[^}]*\}\s*)?$`).MatchString(query)
}

func expectationOf(t *testing.T, entry testkit.Node, query string) expectation {
	t.Helper()
	path := entry.Get("mf:result").Path()
	e := expectation{ordered: endsOrdered(query), lax: entry.Get("mf:resultCardinality").Name() == "LaxCardinality"}
	if _, isRDF := rdfio.FormatOfFile(path); !isRDF {
		e.format = map[string]results.Format{".srx": results.XML, ".srj": results.JSON, ".csv": results.CSV, ".tsv": results.TSV}[filepath.Ext(path)]
		e.answer = parseResults(t, readFile(t, path), e.format)
		return e
	}
	quads := testkit.ReadQuads(t, path)
	sets := testkit.NodeOf(quads, "").Instances("rs:ResultSet")
	switch {
	case len(sets) == 0:
		e.answer, e.ordered = distinct(graph(quads)), false
	case sets[0].Get("rs:boolean").Term != "":
		e.answer = boolean(sets[0].Get("rs:boolean").Value() == "true")
	default:
		e.answer = resultSet(sets[0])
		e.ordered = e.ordered && sets[0].Get("rs:solution").Get("rs:index").Term != ""
	}
	return e
}

func parseResults(t *testing.T, text string, format results.Format) answer {
	t.Helper()
	reader, err := results.NewReader(strings.NewReader(text), format)
	check(t, err)
	if holds, isBoolean := reader.Boolean(); isBoolean {
		return boolean(holds)
	}
	a := answer{variables: append([]string{}, reader.Variables()...)}
	check(t, reader.Select(a.add))
	return a
}

func resultSet(set testkit.Node) answer {
	a := answer{variables: []string{}}
	for _, v := range set.All("rs:resultVariable") {
		a.variables = append(a.variables, v.Value())
	}
	solutions := slices.Clone(set.All("rs:solution"))
	index := func(n testkit.Node) string { return fmt.Sprintf("%9s", n.Get("rs:index").Value()) }
	slices.SortStableFunc(solutions, func(a, b testkit.Node) int { return strings.Compare(index(a), index(b)) })
	for _, solution := range solutions {
		row := make([]rdf.Term, len(a.variables))
		for _, binding := range solution.All("rs:binding") {
			row[slices.Index(a.variables, binding.Get("rs:variable").Value())] = binding.Get("rs:value").Term
		}
		a.rows = append(a.rows, row)
	}
	return a
}

func distinct(a answer) answer {
	a.rows = slices.CompactFunc(slices.SortedFunc(slices.Values(a.rows), slices.Compare), slices.Equal)
	return a
}

func (e expectation) compare(t *testing.T, got answer) error {
	t.Helper()
	want := e.answer
	if e.format != "" && got.variables != nil {
		got = throughFormat(t, got, e.format)
	}
	if !slices.Equal(slices.Sorted(slices.Values(got.variables)), slices.Sorted(slices.Values(want.variables))) {
		return fmt.Errorf("got the variables %v, want %v", got.variables, want.variables)
	}
	if e.lax {
		if len(got.rows) > len(want.rows) {
			return fmt.Errorf("got %d rows, want at most %d", len(got.rows), len(want.rows))
		}
		got, want = distinct(got), distinct(want)
	}
	if !testkit.IsomorphicRows(e.comparable(got), e.comparable(want)) {
		return fmt.Errorf("got  %v %q\nwant %v %q", got.variables, got.lines(), want.variables, want.lines())
	}
	return nil
}

// comparable puts the columns in the expected order, and numbers ordered rows.
func (e expectation) comparable(a answer) [][]rdf.Term {
	rows := make([][]rdf.Term, len(a.rows))
	for i, row := range a.rows {
		rows[i] = slices.Clone(row)
		for k, name := range a.variables {
			rows[i][slices.Index(e.variables, name)] = row[k]
		}
		for k, term := range rows[i] {
			if e.byValue {
				rows[i][k] = respell(term)
			}
		}
		if e.ordered {
			rows[i] = append(rows[i], rdf.Literal(fmt.Sprint(i), ""))
		}
	}
	return rows
}

func respell(term rdf.Term) rdf.Term {
	if term.Lang() != "" {
		return rdf.LangLiteral(term.Value(), strings.ToLower(term.Lang()))
	}
	if number, ok := new(big.Rat).SetString(term.Value()); ok && regexp.MustCompile(`#(decimal|float|double)$`).MatchString(term.Datatype()) {
		return rdf.Literal(number.String(), term.Datatype())
	}
	return term
}

func throughFormat(t *testing.T, a answer, format results.Format) answer {
	t.Helper()
	var text bytes.Buffer
	w := results.NewWriter(&text, format, a.variables, nil)
	for _, row := range a.rows {
		check(t, w.Write(slices.Collect(slices.Chunk(row, 1)), 1))
	}
	check(t, w.Close())
	return parseResults(t, text.String(), format)
}
