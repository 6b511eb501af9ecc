package exec

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/remote"
	"github.com/scops/scops/sparqlfront/internal/solution"
	"github.com/scops/scops/sparqlfront/results"
)

var (
	// ErrRemote marks the failure of another server.
	ErrRemote = errors.New("the request failed")
	// ErrNoEndpoint marks a SERVICE whose variable has no address for a value.
	ErrNoEndpoint = errors.New("the variable must be bound to an IRI before the clause")
)

// mostSent is the number of bindings up to which they go along with a SERVICE.
const mostSent = 1000

// A request is sent only once in a query, however often its clause runs.
type request struct {
	clause   *plan.Service
	endpoint rdf.Term
	query    string
}

func (x *Executor) service(ctx context.Context, n *plan.Service, in seeds, emit sink) error {
	name := n.Endpoint.Var
	if !in.fixed.Has(name) {
		return x.call(ctx, n, n.Endpoint.Term, in, emit)
	}
	return x.withDistinct(in, solution.VarsOf(name), func(endpoints solution.Batch) error {
		for _, id := range endpoints.Columns[name] {
			endpoint, err := x.terms.Term(id)
			if err != nil {
				return err
			}
			var rows []int32
			for row, other := range in.rows.Columns[name] {
				if other == id {
					rows = append(rows, int32(row))
				}
			}
			own := in
			own.rows = new(solution.Buffer).Pick(in.rows, rows)
			if err := x.call(ctx, n, endpoint, own, emit); err != nil {
				return err
			}
		}
		return nil
	})
}

// call reads a whole response before it emits any of it, because SILENT turns a
// failure at any point into one empty solution.
func (x *Executor) call(ctx context.Context, n *plan.Service, endpoint rdf.Term, in seeds, emit sink) error {
	query, err := x.remoteQuery(n, in)
	if err != nil {
		return err
	}
	key := request{n, endpoint, query}
	response, known := x.responses[key]
	if !known {
		response, err = x.fetch(ctx, n, endpoint, query)
		if _, memory := errors.AsType[*budget.Error](err); err != nil && (!n.Silent || memory || ctx.Err() != nil) {
			return err
		}
		if err != nil {
			response = solution.Unit(x.width)
		}
		remember(&x.responses, key, response)
	}
	return x.crossFixed(ctx, response, in, emit)
}

// remoteQuery returns the text to send, with the wanted bindings if they are few.
func (x *Executor) remoteQuery(n *plan.Service, in seeds) (string, error) {
	query := n.Prologue + "SELECT * " + n.Text
	vars := n.Narrows.And(in.fixed.Or(in.hints))
	if vars.Empty() {
		return query, nil
	}
	err := x.withDistinct(in, vars, func(wanted solution.Batch) error {
		if wanted.Rows > mostSent {
			return nil
		}
		text := []byte(n.Prologue + "SELECT * { VALUES (")
		for v := range vars.All() {
			if slices.ContainsFunc(wanted.Columns[v], func(id tuple.ID) bool { return id.Kind() == tuple.Blank }) {
				return nil
			}
			text = fmt.Appendf(text, " ?%s", x.plan.Names[v])
		}
		text = append(text, " ) {"...)
		for row := range wanted.Rows {
			text = append(text, "\n("...)
			for v := range vars.All() {
				term, err := x.terms.Term(wanted.Columns[v][row])
				if err != nil {
					return err
				}
				text = append(term.Append(text), ' ')
			}
			text = append(text, ')')
		}
		query = string(text) + " }\n" + n.Text + " }"
		return nil
	})
	return query, err
}

func (x *Executor) fetch(ctx context.Context, n *plan.Service, endpoint rdf.Term, query string) (solution.Batch, error) {
	if endpoint.Kind() != rdf.KindIRI {
		return solution.Batch{}, fmt.Errorf("SERVICE ?%s: %w", x.plan.Names[n.Endpoint.Var], ErrNoEndpoint)
	}
	table := solution.NewTable(x.width, x.account)
	document := "_:r" + rand.Text() // a response's blank nodes are its own
	// The decoder holds a term, in a buffer that doubles, before its size can be
	// checked. So text is charged from when it arrives until its rows are done.
	const heldPerByte = 3
	text := solution.Meter{Account: x.account}
	defer text.Release()
	arrived := func(bytes int) error { return text.Charge(heldPerByte * int64(bytes)) }
	err := remote.Select(ctx, x.Remote, endpoint.Value(), query, arrived, func(r *results.Reader) error {
		vars := make([]algebra.Var, len(r.Variables()))
		for v := range n.Binds.All() {
			if i := slices.Index(r.Variables(), x.plan.Names[v]); i >= 0 {
				vars[i] = v
			}
		}
		return r.Select(func(columns [][]rdf.Term, rows int) (err error) {
			defer text.Release()
			b := solution.Batch{Columns: make(tuple.Columns, x.width), Rows: rows}
			for i, v := range vars {
				if v == 0 {
					continue
				}
				b.Columns[v] = make([]tuple.ID, rows)
				for row, term := range columns[i][:rows] {
					if len(term) > x.MaxTerm {
						return fmt.Errorf("the answer has a term of more than %d bytes; raise --max-term", x.MaxTerm)
					}
					if term.Kind() == rdf.KindBlank {
						term = rdf.Term(fmt.Sprintf("%s%x", document, term.Value()))
					}
					if b.Columns[v][row], err = x.terms.Intern(term); err != nil {
						return err
					}
				}
			}
			return table.Append(b)
		})
	})
	if err != nil {
		table.Release()
		return solution.Batch{}, fmt.Errorf("SERVICE %s: %w: %w", endpoint, ErrRemote, err)
	}
	return table.Batch, nil
}
