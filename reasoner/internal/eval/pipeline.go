package eval

import (
	"cmp"
	"errors"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/cost"
)

// A pipeline is a rule compiled for one way of using it.
type pipeline struct {
	rule  ast.Rule
	steps []*step
	head  []operand
	slots int
	// distinct says that no head comes out twice.
	distinct bool
	// fork is the step from which on batches are shared out among the cores.
	fork int
	// size estimates the relation that the last step reads.
	size float64
}

// A shape is a way of using a rule.
type shape struct {
	// called says that the pipeline is supplied with values for the bound
	// arguments of the head. It returns those, and then the wanted ones.
	called        bool
	bound, wanted uint64
	// trigger is the literal that is supplied with new tuples, if any.
	trigger int
}

type stepKind uint8

const (
	readSupplied stepKind = iota // the tuples that the pipeline is given
	readRelation
	readStable  // a relation of the rule's own component, without its newest tuples
	readGrowing // the same, with them
	callView
	callBuiltin
	foldAggregate
	compareValues
	calculateValue
)

// A step evaluates one literal, or one operator within a literal.
type step struct {
	kind    stepKind
	literal ast.Literal
	// Estimates: of the rows that leave, and of the work that a view takes for one binding.
	rows, work float64

	// args are an atom's arguments; or operands, then the result if there is one.
	args    []argument
	node    *node
	negated bool
	// intersects says that the next step only tests the one value that this binds.
	intersects bool
	comparator ast.Comparator
	operator   ast.Operator
	elements   []*pipeline // of an aggregate

	// carry has the slots that came in and that later steps read.
	carry []int
	// thin, if set, has all slots that go out, which are worth searching for repeats.
	thin []int
}

// An operand is the column in a slot, or else a constant.
type operand struct {
	slot     int
	constant tuple.ID
}

const (
	noSlot = -1
	// unit fills the one column of a tuple that has no values.
	unit tuple.ID = 1
)

type argument struct {
	operand
	known  bool // before the step
	wanted bool // not known, and read after the step
}

var errUnsafe = errors.New("a rule cannot be evaluated: a literal needs arguments that nothing binds")

// pipeline returns r compiled for a shape. The relations that it reads are
// derived first, so that its order rests on their true sizes.
func (w *worker) pipeline(r *rule, s shape) (*pipeline, error) {
	if known, ok := r.pipelines.Load(s); ok {
		return known.(*pipeline), nil
	}
	plan := w.run.plan
	observed := map[*ast.Predicate]tuple.Stats{}
	for atom, kind := range r.Atoms() {
		n := plan.nodes[atom.Pred]
		if len(r.Body) == 1 && kind != ast.Aggregation || !n.derived() || n.view || r.owns(n) {
			continue
		}
		relation, err := w.relation(n)
		if err != nil {
			return nil, err
		}
		observed[n.pred] = relation.Stats()
	}
	plan.mu.Lock()
	defer plan.mu.Unlock()
	for pred, stats := range observed {
		plan.model.Observe(pred, stats)
	}
	p, err := plan.compile(r, s)
	if err != nil {
		return nil, err
	}
	known, _ := r.pipelines.LoadOrStore(s, p)
	return known.(*pipeline), nil
}

// owns reports whether n is derived together with the rule's head.
func (r *rule) owns(n *node) bool { return r.head != nil && r.head.component == n.component }

// alternatives returns the rules of a view compiled for a call. The short ones
// come first, and of those the likeliest to have a witness.
func (w *worker) alternatives(n *node, bound, wanted uint64) ([]*pipeline, error) {
	s := shape{called: true, bound: bound, wanted: wanted, trigger: cost.NoLiteral}
	n.mu.Lock()
	defer n.mu.Unlock()
	if known, ok := n.calls[s]; ok {
		return known, nil
	}
	pipelines := make([]*pipeline, len(n.rules))
	for i, r := range n.rules {
		var err error
		if pipelines[i], err = w.pipeline(r, s); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(pipelines, func(a, b *pipeline) int {
		return cmp.Or(cmp.Compare(len(a.steps), len(b.steps)), cmp.Compare(b.size, a.size))
	})
	if n.calls == nil {
		n.calls = map[shape][]*pipeline{}
	}
	n.calls[s] = pipelines
	return pipelines, nil
}
