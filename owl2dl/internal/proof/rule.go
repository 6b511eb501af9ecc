package proof

import (
	"slices"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
)

// A relation is the triples, or one of those that the rules define beside them.
type relation struct {
	name  string
	rules []*rule
	// shown says that its facts are steps of a proof.
	shown bool
	// compute, if set, takes the place of rules.
	compute computation
}

// A computation yields the tuples that agree with args, where tuple.None is
// free. The slices belong to the caller of each function.
type computation func(in world, args []tuple.ID, yield func([]tuple.ID)) error

type rule struct {
	name      string
	text      string // of a user's rule
	bit       ruleSet
	head      atom
	body      []atom
	variables []string
	trades    []int // the positions of the head that are marked !
}

type atom struct {
	relation *relation
	args     []term

	axiom, link, converts, renames bool // the marks @, ^, + and -
	without                        ruleSet
}

// A term is a constant, or if that is tuple.None a variable.
type term struct {
	constant tuple.ID
	variable int
}

func (t term) isVariable() bool { return t.constant == tuple.None }

func (t term) under(bindings []tuple.ID) tuple.ID {
	if t.isVariable() {
		return bindings[t.variable]
	}
	return t.constant
}

// A ruleSet has a bit for each rule name that a premise can exclude.
type ruleSet uint32

// A rulebook is the rules of one regime, by the relation that they conclude.
type rulebook struct {
	triples   *relation
	relations map[string]*relation
	bits      map[string]ruleSet
	vocab     map[string]tuple.ID
}

func newRulebook() *rulebook {
	b := &rulebook{
		triples:   &relation{shown: true},
		relations: map[string]*relation{},
		bits:      map[string]ruleSet{},
		vocab:     map[string]tuple.ID{},
	}
	b.relation("false").shown, b.relation("spelling").shown = true, true
	// Upwards, so that Class is OWL's and not that of RDFS.
	for id := tuple.ID(1); id < vocab.Count; id++ {
		iri := vocab.Term(id)
		b.vocab[iri[strings.IndexByte(iri, '#')+1:len(iri)-1]] = id
	}
	return b
}

func (b *rulebook) relation(name string) *relation {
	if b.relations[name] == nil {
		b.relations[name] = &relation{name: name}
	}
	return b.relations[name]
}

func (b *rulebook) bit(name string) ruleSet {
	if b.bits[name] == 0 {
		b.bits[name] = 1 << len(b.bits)
	}
	return b.bits[name]
}

// read parses the notation of tables.go.
func (b *rulebook) read(table string) (rules []*rule) {
	for line := range strings.Lines(table) {
		name, text, ok := strings.Cut(line, " ")
		if !ok {
			continue
		}
		r := &rule{name: name}
		head, body, _ := strings.Cut(text, "<=")
		r.head = b.readAtom(r, head)
		for premise := range strings.FieldsFuncSeq(body, func(c rune) bool { return c == ',' }) {
			r.body = append(r.body, b.readAtom(r, premise))
		}
		rules = append(rules, r)
	}
	for _, r := range rules {
		r.bit = b.bits[r.name]
	}
	return rules
}

func (b *rulebook) readAtom(r *rule, text string) atom {
	a := atom{relation: b.triples}
	for word := range strings.FieldsSeq(strings.Replace(strings.Replace(text, "(", "( ", 1), ")", "", 1)) {
		switch {
		case word == "@":
			a.axiom = true
		case word == "+":
			a.converts = true
		case word == "-":
			a.renames = true
		case word == "^":
			a.link = true
			b.bit(r.name)
		case word[0] == '~':
			a.without |= b.bit(word[1:])
		case word == "!=" || strings.HasSuffix(word, "("):
			a.relation = b.relation(strings.TrimSuffix(word, "("))
		case word[0] == '?':
			name, trades := strings.CutSuffix(word[1:], "!")
			if trades {
				r.trades = append(r.trades, len(a.args))
			}
			a.args = append(a.args, r.variable(name))
		default:
			a.args = append(a.args, term{constant: b.vocab[word]})
		}
	}
	return a
}

func (r *rule) variable(name string) term {
	at := slices.Index(r.variables, name)
	if at < 0 {
		at, r.variables = len(r.variables), append(r.variables, name)
	}
	return term{variable: at}
}

// unify extends bindings so that args become values, or reports that it cannot.
// Values that are free or a wildcard match anything.
func unify(args []term, values, bindings []tuple.ID) bool {
	for i, arg := range args {
		switch have := arg.under(bindings); {
		case !isBound(values[i]):
		case have == tuple.None:
			bindings[arg.variable] = values[i]
		case have != values[i]:
			return false
		}
	}
	return true
}
