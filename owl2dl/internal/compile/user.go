package compile

import (
	"cmp"
	"maps"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/reasoner"
)

// UserRules is the user's rules, on the IDs of one database. A predicate whose
// Key is a tuple.ID is that class or property; any other is the user's own.
// A nil *UserRules has none.
type UserRules struct {
	rules       []reasoner.Rule
	byHead      map[key][]reasoner.Rule
	auxiliaries []*reasoner.Predicate
	numbers     map[*reasoner.Predicate]tuple.ID // places in auxiliaries
	computing   bool
}

// NewUserRules files rules by their heads.
func NewUserRules(rules []reasoner.Rule) *UserRules {
	u := &UserRules{rules: rules, byHead: map[key][]reasoner.Rule{}, numbers: map[*reasoner.Predicate]tuple.ID{}}
	number := func(a atom) {
		_, isTerm := a.Pred.Key.(tuple.ID)
		if _, known := u.numbers[a.Pred]; !isTerm && !known {
			u.numbers[a.Pred] = tuple.ID(len(u.auxiliaries))
			u.auxiliaries = append(u.auxiliaries, a.Pred)
		}
	}
	for _, rule := range rules {
		number(rule.Head)
		for a := range rule.Atoms() {
			number(a)
		}
		head, _ := u.resolve(rule.Head)
		u.byHead[head] = append(u.byHead[head], rule)
		u.computing = u.computing || !isPlain(rule) || slices.ContainsFunc(rule.Head.Args, func(t term) bool { return t.Const.Kind() == tuple.Literal })
	}
	return u
}

// All returns the rules as they were given.
func (u *UserRules) All() []reasoner.Rule {
	if u == nil {
		return nil
	}
	return u.rules
}

// Heads returns, sorted, the classes and the properties that rules derive.
func (u *UserRules) Heads() (classes, properties []tuple.ID) {
	for _, k := range u.heads() {
		switch k.role {
		case class:
			classes = append(classes, k.term)
		case given:
			properties = append(properties, k.term)
		}
	}
	return classes, properties
}

func (u *UserRules) heads() []key {
	if u == nil {
		return nil
	}
	return slices.SortedFunc(maps.Keys(u.byHead), func(a, b key) int {
		return cmp.Or(cmp.Compare(a.term, b.term), cmp.Compare(a.role, b.role))
	})
}

// computes reports whether some rule may make a literal.
func (u *UserRules) computes() bool { return u != nil && u.computing }

// resolve returns the predicate of the program that an atom is about, and its arguments.
func (u *UserRules) resolve(a atom) (key, []term) {
	id, isTerm := a.Pred.Key.(tuple.ID)
	switch {
	case !isTerm:
		return key{role: auxiliary, term: u.numbers[a.Pred]}, a.Args
	case len(a.Args) == 1:
		return key{role: class, term: id}, a.Args
	case id == vocab.RDFType && !a.Args[1].IsVar():
		return key{role: class, term: a.Args[1].Const}, a.Args[:1]
	}
	return key{role: given, term: id}, a.Args
}

// isPlain reports whether a rule only joins, which it can do on representatives.
func isPlain(rule reasoner.Rule) bool {
	return !slices.ContainsFunc(rule.Body, func(l reasoner.Literal) bool { return l.Kind != reasoner.Positive })
}

// IsMonotone reports whether a rule neither negates nor aggregates.
func IsMonotone(rule reasoner.Rule) bool {
	for _, kind := range rule.Atoms() {
		if kind != reasoner.Positive {
			return false
		}
	}
	return true
}

// userRules adds the user's rules for a head. One that counts, negates or
// compares reads names, as SPARQL does.
func (b *builder) userRules(head key) {
	outer := b.graph
	b.graph = reasoner.Var("_rG")
	filed := head
	if head.role == link {
		filed.role = given
	}
	for _, rule := range b.User.byHead[filed] {
		plain := isPlain(rule)
		onRepresentatives := func(t term) term {
			if !t.IsVar() {
				return b.constant(t.Const)
			} else if plain {
				return t
			}
			return b.represented(t)
		}
		compiled := rule.MapAtoms(func(a atom) atom {
			if !plain {
				return b.shownAtom(a)
			}
			k, args := b.User.resolve(a)
			if k == (key{role: given, term: vocab.RDFType}) {
				k = key{role: typed}
			} else if k.role == given && b.isClosed(k.term) {
				k.role = closed
			}
			return b.apply(k, args...).MapTerms(onRepresentatives)
		})
		_, args := b.User.resolve(rule.Head)
		compiled.Head = b.apply(head, atom{Args: args}.MapTerms(onRepresentatives).Args...)
		b.add(compiled)
	}
	b.graph = outer
}

func (b *builder) shownAtom(a atom) atom {
	k, args := b.User.resolve(a)
	return b.apply(key{role: shown, term: k.term, of: k.role}, args...)
}

// MatchUser returns the literals that hold when the body of a user's rule does.
func (s *Source) MatchUser(body []reasoner.Literal) ([]reasoner.Literal, error) {
	b := s.open()
	rule := reasoner.Rule{Body: body}.MapAtoms(b.shownAtom)
	return rule.Body, b.close()
}

func (b *builder) shownRule(k key) {
	args := make([]term, b.predicate(k).Arity-b.graphColumns())
	for i := range args {
		args[i] = numbered("X", i+1)
	}
	switch k.of {
	case class:
		b.match([]Pattern{{args[0], reasoner.Const(vocab.RDFType), reasoner.Const(k.term), b.graph}}, testAlways)
	case given:
		b.match([]Pattern{{args[0], reasoner.Const(k.term), args[1], b.graph}}, testAlways)
	default:
		b.require(b.about(auxiliary, k.term, atom{Args: args}.MapTerms(b.represented).Args...))
	}
	b.rule(b.apply(k, args...))
}
