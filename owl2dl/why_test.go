package owl2dl_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/lubm"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
)

func (g graph) tryWhy(ctx context.Context, q rdf.Quad) (proof *owl2dl.Proof, err error) {
	var ids [3]tuple.ID
	for i, term := range tripleOf(q) {
		ids[i], err = g.terms.Intern(term)
		succeed(g.t, err)
	}
	return g.Why(ctx, ids)
}

func (g graph) why(triple string) *owl2dl.Proof {
	g.t.Helper()
	proof, err := g.tryWhy(g.t.Context(), quadsOf(g.t, triple+" .")[0])
	succeed(g.t, err)
	return proof
}

// prove returns a proof that the checker accepts.
func (g graph) prove(q rdf.Quad, asserted []rdf.Quad, about string) *owl2dl.Proof {
	g.t.Helper()
	proof, err := g.tryWhy(g.t.Context(), q)
	if err != nil || proof == nil {
		g.t.Fatalf("no proof of %v: %v, for\n%s", q, err, about)
	}
	if fault := faultIn(proof, asserted, g.program); fault != "" || spo(proof.Steps[0].Triple) != tripleOf(q) {
		g.t.Fatalf("a wrong proof of %v: %s\n%sfor\n%s", q, fault, proof.Text(examplePrefix()), about)
	}
	return proof
}

func examplePrefix() rdf.Prefixes { return rdf.Prefixes{"": "http://e/"} }

