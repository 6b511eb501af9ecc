package xmlscan

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/scops/scops/rdf/internal/lex"
)

func (s *Scanner) startTag(text []byte) (int, *lex.Fault) {
	end, fault := s.Name.scan(text, 1, "the name of an element")
	for s.Attributes = s.Attributes[:0]; fault == nil; {
		at := skipSpace(text, end)
		switch {
		case at < len(text) && text[at] == '>':
			return at + 1, s.enter()
		case bytes.HasPrefix(text[at:], []byte("/>")):
			s.empty = true
			return at + len("/>"), s.enter()
		case at == end:
			return 0, lex.Expected(text, at, `a space, ">" or "/>"`)
		}
		end, fault = s.attribute(text, at)
	}
	return 0, fault
}

func (n *Name) scan(text []byte, at int, what string) (int, *lex.Fault) {
	end := at + lex.NCName(text[at:])
	if end == at {
		return 0, lex.Expected(text, at, what)
	}
	n.Prefix, n.Local, n.Namespace = nil, text[at:end], ""
	if end < len(text) && text[end] == ':' {
		size := lex.NCName(text[end+1:])
		if size == 0 {
			return 0, lex.Expected(text, end+1, "a name after the prefix")
		}
		n.Prefix, n.Local = n.Local, text[end+1:][:size]
		end += 1 + size
	}
	n.Written = text[at:end]
	return end, nil
}

func (s *Scanner) attribute(text []byte, at int) (int, *lex.Fault) {
	s.Attributes = append(s.Attributes, Attribute{At: s.At + at})
	a := &s.Attributes[len(s.Attributes)-1]
	at, fault := a.scan(text, at, `an attribute, ">" or "/>"`)
	if fault != nil {
		return 0, fault
	}
	if at = skipSpace(text, at); at == len(text) || text[at] != '=' {
		return 0, lex.Expected(text, at, `"="`)
	}
	at = skipSpace(text, at+1)
	raw, fault := quoted(text, at)
	if fault != nil {
		return 0, fault
	}
	a.Value, fault = s.decode(raw, true)
	return at + len(raw) + len(`""`), fault.Shift(at + 1)
}

// quoted returns what is between the quotes at text[at].
func quoted(text []byte, at int) ([]byte, *lex.Fault) {
	if at == len(text) || text[at] != '"' && text[at] != '\'' {
		return nil, lex.Expected(text, at, "a value in quotes")
	}
	n := bytes.IndexByte(text[at+1:], text[at])
	if n < 0 {
		return nil, &lex.Fault{At: at, Message: "this value has no closing quote", Short: true}
	}
	return text[at+1:][:n], nil
}

// enter opens the element whose tag has been scanned, and resolves its names.
func (s *Scanner) enter() *lex.Fault {
	if len(s.open) >= s.doc.MaxDepth {
		return s.doc.TooDeep(0)
	}
	s.open = append(s.open, openElement{len(s.names), len(s.bindings.shadowed)})
	s.names = append(s.names, s.Name.Written...)
	if fault := s.declare(); fault != nil {
		return fault
	}
	s.Kind, s.rooted = Start, true
	if fault := s.bindings.resolve(&s.Name, 1); fault != nil {
		return fault
	}
	for i := range s.Attributes {
		if a := &s.Attributes[i]; a.Prefix != nil {
			if fault := s.bindings.resolve(&a.Name, a.At-s.At); fault != nil {
				return fault
			}
		}
	}
	return s.checkRepeats()
}

// declare takes the namespace declarations out of the attributes.
func (s *Scanner) declare() *lex.Fault {
	isDeclaration := func(a Attribute) bool { return string(a.Prefix) == "xmlns" || string(a.Written) == "xmlns" }
	if !slices.ContainsFunc(s.Attributes, isDeclaration) {
		return nil
	}
	if fault := s.checkRepeats(); fault != nil {
		return fault
	}
	for _, a := range s.Attributes {
		if !isDeclaration(a) {
			continue
		}
		prefix, namespace := "", string(a.Value)
		if a.Prefix != nil {
			prefix = string(a.Local)
		}
		if prefix != "" && namespace == "" || prefix == "xmlns" || (prefix == "xml") != (namespace == XMLNamespace) {
			return lex.Faultf(a.At-s.At, "%s cannot be bound to %s", lex.Quote(a.Written), lex.Quote(namespace))
		}
		s.bindings.bind(prefix, namespace)
		if !s.rooted && s.OnPrefix != nil && prefix != "xml" {
			s.OnPrefix(prefix, namespace)
		}
	}
	s.Attributes = slices.DeleteFunc(s.Attributes, isDeclaration)
	return nil
}

// checkRepeats compares names by their prefix until they have a namespace.
func (s *Scanner) checkRepeats() *lex.Fault {
	if len(s.Attributes) < 2 {
		return nil
	}
	compare := func(a, b *Attribute) int {
		if a.Namespace == "" && b.Namespace == "" {
			return bytes.Compare(a.Written, b.Written)
		}
		return cmp.Or(cmp.Compare(a.Namespace, b.Namespace), bytes.Compare(a.Local, b.Local))
	}
	sorted := make([]*Attribute, 0, 8)
	for i := range s.Attributes {
		sorted = append(sorted, &s.Attributes[i])
	}
	slices.SortFunc(sorted, compare)
	for i, a := range sorted[1:] {
		if compare(a, sorted[i]) == 0 {
			return lex.Faultf(max(a.At, sorted[i].At)-s.At, "the attribute %s is given twice", lex.Quote(a.Written))
		}
	}
	return nil
}

func (s *Scanner) endTag(text []byte) (int, *lex.Fault) {
	name := s.innermost()
	if bytes.HasPrefix(text[len("</"):], name) {
		if end := skipSpace(text, len("</")+len(name)); end < len(text) && text[end] == '>' {
			s.close()
			return end + 1, nil
		}
	}
	found, _, _ := bytes.Cut(text[len("</"):], []byte(">"))
	return 0, lex.Faultf(0, "expected the end tag of %s, found that of %s", lex.Quote(name), lex.Quote(found))
}

func (s *Scanner) innermost() []byte { return s.names[s.open[len(s.open)-1].nameStart:] }

func (s *Scanner) close() {
	element := s.open[len(s.open)-1]
	s.Kind, s.Name.Written = End, s.innermost()
	s.names, s.open = s.names[:element.nameStart], s.open[:len(s.open)-1]
	s.bindings.restore(element.bindings)
}

// namespaces holds the prefixes in scope, and what each declaration hid.
type namespaces struct {
	current  map[string]string
	shadowed [][2]string
}

func newNamespaces() namespaces { return namespaces{current: map[string]string{"xml": XMLNamespace}} }

func (n *namespaces) bind(prefix, namespace string) {
	n.shadowed = append(n.shadowed, [2]string{prefix, n.current[prefix]})
	n.current[prefix] = namespace
}

func (n *namespaces) restore(count int) {
	for _, old := range slices.Backward(n.shadowed[count:]) {
		if n.current[old[0]] = old[1]; old[1] == "" {
			delete(n.current, old[0])
		}
	}
	n.shadowed = n.shadowed[:count]
}

func (n *namespaces) resolve(name *Name, at int) *lex.Fault {
	if name.Namespace = n.current[string(name.Prefix)]; name.Namespace != "" || name.Prefix == nil {
		return nil
	}
	fault := lex.Faultf(at, "prefix %s is not declared", lex.Quote(string(name.Prefix)+":"))
	fault.Hint = "declare it on the root element with an xmlns attribute"
	return fault
}
