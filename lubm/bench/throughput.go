package bench

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/scops/scops/lubm"
)

// Throughput is the rate at which a store answers the selective queries, all
// rows read, for clients that each ask again as soon as they have an answer.
type Throughput struct {
	Clients   int     `json:"clients"`
	Queries   int     `json:"queries"`
	PerSecond float64 `json:"perSecond"`
	Median    float64 `json:"medianMs"`
	P95       float64 `json:"p95Ms"`
	Error     string  `json:"error,omitempty"` // why it was not measured
}

func (c Config) throughput(ctx context.Context, store, baseline *client, results []Result) *Throughput {
	t := &Throughput{Clients: c.Clients}
	mix, err := c.checkedMix(ctx, store, baseline, results)
	if err == nil {
		err = c.saturate(ctx, store, mix, t)
	}
	if err != nil {
		t.Error = err.Error()
	}
	return t
}

// checkedMix returns the selective queries if the store answers all of them
// rightly. No answers are on record for other constants, so for a sample of
// those it must agree with the baseline.
func (c Config) checkedMix(ctx context.Context, store, baseline *client, results []Result) ([]lubm.Query, error) {
	var mix []lubm.Query
	random := rand.New(rand.NewPCG(2, 0))
	for i, q := range c.Queries {
		if !q.Selective() {
			continue
		}
		if !results[i].Verdict.passed() {
			return nil, fmt.Errorf("%s is %s", q.Name, results[i].Verdict)
		}
		mix = append(mix, q)
		if !c.Vary || store == baseline {
			continue
		}
		text := c.instance(q, random)
		got, _, err := store.rows(ctx, text)
		want, _, baselineErr := baseline.rows(ctx, text)
		if err := errors.Join(err, baselineErr); err != nil {
			return nil, err
		}
		if lubm.Digest(got) != lubm.Digest(want) {
			return nil, fmt.Errorf("with other constants, %s differs from the answer of %s", q.Name, baseline.name)
		}
	}
	if len(mix) == 0 {
		return nil, errors.New("none of the chosen queries is selective")
	}
	return mix, nil
}

func (c Config) saturate(ctx context.Context, store *client, mix []lubm.Query, t *Throughput) error {
	times := make([][]time.Duration, c.Clients)
	clients, ctx := errgroup.WithContext(ctx)
	start := time.Now()
	for i := range times {
		clients.Go(func() error {
			random := rand.New(rand.NewPCG(3, uint64(i)))
			for n := i; n == i || time.Since(start) < c.Duration; n++ {
				took, err := store.drain(ctx, c.instance(mix[n%len(mix)], random))
				if err != nil {
					return err
				}
				times[i] = append(times[i], took)
			}
			return nil
		})
	}
	if err := clients.Wait(); err != nil {
		return err
	}
	elapsed, all := time.Since(start), slices.Concat(times...)
	t.Queries, t.PerSecond = len(all), float64(len(all))/elapsed.Seconds()
	t.Median, t.P95 = percentiles(all)
	return nil
}
