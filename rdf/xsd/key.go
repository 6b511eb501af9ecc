package xsd

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"

	"github.com/scops/scops/rdf"
)

// The first byte of a key. The remaining kinds follow in their own order.
const (
	rankUnbound byte = iota
	rankBlank
	rankIRI
	rankNumber
	rankString
	rankOthers
)

// The second byte of a number's key.
const (
	signNaN byte = iota
	signMinusInfinity
	signNegative
	signZero
	signPositive
	signInfinity
)

// AppendKey appends bytes that sort as ORDER BY does: None, blank nodes, IRIs,
// then literals, in a total order that extends [Compare]. No key is a prefix of
// another, so keys can be concatenated, and inverted to sort downwards.
func (v Value) AppendKey(dst []byte) []byte {
	switch {
	case v.kind == None:
		return append(dst, rankUnbound)
	case v.kind == NotLiteral && rdf.Term(v.text).Kind() == rdf.KindBlank:
		return appendTextKey(append(dst, rankBlank), v.String())
	case v.kind == NotLiteral:
		return appendTextKey(append(dst, rankIRI), v.String())
	case v.kind.isExact():
		return v.number.appendKey(append(dst, rankNumber))
	case v.kind.IsNumeric():
		return appendFloatKey(append(dst, rankNumber), v.float())
	case v.kind == String || v.kind == LangString:
		return appendTextKey(appendTextKey(append(dst, rankString), v.text), strings.ToLower(v.lang))
	case v.kind.isDuration():
		const averageMonth = 2629746 // seconds
		return v.number.add(exact{n: averageMonth * int64(v.months)}).appendKey(append(dst, rankOthers+byte(Duration)))
	}
	dst = append(dst, rankOthers+byte(v.kind))
	switch {
	case v.kind == Boolean:
		return append(dst, byte(v.number.n))
	case v.kind.isTemporal():
		return v.instant().appendKey(dst)
	}
	return appendTextKey(dst, v.text)
}

// appendTextKey ends a text with 0, and makes room for that by writing the
// bytes 0 and 1 as 1 1 and 1 2.
func appendTextKey(dst []byte, text string) []byte {
	done := 0
	for i := range len(text) {
		if text[i] <= 1 {
			dst, done = append(append(dst, text[done:i]...), 1, text[i]+1), i+1
		}
	}
	return append(append(dst, text[done:]...), 0)
}

func (x exact) appendKey(dst []byte) []byte {
	var buffer [32]byte
	return appendNumberKey(dst, x.append(buffer[:0]), 0)
}

// appendFloatKey goes by the shortest decimal that rounds to f. Rounding is
// monotonic, so that keeps every order which promotion gives.
func appendFloatKey(dst []byte, f float64) []byte {
	switch {
	case math.IsNaN(f):
		return append(dst, signNaN)
	case math.IsInf(f, -1):
		return append(dst, signMinusInfinity)
	case math.IsInf(f, 1):
		return append(dst, signInfinity)
	}
	var buffer [32]byte
	mantissa, exponent := scientific(buffer[:0], f, 64)
	return appendNumberKey(dst, mantissa, exponent)
}

// appendNumberKey writes decimal × 10^exponent as its sign, the place of its
// first significant digit, and those digits. It overwrites decimal.
func appendNumberKey(dst, decimal []byte, exponent int) []byte {
	decimal, negative := bytes.CutPrefix(decimal, []byte("-"))
	whole, fraction, _ := bytes.Cut(decimal, []byte("."))
	digits := bytes.TrimLeft(append(whole, fraction...), "0")
	if len(digits) == 0 {
		return append(dst, signZero)
	}
	place := exponent + len(digits) - len(fraction)
	sign := len(dst)
	dst = binary.BigEndian.AppendUint32(append(dst, signPositive), uint32(place)^1<<31)
	dst = append(append(dst, bytes.TrimRight(digits, "0")...), 0)
	if negative {
		for i := sign; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
		dst[sign] = signNegative
	}
	return dst
}
