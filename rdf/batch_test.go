package rdf_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/scops/scops/rdf"
)

func TestBatchNumbersTermsLikeAListThroughTruncation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var batch rdf.Batch
		var model []string
		for _, step := range rapid.SliceOfN(rapid.IntRange(-3, 300), 200, 400).Draw(t, "steps") {
			if step < 0 {
				model = model[:max(len(model)+step, 0)]
				batch.Truncate(0, len(model))
				continue
			}
			term := fmt.Sprintf("<a:%d>", step)
			isNew := !slices.Contains(model, term)
			if isNew {
				model = append(model, term)
			}
			n, added := batch.Intern([]byte(term))
			if added != isNew || int(n) != slices.Index(model, term)+1 || string(batch.Bytes(n)) != term {
				t.Fatalf("%s: got number %d, added %t, in %v", term, n, added, model)
			}
		}
	})
}

func TestCollectReturnsWhatSourceOfWasGiven(t *testing.T) {
	quads := make([]rdf.Quad, 10_000)
	for i := range quads {
		quads[i] = rdf.Quad{Subject: rdf.Blank(fmt.Sprint(i)), Predicate: "<a:p>", Object: rdf.Literal(fmt.Sprint(i%7), "")}
	}
	quads[5000].Graph = "<a:g>"
	if got, err := rdf.SourceOf(quads).Collect(t.Context()); err != nil || !slices.Equal(got, quads) {
		t.Fatalf("got %d quads and the error %v", len(got), err)
	}
}
