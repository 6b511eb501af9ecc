package expr

import (
	"context"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// AppendKeys extends keys[i] with the sort key of ids[i]. Keys that were built
// from the same conditions compare with bytes.Compare as ORDER BY prescribes.
func (e *Env) AppendKeys(keys [][]byte, ids []tuple.ID, descending bool) error {
	return e.eachTerm(ids, func(i int, term rdf.Term) error {
		keys[i] = appendKey(keys[i], xsd.Of(term), descending)
		return nil
	})
}

// AppendKeys is [Env.AppendKeys] for the values of an expression.
func (p *Program) AppendKeys(ctx context.Context, in tuple.Columns, rows int, keys [][]byte, descending bool) error {
	return run(ctx, p, p.values, in, rows, func(from int, values []xsd.Value) error {
		for i, v := range values {
			keys[from+i] = appendKey(keys[from+i], v, descending)
		}
		return nil
	})
}

func appendKey(key []byte, v xsd.Value, descending bool) []byte {
	start := len(key)
	key = v.AppendKey(key)
	if descending {
		for i := start; i < len(key); i++ {
			key[i] = ^key[i]
		}
	}
	return key
}

// eachTerm visits the terms of some IDs, which it decodes a batch at a time.
func (e *Env) eachTerm(ids []tuple.ID, visit func(i int, term rdf.Term) error) error {
	for from := 0; from < len(ids); from += maxBatchRows {
		part := ids[from:min(from+maxBatchRows, len(ids))]
		if err := e.terms.Decode(part, resize(&e.decoded, len(part))); err != nil {
			return err
		}
		for i, term := range e.decoded {
			if err := visit(from+i, term); err != nil {
				return err
			}
		}
	}
	return nil
}
