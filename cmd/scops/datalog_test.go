package main

import (
	"slices"
	"strings"
	"testing"
)

func TestTheDatalogExamplesGiveTheirAnswers(t *testing.T) {
	t.Chdir("../../examples/datalog")
	for args, want := range map[string]string{
		"flights.lp": "oneWay(lisbon,oslo). oneWay(lisbon,paris). oneWay(lisbon,tromso).",
		"primes.lp":  "twins(11,13). twins(17,19). twins(29,31). twins(3,5). twins(41,43). twins(5,7).",
		"cycle.lp":   "",
		"orders.lp --facts item=items.csv --header": "largest(3). popular(tea). total(1,1800). total(2,450). total(3,3200).",
	} {
		var stdout, stderr strings.Builder
		cmd := newDatalogCommand()
		cmd.SetArgs(strings.Fields("run " + args))
		cmd.SetOut(&stdout)
		cmd.SetErr(&stderr)
		err := cmd.ExecuteContext(t.Context())
		if got := strings.Join(slices.Sorted(strings.FieldsSeq(stdout.String())), " "); err != nil || got != want {
			t.Errorf("%s\ngot  %s, %v\nwant %s\n%s", args, got, err, want, &stderr)
		}
	}
}
