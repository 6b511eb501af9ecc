// Package asserted looks up stored triples, a pattern at a time.
package asserted

import (
	"iter"
	"slices"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
)

// A Graph is the stored triples of one scope. In its patterns tuple.None is free.
type Graph struct{ dataset.Graph }

// Matching yields the triples that agree with a pattern.
func (g Graph) Matching(pattern [3]tuple.ID) iter.Seq2[[3]tuple.ID, error] {
	return func(yield func([3]tuple.ID, error) bool) {
		if slices.ContainsFunc(pattern[:], tuple.ID.IsTransient) {
			return
		}
		var triples tuple.Relation
		var err error
		positions := []int{0, 2} // in the triple, of each column
		if pattern[1] != tuple.None {
			triples, err = g.Property(pattern[1])
		} else {
			triples, err = g.Triples()
			positions = []int{0, 1, 2}
		}
		if err == nil {
			err = scan(triples, positions, pattern, func(triple [3]tuple.ID) bool { return yield(triple, nil) })
		}
		if err != nil {
			yield(pattern, err)
		}
	}
}

func scan(triples tuple.Relation, positions []int, pattern [3]tuple.ID, yield func([3]tuple.ID) bool) error {
	var bound uint64
	for column, at := range positions {
		if pattern[at] != tuple.None {
			bound |= 1 << column
		}
	}
	order := triples.Order(bound)
	var key []tuple.ID
	for len(key) < len(order) && bound>>order[len(key)]&1 == 1 {
		key = append(key, pattern[positions[order[len(key)]]])
	}
	cursor := triples.Cursor(order)
	defer cursor.Close()
	for block := cursor.Seek(key); block != nil; block = cursor.Next() {
		from, to := block.Narrow(0, block.Len(), key)
		for row := from; row < to; row++ {
			triple, fits := pattern, true
			for i, column := range order {
				at := positions[column]
				triple[at], fits = block[i][row], fits && (pattern[at] == tuple.None || pattern[at] == block[i][row])
			}
			if fits && !yield(triple) {
				return nil
			}
		}
		if to < block.Len() {
			break
		}
	}
	return cursor.Err()
}

// First returns a triple that agrees with a pattern, or one of tuple.None.
func (g Graph) First(pattern [3]tuple.ID) ([3]tuple.ID, error) {
	for triple, err := range g.Matching(pattern) {
		return triple, err
	}
	return [3]tuple.ID{}, nil
}

// Mentions reports whether some triple has a term, in any position.
func (g Graph) Mentions(id tuple.ID) (bool, error) {
	for _, pattern := range [...][3]tuple.ID{{1: id}, {2: id}, {0: id}} {
		if triple, err := g.First(pattern); err != nil || triple[0] != tuple.None {
			return true, err
		}
	}
	return false, nil
}

// Literals calls visit with the literals of the graph, in ascending batches.
func (g Graph) Literals(visit func([]tuple.ID) error) error {
	triples, err := g.Triples()
	if err != nil {
		return err
	}
	const object = 2
	cursor := triples.Cursor(triples.Order(1 << object))
	defer cursor.Close()
	var batch []tuple.ID
	next := tuple.Literal
	for block := cursor.Seek([]tuple.ID{next}); block != nil; block = cursor.Next() {
		batch = batch[:0]
		for _, id := range block[0] {
			if id >= next {
				batch, next = append(batch, id), id+1
			}
		}
		if err := visit(batch); err != nil {
			return err
		}
	}
	return cursor.Err()
}
