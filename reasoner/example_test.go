package reasoner_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/scops/scops/reasoner"
)

func Example() {
	ctx := context.Background()
	program := reasoner.NewProgram(0)
	err := program.Parse(ctx, "rules.lp", strings.NewReader(`
		above(A,B) :- manages(A,B).
		above(A,C) :- manages(A,B), above(B,C).
		staff(A,N) :- manages(A,_), #count{B : above(A,B)} = N.`))
	if err != nil {
		log.Fatal(err)
	}
	for _, pair := range [][2]string{{"Ann", "Bo"}, {"Bo", "Cy"}, {"Bo", "Di"}} {
		if err := program.Add("manages", pair[0], pair[1]); err != nil {
			log.Fatal(err)
		}
	}
	for fact, err := range program.Answers(ctx, reasoner.Run{Query: `staff("Ann",N)`}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(fact, fact.Args[1].(int64))
	}
	// Output: staff("Ann",3) 3
}

func ExampleProgram_WriteRewriting() {
	ctx := context.Background()
	program := reasoner.NewProgram(0)
	err := program.Parse(ctx, "rules.lp", strings.NewReader("a(X) :- b(X), a(Y), not c(X,Y)."))
	if err == nil {
		err = program.WriteRewriting(ctx, os.Stdout, reasoner.Run{Query: "a(0)", Strategy: reasoner.Paper})
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// m#a#f.
	// a(X) :- m#a#f, b(X), a(Y), not c(X,Y).
}
