package proof

import (
	"cmp"
	"errors"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// A proof by prp-trp is a path of links. A link can be a whole path of another
// transitive property, or of the same one backwards, since one step then converts
// all of it. Such an inner path may start at any node, so a search that tables
// each by itself is quadratic. This file makes it linear: inner paths that lie
// in the same outer ones compete, and only the first to reach a node goes on.

// A method is a way to search for paths.
type method uint8

const (
	framed     method = iota // shortest and linear, but fails with errTangled
	exhaustive               // shortest and quadratic, and fails with errTangled when out of patience
	hurried                  // linear: no link is a path
)

var errTangled = errors.New("the search for a shortest proof is too large")

const (
	// patience is how many entries an exhaustive search may make, if hurrying would help.
	patience = 1 << 20
	// maxFrames bounds the frames within one outermost path.
	maxFrames = 32
	// oneStep is what a rule costs with an asserted axiom. No conversion costs less.
	oneStep cost = 2
)

// A course is a property, followed from its subjects (near is 0) or its objects (2).
type course struct {
	property tuple.ID
	near     int
}

// courseOf returns the course of a call with one free end.
func courseOf(args []tuple.ID) course { return course{args[1], choose(args[0] == tuple.None, 2, 0)} }

// from returns the arguments of the call for the links that leave a node.
func (c course) from(node tuple.ID) (args [3]tuple.ID) {
	args[1], args[c.near] = c.property, node
	return args
}

// A frame is a path that is being extended, within those of its outer frames. What
// remains to be proved depends on the frame and the node reached, and on nothing else.
type frame struct {
	course
	outer *frame
	// asserted says that the property's transitivity is, and direct that one step
	// converts the path to a link of the outer one.
	asserted, direct bool
	relatives        *int // counts the frames of the outermost one
}

// A frameKey has either an outer frame, or the table and the node from which an
// outermost path starts.
type frameKey struct {
	course
	outer  *frame
	table  *table
	origin tuple.ID
}

// needless reports whether a path within the frame can be spliced into one that is
// already open, with a proof that is no longer.
func (f *frame) needless(c course) bool {
	return f.course == c || f.outer != nil && f.outer.course == c && f.outer.asserted && f.direct
}

// enter returns the frame of the path that an attempt at prp-trp extends by a link.
func (s *search) enter(a *attempt, c course) (*frame, error) {
	caller, start := a.table, a.plan.rule.head.args[c.near].under(a.bindings)
	key := frameKey{course: c, outer: caller.frame}
	if key.outer == nil {
		key.table, key.origin = caller, start
	}
	if f := s.frames[key]; f != nil {
		return f, nil
	}
	f := &frame{course: c, outer: key.outer, asserted: a.before.cost == a.plan.least, relatives: new(int)}
	if f.outer != nil {
		link := caller.call
		link.args, link.without = f.outer.from(start), s.transitivity
		f.direct, f.relatives = caller.entry-s.tables[link].entry < oneStep+1, f.outer.relatives
	}
	for outer := f.outer; outer != nil; outer = outer.outer {
		if outer.course == c { // paths could nest without end
			return nil, errTangled
		}
	}
	if *f.relatives++; *f.relatives > maxFrames {
		return nil, errTangled
	}
	s.frames[key] = f
	s.entries++
	return f, nil
}

// steer fits the call for an attempt's next premise to the path that it serves, if
// any. It may free one of the arguments.
func (s *search) steer(c *call, args []tuple.ID, a *attempt) (err error) {
	step, caller := &a.plan.steps[a.solved], a.table
	joins, isLink := step.link && a.plan.rule.bit == s.transitivity, caller.without&s.transitivity != 0
	switch {
	case joins && c.without == 0: // the path so far
		c.frame = caller.frame
	case joins && s.method == framed:
		near := choose(step.args[0] == a.plan.rule.head.args[0], 2, 0)
		args[2-near] = tuple.None
		c.frame, err = s.enter(a, courseOf(args))
	case step.converts && caller.frame != nil:
		if c.frame = caller.frame; c.frame.needless(courseOf(args)) {
			c.without |= s.transitivity
		}
	case (step.converts || step.renames) && (isLink || caller.frame != nil):
		if s.couldHurry = true; s.method != exhaustive {
			c.without |= s.transitivity
		}
	case s.hasPaths && c.relation == s.book.triples && c.without&s.transitivity == 0:
		err = s.loosen(c.world, args)
	}
	return err
}

// loosen frees one end of a call for a single triple of a transitive property. The
// search must fan out from the other end anyway, so that is the one that reaches less:
// in a tree, it goes towards the root.
func (s *search) loosen(in world, args []tuple.ID) error {
	if !isBound(args[0]) || !isBound(args[1]) || !isBound(args[2]) {
		return nil
	}
	if n, err := s.count(s.axiomWorld, [3]tuple.ID{args[1], vocab.RDFType, vocab.OWLTransitiveProperty}); n == 0 {
		return err
	}
	if stored, err := s.worlds[in].First([3]tuple.ID(args)); err != nil || stored[0] != tuple.None {
		return err
	}
	forward, forwardErr := s.count(in, course{args[1], 0}.from(args[0]))
	backward, backwardErr := s.count(in, course{args[1], 2}.from(args[2]))
	// A tie goes to the same node for a property and its inverse, which then share their tables.
	args[choose(cmp.Or(cmp.Compare(forward, backward), cmp.Compare(args[0], args[2])) < 0, 2, 0)] = tuple.None
	return cmp.Or(forwardErr, backwardErr)
}

func (p *Prover) count(in world, pattern [3]tuple.ID) (n int64, err error) {
	key := call{world: in, args: pattern}
	n, known := p.counts[key]
	if !known {
		if n, err = p.Count(in == allGraphs, pattern); err != nil {
			return 0, err
		}
		p.counts[key] = n
	}
	return n, nil
}
