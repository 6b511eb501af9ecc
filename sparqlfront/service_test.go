package sparqlfront_test

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
)

const graphG rdf.Term = "<http://example.org/g>"

func exported(t *testing.T, source rdf.Source, want ...string) {
	t.Helper()
	quads, err := source.Collect(t.Context())
	check(t, err)
	if slices.Sort(want); !slices.Equal(graph(quads).bag(), want) {
		t.Fatalf("got  %q\nwant %q", graph(quads).bag(), want)
	}
}

func TestLoadReplacesOneGraphOrNothing(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":a :p 0 . GRAPH :g { :a :p 1 }"))
	put := sparqlfront.LoadOptions{Graph: graphG, Replace: true}

	_, err := s.Load(t.Context(), trig(":a :p 2 . :a :p"), put)
	expectError(t, err, sparqlfront.KindInvalid, "expected")
	exported(t, s.Graph(graphG), ":a :p 1")

	change, err := s.Load(t.Context(), trig(":a :p 2, 2 . GRAPH :h { :a :p 3 }"), put)
	check(t, err)
	if want := (sparqlfront.Change{Commit: 3, Read: 3, Inserted: 2, Deleted: 1}); !reflect.DeepEqual(change, want) {
		t.Errorf("got %+v, want %+v", change, want)
	}
	exported(t, s.Export(false, sparqlfront.Options{}), ":a :p 0", ":a :p 2 :g", ":a :p 3 :h")

	_, err = s.DropGraph(t.Context(), graphG)
	check(t, err)
	if exists, err := s.HasGraph(t.Context(), graphG); exists || err != nil {
		t.Errorf("after the drop, HasGraph gives %v, %v", exists, err)
	}
	_, err = s.DropGraph(t.Context(), graphG)
	expectError(t, err, sparqlfront.KindNotFound, "no graph")
}

func TestImportIsMetInTheSameCommitOrWarnedOfOnce(t *testing.T) {
	s := open(t, sparqlfront.Config{Ontology: func(iri string) rdf.Source {
		if iri != "http://example.org/pets" {
			return nil
		}
		return trig(":pets a owl:Ontology . :Cat rdfs:subClassOf :Pet, [] .")
	}})
	change := load(t, s, trig(":doc owl:imports :pets, :farm . :tom a :Cat . :Cat rdfs:subClassOf [ owl:onProperty :eats ; owl:minCardinality 2 ] ."))
	if change.Commit != 2 || len(change.Warnings) != 2 || !strings.Contains(change.Warnings[0], "<http://example.org/farm>") {
		t.Fatalf("want one commit, and warnings of the import and the cardinality; got %+v", change)
	}
	expect(t, s, "SELECT ?x { ?x a :Pet }", ":tom")

	if change = load(t, s, trig(":other owl:imports :pets .")); change.Inserted != 1 || change.Warnings != nil {
		t.Errorf("a second import gave %+v", change)
	}
}

func TestPrefixesOfDocumentsAreRemembered(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	for _, declared := range []map[string]string{{"ex": "http://example.org/", "rdf": "urn:not:"}, {"ex": "urn:later:", "b": "urn:b:"}} {
		_, err := s.Load(t.Context(), trig("GRAPH :g { :a :p 1 }"), sparqlfront.LoadOptions{Prefixes: func() map[string]string { return declared }})
		check(t, err)
	}
	want := map[string]string(rdf.CommonPrefixes())
	want["ex"], want["b"] = "http://example.org/", "urn:b:"
	info, err := s.Info(t.Context())
	check(t, err)
	if !reflect.DeepEqual(info.Prefixes, want) || info.Quads != 1 || !slices.Equal(info.GraphNames, []string{graphG.Value()}) {
		t.Errorf("got %+v", info)
	}
}

func TestByteOrderMarkIsSkippedInEveryFormat(t *testing.T) {
	for _, format := range rdfio.Formats() {
		var text strings.Builder
		w := rdfio.NewWriter(&text, format, nil)
		check(t, trig(`:a :p "é" .`)(t.Context(), w.WriteBatch))
		check(t, w.Close())
		s := open(t, sparqlfront.Config{})
		load(t, s, rdfio.Read(strings.NewReader("\uFEFF"+text.String()), "", rdfio.Options{}))
		expect(t, s, "SELECT * { ?s ?p ?o }", `:a :p "é"`)
	}
}

