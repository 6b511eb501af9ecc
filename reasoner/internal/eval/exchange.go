package eval

import (
	"context"
	"runtime"
	"sync"

	"github.com/scops/scops/internal/tuple"
)

const (
	// localRows pass through an exchange before it is worth starting goroutines.
	localRows = 2 * batchRows
	// laneDepth is how many batches may wait at either end of a lane.
	laneDepth = 4
)

// An exchange deals batches out to lanes, in turn, each of which runs the rest
// of the pipeline on a goroutine of its own. A lane fills its own collector, or
// hands its heads back. Those are taken in the order dealt, so an answer comes
// in the same order as from one core.
type exchange struct {
	chain *chain
	local operator
	rows  int

	lanes       []*lane
	running     sync.WaitGroup
	dealt, done int
	spare       []*batch // finished with, to be filled again
}

type lane struct {
	chain *chain
	in    chan *batch
	out   chan parcel
	set   tuple.Columns // what its collector held in the end
}

// A parcel holds some heads, or else marks the end of a batch.
type parcel struct {
	heads    tuple.Columns
	finished *batch
	err      error
}

// worthSharing reports whether there is work to do after the fork.
func (c *chain) worthSharing() bool {
	_, collects := c.sink.(*collector)
	return runtime.GOMAXPROCS(0) > 1 && (c.pipeline.fork < len(c.pipeline.steps) || collects && !c.pipeline.distinct)
}

func (x *exchange) push(in *batch) error {
	if x.rows += in.rows; x.rows <= localRows {
		return x.local.push(in)
	}
	if x.lanes == nil {
		x.start()
	}
	if x.dealt-x.done == laneDepth*len(x.lanes) {
		if err := x.receive(); err != nil {
			return err
		}
	}
	x.lanes[x.dealt%len(x.lanes)].in <- x.copyOf(in)
	x.dealt++
	return nil
}

func (x *exchange) copyOf(in *batch) *batch {
	var b *batch
	if last := len(x.spare) - 1; last >= 0 {
		b, x.spare = x.spare[last], x.spare[:last]
	} else {
		b = &batch{columns: make(tuple.Columns, len(in.columns))}
	}
	for slot, column := range in.columns {
		b.columns[slot] = append(b.columns[slot][:0], column...)
	}
	b.rows = in.rows
	return b
}

func (x *exchange) start() {
	for range runtime.GOMAXPROCS(0) {
		l := &lane{in: make(chan *batch, laneDepth), out: make(chan parcel, 2*laneDepth)}
		w := &worker{run: x.chain.worker.run}
		var to sink
		switch shared := x.chain.sink.(type) {
		case *collector:
			to = newCollector(w, len(shared.tuples), shared.known)
		case *counter:
			to = shared
		default:
			to = sinkFunc(func(heads tuple.Columns) error { return l.hand(parcel{heads: heads.Clone()}) })
		}
		l.chain = w.chain(x.chain.pipeline, to)
		x.lanes = append(x.lanes, l)
		x.running.Go(l.work)
	}
}

func (l *lane) work() {
	c := l.chain
	defer c.worker.close()
	first := &stage{chain: c, index: c.pipeline.fork}
	for in := range l.in {
		err := first.push(in)
		if l.hand(parcel{finished: in, err: err}) != nil || err != nil {
			return
		}
	}
	if own, ok := c.sink.(*collector); ok {
		l.set = own.take()
	}
}

func (l *lane) hand(p parcel) error {
	ctx := l.chain.worker.run.ctx
	select {
	case l.out <- p:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// receive takes in all that came of the oldest batch.
func (x *exchange) receive() error {
	l, ctx := x.lanes[x.done%len(x.lanes)], x.chain.worker.run.ctx
	for {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case p := <-l.out:
			if p.finished != nil {
				x.done, x.spare = x.done+1, append(x.spare, p.finished)
				return p.err
			}
			if err := x.chain.sink.add(p.heads); err != nil {
				return err
			}
		}
	}
}

// finish waits for the lanes, or stops them if there was an error.
func (x *exchange) finish(err error) error {
	for _, l := range x.lanes {
		close(l.in)
	}
	for err == nil && x.done < x.dealt {
		err = x.receive()
	}
	run := x.chain.worker.run
	if err != nil {
		run.cancel(err)
	}
	x.running.Wait()
	if shared, ok := x.chain.sink.(*collector); ok {
		for _, l := range x.lanes {
			if l.set.Len() > 0 && err == nil {
				shared.runs = append(shared.runs, l.set)
			}
		}
	}
	x.lanes, x.rows, x.dealt, x.done = nil, 0, 0, 0
	return err
}
