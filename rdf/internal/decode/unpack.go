// Package decode turns the bytes of a file into UTF-8 text. It goes by what the
// bytes say of themselves, never by a name, and it replaces nothing: what cannot
// be decoded is an [rdf.SyntaxError].
package decode

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/scops/scops/rdf"
)

// Open returns the text in r. Reading fails once ctx is done. The text holds no
// goroutine or file, and needs no closing.
func Open(ctx context.Context, r io.Reader) (io.Reader, error) {
	// A download may be compressed once more by the server that sent it.
	const layers = 2
	in := bufio.NewReader(&source{ctx: ctx, r: r})
	for range layers {
		start, err := peek(in, 10)
		if err != nil {
			return nil, err
		}
		name := compression(start)
		if name == "" {
			break
		}
		layer, err := unpack(name, &source{ctx: ctx, r: bufio.NewReaderSize(in, 64<<10)})
		if err != nil {
			return nil, err
		}
		in = bufio.NewReader(&source{ctx: ctx, r: layer})
	}
	return toUTF8(in)
}

func peek(in *bufio.Reader, n int) ([]byte, error) {
	start, err := in.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return start, err
}

func compression(start []byte) string {
	begins := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	switch {
	case begins("\x1f\x8b"):
		return "gzip"
	case begins("\x28\xb5\x2f\xfd"), len(start) >= 4 && start[0]&0xf0 == 0x50 && string(start[1:4]) == "\x2a\x4d\x18":
		return "zstd" // the second form is a skippable frame, as pzstd starts with
	case begins("\xfd7zXZ\x00"):
		return "xz"
	case begins("BZh") && len(start) >= 10 && (string(start[4:10]) == "1AY&SY" || string(start[4:10]) == "\x17rE8P\x90"):
		return "bzip2"
	}
	return ""
}

func unpack(name string, packed *source) (io.Reader, error) {
	u := &unpacker{name: name, packed: packed}
	var err error
	switch in := bufio.NewReader(packed); name {
	case "gzip":
		u.r, err = newGzipReader(in)
	case "zstd":
		// The window is the most that the zstd program accepts unasked.
		u.r, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
	case "xz":
		u.r, err = newXZReader(in)
	default:
		u.r = bzip2.NewReader(in)
	}
	if err != nil {
		return nil, u.explain(err)
	}
	return u, nil
}

// A source stops at cancellation, and keeps its first error, io.EOF included.
type source struct {
	ctx context.Context // Read has no other way to get it
	r   io.Reader
	err error
}

func (s *source) Read(p []byte) (n int, _ error) {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

// An unpacker tells damaged data from a failure to read it.
type unpacker struct {
	name   string
	packed *source
	r      io.Reader
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			n, err = 0, u.explain(fmt.Errorf("%v", cause))
		}
	}()
	if n, err = u.r.Read(p); err != nil && (err != io.EOF || u.failed()) { //nolint:errorlint // a wrapped EOF is no clean end
		err = u.explain(err)
	}
	return n, err
}

func (u *unpacker) failed() bool { return u.packed.err != nil && !errors.Is(u.packed.err, io.EOF) }

func (u *unpacker) explain(err error) error {
	switch {
	case u.failed():
		return u.packed.err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return &rdf.SyntaxError{Message: "the " + u.name + " data ends too soon", Hint: "the file is incomplete: copy or download it again"}
	}
	return &rdf.SyntaxError{Message: fmt.Sprintf("the %s data cannot be unpacked: %v", u.name, err)}
}
