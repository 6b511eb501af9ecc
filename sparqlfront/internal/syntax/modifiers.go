package syntax

import (
	"math"
	"slices"
	"strconv"

	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// A level is the clauses around the pattern of one query or subquery.
type level struct {
	selects           bool
	distinct, reduced bool
	items             []binding // none for SELECT *
	starAt            int
	columns           []algebra.Var

	keys          []algebra.GroupKey
	aggregates    []algebra.Aggregate
	having        []algebra.Expr
	order         []algebra.OrderKey
	offset, limit int64
}

func (p *parser) selectClause(l *level) {
	p.expectWord("SELECT")
	l.selects = true
	l.distinct = p.acceptWord("DISTINCT")
	l.reduced = !l.distinct && p.acceptWord("REDUCED")
	if l.starAt = p.token.start; p.accept("*") {
		return
	}
	for p.aggregates = &l.aggregates; ; {
		switch start := p.token.start; {
		case p.token.kind == variable:
			l.items = append(l.items, binding{target: p.variable(), start: start})
		case p.at("("):
			p.link()
			l.items = append(l.items, p.binding())
		case p.token.kind == word && !p.token.is("WHERE") && !p.token.is("FROM"):
			panic(p.expected(`a variable, "(" or WHERE`).withHint("an expression needs brackets and a name: (COUNT(*) AS ?n)"))
		case len(l.items) == 0:
			panic(p.expected(`a variable, "(" or "*"`))
		default:
			p.aggregates = nil
			return
		}
	}
}

// modified reads the clauses that follow a pattern and applies all of the
// level's, in the order of sections 18.2.4 and 18.2.5.
func (p *parser) modified(l *level, pattern algebra.Pattern) algebra.Pattern {
	p.groupClause(l, pattern)
	p.aggregates = &l.aggregates
	p.havingClause(l)
	p.orderClause(l)
	p.aggregates = nil
	p.sliceClauses(l)

	if len(l.keys)+len(l.aggregates) > 0 {
		pattern = p.grouped(l, pattern)
	}
	pattern = filter(pattern, l.having)
	if p.acceptWord("VALUES") {
		pattern = join(pattern, p.values())
	}
	if l.selects {
		pattern = p.extended(l, pattern)
	}
	if len(l.order) > 0 {
		pattern = &algebra.OrderBy{Input: pattern, Keys: l.order}
	}
	if l.selects {
		pattern = &algebra.Project{Input: pattern, Vars: l.columns}
	}
	if l.distinct || l.reduced {
		pattern = &algebra.Distinct{Input: pattern, Reduced: l.reduced}
	}
	if l.offset > 0 || l.limit != algebra.NoLimit {
		pattern = &algebra.Slice{Input: pattern, Offset: l.offset, Limit: l.limit}
	}
	return pattern
}

func (p *parser) groupClause(l *level, pattern algebra.Pattern) {
	if !p.acceptWord("GROUP") {
		return
	}
	p.expectWord("BY")
	var matched, bound algebra.VarSet
	matched.AddInScope(pattern)
	for {
		start := p.token.start
		key := p.groupKey()
		switch {
		case key.Expr == nil && len(l.keys) == 0:
			panic(p.expected("a variable or an expression to group by"))
		case key.Expr == nil:
			return
		case key.Expr != key.Var && (matched.Has(key.Var) || bound.Has(key.Var)):
			panic(p.alreadyBound(binding{target: key.Var, targetAt: start}))
		case !bound.Has(key.Var):
			bound.Add(key.Var)
			l.keys = append(l.keys, key)
		}
	}
}

// groupKey returns the zero key if none is next.
func (p *parser) groupKey() (key algebra.GroupKey) {
	switch {
	case p.token.kind == variable:
		key.Expr = p.variable()
	case p.at("("):
		p.open("(")
		if key.Expr = p.expression(); p.acceptWord("AS") {
			key.Var = p.variable()
		}
		p.close(")")
	default:
		key.Expr = p.optionalConstraint()
	}
	if key.Expr != nil && key.Var == 0 {
		if key.Var, _ = key.Expr.(algebra.Var); key.Var == 0 {
			key.Var = p.hidden()
		}
	}
	return key
}

func (p *parser) havingClause(l *level) {
	if p.acceptWord("HAVING") {
		for e := p.constraint(); e != nil; e = p.optionalConstraint() {
			l.having = append(l.having, e)
		}
	}
}

func (p *parser) orderClause(l *level) {
	if !p.acceptWord("ORDER") {
		return
	}
	p.expectWord("BY")
	for {
		key := algebra.OrderKey{Descending: p.token.is("DESC")}
		switch {
		case p.acceptWord("ASC"), p.acceptWord("DESC"):
			key.Expr = p.bracketed()
		case p.token.kind == variable:
			key.Expr = p.variable()
		default:
			key.Expr = p.optionalConstraint()
		}
		if key.Expr == nil {
			break
		}
		l.order = append(l.order, key)
	}
	if len(l.order) == 0 {
		panic(p.expected("a variable or an expression to order by"))
	}
}

func (p *parser) sliceClauses(l *level) {
	l.limit = algebra.NoLimit
	if p.acceptWord("LIMIT") {
		l.limit = p.count()
	}
	if p.acceptWord("OFFSET") {
		l.offset = p.count()
		if l.limit == algebra.NoLimit && p.acceptWord("LIMIT") {
			l.limit = p.count()
		}
	}
}

// count reads a number of rows. No result is as long as the cap, which lets
// an offset and a limit be added without overflow.
func (p *parser) count() int64 {
	const most = math.MaxInt64 / 2
	if p.token.kind != integer || !isDigit(p.token.text[0]) {
		panic(p.expected("a whole number without a sign"))
	}
	n, err := strconv.ParseInt(p.advance().text, 10, 64)
	if err != nil {
		return most
	}
	return min(n, most)
}

// grouped checks that the SELECT clause uses only what a group has one value
// of, and makes HAVING and ORDER BY take a sample of any other variable.
func (p *parser) grouped(l *level, input algebra.Pattern) algebra.Pattern {
	if l.selects && len(l.items) == 0 {
		panic(failAt(l.starAt, "SELECT * cannot be used with groups or aggregates; list the variables"))
	}
	g := &algebra.Group{Input: input, Keys: l.keys, Aggregates: l.aggregates}
	var single, matched algebra.VarSet
	single.AddInScope(g)
	matched.AddInScope(input)

	var sample func(algebra.Expr) algebra.Expr
	sample = func(e algebra.Expr) algebra.Expr {
		var args []algebra.Expr
		switch e := e.(type) {
		case algebra.Var:
			if matched.Has(e) && !single.Has(e) {
				v := p.hidden()
				g.Aggregates = append(g.Aggregates, algebra.Aggregate{Var: v, Func: algebra.Sample, Arg: e})
				return v
			}
		case *algebra.Call:
			args = e.Args
		case *algebra.Extension:
			args = e.Args
		}
		for i, arg := range args {
			args[i] = sample(arg)
		}
		return e
	}
	for i, e := range l.having {
		l.having[i] = sample(e)
	}
	for _, item := range l.items {
		p.checkGrouped(item, &single)
		single.Add(item.target)
	}
	for i, key := range l.order {
		l.order[i].Expr = sample(key.Expr)
	}
	return g
}

func (p *parser) checkGrouped(item binding, single *algebra.VarSet) {
	used := item.expr
	if used == nil {
		used = item.target
	}
	algebra.WalkExpr(used, func(e algebra.Expr) {
		if v, ok := e.(algebra.Var); ok && !single.Has(v) {
			panic(failAt(item.start, "?%s is selected, but is neither grouped by nor aggregated", p.names[v]).
				withHint("add it to GROUP BY, or take SAMPLE(?" + p.names[v] + ")"))
		}
	})
}

// extended binds the expressions of the SELECT clause and settles its columns.
func (p *parser) extended(l *level, pattern algebra.Pattern) algebra.Pattern {
	if len(l.items) == 0 {
		l.columns = p.visible(pattern)
		return pattern
	}
	var inScope, columns algebra.VarSet
	if slices.ContainsFunc(l.items, func(item binding) bool { return item.expr != nil }) {
		inScope.AddInScope(pattern)
	}
	for _, item := range l.items {
		if item.expr != nil {
			if inScope.Has(item.target) || columns.Has(item.target) {
				panic(p.alreadyBound(item))
			}
			pattern = &algebra.Extend{Input: pattern, Var: item.target, Expr: item.expr}
		}
		columns.Add(item.target)
	}
	l.columns = columns.List()
	return pattern
}

// visible returns what * stands for, in the order of first mention.
func (p *parser) visible(pattern algebra.Pattern) []algebra.Var {
	vars := slices.DeleteFunc(algebra.InScope(pattern), p.names.Hidden)
	slices.Sort(vars)
	return vars
}
