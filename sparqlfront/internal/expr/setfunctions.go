package expr

import (
	"bytes"
	"slices"
	"unsafe"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// states holds a state for each group. The zero state is that of an empty group.
type states[S any] struct {
	env *Env
	of  []S
}

// cover makes room for some groups.
func (s *states[S]) cover(groups []int32) error {
	if len(groups) == 0 {
		return nil
	}
	more := int(slices.Max(groups)) + 1 - len(s.of)
	if more <= 0 {
		return nil
	}
	var state S
	if err := s.env.account.Charge(int64(more) * int64(unsafe.Sizeof(state))); err != nil {
		return err
	}
	s.of = append(s.of, make([]S, more)...)
	return nil
}

func (s *states[S]) get(group int) (state S) {
	if group < len(s.of) {
		state = s.of[group]
	}
	return state
}

// counts is COUNT, which passes over errors.
type counts struct{ states[int64] }

func (c *counts) add(groups []int32, ids []tuple.ID) error {
	if err := c.cover(groups); err != nil {
		return err
	}
	for i, group := range groups {
		if ids == nil || ids[i] != tuple.None {
			c.of[group]++
		}
	}
	return nil
}

func (c *counts) result(group int) (tuple.ID, error) {
	return c.env.terms.Intern(xsd.Int(c.get(group)).Term())
}

// samples is SAMPLE, which prefers a value to an error.
type samples struct{ states[tuple.ID] }

func (s *samples) add(groups []int32, ids []tuple.ID) error {
	if err := s.cover(groups); err != nil {
		return err
	}
	for i, group := range groups {
		// The greatest ID, so that the choice does not depend on the order of the rows.
		s.of[group] = max(s.of[group], ids[i])
	}
	return nil
}

func (s *samples) result(group int) (tuple.ID, error) { return s.get(group), nil }

// sums is SUM and AVG, which one member that is no number makes an error.
type sums struct {
	states[sum]
	average bool
}

type sum struct {
	total xsd.Value
	count int64
}

func (s *sum) add(v xsd.Value) {
	if s.count++; s.count == 1 {
		s.total = xsd.Int(0)
	}
	s.total = xsd.Add(s.total, v)
}

func (s *sums) add(groups []int32, ids []tuple.ID) error {
	if err := s.cover(groups); err != nil {
		return err
	}
	return s.env.eachTerm(ids[:len(groups)], func(i int, term rdf.Term) error {
		s.of[groups[i]].add(xsd.Of(term))
		return nil
	})
}

func (s *sums) addValues(groups []int32, values []xsd.Value) error {
	if err := s.cover(groups); err != nil {
		return err
	}
	for i, group := range groups {
		s.of[group].add(values[i])
	}
	return nil
}

func (s *sums) result(group int) (tuple.ID, error) {
	state := s.get(group)
	if state.count == 0 {
		state.total = xsd.Int(0)
	} else if s.average {
		state.total = xsd.Divide(state.total, xsd.Int(state.count))
	}
	return s.env.terms.Intern(state.total.Term())
}

// extremes is MIN and MAX. They follow ORDER BY, where an error comes first.
type extremes struct {
	states[extreme]
	greatest bool
	key      []byte
}

type extreme struct {
	id  tuple.ID
	key []byte
}

func (x *extremes) add(groups []int32, ids []tuple.ID) error {
	if err := x.cover(groups); err != nil {
		return err
	}
	return x.env.eachTerm(ids[:len(groups)], func(i int, term rdf.Term) error {
		best := &x.of[groups[i]]
		x.key = appendKey(x.key[:0], xsd.Of(term), x.greatest)
		if order := bytes.Compare(x.key, best.key); best.key != nil && (order > 0 || order == 0 && ids[i] >= best.id) {
			return nil
		}
		before := cap(best.key)
		best.id, best.key = ids[i], append(best.key[:0], x.key...)
		return x.env.account.Charge(int64(cap(best.key) - before))
	})
}

func (x *extremes) result(group int) (tuple.ID, error) { return x.get(group).id, nil }

// concatenations is GROUP_CONCAT, which joins the STR of each member.
type concatenations struct {
	states[concatenation]
	separator string
}

type concatenation struct {
	text            []byte
	started, failed bool
}

func (c *concatenations) add(groups []int32, ids []tuple.ID) error {
	if err := c.cover(groups); err != nil {
		return err
	}
	return c.env.eachTerm(ids[:len(groups)], func(i int, term rdf.Term) error {
		state, text := &c.of[groups[i]], str(term)
		if state.failed = state.failed || !text.Known(); state.failed {
			return nil
		}
		if err := c.env.account.Charge(int64(len(c.separator) + len(text.String()))); err != nil {
			return err
		}
		if state.started {
			state.text = append(state.text, c.separator...)
		}
		state.text, state.started = append(state.text, text.String()...), true
		return nil
	})
}

func (c *concatenations) result(group int) (tuple.ID, error) {
	if state := c.get(group); !state.failed {
		return c.env.terms.Intern(rdf.Term(`"` + string(state.text) + `"`))
	}
	return tuple.None, nil
}

// eachTerm visits the terms of some IDs, which it decodes a batch at a time.
func (e *Env) eachTerm(ids []tuple.ID, visit func(i int, term rdf.Term) error) error {
	for from := 0; from < len(ids); from += maxBatchRows {
		part := ids[from:min(from+maxBatchRows, len(ids))]
		if err := e.terms.Decode(part, resize(&e.decoded, len(part))); err != nil {
			return err
		}
		for i, term := range e.decoded {
			if err := visit(from+i, term); err != nil {
				return err
			}
		}
	}
	return nil
}
