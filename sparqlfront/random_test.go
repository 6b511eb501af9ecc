package sparqlfront_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

var (
	seeds     = flag.Uint64("seeds", 12, "the number of random databases in each property test")
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first of those databases")
)

// A writer makes up text from a grammar. In a production, {name} stands for a
// random one of that name's, where the first are the simplest and the only ones
// taken deep down. A % is a number that is the same throughout the production,
// and unique.
type writer struct {
	*rand.Rand
	grammar map[string][]string
	symbol  *regexp.Regexp
	serial  int
}

func newWriter(seed uint64) *writer {
	return &writer{Rand: rand.New(rand.NewPCG(seed, 1)), symbol: regexp.MustCompile(`\{[a-z]+\}`), grammar: map[string][]string{
		"var":      {"?a", "?b", "?c", "?a", "?b", "?c", "?d"},
		"thing":    {":i", ":j", ":k", ":l"},
		"class":    {":A", ":B", ":C"},
		"property": {":p", ":q", ":r"},
		"name":     {":g", ":h", ":i"},
		"value":    {"{thing}", "{thing}", "{thing}", "{thing}", "1", "2"},
		"constant": {"{value}", "{value}", "{value}", "{class}", ":g", ":absent"},
		"cell":     {"{constant}", "{constant}", "{constant}", "UNDEF"},
		"node":     {"{var}", "{var}", "{var}", "{var}", "{var}", "{constant}", "[]"},
		"fact":     {"{thing} {property} {value} .", "{thing} {property} {thing} .", "{thing} a {class} ."},
		"placed":   {"{fact}", "{fact}", "GRAPH {name} { {fact} }"},
		"axiom": {
			"{class} rdfs:subClassOf {class} .", "{class} owl:equivalentClass {class} .", "{property} rdfs:subPropertyOf {property} .",
			"{property} rdfs:domain {class} .", "{property} rdfs:range {class} .", "{property} owl:inverseOf {property} .",
			"{property} a owl:TransitiveProperty .", "{property} a owl:SymmetricProperty .", "{property} a owl:FunctionalProperty .",
			"{thing} owl:sameAs {thing} .", "{property} owl:propertyChainAxiom :list% . :list% rdf:first {property} ; rdf:rest :end% . :end% rdf:first {property} ; rdf:rest rdf:nil .",
			":R% owl:onProperty {property} ; owl:someValuesFrom {class} ; rdfs:subClassOf {class} .",
			":R% owl:onProperty {property} ; owl:hasValue {thing} ; owl:equivalentClass {class} .",
			"{class} rdfs:subClassOf :R% . :R% owl:onProperty {property} ; owl:allValuesFrom {class} .",
		},
		"step":    {"{property}", "^{property}", "!{property}", "({step}|{step})", "({step}/{step})", "({closure})"},
		"closure": {"({step})+", "({step})*", "({step})?"},
		"path":    {"{closure}", "{closure}", "{step}"},
		"triple": {
			"{var} {property} {var} .", "{node} {property} {node} .", "{node} {property} {node} .", "{node} a {class} .",
			"{node} a {var} .", "{node} {var} {node} .", "{var} {path} {var} .", "{thing} {path} {var} .", "{var} {property} {var} . {var} {var} {var} .", "{var} {path} {value} .",
		},
		"test": {
			"BOUND({var})", "{var} = {constant}", "{var} != {var}", "{var} = {var}", "isIRI({var})", "{var} < 2", "sameTerm({var}, {var})",
			"{var} IN ({thing}, {thing})", "!({test})", "({test} || {test})", "({test} && {test})", "(?a = {value} || {test} || {constant} = ?a)",
			"(?b != {value} && {test} && ?b != {constant})", "EXISTS {group}", "NOT EXISTS {group}",
		},
		"part": {
			"{triple}", "{triple}", "OPTIONAL {group}", "OPTIONAL {group}", "MINUS {group}", "FILTER({test})", "FILTER({test})", "{group}",
			"{group} UNION {group}", "GRAPH {name} {group}", "GRAPH {var} {group}", "GRAPH ?g {group}", "{ {select} }",
			"VALUES {var} { {cell} {cell} }", "VALUES (?a ?b) { ({cell} {cell}) ({cell} {cell}) }",
			"{ {triple} BIND(COALESCE({var}, {var}) AS ?d%) }", "{ BIND({constant} AS {var}) }",
			"{ ?a {property} ?b BIND(COALESCE(?b, {var}) AS ?c) }",
		},
		"group": {"{ {triple} }", "{ {triple} {part} }", "{ {triple} {part} }", "{ {part} }", "{ {part} {part} }", "{ {triple} {part} {part} }"},
		// Shapes in which a careless rewriting changes the answer, and that chance seldom builds.
		"trap": {
			"{ ?a {property} ?b OPTIONAL { ?b {property} ?c } {part} ?a {property} ?c FILTER({onc}) }",
			"{ { ?a {property} ?b } UNION { ?a {property} ?c } ?c {property} ?d FILTER({onc}) }",
			"{ ?a {property} ?c OPTIONAL { { ?a {property} ?b } UNION { ?c {property} ?b } FILTER({onc}) } }",
			"{ ?a {property} ?c { ?a {property} ?b OPTIONAL { ?b {property} ?c } FILTER({onc}) } }",
			"{ GRAPH ?g { ?a ?d ?b MINUS { {var} {property} ?c } } }", "{ GRAPH ?g { OPTIONAL {group} {part} } }",
			"{ { SELECT ?a { ?a {property} ?b } ORDER BY ?a LIMIT 3 } {part} }", "{ ?a {property} ?c FILTER EXISTS {trap} }",
			"{ ?a {property} ?b . ?c {property} ?d . {part} FILTER(?b = ?d) }", "{ ?a {property} ?b OPTIONAL { ?c {property} ?d . {part} FILTER(?d = {var}) } }",
			"{ GRAPH ?g { ?a {path} ?b . ?c {property} ?d } VALUES {var} { {constant} {value} } FILTER(?b = ?d && {test}) }",
			"{ ?a {property} ?b . ?c {property} ?d . {clause} {bridge} }", "{ GRAPH ?g { ?a {path} [] . ?c {property} [] . {clause} {bridge} } }",
			"{ ?a {property} ?c {nested} { ?a {step} ?b . { ?c {step} ?d } UNION { {var} {property} ?d } } }",
			"{ ?a {property} ?b FILTER {exists} { ?c {property} ?d . {part} FILTER({var} = {var}) FILTER({test}) } }",
			"{ ?a {property} ?b . {part} {nested} { {var} {closure} {var} } }", "{ { {select} } FILTER({test}) }",
			"{ ?a {property} ?d FILTER {exists} { { {select} } {part} } }", "{ GRAPH ?g { VALUES {var} { {cell} {cell} } {part} {part} } }",
			"{ ?a {property} ?b OPTIONAL { {triple} {part} FILTER({test}) } FILTER(!BOUND({var})) }", "{ ?a {property} ?b . ?c {property} ?b . {bridge} }",
			"{ VALUES ?c { {class} {class} {constant} } {nested} { {node} a ?c . {part} } }", "{ GRAPH ?g { {node} ?c {node} FILTER(?c IN ({property}, {term})) } }",
			"{ VALUES (?c ?d) { ({property} {cell}) ({term} {cell}) ({constant} 1) } {nested} { {var} ?c {var} } }",
		},
		"clause":   {"OPTIONAL { {triple} }", "OPTIONAL { {triple} FILTER({test}) }", "MINUS { {triple} }", "BIND(COALESCE(?g, {var}) AS ?e)"},
		"bridge":   {"?a {step} ?c .", "?b {step} ?c . ?c {property} ?g .", "?a {property} ?c . ?c {property} ?e .", "{ ?a {property} ?c } UNION { {triple} }"},
		"nested":   {"", "OPTIONAL", "MINUS", "FILTER EXISTS"},
		"term":     {"{property}", "rdf:type", "owl:sameAs", "rdfs:subClassOf"},
		"exists":   {"EXISTS", "NOT EXISTS"},
		"onc":      {"BOUND(?c)", "!BOUND(?c)", "?c != {thing}", "?c = {thing}", "{test}"},
		"distinct": {"", "DISTINCT"},
		"counted":  {"*", "{var}"},
		"select": {
			"SELECT {distinct} ?a ?b {where}", "SELECT {distinct} {var} {where}", "SELECT {distinct} ?a ?b ?c ?d ?g {where}",
			"SELECT (COUNT({distinct} {counted}) AS ?n%) {where}", "SELECT ?a (COUNT({distinct} {counted}) AS ?n%) {where} GROUP BY ?a",
			"SELECT {distinct} ?a ?c {where} ORDER BY DESC(?c) ?a LIMIT 3", "SELECT ?b {where} ORDER BY ?b OFFSET 1 LIMIT 2",
		},
		"where":   {"{group}", "{group}", "{trap}"},
		"query":   {"{select}", "{select}", "SELECT ?a ?b ?c ?d ?g {group}", "SELECT ?a ?b ?c ?d ?g {trap}", "ASK {group}"},
		"dataset": {"FROM :g FROM :h FROM NAMED :g FROM NAMED :i FROM NAMED :absent", "FROM :h", "FROM NAMED :h"},
		"listed":  {"SELECT ?a ?b ?c ?d ?g {dataset} {group}"},
		"write": {
			"INSERT DATA { {placed} {placed} }", "INSERT DATA { {axiom} }", "DELETE DATA { {placed} {placed} {placed} {placed} }",
			"DELETE WHERE { {class} ?p ?o }", "DELETE WHERE { {property} ?p ?o }", "DELETE WHERE { {thing} ?p {thing} }",
			"INSERT { ?a {property} ?b } WHERE { ?a a {class} ; {property} ?b }", "INSERT DATA { GRAPH :g { {axiom} } }",
		},
	}}
}

