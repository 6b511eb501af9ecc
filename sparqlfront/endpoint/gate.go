package endpoint

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"
)

// A gate lets a number of calls run, lets more wait in the order of their
// arrival, and turns the rest away.
type gate struct {
	name, flags string
	running     chan struct{}
	waiting     atomic.Int64
	maxWaiting  int64
}

func newGate(name string, running, waiting int, flags string) *gate {
	return &gate{name: name, flags: flags, running: make(chan struct{}, running), maxWaiting: int64(waiting)}
}

// enter waits for a place, for no longer than timeout unless that is 0.
func (g *gate) enter(ctx context.Context, timeout time.Duration) error {
	select {
	case g.running <- struct{}{}:
		return nil
	default:
	}
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) > g.maxWaiting {
		return refuse(http.StatusServiceUnavailable, "the server is busy: %d %s are running and %d waiting; try again, or raise %s",
			cap(g.running), g.name, g.maxWaiting, g.flags)
	}
	var expired <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	select {
	case g.running <- struct{}{}:
		return nil
	case <-expired:
		return refuse(http.StatusServiceUnavailable, "the server is busy: the request waited behind other %s for its whole timeout of %v", g.name, timeout)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *gate) leave() { <-g.running }
