package xsd

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

// parseText reads the kinds whose values are held as their canonical text.
func parseText(kind Kind, text string) Value {
	ok := true
	switch kind {
	case LangString:
		ok = false // it has no lexical form without a tag
	case HexBinary:
		_, err := hex.DecodeString(text)
		text, ok = strings.ToUpper(text), err == nil
	case Base64Binary:
		packed := strings.ReplaceAll(text, " ", "")
		_, err := base64.StdEncoding.Strict().DecodeString(packed)
		text, ok = packed, err == nil && isToken(text)
	case XMLLiteral:
		text, ok = canonicalXML(text)
	}
	if !ok {
		return Value{}
	}
	return Value{kind: kind, text: text}
}

// parsePlain reads an rdf:PlainLiteral, which is "text@tag" or "text@".
func parsePlain(text string) Value {
	at := strings.LastIndexByte(text, '@')
	switch {
	case at < 0:
		return Value{}
	case at == len(text)-1:
		return Text(text[:at])
	case isLanguage(text[at+1:]):
		return Value{kind: LangString, text: text[:at], lang: text[at+1:]}
	}
	return Value{}
}

func stringFacet(name string) func(Value) bool {
	switch name {
	case "normalizedString":
		return func(v Value) bool { return !strings.ContainsAny(v.text, "\t\n\r") }
	case "token":
		return func(v Value) bool { return isToken(v.text) }
	case "language":
		return func(v Value) bool { return isLanguage(v.text) }
	case "NMTOKEN":
		return func(v Value) bool { return isName(v.text, isNameChar) }
	case "Name":
		return func(v Value) bool { return isName(v.text, isNameStart) }
	case "NCName":
		return func(v Value) bool { return isName(v.text, isNameStart) && !strings.Contains(v.text, ":") }
	}
	return nil
}

func isToken(text string) bool {
	return !strings.ContainsAny(text, "\t\n\r") && !strings.Contains(text, "  ") && strings.Trim(text, " ") == text
}

func isLanguage(text string) bool {
	allowed := "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	alphabet := allowed[10:] // the first subtag has no digits
	for subtag := range strings.SplitSeq(text, "-") {
		if subtag == "" || len(subtag) > 8 || strings.Trim(subtag, alphabet) != "" {
			return false
		}
		alphabet = allowed
	}
	return true
}

func isName(text string, starts func(rune) bool) bool {
	for i, r := range text {
		if i == 0 && !starts(r) || !isNameChar(r) {
			return false
		}
	}
	return text != ""
}

// nameStarts lists the first and last character of each range of XML's NameStartChar.
var nameStarts = [...]rune{
	':', ':', 'A', 'Z', '_', '_', 'a', 'z', 0xC0, 0xD6, 0xD8, 0xF6, 0xF8, 0x2FF, 0x370, 0x37D, 0x37F, 0x1FFF,
	0x200C, 0x200D, 0x2070, 0x218F, 0x2C00, 0x2FEF, 0x3001, 0xD7FF, 0xF900, 0xFDCF, 0xFDF0, 0xFFFD, 0x10000, 0xEFFFF,
}

func isNameStart(r rune) bool {
	at, isEnd := slices.BinarySearch(nameStarts[:], r)
	return isEnd || at%2 == 1
}

func isNameChar(r rune) bool {
	return isNameStart(r) || strings.ContainsRune("-.0123456789\u00B7\u203F\u2040", r) || 0x300 <= r && r <= 0x36F
}

// canonicalXML checks that text is balanced XML content, and removes the
// differences that its tree does not show: the order and quoting of attributes,
// the spelling of characters and of empty elements.
func canonicalXML(text string) (string, bool) {
	var out strings.Builder
	in, encoder := xml.NewDecoder(strings.NewReader(text)), xml.NewEncoder(&out)
	for {
		token, err := in.RawToken()
		if errors.Is(err, io.EOF) {
			err = encoder.Close()
			return out.String(), err == nil
		}
		switch t := token.(type) {
		case xml.StartElement:
			t.Name = qualified(t.Name)
			for i := range t.Attr {
				t.Attr[i].Name = qualified(t.Attr[i].Name)
			}
			slices.SortFunc(t.Attr, func(a, b xml.Attr) int { return cmp.Compare(a.Name.Local, b.Name.Local) })
			token = t
		case xml.EndElement:
			token = xml.EndElement{Name: qualified(t.Name)}
		case xml.Directive:
			return "", false
		}
		if err != nil || encoder.EncodeToken(token) != nil {
			return "", false
		}
	}
}

// qualified folds a prefix into a name, so that the encoder leaves it alone.
func qualified(name xml.Name) xml.Name {
	if name.Space == "" {
		return name
	}
	return xml.Name{Local: name.Space + ":" + name.Local}
}
