package eval

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
)

const (
	// rankRows is the size of batch from which visiting its keys in order pays.
	rankRows = 48
	// sliceRows is the number of matches from which they are passed on in place.
	sliceRows = 256
)

// A join matches rows with sorted tuples. It keeps the rows that have a match,
// or those that have none, if nothing reads what it would bind.
type join struct {
	output
	reader  reader
	negated bool
	stored  bool // what it reads counts as scanned

	keys   projection // the leading columns, which are known
	key    []tuple.ID
	checks []check
	binds  []bind
	// width is the number of columns that matter. Of tuples that agree in
	// these, one is enough.
	width, arity int

	order   []int32 // of the input rows by key; empty if they are nearly in order
	matched []bool

	// matches has a row of block for each picked row whose binds are not yet set.
	matches []int
	block   tuple.Columns
	loads   int
}

// A check compares a column with a known operand, or else with an earlier column.
type check struct {
	column, earlier int
	argument
}

type bind struct {
	column, slot int
	values       []tuple.ID
}

// newJoin returns a join for tuples whose columns stand for args.
func newJoin(out output, args []argument, negated bool) *join {
	j := &join{output: out, negated: negated, arity: len(args)}
	var keys []operand
	for column, arg := range args {
		earlier := slices.Index(args, arg)
		switch {
		case arg.known && column == len(keys):
			keys = append(keys, arg.operand)
		case arg.known || earlier < column:
			j.checks = append(j.checks, check{column, earlier, arg})
		case arg.wanted:
			j.binds = append(j.binds, bind{column: column, slot: arg.slot})
		default:
			continue
		}
		j.width = column + 1
	}
	j.keys, j.key = project(keys), make([]tuple.ID, len(keys))
	return j
}

// push joins with what the reader was set up with.
func (j *join) push(in *batch) error {
	j.prepare(in)
	return j.match(in)
}

// pushRuns joins with each of some disjoint runs. A negation takes only one.
func (j *join) pushRuns(in *batch, runs ...tuple.Columns) error {
	j.prepare(in)
	for _, run := range runs {
		j.reader.load(run)
		if err := j.match(in); err != nil {
			return err
		}
	}
	return nil
}

func (j *join) prepare(in *batch) {
	keys := j.keys.of(in)
	if j.order = j.order[:0]; len(keys) > 0 && in.rows >= rankRows && isScattered(keys[0]) {
		j.order = j.worker.sorter.Rank(keys[0], j.order)
	}
}

// isScattered reports whether ids often step back.
func isScattered(ids []tuple.ID) bool {
	allowed := len(ids) / 32
	for i := 1; i < len(ids); i++ {
		if ids[i] < ids[i-1] {
			if allowed--; allowed < 0 {
				return true
			}
		}
	}
	return false
}

// visit returns the row to take in turn i, and sets the key from it.
func (j *join) visit(i int) int32 {
	row := int32(i)
	if len(j.order) > 0 {
		row = j.order[i]
	}
	for k, column := range j.keys.columns {
		j.key[k] = column[row]
	}
	return row
}

func (j *join) match(in *batch) error {
	if err := j.worker.spend(in.rows, j.stored); err != nil {
		return err
	}
	if len(j.binds) == 0 {
		return j.test(in)
	}
	j.picked, j.matches = j.picked[:0], j.matches[:0]
	for b := range j.binds {
		j.binds[b].values = j.binds[b].values[:0]
	}
	for i := range in.rows {
		row := j.visit(i)
		for from, to := j.reader.find(j.key); from < to; from, to = j.advance(to) {
			if err := j.expand(in, row, from, to); err != nil {
				return err
			}
		}
	}
	if err := j.reader.err(); err != nil {
		return err
	}
	return j.flush(in)
}

func (j *join) test(in *batch) error {
	j.matched = resize(j.matched, in.rows)
	if len(j.key) == 1 && len(j.checks) == 0 {
		j.reader.findEach(j.keys.columns[0], j.order, j.matched)
	} else if err := j.testEach(in); err != nil {
		return err
	}
	if err := j.reader.err(); err != nil {
		return err
	}
	return j.sendWhere(in, j.matched, !j.negated)
}

// testEach finds which rows have a match, for any key and checks.
func (j *join) testEach(in *batch) error {
	for i := range in.rows {
		row := j.visit(i)
		from, to := j.reader.find(j.key)
		for len(j.checks) > 0 && from < to && !j.passes(in, row, from) {
			if from++; from == to {
				if err := j.worker.spend(to, j.stored); err != nil {
					return err
				}
				from, to = j.advance(to)
			}
		}
		j.matched[row] = from < to
	}
	return nil
}

