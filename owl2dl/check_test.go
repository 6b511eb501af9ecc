package owl2dl_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
)

// checked runs a check, and has the proof checker go through what it finds.
func (d *database) checked(request owl2dl.Request, about string) *owl2dl.Consistency {
	d.t.Helper()
	snapshot := d.store.Snapshot()
	defer snapshot.Close()
	request.Snapshot, request.Terms, request.Rules = snapshot, owl2dl.NewTerms(snapshot, nil), d.rules
	report, err := d.reasoner.Check(d.t.Context(), request)
	if err != nil {
		d.t.Fatalf("%v, for\n%s", err, about)
	}
	asserted := d.view(owl2dl.Request{Regime: owl2dl.None, Scope: dataset.Scope{Kind: dataset.Union}}).export()
	for _, c := range report.Clashes {
		if fault := faultIn(c.Proof, asserted, userProgram{}); fault != "" || c.Proof.Steps[0].Rule != c.Rule || len(c.Asserted) == 0 {
			d.t.Fatalf("a wrong proof: %s\n%sfor\n%s", fault, c.Text(examplePrefix()), about)
		}
	}
	return report
}

func clashesOf(report *owl2dl.Consistency) string {
	var found []string
	for _, c := range report.Clashes {
		found = append(found, c.Rule+examplePrefix().Shorten(c.Graph))
	}
	slices.Sort(found)
	return strings.Join(found, " ")
}

func TestEachRuleFindsItsClashOnce(t *testing.T) {
	const none = `"0"^^xsd:nonNegativeInteger`
	// Without its last statement, each graph is consistent.
	for _, c := range []struct{ rule, data, last string }{
		{"eq-diff1", ":a owl:differentFrom :c . :a owl:sameAs :b .", ":c owl:sameAs :b"},
		{"eq-diff1", "", ":a owl:differentFrom :a"},
		{"eq-diff2", "[ a owl:AllDifferent ; owl:members (:a :b :c :d) ] . :p a owl:FunctionalProperty . :x :p :b .", ":x :p :d"},
		{"eq-diff2", "", "[ a owl:AllDifferent ; owl:members (:a :b :a) ]"},
		{"eq-diff2", "[ a owl:AllDifferent ; owl:members :l ] . :l rdf:first :a .", ":l rdf:rest :l"},
		{"eq-diff2", "[ a owl:AllDifferent ; owl:members :l ] . :l rdf:first :a ; rdf:rest :k . :m rdf:first :b . :a owl:sameAs :b .", ":k owl:sameAs :m"},
		{"cax-adc", "[ a owl:AllDisjointClasses ; owl:members :l ] . :l rdf:first :A ; rdf:rest (:B), (:C) . :a a :C . :b a :B, :C .", ":a a :A"},
		{"cax-adc", "[ a owl:AllDisjointClasses ; owl:members :l ] . :l :head :A ; rdf:rest (:B) . :a a :A, :B .", ":head rdfs:subPropertyOf rdf:first"},
		{"eq-diff3", "[ a owl:AllDifferent ; owl:distinctMembers (:a :b) ] . :a owl:sameAs :z .", ":b owl:sameAs :a"},
		{"prp-irp", ":p a owl:IrreflexiveProperty, owl:TransitiveProperty . :a :p :b .", ":a owl:sameAs :b"},
		{"prp-asyp", ":p a owl:AsymmetricProperty ; owl:inverseOf :q . :a :p :b .", ":a :q :b"},
		{"prp-pdw", ":p owl:propertyDisjointWith :q . :q owl:propertyDisjointWith :p . :a :p :b ; :q :c .", ":a :q :b"},
		{"prp-pdw", ":p owl:propertyDisjointWith :q . :a :p 1 ; :q 1e0 .", ":a :q 1.0"},
		{"prp-adp", "[ a owl:AllDisjointProperties ; owl:members (:p :q :r) ] . :s rdfs:subPropertyOf :r . :a :p :b .", ":a :s :b"},
		{"prp-npa1", "[ owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b ] . :b :p :a .", ":p a owl:SymmetricProperty"},
		{"prp-npa2", "[ owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetValue 5 ] . :a :p 6 .", ":a :p 05"},
		{"cls-nothing2", ":A rdfs:subClassOf owl:Nothing . :a owl:sameAs :b .", ":a a :A"},
		{"cls-com", ":A owl:complementOf :B . :a a :A . :b a :B .", ":a a :B"},
		{"cls-maxc1", ":a a [ owl:onProperty :p ; owl:maxCardinality " + none + " ] . :b :p :a .", ":a :p :b"},
		{"cls-maxqc1", ":a a [ owl:onProperty :p ; owl:maxQualifiedCardinality 0 ; owl:onClass :B ] ; :p :b .", ":b a :B"},
		{"cls-maxqc2", ":a a [ owl:onProperty :p ; owl:maxQualifiedCardinality " + none + " ; owl:onClass owl:Thing ] .", ":a :p 1"},
		{"cax-dw", ":A owl:disjointWith :B . :B owl:disjointWith :A . :p rdfs:range :B . :a a :A .", ":x :p :a"},
		{"cax-adc", "[ a owl:AllDisjointClasses ; owl:members (:A :B :C) ] . :a a :C . :b a :B .", ":a a :A"},
	} {
		for _, regime := range []owl2dl.Regime{owl2dl.OWLRL, owl2dl.OWLRLFull} {
			t.Run(c.rule+"/"+regime.String(), func(t *testing.T) {
				d := databaseOf(t, c.data)
				if report := d.checked(owl2dl.Request{Regime: regime}, c.data); !report.Consistent {
					t.Errorf("too soon:\n%s", report.Text(nil))
				}
				d.write(c.last+" .", "")
				if report := d.checked(owl2dl.Request{Regime: regime}, c.data); report.Consistent || clashesOf(report) != c.rule {
					t.Errorf("want one clash by %s:\n%s", c.rule, report.Text(nil))
				}
			})
		}
	}
}

