package eval

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// An intersect binds one variable that two atoms share. The values that each
// allows leapfrog over one another, so a row costs about as much as the shorter
// list, and the pairs that a cyclic body would throw away are never made.
type intersect struct {
	output
	sides  [2]side
	slot   int
	values []tuple.ID
	order  []int32
}

// A side lists the last column of the tuples that start with a key.
type side struct {
	reader   reader
	stored   bool
	keys     projection
	key      []tuple.ID // with room for one more value
	from, to int
}

// openIntersect fuses two steps, or returns nil if their relations cannot be
// read with the shared variable last.
func (s *stage) openIntersect(first, second *step) (operator, error) {
	shared := first.args[slices.IndexFunc(first.args, func(a argument) bool { return !a.known })].operand
	x := &intersect{slot: shared.slot}
	w := s.chain.worker
	for i, step := range []*step{first, second} {
		relation, err := w.relation(step.node)
		if err != nil {
			return nil, err
		}
		order := relation.Order(positions(step.args, func(a argument) bool { return a.operand != shared }))
		args := permuted(step.args, order)
		last := len(args) - 1
		if args[last].operand != shared {
			return nil, nil
		}
		side := &x.sides[i]
		side.keys, side.key, side.stored = project(operandsOf(args[:last])), make([]tuple.ID, last, last+1), !step.node.derived()
		if err := w.open(&side.reader, step.node, relation, order); err != nil {
			return nil, err
		}
	}
	carry := slices.DeleteFunc(slices.Clone(second.carry), func(slot int) bool { return slot == shared.slot })
	x.output = s.chain.output(s.index+1, carry)
	return x, nil
}

func (x *intersect) push(in *batch) error {
	a, b := &x.sides[0], &x.sides[1]
	lead := a.keys.of(in)[0]
	b.keys.of(in)
	ranked := in.rows >= rankRows && isScattered(lead) && isScattered(b.keys.columns[0])
	if ranked {
		x.order = x.worker.sorter.Rank(lead, x.order)
	}
	x.picked, x.values = x.picked[:0], x.values[:0]
	for i := range in.rows {
		row := int32(i)
		if ranked {
			row = x.order[i]
		}
		if a.open(row) && b.open(row) {
			if err := x.leapfrog(in, row); err != nil {
				return err
			}
		}
	}
	for i := range x.sides {
		if err := x.sides[i].reader.err(); err != nil {
			return err
		}
		if err := x.worker.spend(in.rows, x.sides[i].stored); err != nil {
			return err
		}
	}
	return x.flush(in)
}

func (x *intersect) leapfrog(in *batch, row int32) error {
	a, b := &x.sides[0], &x.sides[1]
	for leaps, value := 1, a.value(); b.seek(value); leaps++ {
		if leaps%batchRows == 0 {
			if err := x.worker.spend(batchRows, a.stored); err != nil {
				return err
			}
		}
		next := b.value()
		if next == value {
			x.picked, x.values = append(x.picked, row), append(x.values, value)
			if len(x.picked) == batchRows {
				if err := x.flush(in); err != nil {
					return err
				}
			}
			next++
		}
		if next == tuple.None || !a.seek(next) {
			break
		}
		value = a.value()
	}
	return nil
}

func (x *intersect) flush(in *batch) error {
	x.out.columns[x.slot], x.values = x.values, x.values[:0]
	return x.send(in)
}

func (s *side) open(row int32) bool {
	for k, column := range s.keys.columns {
		s.key[k] = column[row]
	}
	s.from, s.to = s.reader.find(s.key)
	return s.from < s.to
}

func (s *side) value() tuple.ID { return s.reader.block[len(s.key)][s.from] }

// seek moves to the first value that is at least id.
func (s *side) seek(id tuple.ID) bool {
	s.from = tuple.Gallop(s.reader.block[len(s.key)], s.from, s.to, id)
	if s.from == s.to && s.reader.continues(len(s.key), s.to) {
		s.from, s.to = s.reader.resume(append(s.key, id), len(s.key))
	}
	return s.from < s.to
}

func operandsOf(args []argument) []operand {
	operands := make([]operand, len(args))
	for i, arg := range args {
		operands[i] = arg.operand
	}
	return operands
}
