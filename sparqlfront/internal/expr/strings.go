package expr

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"hash"
	"io"
	"math"
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

func stringFunction(f algebra.Func, args []node) (node, bool) {
	var n node
	switch f {
	case algebra.StrLen:
		n.values = map1(args[0].asValues(), length)
	case algebra.SubStr:
		n.values = mapN(args, substring)
	case algebra.UCase:
		n.values = recase(args[0], strings.ToUpper, cases.Upper(language.Und))
	case algebra.LCase:
		n.values = recase(args[0], strings.ToLower, cases.Lower(language.Und, cases.HandleFinalSigma(false)))
	case algebra.StrStarts:
		n.truths = search(args, strings.HasPrefix)
	case algebra.StrEnds:
		n.truths = search(args, strings.HasSuffix)
	case algebra.Contains:
		n.truths = search(args, strings.Contains)
	case algebra.StrBefore:
		n.values = cut(args, func(before, _ string) string { return before })
	case algebra.StrAfter:
		n.values = cut(args, func(_, after string) string { return after })
	case algebra.EncodeForURI:
		n.values = mapN(args, encodeForURI)
	case algebra.Concat:
		n.values = mapN(args, concat)
	case algebra.LangMatches:
		n.truths = map2(args[0].asValues(), args[1].asValues(), langMatches)
	case algebra.MD5:
		n.values = digest(args[0], md5.New())
	case algebra.SHA1:
		n.values = digest(args[0], sha1.New())
	case algebra.SHA256:
		n.values = digest(args[0], sha256.New())
	case algebra.SHA384:
		n.values = digest(args[0], sha512.New384())
	case algebra.SHA512:
		n.values = digest(args[0], sha512.New())
	default:
		return n, false
	}
	return n, true
}

func isString(v xsd.Value) bool { return v.Kind() == xsd.String || v.Kind() == xsd.LangString }

// compatible reports whether b may be searched for in a.
func compatible(a, b xsd.Value) bool {
	return isString(a) && isString(b) && (b.Lang() == "" || strings.EqualFold(a.Lang(), b.Lang()))
}

func length(v xsd.Value) xsd.Value {
	if !isString(v) {
		return xsd.Value{}
	}
	return integer(utf8.RuneCountInString(v.String()))
}

// substring keeps the characters at the positions p, counted from 1, for which
// start <= p < start + length.
func substring(_ *evaluation, args []xsd.Value) xsd.Value {
	start, ok := position(args[1])
	end := math.Inf(1)
	if ok && len(args) > 2 {
		end, ok = position(args[2])
		end += start
	}
	if !ok || !isString(args[0]) {
		return xsd.Value{}
	}
	text, p := args[0].String(), 1.0
	from, to := len(text), len(text)
	for offset := range text {
		if !(p < end) { // also for NaN
			to = offset
			break
		}
		if p >= start {
			from = min(from, offset)
		}
		p++
	}
	return xsd.Tagged(text[min(from, to):to], args[0].Lang())
}

func position(v xsd.Value) (float64, bool) { return xsd.Round(v).Float64() }

func recase(arg node, ascii func(string) string, unicode cases.Caser) column[xsd.Value] {
	return mapN([]node{arg}, func(e *evaluation, args []xsd.Value) xsd.Value {
		v := args[0]
		if !isString(v) || !e.hold(len(v.String())) {
			return xsd.Value{}
		}
		if text := v.String(); utf8.RuneCountInString(text) < len(text) {
			return xsd.Tagged(unicode.String(text), v.Lang()) // ß becomes SS
		}
		return xsd.Tagged(ascii(v.String()), v.Lang())
	})
}

func search(args []node, found func(text, part string) bool) column[truth] {
	return map2(args[0].asValues(), args[1].asValues(), func(a, b xsd.Value) truth {
		if !compatible(a, b) {
			return undefined
		}
		return truthOf(found(a.String(), b.String()))
	})
}

func cut(args []node, side func(before, after string) string) column[xsd.Value] {
	return map2(args[0].asValues(), args[1].asValues(), func(a, b xsd.Value) xsd.Value {
		if !compatible(a, b) {
			return xsd.Value{}
		}
		if before, after, found := strings.Cut(a.String(), b.String()); found {
			return xsd.Tagged(side(before, after), a.Lang())
		}
		return xsd.Text("")
	})
}

func encodeForURI(e *evaluation, args []xsd.Value) xsd.Value {
	if !isString(args[0]) || !e.hold(len("%00")*len(args[0].String())) {
		return xsd.Value{}
	}
	return xsd.Text(strings.ReplaceAll(url.QueryEscape(args[0].String()), "+", "%20"))
}

// concat keeps a language tag that all its arguments have.
func concat(e *evaluation, args []xsd.Value) xsd.Value {
	size, tag := 0, ""
	for i, arg := range args {
		if !isString(arg) {
			return xsd.Value{}
		}
		if size += len(arg.String()); i == 0 {
			tag = arg.Lang()
		} else if !strings.EqualFold(tag, arg.Lang()) {
			tag = ""
		}
	}
	if !e.hold(size) {
		return xsd.Value{}
	}
	var out strings.Builder
	out.Grow(size)
	for _, arg := range args {
		out.WriteString(arg.String())
	}
	return xsd.Tagged(out.String(), tag)
}

// langMatches is the basic filtering of RFC 4647.
func langMatches(tagValue, rangeValue xsd.Value) truth {
	if tagValue.Kind() != xsd.String || rangeValue.Kind() != xsd.String {
		return undefined
	}
	tag, prefix := tagValue.String(), rangeValue.String()
	if prefix == "*" {
		return truthOf(tag != "")
	}
	n := len(prefix)
	return truthOf(len(tag) >= n && strings.EqualFold(tag[:n], prefix) && (len(tag) == n || tag[n] == '-'))
}

func digest(arg node, h hash.Hash) column[xsd.Value] {
	var sum []byte
	return map1(arg.asValues(), func(v xsd.Value) xsd.Value {
		if v.Kind() != xsd.String {
			return xsd.Value{}
		}
		h.Reset()
		_, _ = io.WriteString(h, v.String()) // a hash never fails
		sum = h.Sum(sum[:0])
		return xsd.Text(hex.EncodeToString(sum))
	})
}
