package xsd

import (
	"bytes"
	"cmp"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

const (
	maxScale  = 18 // 10^18 is the greatest power of ten in an int64
	maxDigits = apd.MaxExponent
	// quotientDigits is the least precision of a quotient that does not end.
	quotientDigits = 34
)

var powersOfTen = [maxScale + 1]int64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
}

// An exact is a decimal number: n / 10^scale, or big if that cannot hold it.
// Either may have zeros at the end of its fraction. A big that is not finite
// marks an overflow, and survives every operation.
type exact struct {
	n     int64
	scale int32
	big   *apd.Decimal
}

func parseExact(kind Kind, text string) Value {
	unsigned := trimSign(text)
	whole, fraction, hasPoint := strings.Cut(unsigned, ".")
	digits := len(whole) + len(fraction)
	switch {
	case digits == 0 || hasPoint && kind == Integer || !allDigits(whole) || !allDigits(fraction):
		return Value{}
	case digits > maxDigits:
		return Value{kind: Unknown}
	case digits > maxScale:
		big, _, err := apd.NewFromString(text)
		if err != nil {
			return Value{kind: Unknown}
		}
		return Value{kind: kind, number: fromBig(big)}
	}
	x := exact{scale: int32(len(fraction))}
	for i := range len(unsigned) {
		if c := unsigned[i]; c != '.' {
			x.n = x.n*10 + int64(c-'0')
		}
	}
	if text[0] == '-' {
		x.n = -x.n
	}
	return Value{kind: kind, number: x}
}

