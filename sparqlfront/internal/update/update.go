// Package update applies the operations of a SPARQL update to one transaction.
package update

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/store"
)

// ErrLocalFile refuses a LOAD of a file: IRI that the request may not read.
var ErrLocalFile = errors.New("a server does not read its local files; upload the file to /store, or use scops load")

// A Refusal is an operation that cannot be carried out as it is written.
type Refusal struct{ reason string }

func (r *Refusal) Error() string { return r.reason }

func refuse(format string, args ...any) error { return &Refusal{fmt.Sprintf(format, args...)} }

// A Request runs operations in order, each on what those before it left.
type Request struct {
	Txn *store.Txn
	// Committed is the state in which the transaction began. Until something is
	// written it is read in place of the transaction, since reasoning caches
	// nothing about uncommitted data.
	Committed *store.Snapshot
	// Setting returns what a WHERE clause needs in order to read a snapshot,
	// with a memory account that is the clause's own.
	Setting func(*store.Snapshot) (exec.Setting, error)
	// Using, if set, is the dataset of every WHERE clause.
	Using *algebra.Dataset

	Budget     *budget.Account
	Remote     *http.Client
	LocalFiles bool
	Limits     rdfio.Limits // on what LOAD reads

	written bool
	// declared has the graphs that the request has created or cleared, which
	// exist for the rest of it although the store keeps no empty graph.
	declared map[rdf.Term]bool
}

// Run applies the operations. After an error the transaction must be abandoned.
func (r *Request) Run(ctx context.Context, operations []algebra.Operation) error {
	r.declared = map[rdf.Term]bool{}
	for _, operation := range operations {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.apply(ctx, operation); err != nil {
			return err
		}
		r.written = true
	}
	return nil
}

func (r *Request) apply(ctx context.Context, operation algebra.Operation) error {
	switch op := operation.(type) {
	case *algebra.InsertData:
		return r.insertData(op.Quads)
	case *algebra.DeleteData:
		return r.deleteData(op.Quads)
	case *algebra.Modify:
		return r.modify(ctx, op)
	case *algebra.Load:
		return r.load(ctx, op)
	case *algebra.Clear:
		return r.clear(op)
	case *algebra.Create:
		exists, err := r.exists(op.Graph)
		if exists && !op.Silent {
			return refuse("CREATE GRAPH %s: the graph exists already", op.Graph)
		}
		r.declared[op.Graph] = true
		return err
	case *algebra.Transfer:
		return r.transfer(op)
	}
	return fmt.Errorf("no way to apply a %T", operation)
}

func (r *Request) deleteData(data []rdf.Quad) error {
	for _, q := range data {
		if !legal(q) {
			continue
		}
		for _, q.Object = range quads.Spellings(q.Object) {
			if err := r.Txn.Delete(q); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Request) snapshot() (*store.Snapshot, error) {
	if r.written {
		return r.Txn.Snapshot()
	}
	return r.Committed, nil
}

func (r *Request) exists(graph rdf.Term) (bool, error) {
	if r.declared[graph] {
		return true, nil
	}
	snapshot, err := r.snapshot()
	if err != nil {
		return false, err
	}
	return quads.HasGraph(snapshot, graph)
}

// legal is false for the one sort of quad that the grammar allows and RDF does not.
func legal(q rdf.Quad) bool { return q.Subject.Kind() != rdf.KindLiteral }

func (r *Request) insertData(data []rdf.Quad) error {
	var prefix string
	for _, q := range data {
		if !legal(q) {
			return refuse("INSERT DATA: the literal %s cannot be the subject of a triple", q.Subject)
		}
		for _, term := range [2]*rdf.Term{&q.Subject, &q.Object} {
			if term.Kind() != rdf.KindBlank {
				continue
			}
			if prefix == "" {
				prefix = "u" + rand.Text()
			}
			*term = rdf.Blank(fmt.Sprintf("%s%x", prefix, term.Value()))
		}
		if err := r.Txn.Insert(q); err != nil {
			return err
		}
	}
	return nil
}

// clear succeeds on a graph that does not exist, which cannot be told from an
// empty one.
func (r *Request) clear(op *algebra.Clear) error {
	if op.Target == algebra.OneGraph {
		r.declared[op.Graph] = !op.Drop
		return r.Txn.Clear(op.Graph)
	}
	if op.Target != algebra.NamedGraphs {
		if err := r.Txn.Clear(""); err != nil || op.Target == algebra.DefaultGraph {
			return err
		}
	}
	if op.Drop {
		clear(r.declared)
	}
	return r.Txn.ClearNamed()
}

// transfer refuses a source that does not exist, so that a mistyped name cannot
// empty the destination.
func (r *Request) transfer(op *algebra.Transfer) error {
	if op.From == op.To {
		return nil
	}
	switch exists, err := r.exists(op.From); {
	case err != nil || !exists && op.Silent:
		return err
	case !exists:
		return refuse("%s %s: there is no such graph", [...]string{"ADD", "COPY", "MOVE"}[op.Mode], op.From)
	}
	snapshot, err := r.snapshot()
	if err != nil {
		return err
	}
	scope, err := quads.MergeOf(snapshot, op.From)
	if err == nil && op.Mode != algebra.AddGraph {
		err = r.Txn.Clear(op.To)
	}
	if err == nil {
		err = r.Txn.Load(quads.Into(op.To, quads.Asserted(snapshot, scope)), nil)
	}
	r.declared[op.To] = true
	if err != nil || op.Mode != algebra.MoveGraph {
		return err
	}
	delete(r.declared, op.From)
	return r.Txn.Clear(op.From)
}
