package constant

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
)

func edgeIntegers() []int64 {
	edges := []int64{math.MinInt64}
	for _, n := range []int64{0, 1, 2, 3, 7, 62, 63, 64, 1 << 31, 3037000499, 3037000500, maxInline, maxInline + 1, 1 << 62, math.MaxInt64} {
		edges = append(edges, n, -n)
	}
	return edges
}

// exact returns a op b without bounds, or nil if it is undefined.
func exact(op ast.Operator, a, b int64) *big.Int {
	x, y := big.NewInt(a), big.NewInt(b)
	switch {
	case op == ast.Add:
		return x.Add(x, y)
	case op == ast.Subtract:
		return x.Sub(x, y)
	case op == ast.Multiply:
		return x.Mul(x, y)
	case op == ast.Divide && b != 0:
		return x.Quo(x, y)
	case op == ast.Modulo && b != 0:
		return x.Rem(x, y)
	case op == ast.Power && b >= 0:
		return x.Exp(x, big.NewInt(min(b, 100+b%2)), nil)
	case op == ast.Power && a != 0:
		return new(big.Int)
	case op == ast.Negate:
		return x.Neg(x)
	case op == ast.Abs:
		return x.Abs(x)
	}
	return nil
}

func TestArithmeticIsExactOrAnError(t *testing.T) {
	table := NewTable(nil)
	for op := ast.Add; op <= ast.Abs; op++ {
		for _, a := range edgeIntegers() {
			for _, b := range edgeIntegers() {
				out := []tuple.ID{Sup}
				err := table.Calculate(op, []tuple.ID{table.Integer(a)}, []tuple.ID{table.Integer(b)}, out)
				switch want := exact(op, a, b); {
				case want == nil && err == nil && out[0] == tuple.None:
				case want != nil && !want.IsInt64() && errors.Is(err, ErrOverflow):
				case want != nil && err == nil && table.Format(out[0]) == want.String():
				default:
					t.Fatalf("%d %s %d = %s, %v; want %v", a, op, b, table.Format(out[0]), err, want)
				}
			}
		}
	}
}

func intern(t *testing.T, table *Table, spelling string) tuple.ID {
	t.Helper()
	id, err := table.Intern([]byte(spelling))
	if err != nil {
		t.Fatal(err)
	}
	return id
}

func TestConstantsHaveGringosOrder(t *testing.T) {
	table := NewTable(nil)
	ids := []tuple.ID{Inf}
	for _, n := range []int64{math.MinInt64, -2, -1, 0, 9, 10, math.MaxInt64} {
		ids = append(ids, table.Integer(n))
	}
	for _, spelling := range []string{"_a", "a", "ab", "b", `""`, `"a"`, `"a\n"`, `"a "`, `"a\""`, `"a#"`, "#sup"} {
		ids = append(ids, intern(t, table, spelling))
	}
	for i, a := range ids {
		for j, b := range ids {
			for op, want := range map[ast.Comparator]bool{
				ast.Less: i < j, ast.LessOrEqual: i <= j, ast.Greater: i > j, ast.GreaterOrEqual: i >= j, ast.Equal: i == j, ast.Unequal: i != j,
			} {
				holds := []bool{!want}
				if err := table.Compare(op, []tuple.ID{a}, []tuple.ID{b}, holds); err != nil || holds[0] != want {
					t.Errorf("%s %s %s is %v, %v", table.Format(a), op, table.Format(b), holds[0], err)
				}
			}
		}
	}
}

func TestFolds(t *testing.T) {
	table := NewTable(nil)
	most, one, minusOne, a := table.Integer(math.MaxInt64), table.Integer(1), table.Integer(-1), intern(t, table, "a")
	for _, c := range []struct {
		function ast.Function
		values   []tuple.ID
		want     string
	}{
		{ast.Count, nil, "0"}, {ast.Sum, nil, "0"}, {ast.Min, nil, "#sup"}, {ast.Max, nil, "#inf"},
		{ast.Sum, []tuple.ID{one, a, one}, "2"},
		{ast.Sum, []tuple.ID{most, one, minusOne}, "9223372036854775807"},
		{ast.Min, []tuple.ID{one, a, minusOne}, "-1"},
		{ast.Max, []tuple.ID{one, a, most}, "a"},
	} {
		if got, err := table.Fold(c.function, c.values); err != nil || table.Format(got) != c.want {
			t.Errorf("%s of %v = %s, %v; want %s", c.function, c.values, table.Format(got), err, c.want)
		}
	}
	if _, err := table.Fold(ast.Sum, []tuple.ID{most, one}); !errors.Is(err, ErrOverflow) {
		t.Errorf("got %v; want an overflow", err)
	}
}

func TestASpellingKeepsItsIDAsTheTableGrows(t *testing.T) {
	table := NewTable(nil)
	var ids []tuple.ID
	for i := range 5000 {
		ids = append(ids, intern(t, table, fmt.Sprint("s", i)))
	}
	for i, id := range ids {
		if spelling := fmt.Sprint("s", i); intern(t, table, spelling) != id || table.Format(id) != spelling {
			t.Fatalf("%s came back as %s", spelling, table.Format(id))
		}
	}
}
