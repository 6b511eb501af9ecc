package endpoint

import (
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
)

// A body reads a request's content from a client that must keep up a pace.
type body struct {
	request  *http.Request
	control  *http.ResponseController
	patience time.Duration

	waited time.Duration // since the client last completed paceBytes
	read   int
	// err is io.EOF after the end. Any other value is the true cause of
	// whatever error a parser makes of it.
	err error
}

func (b *body) init(r *http.Request, control *http.ResponseController, patience time.Duration) {
	b.request, b.control, b.patience = r, control, patience
	if r.Body == nil || r.ContentLength == 0 {
		b.err = io.EOF
	}
}

func (b *body) Read(p []byte) (int, error) {
	if b.err != nil {
		return 0, b.err
	}
	start := time.Now()
	b.setDeadline(start.Add(b.patience - b.waited))
	n, err := b.request.Body.Read(p)
	// A deadline left behind would cancel the request while it is being answered.
	_ = b.control.SetReadDeadline(time.Time{})
	b.waited += time.Since(start)
	if b.read += n; b.read >= paceBytes {
		b.waited, b.read = 0, 0
	}
	switch {
	case err == nil, errors.Is(err, io.EOF):
		b.err = err
	case shuttingDown(b.request):
		b.err = refuse(http.StatusServiceUnavailable, "%v", errShuttingDown)
	case errors.Is(err, os.ErrDeadlineExceeded):
		b.err = refuse(http.StatusRequestTimeout, "the request took more than %v to send %s; raise --client-timeout",
			b.patience, byteCount(paceBytes))
	default:
		b.err = refuse(http.StatusBadRequest, "the request is incomplete: %v", err)
	}
	return n, b.err
}

func (b *body) unread() bool { return !errors.Is(b.err, io.EOF) }

// setDeadline looks for a shutdown afterwards, so that it cannot undo an interruption.
func (b *body) setDeadline(t time.Time) (supported bool) {
	supported = b.control.SetReadDeadline(t) == nil
	b.interruptIfShuttingDown()
	return supported
}

func (b *body) interruptIfShuttingDown() {
	if shuttingDown(b.request) {
		_ = b.control.SetReadDeadline(time.Unix(0, 0))
	}
}

// watchForShutdown ends a read that is waiting for the client, which cancelling
// the request does not. Stop must be called before the handler returns.
func (b *body) watchForShutdown() (stop func()) {
	done := make(chan struct{})
	unwatch := context.AfterFunc(b.request.Context(), func() {
		defer close(done)
		b.interruptIfShuttingDown()
	})
	return func() {
		if !unwatch() {
			<-done
		}
	}
}

// skip reads past content that the route has no use for. Until its end, HTTP/1
// neither notices a client that hangs up nor sends a streaming answer.
func (b *body) skip() error {
	if !b.unread() {
		return nil
	}
	_, err := io.CopyN(io.Discard, b, paceBytes)
	switch {
	case !b.unread():
		return nil
	case err == nil:
		return refuse(http.StatusRequestEntityTooLarge, "this request takes no content")
	}
	return err
}

// drain lets a refused client go on sending: many do not look for an answer
// until they have sent everything, and would see only a broken connection. It
// leaves its deadline set, to bound what net/http reads after it too.
func (b *body) drain() {
	if b.setDeadline(time.Now().Add(b.patience)) && b.err == nil {
		_, _ = io.Copy(io.Discard, b.request.Body)
	}
}

// content returns the request's content, decoded, and refuses more than limit
// bytes of it.
func (c *call) content(limit int64, flag string) (io.Reader, error) {
	capped := &cappedReader{source: &c.body, left: limit, limit: limit, flag: flag}
	if c.request.ContentLength > limit {
		return nil, capped.refusal()
	}
	switch coding := strings.ToLower(c.request.Header.Get("Content-Encoding")); coding {
	case "", "identity":
	case "gzip", "x-gzip":
		unzipped, err := gzip.NewReader(&c.body)
		if err != nil {
			return nil, refuse(http.StatusBadRequest, "the request is not the gzip that its Content-Encoding says: %v", err)
		}
		capped.source = unzipped
	default:
		return nil, refuse(http.StatusUnsupportedMediaType, "Content-Encoding %q is not supported; use gzip", coding)
	}
	return capped, nil
}

type cappedReader struct {
	source      io.Reader
	left, limit int64
	flag        string
}

func (r *cappedReader) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	if r.left -= int64(n); r.left < 0 {
		return 0, r.refusal()
	}
	if _, known := errors.AsType[*problem](err); err != nil && !known && !errors.Is(err, io.EOF) {
		err = refuse(http.StatusBadRequest, "the request's gzip is damaged: %v", err)
	}
	return n, err
}

func (r *cappedReader) refusal() error {
	return refuse(http.StatusRequestEntityTooLarge, "the request is larger than the %s allowed; raise %s", byteCount(r.limit), r.flag)
}

func byteCount(n int64) string {
	for shift, unit := 30, 0; shift > 0; shift, unit = shift-10, unit+1 {
		if n%(1<<shift) == 0 {
			return fmt.Sprintf("%d %ciB", n>>shift, "GMK"[unit])
		}
	}
	return fmt.Sprintf("%d bytes", n)
}

// readText reads the whole content of a request that must fit in memory.
func (s *server) readText(c *call) (string, error) {
	content, err := c.content(s.config.MaxRequest, "--max-request")
	if err != nil {
		return "", err
	}
	piece := int64(paceBytes)
	if length := c.request.ContentLength; length >= 0 && c.request.Header.Get("Content-Encoding") == "" {
		piece = min(piece, length+1)
	}
	var text strings.Builder
	for buffer := make([]byte, piece); ; {
		n, err := content.Read(buffer)
		if s.texts.Charge(int64(n)) != nil {
			return "", refuse(http.StatusServiceUnavailable, "too many large requests are in progress; try again, or raise --max-request")
		}
		c.heldBytes += int64(n)
		text.Write(buffer[:n])
		if errors.Is(err, io.EOF) {
			return text.String(), nil
		}
		if err != nil {
			return "", err
		}
	}
}

// contentType returns a Content-Type's media type in lower case, and its parameters.
func contentType(header string) (mediaType string, parameters map[string]string) {
	mediaType, _, hasParameters := strings.Cut(header, ";")
	if hasParameters {
		_, parameters, _ = mime.ParseMediaType(header)
	}
	return strings.ToLower(strings.TrimSpace(mediaType)), parameters
}