func TestInferredExportGoesThroughEveryGraph(t *testing.T) {
	s := open(t, sparqlfront.Config{Reasoning: "rdfs"})
	load(t, s, trig(":p rdfs:domain :C . :a :p 1 . GRAPH :g { :b :p 2 }"))
	exported(t, s.Export(true, sparqlfront.Options{}), ":p rdfs:domain :C", ":a :p 1", ":a rdf:type :C", ":b :p 2 :g", ":b rdf:type :C :g")
}

const idleRule = `@prefix : <http://example.org/> . :Idle(?x) :- :Person(?x), not :Busy(?x) .`

func TestRulesApplyUntilTheyAreRemoved(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":ann a :Person, :Busy . :bob a :Student . :Student rdfs:subClassOf :Person ."))
	_, err := s.AddRules(t.Context(), "idle", idleRule)
	check(t, err)
	expect(t, s, "SELECT ?x { ?x a :Idle }", ":bob")
	if sets, err := s.Rules(t.Context()); err != nil || !slices.Equal(sets, []sparqlfront.RuleSet{{Name: "idle", Text: idleRule}}) {
		t.Errorf("got the rules %v, %v", sets, err)
	}
	if program, err := s.Program(t.Context(), sparqlfront.Options{}); err != nil || !strings.Contains(program, "Idle") || !strings.Contains(program, "Student") {
		t.Errorf("the program lacks the user's rule or the ontology's: %v\n%s", err, program)
	}

	_, err = s.RemoveRules(t.Context(), "idle")
	check(t, err)
	expect(t, s, "SELECT ?x { ?x a :Idle }")
	_, err = s.RemoveRules(t.Context(), "idle")
	expectError(t, err, sparqlfront.KindNotFound, `"idle"`)
}

func TestNothingMayUnstratifyTheRules(t *testing.T) {
	const cycle = ":Idle rdfs:subClassOf :Busy ."
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":bob a :Person . "+cycle))
	_, err := s.AddRules(t.Context(), "idle", idleRule)
	expectError(t, err, sparqlfront.KindInvalid, "not stratified")

	apply(t, s, "DELETE DATA { "+cycle+" }")
	_, err = s.AddRules(t.Context(), "idle", idleRule)
	check(t, err)
	_, err = s.Update(t.Context(), "INSERT DATA { "+cycle+" }", sparqlfront.Options{Prefixes: prefixes()})
	expectError(t, err, sparqlfront.KindInvalid, "not stratified")
	_, err = s.Load(t.Context(), trig(cycle), sparqlfront.LoadOptions{Graph: graphG})
	expectError(t, err, sparqlfront.KindInvalid, "not stratified")
	_, err = s.AddRules(t.Context(), "broken", ":A(?x) :- ")
	expectError(t, err, sparqlfront.KindInvalid, "broken:1:")
	expect(t, s, "SELECT ?x { ?x a :Idle }", ":bob")
}

func TestWhyAndCheckReachNamedGraphs(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":Cat rdfs:subClassOf :Pet . :Pet owl:disjointWith :Wild . GRAPH :g { :tom a :Cat, :Wild }"))
	o := sparqlfront.Options{Prefixes: prefixes()}
	if proof, err := s.Why(t.Context(), ":tom a :Pet", graphG, o); err != nil || !strings.Contains(proof.Text(prefixes()), "cax-sco") {
		t.Errorf("got the proof %v, %v", proof, err)
	}
	_, err := s.Why(t.Context(), ":tom a :Pet", "", o)
	expectError(t, err, sparqlfront.KindNotFound, "not entailed")
	if result, err := s.Check(t.Context(), o); err != nil || result.Consistent || result.Clashes[0].Rule != "cax-dw" {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestReadOnlyRefusesEveryWrite(t *testing.T) {
	s, ctx := open(t, sparqlfront.Config{ReadOnly: true}), t.Context()
	refused := func(_ sparqlfront.Change, err error) {
		t.Helper()
		expectError(t, err, sparqlfront.KindForbidden, "read-only")
	}
	refused(s.Update(ctx, "CLEAR ALL", sparqlfront.Options{}))
	refused(s.Load(ctx, trig(":a :p 1 ."), sparqlfront.LoadOptions{}))
	refused(s.DropGraph(ctx, ""))
	refused(s.AddRules(ctx, "idle", idleRule))
	refused(s.RemoveRules(ctx, "idle"))
}

func TestBadOptionsAreNamed(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	for text, o := range map[string]sparqlfront.Options{
		`"owl-dl"`: {Reasoning: "owl-dl"}, `"quick"`: {Strategy: "quick"}, "negative": {Timeout: -1},
		"base": {Base: "relative"}, "graph name": {NamedGraphs: []string{"http://example.org/a b"}},
	} {
		_, err := s.Query("ASK {}", o)
		expectError(t, err, sparqlfront.KindInvalid, text)
	}
}

func TestProtocolDatasetReplacesThatOfTheText(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig("GRAPH :g { :a :p 1 } GRAPH :h { :a :p 2 }"))
	o := sparqlfront.Options{Prefixes: prefixes(), DefaultGraphs: []string{graphG.Value()}}
	if got, err := ask(t, s, "SELECT ?o FROM :h { :a :p ?o }", o); err != nil || !slices.Equal(got.lines(), []string{"1"}) {
		t.Errorf("got %q, %v", got.lines(), err)
	}
	_, err := s.Update(t.Context(), "INSERT { :a :q ?o } WHERE { :a :p ?o }", o)
	check(t, err)
	exported(t, s.Graph(""), ":a :q 1")
	_, err = s.Update(t.Context(), "INSERT { :a :q ?o } USING :h WHERE { :a :p ?o }", o)
	expectError(t, err, sparqlfront.KindInvalid, "USING")
}

