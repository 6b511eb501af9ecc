package owl2dl_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// This file checks proofs. It shares nothing with the prover: it has its own copy
// of the W3C's tables, which it reads forwards and with lists written out.

// Each line is a name, the premises, and after => the conclusions. ONE and ZERO
// stand for any literal of that value.
const w3cTables = `
eq-ref ?s ?p ?o => ?s sameAs ?s . ?p sameAs ?p . ?o sameAs ?o
eq-sym ?x sameAs ?y => ?y sameAs ?x
eq-trans ?x sameAs ?y . ?y sameAs ?z => ?x sameAs ?z
eq-rep-s ?s sameAs ?s2 . ?s ?p ?o => ?s2 ?p ?o
eq-rep-p ?p sameAs ?p2 . ?s ?p ?o => ?s ?p2 ?o
eq-rep-o ?o sameAs ?o2 . ?s ?p ?o => ?s ?p ?o2
eq-diff1 ?x sameAs ?y . ?x differentFrom ?y =>
eq-diff1 ?x differentFrom ?x =>
prp-ap => label type AnnotationProperty . comment type AnnotationProperty . seeAlso type AnnotationProperty
prp-ap => isDefinedBy type AnnotationProperty . deprecated type AnnotationProperty . versionInfo type AnnotationProperty
prp-ap => priorVersion type AnnotationProperty . backwardCompatibleWith type AnnotationProperty . incompatibleWith type AnnotationProperty
prp-dom ?p domain ?c . ?x ?p ?y => ?x type ?c
prp-rng ?p range ?c . ?x ?p ?y => ?y type ?c
prp-fp ?p type FunctionalProperty . ?x ?p ?y1 . ?x ?p ?y2 => ?y1 sameAs ?y2
prp-ifp ?p type InverseFunctionalProperty . ?x1 ?p ?y . ?x2 ?p ?y => ?x1 sameAs ?x2
prp-irp ?p type IrreflexiveProperty . ?x ?p ?x =>
prp-symp ?p type SymmetricProperty . ?x ?p ?y => ?y ?p ?x
prp-asyp ?p type AsymmetricProperty . ?x ?p ?y . ?y ?p ?x =>
prp-trp ?p type TransitiveProperty . ?x ?p ?y . ?y ?p ?z => ?x ?p ?z
prp-spo1 ?p1 subPropertyOf ?p2 . ?x ?p1 ?y => ?x ?p2 ?y
prp-eqp1 ?p1 equivalentProperty ?p2 . ?x ?p1 ?y => ?x ?p2 ?y
prp-eqp2 ?p1 equivalentProperty ?p2 . ?x ?p2 ?y => ?x ?p1 ?y
prp-pdw ?p1 propertyDisjointWith ?p2 . ?x ?p1 ?y . ?x ?p2 ?y =>
prp-inv1 ?p1 inverseOf ?p2 . ?x ?p1 ?y => ?y ?p2 ?x
prp-inv2 ?p1 inverseOf ?p2 . ?x ?p2 ?y => ?y ?p1 ?x
prp-npa1 ?x sourceIndividual ?i1 . ?x assertionProperty ?p . ?x targetIndividual ?i2 . ?i1 ?p ?i2 =>
prp-npa2 ?x sourceIndividual ?i . ?x assertionProperty ?p . ?x targetValue ?lt . ?i ?p ?lt =>
cls-thing => Thing type Class
cls-nothing1 => Nothing type Class
cls-nothing2 ?x type Nothing =>
cls-com ?c1 complementOf ?c2 . ?x type ?c1 . ?x type ?c2 =>
cls-svf1 ?x someValuesFrom ?y . ?x onProperty ?p . ?u ?p ?v . ?v type ?y => ?u type ?x
cls-svf2 ?x someValuesFrom Thing . ?x onProperty ?p . ?u ?p ?v => ?u type ?x
cls-avf ?x allValuesFrom ?y . ?x onProperty ?p . ?u type ?x . ?u ?p ?v => ?v type ?y
cls-hv1 ?x hasValue ?y . ?x onProperty ?p . ?u type ?x => ?u ?p ?y
cls-hv2 ?x hasValue ?y . ?x onProperty ?p . ?u ?p ?y => ?u type ?x
cls-maxc1 ?x maxCardinality ZERO . ?x onProperty ?p . ?u type ?x . ?u ?p ?y =>
cls-maxc2 ?x maxCardinality ONE . ?x onProperty ?p . ?u type ?x . ?u ?p ?y1 . ?u ?p ?y2 => ?y1 sameAs ?y2
cls-maxqc1 ?x maxQualifiedCardinality ZERO . ?x onProperty ?p . ?x onClass ?c . ?u type ?x . ?u ?p ?y . ?y type ?c =>
cls-maxqc2 ?x maxQualifiedCardinality ZERO . ?x onProperty ?p . ?x onClass Thing . ?u type ?x . ?u ?p ?y =>
cls-maxqc3 ?x maxQualifiedCardinality ONE . ?x onProperty ?p . ?x onClass ?c . ?u type ?x . ?u ?p ?y1 . ?y1 type ?c . ?u ?p ?y2 . ?y2 type ?c => ?y1 sameAs ?y2
cls-maxqc4 ?x maxQualifiedCardinality ONE . ?x onProperty ?p . ?x onClass Thing . ?u type ?x . ?u ?p ?y1 . ?u ?p ?y2 => ?y1 sameAs ?y2
cax-sco ?c1 subClassOf ?c2 . ?x type ?c1 => ?x type ?c2
cax-eqc1 ?c1 equivalentClass ?c2 . ?x type ?c1 => ?x type ?c2
cax-eqc2 ?c1 equivalentClass ?c2 . ?x type ?c2 => ?x type ?c1
cax-dw ?c1 disjointWith ?c2 . ?x type ?c1 . ?x type ?c2 =>
scm-cls ?c type Class => ?c subClassOf ?c . ?c equivalentClass ?c . ?c subClassOf Thing . Nothing subClassOf ?c
scm-sco ?c1 subClassOf ?c2 . ?c2 subClassOf ?c3 => ?c1 subClassOf ?c3
scm-eqc1 ?c1 equivalentClass ?c2 => ?c1 subClassOf ?c2 . ?c2 subClassOf ?c1
scm-eqc2 ?c1 subClassOf ?c2 . ?c2 subClassOf ?c1 => ?c1 equivalentClass ?c2
scm-op ?p type ObjectProperty => ?p subPropertyOf ?p . ?p equivalentProperty ?p
scm-dp ?p type DatatypeProperty => ?p subPropertyOf ?p . ?p equivalentProperty ?p
scm-spo ?p1 subPropertyOf ?p2 . ?p2 subPropertyOf ?p3 => ?p1 subPropertyOf ?p3
scm-eqp1 ?p1 equivalentProperty ?p2 => ?p1 subPropertyOf ?p2 . ?p2 subPropertyOf ?p1
scm-eqp2 ?p1 subPropertyOf ?p2 . ?p2 subPropertyOf ?p1 => ?p1 equivalentProperty ?p2
scm-dom1 ?p domain ?c1 . ?c1 subClassOf ?c2 => ?p domain ?c2
scm-dom2 ?p2 domain ?c . ?p1 subPropertyOf ?p2 => ?p1 domain ?c
scm-rng1 ?p range ?c1 . ?c1 subClassOf ?c2 => ?p range ?c2
scm-rng2 ?p2 range ?c . ?p1 subPropertyOf ?p2 => ?p1 range ?c
scm-hv ?c1 hasValue ?i . ?c1 onProperty ?p1 . ?c2 hasValue ?i . ?c2 onProperty ?p2 . ?p1 subPropertyOf ?p2 => ?c1 subClassOf ?c2
scm-svf1 ?c1 someValuesFrom ?y1 . ?c1 onProperty ?p . ?c2 someValuesFrom ?y2 . ?c2 onProperty ?p . ?y1 subClassOf ?y2 => ?c1 subClassOf ?c2
scm-svf2 ?c1 someValuesFrom ?y . ?c1 onProperty ?p1 . ?c2 someValuesFrom ?y . ?c2 onProperty ?p2 . ?p1 subPropertyOf ?p2 => ?c1 subClassOf ?c2
scm-avf1 ?c1 allValuesFrom ?y1 . ?c1 onProperty ?p . ?c2 allValuesFrom ?y2 . ?c2 onProperty ?p . ?y1 subClassOf ?y2 => ?c1 subClassOf ?c2
scm-avf2 ?c1 allValuesFrom ?y . ?c1 onProperty ?p1 . ?c2 allValuesFrom ?y . ?c2 onProperty ?p2 . ?p1 subPropertyOf ?p2 => ?c2 subClassOf ?c1
`

