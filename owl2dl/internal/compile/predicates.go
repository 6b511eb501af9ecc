package compile

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/equality"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/reasoner"
)

// A key identifies a predicate of a program.
type key struct {
	role role
	// term is the class, property or list cell that the predicate is about, or
	// the number of a constraint, of its keys, or of one of the user's own predicates.
	term tuple.ID
	// of is the role of the predicate that this one shows.
	of role
	// via is the transitive property that the predicate follows.
	via tuple.ID
}

// A role is a sort of predicate.
type role uint8

const (
	class  role = iota // (X): the members of a class
	given              // (S,O): a property, but for what the rules about that very vocabulary add
	closed             // (S,O): such a property with those rules; see isClosed

	link        // (S,O): enough of a property for the rest to follow by transitivity
	leadsTo     // (X): some links lead from X to a member of a class
	reachedFrom // (X): or from a member to X

	asserted      // (S,P,O): the stored triples
	triple        // (S,P,O): every triple
	otherTriple   // (S,P,O): every triple that eq-ref did not derive
	untypedTriple // (S,P,O): every triple but the memberships that are inferred
	pointer       // (S,P): the triples whose object is a class
	direct        // (X,C): membership before the class hierarchy is applied
	typed         // (X,C): rdf:type, without the datatypes of literals that have no other name
	literal       // (L): the literals of the data
	sample        // (L): a few of them; see Sampler
	contrast      // (X,V,H): X differs from every literal that compares with V as H says
	node          // (N): the names in subject or object position
	inAll         // (X): the members of each class from a list cell on
	path          // (X,Y): the chain of properties from a list cell on
	constraint    // (K...,V): all V with one K are the same
	constraints   // (K...,N,V): the same for each constraint N with so many K

	step        // (A,B): what a hierarchy is the transitive closure of
	restriction // (R,P,O): R is on property P and has O for the given term
	qualified   // (R,P,N,C): a maximum qualified cardinality
	valueKey    // (R,P,K): R has a value for P whose identity is K
	aboveFiller // (C,D): rdfs:subClassOf, where C fills a restriction
	operand     // (C,L): L is a cell of C's intersection or union
	usedCell    // (L): a cell of a list that derives facts
	usedEntry   // (L,O): its rdf:first or rdf:rest

	auxiliary // one of the user's own predicates
	shown     // a predicate as SPARQL sees it, on names

	batch       // (C,A...): axioms of one form; see batcher
	graphs      // (G): the named graphs
	joined      // (X): the representatives of several names
	valueOf     // (X,L): X is not a literal, and is the same as the literal L
	subProperty // (P): the properties that have one above them
	cycle       // (A,K): A lies on a cycle of steps in the group K
	nothing     // (S,P,O): no tuples

	within      // (A,B), built in: B is A or above it in a hierarchy
	names       // (R,N), built in
	standsIn    // (R,N), built in
	hasDatatype // (L,D), built in
	identity    // (V,K), built in
	sameValue   // (V,W), built in
	compares    // (V,W,H), built in: the values are as owl:sameAs or owl:differentFrom, in H, says
	notLiteral  // (X), built in
	isIRI       // (X), built in
	notTrivial  // (S,P,O), built in: not a derived "x owl:sameAs x"
)

// shape returns a role's name, in which %s is its term, and its number of
// arguments. Unless global is set, a graph argument may follow these.
func (r role) shape() (name string, arity int, global bool) {
	shape := [...]struct {
		name   string
		arity  int
		global bool
	}{
		class: {"%s", 1, false}, given: {"%s", 2, false}, closed: {"%s", 2, false},
		link: {"%s#link", 2, false}, leadsTo: {"%s#ahead", 1, false}, reachedFrom: {"%s#behind", 1, false},
		asserted: {"asserted", 3, false}, triple: {"triple", 3, false}, otherTriple: {"triple#other", 3, false},
		untypedTriple: {"triple#untyped", 3, false}, pointer: {"%s#object", 2, false},
		direct: {"type#direct", 2, false}, typed: {"type#inherited", 2, false},
		literal: {"literal", 1, false}, sample: {"sample", 1, false}, contrast: {"contrast", 3, false}, node: {"node", 1, false},
		inAll: {"%s#all", 1, false}, path: {"%s#path", 2, false},
		step: {"%s#one", 2, false}, restriction: {"%s#on", 3, false}, qualified: {"qualified", 4, false},
		valueKey: {"valueKey", 3, false}, aboveFiller: {"aboveFiller", 2, false}, operand: {"%s#cell", 2, false},
		usedCell: {"usedCell", 1, false}, usedEntry: {"%s#used", 2, false},
		graphs: {"graph", 1, true}, joined: {"joined", 1, false}, valueOf: {"valueOf", 2, false},
		subProperty: {"isSubProperty", 1, true}, cycle: {"%s#cycle", 2, true}, nothing: {"nothing", 3, false},
		within: {"%s#walk", 2, true}, names: {"names", 2, false}, standsIn: {"standsIn", 2, true},
		hasDatatype: {"hasDatatype", 2, true}, identity: {"identity", 2, true},
		sameValue: {"sameValue", 2, true}, compares: {"compares", 3, true},
		notLiteral: {"notLiteral", 1, true}, isIRI: {"isIRI", 1, true}, notTrivial: {"notTrivial", 3, false},
	}[r]
	return shape.name, shape.arity, shape.global
}

