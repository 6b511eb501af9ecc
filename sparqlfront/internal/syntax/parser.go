// Package syntax parses SPARQL 1.1 queries and updates. It descends through the
// grammar with one token of lookahead, checks the side conditions on the
// way and builds the algebra directly.
package syntax

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// DefaultMaxDepth is how deep brackets may nest unless [Options] says otherwise.
const DefaultMaxDepth = 500

// linksPerLevel relates the limit on chains to the limit on nesting. A chain
// such as 1+1+1 or a row of OPTIONALs has no brackets, yet becomes a tree as
// deep as it is long, through which every later stage recurses. Variables count
// too, since each widens every set of variables.
const linksPerLevel = 100

// Options are what a text is read with.
type Options struct {
	Base     string            // until the text declares its own
	Prefixes map[string]string // usable without a declaration
	MaxDepth int
}

// Query parses a query. An error is an *rdf.SyntaxError.
func Query(text string, o Options) (*algebra.Query, error) {
	return parse(text, o, (*parser).query)
}

// Update parses an update request. An error is an *rdf.SyntaxError.
func Update(text string, o Options) (*algebra.Update, error) {
	return parse(text, o, (*parser).update)
}

// Triple parses one triple without variables, which a prologue may precede.
// Blank nodes keep their labels. An error is an *rdf.SyntaxError.
func Triple(text string, o Options) (rdf.Quad, error) {
	return parse(text, o, (*parser).loneTriple)
}

// Term parses one term, as [Triple] does three.
func Term(text string) (rdf.Term, error) {
	return parse(text, Options{}, (*parser).loneTerm)
}

// parse reads a whole text by one rule of the grammar.
//
// The specification replaces \u escapes before parsing, which would end the
// string "\u0022" early and make "\\u0041" unwritable; in practice they are
// read inside strings and IRIs, as in Turtle. So that is tried first, and only
// a text with an escape elsewhere is read again to the letter.
func parse[T any](text string, o Options, rule func(*parser) T) (T, error) {
	text = strings.TrimPrefix(text, "\uFEFF")
	o.MaxDepth = cmp.Or(o.MaxDepth, DefaultMaxDepth)
	result, failed := read(parser{lexer: lexer{text: text}, options: o}, rule)
	if failed != nil && hasBareEscape(text) {
		text = replaceCodePoints(text)
		result, failed = read(parser{lexer: lexer{text: text}, options: o, escapesReplaced: true}, rule)
	}
	if failed != nil {
		return result, failed.in(text)
	}
	return result, nil
}

// hasBareEscape reports whether a code point escape stands outside all strings,
// IRIs and comments.
func hasBareEscape(text string) bool {
	l := lexer{text: text}
	for {
		if t := l.next(); t.kind == endOfText || t.kind == malformed {
			_, size := codePoint(text[t.start:])
			return size > 0
		}
	}
}

// read goes through a text a second time if it has a subquery with SELECT *,
// whose scope is known only at its end.
func read[T any](start parser, rule func(*parser) T) (T, *failure) {
	first := start
	result, failed := attempt(&first, rule)
	if failed != nil || first.stars == nil {
		return result, failed
	}
	start.stars = first.stars
	return attempt(&start, rule)
}

func attempt[T any](p *parser, rule func(*parser) T) (result T, failed *failure) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *failure:
			failed = r
		default:
			panic(r)
		}
	}()
	p.checkEncoding()
	p.base = p.options.Base
	p.advance()
	return rule(p), nil
}

type parser struct {
	lexer           lexer
	token           token // the next one to be used
	lastEnd         int   // where the one before it ended
	options         Options
	escapesReplaced bool

	base         string
	prefixes     map[string]string
	prologueText string // base and prefixes as SPARQL, once a SERVICE has needed it
	expanded     int    // bytes that prefixes and the base have added

	depth, links int
	variables
	blanks
	// aggregates collects those of the current query level. It is nil where
	// none may stand.
	aggregates *[]algebra.Aggregate
	// stars has the names that the * of a subquery stands for, by its offset.
	stars map[int][]string
}

