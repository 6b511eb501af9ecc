package sparqlfront

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/sparqlfront/internal/remote"
	"github.com/scops/scops/sparqlfront/internal/solution"
	"github.com/scops/scops/sparqlfront/internal/update"
	"github.com/scops/scops/store"
)

// A Kind says whose fault an error is.
type Kind uint8

// The kinds of error.
const (
	KindInternal  Kind = iota // the database or the machine failed
	KindInvalid               // the request is wrong, or cannot be carried out as written
	KindNotFound              // the graph, rule set or entailment is not there
	KindForbidden             // a write to a read-only database, or an address that is not allowed
	KindTimeout               // the request ran out of time
	KindMemory                // the request needs more memory than it may have
	KindCanceled              // the caller gave up
	KindRemote                // another server failed
)

// KindOf classifies an error that a Service returned.
func KindOf(err error) Kind {
	if known, ok := errors.AsType[*kindError](err); ok {
		return known.kind
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return KindTimeout
	case errors.Is(err, context.Canceled):
		return KindCanceled
	case has[*budget.Error](err), errors.Is(err, solution.ErrTooManyRows):
		return KindMemory
	case errors.Is(err, remote.ErrNotAllowed), errors.Is(err, update.ErrLocalFile), errors.Is(err, store.ErrReadOnly):
		return KindForbidden
	case errors.Is(err, exec.ErrRemote):
		return KindRemote
	case has[*rdf.SyntaxError](err), has[*update.Refusal](err), errors.Is(err, exec.ErrNoEndpoint),
		errors.Is(err, errors.ErrUnsupported):
		return KindInvalid
	}
	return KindInternal
}

func has[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

type kindError struct {
	kind Kind
	err  error
}

func ofKind(kind Kind, err error) error { return &kindError{kind, err} }

func (e *kindError) Error() string { return e.err.Error() }
func (e *kindError) Unwrap() error { return e.err }

type timeoutError time.Duration

func (e timeoutError) Error() string {
	return fmt.Sprintf("the request ran for longer than the %v allowed; raise --timeout or ask for less", time.Duration(e))
}

func (timeoutError) Unwrap() error { return context.DeadlineExceeded }
