package endpoint

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"

	"github.com/scops/scops/internal/budget"
)

// A spool holds an upload until all of it has arrived, so that a slow client
// does not keep the one writer waiting.
type spool struct {
	dir   string
	meter *budget.Account

	file     *os.File // nil for a small upload
	unlinked bool
	size     int64
}

// fill reads content to its end, and returns it to be read again.
func (s *spool) fill(content io.Reader) (io.Reader, error) {
	var start bytes.Buffer
	if _, err := io.CopyN(&start, content, paceBytes); errors.Is(err, io.EOF) {
		return &start, nil
	} else if err != nil {
		return nil, err
	}
	var err error
	if s.file, err = os.CreateTemp(s.dir, "scops-upload-"); err != nil {
		return nil, fmt.Errorf("holding the upload: %w", err)
	}
	// Where an open file can lose its name, not even a crash leaves it behind.
	s.unlinked = os.Remove(s.file.Name()) == nil
	if _, err := io.CopyBuffer(s, io.MultiReader(&start, content), make([]byte, paceBytes)); err != nil {
		return nil, err
	}
	return io.NewSectionReader(s.file, 0, s.size), nil
}

func (s *spool) Write(p []byte) (int, error) {
	if s.meter.Charge(int64(len(p))) != nil {
		return 0, refuse(http.StatusServiceUnavailable, "too many large uploads are in progress; try again, or raise --max-upload")
	}
	s.size += int64(len(p))
	return s.file.Write(p)
}

func (s *spool) close() {
	if s.file == nil {
		return
	}
	s.meter.Release(s.size)
	_ = s.file.Close() // nothing in it is needed any more
	if !s.unlinked {
		_ = os.Remove(s.file.Name())
	}
}
