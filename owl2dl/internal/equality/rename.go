package equality

import (
	"context"

	"github.com/scops/scops/internal/tuple"
)

// Rename returns the tuples of a stored relation that hold an alias, with
// representatives in their place. The relation has so many columns of terms,
// and maybe one more for the graph. The cost follows the tuples found, plus
// the lesser of the number of aliases and the size of the relation.
func (c *Classes) Rename(ctx context.Context, stored tuple.Relation, terms int) (*tuple.Run, error) {
	found := make(tuple.Columns, len(stored.Order(0)))
	for column := range terms {
		if err := c.collect(ctx, stored, column, found); err != nil {
			return nil, err
		}
	}
	graph := tuple.None
	for row := range found.Len() {
		if len(found) > terms {
			graph = found[terms][row]
		}
		for _, column := range found[:terms] {
			column[row] = c.Representative(column[row], graph)
		}
	}
	return tuple.NewRun(found), nil
}

// collect appends the tuples that have an alias in one column, by leapfrogging
// between the aliases and the index that the column leads.
func (c *Classes) collect(ctx context.Context, stored tuple.Relation, column int, found tuple.Columns) error {
	order := stored.Order(1 << column)
	cursor := stored.Cursor(order)
	defer cursor.Close()
	aliases := c.aliases
	for block := cursor.Seek(aliases[:1]); block != nil; {
		if err := ctx.Err(); err != nil {
			return err
		}
		lead := block[0]
		for at := 0; at < len(lead); {
			aliases = aliases[tuple.Gallop(aliases, 0, len(aliases), lead[at]):]
			if len(aliases) == 0 {
				return nil
			}
			at = tuple.Gallop(lead, at, len(lead), aliases[0])
			if at < len(lead) && lead[at] == aliases[0] {
				end := tuple.RunEnd(lead, at, len(lead))
				for k, place := range order {
					found[place] = append(found[place], block[k][at:end]...)
				}
				at = end
			}
		}
		if aliases[0] == lead[len(lead)-1] {
			block = cursor.Next() // the run may go on
		} else {
			block = cursor.Seek(aliases[:1])
		}
	}
	return cursor.Err()
}
