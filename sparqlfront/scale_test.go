package sparqlfront_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
)

// numbered returns a document with a line for each number below n, which %[1]d
// stands for, as %[2]d does for the next.
func numbered(n int, line string) rdf.Source {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, line+" # %[1]d %[2]d\n", i, i+1)
	}
	return trig(text.String())
}

func TestBindingsRestrictWhatIsRead(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":in a owl:TransitiveProperty ; rdfs:domain :Part . :me :has :a1, :a2, :c3 ."))
	load(t, s, numbered(5000, ":a%[1]d :in :b%[1]d . :b%[1]d :in :c%[1]d ; :name 'b%[1]d' ."))
	for query, rows := range map[string]int64{
		"SELECT * { :me :has ?x OPTIONAL { ?x :in ?y } }":                                           5,
		"SELECT * { :me :has ?x MINUS { ?x :in ?y } }":                                              1,
		"SELECT * { :me :has ?x FILTER NOT EXISTS { ?x a :Part } }":                                 1,
		"SELECT * { ?x :in ?y VALUES ?x { :a1 :a1 :b2 } }":                                          5,
		"SELECT * { ?x :in ?y FILTER(?x = :a1 || ?x = :b2) }":                                       3,
		"SELECT * { ?x :in ?y ; :name ?n FILTER(?n IN ('b1', 'b2')) }":                              2,
		"SELECT * { :me :has ?x . ?y :in ?z FILTER(?x = ?y) }":                                      4,
		"SELECT * { :me :has ?x, ?y OPTIONAL { ?x :in ?u . ?y :in ?v FILTER(STR(?u) = STR(?v)) } }": 11,
		"SELECT * { BIND(:a1 AS ?x) ?x :in ?y }":                                                    2,
		"SELECT * { { ?x :in ?y } UNION { ?y :in ?x } :me :has ?x }":                                6,
		"SELECT * { :me :has ?x { SELECT ?x (COUNT(*) AS ?n) { ?x :in ?y } GROUP BY ?x } }":         2,
		"SELECT * { { SELECT ?x (COUNT(*) AS ?n) { ?x :in ?y } GROUP BY ?x } FILTER(?x = :a1) }":    1,
		"SELECT * { { SELECT DISTINCT * { ?x ?p ?y } ORDER BY ?y } FILTER(?x = :a1) }":              3,
		"SELECT * { VALUES ?p { :has rdfs:domain } ?x ?p ?y }":                                      4,
		"SELECT * { VALUES ?c { :Whole owl:TransitiveProperty } OPTIONAL { ?x a ?c } }":             2,
		"SELECT * { :me :has ?x OPTIONAL { ?x :name* ?y } }":                                        3,
		"SELECT * { :me :has ?x . ?x (:in|^:in)* ?y }":                                              9,
	} {
		if e := explain(t, s, query); e.Rows != rows || e.Scanned+e.Derived > 500 || len(e.Patterns) > 3 {
			t.Errorf("%s\nwant %d rows from little work, got\n%s", query, rows, e.Text())
		}
	}
}

func TestFilterRunsBeforeTheJoinsThatItCanSpare(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, numbered(2000, ":a%[1]d :n %[1]d ; :likes :all ."))
	e := explain(t, s, "SELECT * { ?a :likes ?x . ?b :likes ?x . ?a :n ?i FILTER(?i < 1) }")
	for _, step := range e.Plan[0].Steps {
		if e.Rows != 2000 || step.Rows > 2000 {
			t.Fatal(e.Text())
		}
	}
}

// As cross products these have 400 million solutions or more.
func TestEqualityByValueIsAJoin(t *testing.T) {
	const n = 20_000
	s := open(t, sparqlfront.Config{Timeout: 20 * time.Second})
	load(t, s, numbered(n, ":a%[1]d :p %[1]d ; :name 'n%[1]d' . :b%[1]d :q %[2]d.0 ; :label 'N%[1]d' . :c%[1]d :r %[1]de0 ."))
	for where, want := range map[string]int{
		"?a :p ?x . ?b :q ?y FILTER(?x = ?y)":                                            n - 1,
		"?a :p ?x . ?b :q ?y FILTER(?x + 1 = ?y && ?a != ?b && ?x > 9)":                  n - 10,
		"?a :p ?x . ?b :q ?y . ?c :r ?z FILTER(?x = ?y && ?y = ?z)":                      n - 1,
		"?a :p ?x ; :name ?m . ?b :label ?l FILTER(?m = LCASE(?l))":                      n,
		"?a :p ?x BIND(?x * 2 AS ?twice) ?b :q ?y FILTER(?y = ?twice)":                   n / 2,
		"?a :p|:other ?x . ?b :q|:other ?y . ?c :r|:other ?z FILTER(?x = ?z && ?y = ?z)": n - 1,
		"?a :p ?x OPTIONAL { ?b :q ?y FILTER(?x = ?y) } FILTER(!BOUND(?b))":              1,
		"{ SELECT ?x { ?a :p ?x } } { SELECT ?y { ?b :q ?y } } FILTER(?x = ?y)":          n - 1,
	} {
		expect(t, s, "SELECT (COUNT(*) AS ?count) { "+where+" }", fmt.Sprint(want))
	}
}

