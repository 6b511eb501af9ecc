package reasoner

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
)

func predicate(name string, arity int) *Predicate { return &Predicate{Name: name, Arity: arity} }

func xyz() (x, y, z Term) { return Var("X"), Var("Y"), Var("Z") }

func pairs(n int, pair func(i int) (a, b int)) tuple.Relation {
	rows := make([][]tuple.ID, n)
	for i := range rows {
		a, b := pair(i)
		rows[i] = []tuple.ID{tuple.ID(a + 1), tuple.ID(b + 1)}
	}
	return chopped(2, 1000, rows)
}

func ask(selected []string, atoms ...Atom) Query {
	return Query{Select: selected, Body: Atom{}.If(atoms...).Body}
}

func reportOf(t *testing.T, e *Engine, source Source, q Query) *Report {
	t.Helper()
	o := Options{Source: source, Domain: smallNumbers{}, Report: &Report{}}
	if _, err := e.Count(t.Context(), q, o); err != nil {
		t.Fatal(err)
	}
	return o.Report
}

func TestClosureIsSearchedFromTheBoundEnd(t *testing.T) {
	const links = 3000
	x, y, z := xyz()
	edge, path := predicate("edge", 2), predicate("path", 2)
	for name, recursion := range map[string]Rule{
		"transitive":   path.Of(x, z).If(path.Of(x, y), path.Of(y, z)),
		"left-linear":  path.Of(x, z).If(path.Of(x, y), edge.Of(y, z)),
		"right-linear": path.Of(x, z).If(edge.Of(x, y), path.Of(y, z)),
	} {
		source := newMemorySource(path.Of(x, y).If(edge.Of(x, y)), recursion)
		source.facts[edge] = pairs(links, func(i int) (int, int) { return i, i + 1 })
		first, last := Const(1), Const(links+1)
		for _, c := range []struct {
			q    Query
			rows int64
		}{
			{ask([]string{"X"}, path.Of(first, x)), links},
			{ask([]string{"X"}, path.Of(x, last)), links},
			{ask(nil, path.Of(first, last)), 1},
		} {
			if r := reportOf(t, NewEngine(0), source, c.q); r.Rows != c.rows || r.Derived > 3*links {
				t.Errorf("%s: %d rows from %d derived facts; want %d from a linear number\n%v", name, r.Rows, r.Derived, c.rows, r.Program)
			}
		}
	}
}

func TestTriangleDoesNotBlowUpOnAHub(t *testing.T) {
	const spokes = 20_000
	x, y, z := xyz()
	edge, source := predicate("edge", 2), newMemorySource()
	source.facts[edge] = pairs(2*spokes+1, func(i int) (int, int) {
		if i == 2*spokes {
			return 1, 2
		}
		return (i/2 + 1) * (i % 2), (i/2 + 1) * (1 - i%2)
	})
	r := reportOf(t, NewEngine(0), source, ask([]string{"X", "Y", "Z"}, edge.Of(x, y), edge.Of(y, z), edge.Of(z, x)))
	if r.Rows != 3 || r.Scanned > 20*spokes {
		t.Errorf("%d rows from %d tuples; want 3 from a linear number", r.Rows, r.Scanned)
	}
}

// randomGraph has enough edges to fill many batches, and a view of two steps.
func randomGraph() (source memorySource, edge, twoSteps *Predicate) {
	const nodes = 12_000
	x, y, z := xyz()
	edge, twoSteps = predicate("edge", 2), predicate("twoSteps", 2)
	source = newMemorySource(twoSteps.Of(x, z).If(edge.Of(x, y), edge.Of(y, z)), twoSteps.Of(x, y).If(edge.Of(y, x)))
	random := rand.New(rand.NewPCG(1, 2))
	source.facts[edge] = pairs(3*nodes, func(int) (int, int) { return random.IntN(nodes), random.IntN(nodes) })
	return source, edge, twoSteps
}

