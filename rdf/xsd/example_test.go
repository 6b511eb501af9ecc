package xsd_test

import (
	"fmt"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

func Example() {
	price := xsd.Of(rdf.Literal("0.10", "http://www.w3.org/2001/XMLSchema#decimal"))
	fmt.Println(xsd.Multiply(price, xsd.Int(3)).Term())
	// Output: "0.3"^^<http://www.w3.org/2001/XMLSchema#decimal>
}
