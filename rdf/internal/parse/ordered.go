package parse

import (
	"context"
	"fmt"
	"iter"
	"sync"
)

// A Value is what a job computes. A job waits until a heavy one is consumed, so
// that running ahead takes bounded memory however large single values are.
type Value interface{ Heavy() bool }

// A Job computes a stream of values. It must stop when send fails.
type Job[T Value] func(ctx context.Context, send func(T) error) error

// Ordered runs up to width jobs at once, each up to lead values ahead, and
// hands their values to consume as if the jobs had run one after the other.
// So the error it returns is the first in that order. Consume runs on the
// caller's goroutine, and all other goroutines have ended on return.
func Ordered[T Value](ctx context.Context, width, lead int, jobs iter.Seq[Job[T]], consume func(T) error) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	queue := make(chan *stream[T], width-1)
	running.Go(func() {
		defer close(queue)
		for job := range jobs {
			s := &stream[T]{values: make(chan T, lead), consumed: make(chan struct{}, 1)}
			if send(ctx, queue, s) != nil {
				return
			}
			running.Go(func() { s.fill(ctx, job) })
		}
	})

	for s := range queue {
		for value := range s.values {
			if err := ctx.Err(); err != nil {
				return err
			}
			heavy := value.Heavy()
			if err := consume(value); err != nil {
				return err
			}
			if heavy {
				s.consumed <- struct{}{}
			}
		}
		if s.err != nil {
			return s.err
		}
	}
	return ctx.Err()
}

type stream[T Value] struct {
	values   chan T
	consumed chan struct{}
	err      error // set before values is closed
}

func (s *stream[T]) fill(ctx context.Context, job Job[T]) {
	defer close(s.values)
	defer func() {
		// No caller could catch a panic on this goroutine, and one bad
		// upload must not end a server.
		if cause := recover(); cause != nil {
			s.err = fmt.Errorf("internal error while parsing: %v", cause)
		}
	}()
	s.err = job(ctx, func(value T) error {
		heavy := value.Heavy()
		if err := send(ctx, s.values, value); err != nil || !heavy {
			return err
		}
		select {
		case <-s.consumed:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	})
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