// So have these, if they are run as they are written.
func TestWhatIsConnectedMakesNoCrossProduct(t *testing.T) {
	const n = 20_000
	s := open(t, sparqlfront.Config{Timeout: 20 * time.Second})
	load(t, s, numbered(n, ":a%[1]d :p %[1]d ; :to :b%[1]d ; :in :all . :b%[1]d :q %[2]d.0 ; :back :a%[2]d ; :in :all ."))
	for where, want := range map[string]int{
		"?a :p ?x . ?b :q ?y . ?a :to|:other ?b":                                                                n,
		"?a :p|:other ?x . ?b :q|:other ?y . ?a :to ?b":                                                         n,
		"?a :to/(:back|:other)/:to/(:back|:other)/:p ?x":                                                        n - 2,
		"{ SELECT ?a { ?a :p ?x } } { SELECT ?b { ?b :q ?y } } ?a :to ?b":                                       n,
		"?a :p ?x . ?b :q ?y OPTIONAL { ?a :other ?z } MINUS { ?a :p 0 } ?a :to ?b":                             n - 1,
		"?a :p ?x . ?b :q ?y BIND(?x + ?y AS ?sum) ?a :to|:other ?b FILTER(?sum > 1)":                           n - 1,
		"?a :to ?b OPTIONAL { ?a :p|:other ?x . ?b :q|:other ?y } FILTER(BOUND(?y))":                            n,
		"?a :p ?x FILTER NOT EXISTS { ?b :q ?y FILTER(?x = ?y) }":                                               1,
		"?a :p ?x FILTER EXISTS { ?b :back ?c ; :q ?y FILTER(?a = ?c && ?y > 9) }":                              n - 10,
		"?a :p ?x FILTER NOT EXISTS { ?b :q ?y FILTER(?y < ?x) }":                                               2,
		"?a :in ?set . ?b :in ?set . ?a :to|:back ?b":                                                           2*n - 1,
		"?a :in ?set ; :p ?x OPTIONAL { ?b :in ?set ; :p ?y FILTER(?y < ?x) } FILTER(!BOUND(?b))":               1,
		"?a :p ?x FILTER EXISTS { ?b :q ?y FILTER(?x = ?y) FILTER NOT EXISTS { ?b :back :a1 } }":                n - 2,
		"?a :p ?x FILTER EXISTS { ?a :to/:q ?y { SELECT (MAX(?z) AS ?y) { [] :q ?z } } }":                       1,
		"?a :p ?x FILTER EXISTS { { SELECT ?y { [] :q ?y } ORDER BY ?y LIMIT 3 } BIND(?a AS ?c) ?c :to/:q ?y }": 3,
		"SELECT DISTINCT ?a { ?a (:to|:back)+ [] }":                                                             2 * n,
		"?a :p ?x FILTER EXISTS { ?b ^:to/(:to|:back)* [] FILTER(?b = :b0 && ?x IN (1, 2)) }":                   2,
	} {
		expect(t, s, "SELECT (COUNT(*) AS ?count) { "+where+" }", fmt.Sprint(want))
	}
}

func TestJoinByValueFindsWhatComparingAllPairsDoes(t *testing.T) {
	s := open(t, sparqlfront.Config{Reasoning: "none"})
	const values = `1, 01, 1.0, 1e0, "1"^^xsd:float, -1, 0, -0e0, 0.1, 0.1e0, "0.1"^^xsd:float, "NaN"^^xsd:double, 1e39, "INF"^^xsd:float,
		16777216, 16777217, 16777217e0, 16777217.0000000001, "16777216"^^xsd:float, "16777218"^^xsd:float, 9007199254740993, 9007199254740992e0,
		"1", "1"^^xsd:token, "1"@en, "1"@EN, "1"^^:unknown, "x"^^xsd:integer, true, "1"^^xsd:boolean, :iri, _:blank,
		"2000-01-01T00:00:00"^^xsd:dateTime, "2000-01-01T01:00:00+01:00"^^xsd:dateTime, "2000-01-01Z"^^xsd:date, "2000-01-01+00:00"^^xsd:date,
		"P1D"^^xsd:duration, "PT24H"^^xsd:dayTimeDuration, "P0M"^^xsd:yearMonthDuration, "PT0S"^^xsd:dayTimeDuration,
		"0a"^^xsd:hexBinary, "0A"^^xsd:hexBinary`
	load(t, s, trig(":a :p "+values+" . :b :q "+values+" ."))
	for _, where := range []string{":a :p ?x . :b :q ?y FILTER(%s)", ":a :p ?x OPTIONAL { :b :q ?y FILTER(%s) }", ":a :p ?x FILTER EXISTS { :b :q ?y FILTER(%s) }"} {
		joined := explain(t, s, "SELECT * { "+fmt.Sprintf(where, "?x = ?y")+" }")
		compared := explain(t, s, "SELECT * { "+fmt.Sprintf(where, "!(?x != ?y)")+" }")
		if joined.Rows != compared.Rows || !strings.Contains(joined.Text(), "bucket") || strings.Contains(compared.Text(), "bucket") {
			t.Errorf("%d rows, want %d\n%s", joined.Rows, compared.Rows, joined.Text())
		}
	}
}