// A failure unwinds the parser, as a panic that attempt recovers.
type failure struct {
	offset        int
	message, hint string
}

func (f *failure) in(text string) *rdf.SyntaxError {
	before := text[:f.offset]
	start := strings.LastIndexAny(before, "\r\n") + 1
	line := text[start:]
	if end := strings.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	return &rdf.SyntaxError{
		Line:    1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n"),
		Column:  1 + utf8.RuneCountInString(before[start:]),
		Message: f.message,
		Text:    line,
		Hint:    f.hint,
	}
}

func failAt(offset int, format string, args ...any) *failure {
	return &failure{offset: offset, message: fmt.Sprintf(format, args...)}
}

func (f *failure) withHint(hint string) *failure {
	f.hint = hint
	return f
}

// expected is the failure of finding the current token in place of something else.
func (p *parser) expected(what string) *failure {
	t := p.token
	switch {
	case t.kind == endOfText:
		return failAt(p.lastEnd, "expected %s, but the text ends", what)
	case t.kind == malformed && p.lexer.fault != "":
		return failAt(t.start, "%s", p.lexer.fault)
	}
	f := failAt(t.start, "expected %s, found %s", what, quote(t.text))
	switch {
	case t.text == "<":
		f.hint = "an IRI ends with > and holds no space, quotation mark or brace"
	case t.kind == iriRef && strings.ContainsAny(t.text[1:2], "?$="):
		f.hint = "this reads as an IRI; if < and > are comparisons, put spaces around them"
	case t.kind == languageTag && (t.text == "@prefix" || t.text == "@base"):
		f.hint = "SPARQL writes PREFIX and BASE without the @ and the full stop"
	}
	return f
}

// quote shows a piece of the user's text, cut short if it is long.
func quote(text string) string { return fmt.Sprintf("%.60q", text) }

func (p *parser) checkEncoding() {
	text := p.lexer.text
	if utf8.ValidString(text) {
		return
	}
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			panic(failAt(i, "byte 0x%02X is not UTF-8", text[i]).withHint("save the text as UTF-8"))
		}
	}
}

// advance returns the current token and moves to the next.
func (p *parser) advance() token {
	t := p.token
	p.lastEnd, p.token = t.end(), p.lexer.next()
	return t
}

func (p *parser) at(mark string) bool { return p.token.kind == punctuation && p.token.text == mark }

func (p *parser) accept(mark string) bool {
	found := p.at(mark)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(mark string) {
	if !p.accept(mark) {
		panic(p.expected(strconv.Quote(mark)))
	}
}

func (t token) is(keyword string) bool {
	return t.kind == word && len(t.text) == len(keyword) && strings.EqualFold(t.text, keyword)
}

func (p *parser) acceptWord(keyword string) bool {
	found := p.token.is(keyword)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expectWord(keyword string) {
	if !p.acceptWord(keyword) {
		panic(p.expected(keyword))
	}
}

// keyword returns the current token in upper case if it is a word.
func (p *parser) keyword() string {
	if p.token.kind != word {
		return ""
	}
	return strings.ToUpper(p.token.text)
}

// open passes an opening bracket. All recursion in the grammar goes through it.
func (p *parser) open(bracket string) {
	start := p.token.start
	p.expect(bracket)
	if p.depth++; p.depth > p.options.MaxDepth {
		panic(failAt(start, "brackets nest more than %d deep; raise --max-depth", p.options.MaxDepth))
	}
}

func (p *parser) close(bracket string) {
	p.expect(bracket)
	p.depth--
}

// link counts one more step of a chain, or one more variable.
func (p *parser) link() {
	if p.links++; p.links/linksPerLevel >= p.options.MaxDepth {
		panic(failAt(p.token.start, "%d operators, clauses and variables are too many; raise --max-depth", p.links))
	}
}