func TestQueryReadsOneCommitAndTheNextRunTheLatest(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":a :p 1 ; :q 1 ."))
	q, err := s.Query("SELECT ?o { { :a :p ?o } UNION { :a :q ?o } }", sparqlfront.Options{Prefixes: prefixes()})
	check(t, err)
	for _, want := range [][]string{{"1", "1"}, {"1", "1", "2"}} {
		var got answer
		check(t, q.Select(t.Context(), func(columns [][]rdf.Term, rows int) error {
			apply(t, s, "INSERT DATA { :a :q 2 }")
			return got.add(columns, rows)
		}))
		if !slices.Equal(got.bag(), want) {
			t.Errorf("got %q, want %q", got.bag(), want)
		}
	}
	gone := errors.New("the client has gone")
	if err := q.Select(t.Context(), func([][]rdf.Term, int) error { return gone }); !errors.Is(err, gone) {
		t.Errorf("got %v, want the error of emit", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	expectError(t, q.Select(ctx, new(answer).add), sparqlfront.KindCanceled, "canceled")
}

func explain(t testing.TB, s *sparqlfront.Service, query string) *sparqlfront.Explanation {
	t.Helper()
	q, err := s.Query(query, sparqlfront.Options{Prefixes: prefixes()})
	check(t, err)
	e, err := q.Explain(t.Context())
	check(t, err)
	return e
}

func TestExplanationShowsThePlanAndSurvivesJSON(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	load(t, s, trig(":in a owl:TransitiveProperty . :a :in :b ; :size 3 . :b :in :c . :c :name 'c' ."))
	e := explain(t, s, `SELECT ?y ?name { ?x :in ?y ; :size ?n OPTIONAL { ?y :name ?name } FILTER(?x = :a && ?n > 1) } ORDER BY ?y LIMIT 5`)
	want := `offset 0 limit 5
  project ?y ?name
    top 5 ?y
      optional
        match
          ?x :in ?y
          ?x :size ?n
          filter (?n > 1)
          values (?x), rows: 1
        match
          ?y :name ?name
`
	if e.Algebra != want || e.Rows != 2 || len(e.Patterns) != 2 || e.Derived == 0 || e.Scanned == 0 {
		t.Errorf("got\n%s", e.Text())
	}
	for _, r := range e.Patterns {
		if first, last := r.Passes[0], r.Passes[len(r.Passes)-1]; first.Rules != len(r.Original) || last.Rules != len(r.Program) {
			t.Errorf("the passes go from %d rules to %d, the listings from %d to %d", first.Rules, last.Rules, len(r.Original), len(r.Program))
		}
	}
	encoded, err := json.Marshal(e)
	check(t, err)
	var decoded sparqlfront.Explanation
	check(t, json.Unmarshal(encoded, &decoded))
	if decoded.Text() != e.Text() || decoded.Dot() != e.Dot() || !strings.HasPrefix(e.Dot(), "digraph") {
		t.Errorf("after JSON:\n%s\n%s", decoded.Text(), decoded.Dot())
	}
}

func TestTheTimeoutCoversPlanning(t *testing.T) {
	s := open(t, sparqlfront.Config{})
	query := "ASK {" + strings.Repeat("?s <a:p> ?o . ", 1000) + "}"
	_, err := s.Query(query, sparqlfront.Options{Timeout: time.Nanosecond})
	expectError(t, err, sparqlfront.KindTimeout, "--timeout")
	_, err = s.Query(query, sparqlfront.Options{Timeout: time.Hour})
	check(t, err)
}