func TestLimitEndsEarlyThroughJoins(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, numbered(100_000, ":a%[1]d :p :a%[2]d ."))
	for _, query := range []string{
		"SELECT * { ?x :p ?y OPTIONAL { ?y :p ?z } FILTER NOT EXISTS { ?y :p ?x } } LIMIT 1",
		"SELECT DISTINCT ?y { ?x ?p ?y } LIMIT 1",
		"ASK { ?x :p ?y FILTER(?x != ?y) }",
	} {
		if e := explain(t, s, query); e.Rows != 1 || e.Scanned > 30_000 {
			t.Errorf("%s\n%s", query, e.Text())
		}
	}
}

// The inputs are larger than a batch and than a chunk of a join.
func TestOperatorsAreExactOverManyBatches(t *testing.T) {
	const n = 600
	s := open(t, sparqlfront.Config{Reasoning: "none"})
	load(t, s, numbered(n, ":a%[1]d :n %[1]d ; :next :a%[2]d ."))
	const pairs = "?a :n ?i . ?b :n ?j"
	count := func(where string, want int) {
		t.Helper()
		expect(t, s, "SELECT (COUNT(*) AS ?count) { "+where+" }", fmt.Sprint(want))
	}
	count(pairs+" OPTIONAL { ?a :next ?b BIND(1 AS ?hit) } FILTER(!BOUND(?hit))", n*n-(n-1))
	count(pairs+" MINUS { ?a :next/:next ?b }", n*n-(n-2))
	count(pairs+" FILTER EXISTS { ?b :next ?a }", n-1)
	count("SELECT DISTINCT ?sum { "+pairs+" BIND(?i + ?j AS ?sum) }", 2*n-1)
	count("SELECT ?a ?b { "+pairs+" } GROUP BY ?a ?b HAVING (COUNT(*) = 1)", n*n)

	var want []string
	for i := 119; i >= 0; i-- {
		for j := range n {
			want = append(want, fmt.Sprint(i, j))
		}
	}
	for modifier, want := range map[string][]string{"": want, "OFFSET 2500 LIMIT 700": want[2500:3200]} {
		got, err := ask(t, s, "SELECT ?i ?j { "+pairs+" FILTER(?i < 120) } ORDER BY DESC(?i) ?j "+modifier, sparqlfront.Options{})
		if err != nil || !slices.Equal(got.lines(), want) {
			t.Errorf("%q: %d rows, not the %d expected in their order; error %v", modifier, len(got.rows), len(want), err)
		}
	}
}

func TestSortOrdersTextsThatShareLongBeginnings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"", "a", "b", "\x00", "é", "aaaaaaa", strings.Repeat("z", 300)}
	texts, quads := make([]string, 5000), []rdf.Quad(nil)
	for i := range texts {
		for range random.IntN(6) {
			texts[i] += pieces[random.IntN(len(pieces))]
		}
		quads = append(quads, rdf.Quad{Subject: rdf.Blank(fmt.Sprint(i)), Predicate: graphG, Object: rdf.Literal(texts[i], "")})
	}
	s := open(t, sparqlfront.Config{})
	load(t, s, rdf.SourceOf(quads))
	slices.Sort(texts)
	for _, direction := range []string{"ASC", "DESC"} {
		got, err := ask(t, s, "SELECT ?text { [] :g ?text } ORDER BY "+direction+"(?text)", sparqlfront.Options{})
		if err != nil || !slices.EqualFunc(got.rows, texts, func(row []rdf.Term, text string) bool { return row[0].Value() == text }) {
			t.Errorf("%s: the rows are not the texts in order; error %v", direction, err)
		}
		slices.Reverse(texts)
	}
}

