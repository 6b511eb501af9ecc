// Command scops is a SPARQL database that reasons over OWL 2 RL at query time.
// "scops help" lists its commands; docs/commands.md is the reference.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// The exit statuses.
const (
	statusDone = iota
	statusFailed
	statusUsage
	statusInconsistent
)

// An exitError ends the process with a status. With a nil cause the command
// has said all there is to say.
type exitError struct {
	status int
	cause  error
}

func (e *exitError) Error() string { return fmt.Sprint(e.cause) }
func (e *exitError) Unwrap() error { return e.cause }

// usagef reports that the command line itself is wrong.
func usagef(format string, args ...any) error {
	return &exitError{statusUsage, fmt.Errorf(format, args...)}
}

func main() {
	// A closed pipe should be an error like any other, so that temporary
	// databases are still removed.
	signal.Ignore(syscall.SIGPIPE)
	ctx, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restoreSignals) // so a second signal ends the process at once

	var p process
	root := newRootCommand(&p)
	root.SetIn(&interruptibleReader{ctx: ctx, source: os.Stdin})
	cmd, err := root.ExecuteContextC(ctx)
	if err = errors.Join(err, p.finish()); err != nil && !p.started {
		err = &exitError{statusUsage, err}
	}
	os.Exit(report(ctx, cmd, err))
}

// report tells the user how a command ended and returns its exit status.
func report(ctx context.Context, cmd *cobra.Command, err error) int {
	exit := &exitError{statusFailed, err}
	switch {
	case err == nil:
		return statusDone
	case errors.As(err, &exit) && exit.cause == nil, errors.Is(err, syscall.EPIPE) && isStdoutError(err):
		return exit.status
	case ctx.Err() != nil:
		err = errors.New("interrupted")
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "scops:", printable(err.Error()))
	if exit.status == statusUsage {
		fmt.Fprintf(cmd.ErrOrStderr(), "Run '%s --help' for usage.\n", cmd.CommandPath())
	}
	return exit.status
}

func isStdoutError(err error) bool {
	var failed *os.PathError
	return errors.As(err, &failed) && failed.Path == os.Stdout.Name()
}

// exitSoonAfter ends the process if it outlives ctx by much, as it does when
// nobody reads its output. Commits are atomic, so this loses nothing.
func exitSoonAfter(ctx context.Context) {
	context.AfterFunc(ctx, func() {
		time.Sleep(5 * time.Second)
		os.Exit(statusFailed)
	})
}

// An interruptibleReader lets Ctrl-C end a read that waits for input.
type interruptibleReader struct {
	ctx    context.Context
	source io.Reader
	pipe   *io.PipeReader
}

func (r *interruptibleReader) Read(p []byte) (int, error) {
	if r.pipe == nil {
		var w *io.PipeWriter
		r.pipe, w = io.Pipe()
		context.AfterFunc(r.ctx, func() { w.CloseWithError(r.ctx.Err()) })
		go func() {
			// Hiding the file's WriteTo makes the copy use this larger buffer.
			_, err := io.CopyBuffer(w, struct{ io.Reader }{r.source}, make([]byte, 1<<20))
			w.CloseWithError(err)
		}()
	}
	return r.pipe.Read(p)
}
