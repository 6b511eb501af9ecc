package xsd

import (
	"math"

	"github.com/cockroachdb/apd/v3"
)

// common returns the kind that two numbers are promoted to, or None.
func common(a, b Value) Kind {
	if !a.kind.IsNumeric() || !b.kind.IsNumeric() {
		return None
	}
	return max(a.kind, b.kind)
}

// Add adds two numbers, two durations, or a duration and a dateTime, date or time.
func Add(a, b Value) Value {
	switch kind := common(a, b); {
	case kind.isExact():
		return a.number.add(b.number).value(kind)
	case kind != None:
		return floating(kind, a.promoted(kind)+b.promoted(kind))
	case a.kind.isDuration() && b.kind.isDuration():
		if a.kind != b.kind {
			a.kind = Duration
		}
		return duration(a.kind, exact{n: int64(a.months) + int64(b.months)}, a.number.add(b.number))
	case a.kind.canShift() && b.kind.isDuration():
		return a.shifted(b)
	case a.kind.isDuration() && b.kind.canShift():
		return b.shifted(a)
	}
	return Value{}
}

func (k Kind) canShift() bool { return k == DateTime || k == Date || k == Time }

// Subtract undoes [Add]. Between two dates or times it gives a DayTimeDuration.
func Subtract(a, b Value) Value {
	switch kind := common(a, b); {
	case kind == Float || kind == Double:
		return floating(kind, a.promoted(kind)-b.promoted(kind))
	case a.kind == b.kind && a.kind.canShift():
		return duration(DayTimeDuration, exact{}, a.instant().add(b.instant().negate()))
	}
	return Add(a, Negate(b))
}

// Multiply multiplies two numbers.
func Multiply(a, b Value) Value {
	switch kind := common(a, b); {
	case kind.isExact():
		return a.number.multiply(b.number).value(kind)
	case kind != None:
		return floating(kind, a.promoted(kind)*b.promoted(kind))
	}
	return Value{}
}

// Divide divides two numbers. Two integers give a Decimal, which is exact if
// the quotient ends, and otherwise has at least 34 digits.
func Divide(a, b Value) Value {
	switch kind := common(a, b); {
	case kind.isExact():
		return a.number.divide(b.number).value(Decimal)
	case kind != None:
		return floating(kind, a.promoted(kind)/b.promoted(kind))
	}
	return Value{}
}

// Modulo returns the remainder of a division, with the sign of the dividend.
func Modulo(a, b Value) Value {
	switch kind := common(a, b); {
	case kind.isExact():
		if x, y, scale, ok := align(a.number, b.number); ok && y != 0 {
			return exact{n: x % y, scale: scale}.value(kind)
		}
		return slowly((*apd.Context).Rem, maxDigits, a.number, b.number).value(kind)
	case kind != None:
		return floating(kind, math.Mod(a.promoted(kind), b.promoted(kind)))
	}
	return Value{}
}

// Power raises a to the power b. The result is exact for an Integer or a
// Decimal and an Integer that is not negative, and otherwise a Double.
func Power(a, b Value) Value {
	if common(a, b) == None {
		return Value{}
	}
	if !a.kind.isExact() || b.kind != Integer || b.number.sign() < 0 {
		return Float64(math.Pow(a.promoted(Double), b.promoted(Double)))
	}
	n, fits := b.Int64()
	if !fits {
		return Value{}
	}
	result := exact{n: 1}
	for square := a.number; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.multiply(square)
		}
		if n > 1 {
			square = square.multiply(square)
		}
	}
	return result.value(a.kind)
}

// Negate negates a number or a duration.
func Negate(v Value) Value {
	switch {
	case v.kind.isExact() || v.kind.isDuration():
		return Value{kind: v.kind, months: -v.months, number: v.number.negate()}
	case v.kind.IsNumeric():
		return floating(v.kind, -v.float())
	}
	return Value{}
}

// Abs returns the magnitude of a number.
func Abs(v Value) Value {
	return v.apply(math.Abs, func(x exact) exact {
		if x.sign() < 0 {
			return x.negate()
		}
		return x
	})
}

// Floor rounds a number down.
func Floor(v Value) Value {
	return v.apply(math.Floor, func(x exact) exact {
		whole, _ := x.floor()
		return whole
	})
}

// Ceil rounds a number up.
func Ceil(v Value) Value { return Negate(Floor(Negate(v))) }

// Round rounds a number to the nearest integer, and a half upwards.
func Round(v Value) Value {
	return v.apply(func(f float64) float64 {
		whole := math.Floor(f)
		if f-whole >= 0.5 {
			whole++
		}
		return math.Copysign(whole, f)
	}, func(x exact) exact {
		whole, _ := x.add(exact{n: 5, scale: 1}).floor()
		return whole
	})
}

func (v Value) apply(onFloat func(float64) float64, onExact func(exact) exact) Value {
	switch {
	case v.kind.isExact():
		return onExact(v.number).value(v.kind)
	case v.kind.IsNumeric():
		return floating(v.kind, onFloat(v.float()))
	}
	return Value{}
}
