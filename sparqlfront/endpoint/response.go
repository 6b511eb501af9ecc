package endpoint

import (
	"encoding/json"
	"io"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"
)

const (
	// An answer up to holdBytes goes out in one piece, with its length.
	holdBytes = 256 << 10
	// Less than compressFrom fits a packet anyway.
	compressFrom = 1 << 10
	// paceBytes is what a client must send or take within each ClientTimeout.
	paceBytes = 64 << 10

	plainText = "text/plain; charset=utf-8"
	jsonType  = "application/json"
)

type pools struct {
	buffers sync.Pool // of *[]byte
	zippers sync.Pool // of *gzip.Writer
}

// A response is an http.ResponseWriter that holds back the start of the body,
// compresses, and gives up on a client that does not read.
type response struct {
	wire
	pools       *pools
	acceptsGzip bool
	chunked     bool
	headOnly    bool

	status  int
	size    int64
	held    *[]byte
	started bool      // the status has been sent, and cannot be changed
	out     io.Writer // from then on: the wire, or the zipper in front of it
	zipper  *gzip.Writer
}

// A wire writes to the client, which has a limited time for each piece.
type wire struct {
	writer   http.ResponseWriter
	control  *http.ResponseController
	patience time.Duration
	broken   error
}

func (w *wire) Write(p []byte) (written int, _ error) {
	for written < len(p) && w.broken == nil {
		piece := p[written:]
		if len(piece) >= 2*paceBytes {
			piece = piece[:paceBytes]
		}
		w.startClock()
		n, err := w.writer.Write(piece)
		written, w.broken = written+n, err
	}
	return written, w.broken
}

// startClock does nothing on a writer that has no deadlines, such as a test's.
func (w *wire) startClock() { _ = w.control.SetWriteDeadline(time.Now().Add(w.patience)) }

func (r *response) init(w http.ResponseWriter, request *http.Request, patience time.Duration, p *pools) {
	r.wire = wire{writer: w, control: http.NewResponseController(w), patience: patience}
	r.pools, r.status = p, http.StatusOK
	r.acceptsGzip = acceptsGzip(request.Header.Get("Accept-Encoding"))
	r.chunked, r.headOnly = request.ProtoAtLeast(1, 1), request.Method == http.MethodHead
	if r.held, _ = p.buffers.Get().(*[]byte); r.held == nil {
		r.held = new([]byte)
	}
	header := w.Header()
	header["X-Content-Type-Options"] = []string{"nosniff"}
	header["Content-Security-Policy"] = []string{"default-src 'none'"}
	header["Vary"] = append(header["Vary"], "Accept, Accept-Encoding")
}

func (r *response) Header() http.Header { return r.writer.Header() }

func (r *response) WriteHeader(status int) { r.status = status }

func (r *response) Write(p []byte) (int, error) {
	r.size += int64(len(p))
	if !r.started {
		if len(*r.held)+len(p) <= holdBytes {
			*r.held = append(*r.held, p...)
			return len(p), nil
		}
		r.start()
	}
	if r.headOnly {
		return 0, http.ErrBodyNotAllowed
	}
	n, err := r.out.Write(p)
	// Under HTTP/2 a deadline fires even while nothing is being written.
	_ = r.control.SetWriteDeadline(time.Time{})
	return n, err
}

// headSent tells whether the answer to HEAD is complete. The action then ends
// on the error of a write, which is no failure.
func (r *response) headSent() bool { return r.headOnly && r.started }

func (r *response) compresses() bool {
	return r.acceptsGzip && r.size >= compressFrom && r.status != http.StatusPartialContent &&
		r.Header().Get("Content-Encoding") == ""
}

// start sends the header and what is held. The wire remembers a failure.
func (r *response) start() {
	r.started, r.out = true, &r.wire
	if r.headOnly {
		r.out = io.Discard
	}
	if r.compresses() {
		r.Header().Set("Content-Encoding", "gzip")
		r.Header().Del("Content-Length")
		if r.zipper, _ = r.pools.zippers.Get().(*gzip.Writer); r.zipper == nil {
			r.zipper, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed)
		}
		r.zipper.Reset(r.out)
		r.out = r.zipper
	}
	r.writer.WriteHeader(r.status)
	_, _ = r.out.Write(*r.held)
}

// finish leaves the clock running, for what net/http has yet to flush.
func (r *response) finish() {
	r.startClock()
	if !r.started {
		if r.size > 0 {
			r.Header()["Content-Length"] = []string{strconv.FormatInt(r.size, 10)}
		}
		r.start()
	}
	if r.zipper != nil {
		_ = r.zipper.Close()
		r.zipper.Reset(nil)
		r.pools.zippers.Put(r.zipper)
	}
	r.discard()
	r.pools.buffers.Put(r.held)
}

// discard forgets the body so far. The response must not have started.
func (r *response) discard() { *r.held, r.size = (*r.held)[:0], 0 }

// cutOff ends a response that has started, so that no client can take it for
// complete. It does not return.
func (r *response) cutOff(reason string) {
	// The line tells a person why. Its unclosed quotation mark is an error in
	// every format, for the sake of clients that overlook a broken transfer.
	line := strconv.Quote("the response is incomplete: " + reason)
	_, _ = io.WriteString(r.out, "\n"+line[:len(line)-1]+"\n")
	if r.zipper != nil {
		_ = r.zipper.Flush()
	}
	r.startClock()
	_ = r.control.Flush()
	if !r.chunked {
		// In HTTP/1.0 an orderly close is how a whole body ends, so reset instead.
		if conn, _, err := r.control.Hijack(); err == nil {
			conn = transportOf(conn)
			if tcp, ok := conn.(*net.TCPConn); ok {
				_ = tcp.SetLinger(0)
			}
			_ = conn.Close()
		}
	}
	panic(http.ErrAbortHandler)
}

func (r *response) setType(contentType string) { r.Header()["Content-Type"] = []string{contentType} }

func (r *response) sendText(contentType, text string) error {
	r.setType(contentType)
	_, err := io.WriteString(r, text)
	return err
}

func (r *response) sendJSON(contentType string, value any) error {
	r.setType(contentType)
	encoder := json.NewEncoder(r)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
