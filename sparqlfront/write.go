package sparqlfront

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/sparqlfront/internal/syntax"
	"github.com/scops/scops/sparqlfront/internal/update"
	"github.com/scops/scops/store"
)

// A Change tells what a write did.
type Change struct {
	// Commit is the number of the commit. A write that changes nothing makes none,
	// and gives the number of the last.
	Commit uint64 `json:"commit"`
	// Read counts the quads that documents held, repeats included. Inserted and
	// Deleted count those that were new, and those that were there.
	Read     int64    `json:"read"`
	Inserted int64    `json:"inserted"`
	Deleted  int64    `json:"deleted"`
	Warnings []string `json:"warnings,omitempty"`
}

// write makes one commit, unless it would leave the user's rules without a
// meaning. Every write of the service passes through here. The snapshot that
// apply is given is the state before it.
func (s *Service) write(ctx context.Context, apply func(*store.Txn, *store.Snapshot) error) (Change, error) {
	if s.config.ReadOnly {
		return Change{}, ofKind(KindForbidden, errors.New("the database is read-only"))
	}
	change, err := s.store.Write(ctx, func(txn *store.Txn) error {
		before := s.store.Snapshot()
		defer before.Close()
		if err := apply(txn, before); err != nil {
			return err
		}
		if stored, err := before.Meta(rulesKey); err != nil || stored == "" {
			return err
		}
		return s.validateRules(ctx, txn)
	})
	return Change{Commit: change.Commit, Read: change.Read, Inserted: change.Inserted, Deleted: change.Deleted}, err
}

// Update applies a SPARQL update request as one atomic, durable commit.
func (s *Service) Update(ctx context.Context, text string, o Options) (change Change, err error) {
	start := time.Now()
	c, err := s.choose(o)
	if err != nil {
		return change, err
	}
	parsed, err := syntax.Update(text, c.syntax)
	if err != nil {
		return change, err
	}
	c.spent = time.Since(start)
	write := s.write
	for _, operation := range parsed.Operations {
		switch op := operation.(type) {
		case *algebra.Load:
			write = s.writeDocuments
		case *algebra.Modify:
			if c.dataset != nil && (op.Using != nil || op.With != "") {
				return change, ofKind(KindInvalid, errors.New("an update with USING or WITH cannot also be given a dataset"))
			}
		}
	}
	err = s.limited(ctx, c, func(ctx context.Context, account *budget.Account) (err error) {
		change, err = write(ctx, func(txn *store.Txn, before *store.Snapshot) error {
			request := update.Request{
				Txn: txn, Committed: before, Using: c.dataset, Budget: account, Remote: s.remote, LocalFiles: o.LocalFiles,
				Limits: s.config.Documents,
				Setting: func(snapshot *store.Snapshot) (exec.Setting, error) {
					return s.setting(snapshot, c, budget.New(account, math.MaxInt64, ""))
				},
			}
			return request.Run(ctx, parsed.Operations)
		})
		return err
	})
	return change, err
}

// DropGraph removes all triples of a graph. The empty term is the default graph.
func (s *Service) DropGraph(ctx context.Context, graph rdf.Term) (Change, error) {
	return s.write(ctx, func(txn *store.Txn, before *store.Snapshot) error {
		exists, err := quads.HasGraph(before, graph)
		if err != nil {
			return err
		}
		if !exists {
			return ofKind(KindNotFound, fmt.Errorf("there is no graph %s", graph))
		}
		return txn.Clear(graph)
	})
}