// predicate returns the predicate of a key, which it makes on first use.
func (b *builder) predicate(k key) *reasoner.Predicate {
	if p := b.predicates[k]; p != nil {
		return p
	}
	d := &definition{key: k, table: b.table(k)}
	p := &reasoner.Predicate{Key: d, Builtin: b.builtin(k)}
	switch k.role {
	case shown:
		origin := b.predicate(key{role: k.of, term: k.term})
		p.Name, p.Arity = origin.Name+"#shown", origin.Arity
	case constraint:
		p.Name = fmt.Sprintf("same#%d", k.term+1)
		p.Arity = len(b.Schema.Constraints[k.term].Properties) + 1 + b.graphColumns()
	case constraints:
		p.Name, p.Arity = fmt.Sprintf("constraints#%d", k.term), int(k.term)+2+b.graphColumns()
	case auxiliary:
		own := b.User.auxiliaries[k.term]
		p.Name, p.Arity = own.Name, own.Arity+b.graphColumns()
	default:
		name, arity, global := k.role.shape()
		if suffix, ok := strings.CutPrefix(name, "%s"); ok {
			name = b.spell(k.term) + suffix
		}
		if k.role == given && b.isClosed(k.term) {
			name += "#given"
		}
		if k.via != tuple.None {
			name += "#" + b.spell(k.via)
		}
		if !global {
			arity += b.graphColumns()
		}
		p.Name, p.Arity = name, arity
	}
	if b.err == nil {
		b.predicates[k] = p
	}
	return p
}

// spell returns a short name for a term, which no other has in this program.
func (b *builder) spell(term tuple.ID) string {
	if name, ok := b.spellings[term]; ok {
		return name
	}
	full, err := b.Terms.Term(term)
	if err != nil {
		b.fail(err)
		return "unknown"
	}
	var name string
	switch {
	case term < vocab.Count:
		name = rdf.CommonPrefixes().Shorten(full)
	case term.Kind() == tuple.IRI:
		iri := strings.TrimRight(full.Value(), "/#")
		name = ":" + strings.Map(legible, iri[strings.LastIndexAny(iri, "/#:")+1:])
	default:
		name = fmt.Sprintf("_:b%d", term.Serial())
	}
	if b.taken[name]++; b.taken[name] > 1 {
		name = fmt.Sprintf("%s'%d", name, b.taken[name])
	}
	b.spellings[term] = name
	return name
}

func legible(r rune) rune {
	if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
		return r
	}
	return '_'
}

// table returns the facts of a predicate that come from the design.
func (b *builder) table(k key) tuple.Relation {
	switch k.role {
	case step:
		if b.OwnSchema {
			return b.family(k.term).Steps
		}
	case cycle:
		return b.family(k.term).Cycles()
	case subProperty:
		return tuple.SortedRun(tuple.Columns{b.Schema.Properties.Lower()})
	case nothing:
		return tuple.Empty(3 + b.graphColumns())
	case joined:
		rows := make(tuple.Columns, 2)
		for graph, members := range b.Same.All() {
			rows[0], rows[1] = append(rows[0], members[0]), append(rows[1], graph)
		}
		return tuple.NewRun(rows[:1+b.graphColumns()])
	case valueOf:
		rows := make(tuple.Columns, 3)
		for graph, members := range b.Same.All() {
			for _, name := range members {
				if name.Kind() == tuple.Literal && members[0].Kind() != tuple.Literal {
					rows.Append(tuple.Columns{{members[0]}, {name}, {graph}}, 0, 1)
				}
			}
		}
		return tuple.NewRun(rows[:2+b.graphColumns()])
	}
	return nil
}

func (b *builder) builtin(k key) reasoner.Builtin {
	switch k.role {
	case within:
		return b.family(k.term).Hierarchy
	case names:
		return equality.Names{Classes: b.Same, PerGraph: b.PerGraph}
	case standsIn:
		return equality.StandIns{Classes: b.Same}
	case hasDatatype:
		return newDatatypes(b.Schema.Level)
	case identity:
		return identities{}
	case sameValue:
		return valueTest{arity: 2}
	case compares:
		return valueTest{arity: 3}
	case notLiteral:
		return kindTest{most: tuple.Blank}
	case isIRI:
		return kindTest{most: tuple.IRI}
	case notTrivial:
		return trivialityTest{stated: b.StatedSame, arity: 3 + b.graphColumns()}
	}
	return nil
}
