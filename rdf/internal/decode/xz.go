package decode

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
)

// An xzReader insists on the footer that ends an xz stream. The library takes a
// file that is cut off between two blocks for a whole one.
type xzReader struct {
	unpacked io.Reader
	packed   *tail
}

func newXZReader(in io.Reader) (io.Reader, error) {
	packed := &tail{r: in}
	unpacked, err := xz.NewReader(packed)
	return xzReader{unpacked, packed}, err
}

func (x xzReader) Read(p []byte) (int, error) {
	n, err := x.unpacked.Read(p)
	if errors.Is(err, io.EOF) && !isXZFooter(x.packed.last) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func isXZFooter(footer [12]byte) bool {
	return string(footer[10:]) == "YZ" && binary.LittleEndian.Uint32(footer[:]) == crc32.ChecksumIEEE(footer[4:10])
}

// A tail remembers the bytes read up to the last "Z", if only zeros have followed
// it: a stream may be padded with those.
type tail struct {
	r      io.Reader
	recent [16]byte // a ring
	count  uint
	last   [12]byte
}

func (t *tail) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	for _, c := range p[:n] {
		t.recent[t.count%16] = c
		if t.count++; c == 'Z' {
			for i := range uint(len(t.last)) {
				t.last[i] = t.recent[(t.count-uint(len(t.last))+i)%16]
			}
		} else if c != 0 {
			t.last[len(t.last)-1] = 0
		}
	}
	return n, err
}
