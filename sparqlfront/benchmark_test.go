package sparqlfront_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/store"
)

var universities = flag.Int("universities", 1, "the size of LUBM in the benchmarks")

const univBench = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"

func openOnDisk(b *testing.B) *sparqlfront.Service {
	b.Helper()
	db, err := store.Open(b.TempDir(), store.Options{})
	check(b, err)
	b.Cleanup(func() { check(b, db.Close()) })
	return sparqlfront.New(db, sparqlfront.Config{})
}

func openLUBM(b *testing.B) *sparqlfront.Service {
	b.Helper()
	s := openOnDisk(b)
	load(b, s, lubm.Generate(lubm.Config{Universities: *universities}))
	load(b, s, rdfio.Read(strings.NewReader(lubm.Ontology()), "univ-bench.ttl", rdfio.Options{}))
	return s
}

// countRows parses and runs a query, and decodes its whole answer.
func countRows(b *testing.B, s *sparqlfront.Service, text string, o sparqlfront.Options) (total int) {
	b.Helper()
	q, err := s.Query(text, o)
	if err == nil {
		err = q.Select(b.Context(), func(_ [][]rdf.Term, rows int) error { total += rows; return nil })
	}
	if err != nil {
		b.Fatal(err)
	}
	return total
}

func measure(b *testing.B, name string, s *sparqlfront.Service, text string, o sparqlfront.Options) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		rows := countRows(b, s, text, o)
		for b.Loop() {
			countRows(b, s, text, o)
		}
		b.ReportMetric(float64(rows), "rows")
	})
}

func BenchmarkLUBM(b *testing.B) {
	s := openLUBM(b)
	for _, q := range slices.Concat(lubm.Queries(), lubm.HardQueries(), []lubm.Query{
		{Name: "nothing", Text: "SELECT * {}"},
		{Name: "limit", Text: "SELECT * { ?s ?p ?o } LIMIT 10"},
		{Name: "optional", Text: "SELECT * { ?x a ub:Student OPTIONAL { ?x ub:advisor ?p } }"},
		{Name: "absent", Text: "SELECT * { ?x a ub:Student FILTER NOT EXISTS { ?x ub:advisor ?p } }"},
		{Name: "filter", Text: "SELECT * { ?p ub:name ?n . ?x ub:advisor ?p ; ub:takesCourse ?c . ?y ub:takesCourse ?c FILTER(?n = 'FullProfessor1') }"},
		{Name: "group", Text: "SELECT ?c (COUNT(*) AS ?n) { ?x ub:takesCourse ?c } GROUP BY ?c"},
		{Name: "sort", Text: "SELECT * { ?x ub:emailAddress ?e } ORDER BY ?e"},
		{Name: "top", Text: "SELECT * { ?x ub:emailAddress ?e } ORDER BY ?e LIMIT 10"},
	}) {
		measure(b, q.Name, s, q.Text, sparqlfront.Options{Prefixes: map[string]string{"ub": univBench}})
	}
}

// BenchmarkInsertThenRead commits one triple durably, and reads what it entails.
func BenchmarkInsertThenRead(b *testing.B) {
	s, o := openLUBM(b), sparqlfront.Options{Prefixes: map[string]string{"ub": univBench}}
	const department = "<http://www.Department0.University0.edu>"
	for i := 0; b.Loop(); i++ {
		person := fmt.Sprintf("<http://example.org/head%d>", i)
		_, err := s.Update(b.Context(), "INSERT DATA { "+person+" ub:headOf "+department+" }", o)
		check(b, err)
		if rows := countRows(b, s, "SELECT ?d { "+person+" a ub:Chair ; ub:memberOf ?d }", o); rows != 1 {
			b.Fatalf("got %d rows, want 1", rows)
		}
	}
}

// BenchmarkManyGraphs asks the union of 100,000 small graphs, and one graph with
// the same triples.
func BenchmarkManyGraphs(b *testing.B) {
	const triples = ":a%[1]d a :Item ; :next :a%[2]d ; :n %[1]d ."
	for _, layout := range [][2]string{{"one", triples}, {"many", "GRAPH :g%[1]d { " + triples + " }"}} {
		s := openOnDisk(b)
		load(b, s, numbered(100_000, layout[1]))
		load(b, s, trig(":Item rdfs:subClassOf :Thing ."))
		o := sparqlfront.Options{Prefixes: prefixes(), UnionDefaultGraph: true}
		measure(b, "join/"+layout[0], s, "SELECT * { ?x a :Thing ; :next ?y . ?y :n ?n }", o)
		measure(b, "lookup/"+layout[0], s, "SELECT * { :a777 ?p ?o }", o)
	}
}
