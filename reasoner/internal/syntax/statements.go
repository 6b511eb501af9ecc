package syntax

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/database"
)

// statement reads one statement and returns its first token. It returns a rule
// for the caller to add, and acts on anything else unless it is void.
func (r *Reader) statement(ctx context.Context, p *parser) (*ast.Rule, token) {
	p.begin()
	first := p.token
	switch {
	case first.kind == endToken:
	case p.accept("#const"):
		r.define(p)
	case p.accept("#show"):
		r.show(p)
	case first.kind == keywordToken:
		p.fail(first.at, "unknown directive "+shortened(first.text), "the directives are #const and #show")
	default:
		return r.clause(ctx, p), first
	}
	return nil, first
}

// clause reads a query, a fact or a rule.
func (r *Reader) clause(ctx context.Context, p *parser) *ast.Rule {
	head := p.head()
	switch {
	case p.is("?"):
		if r.Goal != nil {
			p.fail(head.name.at, "the program has a query already", "keep one, or choose with --query")
		}
		if goal := r.goal(p, head); !p.void() {
			r.Goal = &goal
		}
	case bytes.HasSuffix(head.name.text, []byte(database.StoredSuffix)):
		p.fail(head.name.at, "a name that ends with "+database.StoredSuffix+" reads the facts of another predicate, and cannot be defined", "")
	case p.is(".") && len(p.variables) == 0:
		r.facts(ctx, p, head)
	default:
		rule := p.rule(head)
		return &rule
	}
	return nil
}

func (r *Reader) goal(p *parser, written writtenAtom) ast.Atom {
	goal := p.predicate(written.name, len(written.args)).Of()
	for _, arg := range written.args {
		term := arg.low.Term
		if arg.low.Op != ast.Leaf || arg.high != nil {
			term = ast.Const(r.value(p, arg))
		}
		goal.Args = append(goal.Args, term)
	}
	return goal
}

// value returns the one constant that an operand must stand for.
func (r *Reader) value(p *parser, o operand) tuple.ID {
	id := tuple.None
	if o.high == nil && (ast.Vars{}).CoversExpr(o.low) {
		id = r.evaluate(p, o.first.at, o.low)
	}
	if id == tuple.None && !p.void() {
		p.fail(o.first.at, "the expression does not stand for one constant", "")
	}
	return id
}

// evaluate returns the value of an expression without variables, or tuple.None.
func (r *Reader) evaluate(p *parser, at int, e *ast.Expr) tuple.ID {
	if e.Op == ast.Leaf {
		return e.Term.Const
	}
	left, right := []tuple.ID{r.evaluate(p, at, e.Left)}, []tuple.ID(nil)
	if e.Right != nil {
		right = append(right, r.evaluate(p, at, e.Right))
	}
	if left[0] == tuple.None || slices.Contains(right, tuple.None) {
		return tuple.None
	}
	p.check(at, r.db.Constants.Calculate(e.Op, left, right, left))
	return left[0]
}

// maxExpansion bounds the facts of one statement where no budget does.
const maxExpansion = 1 << 31

// A span is the values of an argument that is an interval.
type span struct {
	column    int
	low, high int64
}

// facts adds a fact for each combination of the values of an atom's arguments.
// One whose arithmetic is undefined has none.
func (r *Reader) facts(ctx context.Context, p *parser, atom writtenAtom) {
	row := make([]tuple.ID, len(atom.args))
	var spans []span
	count, undefined := uint64(1), -1
	for i, arg := range atom.args {
		row[i] = r.evaluate(p, arg.first.at, arg.low)
		values := uint64(1)
		if arg.high != nil {
			end := r.evaluate(p, arg.first.at, arg.high)
			low, high, ok := r.db.Constants.Interval(row[i], end)
			if values = min(uint64(high-low), maxExpansion) + 1; !ok || end == tuple.None {
				values = 0
			}
			spans = append(spans, span{i, low, high})
		}
		if row[i] == tuple.None {
			values, undefined = 0, arg.first.at
		}
		count = min(count*values, maxExpansion+1)
	}
	if count > maxExpansion {
		p.fail(atom.name.at, fmt.Sprintf("the intervals stand for more than %d facts", int64(maxExpansion)), "")
	}
	if p.void() {
		return
	}
	if undefined >= 0 {
		if r.Skipped++; r.Skipped == 1 {
			r.FirstSkipped = p.origin.errorIn(p.src, undefined, "the arithmetic is undefined")
		}
	}
	relation := r.db.Relation(atom.name.text, len(row))
	err := relation.Affords(int64(count))
	if err == nil && count > 0 {
		err = r.expand(ctx, relation, row, spans)
	}
	p.check(atom.name.at, err)
}

func (r *Reader) expand(ctx context.Context, relation *database.Relation, row []tuple.ID, spans []span) error {
	if len(spans) == 0 {
		if relation.Size()%cancelEvery == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return relation.Add(row)
	}
	s := spans[0]
	for offset := range s.high - s.low + 1 {
		row[s.column] = r.db.Constants.Integer(s.low + offset)
		if err := r.expand(ctx, relation, row, spans[1:]); err != nil {
			return err
		}
	}
	return nil
}

// define reads the rest of "#const name = value.".
func (r *Reader) define(p *parser) {
	name := p.token
	if name.kind != nameToken {
		p.unexpected("a name")
	}
	p.next()
	p.expect("=", `"="`)
	value, old := r.value(p, p.operand()), r.Defined[string(name.text)]
	if value != old && (old != tuple.None || r.db.Constants.Has(name.text)) {
		p.fail(name.at, shortened(name.text)+" has been defined or used already", "put one #const before the first use")
	}
	if p.finish(`"."`); !p.void() {
		r.Defined[string(name.text)] = value
	}
}

// show reads the rest of "#show name/arity." or "#show.".
func (r *Reader) show(p *parser) {
	const expected = "a name and an arity, as in #show edge/2"
	var shown *ast.Predicate
	if name := p.token; !p.is(".") {
		if name.kind != nameToken {
			p.unexpected(expected)
		}
		p.next()
		p.expect("/", expected)
		arity, err := strconv.ParseUint(string(p.token.text), 10, 16)
		if err != nil {
			p.unexpected(expected)
		}
		p.next()
		shown = p.predicate(name, int(arity))
	}
	if p.finish(`"."`); p.void() {
		return
	}
	if r.Shown == nil {
		r.Shown = map[*ast.Predicate]bool{}
	}
	if shown != nil {
		r.Shown[shown] = true
	}
}
