package lubm

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/scops/scops/rdf"
)

// A Config selects a data set: LUBM(Universities, Seed).
type Config struct {
	Universities int
	Start        int // the index of the first university
	Seed         int64

	// Progress, if set, is told how many universities have been handed over.
	Progress func(done int)
}

// The bounds on the number of departments in a university.
const minDepartments, maxDepartments = 15, 25

// Generate returns the triples of a data set, each once and without the ontology.
func Generate(c Config) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		if c.Universities < 0 || c.Start < 0 {
			return fmt.Errorf("cannot generate %d universities from index %d: neither may be negative", c.Universities, c.Start)
		}
		g := generator{Config: c, sheets: sync.Pool{New: func() any { return new(sheet) }}}
		defer g.workers.Wait()
		return g.run(ctx, emit)
	}
}

type generator struct {
	Config
	sheets  sync.Pool
	workers sync.WaitGroup
}

func (g *generator) run(ctx context.Context, emit func(*rdf.Batch) error) error {
	// Any university may name any other, so the one stage that sees them all
	// says which things are universities.
	typed := map[int]bool{}
	ahead := min(runtime.GOMAXPROCS(0), 8)
	var underway []<-chan *sheet
	for done := 0; done < g.Universities; done++ {
		for len(underway) < min(ahead, g.Universities-done) {
			underway = append(underway, g.start(g.Start+done+len(underway)))
		}
		for s := range underway[0] {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			for _, m := range s.mentioned {
				if !typed[m.university] {
					typed[m.university] = true
					s.addType(m.term, universityClass)
				}
			}
			if err := emit(&s.Batch); err != nil {
				return err
			}
			g.sheets.Put(s)
		}
		underway = underway[1:]
		if g.Progress != nil {
			g.Progress(done + 1)
		}
	}
	return nil
}

// start generates a university in the background. The channel has room for all
// of it, so the goroutine ends whether or not anyone reads.
func (g *generator) start(university int) <-chan *sheet {
	out := make(chan *sheet, maxDepartments)
	g.workers.Go(func() {
		defer close(out)
		d := department{random: newRandom(g.Seed, university)}
		for index := range d.between(minDepartments, maxDepartments) {
			s := g.sheets.Get().(*sheet)
			s.reset()
			d.write(s, university, index)
			out <- s
		}
	})
	return out
}
