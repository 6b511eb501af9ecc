package settle

import (
	"cmp"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/owl2dl/internal/compile"
	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/reasoner"
)

// mergeStored does what needs no rules: it applies the asserted owl:sameAs, and dt-eq.
func (s *settler) mergeStored() error {
	if s.Schema.Level < schema.RL {
		return nil
	}
	stored, err := s.source.Graph.Property(vocab.OWLSameAs)
	if err != nil {
		return err
	}
	reflexive, graph := make(tuple.Columns, len(stored.Order(0))-1), tuple.None
	for block, err := range tuple.Blocks(stored) {
		if err := cmp.Or(err, s.ctx.Err()); err != nil {
			return err
		}
		for i, subject := range block[0] {
			if s.PerGraph {
				graph = block[2][i]
			}
			if s.merger.Union(subject, block[1][i], graph); subject == block[1][i] {
				reflexive.Append(block[1:], i, i+1)
			}
		}
	}
	s.StatedSame = tuple.NewRun(reflexive)
	if s.Schema.Level == schema.Full {
		if err := s.readLiterals(); err != nil {
			return err
		}
	}
	_, err = s.adoptMerges()
	return err
}

// mergeDerived merges names until the rules, on the representatives found so
// far, derive no new equality.
func (s *settler) mergeDerived() (err error) {
	for changed := s.Schema.Level >= schema.RL; changed && err == nil; {
		if err = s.mergeOnce(); err == nil {
			changed, err = s.adoptMerges()
		}
	}
	return err
}

// adoptMerges makes the latest merges part of the design, and reports whether there were any.
func (s *settler) adoptMerges() (bool, error) {
	fresh := s.merger.Merges() - s.adopted
	if fresh == 0 {
		return false, nil
	}
	const bytesPerName = 200
	if err := s.Budget.Charge(int64(fresh) * bytesPerName); err != nil {
		return false, err
	}
	s.adopted, s.Same = s.merger.Merges(), s.merger.Classes()
	for _, members := range s.Same.All() {
		s.Transient = s.Transient || slices.ContainsFunc(members, tuple.ID.IsTransient)
	}
	s.recompile()
	return true, nil
}

// mergeOnce merges what the program as it stands makes the same.
func (s *settler) mergeOnce() error {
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
	c := congruence{merger: &s.merger}
	if s.source.Derives(vocab.OWLSameAs) {
		pairs, err := read(sameAs)
		if err != nil {
			return err
		}
		for i, graph := range pairs[0] {
			c.todo = append(c.todo, equation{pairs[1][i], pairs[2][i], graph})
		}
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
	literals, err := terms.Literals(s.Terms, ids)
	if err != nil {
		return false, err
	}
	first := xsd.Identity(literals[0])
	return !slices.ContainsFunc(literals[1:], func(l rdf.Term) bool { return xsd.Identity(l) != first }), nil
}

// readLiterals joins the literals of a graph that have one value, and takes samples.
func (s *settler) readLiterals() error {
	literals, err := s.storedLiterals()
	if err != nil {
		return err
	}
	type place struct {
		identity rdf.Term
		graph    tuple.ID
	}
	firsts := map[place]tuple.ID{}
	var sampler compile.Sampler
	samples := make(tuple.Columns, 2)
	const batch = 1024
	for from := 0; from < literals.Len(); from += batch {
		ids := literals[0][from:min(from+batch, literals.Len())]
		decoded, err := terms.Literals(s.Terms, ids)
		if err != nil {
			return err
		}
		for i, literal := range decoded {
			at := place{xsd.Identity(literal), literals[1][from+i]}
			if sampler.Picks(literal, at.graph) {
				samples.Append(literals, from+i, from+i+1)
			}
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
	if !s.PerGraph {
		samples = samples[:1]
	}
	s.Samples = tuple.SortedRun(samples)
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