// sample returns some of the quads, the same ones whatever their order.
func (o ontologist) sample(quads []rdf.Quad, n int) []rdf.Quad {
	slices.SortFunc(quads, func(a, b rdf.Quad) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	o.Shuffle(len(quads), func(i, j int) { quads[i], quads[j] = quads[j], quads[i] })
	return quads[:min(n, len(quads))]
}

func inferredIn(g graph, asserted []rdf.Quad) []rdf.Quad {
	return slices.DeleteFunc(g.export(), func(q rdf.Quad) bool { return slices.Contains(asserted, q) })
}

func TestProofsOfRandomTriplesAreValidAndShortest(t *testing.T) {
	eachSeed(t, *ontologies/2, func(t *testing.T, o ontologist) {
		text := o.some(9, o.axiom) + o.some(12, o.fact)
		asserted := quadsOf(t, text)
		g := newDatabase(t, rdf.SourceOf(asserted)).view(owl2dl.Request{})
		inferred := inferredIn(g, asserted)
		var smallest map[spo]int
		if len(inferred) < 150 { // the reference tries everything
			smallest = smallestProofs(asserted)
		}
		for _, q := range o.sample(inferred, 12) {
			proof := g.prove(q, asserted, text)
			if least, known := smallest[tripleOf(q)]; known && sizeOf(proof) > least {
				t.Fatalf("a proof of size %d, where %d is enough:\n%sfor\n%s", sizeOf(proof), least, proof.Text(examplePrefix()), text)
			}
		}
	})
}

// A path is shortest only if each run of links is converted to the right property at once.
func TestProofsAlongRandomPathsAreShortest(t *testing.T) {
	eachSeed(t, *ontologies, func(t *testing.T, o ontologist) {
		const properties = ":p :q :r"
		text := ":p a owl:TransitiveProperty . :T rdfs:subClassOf owl:TransitiveProperty .\n" + o.some(4, func() string {
			if o.oneIn(2) {
				return o.pick(properties) + " a " + o.pick("owl:TransitiveProperty owl:TransitiveProperty :T owl:SymmetricProperty")
			}
			return o.pick(properties) + " " + o.pick("owl:inverseOf owl:inverseOf rdfs:subPropertyOf owl:equivalentProperty") + " " + o.pick(properties)
		})
		link := ":n%d :p :n%d .\n"
		for i := range 7 {
			if o.oneIn(2) {
				link = o.pick(":n%d|P|:n%d :n%[2]d|P|:n%[1]d")
				link = strings.Replace(link, "|P|", " "+o.pick(properties)+" ", 1) + " .\n"
			}
			text += fmt.Sprintf(link, i, i+1)
		}
		if o.equality {
			text += fmt.Sprintf(":n%d owl:sameAs :n%d .\n", o.IntN(4), 4+o.IntN(5))
		}
		asserted := quadsOf(t, text)
		g, smallest := newDatabase(t, rdf.SourceOf(asserted)).view(owl2dl.Request{}), smallestProofs(asserted)
		for _, q := range o.sample(inferredIn(g, asserted), 12) {
			if proof := g.prove(q, asserted, text); !proof.Shortest || sizeOf(proof) != smallest[tripleOf(q)] {
				t.Fatalf("a proof of size %d, where the least is %d:\n%sfor\n%s", sizeOf(proof), smallest[tripleOf(q)], proof.Text(examplePrefix()), text)
			}
		}
	})
}

func TestProofsHoldInEveryRegimeAndGraph(t *testing.T) {
	eachSeed(t, *ontologies/10, func(t *testing.T, o ontologist) {
		spelling := func() string { return o.individual() + " " + o.pick(":p :q") + " " + o.pick("05 5.0 +7 5e0") }
		text := fmt.Sprintf(":axioms {\n%s}\n:g {\n%s%s}\n%s", o.some(9, o.axiom), o.some(9, o.fact), o.some(2, spelling), o.some(6, o.fact))
		asserted := quadsOf(t, text)
		d := newDatabase(t, rdf.SourceOf(asserted))
		for _, regime := range []owl2dl.Regime{owl2dl.None, owl2dl.RDFS, owl2dl.OWLRL, owl2dl.OWLRLFull} {
			for _, graphs := range [][]rdf.Term{nil, {"<http://e/g>"}, {"<http://e/g>", "<http://e/axioms>"}} {
				g := d.view(owl2dl.Request{Regime: regime}, graphs...)
				for _, q := range o.sample(g.export(), 5) {
					g.prove(q, asserted, fmt.Sprint(regime, " in ", graphs, "\n", text))
				}
			}
		}
	})
}

func TestProofsHoldInRealOntologies(t *testing.T) {
	for _, name := range []string{"brick-soda-hall", "wine-food"} {
		t.Run(name, func(t *testing.T) {
			d := newDatabase(t, ontologyFiles(t, name))
			asserted, g := d.view(owl2dl.Request{Regime: owl2dl.None}).export(), d.view(owl2dl.Request{})
			closure := g.export()
			for i := 0; i < len(closure); i += len(closure) / 16 {
				g.prove(closure[i], asserted, name)
			}
		})
	}
}

func TestTheCheckerRefusesWrongSteps(t *testing.T) {
	const text = ":A rdfs:subClassOf :B . :x a :A ."
	for name, spoil := range map[string]func(steps []owl2dl.Step){
		"another rule":       func(steps []owl2dl.Step) { steps[0].Rule = "prp-dom" },
		"another conclusion": func(steps []owl2dl.Step) { steps[0].Triple[2] = "<http://e/C>" },
		"a premise missing":  func(steps []owl2dl.Step) { steps[0].Premises = steps[0].Premises[:1] },
		"a circle":           func(steps []owl2dl.Step) { steps[0].Premises[1] = 0 },
		"not asserted":       func(steps []owl2dl.Step) { steps[0].Rule, steps[0].Premises = "asserted", nil },
	} {
		proof := databaseOf(t, text).view(owl2dl.Request{}).why(":x a :B")
		if spoil(proof.Steps); faultIn(proof, quadsOf(t, text), userProgram{}) == "" {
			t.Errorf("%s: the checker accepts it", name)
		}
	}
}

func TestProofsReadAsTrees(t *testing.T) {
	for _, c := range []struct {
		name, data, rules, triple, want string
		regime                          owl2dl.Regime
	}{
		{name: "the shorter of two", triple: ":x a :D",
			data: ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :C rdfs:subClassOf :D . :p rdfs:domain :C . :x a :A ; :p :y .",
			want: `
:x a :D  [cax-sco]
├─ :C rdfs:subClassOf :D  [asserted]
└─ :x a :C  [prp-dom]
   ├─ :p rdfs:domain :C  [asserted]
   └─ :x :p :y  [asserted]`},
		{name: "a step used twice", triple: ":x :q :x",
			data: ":q owl:propertyChainAxiom _:l . _:l rdf:first :p ; rdf:rest _:m . _:m rdf:first :p ; rdf:rest () . :r rdfs:subPropertyOf :p . :x :r :x .",
			want: `
:x :q :x  [prp-spo2]
├─ :q owl:propertyChainAxiom _:l  [asserted]
├─ _:l rdf:first :p  [asserted]
├─ _:l rdf:rest _:m  [asserted]
├─ (1) :x :p :x  [prp-spo1]
│  ├─ :r rdfs:subPropertyOf :p  [asserted]
│  └─ :x :r :x  [asserted]
├─ _:m rdf:first :p  [asserted]
├─ _:m rdf:rest rdf:nil  [asserted]
└─ :x :p :x  [see (1)]`},
		{name: "names for a class and a property from another graph", triple: ":x a :B",
			data: ":g { :A owl:sameAs :B . :p owl:sameAs rdf:type . :B rdfs:subClassOf :C } :x :p :A .",
			want: `
:x a :B  [eq-rep-o]
├─ :A owl:sameAs :B  [asserted]
└─ :x a :A  [eq-rep-p]
   ├─ :p owl:sameAs rdf:type  [asserted]
   └─ :x :p :A  [asserted]`},
		{name: "a key in two spellings", triple: ":a owl:sameAs :b",
			data: ":id a owl:InverseFunctionalProperty . :a :id 1 . :b :id 01 .",
			want: `
:a owl:sameAs :b  [prp-ifp]
├─ :id a owl:InverseFunctionalProperty  [asserted]
├─ :a :id 1  [asserted]
├─ :b :id 01  [asserted]
└─ 1 owl:sameAs 01  [dt-eq]`},
		{name: "a spelling that only the question has", regime: owl2dl.OWLRLFull, triple: ":a :p 1.0", data: ":a :p 01 .",
			want: `
:a :p 1.0  [eq-rep-o]
├─ 01 owl:sameAs 1.0  [dt-eq]
└─ :a :p 01  [asserted]`},
		{name: "the user's rules", triple: ":ann a :Tired",
			data: ":Busy rdfs:subClassOf :Tired . :Prof rdfs:subClassOf :Staff . :ann a :Prof ; :teaches :c, :d .",
			rules: `load(X,N) :- :Staff(X), #count{C : :teaches(X,C)} = N.
				:Busy(X) :- load(X,N), N >= 2, not :Chair(X).`,
			want: `
:ann a :Tired  [cax-sco]
├─ :Busy rdfs:subClassOf :Tired  [asserted]
└─ :ann a :Busy  [user: :Busy(X) :- load(X,N), N >= 2, not :Chair(X).]
   └─ load(:ann,2)  [user: load(X,N) :- :Staff(X), #count{C : :teaches(X,C)} = N.]
      └─ :ann a :Staff  [cax-sco]
         ├─ :Prof rdfs:subClassOf :Staff  [asserted]
         └─ :ann a :Prof  [asserted]`},
		{name: "another name in a predicate of the user's own", triple: ":x a :D", data: ":a owl:sameAs :b . :x :p :b .",
			rules: `wide(1,2,"<http://e/t>",:a). :D(X) :- :p(X,Y), wide(1,2,"<http://e/t>",Y), wide(1,2,"<http://e/t>",:b).`,
			want: `
:x a :D  [user: :D(X) :- :p(X,Y), wide(1,2,"<http://e/t>",Y), wide(1,2,"<http://e/t>",:b).]
├─ :x :p :b  [asserted]
├─ (1) wide(1,2,"<http://e/t>",:b)  [eq-rep]
│  ├─ :a owl:sameAs :b  [asserted]
│  └─ wide(1,2,"<http://e/t>",:a)  [user: wide(1,2,"<http://e/t>",:a).]
└─ wide(1,2,"<http://e/t>",:b)  [see (1)]`},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := databaseOf(t, c.data)
			if c.rules != "" {
				d.adopt(c.rules, false)
			}
			if got := d.view(owl2dl.Request{Regime: c.regime}).why(c.triple).Text(examplePrefix()); got != c.want[1:]+"\n" {
				t.Errorf("got\n%swant%s", got, c.want)
			}
		})
	}
}

