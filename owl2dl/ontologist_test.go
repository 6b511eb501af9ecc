package owl2dl_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/scops/scops/rdf"
)

// An ontologist writes random Turtle over a few names, so that axioms interact.
type ontologist struct {
	*rand.Rand
	// meta lets classes, properties and OWL's own vocabulary be spoken of as individuals.
	meta bool
	// equality admits what derives owl:sameAs.
	equality bool
}

func (o ontologist) pick(words string) string {
	choices := strings.Fields(words)
	return choices[o.IntN(len(choices))]
}

func (o ontologist) oneIn(n int) bool { return o.IntN(n) == 0 }

func (o ontologist) individual() string {
	switch {
	case o.meta && o.oneIn(4):
		return o.pick(":A :B :C :D :p :q :r :A :B :p :q owl:Thing owl:TransitiveProperty rdf:type rdfs:subClassOf")
	case o.oneIn(8):
		return "_:n"
	}
	return o.pick(":a :b :c :d :e :f")
}

// value never gives two spellings of one value, which the reference tells apart.
func (o ontologist) value() string {
	if o.oneIn(5) {
		return o.pick(`"s" "t" 5 7 "s"@en "d"^^:T`)
	}
	return o.individual()
}

func (o ontologist) namedProperty() string {
	if o.meta && o.oneIn(6) {
		return o.pick(`rdf:type rdf:type rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range owl:sameAs owl:inverseOf
			owl:equivalentClass owl:equivalentProperty owl:hasValue owl:onProperty rdf:first`)
	}
	return o.pick(":p :q :r :s")
}

func (o ontologist) property() string {
	if o.oneIn(8) {
		return "[ owl:inverseOf " + o.namedProperty() + " ]"
	}
	return o.namedProperty()
}

func (o ontologist) list(entry func() string) string {
	if o.meta && o.oneIn(8) { // one that branches, may run in a circle, or has no end
		return o.pick("_:l1 _:l2")
	}
	entries := make([]string, 1+o.IntN(3))
	if o.oneIn(20) {
		entries = make([]string, 10)
	}
	for i := range entries {
		if entries[i] = entries[max(i-3, 0)]; i < 3 || strings.Contains(entries[i], "[") {
			entries[i] = entry()
		}
	}
	return "( " + strings.Join(entries, " ") + " )"
}

func (o ontologist) namedClass() string {
	switch {
	case o.oneIn(12):
		return o.pick("owl:Thing owl:Nothing xsd:integer xsd:string rdfs:Literal :T")
	case o.meta && o.oneIn(8):
		return o.pick("owl:Class owl:TransitiveProperty owl:SymmetricProperty owl:FunctionalProperty owl:ObjectProperty")
	}
	return o.pick(":A :B :C :D :E")
}

func (o ontologist) class() string {
	if o.oneIn(3) {
		return "[ " + o.description() + " ]"
	}
	return o.namedClass()
}

func (o ontologist) description() string {
	on := func() string { return "owl:onProperty " + o.property() + " ; " }
	number := o.pick(`"1" "1" "1" "0" "2"`) + "^^xsd:nonNegativeInteger"
	kinds := 7
	if o.equality {
		kinds = 9
	}
	switch o.IntN(kinds) {
	case 0:
		return "owl:intersectionOf " + o.list(o.namedClass)
	case 1:
		return "owl:unionOf " + o.list(o.namedClass)
	case 2:
		return "owl:oneOf " + o.list(o.value)
	case 3, 4:
		return on() + "owl:someValuesFrom " + o.class()
	case 5:
		return on() + "owl:allValuesFrom " + o.class()
	case 6:
		return on() + "owl:hasValue " + o.value()
	case 7:
		return on() + "owl:maxCardinality " + number
	}
	return on() + "owl:maxQualifiedCardinality " + number + " ; owl:onClass " + o.class()
}

func (o ontologist) axiom() string {
	kinds := 13
	if o.equality {
		kinds = 15
	}
	switch o.IntN(kinds) {
	case 0, 1, 2:
		return o.class() + " rdfs:subClassOf " + o.class()
	case 3:
		return o.class() + " " + o.pick("owl:equivalentClass owl:equivalentClass owl:disjointWith") + " " + o.class()
	case 4, 5:
		return o.namedClass() + " " + o.description()
	case 6, 7:
		return o.property() + " " + o.pick("rdfs:subPropertyOf rdfs:subPropertyOf owl:equivalentProperty owl:inverseOf") + " " + o.property()
	case 8:
		return o.property() + " " + o.pick("rdfs:domain rdfs:range") + " " + o.class()
	case 9:
		return o.property() + " a " + o.pick("owl:TransitiveProperty owl:SymmetricProperty")
	case 10:
		return o.property() + " owl:propertyChainAxiom " + o.list(o.property)
	case 11:
		return o.namedClass() + " a owl:Class"
	case 12:
		return o.namedProperty() + " a " + o.pick("owl:ObjectProperty owl:DatatypeProperty")
	case 13:
		return o.property() + " a " + o.pick("owl:FunctionalProperty owl:InverseFunctionalProperty")
	}
	return o.class() + " owl:hasKey " + o.list(o.property)
}

func (o ontologist) fact() string {
	switch {
	case o.equality && o.oneIn(14):
		return o.individual() + " owl:sameAs " + o.value()
	case o.meta && o.oneIn(5):
		return o.pick("_:l1 _:l2") + " rdf:first " + o.pick(":A :B :p :q") + " ; rdf:rest " + o.pick("_:l1 _:l2 rdf:nil rdf:nil")
	case o.oneIn(3):
		return o.individual() + " a " + o.namedClass()
	}
	return o.individual() + " " + o.namedProperty() + " " + o.value()
}

func (o ontologist) some(most int, statement func() string) string {
	var text strings.Builder
	for range 2 + o.IntN(most) {
		fmt.Fprintf(&text, "%s .\n", statement())
	}
	return text.String()
}

// patterns returns one or two, each a quad of the graph with any mix of its
// terms made variables or exchanged for another quad's.
func (o ontologist) patterns(quads []rdf.Quad) []rdf.Quad {
	patterns := make([]rdf.Quad, 1+o.IntN(2))
	variables := map[rdf.Term]rdf.Term{}
	for i := range patterns {
		p := &patterns[i]
		*p = quads[o.IntN(len(quads))]
		for _, term := range []*rdf.Term{&p.Subject, &p.Predicate, &p.Object} {
			switch {
			case variables[*term] != "":
				*term = variables[*term]
			case i > 0 && term == &p.Subject && len(variables) > 0:
				*term = "?v0"
			case o.oneIn(2):
				variables[*term] = rdf.Term(fmt.Sprint("?v", len(variables)))
				*term = variables[*term]
			case o.oneIn(8):
				*term = quads[o.IntN(len(quads))].Object
			}
		}
		if p.Graph = patterns[0].Graph; i == 0 && p.Graph != "" && !o.oneIn(4) {
			p.Graph = "?g"
		}
	}
	return patterns
}
