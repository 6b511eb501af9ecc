package xsd

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

// floating returns a Float or a Double, rounded to the precision of its kind.
func floating(kind Kind, f float64) Value {
	if kind == Float {
		f = float64(float32(f))
	}
	return Value{kind: kind, number: exact{n: int64(math.Float64bits(f))}}
}

func (v Value) float() float64 { return math.Float64frombits(uint64(v.number.n)) }

// promoted returns a number as a Float or a Double would hold it.
func (v Value) promoted(to Kind) float64 {
	if v.kind.isExact() {
		return v.number.float(to.bits())
	}
	return v.float()
}

func (k Kind) bits() int {
	if k == Float {
		return 32
	}
	return 64
}

func parseFloat(kind Kind, text string) Value {
	// strconv reads more than XSD does: hexadecimals, underscores, "infinity".
	if text != "NaN" && trimSign(text) != "INF" && strings.Trim(text, "0123456789+-.eE") != "" {
		return Value{}
	}
	f, err := strconv.ParseFloat(text, kind.bits())
	if err != nil && !math.IsInf(f, 0) {
		return Value{}
	}
	return floating(kind, f)
}

// appendFloat writes the shortest mantissa and exponent that read back as f.
func appendFloat(dst []byte, f float64, size int) []byte {
	switch {
	case math.IsNaN(f):
		return append(dst, "NaN"...)
	case math.IsInf(f, 1):
		return append(dst, "INF"...)
	case math.IsInf(f, -1):
		return append(dst, "-INF"...)
	}
	var buffer [32]byte
	mantissa, exponent := scientific(buffer[:0], f, size)
	dst = append(dst, mantissa...)
	if bytes.IndexByte(mantissa, '.') < 0 {
		dst = append(dst, ".0"...)
	}
	return strconv.AppendInt(append(dst, 'E'), int64(exponent), 10)
}

// scientific formats a finite number in an empty buffer.
func scientific(buffer []byte, f float64, size int) (mantissa []byte, exponent int) {
	text := strconv.AppendFloat(buffer, f, 'e', -1, size)
	e := bytes.IndexByte(text, 'e')
	exponent, _ = strconv.Atoi(string(text[e+1:]))
	return text[:e], exponent
}
