package proof

// A move is an attempt to pursue, first extended by a premise if it has one.
type move struct {
	priority cost
	serial   int // keeps equal moves in order, and with that the proof the same
	attempt  *attempt
	premise  *answer
}

// An agenda is a heap of moves, the cheapest first.
type agenda []move

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(m any)   { *a = append(*a, m.(move)) }

func (a agenda) Less(i, j int) bool {
	return a[i].priority < a[j].priority || a[i].priority == a[j].priority && a[i].serial < a[j].serial
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
