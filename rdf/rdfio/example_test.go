package rdfio_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func Example() {
	in := strings.NewReader(`{"@context": {"@vocab": "http://example.org/"}, "@id": "http://example.org/ann", "@type": "Person", "age": 31}`)
	w := rdfio.NewWriter(os.Stdout, rdfio.Turtle, rdf.Prefixes{"ex": "http://example.org/"})
	if err := rdfio.Read(in, "", rdfio.Options{})(context.Background(), w.WriteBatch); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// @prefix ex: <http://example.org/> .
	//
	// ex:ann a ex:Person ;
	//     ex:age 31 .
}

func ExampleParse() {
	_, err := rdfio.Parse("@prefix : <http://example.org/> .\n:ann a  ub:Professor .", rdfio.Options{})
	fmt.Println(err)
	// Output:
	// 2:9: prefix "ub:" is not declared
	//     2 | :ann a  ub:Professor .
	//       |         ^
	// declare it first: @prefix ub: <...> .
}
