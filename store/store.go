package store

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/store/internal/disk"
	"github.com/scops/scops/store/internal/page"
	"github.com/scops/scops/store/internal/tree"
)

// FormatVersion is the version of the format that this package reads and writes.
const FormatVersion = disk.Format

// Failures to test for with [errors.Is]. The errors returned name the directory or file.
var (
	// ErrNotFound says that a directory which had to hold a database is missing or empty.
	ErrNotFound = disk.ErrNotFound
	// ErrFormat says that a directory is another program's or a newer version's. It is left untouched.
	ErrFormat = disk.ErrFormat
	// ErrLocked says that the database is already open.
	ErrLocked = disk.ErrLocked
	// ErrDamaged says that a file does not hold what was written to it.
	ErrDamaged = disk.ErrDamaged
	// ErrReadOnly is the failure to write to a store opened with Options.ReadOnly.
	ErrReadOnly = disk.ErrReadOnly
	// ErrClosed is the failure to use a store after Close.
	ErrClosed = disk.ErrClosed
)

// Options say how to open a store. The zero value is usable.
type Options struct {
	// Memory is the bytes to plan for, 1 GiB if zero. A quarter is for the
	// cache, and a large write takes up to half while it runs.
	Memory int64
	// InMemory makes a new database that has no files and ends with Close.
	InMemory bool
	// ReadOnly refuses writes and changes no file. It implies MustExist.
	ReadOnly bool
	// MustExist returns ErrNotFound instead of creating a database.
	MustExist bool
	// Logger is told of failures in the background. If nil, nobody is.
	Logger *slog.Logger
}

// A Store is an open database. It is safe for concurrent use.
type Store struct {
	db     *disk.DB
	pager  *page.Pager
	forest *tree.Forest
	memory int64

	// latest is the root most recently decoded for a snapshot.
	latest atomic.Pointer[state]
	// turn is held by the one writer. Close takes it for good, and closes closed.
	turn   chan struct{}
	closed chan struct{}
}

// Open opens the database in a directory, and creates it if the directory is
// missing or empty. Only one Store can have a directory open at a time.
func Open(dir string, options Options) (*Store, error) {
	if options.InMemory {
		return open(vfs.NewMem(), "/memory", options)
	}
	if dir == "" {
		return nil, errors.New("no directory is named for the database")
	}
	return open(vfs.Default, dir, options)
}

func open(files vfs.FS, dir string, options Options) (*Store, error) {
	db, err := disk.Open(dir, disk.Config{
		FS:        files,
		ReadOnly:  options.ReadOnly,
		MustExist: options.MustExist,
		Logger:    cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
	})
	if err != nil {
		return nil, err
	}
	s := &Store{db: db, memory: options.Memory, turn: make(chan struct{}, 1), closed: make(chan struct{})}
	if s.memory <= 0 {
		s.memory = 1 << 30
	}
	if s.pager, err = page.Open(db, s.memory/4); err != nil {
		return nil, err
	}
	s.forest = tree.NewForest(s.pager)
	first := s.Snapshot()
	first.Close()
	if err = first.state.err; err == nil && first.Commit() == 0 {
		_, err = s.Write(context.Background(), (*Txn).seed)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// A Change is what a write did.
type Change struct {
	// Commit is the number of the commit made, or of the last one if the write changed nothing.
	Commit uint64
	// Read counts the quads that loads delivered, repeats included.
	Read int64
	// Inserted and Deleted count the quads that came and went.
	Inserted, Deleted int64
}

// Write waits until no other write is running, and calls change. If that
// returns nil, all it did becomes one durable commit; otherwise none of it does.
func (s *Store) Write(ctx context.Context, change func(*Txn) error) (Change, error) {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-s.closed:
		return Change{}, ErrClosed
	case <-ctx.Done():
		return Change{}, ctx.Err()
	}
	txn, err := s.begin(ctx)
	if err != nil {
		return Change{}, err
	}
	defer txn.end()
	if err := change(txn); err != nil {
		return Change{}, err
	}
	return txn.commit()
}

// Load adds the quads of a source in one commit.
func (s *Store) Load(ctx context.Context, source rdf.Source) (Change, error) {
	return s.Write(ctx, func(txn *Txn) error { return txn.Load(source, nil) })
}

// Backup copies the last commit to a missing or empty directory, while reads
// and writes go on. The copy is a database of its own.
func (s *Store) Backup(ctx context.Context, dir string) error {
	if dir == "" {
		return errors.New("no directory is named for the copy")
	}
	return s.pager.Copy(ctx, dir, disk.Config{FS: vfs.Default, Logger: s.db.Config().Logger})
}

// Restore copies a backup to a missing or empty directory, verifying the
// checksum of all it reads.
func Restore(ctx context.Context, backup, dir string) error {
	s, err := Open(backup, Options{ReadOnly: true})
	if err != nil {
		return err
	}
	return errors.Join(s.Backup(ctx, dir), s.Close())
}

// Close waits for a running write and closes the database. Snapshots that are
// still open fail with ErrClosed when they next need the disk.
func (s *Store) Close() error {
	select {
	case s.turn <- struct{}{}:
		defer close(s.closed)
		return s.pager.Close()
	case <-s.closed:
		return nil
	}
}
