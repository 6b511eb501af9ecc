package settle

import (
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/compile"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/reasoner"
)

// equate merges names until the rules, on the representatives found so far,
// derive no new equality.
func (s *settler) equate() error {
	if s.Schema.Level < schema.RL {
		return nil
	}
	merges := s.merger.Merges()
	if s.StatedSame == nil {
		if err := s.readStored(); err != nil {
			return err
		}
	}
	for {
		if err := s.mergeDerived(); err != nil {
			return err
		}
		if s.merger.Merges() == merges {
			return nil
		}
		const bytesPerName = 200
		if err := s.Budget.Charge(int64(s.merger.Merges()-merges) * bytesPerName); err != nil {
			return err
		}
		merges, s.Same = s.merger.Merges(), s.merger.Classes()
		for _, members := range s.Same.All() {
			s.Transient = s.Transient || slices.ContainsFunc(members, tuple.ID.IsTransient)
		}
		s.recompile()
	}
}

// readStored does what needs no rules: it finds the asserted "x owl:sameAs x",
// and applies dt-eq.
func (s *settler) readStored() error {
	stored, err := s.source.Graph.Property(vocab.OWLSameAs)
	if err != nil {
		return err
	}
	stated := make(tuple.Columns, len(stored.Order(0))-1)
	for block, err := range tuple.Blocks(stored) {
		if err != nil {
			return err
		}
		for i, subject := range block[0] {
			if subject == block[1][i] {
				stated.Append(block[1:], i, i+1)
			}
		}
	}
	s.StatedSame = tuple.NewRun(stated)
	if s.Schema.Level == schema.Full {
		return s.mergeEqualValues()
	}
	return nil
}

// mergeDerived is one round: it merges what the program as it stands makes the same.
func (s *settler) mergeDerived() error {
	sameAs, constraints, err := s.source.Equalities()
	if err != nil {
		return err
	}
	var held int64
	defer func() { s.Budget.Release(held) }()
	read := func(p *reasoner.Predicate) (tuple.Columns, error) {
		tuples, err := s.derive(p)
		if err != nil {
			return nil, err
		}
		held += tuples.Bytes()
		return graphFirst(tuples, s.PerGraph), nil
	}
	pairs, err := read(sameAs)
	if err != nil {
		return err
	}
	c := congruence{merger: &s.merger}
	for i, graph := range pairs[0] {
		c.todo = append(c.todo, equation{pairs[1][i], pairs[2][i], graph})
	}
	for _, p := range constraints {
		table, err := read(p)
		if err != nil {
			return err
		}
		new(tuple.Sorter).Sort(table)
		if err := c.add(table, s.oneValue); err != nil {
			return err
		}
	}
	return c.close(s.ctx)
}

// graphFirst moves the graph column to the front, or puts one of tuple.None there.
func graphFirst(tuples tuple.Columns, hasGraph bool) tuple.Columns {
	if last := len(tuples) - 1; hasGraph {
		return append(tuple.Columns{tuples[last]}, tuples[:last]...)
	}
	return append(tuple.Columns{make([]tuple.ID, tuples.Len())}, tuples...)
}

// oneValue reports whether some literals are spellings of one value, which rules
// do not tell apart and answers show as they are.
func (s *settler) oneValue(ids []tuple.ID) (bool, error) {
	literals, err := compile.Literals(s.Terms, ids)
	if err != nil {
		return false, err
	}
	first := xsd.Identity(literals[0])
	return !slices.ContainsFunc(literals[1:], func(l rdf.Term) bool { return xsd.Identity(l) != first }), nil
}

// mergeEqualValues joins the literals of a graph that have one value.
func (s *settler) mergeEqualValues() error {
	literals, err := s.storedLiterals()
	if err != nil {
		return err
	}
	type place struct {
		identity rdf.Term
		graph    tuple.ID
	}
	firsts := map[place]tuple.ID{}
	const batch = 1024
	for from := 0; from < literals.Len(); from += batch {
		ids := literals[0][from:min(from+batch, literals.Len())]
		decoded, err := compile.Literals(s.Terms, ids)
		if err != nil {
			return err
		}
		for i, literal := range decoded {
			at := place{xsd.Identity(literal), literals[1][from+i]}
			if at.identity == literal {
				continue // the other spellings will look for this one
			}
			if first, ok := firsts[at]; ok {
				s.merger.Union(first, ids[i], at.graph)
				continue
			}
			firsts[at] = ids[i]
			canonical, err := s.Snapshot.Lookup(at.identity)
			if err != nil {
				return err
			}
			if lo, hi := literals.Narrow(0, literals.Len(), []tuple.ID{canonical, at.graph}); lo < hi {
				s.merger.Union(canonical, ids[i], at.graph)
			}
		}
		if err := s.ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// storedLiterals returns (literal, graph), sorted.
func (s *settler) storedLiterals() (tuple.Columns, error) {
	triples, err := s.source.Graph.Triples()
	if err != nil {
		return nil, err
	}
	order := triples.Order(1 << 2)
	cursor, graphColumn := triples.Cursor(order), slices.Index(order, 3)
	defer cursor.Close()
	literals := make(tuple.Columns, 2)
	for block := cursor.Seek([]tuple.ID{tuple.Literal}); block != nil; block = cursor.Next() {
		before, graph := literals.Bytes(), tuple.None
		for i, id := range block[0] {
			if graphColumn >= 0 {
				graph = block[graphColumn][i]
			}
			n := literals.Len()
			if id.Kind() == tuple.Literal && (n == 0 || literals[0][n-1] != id || literals[1][n-1] != graph) {
				literals[0], literals[1] = append(literals[0], id), append(literals[1], graph)
			}
		}
		if err := s.Budget.Charge(literals.Bytes() - before); err != nil {
			return nil, err
		}
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
	}
	new(tuple.Sorter).Sort(literals)
	return literals, cursor.Err()
}
