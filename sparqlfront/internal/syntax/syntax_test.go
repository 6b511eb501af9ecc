package syntax_test

import (
	"reflect"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

func options() syntax.Options { return syntax.Options{Prefixes: map[string]string{"": ex}} }

func mustQuery(t testing.TB, text string) *algebra.Query {
	t.Helper()
	q, err := syntax.Query(text, options())
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func checkPatterns(t *testing.T, before, after string, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		q := mustQuery(t, before+c[0]+after)
		if got := (printer{q.Names}).print(q.Pattern); got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestGroupsAreTranslatedAsTheSpecificationSays(t *testing.T) {
	checkPatterns(t, "ASK {", "}", [][2]string{
		{``, `(BGP)`},
		{`{{}} {?s :p ?o} {}`, `(BGP [?s :p ?o])`},
		{`?s a :C ; :p 1, 2 ;; .`, `(BGP [?s rdf:type :C, ?s :p 1, ?s :p 2])`},
		{`FILTER(?a) ?s :p ?o FILTER(?b) . ?o :q $s`, `(Filter (BGP [?s :p ?o, ?o :q ?s]) [?a, ?b])`},
		{`?s :p ?o OPTIONAL {?s :q ?v FILTER(?o)}`, `(LeftJoin (BGP [?s :p ?o]) (BGP [?s :q ?v]) [?o])`},
		{`?s :p ?o OPTIONAL {{?s :q ?v FILTER(?o)}}`, `(LeftJoin (BGP [?s :p ?o]) (Filter (BGP [?s :q ?v]) [?o]))`},
		{`OPTIONAL {?s :q ?v} ?s :p ?o`, `(Join (LeftJoin (BGP) (BGP [?s :q ?v])) (BGP [?s :p ?o]))`},
		{`?s :p ?o BIND(?o AS ?v) ?v :q 1`, `(Join (Extend (BGP [?s :p ?o]) ?v ?o) (BGP [?v :q 1]))`},
		{`?s :p 1 MINUS {?s :q ?v} BIND(1 AS ?v)`, `(Extend (Minus (BGP [?s :p 1]) (BGP [?s :q ?v])) ?v 1)`},
		{`{?a :p 1} UNION {?b :p 2} UNION {}`, `(Union [(BGP [?a :p 1]), (BGP [?b :p 2]), (BGP)])`},
		{`GRAPH ?g {}`, `(Graph ?g (BGP))`},
		{`VALUES (?a ?b) {(1 UNDEF) (:x "y")}`, `(Values [?a, ?b] [[1, -], [:x, "y"]])`},
		{`VALUES () {() ()}`, `(Values [[], []])`},
		{`_:a :p [:q _:a]`, `(BGP [?.2 :q ?.1, ?.1 :p ?.2])`},
		{`(1 ?x) :p ()`, `(BGP [?.1 rdf:first 1, ?.1 rdf:rest ?.2, ?.2 rdf:first ?x, ?.2 rdf:rest rdf:nil, ?.1 :p rdf:nil])`},
		{`_:a :p 1 FILTER NOT EXISTS {?x :q 2} _:a :p 3`, `(Filter (BGP [?.1 :p 1, ?.1 :p 3]) [(Exists (BGP [?x :q 2]) Negated)])`},
	})
}

func TestPathsBecomeTriplesWherePossible(t *testing.T) {
	checkPatterns(t, "ASK {?s ", " ?o}", [][2]string{
		{`(:p)`, `(BGP [?s :p ?o])`},
		{`^(:p/^a)`, `(BGP [?o :p ?.3, ?s rdf:type ?.3])`},
		{`:p/:q*`, `(BGP [?s :p ?.3] [(?.3 (star [(link [:q])]) ?o)])`},
		{`^:p+`, `(BGP [(?o (plus [(link [:p])]) ?s)])`},
		{`:p?`, `(BGP [(?s (opt [(link [:p])]) ?o)])`},
		{`:p|:q/:r`, `(BGP [(?s (alt [(link [:p]), (seq [(link [:q]), (link [:r])])]) ?o)])`},
		{`!()`, `(BGP [(?s (not) ?o)])`},
		{`!^:p`, `(BGP [(?o (not [:p]) ?s)])`},
		{`!(a|^:p)`, `(BGP [(?s (alt [(not [rdf:type]), (inverse [(not [:p])])]) ?o)])`},
	})
}

func TestOperatorsBindAsTheGrammarSays(t *testing.T) {
	for _, c := range [][2]string{
		{`?a || ?b && !?c || ?d`, `(|| [?a, (&& [?b, (! [?c])]), ?d])`},
		{`1 - 2 - 3 * 4 / 5`, `(- [(- [1, 2]), (/ [(* [3, 4]), 5])])`},
		{`?a -1*2+3`, `(+ [(+ [?a, (* [-1, 2])]), +3])`},
		{`- ?a<=+ 1`, `(<= [(unary - [?a]), (unary + [1])])`},
		{`?a NOT IN ()`, `(NOT IN [?a])`},
		{`isUri(uri(sha256(:f(1, TRUE))))`, `(ISIRI [(IRI [(SHA256 [(Extension http://example.org/f [1, true])])])])`},
	} {
		checkPatterns(t, "ASK {FILTER(", ")}", [][2]string{{c[0], "(Filter (BGP) [" + c[1] + "])"}})
	}
}

func TestModifiersApplyInOrder(t *testing.T) {
	checkPatterns(t, "", "", [][2]string{
		{`SELECT * {?b :p [:q ?a] FILTER(?c)}`, `(Project (Filter (BGP [?.2 :q ?a, ?b :p ?.2]) [?c]) [?b, ?a])`},
		{
			`SELECT DISTINCT (?a AS ?b) {} ORDER BY DESC(?b) OFFSET 2 LIMIT3 VALUES ?a {1}`,
			`(Slice (Distinct (Project (OrderBy (Extend (Values [?a] [[1]]) ?b ?a) [(?b Descending)]) [?b])) 2 3)`,
		},
		{`ASK {} LIMIT 99999999999999999999`, `(Slice (BGP) 4611686018427387903)`},
		{
			`SELECT ?s (COUNT(DISTINCT *) AS ?n) {?s :p ?o} GROUP BY ?s HAVING(?o) ORDER BY ?n`,
			`(Project (OrderBy (Extend (Filter (Group (BGP [?s :p ?o]) [(?s ?s)] [(?.2 COUNT Distinct), (?.5 SAMPLE ?o)]) [?.5]) ?n ?.2) [(?n)]) [?s, ?n])`,
		},
		{
			`SELECT ?k (GROUP_CONCAT(?o; separator="|") AS ?l) {} GROUP BY (1 AS ?k) STR(?o)`,
			`(Project (Extend (Group (BGP) [(1 ?k), ((STR [?o]) ?.5)] [(?.2 GROUP_CONCAT ?o |)]) ?l ?.2) [?k, ?l])`,
		},
		{
			`ASK {?a :p ?b {SELECT (?b AS ?c) ?a {?a :q ?b}} ?b :r ?c}`,
			`(Join (Join (BGP [?a :p ?b]) (Project (Extend (BGP [?a :q ?b']) ?c ?b') [?c, ?a])) (BGP [?b :r ?c]))`,
		},
		{`ASK {?a :p 1 {SELECT * {?a :q 2}}}`, `(Join (BGP [?a :p 1]) (Project (BGP [?a :q 2]) [?a]))`},
		{`CONSTRUCT WHERE {_:x :p _:x}`, `(BGP [?.1 :p ?.1])`},
	})
}

func TestTermsAreReadExactly(t *testing.T) {
	const xsd = "http://www.w3.org/2001/XMLSchema#"
	for text, want := range map[string]rdf.Term{
		`007.`:                        rdf.Literal("007", xsd+"integer"),
		`-.50`:                        rdf.Literal("-.50", xsd+"decimal"),
		`1.E+3`:                       rdf.Literal("1.E+3", xsd+"double"),
		`"a"@pt-BR`:                   rdf.LangLiteral("a", "pt-BR"),
		`"a"^^<` + xsd + `string>`:    `"a"`,
		"'''it's\n''x'''":             "\"it's\n''x\"",
		`""`:                          `""`,
		`"\u0022\\u0041\t\U0001F600"`: "\"\"\\u0041\t😀\"",
		`:a.b\.\(%20:c.`:              rdf.IRI(ex + "a.b.(%20:c"),
		`:`:                           rdf.IRI(ex),
		`:\u00E9`:                     rdf.IRI(ex + "é"),
		`<../\u0078#y>`:               rdf.IRI(ex + "x#y"),
		`<http://a/./b>`:              rdf.IRI("http://a/./b"),
		`_:label`:                     rdf.Blank("label"),
	} {
		triple, err := syntax.Triple("\uFEFFBASE <"+ex+"a/b> # comment\r:s :p "+text, options())
		if err != nil || triple.Object != want {
			t.Errorf("%s: got %s, %v; want %s", text, triple.Object, err, want)
		}
	}
}

func TestServiceKeepsATextThatMeansTheSame(t *testing.T) {
	q := mustQuery(t, "BASE <http://b/> PREFIX p: <x#> ASK { SERVICE SILENT :e { ?s p:q <r>, :t # }\n} }")
	service := q.Pattern.(*algebra.Service)
	remote, err := syntax.Query(service.Prologue+"ASK "+service.Text, syntax.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !service.Silent || !reflect.DeepEqual(remote.Pattern, service.Input) {
		t.Errorf("%s%s\nis not %s", service.Prologue, service.Text, printer{q.Names}.print(service.Input))
	}
}

func TestUpdatesAreTranslated(t *testing.T) {
	for text, want := range map[string]string{
		`PREFIX a: <a:>`: `[]`,
		`INSERT DATA {_:x :p 1 GRAPH :g {_:x :p []} :s :p 2}`:                                      `[(InsertData [(_:b1 :p 1), (_:b1 :p _:b2 :g), (:s :p 2)])]`,
		`WITH :w DELETE {?s :p 1} INSERT {GRAPH ?g {_:x :p ?s}} USING NAMED :n WHERE {_:x :p ?s};`: `[(Modify [(?s :p 1 :w)] [(_:b1 :p ?s ?g)] (BGP [?.3 :p ?s]) (Dataset [:n]) :w)]`,
		`DELETE WHERE {?s :p 1 GRAPH :g {?s :q 2}}`:                                                `[(Modify [(?s :p 1), (?s :q 2 :g)] (Join (BGP [?s :p 1]) (Graph :g (BGP [?s :q 2]))))]`,
		`LOAD SILENT :d INTO GRAPH :g; DROP ALL; MOVE DEFAULT TO :g`:                               `[(Load Silent http://example.org/d :g), (Clear Drop 3), (Transfer 2 :g)]`,
	} {
		u, err := syntax.Update(text, options())
		if err != nil {
			t.Fatal(err)
		}
		if got := (printer{}).print(u.Operations); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func BenchmarkQuery(b *testing.B) {
	const text = `PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX ub: <http://swat.cse.lehigh.edu/onto/univ-bench.owl#>
SELECT ?X ?Y1 ?Y2 ?Y3 WHERE {
  ?X rdf:type ub:Professor . ?X ub:worksFor <http://www.Department0.University0.edu> .
  ?X ub:name ?Y1 . ?X ub:emailAddress ?Y2 . ?X ub:telephone ?Y3 }`
	b.ReportAllocs()
	for b.Loop() {
		if _, err := syntax.Query(text, syntax.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
