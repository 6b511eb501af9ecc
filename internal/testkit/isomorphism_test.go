package testkit

import (
	"fmt"
	"testing"

	"github.com/scops/scops/rdf"
)

// rings returns cycles of blank nodes, in which every node looks like every other.
func rings(label string, sizes ...int) []rdf.Quad {
	var quads []rdf.Quad
	for ring, size := range sizes {
		node := func(i int) rdf.Term { return rdf.Blank(fmt.Sprint(label, ring, "-", i%size)) }
		for i := range size {
			quads = append(quads, rdf.Quad{Subject: node(i), Predicate: "<a:next>", Object: node(i + 1)})
		}
	}
	return quads
}

func TestIsomorphicTellsApartGraphsThatLookAlikeLocally(t *testing.T) {
	if !Isomorphic(rings("a", 3, 4, 5), append(rings("b", 5, 3, 4), rings("b", 5)...)) {
		t.Error("the same rings, reordered and in part repeated, differ")
	}
	if Isomorphic(rings("a", 3, 3), rings("a", 6)) {
		t.Error("two triangles equal a hexagon")
	}
}

func TestIsomorphicRowsComparesBagsUnderOneRenaming(t *testing.T) {
	type rows = [][]rdf.Term
	for _, c := range []struct {
		a, b rows
		want bool
	}{
		{rows{{"_:a", ""}, {"_:a", `"x"`}}, rows{{"_:b", `"x"`}, {"_:b", ""}}, true},
		{rows{{"_:a"}, {"_:a"}}, rows{{"_:a"}, {"_:b"}}, false},
		{rows{{"_:a", "_:a"}}, rows{{"_:a", "_:b"}}, false},
		{rows{{`"x"`}, {`"x"`}, {`"y"`}}, rows{{`"x"`}, {`"y"`}, {`"y"`}}, false},
		{rows{{"_:a"}}, rows{{"<a:a>"}}, false},
		{rows{{}}, nil, false},
	} {
		if got := IsomorphicRows(c.a, c.b); got != c.want {
			t.Errorf("%v and %v: got %t", c.a, c.b, got)
		}
	}
}
