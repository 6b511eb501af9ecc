package proof

import (
	"cmp"
	"slices"
)

// A move is an attempt to pursue, first extended by a premise if it has one.
type move struct {
	attempt *attempt
	premise *answer
}

// An agenda gives out moves by priority, and equal ones in the order they came.
// Few priorities are waiting at any time, so it keeps a queue for each.
type agenda []queue // the cheapest last

type queue struct {
	priority cost
	moves    []move
}

func (a *agenda) push(priority cost, m move) {
	at, found := slices.BinarySearchFunc(*a, priority, func(q queue, p cost) int { return cmp.Compare(p, q.priority) })
	if !found {
		*a = slices.Insert(*a, at, queue{priority: priority})
	}
	(*a)[at].moves = append((*a)[at].moves, m)
}

func (a *agenda) pop() move {
	q := &(*a)[len(*a)-1]
	m := q.moves[0]
	if q.moves = q.moves[1:]; len(q.moves) == 0 {
		*a = (*a)[:len(*a)-1]
	}
	return m
}
