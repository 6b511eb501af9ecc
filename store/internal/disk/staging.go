package disk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"sync"

	"github.com/cockroachdb/pebble/v2/objstorage/objstorageprovider"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// The stagingArea holds the files of the write in progress. Pebble knows
// nothing of them, so abandoning a write is removing a folder.
type stagingArea struct {
	mu    sync.Mutex
	files int
}

// Stage creates a file that lasts until Unstage.
func (db *DB) Stage() (file vfs.File, path string, err error) {
	db.staged.mu.Lock()
	defer db.staged.mu.Unlock()
	db.staged.files++
	folder := db.dir.join(stagingName)
	if err := db.dir.fs.MkdirAll(folder, 0o755); err != nil {
		return nil, "", err
	}
	path = db.dir.fs.PathJoin(folder, strconv.Itoa(db.staged.files))
	file, err = db.dir.fs.Create(path, vfs.WriteCategoryUnspecified)
	return file, path, err
}

// Unstage removes all staged files.
func (db *DB) Unstage() {
	db.staged.mu.Lock()
	defer db.staged.mu.Unlock()
	if db.staged.files == 0 {
		return
	}
	if err := db.dir.fs.RemoveAll(db.dir.join(stagingName)); err != nil {
		db.config.Logger.Warn("removing temporary files", "error", err)
		return
	}
	db.staged.files = 0
}

// A Table is a staged sstable. It can be read before it is ingested.
type Table struct {
	fs   vfs.FS
	path string

	mu     sync.Mutex
	reader *sstable.Reader
}

// WriteTable stages ascending keys and their values in a synced file.
func (db *DB) WriteTable(entries iter.Seq2[[]byte, []byte]) (*Table, error) {
	file, path, err := db.Stage()
	if err != nil {
		return nil, err
	}
	options := engineOptions()
	options.EnsureDefaults()
	writer := sstable.NewWriter(objstorageprovider.NewFileWritable(file),
		options.MakeWriterOptions(0, pebbleFormat.MaxTableFormat()))
	for key, value := range entries {
		if err = writer.Set(key, value); err != nil {
			break
		}
	}
	if closeErr := writer.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return nil, fmt.Errorf("writing to %s: %w", db.dir.path, err)
	}
	return &Table{fs: db.dir.fs, path: path}, nil
}

// Get passes the value of a key that the table has to use, which must not keep it.
func (t *Table) Get(key []byte, use func(value []byte) error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := t.open(); err != nil {
		return fmt.Errorf("reading %s: %w", t.path, err)
	}
	keys, err := t.reader.NewIter(sstable.NoTransforms, nil, nil, sstable.AssertNoBlobHandles)
	if err != nil {
		return fmt.Errorf("reading %s: %w", t.path, err)
	}
	var value []byte
	if entry := keys.SeekGE(key, 0); entry == nil || !bytes.Equal(entry.K.UserKey, key) {
		err = errors.Join(fmt.Errorf("%s: cannot read key %x", t.path, key), keys.Error())
	} else if value, _, err = entry.Value(nil); err == nil {
		err = use(value)
	}
	return errors.Join(err, keys.Close())
}

func (t *Table) open() error {
	if t.reader != nil {
		return nil
	}
	file, err := t.fs.Open(t.path)
	if err != nil {
		return err
	}
	readable, err := sstable.NewSimpleReadable(file)
	if err != nil {
		return errors.Join(err, file.Close())
	}
	options := engineOptions()
	options.EnsureDefaults()
	if t.reader, err = sstable.NewReader(context.Background(), readable, options.MakeReaderOptions()); err != nil {
		return errors.Join(err, readable.Close())
	}
	return nil
}

// Close releases the file, if Get opened it.
func (t *Table) Close() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.reader != nil {
		_ = t.reader.Close() // it was only read
		t.reader = nil
	}
}