func trimSign(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func allDigits(text string) bool { return leadingDigits(text) == len(text) }

func leadingDigits(text string) int {
	n := 0
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	return n
}

// fromBig takes over d, and returns to the small form if it can.
func fromBig(d *apd.Decimal) exact {
	if d.Form != apd.Finite || !d.Coeff.IsInt64() || d.Exponent < -maxScale || d.Exponent > maxScale {
		return exact{big: d}
	}
	n, fits := multiply64(d.Coeff.Int64(), powersOfTen[max(d.Exponent, 0)])
	if !fits {
		return exact{big: d}
	}
	if d.Negative {
		n = -n
	}
	return exact{n: n, scale: max(-d.Exponent, 0)}
}

func (x exact) decimal() *apd.Decimal {
	if x.big != nil {
		return x.big
	}
	return apd.New(x.n, -x.scale)
}

func (x exact) overflowed() bool { return x.big != nil && x.big.Form != apd.Finite }

func (x exact) value(kind Kind) Value {
	if x.overflowed() {
		return Value{}
	}
	return Value{kind: kind, number: x}
}

// slowly applies an operation of apd. Precision 0 never rounds.
func slowly(op func(c *apd.Context, z, x, y *apd.Decimal) (apd.Condition, error), precision int64, x, y exact) exact {
	c, z := apd.BaseContext.WithPrecision(uint32(precision)), new(apd.Decimal)
	c.Rounding = apd.RoundHalfEven
	if _, err := op(c, z, x.decimal(), y.decimal()); err != nil || z.NumDigits() > maxDigits {
		z.Form = apd.NaN
	} else if precision > 0 {
		z.Reduce(z)
	}
	return fromBig(z)
}

func multiply64(a, b int64) (product int64, fits bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// align returns the small forms of x and y at one scale.
func align(x, y exact) (a, b int64, scale int32, ok bool) {
	switch {
	case x.big != nil || y.big != nil:
		return 0, 0, 0, false
	case x.scale == y.scale:
		return x.n, y.n, x.scale, true
	case x.scale < y.scale:
		a, ok = multiply64(x.n, powersOfTen[y.scale-x.scale])
		return a, y.n, y.scale, ok
	}
	b, ok = multiply64(y.n, powersOfTen[x.scale-y.scale])
	return x.n, b, x.scale, ok
}

func (x exact) compare(y exact) int {
	if a, b, _, ok := align(x, y); ok {
		return cmp.Compare(a, b)
	}
	return x.decimal().Cmp(y.decimal())
}

func (x exact) sign() int {
	if x.big != nil {
		return x.big.Sign()
	}
	return cmp.Compare(x.n, 0)
}

func (x exact) negate() exact {
	if x.big == nil && x.n != math.MinInt64 {
		return exact{n: -x.n, scale: x.scale}
	}
	return fromBig(new(apd.Decimal).Neg(x.decimal()))
}

func (x exact) add(y exact) exact {
	if a, b, scale, ok := align(x, y); ok && (a+b > a) == (b > 0) {
		return exact{n: a + b, scale: scale}
	}
	return slowly((*apd.Context).Add, 0, x, y)
}

func (x exact) multiply(y exact) exact {
	if n, ok := multiply64(x.n, y.n); ok && x.big == nil && y.big == nil && x.scale+y.scale <= maxScale {
		return exact{n: n, scale: x.scale + y.scale}
	}
	return slowly((*apd.Context).Mul, 0, x, y)
}

// divide is exact whenever the quotient ends: dividing by a number of d digits
// then adds fewer than 3d to the dividend's. It rounds any other quotient.
func (x exact) divide(y exact) exact {
	if a, b, _, ok := align(x, y); ok && b > 0 && a%b == 0 {
		return exact{n: a / b}
	}
	precision := max(quotientDigits, x.decimal().NumDigits()+3*y.decimal().NumDigits())
	return slowly((*apd.Context).Quo, min(precision, maxDigits), x, y)
}

// split returns the whole part and the fraction, both with the sign of x.
func (x exact) split() (whole, fraction exact) {
	switch {
	case x.big == nil:
		unit := powersOfTen[x.scale]
		return exact{n: x.n / unit}, exact{n: x.n % unit, scale: x.scale}
	case x.overflowed():
		return x, x
	}
	w, f := new(apd.Decimal), new(apd.Decimal)
	x.big.Modf(w, f)
	return fromBig(w), fromBig(f)
}

// floor returns the greatest integer not above x, and the rest.
func (x exact) floor() (whole, rest exact) {
	whole, rest = x.split()
	if rest.sign() < 0 {
		return whole.add(exact{n: -1}), rest.add(exact{n: 1})
	}
	return whole, rest
}

func (x exact) isWhole() bool {
	_, fraction := x.split()
	return fraction.sign() == 0
}

func (x exact) int64() (int64, bool) {
	if x.big != nil {
		n, err := x.big.Int64()
		return n, err == nil
	}
	whole, fraction := x.split()
	return whole.n, fraction.n == 0
}

// float rounds x once, to the given number of bits.
func (x exact) float(size int) float64 {
	if x.big == nil && size == 64 && magnitude(x.n) <= 1<<53 {
		return float64(x.n) / float64(powersOfTen[x.scale])
	}
	var buffer [32]byte
	f, _ := strconv.ParseFloat(string(x.append(buffer[:0])), size) // out of range is an infinity
	return f
}

// append writes x with no exponent, and with no zero or point that it can spare.
func (x exact) append(dst []byte) []byte {
	start := len(dst)
	switch {
	case x.sign() == 0:
		return append(dst, '0')
	case x.big != nil:
		dst = append(dst, x.big.Text('f')...)
	case x.scale == 0:
		return strconv.AppendInt(dst, x.n, 10)
	default:
		if x.n < 0 {
			dst = append(dst, '-')
		}
		n, unit := magnitude(x.n), uint64(powersOfTen[x.scale])
		dst = strconv.AppendUint(dst, n/unit, 10)
		// The leading 1 of unit keeps the fraction's zeros, and becomes the point.
		point := len(dst)
		dst = strconv.AppendUint(dst, unit+n%unit, 10)
		dst[point] = '.'
	}
	if bytes.IndexByte(dst[start:], '.') >= 0 {
		dst = bytes.TrimSuffix(bytes.TrimRight(dst, "0"), []byte("."))
	}
	return dst
}
