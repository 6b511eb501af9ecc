package expr

import (
	"context"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf/xsd"
)

// AppendKeys extends keys[i] with the sort key of the value under solution i.
// Keys that were built from the same conditions compare with bytes.Compare as
// ORDER BY prescribes.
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
