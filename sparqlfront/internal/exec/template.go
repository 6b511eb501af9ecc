package exec

import (
	"context"
	"crypto/rand"
	"slices"
	"strconv"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// QuadWidth is the width of a batch of quads, whose columns 1 to 4 are subject,
// predicate, object and graph.
const QuadWidth = 5

// A Template makes quads from solutions. Its new blank nodes are IDs of the
// kind tuple.Other, so that they take no room in the query's dictionary.
type Template struct {
	x      *Executor
	quads  [][4]slot
	blanks int      // in the template
	made   tuple.ID // blank nodes so far
	label  string
}

// A slot is a variable, the template's blank node of a number from 1, or an ID.
type slot struct {
	variable algebra.Var
	blank    int
	id       tuple.ID
}

// TemplateReads returns the variables of some quads, and whether repeated
// solutions make the same quads, which they do unless there is a blank node.
func TemplateReads(template []algebra.Quad) (vars solution.Vars, set bool) {
	set = true
	for _, q := range template {
		vars = vars.With(q.Subject.Var, q.Predicate.Var, q.Object.Var, q.Graph.Var)
		set = set && q.Subject.Term.Kind() != rdf.KindBlank && q.Object.Term.Kind() != rdf.KindBlank
	}
	return vars, set
}

// NewTemplate prepares quads for the executor's solutions.
func (x *Executor) NewTemplate(template []algebra.Quad) (*Template, error) {
	t := &Template{x: x, quads: make([][4]slot, len(template))}
	blanks := map[rdf.Term]int{}
	for i, q := range template {
		for k, node := range [4]algebra.Node{q.Subject, q.Predicate, q.Object, q.Graph} {
			s := slot{variable: node.Var}
			var err error
			if node.Term.Kind() == rdf.KindBlank {
				if blanks[node.Term] == 0 {
					blanks[node.Term] = len(blanks) + 1
				}
				s.blank = blanks[node.Term]
			} else if s.id, err = x.terms.Intern(node.Term); err != nil {
				return nil, err
			}
			t.quads[i][k] = s
		}
	}
	if t.blanks = len(blanks); t.blanks > 0 {
		t.label = "_:n" + rand.Text()
	}
	return t, nil
}

// Fill emits the quads of some solutions, leaving out those that have an
// unbound variable or a term where RDF does not allow its kind.
func (t *Template) Fill(b solution.Batch, emit func(solution.Batch) error) error {
	out := solution.Batch{Columns: make(tuple.Columns, QuadWidth)}
	for row := range b.Rows {
		for _, slots := range t.quads {
			ids, complete := [4]tuple.ID{}, true
			for k, s := range slots {
				switch ids[k] = s.id; {
				case s.variable != 0:
					ids[k] = b.At(s.variable, row)
					complete = complete && ids[k] != tuple.None
				case s.blank != 0:
					ids[k] = tuple.Other | (t.made + tuple.ID(s.blank))
				}
			}
			if !complete || ids[0].Kind() == tuple.Literal || ids[1].Kind() != tuple.IRI || ids[3].Kind() == tuple.Literal {
				continue
			}
			for k, id := range ids {
				out.Columns[k+1] = append(out.Columns[k+1], id)
			}
			out.Rows++
		}
		t.made += tuple.ID(t.blanks)
		if out.Rows >= solution.BatchRows || out.Rows > 0 && row == b.Rows-1 {
			if err := emit(out); err != nil {
				return err
			}
			out.Columns.Truncate(0)
			out.Rows = 0
		}
	}
	return nil
}

// Decode sets terms[i] to the term of ids[i], which Fill gave.
func (t *Template) Decode(ids []tuple.ID, terms []rdf.Term) error {
	if t.blanks == 0 {
		return t.x.terms.Decode(ids, terms)
	}
	known := slices.Clone(ids)
	for i, id := range ids {
		if id.Kind() == tuple.Other {
			known[i] = tuple.None
		}
	}
	err := t.x.terms.Decode(known, terms)
	for i, id := range ids {
		if id.Kind() == tuple.Other {
			terms[i] = rdf.Term(t.label + strconv.FormatUint(id.Serial(), 10))
		}
	}
	return err
}

// Construct emits the distinct triples that a template makes of the solutions.
func (x *Executor) Construct(ctx context.Context, template []algebra.Quad, emit func(*rdf.Batch) error) error {
	t, err := x.NewTemplate(template)
	if err != nil {
		return err
	}
	w := quads.NewWriter(t, emit)
	write := func(b solution.Batch) error { return w.Write(ctx, b.Columns[1:]) }
	// One triple, made from the reasoner's set of the values of just its
	// variables, cannot repeat.
	if _, direct := x.plan.Root.(*plan.Match); !direct || len(template) > 1 {
		seen := novelty{Keys: solution.NewKeys(QuadWidth, solution.VarsOf(1, 2, 3), x.account)}
		defer seen.Release()
		writeAll := write
		write = func(b solution.Batch) error { return seen.emitNew(b, writeAll) }
	}
	return x.Run(ctx, func(b solution.Batch) error { return t.Fill(b, write) })
}
