package xsd

import (
	"math"
	"strconv"
	"strings"
)

// duration returns None if the parts are out of range or differ in sign.
func duration(kind Kind, months, seconds exact) Value {
	m, fits := months.int64()
	if !fits || magnitude(m) > math.MaxInt32 || seconds.overflowed() || months.sign()*seconds.sign() < 0 ||
		seconds.compare(exact{n: maxSeconds}) > 0 || seconds.compare(exact{n: -maxSeconds}) < 0 {
		return Value{}
	}
	return Value{kind: kind, months: int32(m), number: seconds}
}

func parseDuration(kind Kind, text string) Value {
	unsigned, negative := strings.CutPrefix(text, "-")
	fields, ok := strings.CutPrefix(unsigned, "P")
	date, clock, hasClock := strings.Cut(fields, "T")
	if !ok || fields == "" || hasClock && clock == "" {
		return Value{}
	}
	beyondLimits := false
	// take removes the first field of a part if it has the given designator.
	take := func(part *string, designator byte, unit int64) exact {
		n := len(*part) - len(strings.TrimLeft(*part, "0123456789."))
		if n == len(*part) || (*part)[n] != designator {
			return exact{}
		}
		fieldKind := Integer
		if designator == 'S' {
			fieldKind = Decimal
		}
		field := parseExact(fieldKind, (*part)[:n])
		if field.kind != None {
			*part, beyondLimits = (*part)[n+1:], beyondLimits || field.kind == Unknown
		}
		return field.number.multiply(exact{n: unit})
	}
	var months, seconds exact
	if kind != DayTimeDuration {
		months = take(&date, 'Y', 12).add(take(&date, 'M', 1))
	}
	if kind != YearMonthDuration {
		seconds = take(&date, 'D', secondsPerDay).add(take(&clock, 'H', 3600)).add(take(&clock, 'M', 60)).add(take(&clock, 'S', 1))
	}
	if date != "" || clock != "" {
		return Value{}
	}
	if negative {
		months, seconds = months.negate(), seconds.negate()
	}
	if v := duration(kind, months, seconds); v.Known() && !beyondLimits {
		return v
	}
	return Value{kind: Unknown}
}

func (v Value) appendDuration(dst []byte) []byte {
	switch isZero := v.months == 0 && v.number.sign() == 0; {
	case isZero && v.kind == YearMonthDuration:
		return append(dst, "P0M"...)
	case isZero:
		return append(dst, "PT0S"...)
	case v.months < 0 || v.number.sign() < 0:
		dst, v = append(dst, '-'), Negate(v)
	}
	whole, fraction := v.number.split()
	seconds, _ := whole.int64()
	dst = appendField(append(dst, 'P'), int64(v.months/12), 'Y')
	dst = appendField(dst, int64(v.months%12), 'M')
	dst = appendField(dst, seconds/secondsPerDay, 'D')
	if seconds %= secondsPerDay; seconds == 0 && fraction.sign() == 0 {
		return dst
	}
	dst = appendField(append(dst, 'T'), seconds/3600, 'H')
	dst = appendField(dst, seconds/60%60, 'M')
	if rest := fraction.add(exact{n: seconds % 60}); rest.sign() != 0 {
		dst = append(rest.append(dst), 'S')
	}
	return dst
}

func appendField(dst []byte, n int64, designator byte) []byte {
	if n == 0 {
		return dst
	}
	return append(strconv.AppendInt(dst, n, 10), designator)
}
