package lubm_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/scops/scops/lubm"
	"github.com/scops/scops/rdf"
)

// lines returns the triples of a data set in N-Triples, in the order generated.
func lines(t *testing.T, c lubm.Config) []string {
	t.Helper()
	var all []string
	err := lubm.Generate(c)(t.Context(), func(b *rdf.Batch) error {
		for i := range b.Quads {
			q := b.Quad(i)
			all = append(all, q.Subject.String()+" "+q.Predicate.String()+" "+q.Object.String()+" .")
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestUniversitiesAreThoseOfLehighsGenerator(t *testing.T) {
	table, err := os.ReadFile("testdata/digests.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		c := lubm.Config{Universities: 1}
		var want lubm.Answer
		if _, err := fmt.Sscan(row, &c.Seed, &c.Start, &want.Rows, &want.Digest); err != nil {
			t.Fatal(err)
		}
		triples := lines(t, c)
		if got := (lubm.Answer{Rows: len(triples), Digest: lubm.Digest(triples)}); got != want {
			t.Errorf("seed %d, university %d: got %v, want %v", c.Seed, c.Start, got, want)
		}
	}
}

func TestSeveralUniversitiesAreTheirUnionWithoutRepeats(t *testing.T) {
	var want []string
	for u := range 3 {
		want = append(want, lines(t, lubm.Config{Universities: 1, Start: u})...)
	}
	slices.Sort(want)
	want = slices.Compact(want)
	got := lines(t, lubm.Config{Universities: 3})
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Errorf("got %d triples, which are not the %d of the union", len(got), len(want))
	}
}

func TestGeneratingStopsWhenAsked(t *testing.T) {
	defer goleak.VerifyNone(t)
	endless := lubm.Generate(lubm.Config{Universities: 1 << 30})

	full := errors.New("disk full")
	if err := endless(t.Context(), func(*rdf.Batch) error { return full }); !errors.Is(err, full) {
		t.Errorf("after emit failed: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := endless(ctx, func(*rdf.Batch) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func BenchmarkGenerate(b *testing.B) {
	triples := 0
	for b.Loop() {
		err := lubm.Generate(lubm.Config{Universities: 10})(b.Context(), func(batch *rdf.Batch) error {
			triples += len(batch.Quads)
			return nil
		})
		if err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(triples), "ns/triple")
}
