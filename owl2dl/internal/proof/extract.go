package proof

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

// An extraction turns answers into steps, premises first.
type extraction struct {
	steps   []Step
	facts   []*answer // of each step
	visited map[*answer]int
	alike   map[string]int // several tables can hold one fact with one proof
}

func (p *Prover) extract(goal *table, shortest bool) (*Proof, error) {
	if !goal.finished() {
		return nil, ErrNoProof
	}
	e := extraction{visited: map[*answer]int{}, alike: map[string]int{}}
	conclusion := goal.answers[0]
	if !conclusion.relation.shown {
		conclusion = conclusion.proof.premise
	}
	e.walk(conclusion)
	var ids []tuple.ID
	for _, fact := range e.facts {
		ids = append(ids, fact.args...)
	}
	terms := make([]rdf.Term, len(ids))
	if err := p.Terms.Decode(ids, terms); err != nil {
		return nil, err
	}
	for i, fact := range e.facts {
		step, args := &e.steps[i], terms[:len(fact.args)]
		terms = terms[len(args):]
		switch name, _, isOwn := strings.Cut(fact.relation.name, "/"); {
		case isOwn:
			step.Predicate, step.Arguments = name, args
		case name == "spelling":
			step.Triple = Terms{args[0], rdf.Term(vocab.Term(vocab.OWLSameAs)), args[1]}
		case len(args) > 0:
			step.Triple = args
		}
		for k, premise := range step.Premises {
			step.Premises[k] = len(e.steps) - 1 - premise
		}
	}
	slices.Reverse(e.steps)
	return &Proof{Entailed: true, Shortest: shortest, Steps: e.steps}, nil
}

// walk gives each fact under a goal its step. It keeps its own stack, because a
// proof can be as deep as the data is large.
func (e *extraction) walk(goal *answer) {
	type visit struct {
		fact     *answer
		premises []*answer
		entered  bool
	}
	for stack := []visit{{fact: goal}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		switch _, done := e.visited[top.fact]; {
		case done:
			stack = stack[:len(stack)-1]
		case top.entered || top.fact.proof == nil:
			e.add(top.fact, top.premises)
		default:
			top.premises, top.entered = appendPremises(nil, top.fact), true
			for _, premise := range top.premises {
				stack = append(stack, visit{fact: premise})
			}
		}
	}
}

func (e *extraction) add(fact *answer, premises []*answer) {
	step := Step{Rule: assertedRule}
	if fact.proof != nil {
		step.Rule, step.Text = fact.proof.plan.rule.name, fact.proof.plan.rule.text
	}
	for _, premise := range premises {
		step.Premises = append(step.Premises, e.visited[premise])
	}
	key := fmt.Sprint(fact.relation.name, fact.args, step.Rule, step.Premises)
	at, ok := e.alike[key]
	if !ok {
		at, e.steps, e.facts = len(e.steps), append(e.steps, step), append(e.facts, fact)
	}
	e.visited[fact], e.alike[key] = at, at
}

// appendPremises lists the premises of a derived fact in the order of its rule,
// with those of a list relation in that relation's place.
func appendPremises(shown []*answer, fact *answer) []*answer {
	written := make([]*answer, len(fact.proof.plan.steps))
	for a := fact.proof; a.before != nil; a = a.before {
		written[a.plan.steps[a.before.solved].position] = a.premise
	}
	for _, premise := range written {
		switch {
		case premise == nil:
		case premise.relation.shown:
			shown = append(shown, premise)
		default:
			shown = appendPremises(shown, premise)
		}
	}
	return shown
}