func TestValueSpacesCountOnlyInTheFullRegime(t *testing.T) {
	for data, want := range map[string]string{
		":p a owl:FunctionalProperty . :a :p 1, 2 .":                       "eq-diff1",
		":p a owl:FunctionalProperty . :a :p 1, 1.0, 01 .":                 "",
		`:p a owl:FunctionalProperty . :a :p "1"^^:T, "2"^^:T, 1 .`:        "",
		":p rdfs:range xsd:byte . :a :p 127, 1.0 .":                        "",
		":p rdfs:range xsd:byte . :a :p 128, 1e0 .":                        "dt-not-type dt-not-type",
		`:p rdfs:range :T . :T rdfs:subClassOf xsd:string . :a :p ""@en .`: "dt-not-type",
		`:p rdfs:range xsd:date . :a :p "x"^^:T .`:                         "",
		`:a :p "ten"^^xsd:integer . :g { :b :p "ten"^^xsd:integer }`:       "dt-not-type dt-not-type:g",
	} {
		d := databaseOf(t, data)
		if got := clashesOf(d.checked(owl2dl.Request{Regime: owl2dl.OWLRLFull}, data)); got != want {
			t.Errorf("%s has the clashes %q, want %q", data, got, want)
		}
		if report := d.checked(owl2dl.Request{}, data); !report.Consistent {
			t.Errorf("under owl-rl, %s is\n%s", data, report.Text(nil))
		}
	}
}

func TestEachGraphIsCheckedUnderAllAxioms(t *testing.T) {
	const data = `:schema { :A owl:disjointWith :B . [ a owl:AllDifferent ; owl:members (:m :n) ] }
		:x a :A . :g1 { :x a :B . :m owl:sameAs :k } :g2 { :y a :A, :B . :k owl:sameAs :n } :g3 { :m owl:sameAs :n }`
	d := databaseOf(t, data)
	if got, want := clashesOf(d.checked(owl2dl.Request{}, data)), "cax-dw:g2 eq-diff2:g3"; got != want {
		t.Errorf("graph by graph: %s, want %s", got, want)
	}
	if got, want := clashesOf(d.checked(owl2dl.Request{Scope: dataset.Scope{Kind: dataset.Union}}, data)), "cax-dw cax-dw eq-diff2"; got != want {
		t.Errorf("merged: %s, want %s", got, want)
	}
	if report := d.checked(owl2dl.Request{Regime: owl2dl.RDFS}, data); !report.Consistent {
		t.Errorf("under rdfs: %s", report.Text(nil))
	}
}

