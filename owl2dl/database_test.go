package owl2dl_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/scops/scops/internal/dataset"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/reasoner"
	"github.com/scops/scops/store"
)

const trigPrologue = `@prefix : <http://e/> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`

var everyStrategy = []reasoner.Strategy{reasoner.Auto, reasoner.Paper, reasoner.Classic, reasoner.Materialize}

// A database is a store in memory with its reasoner.
type database struct {
	t        testing.TB
	store    *store.Store
	reasoner *owl2dl.Reasoner
	rules    *owl2dl.Rules
}

func newDatabase(t testing.TB, source rdf.Source) *database {
	t.Helper()
	s, err := store.Open("", store.Options{InMemory: true})
	succeed(t, err)
	t.Cleanup(func() { succeed(t, s.Close()) })
	_, err = s.Load(t.Context(), source)
	succeed(t, err)
	return &database{t: t, store: s, reasoner: owl2dl.NewReasoner(64 << 20)}
}

func databaseOf(t testing.TB, trig string) *database {
	t.Helper()
	return newDatabase(t, rdf.SourceOf(quadsOf(t, trig)))
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func quadsOf(t testing.TB, trig string) []rdf.Quad {
	t.Helper()
	quads, err := rdfio.Parse(trigPrologue+trig, rdfio.Options{Format: rdfio.TriG, KeepBlankLabels: true})
	succeed(t, err)
	return quads
}

func (d *database) write(insert, remove string) {
	d.t.Helper()
	_, err := d.store.Write(d.t.Context(), func(txn *store.Txn) error {
		for _, q := range quadsOf(d.t, insert) {
			succeed(d.t, txn.Insert(q))
		}
		for _, q := range quadsOf(d.t, remove) {
			succeed(d.t, txn.Delete(q))
		}
		return nil
	})
	succeed(d.t, err)
}

// A graph is a view, with the dictionary of its query.
type graph struct {
	*owl2dl.View
	t     testing.TB
	terms *owl2dl.Terms
	// program is what the checker of proofs knows of the user's rules.
	program userProgram
}

// view opens the latest snapshot. Graph names make the scope their merge.
func (d *database) view(request owl2dl.Request, graphs ...rdf.Term) graph {
	d.t.Helper()
	if request.Snapshot == nil {
		snapshot := d.store.Snapshot()
		d.t.Cleanup(snapshot.Close)
		request.Snapshot = snapshot
	}
	request.Terms, request.Rules = owl2dl.NewTerms(request.Snapshot, nil), d.rules
	for _, name := range graphs {
		id, err := request.Terms.Intern(name)
		succeed(d.t, err)
		request.Scope = dataset.Scope{Kind: dataset.Merge, Graphs: append(request.Scope.Graphs, id)}
	}
	slices.Sort(request.Scope.Graphs)
	view, err := d.reasoner.View(d.t.Context(), request)
	succeed(d.t, err)
	return graph{View: view, t: d.t, terms: request.Terms}
}

// query makes one of patterns, in which a term that starts with "?" is a
// variable. It selects them in the order of their first appearance.
func (g graph) query(patterns ...rdf.Quad) reasoner.Query {
	g.t.Helper()
	var q reasoner.Query
	convert := func(term rdf.Term) reasoner.Term {
		if name, ok := strings.CutPrefix(string(term), "?"); ok {
			if !slices.Contains(q.Select, name) {
				q.Select = append(q.Select, name)
			}
			return reasoner.Var(name)
		}
		id, err := g.terms.Intern(term)
		succeed(g.t, err)
		return reasoner.Const(id)
	}
	var converted []owl2dl.Pattern
	for _, p := range patterns {
		converted = append(converted, owl2dl.Pattern{
			Subject: convert(p.Subject), Predicate: convert(p.Predicate), Object: convert(p.Object), Graph: convert(p.Graph),
		})
	}
	var err error
	q.Body, err = g.Match(converted...)
	succeed(g.t, err)
	return q
}

func (g graph) decoder(rows *[][]rdf.Term) func(tuple.Columns, int) error {
	return func(columns tuple.Columns, n int) error {
		for i := range n {
			row := make([]rdf.Term, len(columns))
			for k, column := range columns {
				term, err := g.terms.Term(column[i])
				if err != nil {
					return err
				}
				row[k] = term
			}
			*rows = append(*rows, row)
		}
		return nil
	}
}

func (g graph) solve(q reasoner.Query, o owl2dl.SolveOptions) (rows [][]rdf.Term) {
	g.t.Helper()
	succeed(g.t, g.Solve(g.t.Context(), q, o, g.decoder(&rows)))
	return rows
}

func (g graph) export() (quads []rdf.Quad) {
	g.t.Helper()
	var rows [][]rdf.Term
	succeed(g.t, g.Export(g.t.Context(), g.decoder(&rows)))
	for _, row := range rows {
		row = append(row, "")
		quads = append(quads, rdf.Quad{Subject: row[0], Predicate: row[1], Object: row[2], Graph: row[3]})
	}
	return quads
}

// patternsOf reads TriG in which ?name is a variable.
func patternsOf(t testing.TB, text string) []rdf.Quad {
	t.Helper()
	const prefix = "<variable:"
	patterns := quadsOf(t, "@prefix var: "+prefix+"> . "+strings.ReplaceAll(text, "?", "var:"))
	for i := range patterns {
		p := &patterns[i]
		for _, term := range []*rdf.Term{&p.Subject, &p.Predicate, &p.Object, &p.Graph} {
			if name, ok := strings.CutPrefix(string(*term), prefix); ok {
				*term = rdf.Term("?" + strings.TrimSuffix(name, ">"))
			}
		}
	}
	return patterns
}

// answer returns the sorted rows for some patterns, in short form and separated
// by ", ". A row without variables is "yes".
func (g graph) answer(patterns string) string {
	g.t.Helper()
	return strings.Join(spellRows(g.solve(g.query(patternsOf(g.t, patterns)...), owl2dl.SolveOptions{})), ", ")
}

func spellRows(rows [][]rdf.Term) []string {
	prefixes := rdf.CommonPrefixes()
	prefixes[""] = "http://e/"
	lines := make([]string, len(rows))
	for i, row := range rows {
		words := make([]string, len(row))
		for k, term := range row {
			words[k] = prefixes.Shorten(term)
		}
		if lines[i] = strings.Join(words, " "); len(row) == 0 {
			lines[i] = "yes"
		}
	}
	slices.Sort(lines)
	return lines
}

func spellQuads(quads []rdf.Quad) []string {
	rows := make([][]rdf.Term, len(quads))
	for i, q := range quads {
		rows[i] = slices.DeleteFunc([]rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph}, func(t rdf.Term) bool { return t == "" })
	}
	return spellRows(rows)
}

// difference describes how two sorted bags of lines differ, or is empty.
func difference(got, want []string) string {
	var lines []string
	for len(got) > 0 || len(want) > 0 {
		switch {
		case len(want) == 0 || len(got) > 0 && got[0] < want[0]:
			lines, got = append(lines, "  extra:   "+got[0]), got[1:]
		case len(got) == 0 || want[0] < got[0]:
			lines, want = append(lines, "  missing: "+want[0]), want[1:]
		default:
			got, want = got[1:], want[1:]
		}
	}
	return strings.Join(lines[:min(len(lines), 12)], "\n")
}
