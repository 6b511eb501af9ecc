package syntax

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/check"
	"github.com/scops/scops/reasoner/internal/constant"
	"github.com/scops/scops/reasoner/internal/database"
)

const (
	bufferBytes       = 256 << 10
	maxStatementBytes = 64 << 20
	cancelEvery       = 1 << 14 // facts
)

// A Reader adds texts to a database, and keeps what else they say.
type Reader struct {
	// Goal is the query that a text asked, or nil.
	Goal *ast.Atom
	// Shown holds the predicates that #show named. It is nil if there was no #show.
	Shown map[*ast.Predicate]bool
	// Defined holds the names that #const gave a value.
	Defined map[string]tuple.ID
	// Skipped counts the facts that gave nothing, such as p(1/0) or p(a-b).
	Skipped      int
	FirstSkipped *Error

	db      *database.Database
	inRange *ast.Predicate
	places  []place // of the database's rules
	checked int     // the rules that are known to be stratified

	bufferBytes int
	row         []tuple.ID
	spelling    []byte
}

// NewReader returns a reader into an empty database.
func NewReader(db *database.Database) *Reader {
	return &Reader{db: db, inRange: db.Constants.Range(), Defined: map[string]tuple.ID{}, bufferBytes: bufferBytes}
}

// Read adds the statements of a text, holding only a buffer of it at a time.
// After an error the statements before the fault stay.
//
// Plain facts go through a scanner of their own, and the parser gets the
// statements that it declines. One that reaches the end of the buffer is parsed
// again once there is more of it.
func (r *Reader) Read(ctx context.Context, file string, text io.Reader) error {
	text = decoded(text)
	p := r.parser(nil, place{file: file})
	p.more = true
	// Lines are counted only when a rule or an error needs them, and only once.
	counted, here := 0, p.origin
	for ctx.Err() == nil {
		start := r.scanFacts(p.src, p.pos)
		p.pos, p.starved = start, false
		rule, first := r.statement(ctx, p)
		switch {
		case p.starved && p.more:
			here, counted = here.after(p.src[counted:start]), 0
			p.origin, p.pos, p.err = here, 0, nil
			if err := p.refill(start, text, r.bufferBytes); err != nil {
				return err
			}
		case p.err != nil:
			return p.err
		case first.kind == endToken:
			return nil
		case rule != nil:
			here, counted = here.after(p.src[counted:first.at]), first.at
			r.places = append(r.places, here)
			r.db.AddRule(*rule)
		}
	}
	return context.Cause(ctx)
}

func (r *Reader) parser(src []byte, origin place) *parser {
	return &parser{lexer: lexer{src: src, origin: origin}, vocabulary: r, defined: r.Defined}
}

// refill drops the text before an offset and reads more. The buffer starts
// small, for short texts, and grows to a given size or as a statement needs.
func (l *lexer) refill(from int, text io.Reader, fullSize int) error {
	kept, buffer := l.src[from:], l.src[:cap(l.src)]
	if len(kept) >= maxStatementBytes {
		return l.origin.errorIn(kept, 0, fmt.Sprintf("the statement or comment is longer than %d MiB", maxStatementBytes>>20))
	}
	if size := max(2*len(kept), min(4*len(buffer)+4096, fullSize)); size > len(buffer) {
		buffer = make([]byte, size)
	}
	n := copy(buffer, kept)
	for l.more && n < len(buffer) {
		read, err := text.Read(buffer[n:])
		if n += read; errors.Is(err, io.EOF) {
			l.more = false
		} else if err != nil {
			return fmt.Errorf("reading %s: %w", l.origin.file, err)
		}
	}
	l.src = buffer[:n]
	return nil
}

// decoded returns a text as UTF-8 without a byte order mark.
func decoded(text io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(text, 16) // larger reads bypass its buffer
	mark, err := buffered.Peek(3)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return failing{err}
	case bytes.HasPrefix(mark, []byte("\xff\xfe")), bytes.HasPrefix(mark, []byte("\xfe\xff")):
		return transform.NewReader(buffered, unicode.BOMOverride(transform.Nop))
	case string(mark) == "\ufeff":
		_, _ = buffered.Discard(len(mark)) // cannot fail after Peek
	}
	return buffered
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// Stratified returns an error, at the place of a rule, unless all that has been
// read is stratified.
func (r *Reader) Stratified() error {
	if r.checked == len(r.places) {
		return nil
	}
	var cycle *check.CycleError
	if errors.As(check.Stratified(r.db.AllRules, r.format), &cycle) {
		return r.places[cycle.Index].error(cycle.Error())
	}
	r.checked = len(r.places)
	return nil
}

// ParseGoal reads a query that is given apart from the program.
func (r *Reader) ParseGoal(text string) (ast.Atom, error) {
	p := r.parser([]byte(text), place{file: "query"})
	p.begin()
	written := p.head()
	if _ = p.accept("?") || p.accept("."); p.token.kind != endToken {
		p.unexpected("the end of the query, which is one atom")
	}
	goal := r.goal(p, written)
	if p.err != nil {
		return ast.Atom{}, p.err
	}
	return goal, nil
}

func (r *Reader) predicate(name token, arity int) (*ast.Predicate, error) {
	if name.kind == nameToken {
		return &r.db.Relation(name.text, arity).Predicate, nil
	}
	if arity != r.inRange.Arity {
		return nil, errors.New("#range has three arguments: the ends of an interval, and a member")
	}
	return r.inRange, nil
}

func (r *Reader) constant(c, _ token) (tuple.ID, error) {
	switch text := string(c.text); {
	case c.kind == stringToken:
		return r.String(c.value)
	case c.kind == numberToken:
		n, err := strconv.ParseInt(text, 10, 64)
		if errors.Is(err, strconv.ErrRange) {
			return tuple.None, errors.New("the integer does not fit in 64 bits")
		} else if err != nil {
			return tuple.None, errors.New("numbers are integers: scale this one, or put it between double quotes")
		}
		return r.db.Constants.Integer(n), nil
	case c.kind == keywordToken && text != "#inf" && text != "#sup":
		return tuple.None, fmt.Errorf("expected a term, found %s", shortened(c.text))
	}
	return r.db.Constants.Intern(c.text)
}

// String returns the ID of a string.
func (r *Reader) String(s string) (tuple.ID, error) {
	r.spelling = constant.AppendQuoted(r.spelling[:0], s)
	return r.db.Constants.Intern(r.spelling)
}

func (r *Reader) format(id tuple.ID) string { return r.db.Constants.Format(id) }
