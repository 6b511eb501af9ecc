package disk

import (
	"io"
	"io/fs"
	"strings"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A fence is the file system under one Pebble instance.
//
// Pebble ends the process if a write to its log or manifest fails. The fence
// turns that into something Pebble does survive, a power cut: from the first
// failed write on, nothing more reaches the directory, and Pebble is told that
// all is well. Reads go on. Whoever needs a write to have happened asks err,
// and recovers by opening a new instance.
//
// Tables are the exception, because Pebble reads them back: they report their
// failures. But Pebble retries a flush until it succeeds, even within Open, so
// behind a tripped fence a flush writes its table to memory.
type fence struct {
	vfs.FS
	flushed *vfs.MemFS // by base name
	cause   atomic.Pointer[error]
}

func newFence(files vfs.FS) *fence {
	return &fence{FS: files, flushed: vfs.NewMem()}
}

func (f *fence) trip(cause error) { f.cause.CompareAndSwap(nil, &cause) }

// err returns the failure that tripped the fence, if one has.
func (f *fence) err() error {
	if cause := f.cause.Load(); cause != nil {
		return *cause
	}
	return nil
}

// pass makes a change unless the fence has tripped, and trips it on failure.
func (f *fence) pass(change func() error) error {
	if err := f.err(); err != nil {
		return err
	}
	err := change()
	if err != nil {
		f.trip(err)
	}
	return err
}

func (f *fence) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	if category == "pebble-memtable-flush" && f.err() != nil {
		return f.flushed.Create(f.PathBase(name), category)
	}
	if strings.HasPrefix(f.PathBase(name), "marker.") {
		// Pebble syncs the names of a new manifest and of its marker together,
		// so a power cut could leave a marker that points to nothing.
		_ = f.pass(func() error { return directory{fs: f.FS}.sync(f.PathDir(name)) })
	}
	return f.create(name, func() (vfs.File, error) { return f.FS.Create(name, category) })
}

func (f *fence) ReuseForWrite(from, to string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return f.create(to, func() (vfs.File, error) { return f.FS.ReuseForWrite(from, to, category) })
}

func (f *fence) create(name string, open func() (vfs.File, error)) (vfs.File, error) {
	file := &fencedFile{fence: f, table: strings.HasSuffix(name, ".sst")}
	err := f.pass(func() (err error) {
		file.File, err = open()
		return err
	})
	if err != nil && file.table {
		return nil, err
	}
	if err != nil {
		file.File = vfs.NewMemFile(nil)
	}
	return file, nil
}

func (f *fence) Open(name string, options ...vfs.OpenOption) (vfs.File, error) {
	if file, err := f.flushed.Open(f.PathBase(name)); err == nil {
		return file, nil
	}
	return f.FS.Open(name, options...)
}

func (f *fence) Stat(name string) (vfs.FileInfo, error) {
	if info, err := f.flushed.Stat(f.PathBase(name)); err == nil {
		return info, nil
	}
	return f.FS.Stat(name)
}

// MkdirAll does nothing, because the DB has made the directory.
func (f *fence) MkdirAll(string, fs.FileMode) error { return nil }

func (f *fence) OpenDir(name string) (vfs.File, error) {
	dir, err := f.FS.OpenDir(name)
	if err != nil {
		f.trip(err)
		dir = vfs.NewMemFile(nil)
	}
	return &fencedFile{File: dir, fence: f}, nil
}

// Link may fail without harm: Pebble then copies.
func (f *fence) Link(from, to string) error {
	if err := f.err(); err != nil {
		return err
	}
	return f.FS.Link(from, to)
}

// Remove may fail without harm: the next instance tries again.
func (f *fence) Remove(name string) (err error) {
	if f.err() == nil {
		err = f.FS.Remove(name)
	}
	return err
}

func (f *fence) Rename(from, to string) error {
	_ = f.pass(func() error { return f.FS.Rename(from, to) })
	return nil
}

// Lock does nothing, because the DB holds the lock across instances.
func (f *fence) Lock(string) (io.Closer, error) { return io.NopCloser(nil), nil }

func (f *fence) Unwrap() vfs.FS { return f.FS }

type fencedFile struct {
	vfs.File
	fence *fence
	table bool
}

func (f *fencedFile) pass(change func() error) error {
	if err := f.fence.pass(change); f.table {
		return err
	}
	return nil
}

func (f *fencedFile) Write(p []byte) (int, error) {
	if err := f.pass(func() error { _, err := f.File.Write(p); return err }); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (f *fencedFile) Sync() error     { return f.pass(f.File.Sync) }
func (f *fencedFile) SyncData() error { return f.pass(f.File.SyncData) }

func (f *fencedFile) SyncTo(length int64) (full bool, err error) {
	err = f.pass(func() (err error) {
		full, err = f.File.SyncTo(length)
		return err
	})
	return full, err
}

// Preallocate does nothing: an empty log would take megabytes of disk.
func (f *fencedFile) Preallocate(_, _ int64) error { return nil }

func (f *fencedFile) Close() error {
	err := f.File.Close()
	if err != nil {
		f.fence.trip(err)
	}
	if f.table {
		return err
	}
	return nil
}
