package xsd_test

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// randomDecimal favours the lengths at which an int64 gives out.
func randomDecimal(r *rand.Rand) string {
	digits := func() (text string) {
		for range []int{0, 1, 2, 9, 17, 18, 19, 25}[r.IntN(8)] {
			text += string("0123456789099"[r.IntN(13)])
		}
		return text
	}
	whole := []string{"9223372036854775807", "9223372036854775808", "0", "1" + digits(), "9" + digits()}[r.IntN(5)]
	return []string{"", "-"}[r.IntN(2)] + whole + "." + digits()
}

func rational(t *testing.T, text string) *big.Rat {
	t.Helper()
	x, ok := new(big.Rat).SetString(text)
	if !ok {
		t.Fatalf("%q is no number", text)
	}
	return x
}

func TestDecimalsAgreeWithRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		s, u := randomDecimal(r), randomDecimal(r)
		a, b, x, y := value("decimal "+s), value("decimal "+u), rational(t, s), rational(t, u)
		expect := func(op string, got xsd.Value, want *big.Rat) {
			if !got.Known() || rational(t, got.String()).Cmp(want) != 0 {
				t.Fatalf("%s %s %s = %v, want %s", s, op, u, got, want.FloatString(60))
			}
		}
		expect("+", xsd.Add(a, b), new(big.Rat).Add(x, y))
		expect("-", xsd.Subtract(a, b), new(big.Rat).Sub(x, y))
		expect("*", xsd.Multiply(a, b), new(big.Rat).Mul(x, y))
		expect("floor", xsd.Floor(a), new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())))
		if y.Sign() != 0 {
			expect("* and /", xsd.Divide(xsd.Multiply(a, b), b), x)
			quotient := new(big.Rat).Quo(x, y)
			whole := new(big.Rat).SetInt(new(big.Int).Quo(quotient.Num(), quotient.Denom()))
			expect("mod", xsd.Modulo(a, b), whole.Sub(x, whole.Mul(whole, y)))
		}
		got, _ := a.Float64()
		if want, _ := x.Float64(); got != want || int(xsd.Compare(a, b)) != x.Cmp(y) {
			t.Fatalf("%s is the double %v, and against %s %d", s, got, u, xsd.Compare(a, b))
		}
	}
}

func TestAQuotientThatEndsIsExact(t *testing.T) {
	for n := range int64(400) {
		power := xsd.Power(xsd.Int(2), xsd.Int(n))
		if one := xsd.Multiply(xsd.Divide(xsd.Int(1), power), power); one.String() != "1" {
			t.Fatalf("1 / 2^%d * 2^%d = %v", n, n, one)
		}
	}
}

func randomTime(r *rand.Rand) time.Time {
	zone := time.FixedZone("", (r.IntN(57)-28)*1800)
	return time.Unix(r.Int64N(8e9)-4e9, r.Int64N(3)*r.Int64N(1e9)/2).In(zone)
}

func TestDateTimesAgreeWithPackageTime(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		x, y := randomTime(r), randomTime(r)
		a, b := value("dateTime "+x.Format(time.RFC3339Nano)), value("dateTime "+y.Format(time.RFC3339Nano))
		if a.String() != x.Format(time.RFC3339Nano) || int(xsd.Compare(a, b)) != x.Compare(y) {
			t.Fatalf("%v reads as %v, and against %v %d", x, a, y, xsd.Compare(a, b))
		}
		if got, want := xsd.Add(b, xsd.Subtract(a, b)).String(), x.In(y.Location()).Format(time.RFC3339Nano); got != want {
			t.Fatalf("%v + (%v - itself) = %s, want %s", b, a, got, want)
		}
	}
}

func TestKeysSortAsComparisonsDo(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var values []xsd.Value
	for _, short := range []string{
		"double INF", "float -INF", "double NaN", "double -0", "integer 0", "double 5e-324", "decimal 0.1", "float 0.1", "double 0.1",
		"string ", "string a", "string a\x00", "string a\x01", "string a\x00b", "@en a", "@en b", "boolean 0", "boolean 1",
		"duration P1M", "duration P1M1D", "duration -PT1S", "date 2020-01-01", "date 2020-01-03Z", "integer x", "owl:real 1",
	} {
		values = append(values, value(short))
	}
	for range 60 {
		number := randomDecimal(r)
		values = append(values, value("decimal "+number), value("float "+number), value(fmt.Sprint("double ", number, "e", r.IntN(5)-2)),
			value("dateTime "+randomTime(r).Format(time.RFC3339Nano)))
	}
	for _, a := range values {
		for _, b := range values {
			x, y, order := a.AppendKey(nil), b.AppendKey(nil), xsd.Compare(a, b)
			// Promotion makes some numbers the same that their keys tell apart.
			decided := order == xsd.Less || order == xsd.Greater || order == xsd.Same && a.Kind() == b.Kind()
			if decided && bytes.Compare(x, y) != int(order) || len(x) < len(y) && bytes.HasPrefix(y, x) {
				t.Fatalf("%v and %v compare as %d, but have the keys %x and %x", a.Term(), b.Term(), order, x, y)
			}
		}
	}
}

func TestKeysPutTheKindsOfTermInOrder(t *testing.T) {
	ascending := []string{"", "_:z", "<a>", "<a!>", "<b>", "integer 9", "decimal 10.5"}
	for i := range len(ascending) - 1 {
		if bytes.Compare(value(ascending[i]).AppendKey(nil), value(ascending[i+1]).AppendKey(nil)) >= 0 {
			t.Errorf("%q is not before %q", ascending[i], ascending[i+1])
		}
	}
	if a, b := value("integer 100").AppendKey(nil), value("double 1e2").AppendKey(nil); !bytes.Equal(a, b) {
		t.Errorf("100 and 1e2 do not tie, so a second condition would not decide: %x, %x", a, b)
	}
}

func FuzzCanonicalFormsAreStable(f *testing.F) {
	for _, text := range []string{"-01.50", "1e-7", "2020-02-29T24:00:00+14:00", "--12-31Z", "-P1Y2M3DT4H5M6.7S", "YQ==", "a@en", `<a b='c'>d</a>`} {
		f.Add(text)
	}
	datatypes := xsd.Datatypes()
	for _, name := range []string{"date", "time", "gYear", "gYearMonth", "gMonthDay", "gMonth", "gDay", "duration", "dayTimeDuration"} {
		datatypes = append(datatypes, datatypeIRI(name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, datatype := range datatypes {
			v := xsd.Of(rdf.Literal(text, datatype))
			again := xsd.Of(v.Term())
			if again.Term() != v.Term() || again.Kind() != v.Kind() || !bytes.Equal(again.AppendKey(nil), v.AppendKey(nil)) {
				t.Errorf("%q as %s is %v, and then %v", text, datatype, v.Term(), again.Term())
			}
		}
	})
}
