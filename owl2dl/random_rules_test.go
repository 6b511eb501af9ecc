package owl2dl_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// A userRule is a rule as the tests know it, apart from the product's parser. An
// atom of a predicate of the user's own is a triple whose predicate is a bare name.
type userRule struct {
	head       spo
	premises   []spo
	conditions []condition
}

// A condition is a negation, a comparison, an assignment or an aggregate.
type condition struct {
	text string
	// holds may bind one more variable.
	holds func(s substitution, graph []spo) (substitution, bool)
}

func spellTerm(term rdf.Term) string {
	if name, ok := strings.CutPrefix(string(term), "?"); ok {
		return name
	}
	return rdf.CommonPrefixes().Shorten(term)
}

const ownLink rdf.Term = "link"

func spellAtom(a spo) string {
	switch a[1] {
	case vocabulary("rdf:type"):
		return fmt.Sprintf("%s(%s)", spellTerm(a[2]), spellTerm(a[0]))
	case ownLink:
		return fmt.Sprintf("link(%s,%s)", spellTerm(a[0]), spellTerm(a[2]))
	}
	return fmt.Sprintf("%s(%s,%s)", spellTerm(a[1]), spellTerm(a[0]), spellTerm(a[2]))
}

func (r userRule) String() string {
	var body []string
	for _, premise := range r.premises {
		body = append(body, spellAtom(premise))
	}
	for _, c := range r.conditions {
		body = append(body, c.text)
	}
	if body == nil {
		return spellAtom(r.head) + "."
	}
	return spellAtom(r.head) + " :- " + strings.Join(body, ", ") + "."
}

// conclusion returns the head under a substitution for the premises, if the conditions hold.
func (r userRule) conclusion(s substitution, graph []spo) (head spo, ok bool) {
	for _, c := range r.conditions {
		if s, ok = c.holds(s, graph); !ok {
			return head, false
		}
	}
	return spo{s.of(r.head[0]), s.of(r.head[1]), s.of(r.head[2])}, true
}

// solutions returns each extension of a substitution that puts all patterns in a graph.
func solutions(s substitution, graph []spo, patterns ...spo) (all []substitution) {
	if len(patterns) == 0 {
		return []substitution{s}
	}
	for _, t := range graph {
		if more, ok := slices.Clip(s).extend(patterns[0], t, false); ok {
			all = append(all, solutions(more, graph, patterns[1:]...)...)
		}
	}
	return all
}

func negation(a spo) condition {
	return condition{"not " + spellAtom(a), func(s substitution, graph []spo) (substitution, bool) {
		return s, solutions(s, graph, a) == nil
	}}
}

func comparison(left rdf.Term, op string, right rdf.Term) condition {
	return condition{spellTerm(left) + " " + op + " " + spellTerm(right), func(s substitution, _ []spo) (substitution, bool) {
		a, b := xsd.Of(s.of(left)), xsd.Of(s.of(right))
		if op == "<" {
			return s, xsd.Compare(a, b) == xsd.Less
		}
		equal, ok := xsd.Equal(a, b)
		return s, ok && !equal
	}}
}

// successor binds ?N.
func successor(of rdf.Term) condition {
	return condition{"N = " + spellTerm(of) + "+1", func(s substitution, _ []spo) (substitution, bool) {
		n, ok := xsd.Of(s.of(of)).Int64()
		return append(s, "?N", xsd.Int(n+1).Term()), ok
	}}
}

// aggregate binds ?N to the #count or the #sum of the values of ?V in an atom.
func aggregate(function string, a spo) condition {
	return condition{fmt.Sprintf("%s{V : %s} = N", function, spellAtom(a)), func(s substitution, graph []spo) (substitution, bool) {
		var total int64
		for _, each := range solutions(s, graph, a) {
			if function == "#count" {
				total++
			} else if n, ok := xsd.Of(each.of("?V")).Int64(); ok {
				total += n
			}
		}
		return append(s, "?N", xsd.Int(total).Term()), true
	}}
}

func example(name string) rdf.Term { return rdf.IRI("http://e/" + name) }

func (o ontologist) constant() rdf.Term { return example(o.pick("a b c d")) }

// atom returns one over two terms, or over the first alone.
func (o ontologist) atom(x, y rdf.Term, properties []rdf.Term) spo {
	if o.oneIn(4) {
		return spo{x, vocabulary("rdf:type"), example(o.pick("A B C D"))}
	}
	if o.oneIn(3) {
		x, y = y, x
	}
	return spo{x, properties[o.IntN(len(properties))], y}
}

// join returns up to two premises, and a way to pick a term that they make safe.
func (o ontologist) join(properties []rdf.Term) (premises []spo, bound func() rdf.Term) {
	var variables []rdf.Term
	for i := range 1 + o.IntN(2) {
		other := rdf.Term([]string{"?Y", "?Z"}[i])
		if o.oneIn(8) {
			other = o.constant()
		}
		first := rdf.Term("?X")
		if len(variables) > 0 {
			first = variables[o.IntN(len(variables))]
		}
		premises = append(premises, o.atom(first, other, properties))
		for _, term := range premises[i] {
			if term[0] == '?' {
				variables = append(variables, term)
			}
		}
	}
	return premises, func() rdf.Term {
		if o.oneIn(8) {
			return o.constant()
		}
		return variables[o.IntN(len(variables))]
	}
}

