package scops_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"

	"github.com/scops/scops"
	"github.com/scops/scops/lubm"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront/endpoint"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	ctx := context.Background()
	db := must(scops.Open("", scops.Options{})) // in memory; name a directory to keep it
	defer db.Close()
	must(db.Load(ctx, "testdata/family.ttl"))

	for solution, err := range db.Query(ctx, `PREFIX : <http://example.org/> SELECT ?who { :ann :hasAncestor ?who } ORDER BY ?who`) {
		fmt.Println(must(solution, err)["who"].Value())
	}
	// Output:
	// http://example.org/eve
	// http://example.org/max
}

// Nothing inferred is stored, so an inference goes when its reason does.
func ExampleDB_Update() {
	ctx := context.Background()
	db := must(scops.Open("", scops.Options{}))
	defer db.Close()
	must(db.Load(ctx, "testdata/family.ttl"))

	const prefix = "PREFIX : <http://example.org/> "
	fmt.Println(must(db.Ask(ctx, prefix+"ASK { :eve a :Woman }")))
	must(db.Update(ctx, prefix+"DELETE DATA { :ann :hasMother :eve }"))
	fmt.Println(must(db.Ask(ctx, prefix+"ASK { :eve a :Woman }")))
	// Output:
	// true
	// false
}

func ExampleDB_LoadSource() {
	ctx := context.Background()
	db := must(scops.Open("", scops.Options{}))
	defer db.Close()
	must(db.LoadSource(ctx, rdfio.Read(strings.NewReader(lubm.Ontology()), "univ-bench.ttl", rdfio.Options{})))
	change := must(db.LoadSource(ctx, lubm.Generate(lubm.Config{Universities: 1})))

	chairs := must(db.Construct("CONSTRUCT WHERE { ?x a <" + lubm.Namespace + "Chair> }").Collect(ctx))
	fmt.Println(change.Inserted, "triples,", len(chairs), "chairs")
	// Output: 100543 triples, 15 chairs
}

func ExampleDB_Handler() {
	db := must(scops.Open("", scops.Options{}))
	defer db.Close()
	must(db.Load(context.Background(), "testdata/family.ttl"))
	server := httptest.NewServer(must(db.Handler(endpoint.Config{})))
	defer server.Close()

	response, err := http.PostForm(server.URL+"/sparql?format=tsv", url.Values{"query": {"SELECT ?x { ?x a <http://example.org/Woman> }"}})
	if err != nil {
		log.Fatal(err)
	}
	defer response.Body.Close()
	fmt.Printf("%s", must(io.ReadAll(response.Body)))
	// Output:
	// ?x
	// <http://example.org/eve>
}
