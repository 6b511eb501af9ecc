package rdfio_test

import (
	"io"
	"strings"
	"testing"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func drain(t testing.TB, text string) (quads int) {
	err := rdfio.Read(strings.NewReader(text), "", rdfio.Options{})(t.Context(), func(b *rdf.Batch) error {
		quads += len(b.Quads)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return quads
}

func TestReadingAllocatesNothingPerTriple(t *testing.T) {
	quads := staff(10_000)
	for _, format := range []rdfio.Format{rdfio.NTriples, rdfio.Turtle, rdfio.RDFXML} {
		text := write(t, format, rdf.Prefixes{"s": staffNamespace}, quads)
		// The allowance is for buffers and batches, which grow by doubling.
		if allocations := testing.AllocsPerRun(1, func() { drain(t, text) }); allocations > float64(len(quads))/20 {
			t.Errorf("%s: %.0f allocations for %d triples", format, allocations, len(quads))
		}
	}
}

func BenchmarkRead(b *testing.B) {
	quads := staff(50_000)
	for _, format := range []rdfio.Format{rdfio.NTriples, rdfio.Turtle, rdfio.RDFXML, rdfio.JSONLD} {
		b.Run(string(format), func(b *testing.B) {
			text := write(b, format, rdf.Prefixes{"s": staffNamespace}, quads)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			read := 0
			for b.Loop() {
				read += drain(b, text)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(read), "ns/triple")
		})
	}
}

func BenchmarkWrite(b *testing.B) {
	quads := staff(10_000)
	for _, format := range []rdfio.Format{rdfio.NTriples, rdfio.Turtle, rdfio.RDFXML, rdfio.JSONLD} {
		b.Run(string(format), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				w := rdfio.NewWriter(io.Discard, format, rdf.Prefixes{"s": staffNamespace})
				for _, q := range quads {
					_ = w.Write(q) // Close returns the first error
				}
				if err := w.Close(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(quads)), "ns/triple")
		})
	}
}
