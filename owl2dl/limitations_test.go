package owl2dl_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/owl2dl"
)

func TestAxiomsOutsideTheProfileAreListed(t *testing.T) {
	const some = "[ owl:onProperty :p ; owl:someValuesFrom :B ]"
	for text, want := range map[string]string{
		some + " rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ], [ owl:complementOf " + some + " ] .": "",

		":A rdfs:subClassOf " + some + " .":                                     ":A rdfs:subClassOf " + some + ": owl:someValuesFrom in a super-class",
		":g { :a a " + some + " }":                                              ":a rdf:type " + some + ": owl:someValuesFrom in a super-class",
		":A owl:intersectionOf ( :C " + some + " ) .":                           "owl:someValuesFrom in a super-class",
		":p rdfs:range [ owl:unionOf ( :A :B ) ] .":                             "[ owl:unionOf ( :A :B ) ]: owl:unionOf in a super-class",
		"[ owl:onProperty :p ; owl:allValuesFrom :B ] rdfs:subClassOf :A .":     "owl:allValuesFrom in a sub-class",
		":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 2 ] .":     "owl:maxCardinality in a super-class",
		":p a owl:ReflexiveProperty .":                                          "a reflexive property",
		":A rdfs:subClassOf [ owl:hasValue :v ] .":                              "malformed [ owl:hasValue :v ]: the restriction has no owl:onProperty",
		":p owl:propertyChainAxiom _:l . _:l rdf:first :q ; rdf:rest _:l .":     "malformed :p owl:propertyChainAxiom ( :q ): its list runs in a circle",
		`:A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality "one" ] .`: "the cardinality is not a non-negative integer",
	} {
		snapshot := databaseOf(t, text).store.Snapshot()
		found, err := owl2dl.Limitations(t.Context(), snapshot)
		snapshot.Close()
		succeed(t, err)
		got := ""
		for _, l := range found {
			if l.Malformed {
				got += "malformed "
			}
			got += strings.NewReplacer("<http://e/", ":", ">", "").Replace(l.Axiom) + ": " + l.Problem
		}
		if len(found) != min(len(want), 1) || !strings.Contains(got, want) {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestImportsAreMetByWhatIsLoaded(t *testing.T) {
	snapshot := databaseOf(t, `:o owl:imports :named, :version, :graph, :missing, :hash . :graph { :x owl:imports :missing }
		:named a owl:Ontology ; owl:versionIRI :version . <http://e/hash#> a owl:Ontology .`).store.Snapshot()
	defer snapshot.Close()
	unmet, err := owl2dl.UnmetImports(t.Context(), snapshot)
	succeed(t, err)
	if !slices.Equal(unmet, []string{"http://e/missing"}) {
		t.Errorf("unmet: %v", unmet)
	}
}
