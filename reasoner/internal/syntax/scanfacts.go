package syntax

import (
	"bytes"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/constant"
	"github.com/scops/scops/reasoner/internal/database"
)

// scanFacts adds the plain facts from an offset on, without tokens or
// allocations, and returns the offset of the first statement that is anything
// else. It reports no errors: it declines, and the parser meets the same fault.
func (r *Reader) scanFacts(src []byte, at int) int {
	var relation *database.Relation
	for {
		at = skipBlank(src, at)
		open := scanName(src, at)
		if open == at || open == len(src) || src[open] != '(' {
			return at
		}
		end := r.scanArguments(src, open)
		if end == 0 || end+1 >= len(src) || src[end] != '.' || src[end+1] == '.' {
			return at
		}
		if name := src[at:open]; relation == nil || relation.Name != string(name) || relation.Arity != len(r.row) {
			// The first fact of a predicate is the parser's, which checks the name.
			if relation = r.db.Find(name, len(r.row)); relation == nil || relation.Size() == 0 {
				return at
			}
		}
		if relation.Add(r.row) != nil {
			return at
		}
		at = end + 1
	}
}

// scanArguments reads constants between brackets into r.row. It returns the
// offset after them, or 0.
func (r *Reader) scanArguments(src []byte, at int) int {
	const maxDigits = 18
	r.row = r.row[:0]
	for {
		for at++; at < len(src) && src[at] == ' '; {
			at++
		}
		start, n := at, uint64(0)
		for ; at < len(src) && isDigit(src[at]); at++ {
			n = n*10 + uint64(src[at]-'0')
		}
		id := constant.Natural(n)
		if at == start {
			id, at = r.scanConstant(src, at)
		} else if at-start > maxDigits {
			return 0
		}
		if id == tuple.None || at >= len(src) {
			return 0
		}
		r.row = append(r.row, id)
		switch src[at] {
		case ',':
		case ')':
			return at + 1
		default:
			return 0
		}
	}
}

// scanConstant reads a symbol, a string without escapes or a negative integer.
func (r *Reader) scanConstant(src []byte, start int) (id tuple.ID, end int) {
	switch end = scanName(src, start); {
	case start == len(src):
		return tuple.None, 0
	case src[start] == '-':
		return r.scanNegative(src, start)
	case src[start] == '"':
		end += 2 + bytes.IndexByte(src[start+1:], '"')
		if text := src[start:end]; len(text) < 2 || bytes.IndexByte(text, '\\') >= 0 || bytes.IndexByte(text, '\n') >= 0 {
			return tuple.None, 0
		}
	case end == start || end == len(src) || string(src[start:end]) == "not":
		return tuple.None, 0
	case len(r.Defined) > 0:
		if id = r.Defined[string(src[start:end])]; id != tuple.None {
			return id, end
		}
	}
	id, _ = r.db.Constants.Intern(src[start:end]) // tuple.None on an error
	return id, end
}

func (r *Reader) scanNegative(src []byte, sign int) (id tuple.ID, end int) {
	const maxLength = len("-999999999999999999")
	var n int64
	for end = sign + 1; end < len(src) && isDigit(src[end]); end++ {
		n = n*10 - int64(src[end]-'0')
	}
	if length := end - sign; length == 1 || length > maxLength {
		return tuple.None, 0
	}
	return r.db.Constants.Integer(n), end
}

// scanName returns the end of the name at an offset, or the offset if none is there.
func scanName(src []byte, at int) int {
	if at < len(src) && isLower(src[at]) {
		for at++; at < len(src) && isNamePart(src[at]); {
			at++
		}
	}
	return at
}

// skipBlank skips white space and the line comments whose end is in sight.
func skipBlank(src []byte, at int) int {
	for ; at < len(src); at++ {
		if isSpace(src[at]) {
			continue
		}
		if src[at] != '%' {
			break
		}
		length := bytes.IndexAny(src[at:], "\r\n")
		if length < 0 || src[at+1] == '*' {
			break
		}
		at += length
	}
	return at
}
