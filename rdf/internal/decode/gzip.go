package decode

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
)

// A gzipReader passes over zeros after a member, as the gzip program does: tapes
// and block devices pad a file with them.
type gzipReader struct {
	member *gzip.Reader
	packed *bufio.Reader
}

func newGzipReader(in *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(in)
	return gzipReader{member, in}, err
}

func (g gzipReader) Read(p []byte) (int, error) {
	for {
		g.member.Multistream(false)
		n, err := g.member.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		if err := g.nextMember(); err != nil || n > 0 {
			return n, err
		}
	}
}

func (g gzipReader) nextMember() error {
	for {
		if c, err := g.packed.ReadByte(); err != nil {
			return err
		} else if c != 0 {
			break
		}
	}
	_ = g.packed.UnreadByte() // cannot fail after a ReadByte
	err := g.member.Reset(g.packed)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}