func TestWhatIsNotEntailedHasNoProof(t *testing.T) {
	d := databaseOf(t, ":A rdfs:subClassOf :B . :x a :A . :p owl:inverseOf :q . :x :p :y . :g { :z a :A }")
	for _, c := range []struct {
		triple string
		regime owl2dl.Regime
	}{{":x a :C", owl2dl.OWLRL}, {":z a :B", owl2dl.OWLRL}, {":x a :B", owl2dl.None}, {":y :q :x", owl2dl.RDFS}, {":x owl:sameAs :x", owl2dl.OWLRL}} {
		if proof := d.view(owl2dl.Request{Regime: c.regime}).why(c.triple); proof != nil {
			t.Errorf("%s has a proof under %v:\n%s", c.triple, c.regime, proof.Text(nil))
		}
	}
}

func TestProofsSurviveJSONAndKeepTextAsText(t *testing.T) {
	const hostile = `"a\"]; x -> y [\\\n\u001b\u007f<b>&é"@en-GB`
	proof := databaseOf(t, ":p rdfs:subPropertyOf :q . _:x :p "+hostile+" .").view(owl2dl.Request{}).why("_:x :q " + hostile)
	data, err := json.Marshal(proof)
	succeed(t, err)
	var back owl2dl.Proof
	if succeed(t, json.Unmarshal(data, &back)); !reflect.DeepEqual(&back, proof) {
		t.Errorf("read back %+v from %s", back, data)
	}
	if text := proof.Text(nil); strings.Count(text, "\n") != 3 || strings.ContainsAny(text, "\x1b\x7f") {
		t.Errorf("the literal shapes the tree:\n%q", text)
	}
	if want := `s0 [label="_:x :q \"a\\\"]; x -> y [\\\\\\n\\u001B\\u007F<b>&amp;é\"@en-GB\nprp-spo1"];`; !strings.Contains(proof.Dot(examplePrefix()), want) {
		t.Errorf("want %s in\n%s", want, proof.Dot(examplePrefix()))
	}
	for _, bad := range []string{`{"premises":[0]}`, `{"premises":[1]}`, `{"triple":["\"open"]}`, `{"triple":["<"]}`, `{"triple":["\"a\"b>"]}`} {
		if err := json.Unmarshal([]byte(`{"steps":[`+bad+`]}`), new(owl2dl.Proof)); err == nil {
			t.Errorf("%s is accepted", bad)
		}
	}
}