// rules returns a stratified program: first joins, which feed the ontology and one
// another, and then rules with conditions, each for a property that only later ones read.
func (o ontologist) rules() (rules []userRule) {
	properties := []rdf.Term{example("p"), example("q"), example("r"), example("s")}
	joined := append(slices.Clone(properties), ownLink, ownLink)
	for i := range 2 + o.IntN(3) {
		premises, bound := o.join(joined)
		r := userRule{head: o.atom(bound(), bound(), joined), premises: premises}
		switch {
		case i == 0 && o.oneIn(2):
			r = userRule{head: spo{o.constant(), ownLink, o.constant()}}
		case o.equality && o.oneIn(8):
			r.head = spo{bound(), vocabulary("owl:sameAs"), bound()}
		}
		rules = append(rules, r)
	}
	for i := range 1 + o.IntN(3) {
		premises, bound := o.join(properties)
		r := userRule{head: spo{bound(), example(fmt.Sprint("u", i)), "?N"}, premises: premises}
		switch o.IntN(5) {
		case 0:
			r.conditions = []condition{successor(bound())}
		case 1, 2:
			r.conditions = []condition{aggregate(o.pick("#count #count #sum"), spo{bound(), properties[o.IntN(len(properties))], "?V"})}
		case 3:
			r.head[2], r.conditions = bound(), []condition{comparison(bound(), o.pick("!= != <"), bound())}
		default:
			r.head[2] = bound()
		}
		if r.conditions == nil || o.oneIn(3) {
			r.conditions = append(r.conditions, negation(o.atom(bound(), bound(), properties)))
		}
		rules, properties = append(rules, r), append(properties, r.head[1], r.head[1])
	}
	return rules
}

// referenceWith returns what owl-rl and a program from ontologist.rules entail.
// Gringo runs the joins with OWL's rules, and nested loops run the others.
func referenceWith(t *testing.T, asserted []rdf.Quad, rules []userRule) []rdf.Quad {
	joins := slices.DeleteFunc(slices.Clone(rules), func(r userRule) bool { return r.conditions != nil })
	closure := referenceUnder(t, owl2dl.OWLRL, asserted, joins...)
	for _, r := range rules[len(joins):] {
		graph, known := triplesOf(closure), len(asserted)
		for _, s := range solutions(nil, graph, r.premises...) {
			if head, ok := r.conclusion(s, graph); ok {
				asserted = append(slices.Clip(asserted), rdf.Quad{Subject: head[0], Predicate: head[1], Object: head[2]})
			}
		}
		if len(asserted) > known {
			closure = referenceUnder(t, owl2dl.OWLRL, asserted, joins...)
		}
	}
	return closure
}

func triplesOf(quads []rdf.Quad) (triples []spo) {
	for _, q := range quads {
		triples = append(triples, tripleOf(q))
	}
	return triples
}

func TestRandomRulesDeriveWhatTheReferenceDoesAndHaveProofs(t *testing.T) {
	eachSeed(t, *ontologies/2, func(t *testing.T, o ontologist) {
		o.meta = false
		text, rules, program := o.some(5, o.axiom)+o.some(12, o.fact)+o.some(6, o.fact), o.rules(), ""
		for _, r := range rules {
			program += r.String() + "\n"
		}
		asserted := quadsOf(t, text)
		d := newDatabase(t, rdf.SourceOf(asserted))
		without, want := d.view(underRL).export(), referenceWith(t, asserted, rules)
		d.adopt(program, o.oneIn(2))
		expectGraph(d, o, underRL, want, text+program)

		g := d.view(underRL)
		g.program = userProgram{rules, triplesOf(want)}
		for _, q := range o.sample(inferredIn(g, without), 12) {
			g.prove(q, asserted, text+program)
		}
	})
}

func TestTheCheckerRefusesWrongStepsOfTheUsersRules(t *testing.T) {
	const text = ":a :p :b, :c ; :q :c ."
	p, q := example("p"), example("q")
	rule := userRule{spo{"?Y", example("u"), "?N"}, []spo{{"?X", p, "?Y"}}, []condition{
		aggregate("#count", spo{"?X", p, "?V"}), negation(spo{"?X", q, "?Y"}),
	}}
	d, asserted := databaseOf(t, text), quadsOf(t, text)
	d.adopt(rule.String(), true)
	for name, spoil := range map[string]func(steps []owl2dl.Step){
		"":                      func([]owl2dl.Step) {},
		"another text":          func(steps []owl2dl.Step) { steps[0].Text = "" },
		"another count":         func(steps []owl2dl.Step) { steps[0].Triple[2] = xsd.Int(1).Term() },
		"another premise":       func(steps []owl2dl.Step) { steps[1].Triple[2] = example("c") },
		"a premise missing":     func(steps []owl2dl.Step) { steps[0].Premises = nil },
		"a negation that fails": func(steps []owl2dl.Step) { steps[0].Triple[0], steps[1].Triple[2] = example("c"), example("c") },
	} {
		proof := d.view(underRL).why(":b :u 2")
		spoil(proof.Steps)
		if fault := faultIn(proof, asserted, userProgram{[]userRule{rule}, triplesOf(asserted)}); (fault == "") != (name == "") {
			t.Errorf("%s: the checker finds %q", name, fault)
		}
	}
}