// listTables writes out the rules on lists for n cells. One that speaks of a
// single member, or of two, needs the list only as far as those.
func listTables(n int) string {
	// cells joins what is said of each cell. In it, # is the cell's number and % the next.
	cells := func(from, to int, text string) (all string) {
		for i := from; i <= to; i++ {
			all += strings.NewReplacer("#", fmt.Sprint(i), "%", fmt.Sprint(i+1)).Replace(text)
		}
		return all
	}
	whole := func(each string) string {
		return cells(1, n-1, " . ?l# first ?e# . ?l# rest ?l% . "+each) + cells(n, n, " . ?l# first ?e# . ?l# rest nil . "+each)
	}
	member := cells(1, n-1, " . ?l# rest ?l%") + cells(n, n, " . ?l# first ?e")
	lines := []string{
		"prp-spo2 ?p propertyChainAxiom ?l1" + whole("?u# ?e# ?u%") + cells(n, n, " => ?u1 ?p ?u%"),
		"prp-key ?c hasKey ?l1 . ?x type ?c . ?y type ?c" + whole("?x ?e# ?z# . ?y ?e# ?z#") + " => ?x sameAs ?y",
		"cls-int1 ?c intersectionOf ?l1" + whole("?y type ?e#") + " => ?y type ?c",
		"cls-int2 ?c intersectionOf ?l1" + member + " . ?y type ?c => ?y type ?e",
		"cls-uni ?c unionOf ?l1" + member + " . ?y type ?e => ?y type ?c",
		"cls-oo ?c oneOf ?l1" + member + " => ?e type ?c",
		"scm-int ?c intersectionOf ?l1" + member + " => ?c subClassOf ?e",
		"scm-uni ?c unionOf ?l1" + member + " => ?e subClassOf ?c",
	}
	for i := 1; i < n; i++ {
		pair := " ?l1" + cells(1, i-1, " . ?l# rest ?l%") + cells(i, i, " . ?l# first ?d") + cells(i, n-1, " . ?l# rest ?l%")
		distinct, twice := pair+cells(n, n, " . ?l# first ?e"), pair+cells(n, n, " . ?l# first ?d")
		for _, axiom := range []string{"eq-diff2 ?a type AllDifferent . ?a members", "eq-diff3 ?a type AllDifferent . ?a distinctMembers"} {
			lines = append(lines, axiom+distinct+" . ?d sameAs ?e =>", axiom+twice+" =>")
		}
		lines = append(lines,
			"prp-adp ?a type AllDisjointProperties . ?a members"+distinct+" . ?u ?d ?v . ?u ?e ?v =>",
			"cax-adc ?a type AllDisjointClasses . ?a members"+distinct+" . ?z type ?d . ?z type ?e =>")
	}
	return strings.Join(lines, "\n") + "\n"
}