// chainOf links :n0 to :n<length> by a format for two numbers.
func chainOf(length int, link string) string {
	var text strings.Builder
	for i := range length {
		fmt.Fprintf(&text, link+" .\n", i, i+1)
	}
	return text.String()
}

// zigzag is a chain of :p in which every other three links have another format.
func zigzag(length int, other string) string {
	var text strings.Builder
	for i := range length {
		fmt.Fprintf(&text, [...]string{":n%d :p :n%d", other}[i/3%2]+" .\n", i, i+1)
	}
	return text.String()
}

type longProof struct{ name, data, triple string }

func longProofs(n int) []longProof {
	last := fmt.Sprint(":n", n)
	return []longProof{
		{"member", ":x a :n0 ." + chainOf(n, ":n%d rdfs:subClassOf :n%d"), ":x a " + last},
		{"subclass", ":A owl:equivalentClass :B ." + chainOf(n, ":n%d a owl:Class ; rdfs:subClassOf :n%d"), ":n0 rdfs:subClassOf " + last},
		{"transitive", ":p a owl:TransitiveProperty, owl:ObjectProperty ." + chainOf(n, ":n%d :p :n%d"), ":n0 :p " + last},
		{"inverse", ":p a owl:TransitiveProperty ; owl:inverseOf :q ." + chainOf(n, ":n%d :p :n%d"), last + " :q :n0"},
		{"symmetric", ":p a owl:TransitiveProperty, owl:SymmetricProperty ." + zigzag(n, ":n%[2]d :p :n%[1]d"), ":n0 :p " + last},
		{"both transitive", ":p a owl:TransitiveProperty ; owl:inverseOf :q . :q a owl:TransitiveProperty ." + zigzag(n, ":n%[2]d :q :n%[1]d"), last + " :q :n0"},
		{"equal", chainOf(n, ":n%d owl:sameAs :n%d"), last + " owl:sameAs :n0"},
		{"renamed", ":n0 a :A ." + chainOf(n, ":n%[2]d owl:sameAs :n%[1]d"), last + " a :A"},
		{"union", fmt.Sprintf(":U owl:unionOf :n0 . :x a :A%d .", n-1) + chainOf(n, ":n%[1]d rdf:first :A%[1]d ; rdf:rest :n%[2]d"), ":x a :U"},
	}
}

