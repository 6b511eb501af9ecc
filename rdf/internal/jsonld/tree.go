package jsonld

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/scops/scops/rdf/internal/lex"
)

type jsonKind uint8

const (
	jsonNull jsonKind = iota
	jsonBool
	jsonNumber
	jsonString
	jsonArray
	jsonObject
)

// A value is a piece of JSON. Unlike what encoding/json decodes, it keeps its
// place, the order of its members and the spelling of its numbers.
type value struct {
	kind    jsonKind
	at      int     // the offset in the top object, of its name if it has one; or elsewhere
	name    string  // if it is a member of an object
	text    string  // of a scalar
	members []value // of an array or an object
}

// elsewhere is the place of all that a remote context holds.
const elsewhere = -1

// get returns the member of an object with a name, or nil.
func (v *value) get(name string) *value {
	for i := range v.members {
		if v.members[i].name == name {
			return &v.members[i]
		}
	}
	return nil
}

// each returns the members of an array, or else the value alone.
func (v *value) each() []value {
	if v.kind == jsonArray {
		return v.members
	}
	return []value{*v}
}

func (v *value) is(text string) bool { return v.kind == jsonString && v.text == text }

// plain returns the value as encoding/json would have decoded it.
func (v *value) plain() any {
	switch v.kind {
	case jsonBool:
		return v.text == "true"
	case jsonNumber:
		return json.Number(v.text)
	case jsonString:
		return v.text
	case jsonArray:
		array := make([]any, len(v.members))
		for i := range v.members {
			array[i] = v.members[i].plain()
		}
		return array
	case jsonObject:
		object := make(map[string]any, len(v.members))
		for i := range v.members {
			object[v.members[i].name] = v.members[i].plain()
		}
		return object
	}
	return nil
}

// invalid is the fault of a value for which the specification has an error code.
func (v *value) invalid(code, format string, args ...any) *lex.Fault {
	return lex.Faultf(v.at, code+": "+format, args...)
}

// A decoder builds values from text that has been found to be JSON.
type decoder struct {
	remote              bool // whether the text is that of a remote context
	sawName, sawKeyword bool // in any text so far

	text  string
	pos   int
	open  []value // the members so far of the arrays and objects that are open
	fault *lex.Fault
}

// decode also refuses what encoding/json would let pass with a loss: a name
// given twice, and anything that it would turn into U+FFFD.
func (d *decoder) decode(text []byte) (*value, *lex.Fault) {
	if fault := checkJSON(text); fault != nil {
		return nil, fault
	}
	d.text, d.pos = string(text), 0
	top := d.value()
	d.open = nil
	return &top, d.fault
}

func checkJSON(text []byte) *lex.Fault {
	if fault := lex.CheckUTF8(text); fault != nil {
		return fault
	}
	if json.Valid(text) {
		return loneSurrogate(text)
	}
	var syntax *json.SyntaxError
	if errors.As(json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage)), &syntax) {
		return lex.Faultf(max(int(syntax.Offset)-1, 0), "this is not JSON: %v", syntax)
	}
	return lex.Expected(text, len(text), "the rest of the JSON object")
}

func loneSurrogate(text []byte) *lex.Fault {
	unit := func(at int) rune {
		if !bytes.HasPrefix(text[at:], []byte(`\u`)) {
			return 0
		}
		code, _ := strconv.ParseUint(string(text[at+2:at+6]), 16, 16) // the text is valid JSON
		return rune(code)
	}
	for at := 0; ; at += 2 {
		n := bytes.IndexByte(text[at:], '\\')
		if n < 0 {
			return nil
		}
		if at += n; utf16.IsSurrogate(unit(at)) {
			if utf16.DecodeRune(unit(at), unit(at+6)) == utf8.RuneError {
				return lex.Faultf(at, "%s is half of a UTF-16 surrogate pair, not a character", text[at:at+6])
			}
			at += 6
		}
	}
}

// next moves to the next value, name or closing bracket, and returns its first byte.
func (d *decoder) next() byte {
	for d.text[d.pos] <= ' ' || d.text[d.pos] == ',' || d.text[d.pos] == ':' {
		d.pos++
	}
	return d.text[d.pos]
}

func (d *decoder) place() int {
	if d.remote {
		return elsewhere
	}
	return d.pos
}

func (d *decoder) value() value {
	first := d.next()
	v := value{at: d.place()}
	switch first {
	case '"':
		v.kind, v.text = jsonString, d.string()
	case '[':
		v.kind, v.members = jsonArray, d.members(d.value)
	case '{':
		v.kind, v.members = jsonObject, d.objectMembers()
	case 'n':
		d.word()
	case 't', 'f':
		v.kind, v.text = jsonBool, d.word()
	default:
		v.kind, v.text = jsonNumber, d.word()
	}
	return v
}

func (d *decoder) members(read func() value) []value {
	start := len(d.open)
	for d.pos++; d.next() != ']' && d.next() != '}'; {
		member := read()
		d.open = append(d.open, member)
	}
	d.pos++
	members := slices.Clone(d.open[start:])
	d.open = d.open[:start]
	return members
}

func (d *decoder) objectMembers() []value {
	names := map[string]bool{}
	return d.members(func() value {
		start, at := d.pos, d.place()
		name := d.string()
		if names[name] && d.fault == nil {
			d.fault = lex.Faultf(start, "this object has the name %s twice", lex.Quote(name))
			d.fault.Hint = "put the values in one array"
		}
		names[name], d.sawName, d.sawKeyword = true, true, d.sawKeyword || strings.HasPrefix(name, "@")
		member := d.value()
		member.at, member.name = at, name
		return member
	})
}

func (d *decoder) word() string {
	start := d.pos
	d.pos += strings.IndexAny(d.text[start:], ",]} \t\r\n")
	return d.text[start:d.pos]
}

func (d *decoder) string() string {
	start, escaped := d.pos, false
	for d.pos++; d.text[d.pos] != '"'; d.pos++ {
		if d.text[d.pos] == '\\' {
			d.pos, escaped = d.pos+1, true
		}
	}
	d.pos++
	if !escaped {
		return d.text[start+1 : d.pos-1]
	}
	var text string
	_ = json.Unmarshal([]byte(d.text[start:d.pos]), &text) // the text is valid JSON
	return text
}