type spo = [3]rdf.Term

type w3cRule struct {
	name                  string
	premises, conclusions []spo
}

func readW3CRules(longestList int) (rules []w3cRule) {
	names := map[string]rdf.Term{}
	for id := vocab.RDFType; id < vocab.XSDString; id++ {
		_, name, _ := strings.Cut(rdf.Term(vocab.Term(id)).Value(), "#")
		names[name] = rdf.Term(vocab.Term(id))
	}
	read := func(text string) (triples []spo) {
		for words := range slices.Chunk(strings.Fields(strings.ReplaceAll(text, " . ", " ")), 3) {
			var t spo
			for i, word := range words {
				if t[i] = names[word]; t[i] == "" {
					t[i] = rdf.Term(word)
				}
			}
			triples = append(triples, t)
		}
		return triples
	}
	tables := w3cTables
	for n := 1; n <= longestList; n++ {
		tables += listTables(n)
	}
	for line := range strings.Lines(strings.TrimSpace(tables)) {
		name, text, _ := strings.Cut(line, " ")
		premises, conclusions, _ := strings.Cut(text, "=>")
		rules = append(rules, w3cRule{name, read(premises), read(conclusions)})
	}
	return rules
}

var checkedRules = sync.OnceValue(func() []w3cRule { return readW3CRules(24) })

