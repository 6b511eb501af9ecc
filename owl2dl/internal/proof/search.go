package proof

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/scops/scops/internal/tuple"
)

// A cost is the number of steps below a conclusion, a shared one counted at each
// use. It is a float because that number can grow exponentially.
type cost float64

// turning is the cost of eq-sym, which only breaks ties. That lets the search
// follow an equality link by link, whichever way each was asserted.
const turning cost = 1.0 / (1 << 20)

// wildcard is an argument of a call for which one value is as good as another.
const wildcard = ^tuple.None

func isBound(id tuple.ID) bool { return id != tuple.None && id != wildcard }

// A call asks for the facts of a relation that match a pattern.
type call struct {
	relation *relation
	world    world
	without  ruleSet
	frame    *frame // of the path that its answers extend, or nil
	args     [3]tuple.ID
	more     string // the arguments past the third, which are always bound
}

// pattern returns the triple that a call asks for, with its wildcards free.
func (c call) pattern() (triple [3]tuple.ID) {
	for i, id := range c.args {
		if id != wildcard {
			triple[i] = id
		}
	}
	return triple
}

// A table has a call's answers so far, each with its cheapest proof.
type table struct {
	call
	// entry is the priority at which the call was first made. No proof of the goal
	// that uses one of the answers costs less than entry and the answer's cost.
	entry   cost
	answers []*answer
	waiting []*attempt
	// single says that one answer is all that the call can have or wants.
	single bool
}

func (t *table) finished() bool { return t.single && len(t.answers) > 0 }

// An answer is a fact. With no proof, it is asserted.
type answer struct {
	relation *relation
	args     []tuple.ID
	proof    *attempt
}

func (a *answer) cost() cost {
	if a == nil || a.proof == nil {
		return 0
	}
	return a.proof.cost
}

// An attempt is a rule at work for a table, with its first premises solved.
type attempt struct {
	table    *table
	plan     *plan
	solved   int
	bindings []tuple.ID
	cost     cost

	before  *attempt // with one premise fewer
	premise *answer  // the last one solved; nil if it was computed
}

// A search is Knuth's generalisation of Dijkstra's algorithm, run on the calls
// that the goal leads to. Attempts leave the agenda in order of cost, so the
// first proof of each answer is a cheapest one.
type search struct {
	*Prover
	tables map[call]*table
	known  map[tableRow]struct{}
	agenda agenda

	method method
	frames map[frameKey]*frame
	// couldHurry says that the method hurried would skip some of the work.
	couldHurry bool

	entries int // tables, answers and attempts, for the budget
	charged int64
}

// A tableRow is an answer of a table, or of any table of a frame.
type tableRow struct {
	table *table
	frame *frame
	args  [3]tuple.ID
}

const entryBytes = 160

// start returns the table of a goal, which any of some rules can answer.
func (s *search) start(rules []*rule, given map[string]tuple.ID) *table {
	goal := &table{single: true}
	for _, r := range rules {
		bindings, bound := make([]tuple.ID, len(r.variables)), make([]bool, len(r.variables))
		for i, variable := range r.variables {
			bindings[i], bound[i] = given[variable], given[variable] != tuple.None
		}
		plan := newPlan(r, bound, make([]bool, len(bound)))
		s.schedule(&attempt{table: goal, plan: plan, bindings: bindings, cost: plan.least}, nil)
	}
	return goal
}

