package rdfxml

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
	"github.com/scops/scops/rdf/internal/xmlscan"
)

// xmlLiteral reads the content of the current element, and pushes it as an
// rdf:XMLLiteral in exclusive canonical form, with comments.
func (p *parser) xmlLiteral() (parse.Ref, error) {
	c := canonicaliser{text: append(p.text[:0], '"'), rendered: map[string]string{"xml": xmlscan.XMLNamespace}}
	for len(c.text) <= p.doc.MaxTerm {
		if err := p.in.Next(); err != nil {
			return none, err
		}
		if p.in.Kind == xmlscan.End && len(c.hidden) == 0 {
			break
		}
		c.write(p.in)
	}
	p.text = append(c.text, `"^^<`+lex.RDF+`XMLLiteral>`...)
	return p.admit(p.text, p.in.At)
}

type canonicaliser struct {
	text     []byte
	rendered map[string]string   // the prefixes that the open elements have declared
	hidden   []map[string]string // for each open element, what its declarations replaced
}

func (c *canonicaliser) write(in *xmlscan.Scanner) {
	switch in.Kind {
	case xmlscan.Start:
		c.startTag(in.Name, in.Attributes)
	case xmlscan.End:
		c.text = append(append(append(c.text, "</"...), in.Name.Written...), '>')
		maps.Copy(c.rendered, c.hidden[len(c.hidden)-1])
		c.hidden = c.hidden[:len(c.hidden)-1]
	case xmlscan.Comment:
		c.text = append(append(append(c.text, "<!--"...), in.Text...), "-->"...)
	case xmlscan.Instruction:
		target := lex.NCName(in.Text)
		c.text = append(append(c.text, "<?"...), in.Text[:target]...)
		if data := bytes.TrimLeft(in.Text[target:], " \t\n"); len(data) > 0 {
			c.text = append(append(c.text, ' '), data...)
		}
		c.text = append(c.text, "?>"...)
	default:
		c.text = appendEscaped(c.text, in.Text, false)
	}
}

// startTag declares the namespaces that the tag itself uses, and no others.
func (c *canonicaliser) startTag(name xmlscan.Name, attributes []xmlscan.Attribute) {
	used := map[string]string{string(name.Prefix): name.Namespace}
	for _, a := range attributes {
		if a.Prefix != nil {
			used[string(a.Prefix)] = a.Namespace
		}
	}
	c.text = append(append(c.text, '<'), name.Written...)
	hidden := map[string]string{}
	for _, prefix := range slices.Sorted(maps.Keys(used)) {
		if c.rendered[prefix] == used[prefix] {
			continue
		}
		hidden[prefix], c.rendered[prefix] = c.rendered[prefix], used[prefix]
		declaration := "xmlns"
		if prefix != "" {
			declaration += ":" + prefix
		}
		c.attribute([]byte(declaration), []byte(used[prefix]))
	}
	c.hidden = append(c.hidden, hidden)

	slices.SortFunc(attributes, func(a, b xmlscan.Attribute) int {
		return cmp.Or(cmp.Compare(a.Namespace, b.Namespace), bytes.Compare(a.Local, b.Local))
	})
	for _, a := range attributes {
		c.attribute(a.Written, a.Value)
	}
	c.text = append(c.text, '>')
}

func (c *canonicaliser) attribute(name, value []byte) {
	c.text = append(append(append(c.text, ' '), name...), `="`...)
	c.text = append(appendEscaped(c.text, value, true), '"')
}

// appendEscaped writes character data or an attribute's value as canonical XML
// does, which is also the least that reads back unchanged.
func appendEscaped[T lex.Text](dst []byte, text T, inAttribute bool) []byte {
	for i := range len(text) {
		switch c := text[i]; {
		case c == '&':
			dst = append(dst, "&amp;"...)
		case c == '<':
			dst = append(dst, "&lt;"...)
		case c == '\r':
			dst = append(dst, "&#xD;"...)
		case c == '>' && !inAttribute:
			dst = append(dst, "&gt;"...)
		case c == '"' && inAttribute:
			dst = append(dst, "&quot;"...)
		case c == '\t' && inAttribute:
			dst = append(dst, "&#x9;"...)
		case c == '\n' && inAttribute:
			dst = append(dst, "&#xA;"...)
		default:
			dst = append(dst, c)
		}
	}
	return dst
}