// A substitution lists variables and their values in turn.
type substitution []rdf.Term

func (s substitution) of(term rdf.Term) rdf.Term {
	for i := 0; i < len(s); i += 2 {
		if s[i] == term {
			return s[i+1]
		}
	}
	return term
}

// extend makes a pattern the triple, if it can. With byValue, one variable may
// stand for several spellings of a value.
func (s substitution) extend(pattern, triple spo, byValue bool) (substitution, bool) {
	for i, have := range triple {
		switch want := s.of(pattern[i]); {
		case want[0] == '?':
			s = append(s, want, have)
		case want == "ONE" || want == "ZERO":
			if have.Kind() != rdf.KindLiteral || have.Value() != map[rdf.Term]string{"ONE": "1", "ZERO": "0"}[want] {
				return nil, false
			}
		case want != have && (!byValue || xsd.Identity(want) != xsd.Identity(have)):
			return nil, false
		}
	}
	return s, true
}

func unifyAll(patterns, triples []spo, byValue bool) (s substitution, ok bool) {
	ok = len(patterns) == len(triples)
	for i := 0; ok && i < len(triples); i++ {
		s, ok = s.extend(patterns[i], triples[i], byValue)
	}
	return s, ok
}

func (r w3cRule) allows(premises []spo, conclusion []rdf.Term, byValue bool) bool {
	s, ok := unifyAll(r.premises, premises, byValue)
	if !ok || conclusion == nil {
		return ok && r.conclusions == nil
	}
	return slices.ContainsFunc(r.conclusions, func(c spo) bool { return spo{s.of(c[0]), s.of(c[1]), s.of(c[2])} == spo(conclusion) })
}

func vocabulary(name string) rdf.Term {
	prefix, local, _ := strings.Cut(name, ":")
	return rdf.IRI(rdf.CommonPrefixes()[prefix] + local)
}

// datatypeStep checks the rules that speak of values.
func datatypeStep(step owl2dl.Step, premises []spo) bool {
	if step.Rule == "dt-not-type" && len(premises) == 1 {
		in, known := xsd.Of(premises[0][0]).In(premises[0][2].Value())
		return step.Triple == nil && premises[0][1] == vocabulary("rdf:type") && known && !in
	}
	if len(premises) > 0 || step.Triple == nil {
		return false
	}
	s, p, o := step.Triple[0], step.Triple[1], step.Triple[2]
	switch same := xsd.Identity(s) == xsd.Identity(o); step.Rule {
	case "dt-type1":
		return slices.Contains(xsd.Datatypes(), s.Value()) && p == vocabulary("rdf:type") && o == vocabulary("rdfs:Datatype")
	case "dt-type2":
		in, _ := xsd.Of(s).In(o.Value())
		return s.Kind() == rdf.KindLiteral && p == vocabulary("rdf:type") && (in || o.Value() == s.Datatype() || o == vocabulary("rdfs:Literal"))
	case "dt-eq":
		return p == vocabulary("owl:sameAs") && s.Kind() == rdf.KindLiteral && same
	case "dt-diff":
		return p == vocabulary("owl:differentFrom") && xsd.Of(s).Known() && xsd.Of(o).Known() && !same
	}
	return false
}

// A userProgram is the user's rules, and the graph on which their conditions are tested.
type userProgram struct {
	rules []userRule
	graph []spo
}

// allows checks a step by one of the rules, or one that renames an argument of ownLink.
func (p userProgram) allows(step owl2dl.Step, premises []spo) bool {
	conclusion := factOf(step)
	if step.Rule == "eq-rep" {
		return conclusion[1] == ownLink && slices.ContainsFunc(checkedRules(), func(r w3cRule) bool {
			return (r.name == "eq-rep-s" || r.name == "eq-rep-o") && r.allows(premises, conclusion[:], false)
		})
	}
	at := slices.IndexFunc(p.rules, func(r userRule) bool { return r.String() == step.Text })
	if step.Rule != "user" || at < 0 {
		return false
	}
	s, ok := unifyAll(p.rules[at].premises, premises, false)
	if !ok {
		return false
	}
	head, ok := p.rules[at].conclusion(s, p.graph)
	return ok && head == conclusion
}

