package terms_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/reasoner"
)

// stored numbers a list of terms, which starts with the empty one.
type stored []rdf.Term

func (s stored) Lookup(term rdf.Term) (tuple.ID, error) {
	if at := slices.Index(s, term); at > 0 {
		return terms.KindOf(term) | tuple.ID(at), nil
	}
	return tuple.None, nil
}

func (s stored) Decode(ids []tuple.ID, out []rdf.Term) error {
	for i, id := range ids {
		out[i] = s[id.Serial()]
	}
	return nil
}

type table struct {
	*terms.Table
	t *testing.T
}

func newTable(t *testing.T, account *budget.Account) table {
	return table{terms.NewTable(stored{"", "<e:a>", `"a"`}, account.Charge), t}
}

func (t table) must(err error) {
	t.t.Helper()
	if err != nil {
		t.t.Fatal(err)
	}
}

// ids interns Turtle's objects, which spaces separate.
func (t table) ids(text string) (ids []tuple.ID) {
	for object := range strings.FieldsSeq(text) {
		quads, err := rdfio.Parse("@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . <e:s> <e:p> "+object+" .", rdfio.Options{Format: rdfio.Turtle})
		t.must(err)
		id, err := t.Intern(quads[0].Object)
		t.must(err)
		ids = append(ids, id)
	}
	return ids
}

func (t table) spell(ids ...tuple.ID) string {
	words := make([]string, len(ids))
	for i, id := range ids {
		if words[i] = "-"; id != tuple.None {
			words[i] = t.Format(id)
		}
	}
	return strings.Join(words, " ")
}

func TestEachTermHasOneIDWhetherStoredOrNot(t *testing.T) {
	const text = `<e:a> <e:b> "a" 1 01 <e:b>`
	d := newTable(t, nil)
	ids := d.ids(text)
	if d.spell(ids...) != text || ids[1] != ids[5] || ids[0].IsTransient() || !ids[1].IsTransient() || ids[3].Kind() != tuple.Literal {
		t.Errorf("%x stand for %s", ids, d.spell(ids...))
	}
	var exceeded *budget.Error
	if _, err := newTable(t, budget.New(nil, 10, "--query-memory")).Intern("<e:c>"); !errors.As(err, &exceeded) {
		t.Errorf("a new term is free: %v", err)
	}
}

func TestRulesCompareByValue(t *testing.T) {
	d := newTable(t, nil)
	left := slices.Repeat(d.ids(`1 2 "b" <e:a> 1 "x"^^<e:T> "2020-01-02"^^xsd:date`), 100)
	right := slices.Repeat(d.ids(`1.0 1e1 "a" <e:a> "1" "y"^^<e:T> "2020-01-10"^^xsd:date`), 100)
	for op, want := range map[reasoner.Comparator]string{
		reasoner.Equal: "y--y---", reasoner.Unequal: "-yy-y-y", reasoner.Less: "-y----y",
		reasoner.LessOrEqual: "yy----y", reasoner.Greater: "--y----", reasoner.GreaterOrEqual: "y-y----",
	} {
		holds := make([]bool, len(left))
		d.must(d.Compare(op, left, right, holds))
		for i := range holds {
			if holds[i] != (want[i%len(want)] == 'y') {
				t.Fatalf("%s %v %s is %v", d.spell(left[i]), op, d.spell(right[i]), holds[i])
			}
		}
	}
}

func TestRulesCalculateAsSPARQLDoes(t *testing.T) {
	d := newTable(t, nil)
	for op, want := range map[reasoner.Operator]string{
		reasoner.Add: "9 -0.5 -", reasoner.Subtract: "5 -0.5 -", reasoner.Multiply: "14 0.0 -", reasoner.Divide: "3.5 - -",
		reasoner.Modulo: "1 - -", reasoner.Power: "49 1.0 -", reasoner.Negate: "-7 0.5 -", reasoner.Abs: "7 0.5 -",
	} {
		out, right := make([]tuple.ID, 3), d.ids("2 0 1")
		if op == reasoner.Negate || op == reasoner.Abs {
			right = nil
		}
		if d.must(d.Calculate(op, d.ids(`7 -0.5 "a"`), right, out)); d.spell(out...) != want {
			t.Errorf("%v gives %s, want %s", op, d.spell(out...), want)
		}
	}
}

func TestAggregatesDoNotDependOnTheOrderOfTheirValues(t *testing.T) {
	d := newTable(t, nil)
	for _, c := range []struct {
		function     reasoner.Function
		values, want string
	}{
		{reasoner.Count, `1 1 <e:a>`, "3"},
		{reasoner.Sum, `0.1 0.2 "a"`, "0.3"},
		{reasoner.Sum, "0.1e0 0.2e0 0.3e0", "6.000000000000001E-1"},
		{reasoner.Sum, "", "0"},
		{reasoner.Min, "10 9 9.0", "9"},
		{reasoner.Max, "10 9 <e:a>", "10"},
		{reasoner.Max, "", "-"},
	} {
		values := d.ids(c.values)
		for range 2 {
			got, err := d.Fold(c.function, values)
			if d.must(err); d.spell(got) != c.want {
				t.Errorf("%v of %s = %s, want %s", c.function, d.spell(values...), d.spell(got), c.want)
			}
			slices.Reverse(values)
		}
	}
}
