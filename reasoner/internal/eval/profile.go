package eval

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/scops/scops/reasoner/internal/ast"
)

// A Profile tells what a run did.
type Profile struct {
	// Derived counts the facts that rules produced, with the bindings that were
	// passed to views. Scanned counts stored tuples read or looked for.
	Derived, Scanned int64
	// Rules is empty unless the run was asked to measure.
	Rules []RuleProfile
}

// A RuleProfile is a rule that ran, with its steps in order.
type RuleProfile struct {
	Rule  ast.Rule
	Steps []StepProfile
}

// A StepProfile is a step, with the rows that left it and the time spent in it.
type StepProfile struct {
	Operator  string
	Literals  []ast.Literal // none for the bindings of a call
	Estimated float64
	Rows      int64
	Time      time.Duration
}

type profile struct {
	mu    sync.Mutex
	of    map[*pipeline][]meter
	order []*pipeline
}

// A meter counts what enters a stage, and the time until its push returns.
type meter struct{ rows, nanoseconds atomic.Int64 }

func (m *meter) measure(o operator, in *batch) error {
	start := time.Now()
	m.rows.Add(int64(in.rows))
	err := o.push(in)
	m.nanoseconds.Add(int64(time.Since(start)))
	return err
}

func (p *profile) meters(of *pipeline) []meter {
	if p == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.of[of] == nil {
		p.of[of], p.order = make([]meter, len(of.steps)+1), append(p.order, of)
	}
	return p.of[of]
}

// Profile describes a run that has been closed.
func (r *Run) Profile() Profile {
	result := Profile{Derived: r.derived.Load(), Scanned: r.scanned.Load()}
	if r.profile != nil {
		for _, p := range r.profile.order {
			result.Rules = append(result.Rules, RuleProfile{p.rule, describe(p.steps, r.profile.of[p])})
		}
	}
	return result
}

func describe(steps []*step, meters []meter) []StepProfile {
	var described []StepProfile
	for to := 0; to < len(steps); {
		from, s := to, steps[to]
		d := StepProfile{Operator: s.name()}
		if s.kind != readSupplied || s.literal.Atom.Pred != nil {
			d.Literals = []ast.Literal{s.literal}
		}
		to = from + 1
		if s.intersects && meters[to].rows.Load() == 0 {
			d.Operator, d.Literals, to = "intersect", append(d.Literals, steps[to].literal), to+1
		}
		for s.kind >= foldAggregate && to < len(steps) && steps[to].literal.Right == s.literal.Right {
			to++ // another operator of the same literal
		}
		d.Estimated, d.Rows = steps[to-1].rows, meters[to].rows.Load()
		d.Time = time.Duration(max(meters[from].nanoseconds.Load()-meters[to].nanoseconds.Load(), 0))
		described = append(described, d)
	}
	return described
}

func (s *step) name() string {
	switch {
	case s.kind == foldAggregate:
		return "aggregate"
	case s.kind == compareValues:
		return "filter"
	case s.kind == calculateValue:
		return "assign"
	case s.kind == callBuiltin:
		return "builtin"
	case s.negated:
		return "absent"
	case s.kind == readSupplied:
		return "scan"
	case !slices.ContainsFunc(s.args, isWanted):
		return "exists"
	case s.kind == callView:
		return "call"
	case !slices.ContainsFunc(s.args, isKnown):
		return "scan"
	}
	return "join"
}