func TestLargeJoinsAreRightAndInOneOrderOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	x, y, z := xyz()
	source, edge, twoSteps := randomGraph()
	edges := source.facts[edge].(choppedRelation).Tuples()
	next, previous := map[tuple.ID][]tuple.ID{}, map[tuple.ID][]tuple.ID{}
	for i, from := range edges[0] {
		next[from], previous[edges[1][i]] = append(next[from], edges[1][i]), append(previous[edges[1][i]], from)
	}
	want := make(tuple.Columns, 3)
	for i, via := range edges[1] {
		ends := slices.Clone(previous[via])
		for _, middle := range next[via] {
			ends = append(ends, next[middle]...)
		}
		for _, end := range ends {
			want.Append(tuple.Columns{{edges[0][i]}, {via}, {end}}, 0, 1)
		}
	}
	solve := func(cores int, o Options, selected ...string) tuple.Columns {
		runtime.GOMAXPROCS(cores)
		got := make(tuple.Columns, len(selected))
		o.Source, o.Domain = source, smallNumbers{}
		err := NewEngine(0).Solve(t.Context(), ask(selected, edge.Of(x, y), twoSteps.Of(y, z)), o,
			func(columns tuple.Columns, rows int) error { got.Append(columns, 0, rows); return nil })
		if err != nil {
			t.Fatal(err)
		}
		return got
	}
	equal := func(a, b tuple.Columns) bool { return slices.EqualFunc(a, b, slices.Equal) }
	for _, o := range []Options{{}, {Stream: true}, {Strategy: Paper}, {Strategy: Materialize}} {
		for _, selected := range [][]string{{"X", "Y", "Z"}, {"X", "Z"}} {
			expected := want.Clone()
			if len(selected) == 2 {
				expected = slices.Delete(expected, 1, 2)
			}
			expected = tuple.NewRun(expected).Tuples()
			got := solve(3, o, selected...)
			if o.Strategy == Materialize && !equal(got, solve(1, o, selected...)) {
				t.Errorf("%v: the order depends on the cores", selected)
			}
			if rows := got.Len(); !equal(tuple.NewRun(got).Tuples(), expected) || rows != expected.Len() {
				t.Errorf("%v, %+v: got %d rows; want %d, each once", selected, o, rows, expected.Len())
			}
		}
	}
}

func TestWholeRelationIsKeptUntilItsFactsChange(t *testing.T) {
	x, y, _ := xyz()
	source, edge, twoSteps := randomGraph()
	engine, all := NewEngine(1<<26), ask([]string{"X", "Y"}, twoSteps.Of(x, y))
	first, second := reportOf(t, engine, source, all), reportOf(t, engine, source, all)
	if first.Derived == 0 || second.Derived != 0 || first.Rows != second.Rows {
		t.Errorf("derived %d and then %d facts for %d and %d rows", first.Derived, second.Derived, first.Rows, second.Rows)
	}
	const links = 36_000
	source.facts[edge] = pairs(links, func(i int) (int, int) { return i, i + 1 })
	if third := reportOf(t, engine, source, all); third.Rows != 2*links-1 {
		t.Errorf("%d rows after a change; want %d", third.Rows, 2*links-1)
	}
}

func TestAStreamedClosureStartsBeforeItIsDerived(t *testing.T) {
	const links = 300
	x, y, z := xyz()
	edge, path := predicate("edge", 2), predicate("path", 2)
	source := newMemorySource(path.Of(x, y).If(edge.Of(x, y)), path.Of(x, z).If(path.Of(x, y), path.Of(y, z)))
	source.facts[edge] = pairs(links, func(i int) (int, int) { return i, i + 1 })
	q, enough := ask([]string{"X", "Y"}, path.Of(x, y)), errors.New("enough")

	o := Options{Source: source, Domain: smallNumbers{}, Stream: true, Totals: &Totals{}}
	err := NewEngine(0).Solve(t.Context(), q, o, func(tuple.Columns, int) error { return enough })
	if derived := o.Totals.Derived.Load(); !errors.Is(err, enough) || derived > links {
		t.Errorf("%d facts were derived for the first batch; %v", derived, err)
	}
	all := make(tuple.Columns, 2)
	err = NewEngine(0).Solve(t.Context(), q, o, func(columns tuple.Columns, rows int) error {
		all.Append(columns, 0, rows)
		return nil
	})
	const want = links * (links + 1) / 2
	if rows := all.Len(); err != nil || rows != want || tuple.NewRun(all).Tuples().Len() != want {
		t.Errorf("%d rows, want %d distinct ones; %v", rows, want, err)
	}
}

