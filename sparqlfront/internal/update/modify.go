package update

import (
	"context"
	"slices"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/plan"
	"github.com/scops/scops/sparqlfront/internal/quads"
	"github.com/scops/scops/sparqlfront/internal/solution"
)

// modify runs DELETE and INSERT. The WHERE clause reads a snapshot that these
// writes do not change, so they stream; only where there are both are the
// insertions held back, because all deletions come first.
func (r *Request) modify(ctx context.Context, op *algebra.Modify) error {
	x, err := r.where(ctx, op)
	if err != nil {
		return err
	}
	defer x.Request.Budget.Close()
	deletions, err := x.NewTemplate(inEverySpelling(op.Delete))
	if err != nil {
		return err
	}
	insertions, err := x.NewTemplate(op.Insert)
	if err != nil {
		return err
	}
	remove, insert := writer(ctx, deletions, r.Txn.Delete), writer(ctx, insertions, r.Txn.Insert)
	held, collect := solution.NewTable(exec.QuadWidth, x.Request.Budget), insert
	if len(op.Delete) > 0 {
		collect = held.Append
	}
	err = x.Run(ctx, func(b solution.Batch) error {
		if err := deletions.Fill(b, remove); err != nil {
			return err
		}
		return insertions.Fill(b, collect)
	})
	if err != nil {
		return err
	}
	return held.Split(insert)
}

// inEverySpelling makes a template delete all that it would match as a pattern.
func inEverySpelling(template []algebra.Quad) []algebra.Quad {
	var all []algebra.Quad
	for _, q := range template {
		for _, q.Object.Term = range quads.Spellings(q.Object.Term) {
			all = append(all, q)
		}
	}
	return all
}

func (r *Request) where(ctx context.Context, op *algebra.Modify) (*exec.Executor, error) {
	snapshot, err := r.snapshot()
	if err != nil {
		return nil, err
	}
	setting, err := r.Setting(snapshot)
	if err != nil {
		return nil, err
	}
	needed, set := exec.TemplateReads(slices.Concat(op.Delete, op.Insert))
	planned, err := plan.New(ctx, op.Where, op.Names, needed, set)
	if err != nil {
		return nil, err
	}
	x, err := exec.New(setting, planned, op.Base)
	switch {
	case err != nil:
	case r.Using != nil:
		err = x.UseDataset(r.Using)
	case op.Using != nil:
		err = x.UseDataset(op.Using)
	case op.With != "":
		err = x.UseDefaultGraph(op.With)
	}
	return x, err
}

func writer(ctx context.Context, template *exec.Template, write func(rdf.Quad) error) func(solution.Batch) error {
	w := quads.NewWriter(template, func(b *rdf.Batch) error {
		for i := range b.Quads {
			if err := write(b.Quad(i)); err != nil {
				return err
			}
		}
		return nil
	})
	return func(b solution.Batch) error { return w.Write(ctx, b.Columns[1:]) }
}
