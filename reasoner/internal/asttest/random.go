package asttest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Sample is a random safe, stratified program with a finite model, in the
// syntax that gringo reads too.
type Sample struct {
	Rules, Facts string
	// Queries has two atoms for each derived predicate.
	Queries []Query
}

// A Query is an atom, in parts.
type Query struct {
	Predicate string
	Args      []string
}

func (q Query) String() string {
	if len(q.Args) == 0 {
		return q.Predicate
	}
	return q.Predicate + "(" + strings.Join(q.Args, ",") + ")"
}

// Random returns the sample of a seed. Every predicate's name starts with
// prefix, so that samples can share one run of another system.
func Random(seed uint64, prefix string) Sample {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0x5c095))}
	g.constants = [][]string{{"0", "1", "2"}, {"0", "1", "2", "3", "4"}, {"0", "1", "-2", "a", `"s"`}}[g.IntN(3)]
	for i := range 3 {
		g.predicates = append(g.predicates, predicate{fmt.Sprint(prefix, "e", i), 1 + (i+1)%3, 0})
	}
	stored := len(g.predicates)
	for i, stratum := 0, 1; i < 3 || i < 8 && g.IntN(5) > 0; i, stratum = i+1, stratum+min(g.IntN(3), 1) {
		g.predicates = append(g.predicates, predicate{fmt.Sprint(prefix, "p", i), []int{0, 1, 1, 1, 2, 2, 2, 2, 3}[g.IntN(9)], stratum})
	}
	var s Sample
	for i, p := range g.predicates {
		facts := 0
		if g.IntN(5) == 0 {
			facts = 2
		}
		if i < stored {
			facts = (1 + g.IntN(6)*p.arity) * min(g.IntN(15), 1)
		}
		for range facts {
			s.Facts += g.atom(p, g.constant).String() + ".\n"
		}
		if i < stored {
			continue
		}
		for range 1 + g.IntN(3) {
			s.Rules += g.rule(p)
		}
		for range 2 {
			s.Queries = append(s.Queries, g.atom(p, func() string { return g.pick("X", "Y", "Z", "_", g.constant(), g.constant(), g.constant()) }))
		}
	}
	return s
}

type predicate struct {
	name           string
	arity, stratum int
}

type generator struct {
	*rand.Rand
	constants  []string
	predicates []predicate // by stratum

	// Of the rule in hand:
	head  predicate
	bound []string
}

func (g *generator) pick(options ...string) string { return options[g.IntN(len(options))] }
func (g *generator) constant() string              { return g.pick(g.constants...) }
func (g *generator) sign() string                  { return g.pick("<", "<=", "=", "!=", "!=", ">=", ">") }

// known returns a bound variable, or now and then a constant.
func (g *generator) known() string {
	if len(g.bound) == 0 || g.IntN(8) == 0 {
		return g.constant()
	}
	return g.pick(g.bound...)
}

// nearKnown returns a known term, and to a variable it may add an offset.
func (g *generator) nearKnown() string {
	known := g.known()
	if slices.Contains(g.bound, known) {
		known += g.pick("", "+1", "-1")
	}
	return known
}

// below returns a predicate of a lower stratum than the given one.
func (g *generator) below(stratum int) predicate {
	end := slices.IndexFunc(g.predicates, func(p predicate) bool { return p.stratum >= stratum })
	if end < 0 {
		end = len(g.predicates)
	}
	return g.predicates[g.IntN(end)]
}

func (g *generator) atom(p predicate, term func() string) Query {
	atom := Query{Predicate: p.name}
	for range p.arity {
		atom.Args = append(atom.Args, term())
	}
	return atom
}

// binder returns a positive atom, which binds any of some variables.
func (g *generator) binder(p predicate, variables ...string) string {
	return g.atom(p, func() string {
		if g.IntN(7) == 0 {
			return g.pick("_", g.constant())
		}
		name := g.pick(variables...)
		g.bound = append(g.bound, name)
		if p.stratum < g.head.stratum && g.IntN(8) == 0 { // in a recursion the model might not end
			return name + g.pick("+1", "-1")
		}
		return name
	}).String()
}

func (g *generator) rule(head predicate) string {
	g.head, g.bound = head, nil
	if head.arity == 2 && g.IntN(8) == 0 {
		return strings.ReplaceAll(g.pick("@(X,Z) :- @(X,Y), @(Y,Z).\n", "@(X,Y) :- @(Y,X).\n"), "@", head.name)
	}
	var body []string
	for i := range 1 + g.IntN(4) {
		if i > 0 && g.IntN(8) == 0 {
			body = append(body, g.atom(g.below(head.stratum+1), g.nearKnown).String())
		} else if i == 0 || g.IntN(2) == 0 {
			body = append(body, g.binder(g.below(head.stratum+1), append([]string{"X", "Y", "Z", "W"}, g.bound...)...))
		} else {
			body = append(body, g.condition(fmt.Sprint("V", i)))
		}
	}
	if g.IntN(3) == 0 {
		g.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	}
	return fmt.Sprintf("%s :- %s.\n", g.atom(head, g.known), strings.Join(body, ", "))
}

// condition returns a literal that is no positive atom. It may assign fresh a
// value from a bounded range.
func (g *generator) condition(fresh string) string {
	var assignment string
	switch g.IntN(10) {
	case 0, 1, 2:
		return g.negation()
	case 3:
		return g.known() + " " + g.sign() + " " + g.known()
	case 4, 5:
		return g.aggregate() + " " + g.sign() + " " + g.known()
	case 6:
		assignment = fmt.Sprintf("%s = %s, %[2]s < 6, %[2]s > -3", g.aggregate(), fresh)
	case 7:
		assignment = fresh + " = " + g.pick(g.known(), g.known(), "0..2")
	default:
		assignment = fmt.Sprintf(`%s = (%s%s)\4`, fresh, g.known(), g.pick("+1", "-1", "*2", "/2", "+"+g.known()))
		if strings.ContainsAny(assignment, `a"`) { // gringo drops such a rule unread
			assignment = fresh + " = 1"
		}
	}
	g.bound = append(g.bound, fresh)
	return assignment
}

func (g *generator) negation() string {
	return "not " + g.atom(g.below(g.head.stratum), func() string { return g.pick(g.known(), g.known(), g.known(), "_") }).String()
}

func (g *generator) aggregate() string {
	globals := slices.Clip(g.bound)
	var elements []string
	for range 1 + g.IntN(5)/4 {
		var body []string
		for range 1 + g.IntN(3)/2 {
			body = append(body, g.binder(g.below(g.head.stratum), append([]string{"L", "L", "M", "M"}, globals...)...))
		}
		switch g.IntN(8) {
		case 0:
			body = append(body, g.negation())
		case 1:
			body = append(body, g.known()+" "+g.sign()+" "+g.known())
		}
		terms := g.atom(predicate{arity: 1 + g.IntN(2)}, g.known).Args
		elements = append(elements, strings.Join(terms, ",")+" : "+strings.Join(body, ", "))
		g.bound = globals
	}
	return g.pick("#count", "#sum", "#sum", "#min", "#max") + "{" + strings.Join(elements, "; ") + "}"
}