// run works until the goal has an answer, or nothing more can be derived.
func (s *search) run(ctx context.Context, goal *table) error {
	for turn := 0; len(s.agenda) > 0 && !goal.finished(); turn++ {
		if turn%256 == 0 {
			if err := s.account(ctx); err != nil {
				return err
			}
		}
		m := s.agenda.pop()
		if m.attempt.table.finished() {
			continue
		}
		if m.premise != nil {
			m.attempt = m.attempt.extended(m.premise.args, m.premise)
		}
		if err := s.pursue(ctx, m.attempt); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) account(ctx context.Context) error {
	if s.method == exhaustive && s.couldHurry && s.entries > patience {
		return errTangled
	}
	more := int64(s.entries)*entryBytes - s.charged
	if err := s.Budget.Charge(more); err != nil {
		return err
	}
	s.charged += more
	return ctx.Err()
}

// extended returns the attempt with its next premise solved by a fact, or nil
// if the two do not fit.
func (a *attempt) extended(fact []tuple.ID, premise *answer) *attempt {
	next := *a
	next.solved, next.bindings, next.before, next.premise = a.solved+1, slices.Clone(a.bindings), a, premise
	if !unify(a.plan.steps[a.solved].args, fact, next.bindings) {
		return nil
	}
	next.cost += premise.cost()
	return &next
}

// pursue takes an attempt to its conclusion, or to the table of its next premise.
func (s *search) pursue(ctx context.Context, a *attempt) error {
	if a == nil {
		return nil
	}
	if a.solved == len(a.plan.steps) {
		head := a.plan.rule.head
		s.conclude(a.table, &answer{relation: head.relation, args: instance(head.args, a.bindings), proof: a})
		return nil
	}
	step := &a.plan.steps[a.solved]
	args := instance(step.args, a.bindings)
	if compute := step.relation.compute; compute != nil {
		return compute(a.table.world, args, func(fact []tuple.ID) {
			if next := a.extended(fact, nil); next != nil {
				s.schedule(next, nil)
			}
		})
	}
	for i := range args {
		if step.wild[i] {
			args[i] = wildcard
		}
	}
	c := call{relation: step.relation, world: a.table.world, without: step.without}
	if step.axiom {
		c.world = s.axiomWorld
	}
	if err := s.steer(&c, args, a); err != nil {
		return err
	}
	t, err := s.tableOf(ctx, c, args, a.table.entry+a.cost)
	if err != nil {
		return err
	}
	for _, known := range t.answers {
		s.schedule(a, known)
	}
	if !t.finished() {
		t.waiting = append(t.waiting, a)
	}
	return nil
}

func instance(args []term, bindings []tuple.ID) []tuple.ID {
	ids := make([]tuple.ID, len(args))
	for i, arg := range args {
		ids[i] = arg.under(bindings)
	}
	return ids
}

// tableOf returns the table of a call. A new one gets the asserted triples as
// answers, and an attempt for each rule that could give more.
func (s *search) tableOf(ctx context.Context, c call, args []tuple.ID, entry cost) (*table, error) {
	for _, id := range args[copy(c.args[:], args):] {
		c.more = string(binary.LittleEndian.AppendUint64([]byte(c.more), uint64(id)))
	}
	if t := s.tables[c]; t != nil {
		return t, nil
	}
	t := &table{call: c, entry: entry, single: !slices.Contains(args, tuple.None)}
	s.tables[c] = t
	s.entries++
	if c.relation == s.book.triples {
		for triple, err := range s.worlds[c.world].Matching(c.pattern()) {
			if err == nil && len(t.answers)%4096 == 4095 {
				err = s.account(ctx)
			}
			if err != nil {
				return nil, err
			}
			if s.conclude(t, &answer{relation: c.relation, args: triple[:]}); t.finished() {
				return t, nil
			}
		}
	}
	for _, r := range c.relation.rules {
		if r.bit&c.without != 0 || !mayMatch(r.head.args, args) {
			continue
		}
		bindings := make([]tuple.ID, len(r.variables))
		if p := s.planFor(r, args); p != nil && unify(r.head.args, args, bindings) {
			s.schedule(&attempt{table: t, plan: p, bindings: bindings, cost: p.least}, nil)
		}
	}
	return t, nil
}

// mayMatch is the part of unify that needs no bindings.
func mayMatch(args []term, values []tuple.ID) bool {
	for i, arg := range args {
		if !arg.isVariable() && isBound(values[i]) && arg.constant != values[i] {
			return false
		}
	}
	return true
}

// conclude adds an answer to a table, unless that has it already.
func (s *search) conclude(t *table, a *answer) {
	if !t.single {
		row := tableRow{table: t}
		if t.frame != nil {
			row = tableRow{frame: t.frame, args: [3]tuple.ID{1: t.args[1]}}
		}
		for i, id := range a.args {
			if t.args[i] == tuple.None {
				row.args[i] = id
			}
		}
		if _, repeated := s.known[row]; repeated {
			return
		}
		s.known[row] = struct{}{}
	}
	t.answers = append(t.answers, a)
	s.entries++
	for _, waiting := range t.waiting {
		s.schedule(waiting, a)
	}
}

// schedule puts an attempt on the agenda, with the answer to its next premise if any.
func (s *search) schedule(a *attempt, premise *answer) {
	if !a.table.finished() {
		s.entries++
		s.agenda.push(a.table.entry+a.cost+premise.cost(), move{a, premise})
	}
}
