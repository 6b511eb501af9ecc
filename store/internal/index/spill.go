package index

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/store/internal/disk"
	"github.com/scops/scops/store/internal/tree"
)

// A spill is a staged file with one run in one layout: blocks coded like
// leaves, each after its length and checksum.
type spill struct {
	db     *disk.DB
	path   string
	blocks int
}

const spillHeader, spillBuffer = 8, 64 << 10

func writeSpill(ctx context.Context, db *disk.DB, tuples tuple.Cursor) (spill, error) {
	file, path, err := db.Stage()
	if err != nil {
		return spill{}, err
	}
	s, out := spill{db: db, path: path}, bufio.NewWriterSize(file, spillBuffer)
	data := make([]byte, spillHeader)
	for block := tuples.Seek(nil); block != nil && err == nil && ctx.Err() == nil; block = tuples.Next() {
		data = tree.Encode(data[:spillHeader], block, 0, block.Len())
		binary.LittleEndian.PutUint32(data, uint32(len(data)-spillHeader))
		binary.LittleEndian.PutUint32(data[4:], uint32(xxh3.Hash(data[spillHeader:])))
		_, err = out.Write(data)
		s.blocks++
	}
	// Flush repeats the error of a failed Write.
	return s, errors.Join(out.Flush(), file.Close(), ctx.Err())
}

// A spillCursor can only be scanned, once.
type spillCursor struct {
	spill
	file io.Closer
	in   *bufio.Reader
	data []byte
	err  error
}

func (c *spillCursor) Seek([]tuple.ID) tuple.Columns {
	file, err := c.db.Config().FS.Open(c.path)
	if err != nil {
		c.err = err
		return nil
	}
	c.file, c.in = file, bufio.NewReaderSize(file, spillBuffer)
	return c.Next()
}

func (c *spillCursor) Next() tuple.Columns {
	if c.blocks == 0 {
		return nil
	}
	c.blocks--
	block, err := c.read()
	if err != nil {
		c.err = fmt.Errorf("reading %s: %w", c.path, err)
	}
	return block
}

func (c *spillCursor) read() (tuple.Columns, error) {
	var header [spillHeader]byte
	if _, err := io.ReadFull(c.in, header[:]); err != nil {
		return nil, err
	}
	size := int(min(binary.LittleEndian.Uint32(header[:]), spillBuffer))
	c.data = slices.Grow(c.data[:0], size)[:size]
	if _, err := io.ReadFull(c.in, c.data); err != nil {
		return nil, err
	}
	if uint32(xxh3.Hash(c.data)) != binary.LittleEndian.Uint32(header[4:]) {
		return nil, errors.New("checksum mismatch")
	}
	return tree.Decode(c.data)
}

func (c *spillCursor) Err() error { return c.err }

func (c *spillCursor) Close() {
	if c.file != nil {
		_ = c.file.Close() // it was only read
	}
}
