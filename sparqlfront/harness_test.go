package sparqlfront_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront"
	"github.com/scops/scops/store"
)

func strategies() []string { return []string{"auto", "paper", "classic", "materialize"} }

func prefixes() rdf.Prefixes {
	p := rdf.CommonPrefixes()
	p[""] = "http://example.org/"
	return p
}

func open(t testing.TB, c sparqlfront.Config) *sparqlfront.Service {
	t.Helper()
	db, err := store.Open("", store.Options{InMemory: true})
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	return sparqlfront.New(db, c)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// trig returns a document that may use the tests' prefixes.
func trig(text string) rdf.Source {
	var declarations strings.Builder
	for name, namespace := range prefixes() {
		declarations.WriteString("PREFIX " + name + ": <" + namespace + "> ")
	}
	return rdfio.Read(strings.NewReader(declarations.String()+text), "", rdfio.Options{Format: rdfio.TriG})
}

func load(t testing.TB, s *sparqlfront.Service, source rdf.Source) sparqlfront.Change {
	t.Helper()
	change, err := s.Load(t.Context(), source, sparqlfront.LoadOptions{})
	check(t, err)
	return change
}

func apply(t testing.TB, s *sparqlfront.Service, update string) sparqlfront.Change {
	t.Helper()
	change, err := s.Update(t.Context(), update, sparqlfront.Options{Prefixes: prefixes()})
	if err != nil {
		t.Fatalf("%s: %v", update, err)
	}
	return change
}

// An answer is the result of any form of query as rows: one of true or false
// for ASK, and one for each triple of a graph.
type answer struct {
	variables []string
	rows      [][]rdf.Term
}

func boolean(holds bool) answer {
	if holds {
		return answer{rows: [][]rdf.Term{{`"true"^^<http://www.w3.org/2001/XMLSchema#boolean>`}}}
	}
	return answer{rows: [][]rdf.Term{{`"false"^^<http://www.w3.org/2001/XMLSchema#boolean>`}}}
}

func graph(quads []rdf.Quad) answer {
	var a answer
	for _, q := range quads {
		row := []rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph}
		if q.Graph == "" {
			row = row[:3]
		}
		a.rows = append(a.rows, row)
	}
	return a
}

func (a *answer) add(columns [][]rdf.Term, rows int) error {
	for i := range rows {
		row := make([]rdf.Term, len(columns))
		for k, column := range columns {
			row[k] = column[i]
		}
		a.rows = append(a.rows, row)
	}
	return nil
}

func ask(t testing.TB, s *sparqlfront.Service, text string, o sparqlfront.Options) (answer, error) {
	t.Helper()
	if o.Prefixes == nil {
		o.Prefixes = prefixes()
	}
	q, err := s.Query(text, o)
	if err != nil {
		return answer{}, err
	}
	switch q.Form() {
	case sparqlfront.Select:
		a := answer{variables: q.Variables()}
		err := q.Select(t.Context(), a.add)
		return a, err
	case sparqlfront.Ask:
		holds, err := q.Ask(t.Context())
		return boolean(holds), err
	default:
		quads, err := rdf.Source(q.Triples).Collect(t.Context())
		return graph(quads), err
	}
}

// lines spells the rows as Turtle would, with - for unbound and _ for any blank node.
func (a answer) lines() []string {
	p, lines := prefixes(), make([]string, len(a.rows))
	for i, row := range a.rows {
		words := make([]string, len(row))
		for k, term := range row {
			switch term.Kind() {
			case rdf.KindNone:
				words[k] = "-"
			case rdf.KindBlank:
				words[k] = "_"
			default:
				words[k] = p.Shorten(term)
			}
		}
		lines[i] = strings.Join(words, " ")
	}
	return lines
}

func (a answer) bag() []string { return slices.Sorted(slices.Values(a.lines())) }

func expect(t testing.TB, s *sparqlfront.Service, query string, want ...string) {
	t.Helper()
	got, err := ask(t, s, query, sparqlfront.Options{})
	check(t, err)
	if slices.Sort(want); !slices.Equal(got.bag(), want) {
		t.Fatalf("%s\ngot  %q\nwant %q", query, got.bag(), want)
	}
}

func expectError(t testing.TB, err error, kind sparqlfront.Kind, text string) {
	t.Helper()
	if err == nil || sparqlfront.KindOf(err) != kind || !strings.Contains(err.Error(), text) {
		t.Fatalf("got the error %v, of kind %d; want one of kind %d that says %q", err, sparqlfront.KindOf(err), kind, text)
	}
}
