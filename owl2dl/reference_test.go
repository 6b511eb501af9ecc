package owl2dl_test

import (
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

var derivedTriple = regexp.MustCompile(`(?m)^t\((\w+),(\w+),(\w+)\)\.$`)

// referenceClosure returns what the regime owl-rl entails, by a literal reading
// of the W3C's rules that gringo evaluates.
func referenceClosure(t testing.TB, asserted []rdf.Quad) []rdf.Quad {
	t.Helper()
	return referenceUnder(t, owl2dl.OWLRL, asserted)
}

// referenceUnder is that for any regime, with some rules that only join.
func referenceUnder(t testing.TB, regime owl2dl.Regime, asserted []rdf.Quad, joins ...userRule) []rdf.Quad {
	t.Helper()
	codes, terms := map[rdf.Term]string{}, map[string]rdf.Term{}
	for id := vocab.RDFType; id < vocab.XSDString; id++ {
		if term := rdf.Term(vocab.Term(id)); id != vocab.RDFSClass {
			_, name, _ := strings.Cut(term.Value(), "#")
			name = strings.ToLower(name[:1]) + name[1:]
			codes[term], terms[name] = name, term
		}
	}
	encode := func(term rdf.Term) string {
		if term[0] == '?' {
			return string(term[1:])
		}
		if codes[term] == "" {
			codes[term] = strconv.Itoa(len(codes))
			terms[codes[term]] = term
		}
		return codes[term]
	}
	var facts strings.Builder
	entailed := map[rdf.Quad]bool{}
	for _, q := range asserted {
		q.Graph = ""
		if q.Subject.Kind() != rdf.KindLiteral {
			entailed[q] = true
		}
		object := encode(q.Object)
		fmt.Fprintf(&facts, "t(%s,%s,%s).\n", encode(q.Subject), encode(q.Predicate), object)
		if q.Object.Kind() != rdf.KindLiteral || regime == owl2dl.RDFS {
			continue
		}
		if value := xsd.Of(q.Object); regime == owl2dl.OWLRLFull && value.Known() {
			fmt.Fprintf(&facts, "hasValue(%s).\n", object)
			for _, datatype := range xsd.Datatypes() {
				if in, _ := value.In(datatype); in {
					fmt.Fprintf(&facts, "t(%s,type,%s).\n", object, encode(rdf.IRI(datatype)))
				}
			}
		}
		fmt.Fprintf(&facts, "t(%s,type,literal).\n", object)
		if q.Object.Lang() == "" {
			fmt.Fprintf(&facts, "t(%s,type,%s).\n", object, encode(rdf.IRI(q.Object.Datatype())))
		}
		if text := q.Object.Value(); strings.HasSuffix(string(q.Object), ">") && (text == "0" || text == "1") {
			fmt.Fprintf(&facts, "number(%s,%s).\n", object, text)
		}
	}
	for _, r := range joins {
		for i, a := range append([]spo{r.head}, r.premises...) {
			fmt.Fprintf(&facts, "%s t(%s,%s,%s)", [...]string{"", ":-", ","}[min(i, 2)], encode(a[0]), encode(a[1]), encode(a[2]))
		}
		facts.WriteString(".\n")
	}
	programs := []string{"testdata/owl-rl.lp"}
	switch regime {
	case owl2dl.RDFS:
		programs[0] = "testdata/rdfs.lp"
	case owl2dl.OWLRLFull:
		programs = append(programs, "testdata/full.lp")
		for _, datatype := range xsd.Datatypes() {
			fmt.Fprintf(&facts, "t(%s,type,datatype).\n", encode(rdf.IRI(datatype)))
		}
	}
	gringo := exec.CommandContext(t.Context(), testkit.Tool(t, "gringo"), append(programs, "--text", "-Wnone", "-")...)
	gringo.Stdin = strings.NewReader(facts.String())
	model, err := gringo.Output()
	succeed(t, err)
	for _, m := range derivedTriple.FindAllStringSubmatch(string(model), -1) {
		q := rdf.Quad{Subject: terms[m[1]], Predicate: terms[m[2]], Object: terms[m[3]]}
		trivial := regime == owl2dl.OWLRL && m[2] == "sameAs" && m[1] == m[3]
		if q.Subject.Kind() != rdf.KindLiteral && q.Predicate[0] == '<' && !trivial {
			entailed[q] = true
		}
	}
	return slices.Collect(maps.Keys(entailed))
}

// referenceRows matches patterns against quads by nested loops.
func referenceRows(quads, patterns []rdf.Quad, variables []string, binding map[rdf.Term]rdf.Term) (rows [][]rdf.Term) {
	if len(patterns) == 0 {
		row := make([]rdf.Term, len(variables))
		for i, name := range variables {
			row[i] = binding[rdf.Term("?"+name)]
		}
		return [][]rdf.Term{row}
	}
	p := patterns[0]
	for _, q := range quads {
		var added []rdf.Term
		unify := func(want, have rdf.Term) bool {
			if !strings.HasPrefix(string(want), "?") {
				return want == have
			}
			if binding[want] == "" {
				binding[want], added = have, append(added, want)
			}
			return binding[want] == have
		}
		if unify(p.Predicate, q.Predicate) && unify(p.Subject, q.Subject) && unify(p.Object, q.Object) && unify(p.Graph, q.Graph) {
			rows = append(rows, referenceRows(quads, patterns[1:], variables, binding)...)
		}
		for _, variable := range added {
			delete(binding, variable)
		}
	}
	return rows
}
