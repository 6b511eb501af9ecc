package lex

import (
	"fmt"
	"strconv"
	"unicode/utf8"
)

// A Fault is a syntax error that has an offset, but no file or line yet.
type Fault struct {
	At            int
	Message, Hint string
	Short         bool // the text ended too soon; more of it may mend the fault
}

// Faultf returns a fault with a formatted message.
func Faultf(at int, format string, args ...any) *Fault {
	return &Fault{At: at, Message: fmt.Sprintf(format, args...)}
}

// Shift moves a fault found in text[by:] to its offset in text. It accepts nil.
func (f *Fault) Shift(by int) *Fault {
	if f != nil {
		f.At += by
	}
	return f
}

// NotUTF8 is the fault of a byte that starts no UTF-8 character.
func NotUTF8(at int, c byte) *Fault {
	return &Fault{
		At:      at,
		Message: fmt.Sprintf("the text is not UTF-8: byte 0x%02X starts no character", c),
		Hint:    "save it as UTF-8, or convert it from its encoding: iconv -f WINDOWS-1252 -t UTF-8",
	}
}

// CheckUTF8 finds the first byte of s that starts no character.
func CheckUTF8(s []byte) *Fault {
	if utf8.Valid(s) {
		return nil
	}
	for i := 0; ; {
		r, size := utf8.DecodeRune(s[i:])
		if r == utf8.RuneError && size == 1 {
			return NotUTF8(i, s[i])
		}
		i += size
	}
}

// Expected is the fault of finding s[at:] in the place of something else.
func Expected(s []byte, at int, what string) *Fault {
	if at >= len(s) {
		return &Fault{At: len(s), Message: "expected " + what + ", but the text ends", Short: true}
	}
	r, size := utf8.DecodeRune(s[at:])
	if r == utf8.RuneError && size == 1 {
		return NotUTF8(at, s[at])
	}
	found := describeRune(r)
	if n := BlankLabel(s[at:]); n > 0 {
		found = Quote(s[at : at+n])
	}
	return Faultf(at, "expected %s, found %s", what, found)
}

// Quote makes a piece of the input fit for a message: short and printable.
func Quote[T Text](s T) string {
	const most = 80
	if len(s) <= most {
		return strconv.Quote(string(s))
	}
	return fmt.Sprintf("%.*q…", most, string(s[:min(len(s), most*utf8.UTFMax)]))
}

func describeRune(r rune) string {
	switch {
	case r == ' ':
		return "a space"
	case r == '\n' || r == '\r':
		return "a line break"
	case r == '"':
		return "a quotation mark"
	case r == '\\':
		return "a backslash"
	case r > ' ' && r < 0x7f:
		return `"` + string(r) + `"`
	}
	return fmt.Sprintf("%#U", r)
}