func TestAReportNamesItsTriplesAndSurvivesJSON(t *testing.T) {
	const data = `:g { :A owl:disjointWith :B . :x a :A, :B } :y :p "ten"^^xsd:int . :p a owl:ReflexiveProperty .`
	report := databaseOf(t, data).checked(owl2dl.Request{Regime: owl2dl.OWLRLFull}, data)
	const want = `inconsistent: 2 clashes

dt-not-type: a literal is not in a datatype that it must have
false  [dt-not-type]
└─ "ten"^^xsd:int a xsd:int  [dt-type2]
It stands in :y :p "ten"^^xsd:int

cax-dw: something is in two disjoint classes, in the graph :g
false  [cax-dw]
├─ :A owl:disjointWith :B  [asserted]
├─ :x a :A  [asserted]
└─ :x a :B  [asserted]

Axioms that are outside OWL 2 RL or malformed: 1
`
	if got := report.Text(examplePrefix()); !strings.HasPrefix(got, want) || !strings.Contains(got, "\n:p rdf:type owl:ReflexiveProperty\n") {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	encoded, err := json.Marshal(report)
	succeed(t, err)
	var back owl2dl.Consistency
	if succeed(t, json.Unmarshal(encoded, &back)); !reflect.DeepEqual(&back, report) {
		t.Errorf("read back %+v from %s", back, encoded)
	}
}

func TestAFloodOfClashesIsCutShort(t *testing.T) {
	d := databaseOf(t, ":A owl:disjointWith :B . :p rdfs:domain :A, :B ."+chainOf(1001, ":n%d :p :n%d"))
	if report := d.checked(owl2dl.Request{}, "1001 clashes"); !report.Truncated || len(report.Clashes) != 1000 {
		t.Errorf("truncated = %v with %d clashes", report.Truncated, len(report.Clashes))
	}
	d.write("", ":n0 :p :n1 .")
	if report := d.checked(owl2dl.Request{}, "1000 clashes"); report.Truncated || len(report.Clashes) != 1000 {
		t.Errorf("truncated = %v with %d clashes", report.Truncated, len(report.Clashes))
	}
}

func (o ontologist) constraint() string {
	if o.meta && o.oneIn(3) {
		return fmt.Sprintf("[ a %s ; owl:members _:l1 ]", o.pick("owl:AllDifferent owl:AllDisjointClasses owl:AllDisjointProperties"))
	}
	switch o.IntN(7) {
	case 0:
		return o.individual() + " owl:differentFrom " + o.individual()
	case 1:
		return fmt.Sprintf("[ a owl:AllDifferent ; %s (%s %s :c) ]", o.pick("owl:members owl:distinctMembers"), o.pick(":a :b"), o.individual())
	case 2:
		return o.property() + " a " + o.pick("owl:IrreflexiveProperty owl:AsymmetricProperty")
	case 3:
		return o.pick(":p :q") + " owl:propertyDisjointWith " + o.pick(":r :s")
	case 4:
		return fmt.Sprintf("[ a owl:AllDisjointProperties ; owl:members (:p %s :s) ]", o.pick(":q :r"))
	case 5:
		return fmt.Sprintf("[ a owl:AllDisjointClasses ; owl:members (:A %s :E) ]", o.class())
	}
	return fmt.Sprintf("[ owl:sourceIndividual %s ; owl:assertionProperty %s ; %s %s ]",
		o.individual(), o.property(), o.pick("owl:targetIndividual owl:targetValue"), o.value())
}

func TestRandomOntologiesClashWhereTheReferenceDoes(t *testing.T) {
	oracle, inconsistent, seeds := testkit.Suite(t, "oracle", "closure"), 0, *ontologies/5
	testkit.Tool(t, "gringo")
	testkit.Tool(t, "rapper")
	eachSeed(t, seeds, func(t *testing.T, o ontologist) {
		text := o.some(6, o.axiom) + o.some(12, o.fact) + o.some(2, o.constraint)
		report := databaseOf(t, text).checked(owl2dl.Request{}, text)
		file := filepath.Join(t.TempDir(), "ontology.ttl")
		succeed(t, os.WriteFile(file, []byte(trigPrologue+text), 0o600))
		reference := exec.CommandContext(t.Context(), oracle, file)
		err := reference.Run()
		if want := map[bool]int{true: 0, false: 3}[report.Consistent]; reference.ProcessState.ExitCode() != want {
			t.Fatalf("consistent = %v, but the reference ends with %v, for\n%s", report.Consistent, err, text)
		}
		if !report.Consistent {
			inconsistent++
		}
	})
	t.Logf("%d of %d are inconsistent", inconsistent, seeds)
}

func TestTheSuitesClashesAndConclusionsHaveProofs(t *testing.T) {
	folder := testkit.Suite(t, "suites", "owl2rl")
	for _, row := range readTSV(t, filepath.Join(folder, "index.tsv")) {
		name, kind := row[0], row[1]
		if row[3] != "yes" || kind != "inconsistent" && kind != "entailed" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			premise := testkit.ReadQuads(t, filepath.Join(folder, name, "premise.nt"))
			d, request := newDatabase(t, rdf.SourceOf(premise)), owl2dl.Request{Regime: owl2dl.OWLRLFull}
			if kind == "inconsistent" {
				if d.checked(request, name).Consistent {
					t.Error("no clash")
				}
				return
			}
			g := d.view(request)
			for _, q := range testkit.ReadQuads(t, filepath.Join(folder, name, "conclusion.nt")) {
				if q.Subject.Kind() != rdf.KindBlank && q.Object.Kind() != rdf.KindBlank {
					g.prove(q, premise, name)
				}
			}
		})
	}
}