func TestMoreVariablesThanAWordHasBits(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, numbered(100, ":a%[1]d :next :a%[2]d ."))
	var chain strings.Builder
	for i := 1; i < 90; i++ {
		fmt.Fprintf(&chain, "OPTIONAL { ?v%d :next ?v%d } ", i, i+1)
	}
	expect(t, s, "SELECT ?v90 { :a0 :next ?v1 "+chain.String()+"}", ":a90")
	joined := strings.NewReplacer("OPTIONAL {", "", "}", ".").Replace(chain.String())
	expect(t, s, "SELECT ?v90 { :a0 :next ?v1 . "+joined+" FILTER EXISTS { "+joined+" } }", ":a90")
}

func TestThousandsOfFiltersArePlannedInLinearTime(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, numbered(3, ":a%[1]d :n %[1]d ."))
	expect(t, s, "SELECT ?i { ?a :n ?i "+strings.Repeat("FILTER(?i != 0) ", 10_000)+"FILTER(?i != 1) }", "2")
	expect(t, s, "SELECT ?i { "+strings.Repeat("{ ?a :n ?i FILTER(?i > 1) } ", 1000)+"}", "2")
}

func TestMemoryLimitRefusesWhatIsHeldAndNotWhatStreams(t *testing.T) {
	s := open(t, sparqlfront.Config{QueryMemory: 2 << 20})
	load(t, s, numbered(600, ":a%[1]d :n %[1]d ."))
	const pairs = "{ ?a :n ?i . ?b :n ?j }"
	for _, query := range []string{
		"SELECT * " + pairs + " ORDER BY ?i ?j",
		"SELECT DISTINCT * { " + pairs + " UNION {} }",
		"SELECT ?a ?b " + pairs + " GROUP BY ?a ?b",
		"CONSTRUCT { ?a :to ?b . ?b :from ?a } " + pairs,
	} {
		_, err := ask(t, s, query, sparqlfront.Options{})
		expectError(t, err, sparqlfront.KindMemory, "--query-memory")
	}
	_, err := s.Update(t.Context(), "DELETE { ?a :n ?i } INSERT { ?a :to ?b } WHERE "+pairs, sparqlfront.Options{Prefixes: prefixes()})
	expectError(t, err, sparqlfront.KindMemory, "--query-memory")

	expect(t, s, "SELECT ?i ?j "+pairs+" ORDER BY DESC(?i) ?j LIMIT 1", "599 0")
	expect(t, s, "SELECT (COUNT(*) AS ?n) { "+pairs+" OPTIONAL { ?a :missing ?b } }", "360000")
	if m := s.Metrics(); m.Scanned == 0 {
		t.Errorf("nothing was counted: %+v", m)
	}
	if held := s.Metrics().MemoryBytes; held != 0 {
		t.Errorf("%d bytes are still charged", held)
	}
}

func TestTimeoutStopsQueriesAndUndoesUpdates(t *testing.T) {
	s := open(t, sparqlfront.Config{Timeout: 100 * time.Millisecond})
	load(t, s, numbered(1000, ":a%[1]d :n %[1]d ."))
	const endless = "{ ?a :n ?i . ?b :n ?j . ?c :n ?k . ?d :n ?l FILTER(?i + ?j + ?k + ?l < 0) }"
	_, err := ask(t, s, "ASK "+endless, sparqlfront.Options{Timeout: time.Hour})
	expectError(t, err, sparqlfront.KindTimeout, "100ms allowed; raise --timeout")
	_, err = s.Update(t.Context(), "CLEAR ALL ; INSERT DATA { :a :p 1 } ; INSERT { :a :p 2 } WHERE { "+
		strings.Repeat("VALUES () { () () () () () () () () () () } ", 12)+"}", sparqlfront.Options{Prefixes: prefixes()})
	expectError(t, err, sparqlfront.KindTimeout, "--timeout")
	if info, err := s.Info(t.Context()); err != nil || info.Quads != 1000 {
		t.Errorf("after the update timed out: %+v, %v", info, err)
	}
}

func TestConcurrentUpdatesAreSerialAndReadersSeeWholeOnes(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":left rdfs:subPropertyOf :side . :right rdfs:subPropertyOf :side . :a :left 0 ; :right 0 ."))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 15 {
				_, err := s.Update(t.Context(), `
					DELETE { :a :left ?n } INSERT { :a :left ?m } WHERE { :a :left ?n BIND(?n + 1 AS ?m) } ;
					DELETE { :a :right ?n } INSERT { :a :right ?m } WHERE { :a :right ?n ; :left ?m }`, sparqlfront.Options{Prefixes: prefixes()})
				got, readErr := ask(t, s, "SELECT ?n { :a :side ?n }", sparqlfront.Options{})
				if err != nil || readErr != nil || len(got.rows) != 1 {
					t.Errorf("got %q; errors %v, %v", got.lines(), err, readErr)
				}
			}
		})
	}
	group.Wait()
	expect(t, s, "SELECT ?n { :a :side ?n }", "60")
}