func TestStreamingStopsEarly(t *testing.T) {
	x, y, _ := xyz()
	source, _, twoSteps := randomGraph()
	enough := errors.New("enough")
	o := Options{Source: source, Domain: smallNumbers{}, Stream: true, Report: &Report{}}
	err := NewEngine(0).Solve(t.Context(), ask([]string{"X", "Y"}, twoSteps.Of(x, y)), o, func(tuple.Columns, int) error { return enough })
	if !errors.Is(err, enough) || o.Report.Scanned > 10_000 {
		t.Errorf("got %v after %d tuples; want to stop within a few batches", err, o.Report.Scanned)
	}
}

func TestEndlessQueryIsCancelledOrRefused(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	x, y, z := xyz()
	source, edge, _ := randomGraph()
	o := Options{Source: source, Domain: smallNumbers{}, Budget: budget.New(nil, 8<<20, "--memory")}
	product := []Atom{edge.Of(x, y), edge.Of(z, Var("U")), edge.Of(Var("V"), Var("W"))}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	batches := 0
	err := NewEngine(0).Solve(ctx, ask([]string{"X", "Y", "Z", "U", "V", "W"}, product...), o, func(tuple.Columns, int) error {
		if batches++; batches == 100 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v; want it cancelled", err)
	}

	product[0] = edge.Of(x, Var("Hidden"))
	var refusal *budget.Error
	_, err = NewEngine(0).Count(t.Context(), ask([]string{"X", "Z", "V"}, append(product, edge.Of(Var("Hidden"), Var("Next")))...), o)
	if !errors.As(err, &refusal) || o.Budget.Used() != 0 {
		t.Errorf("got %v with %d bytes still charged; want a refusal and none", err, o.Budget.Used())
	}
}

func TestDeriveReturnsAWholeRelation(t *testing.T) {
	x, y, _ := xyz()
	edge, back := predicate("edge", 2), predicate("back", 2)
	source := newMemorySource(back.Of(x, y).If(edge.Of(y, x)))
	source.facts[edge] = pairs(2, func(i int) (int, int) { return i, 5 - i })
	relation, err := NewEngine(0).Derive(t.Context(), back, Options{Source: source, Domain: smallNumbers{}})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := relation.Cursor(relation.Order(0)).Seek(nil), (tuple.Columns{{5, 6}, {2, 1}}); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v; want %v", got, want)
	}
}

func TestViewThatABindingCannotNarrowIsDerivedOnce(t *testing.T) {
	const numbers = 5000
	x, y, z := xyz()
	edge, half, source := predicate("edge", 2), predicate("half", 1), newMemorySource()
	builtin := &Predicate{Name: "halves", Arity: 2, Builtin: halves{}}
	source.rules[half] = []Rule{half.Of(z).If(edge.Of(x, y), builtin.Of(x, z))}
	source.facts[edge] = pairs(numbers, func(i int) (int, int) { return i, i })
	r := reportOf(t, NewEngine(0), source, Query{Select: []string{"X"}, Body: []Literal{Holds(edge.Of(x, y)), Not(half.Of(x))}})
	if want := int64(numbers/2 - 2); r.Rows != want || r.Scanned > 10*numbers {
		t.Errorf("%d rows from %d tuples; want %d from a linear number", r.Rows, r.Scanned, want)
	}
}

func TestTangleIsDerivedOnceAndNotRewritten(t *testing.T) {
	const classes = 150
	x, y, _ := xyz()
	edge, source := predicate("edge", 2), newMemorySource()
	source.facts[edge] = pairs(10, func(i int) (int, int) { return i, i + 1 })
	var ring []*Predicate
	for range classes {
		ring = append(ring, predicate("class", 1))
	}
	for i, class := range ring {
		source.rules[class] = []Rule{class.Of(y).If(ring[(i+1)%classes].Of(x), edge.Of(x, y))}
	}
	source.facts[ring[5]] = chopped(1, 1, [][]tuple.ID{{1}})
	engine := NewEngine(1 << 20)
	first, second := reportOf(t, engine, source, ask(nil, ring[0].Of(Const(6)))), reportOf(t, engine, source, ask(nil, ring[1].Of(Const(6))))
	if first.Rows != 1 || second.Rows != 0 || second.Derived != 0 || first.Rules > classes+10 {
		t.Errorf("%d and %d rows, by %d rules; the second query derived %d facts", first.Rows, second.Rows, first.Rules, second.Derived)
	}
}
