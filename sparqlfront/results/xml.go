package results

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/scops/scops/rdf"
)

const xmlOpening = `<?xml version="1.0" encoding="UTF-8"?>
<sparql xmlns="http://www.w3.org/2005/sparql-results#">
`

// ErrNotXML is the error of writing, as XML, a term with a character that XML
// 1.0 has no way to spell, such as U+0001.
var ErrNotXML = errors.New("the answer holds a character that XML cannot carry; ask for JSON or TSV")

type xmlEncoder struct {
	openings []string // for each variable: <binding name="name">
	failed   bool
}

func startXML(dst []byte, variables []string) ([]byte, encoder) {
	e := &xmlEncoder{openings: make([]string, len(variables))}
	dst = append(dst, xmlOpening+"<head>"...)
	for i, name := range variables {
		attribute := `name="` + strings.ReplaceAll(string(e.text(nil, name)), `"`, "&quot;") + `"`
		dst = append(dst, "<variable "+attribute+"/>"...)
		e.openings[i] = "<binding " + attribute + ">"
	}
	return append(dst, "</head>\n<results>\n"...), e
}

func (e *xmlEncoder) rows(dst []byte, columns [][]rdf.Term, row, rows int) ([]byte, int, error) {
	for ; row < rows && len(dst) < flushAt; row++ {
		dst = append(dst, "<result>"...)
		for i, opening := range e.openings {
			if term := columns[i][row]; term != "" {
				dst = e.term(append(dst, opening...), term)
			}
		}
		dst = append(dst, "</result>\n"...)
	}
	if e.failed {
		return dst, row, ErrNotXML
	}
	return dst, row, nil
}

func (*xmlEncoder) end(dst []byte) []byte { return append(dst, "</results>\n</sparql>\n"...) }

func (e *xmlEncoder) term(dst []byte, t rdf.Term) []byte {
	switch {
	case t.Kind() == rdf.KindIRI:
		return append(e.text(append(dst, "<uri>"...), t.Value()), "</uri></binding>"...)
	case t.Kind() == rdf.KindBlank:
		return append(e.text(append(dst, "<bnode>"...), t.Value()), "</bnode></binding>"...)
	case t[len(t)-1] == '"':
		dst = append(dst, "<literal>"...)
	case t[len(t)-1] == '>':
		dst = append(e.text(append(dst, `<literal datatype="`...), t.Datatype()), `">`...)
	default:
		dst = append(append(append(dst, `<literal xml:lang="`...), t.Lang()...), `">`...)
	}
	text := t.Value()
	if strings.Contains(text, "\uFFFE") || strings.Contains(text, "\uFFFF") {
		e.failed = true
	}
	return append(e.text(dst, text), "</literal></binding>"...)
}

func (e *xmlEncoder) text(dst []byte, s string) []byte {
	for {
		n := plainRun(s, '&', '<', '>')
		if dst = append(dst, s[:n]...); n == len(s) {
			return dst
		}
		switch s[n] {
		case '&':
			dst = append(dst, "&amp;"...)
		case '<':
			dst = append(dst, "&lt;"...)
		case '>':
			dst = append(dst, "&gt;"...)
		case '\r':
			dst = append(dst, "&#13;"...)
		case '\n', '\t':
			dst = append(dst, s[n])
		default:
			e.failed = true
		}
		s = s[n+1:]
	}
}

type xmlDecoder struct {
	*Reader
	in *xml.Decoder
}

func (r *Reader) openXML(in io.Reader) error {
	d := &xmlDecoder{Reader: r, in: xml.NewDecoder(in)}
	root, _, err := d.child()
	if err != nil {
		return err
	}
	if root.Name.Local != "sparql" {
		return fmt.Errorf("expected <sparql>, found <%s>", root.Name.Local)
	}
	for {
		element, found, err := d.child()
		switch name := element.Name.Local; {
		case err != nil:
		case !found:
			return errors.New("expected <results> or <boolean>")
		case name == "results":
			r.next = d.row
			return nil
		case name == "boolean":
			return d.boolean()
		case name == "head":
			err = d.each("variable", func(variable xml.StartElement) error {
				return errors.Join(r.declare(attribute(variable, "name")), d.in.Skip())
			})
		default:
			err = d.in.Skip()
		}
		if err != nil {
			return err
		}
	}
}

// child enters the next element inside the current one, or leaves that.
func (d *xmlDecoder) child() (element xml.StartElement, found bool, _ error) {
	for {
		token, err := d.in.Token()
		if err != nil {
			return element, false, cutShort(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			return token, true, nil
		case xml.EndElement:
			return element, false, nil
		}
	}
}

// each visits the children that have a name, or all if the name is empty.
// A visit reads its element to the end.
func (d *xmlDecoder) each(name string, visit func(xml.StartElement) error) error {
	for {
		element, found, err := d.child()
		if !found {
			return err
		}
		if name == "" || element.Name.Local == name {
			err = visit(element)
		} else {
			err = d.in.Skip()
		}
		if err != nil {
			return err
		}
	}
}

// content returns the text of the current element, and leaves it.
func (d *xmlDecoder) content() (string, error) {
	var text strings.Builder
	for {
		token, err := d.in.Token()
		if err != nil {
			return "", cutShort(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.StartElement:
			return "", fmt.Errorf("expected text, found <%s>", token.Name.Local)
		case xml.EndElement:
			return text.String(), nil
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (d *xmlDecoder) boolean() error {
	text, err := d.content()
	if err != nil {
		return err
	}
	if d.answer, err = strconv.ParseBool(strings.TrimSpace(text)); err != nil {
		return fmt.Errorf("expected true or false, found %.40q", text)
	}
	d.isBoolean = true
	return d.in.Skip()
}

func (d *xmlDecoder) row() ([]rdf.Term, error) {
	element, found, err := d.child()
	switch {
	case err != nil:
		return nil, err
	case !found:
		if err := d.in.Skip(); err != nil {
			return nil, cutShort(err)
		}
		return nil, io.EOF
	case element.Name.Local != "result":
		return nil, fmt.Errorf("expected <result>, found <%s>", element.Name.Local)
	}
	row := make([]rdf.Term, len(d.variables))
	return row, d.each("binding", func(binding xml.StartElement) error {
		return d.each("", func(term xml.StartElement) error {
			kind := term.Name.Local
			value, err := d.content()
			if err != nil || kind == "unbound" { // from a draft of the format
				return err
			}
			if kind != "literal" {
				value = strings.TrimSpace(value)
			}
			return d.bind(row, attribute(binding, "name"),
				describedTerm{kind, value, attribute(term, "lang"), attribute(term, "datatype")})
		})
	})
}