func (w *writer) write(name string, depth int) string {
	productions := w.grammar[name]
	if depth > 7 && (name == "group" || name == "test" || name == "step") {
		productions = productions[:1]
	}
	w.serial++
	text := strings.ReplaceAll(productions[w.IntN(len(productions))], "%", fmt.Sprint(w.serial))
	return w.symbol.ReplaceAllStringFunc(text, func(symbol string) string { return w.write(symbol[1:len(symbol)-1], depth+1) })
}

func (w *writer) many(name string, n int) string {
	var text strings.Builder
	for range n {
		text.WriteString(w.write(name, 0) + "\n")
	}
	return text.String()
}

// query returns one that is short enough to be quick and, if it fails, readable.
func (w *writer) query(name string) string {
	for {
		if text := w.write(name, 0); strings.Count(text, " .") <= 5 && len(text) < 400 {
			return text
		}
	}
}

func eachSeed(t *testing.T, run func(*testing.T, *writer) (queries, answered int)) {
	t.Helper()
	queries, answered := 0, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			q, a := run(t, newWriter(seed))
			queries, answered = queries+q, answered+a
		})
	}
	if t.Logf("%d of %d queries had solutions", answered, queries); answered < queries/3 {
		t.Error("too few for the test to mean much")
	}
}

func TestRandomQueriesAgreeWithAPlainEvaluator(t *testing.T) {
	eachSeed(t, func(t *testing.T, w *writer) (queries, answered int) {
		text := w.many("placed", 30)
		data, err := trig(text).Collect(t.Context())
		check(t, err)
		s := open(t, sparqlfront.Config{Reasoning: "none"})
		load(t, s, rdf.SourceOf(data))
		for ; queries < 250; queries++ {
			query := w.query([]string{"listed", "query"}[min(queries%8, 1)])
			parsed, err := syntax.Query(query, syntax.Options{Prefixes: prefixes()})
			check(t, err)
			strategy := strategies()[queries%7%4]
			got, err := ask(t, s, query, sparqlfront.Options{Strategy: strategy})
			want := evaluate(parsed, data)
			if err != nil || !slices.Equal(got.bag(), want.bag()) || endsOrdered(query) && !slices.Equal(got.lines(), want.lines()) {
				t.Fatalf("%s\nunder %s over\n%s\ngot  %q, error %v\nwant %q", query, strategy, strings.ReplaceAll(text, "\n", " "), got.bag(), err, want.bag())
			}
			answered += min(len(want.rows), 1)
		}
		return queries, answered
	})
}

