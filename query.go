package scops

import (
	"context"
	"errors"
	"iter"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront"
)

// A Solution maps the names of variables, without "?", to their values. An
// unbound variable is absent.
type Solution map[string]rdf.Term

// Query runs a SELECT query and yields its solutions as they are found. An
// error is the last thing yielded. Leaving the loop stops the query.
func (db *DB) Query(ctx context.Context, query string) iter.Seq2[Solution, error] {
	return func(yield func(Solution, error) bool) {
		q, err := db.service.Query(query, sparqlfront.Options{})
		if err != nil {
			yield(nil, err)
			return
		}
		variables, stopped := q.Variables(), false
		err = q.Select(ctx, func(columns [][]rdf.Term, rows int) error {
			for row := range rows {
				solution := make(Solution, len(variables))
				for v, name := range variables {
					if value := columns[v][row]; value != "" {
						solution[name] = value
					}
				}
				if stopped = !yield(solution, nil); stopped {
					return errors.New("the caller has left the loop")
				}
			}
			return nil
		})
		if err != nil && !stopped {
			yield(nil, err)
		}
	}
}

// Ask runs an ASK query.
func (db *DB) Ask(ctx context.Context, query string) (bool, error) {
	q, err := db.service.Query(query, sparqlfront.Options{})
	if err != nil {
		return false, err
	}
	return q.Ask(ctx)
}

// Construct returns the triples of a CONSTRUCT or DESCRIBE query. The query
// runs when the source is read.
func (db *DB) Construct(query string) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		q, err := db.service.Query(query, sparqlfront.Options{})
		if err != nil {
			return err
		}
		return q.Triples(ctx, emit)
	}
}
