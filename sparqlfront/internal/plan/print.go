package plan

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// Spellings returns a different text for each variable: ?name, and a number
// after it where a subquery has a variable of the same name.
func (p *Plan) Spellings() []string {
	spellings := make([]string, len(p.Names))
	taken := make(map[string]bool, 8)
	for v, name := range p.Names {
		spellings[v] = "?" + name
		if taken[name] {
			spellings[v] += "#" + strconv.Itoa(v)
		}
		taken[name] = true
	}
	return spellings
}

// Text returns the plan with one operator a line, each above its inputs.
func (p *Plan) Text(prefixes rdf.Prefixes) string {
	w := &printer{Plan: p, prefixes: prefixes, spellings: p.Spellings()}
	w.node(p.Root, 0)
	return w.out.String()
}

type printer struct {
	*Plan
	prefixes  rdf.Prefixes
	spellings []string
	out       strings.Builder
	tested    []*Test // the patterns of the EXISTS in the line being written
}

func (w *printer) line(depth int, text string) {
	fmt.Fprintf(&w.out, "%*s%s\n", 2*depth, "", strings.TrimSpace(text))
}

func (w *printer) node(node Node, depth int) {
	text, inputs := w.describe(node)
	tested := w.tested
	w.tested = nil
	w.line(depth, text)
	if m, ok := node.(*Match); ok {
		w.conjuncts(m, depth+1)
	}
	for _, input := range inputs {
		w.node(input, depth+1)
	}
	for _, test := range tested {
		w.line(depth+1, "exists "+w.conditions(test.Conditions))
		w.node(test.Pattern, depth+2)
	}
}

func (w *printer) describe(node Node) (text string, inputs []Node) {
	switch n := node.(type) {
	case *Match:
		text = "match"
		if n.Set {
			text += " distinct " + w.vars(n.Keep)
		}
		if n.Graph != (algebra.Node{}) {
			text += " in " + w.term(n.Graph)
		}
		return text, nil
	case *Join:
		if text = [...]string{"join ", "optional ", "minus "}[n.Kind]; n.Unmatched {
			text = "unmatched "
		}
		return text + w.conditions(n.Conditions), []Node{n.Left, n.Right}
	case *Union:
		return "union", n.Branches
	case *Filter:
		return "filter " + w.expr(n.Condition.Expr), []Node{n.Input}
	case *Extend:
		return "bind " + w.spellings[n.Var] + " to " + w.expr(n.Expr.Expr), []Node{n.Input}
	case *Values:
		return fmt.Sprintf("values (%s), rows: %d", w.vars(n.Binds), len(n.Rows)), nil
	case *Service:
		return "service " + w.term(n.Endpoint), nil
	case *EachGraph:
		return "graph " + w.term(n.Name), []Node{n.Input}
	case *NameGraph:
		return "name the graph " + w.spellings[n.Var], []Node{n.Input}
	case *Group:
		text = "group (" + w.vars(n.Keys) + ") "
		if n.Counts != nil {
			text = "count "
		}
		return text + list(n.Aggregates, " ", w.aggregate), []Node{n.Input}
	case *Order:
		text = "order "
		if n.Limit != algebra.NoLimit {
			text = fmt.Sprintf("top %d ", n.Limit)
		}
		return text + list(n.Keys, " ", w.orderKey), []Node{n.Input}
	case *Project:
		return "project " + w.vars(n.Binds), []Node{n.Input}
	case *Distinct:
		return "distinct", []Node{n.Input}
	case *Slice:
		if text = fmt.Sprintf("offset %d", n.Offset); n.Limit != algebra.NoLimit {
			text += fmt.Sprintf(" limit %d", n.Limit)
		}
		return text, []Node{n.Input}
	}
	return fmt.Sprintf("%T", node), nil
}

func (w *printer) conjuncts(m *Match, depth int) {
	for _, t := range m.Triples {
		w.line(depth, w.term(t.Subject)+" "+w.term(t.Predicate)+" "+w.term(t.Object))
	}
	for _, t := range m.Closures {
		w.line(depth, w.term(t.Subject)+" "+w.path(t.Path)+" "+w.term(t.Object))
	}
	for _, e := range m.Excluded {
		w.line(depth, w.spellings[e.Var]+" NOT IN ("+list(e.Terms, ", ", w.prefixes.Shorten)+")")
	}
	for _, pair := range m.Same {
		w.line(depth, w.spellings[pair[0]]+" is "+w.spellings[pair[1]])
	}
	for _, e := range m.Conditions {
		w.line(depth, "filter "+w.expr(e.Expr))
	}
	for _, table := range m.Tables {
		w.node(table, depth)
	}
}

func list[T any](items []T, separator string, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}

func (w *printer) conditions(all []*Expr) string {
	return list(all, " && ", func(e *Expr) string { return w.expr(e.Expr) })
}

func (w *printer) vars(vars solution.Vars) string {
	var texts []string
	for v := range vars.All() {
		texts = append(texts, w.spellings[v])
	}
	return strings.Join(texts, " ")
}

func (w *printer) term(n algebra.Node) string {
	if n.IsVar() {
		return w.spellings[n.Var]
	}
	return w.prefixes.Shorten(n.Term)
}

func (w *printer) orderKey(key OrderKey) string {
	if key.Descending {
		return "DESC(" + w.expr(key.Expr.Expr) + ")"
	}
	return w.expr(key.Expr.Expr)
}

func (w *printer) aggregate(a Aggregate) string {
	argument := "*"
	if a.Arg != nil {
		argument = w.expr(a.Arg)
	}
	if a.Distinct {
		argument = "DISTINCT " + argument
	}
	return fmt.Sprintf("%s=%s(%s)", w.spellings[a.Var], a.Func, argument)
}

func (w *printer) path(p *algebra.Path) string {
	switch p.Op {
	case algebra.Link:
		return w.prefixes.Shorten(p.IRIs[0])
	case algebra.NegatedSet:
		return "!(" + list(p.IRIs, "|", w.prefixes.Shorten) + ")"
	case algebra.Inverse:
		return "^" + w.path(p.Args[0])
	case algebra.Sequence:
		return "(" + list(p.Args, "/", w.path) + ")"
	case algebra.Alternative:
		return "(" + list(p.Args, "|", w.path) + ")"
	default:
		return w.path(p.Args[0]) + map[algebra.PathOp]string{algebra.ZeroOrMore: "*", algebra.OneOrMore: "+", algebra.ZeroOrOne: "?"}[p.Op]
	}
}

func (w *printer) expr(whole algebra.Expr) string {
	switch e := whole.(type) {
	case algebra.Var:
		return w.spellings[e]
	case algebra.Constant:
		return w.prefixes.Shorten(e.Term)
	case *algebra.Extension:
		return w.prefixes.Shorten(rdf.IRI(e.IRI)) + "(" + list(e.Args, ", ", w.expr) + ")"
	case *algebra.Exists:
		w.tested = append(w.tested, w.Exists[e.Pattern])
		if e.Negated {
			return "NOT EXISTS"
		}
		return "EXISTS"
	case *algebra.Call:
		name := strings.TrimPrefix(string(e.Func), "unary ")
		switch {
		case e.Func == algebra.In || e.Func == algebra.NotIn:
			return "(" + w.expr(e.Args[0]) + " " + name + " (" + list(e.Args[1:], ", ", w.expr) + "))"
		case len(e.Args) > 1 && (name[0] < 'A' || name[0] > 'Z'):
			return "(" + list(e.Args, " "+name+" ", w.expr) + ")"
		}
		return name + "(" + list(e.Args, ", ", w.expr) + ")"
	}
	return ""
}