// factOf returns what a step concludes, with an atom of the user's own as a triple.
func factOf(step owl2dl.Step) (fact spo) {
	if len(step.Arguments) == 2 {
		return spo{step.Arguments[0], rdf.Term(step.Predicate), step.Arguments[1]}
	}
	copy(fact[:], step.Triple)
	return fact
}

// faultIn describes the first step of a proof that does not follow, or is empty.
func faultIn(proof *owl2dl.Proof, asserted []rdf.Quad, user userProgram) string {
	for i, step := range proof.Steps {
		var premises, joined []spo // joined leaves out the dt-eq steps that link two spellings
		for _, at := range step.Premises {
			if at <= i {
				return fmt.Sprintf("step %d rests on the earlier step %d", i, at)
			}
			if premises = append(premises, factOf(proof.Steps[at])); proof.Steps[at].Rule != "dt-eq" {
				joined = append(joined, factOf(proof.Steps[at]))
			}
		}
		valid := datatypeStep(step, premises) || user.allows(step, premises) || slices.ContainsFunc(checkedRules(), func(r w3cRule) bool {
			return r.name == step.Rule && (r.allows(premises, step.Triple, false) || len(joined) < len(premises) && r.allows(joined, step.Triple, true))
		})
		if step.Rule == "asserted" {
			valid = premises == nil && slices.ContainsFunc(asserted, func(q rdf.Quad) bool { return tripleOf(q) == spo(step.Triple) })
		}
		if !valid {
			return fmt.Sprintf("step %d, %v, does not follow by %s", i, step.Triple, step.Rule)
		}
	}
	return ""
}

func tripleOf(q rdf.Quad) spo { return spo{q.Subject, q.Predicate, q.Object} }

func weightOf(rule string) int {
	if rule == "eq-sym" {
		return 0
	}
	return 1
}

func sizeOf(proof *owl2dl.Proof) int {
	sizes := make([]int, len(proof.Steps))
	for i, step := range slices.Backward(proof.Steps) {
		sizes[i] = weightOf(step.Rule)
		for _, premise := range step.Premises {
			sizes[i] += sizes[premise]
		}
	}
	return sizes[0]
}

// smallestProofs applies every rule of owl-rl in every way until no triple gets
// a smaller proof. It knows lists of up to three members, and no datatypes.
func smallestProofs(asserted []rdf.Quad) map[spo]int {
	sizes, byPredicate := map[spo]int{}, map[rdf.Term][]spo{}
	var all []spo
	changed := true
	improve := func(t spo, size int) {
		if sizes[t] == 0 {
			byPredicate[t[1]], all = append(byPredicate[t[1]], t), append(all, t)
		}
		if sizes[t] == 0 || size < sizes[t] {
			sizes[t], changed = size, true
		}
	}
	for _, q := range asserted {
		improve(tripleOf(q), 1)
	}
	sameAs := vocabulary("owl:sameAs")
	var apply func(r w3cRule, solved int, s substitution, size int)
	apply = func(r w3cRule, solved int, s substitution, size int) {
		if solved < len(r.premises) {
			candidates := all
			if predicate := s.of(r.premises[solved][1]); predicate[0] != '?' {
				candidates = byPredicate[predicate]
			}
			for _, t := range candidates {
				if more, ok := s.extend(r.premises[solved], t, false); ok {
					apply(r, solved+1, more, size+sizes[t])
				}
			}
			return
		}
		for _, c := range r.conclusions {
			// Only equality itself makes a thing the same as itself.
			if t := (spo{s.of(c[0]), s.of(c[1]), s.of(c[2])}); t[0] != t[2] || c[1] != sameAs || r.name == "eq-trans" {
				improve(t, size)
			}
		}
	}
	rules := slices.DeleteFunc(readW3CRules(3), func(r w3cRule) bool { return r.premises == nil || r.conclusions == nil || r.name == "eq-ref" })
	for changed {
		changed = false
		for _, r := range rules {
			apply(r, 0, make(substitution, 0, 64), weightOf(r.name))
		}
	}
	return sizes
}
