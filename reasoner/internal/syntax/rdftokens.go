package syntax

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// scanRDF scans a token that only the RDF dialect has, if one starts here.
func (l *lexer) scanRDF(found *token) bool {
	start := l.pos
	// After a term, < compares and : ends the terms of an aggregate.
	afterTerm := l.token.kind == variableToken || l.token.kind == numberToken || l.token.kind == stringToken ||
		l.token.kind == signToken && bytes.ContainsAny(l.token.text, ")}")
	switch c := l.src[start]; {
	case c == '?' && isWordPart(l.peek(start+1)):
		found.kind, l.pos = variableToken, l.span(start+1, isWordPart)
	case c == '@' && isLetter(l.peek(start+1)):
		found.kind, l.pos = keywordToken, l.span(start+1, isPrefixPart)
	case c == '<' && !afterTerm:
		return l.scanIRI(found)
	case c == ':' && (!afterTerm || l.declaring), isLetter(c), c >= utf8.RuneSelf:
		return l.scanPrefixed(found)
	default:
		return false
	}
	return true
}

func (l *lexer) scanIRI(found *token) bool {
	end := l.span(l.pos+1, func(c byte) bool { return c > ' ' && strings.IndexByte("<>\"{}|^`\\", c) < 0 })
	if l.peek(end) != '>' || end == l.pos+1 && l.token.kind != namespaceToken {
		return false
	}
	iri := string(l.src[l.pos+1 : end])
	if scheme, _, absolute := strings.Cut(iri, ":"); !absolute || scheme == "" || strings.ContainsAny(scheme, "/?#") {
		l.fail(l.pos, "the IRI is relative", "write it in full, or declare a prefix")
	}
	found.kind, found.value, l.pos = iriToken, iri, end+1
	return true
}

func (l *lexer) scanPrefixed(found *token) bool {
	colon := l.span(l.pos, isPrefixPart)
	if l.peek(colon) != ':' || l.peek(colon+1) == '-' {
		return false
	}
	prefix := string(l.src[l.pos:colon])
	namespace, declared := l.prefixes[prefix]
	switch {
	case l.declaring:
		found.kind, found.value, l.pos = namespaceToken, prefix, colon+1
	case prefix == "" && !isWordPart(l.peek(colon+1)), !declared && prefix != "" && !isLower(prefix[0]):
		return false // a colon, or a variable before one
	case !declared:
		l.fail(l.pos, "prefix "+shortened(l.src[l.pos:colon+1])+" is not declared", "declare it first: @prefix "+prefix+": <...> .")
	default:
		l.pos = colon + 1
		found.kind, found.value = iriToken, namespace+l.scanLocalName()
	}
	return true
}

func (l *lexer) scanLocalName() string {
	var local []byte
	for {
		c, next := l.peek(l.pos), l.peek(l.pos+1)
		switch {
		case c == '\\' && strings.IndexByte("_~.-!$&'()*+,;=/?#@%", next) >= 0:
			local, l.pos = append(local, next), l.pos+2
		case isPrefixPart(c), (c == '.' || c == ':') && isWordPart(next), c == '%' && isHex(next) && isHex(l.peek(l.pos+2)):
			local, l.pos = append(local, c), l.pos+1
		default:
			return string(local)
		}
	}
}

func isHex(c byte) bool        { return isDigit(c) || (c|' ')-'a' < 6 }
func isWordPart(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' || c >= utf8.RuneSelf }
func isPrefixPart(c byte) bool { return isWordPart(c) || c == '-' }
