package expr_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func TestAggregatesFoldEachGroup(t *testing.T) {
	// The last group stays empty.
	members := []string{"1 2 2 01", "1.5 -", `10 "a"@en :x`, "1e0 2"}
	for _, c := range []struct {
		function algebra.SetFunc
		distinct bool
		want     string
	}{
		{algebra.Count, false, "4 1 3 2 0"},
		{algebra.Count, true, "3 1 3 2 0"},
		{algebra.Sum, false, "6 - - 3.0E0 0"},
		{algebra.Sum, true, "4 - - 3.0E0 0"},
		{algebra.Avg, false, "1.5 - - 1.5E0 0"},
		{algebra.Min, false, "1 - :x 1e0 -"},
		{algebra.Max, false, `2 1.5 "a"@en 2 -`},
		{algebra.Sample, false, `01 1.5 "a"@en 1e0 -`},
		{algebra.GroupConcat, false, `"1|2|2|01" - "10|a|http://e/x" "1e0|2" ""`},
		{algebra.GroupConcat, true, `"1|2|01" - "10|a|http://e/x" "1e0|2" ""`},
	} {
		q := newQuery(t, nil)
		byID, byProgram := q.env.NewAccumulator(c.function, c.distinct, "|"), q.env.NewAccumulator(c.function, c.distinct, "|")
		var groups []int32
		var values []tuple.ID
		for group, text := range members {
			for _, id := range q.column(text) {
				groups, values = append(groups, int32(group)), append(values, id)
				q.must(byID.Add([]int32{int32(group)}, []tuple.ID{id}))
			}
		}
		q.must(byProgram.AddResults(t.Context(), q.compile("?a"), tuple.Columns{values}, len(values), groups))
		for _, results := range []func([]tuple.ID) error{byID.Results, byProgram.Results} {
			out := make([]tuple.ID, len(members)+1)
			if q.must(results(out)); q.spell(out) != c.want {
				t.Errorf("%s, distinct %v = %s, want %s", c.function, c.distinct, q.spell(out), c.want)
			}
		}
	}
}

func TestCountingRowsAndSummingProductsInternOnlyTheResult(t *testing.T) {
	q := newQuery(t, nil)
	in, groups := tuple.Columns{q.column("11 12 13")}, []int32{0, 0, 0}
	count, sum, before := q.env.NewAccumulator(algebra.Count, false, ""), q.env.NewAccumulator(algebra.Sum, false, ""), len(q.terms)
	q.must(count.Add(groups, nil))
	q.must(sum.AddResults(t.Context(), q.compile("?a * ?a"), in, 3, groups))
	out := make([]tuple.ID, 2)
	q.must(errors.Join(count.Results(out[:1]), sum.Results(out[1:])))
	if q.spell(out) != "3 434" || len(q.terms) != before+2 {
		t.Errorf("got %s, with the new terms %v", q.spell(out), q.terms[before:])
	}
}

func TestAggregatesAreCharged(t *testing.T) {
	for _, function := range []algebra.SetFunc{algebra.Count, algebra.Sum, algebra.Max, algebra.GroupConcat} {
		q := newQuery(t, budget.New(nil, 4000, "--query-memory"))
		a := q.env.NewAccumulator(function, true, " ")
		var err error
		for i := 0; i < 200 && err == nil; i++ {
			err = a.Add([]int32{int32(i)}, q.column(fmt.Sprint(i)))
		}
		if exceeded := (*budget.Error)(nil); !errors.As(err, &exceeded) {
			t.Errorf("%s: %v", function, err)
		}
	}
}

func TestKeysSortByOneConditionAfterAnother(t *testing.T) {
	q := newQuery(t, nil)
	a, b := q.column(`"ab" 10 "a" 1.0 - 1 :x 9`), q.column("0 0 0 2 0 3 0 0")
	keys, rows := make([][]byte, len(a)), []int{0, 1, 2, 3, 4, 5, 6, 7}
	q.must(q.compile("?a").AppendKeys(t.Context(), tuple.Columns{a, b}, len(a), keys, true))
	q.must(q.compile("-?b").AppendKeys(t.Context(), tuple.Columns{a, b}, len(a), keys, false))
	slices.SortFunc(rows, func(i, k int) int { return bytes.Compare(keys[i], keys[k]) })
	if want := []int{0, 2, 1, 7, 5, 3, 6, 4}; !slices.Equal(rows, want) {
		t.Errorf("ORDER BY DESC(?a) (-?b) gives the rows %v, want %v", rows, want)
	}
}