func TestLongProofsTakeLinearMemoryAndSpace(t *testing.T) {
	const n = 2000
	for _, c := range longProofs(n) {
		t.Run(c.name, func(t *testing.T) {
			perLink := int64(8 << 10)
			if c.name == "symmetric" || c.name == "both transitive" { // these follow the path in several ways
				perLink *= 4
			}
			proof := databaseOf(t, c.data).view(owl2dl.Request{Budget: budget.New(nil, n*perLink, "--query-memory")}).why(c.triple)
			if fault := faultIn(proof, quadsOf(t, c.data), userProgram{}); len(proof.Steps) < n || fault != "" && c.name != "union" {
				t.Errorf("%d steps; %s", len(proof.Steps), fault)
			}
			if !proof.Shortest {
				t.Error("the proof is not known to be shortest")
			}
			if size := len(proof.Text(examplePrefix())); size > 200*len(proof.Steps) {
				t.Errorf("%d steps take %d bytes to draw", len(proof.Steps), size)
			}
		})
	}
}

func TestATangledPathGetsAProofThatMayNotBeShortest(t *testing.T) {
	const n = 200
	data := ":p owl:equivalentProperty :q, :r . :p a :T . :q a :T . :r a :T . :T rdfs:subClassOf owl:TransitiveProperty ." + chainOf(n, ":n%d :p :n%d")
	g := databaseOf(t, data).view(owl2dl.Request{Budget: budget.New(nil, n*32<<10, "--query-memory")})
	proof := g.prove(quadsOf(t, fmt.Sprintf(":n0 :q :n%d .", n))[0], quadsOf(t, data), "a tangled path")
	if proof.Shortest || !strings.HasSuffix(proof.Text(nil), "There may be a shorter proof.\n") {
		t.Error("the proof claims to be shortest")
	}
}

func TestASearchStopsWhenItMust(t *testing.T) {
	c := longProofs(2000)[0]
	d, goal := databaseOf(t, c.data), quadsOf(t, c.triple+" .")[0]
	var exceeded *budget.Error
	if _, err := d.view(owl2dl.Request{Budget: budget.New(nil, 600<<10, "--query-memory")}).tryWhy(t.Context(), goal); !errors.As(err, &exceeded) {
		t.Errorf("without memory: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := d.view(owl2dl.Request{}).tryWhy(ctx, goal); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func BenchmarkLongProof(b *testing.B) {
	for _, c := range longProofs(100_000) {
		b.Run(c.name, func(b *testing.B) {
			g := databaseOf(b, c.data).view(owl2dl.Request{})
			for b.Loop() {
				g.why(c.triple)
			}
		})
	}
}

func BenchmarkWhyOnLUBM(b *testing.B) {
	const ub, department = "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#", "<http://www.Department0.University0.edu"
	for _, universities := range []int{1, 10} {
		b.Run(fmt.Sprint(universities), func(b *testing.B) {
			d := newDatabase(b, lubm.Generate(lubm.Config{Universities: universities}))
			d.write(lubm.Ontology(), "")
			g := d.view(owl2dl.Request{})
			for b.Loop() {
				for _, triple := range []string{
					department + "/GraduateStudent0> a " + ub + "Student>",
					department + "/ResearchGroup0> " + ub + "subOrganizationOf> <http://www.University0.edu>",
					"<http://www.University0.edu> a " + ub + "Organization>",
				} {
					if g.why(triple) == nil {
						b.Fatal(triple, "is not entailed")
					}
				}
			}
		})
	}
}
