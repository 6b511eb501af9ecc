// Package bench runs the LUBM queries against SPARQL endpoints. It checks each
// answer before it times the query, and reports as text, Markdown, JSON or SVG.
package bench

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/scops/scops/lubm"
)

// An Endpoint is a store that holds the data set and answers SPARQL over HTTP.
type Endpoint struct{ Name, URL string }

// A Config says what to measure.
type Config struct {
	Endpoints    []Endpoint
	Universities int // what the stores hold, generated from index 0 with seed 0
	Queries      []lubm.Query

	Runs     int           // warm runs of a query
	Patience time.Duration // after this long on one query, three warm runs are enough
	Timeout  time.Duration // for one request; 0 sets no limit
	Vary     bool          // ask the selective queries about other departments, people and courses

	Clients  int           // if not 0, measure throughput with so many at once
	Duration time.Duration // of that measurement

	// Progress, if set, is told of each step as it begins.
	Progress func(step string)
}

// Run measures the endpoints one after another, so that they do not compete.
// A wrong answer or a failed query is part of the report, not an error.
func Run(ctx context.Context, c Config) (*Report, error) {
	if len(c.Endpoints) == 0 || len(c.Queries) == 0 || c.Universities < 1 || c.Runs < 1 {
		return nil, errors.New("a benchmark needs an endpoint, a query, a university and a run")
	}
	if c.Progress == nil {
		c.Progress = func(string) {}
	}
	report := &Report{Universities: c.Universities, Varied: c.Vary, Stores: make([]Store, len(c.Endpoints))}
	clients := make([]*client, len(c.Endpoints))
	for i, e := range c.Endpoints {
		var err error
		if clients[i], err = newClient(e, c); err != nil {
			return nil, err
		}
		defer clients[i].close()
		if err := clients[i].reach(ctx); err != nil {
			return nil, err
		}
		report.Stores[i].Name = e.Name
	}

	for _, q := range c.Queries {
		c.Progress("checking " + q.Name)
		for i, result := range check(ctx, clients, q, c.Universities) {
			report.Stores[i].Results = append(report.Stores[i].Results, result)
		}
	}
	for i := range report.Stores {
		for j, q := range c.Queries {
			if result := &report.Stores[i].Results[j]; result.Verdict.passed() {
				c.Progress("timing " + q.Name + " on " + clients[i].name)
				if err := c.measure(ctx, clients[i], q, result); err != nil {
					result.Verdict, result.Detail = Failed, err.Error()
				}
			}
		}
		if c.Clients > 0 {
			c.Progress("throughput of " + clients[i].name)
			report.Stores[i].Throughput = c.throughput(ctx, clients[i], clients[0], report.Stores[i].Results)
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return report, nil
}

// measure fills in the warm times of a query, with all rows and as a count.
func (c Config) measure(ctx context.Context, store *client, q lubm.Query, result *Result) error {
	if err := c.warm(ctx, store, q, &result.All); err != nil {
		return err
	}
	q.Text = counting(q.Text)
	return c.warm(ctx, store, q, &result.Count)
}

func (c Config) warm(ctx context.Context, store *client, q lubm.Query, timing *Timing) error {
	const fewest = 3
	random := rand.New(rand.NewPCG(1, 0)) // every store gets the same sequence
	var times []time.Duration
	for start := time.Now(); len(times) < c.Runs; {
		if len(times) >= fewest && time.Since(start) > c.Patience {
			break
		}
		took, err := store.drain(ctx, c.instance(q, random))
		if err != nil {
			return err
		}
		times = append(times, took)
	}
	timing.Runs = len(times)
	timing.Median, timing.P95 = percentiles(times)
	return nil
}

// percentiles returns the median and the 95th percentile, by nearest rank, in milliseconds.
func percentiles(times []time.Duration) (median, p95 float64) {
	slices.Sort(times)
	at := func(percent int) float64 { return milliseconds(times[(len(times)*percent+99)/100-1]) }
	return at(50), at(95)
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