func TestReasoningEqualsQueryingTheExportedClosure(t *testing.T) {
	eachSeed(t, func(t *testing.T, w *writer) (queries, answered int) {
		regime := []string{"owl-rl", "owl-rl", "owl-rl", "rdfs"}[w.IntN(4)]
		s := open(t, sparqlfront.Config{Reasoning: regime})
		history := w.many("placed", 14) + w.many("axiom", 4)
		load(t, s, trig(history))
		for range 4 {
			closure := open(t, sparqlfront.Config{Reasoning: "none"})
			load(t, closure, s.Export(true, sparqlfront.Options{Strategy: "materialize"}))
			for range 12 {
				query, strategy := w.query("query"), strategies()[queries%7%4]
				want, err := ask(t, closure, query, sparqlfront.Options{})
				check(t, err)
				got, err := ask(t, s, query, sparqlfront.Options{Strategy: strategy})
				if err != nil || !slices.Equal(got.bag(), want.bag()) {
					t.Fatalf("%s\nunder %s and %s after\n%s\ngot  %q, error %v\nwant %q", query, regime, strategy, history, got.bag(), err, want.bag())
				}
				queries, answered = queries+1, answered+min(len(want.rows), 1)
			}
			update := w.write("write", 0) + " ; " + w.write("write", 0)
			history += update + "\n"
			apply(t, s, update)
		}
		return queries, answered
	})
}