// advance returns the matches of the key that follow those ending at to.
func (j *join) advance(to int) (int, int) {
	r := &j.reader
	if !r.continues(len(j.key), to) {
		return 0, 0
	}
	if j.width == j.arity || r.block[j.width-1][to-1] == ^tuple.None {
		return r.more(j.key)
	}
	// Skip what differs only in columns that do not matter: it may be many blocks.
	start := make([]tuple.ID, j.width)
	for k := range start {
		start[k] = r.block[k][to-1]
	}
	start[j.width-1]++
	return r.resume(start, len(j.key))
}

func (j *join) passes(in *batch, row int32, at int) bool {
	for _, c := range j.checks {
		want := c.constant
		if !c.known {
			want = j.reader.block[c.earlier][at]
		} else if c.slot != noSlot {
			want = in.columns[c.slot][row]
		}
		if j.reader.block[c.column][at] != want {
			return false
		}
	}
	return true
}

// expand pairs one row with the tuples [from, to) of the reader's block.
func (j *join) expand(in *batch, row int32, from, to int) error {
	if j.loads != j.reader.loads {
		j.settle()
		j.block, j.loads = j.reader.block, j.reader.loads
	}
	if len(j.checks) > 0 || j.width < j.arity {
		return j.sift(in, row, from, to)
	}
	if to-from >= sliceRows || in.rows == 1 {
		return j.sendSlices(in, row, from, to)
	}
	if len(j.picked)+to-from > batchRows {
		if err := j.flush(in); err != nil {
			return err
		}
	}
	picked, matches := j.picked, j.matches
	for ; from < to; from++ {
		picked, matches = append(picked, row), append(matches, from)
	}
	j.picked, j.matches = picked, matches
	return nil
}

// sift is expand where tuples must be checked, or some can be skipped.
func (j *join) sift(in *batch, row int32, from, to int) error {
	steps := 0
	for ; from < to; steps++ {
		if j.passes(in, row, from) {
			j.picked, j.matches = append(j.picked, row), append(j.matches, from)
		}
		if len(j.picked) == batchRows {
			if err := j.flush(in); err != nil {
				return err
			}
		}
		end := to
		for _, column := range j.block[len(j.key):j.width] {
			end = tuple.RunEnd(column, from, end)
		}
		from = end
	}
	if len(j.checks) == 0 {
		return nil // flush counts them
	}
	return j.worker.spend(steps, j.stored)
}

func (j *join) sendSlices(in *batch, row int32, from, to int) error {
	if err := j.flush(in); err != nil {
		return err
	}
	for ; from < to; from += batchRows {
		n := min(to-from, batchRows)
		for _, b := range j.binds {
			j.out.columns[b.slot] = j.block[b.column][from : from+n]
		}
		if err := j.worker.spend(n, j.stored); err != nil {
			return err
		}
		if err := j.sendRepeated(in, row, n); err != nil {
			return err
		}
	}
	return nil
}

// settle copies the values of the pending matches out of their block.
func (j *join) settle() {
	if len(j.matches) == 0 {
		return
	}
	for i := range j.binds {
		b := &j.binds[i]
		done := len(b.values)
		b.values = slices.Grow(b.values, len(j.matches))[:done+len(j.matches)]
		from, to := j.block[b.column], b.values[done:]
		for k, at := range j.matches {
			to[k] = from[at]
		}
	}
	j.matches = j.matches[:0]
}

func (j *join) flush(in *batch) error {
	if len(j.picked) == 0 {
		return nil
	}
	j.settle()
	for i, b := range j.binds {
		j.out.columns[b.slot], j.binds[i].values = b.values, b.values[:0]
	}
	if err := j.worker.spend(len(j.picked), j.stored); err != nil {
		return err
	}
	return j.send(in)
}

// accessOrder picks the order in which to read a relation: the known columns
// first, and if possible the wanted ones next, so that the rest can be skipped.
func accessOrder(order func(bound uint64) []int, args []argument) []int {
	known, wanted := positions(args, isKnown), positions(args, isWanted)
	plain := order(known)
	if wanted == 0 || known|wanted == 1<<len(args)-1 {
		return plain
	}
	if better := order(known | wanted); keyLength(better, args) >= keyLength(plain, args) {
		return better
	}
	return plain
}

func keyLength(order []int, args []argument) int {
	n := 0
	for n < len(order) && args[order[n]].known {
		n++
	}
	return n
}

func permuted(args []argument, order []int) []argument {
	moved := make([]argument, len(order))
	for i, column := range order {
		moved[i] = args[column]
	}
	return moved
}
