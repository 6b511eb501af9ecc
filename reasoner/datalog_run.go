package reasoner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/constant"
	"github.com/scops/scops/reasoner/internal/database"
)

// A Run says what to ask of a [Program], and how.
type Run struct {
	// Query is one atom, such as "path(1,Y)". If it is empty the program's own
	// query is asked, and if there is none the answer is the whole model.
	Query    string
	Strategy Strategy
	// Report, if set, is filled in with what was done.
	Report *Report
	// Warn, if set, is told of what is allowed but likely a slip, such as a
	// predicate that is read and never defined.
	Warn func(message string)
}

// Answers yields each fact of the answer once, in no particular order.
func (p *Program) Answers(ctx context.Context, run Run) iter.Seq2[Fact, error] {
	return func(yield func(Fact, error) bool) {
		enough := errors.New("the caller wants no more")
		err := p.run(ctx, run, func(pred *ast.Predicate, columns tuple.Columns, rows int) error {
			for row := range rows {
				fact := Fact{Predicate: pred.Name, Args: make([]any, len(columns))}
				for k, column := range columns {
					fact.Args[k] = p.decode(column[row])
				}
				if !yield(fact, nil) {
					return enough
				}
			}
			return nil
		})
		if err != nil && !errors.Is(err, enough) {
			yield(Fact{}, err)
		}
	}
}

// WriteAnswers writes the facts that [Program.Answers] would yield, one to a
// line, as p(a,1). It allocates nothing for a fact.
func (p *Program) WriteAnswers(ctx context.Context, w io.Writer, run Run) error {
	out := factWriter{w: w, constants: p.db.Constants}
	err := p.run(ctx, run, func(pred *ast.Predicate, columns tuple.Columns, rows int) error {
		return out.write(ctx, pred, columns, rows)
	})
	if err != nil {
		return err
	}
	return out.flush()
}

func (p *Program) run(ctx context.Context, run Run, emit func(*ast.Predicate, tuple.Columns, int) error) error {
	goal, err := p.goal(run)
	if err != nil {
		return err
	}
	p.warn(run, goal)
	r := p.request(run)
	defer r.budget.Close()
	if goal != nil {
		return answer(ctx, *goal, r, func(columns tuple.Columns, rows int) error { return emit(goal.Pred, columns, rows) })
	}
	var shown []*ast.Predicate
	for _, relation := range p.db.Relations {
		if relation.Defined() && (p.reader.Shown == nil || p.reader.Shown[&relation.Predicate]) {
			shown = append(shown, &relation.Predicate)
		}
	}
	return model(ctx, shown, r, emit)
}

// goal returns the atom that a run asks for, or nil, if the program can run.
func (p *Program) goal(run Run) (*ast.Atom, error) {
	if err := p.reader.Stratified(); err != nil || run.Query == "" {
		return p.reader.Goal, err
	}
	goal, err := p.reader.ParseGoal(run.Query)
	return &goal, err
}

func (p *Program) request(run Run) request {
	return request{
		source:       p.db,
		domain:       p.db.Constants,
		strategy:     run.Strategy,
		budget:       budget.New(p.account, p.memory, "--memory"),
		report:       run.Report,
		writtenOrder: true,
	}
}

func (p *Program) warn(run Run, goal *ast.Atom) {
	if run.Warn == nil {
		return
	}
	if p.reader.Skipped > 0 {
		run.Warn(fmt.Sprintf("facts left out: %d, the first at %v", p.reader.Skipped, p.reader.FirstSkipped))
	}
	const most = 5
	names := p.undefined(goal)
	if len(names) > most {
		names = append(names[:most], fmt.Sprintf("and %d more", len(names)-most))
	}
	if len(names) > 0 {
		run.Warn("no rule or fact defines " + strings.Join(names, ", "))
	}
}

// undefined names the predicates that are read, and that nothing defines.
func (p *Program) undefined(goal *ast.Atom) (names []string) {
	seen := map[*ast.Predicate]bool{}
	note := func(pred *ast.Predicate) {
		if r := database.RelationOf(pred); r != nil && !r.Stored().Defined() && !seen[pred] {
			seen[pred], names = true, append(names, fmt.Sprintf("%s/%d", pred.Name, pred.Arity))
		}
	}
	if goal != nil {
		note(goal.Pred)
	}
	for _, rule := range p.db.AllRules {
		for atom := range rule.Atoms() {
			note(atom.Pred)
		}
	}
	return names
}

// A factWriter spells tuples as facts, a buffer at a time.
type factWriter struct {
	w         io.Writer
	constants *constant.Table
	text      []byte
}

func (f *factWriter) write(ctx context.Context, pred *ast.Predicate, columns tuple.Columns, rows int) error {
	const bufferBytes = 64 << 10
	for row := range rows {
		text, separator := append(f.text, pred.Name...), byte('(')
		for _, column := range columns {
			text, separator = f.constants.Append(append(text, separator), column[row]), ','
		}
		if len(columns) > 0 {
			text = append(text, ')')
		}
		if f.text = append(text, '.', '\n'); len(f.text) >= bufferBytes {
			if err := errors.Join(f.flush(), context.Cause(ctx)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *factWriter) flush() error {
	_, err := f.w.Write(f.text)
	f.text = f.text[:0]
	return err
}
