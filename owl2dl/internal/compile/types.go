package compile

import (
	"fmt"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/reasoner"
)

// typeRules defines the predicates for a variable class.
func (b *builder) typeRules(r role) {
	x, c, d := variables("X", "C", "D")
	if r == typed {
		b.rule(b.atom(typed, x, d), b.atom(direct, x, c), b.about(within, vocab.RDFSSubClassOf, c, d))
		return
	}
	b.rule(b.atom(direct, x, c), b.about(given, vocab.RDFType, x, c))
	if b.Same.HasLiterals() {
		value := reasoner.Var("L")
		b.rule(b.atom(direct, x, c), b.atom(valueOf, x, value), b.atom(hasDatatype, value, c))
	}
	batches := batcher{Program: b.Program, ruled: b.Schema.Properties.AtOrAbove(b.ruledProperties()), rows: map[form]tuple.Columns{}}
	for _, id := range b.Schema.Classes.Defined() {
		head := func(member term) atom { return b.atom(direct, member, reasoner.Const(id)) }
		for _, a := range b.Schema.Classes.Axioms[id] {
			switch {
			case a.Kind == schema.User:
				b.rule(head(x), b.is(id, x))
			case a.Kind != schema.Datatype && !batches.takes(id, a):
				b.membershipRule(id, a, head)
			}
		}
	}
	for _, form := range batches.forms {
		b.batchRule(form, batches.rows[form])
	}
}

// A form is what axioms must share for one rule to apply them all.
type form struct {
	kind     schema.Kind
	property tuple.ID
	operands int
}

// A batcher gathers axioms into tables: (class, operand...). A variable class reaches
// every axiom, and a rule for each would cost a large ontology far more in
// rewriting and planning than in evaluation.
type batcher struct {
	*Program
	ruled map[tuple.ID]bool // the properties that hold more than what is stored at or below them
	forms []form
	rows  map[form]tuple.Columns
}

// takes adds an axiom of a class to a table, if it fits one.
func (t *batcher) takes(class tuple.ID, a schema.Axiom) bool {
	if len(t.Schema.Classes.Axioms) <= maxUnrolled {
		return false // a small ontology is better served by its own rules
	}
	var operands []tuple.ID
	f := form{kind: a.Kind, property: a.Property}
	switch a.Kind {
	case schema.Domain, schema.Range:
		if !t.ruled[a.Property] {
			operands, f.property = []tuple.ID{a.Property}, tuple.None
		}
	case schema.Some, schema.Only:
		operands = []tuple.ID{a.Class}
	case schema.Intersection:
		operands = t.Schema.Entries(a.List, maxInlined)
	case schema.HasValue, schema.Member:
		if a.Value.Kind() != tuple.Literal && !t.Same.Joined(a.Value) {
			operands = []tuple.ID{a.Value}
		}
	}
	// The predicate typed lacks the members that datatypes have by dt-type2.
	if operands == nil || slices.ContainsFunc(operands, func(id tuple.ID) bool { return id == tuple.None || t.Schema.OverDatatype[id] }) {
		return false
	}
	if f.operands = len(operands); t.rows[f] == nil {
		t.forms, t.rows[f] = append(t.forms, f), make(tuple.Columns, 1+len(operands))
	}
	for k, id := range append([]tuple.ID{class}, operands...) {
		t.rows[f][k] = append(t.rows[f][k], id)
	}
	return true
}

// batchRule is membershipRule for a table of axioms.
func (b *builder) batchRule(f form, rows tuple.Columns) {
	x, y, c := variables("X", "Y", "C")
	args := []term{c}
	for i := range f.operands {
		args = append(args, numbered("A", i+1))
	}
	table := &reasoner.Predicate{
		Name: fmt.Sprintf("axioms#%d", len(b.rules)), Arity: len(args),
		Key: &definition{key: key{role: batch}, table: tuple.NewRun(rows)},
	}
	body := []atom{table.Of(args...)}
	switch p := reasoner.Var("P"); f.kind {
	case schema.Domain:
		body = append(body, b.atom(asserted, x, p, y), b.about(within, vocab.RDFSSubPropertyOf, p, args[1]))
	case schema.Range:
		body = append(body, b.atom(asserted, y, p, x), b.about(within, vocab.RDFSSubPropertyOf, p, args[1]))
	case schema.Some:
		body = append(body, b.has(f.property, x, y), b.atom(typed, y, args[1]))
	case schema.Only:
		body = append(body, b.has(f.property, y, x), b.atom(typed, y, args[1]))
	case schema.Intersection:
		for _, operand := range args[1:] {
			body = append(body, b.atom(typed, x, operand))
		}
	case schema.HasValue:
		body = append(body, b.has(f.property, x, args[1]))
	case schema.Member:
		x = args[1]
	}
	b.rule(b.atom(direct, x, c), body...)
}
