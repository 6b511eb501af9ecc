// Package disk is Pebble in a labelled, locked directory, made to outlive a
// failing disk. It knows keys and values, and nothing of what they mean.
package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// The failures that callers tell apart. Package store describes them.
var (
	ErrNotFound = errors.New("there is no database here")
	ErrFormat   = errors.New("not a database that this program can open")
	ErrLocked   = errors.New("the database is in use by another process")
	ErrDamaged  = errors.New("the database is damaged")
	ErrReadOnly = errors.New("the database is open for reading only")
	ErrClosed   = errors.New("the database is closed")
)

// Config says how to open a directory.
type Config struct {
	FS        vfs.FS
	ReadOnly  bool
	MustExist bool
	Logger    *slog.Logger
}

// A DB is an open directory. Any number of goroutines may read while one writes.
//
// Pebble is opened read-only, which syncs nothing and repairs nothing, until
// the first write. It is opened anew then, and after every failed write.
// Readers hold no Pebble state between calls, so they only notice a pause.
type DB struct {
	dir    directory
	config Config
	lock   io.Closer
	label  label
	staged stagingArea

	mu       sync.RWMutex
	engine   *pebble.DB // nil for the reason in absent
	absent   error
	fence    *fence
	log      *engineLog
	writable bool
}

// Open opens or creates the database in a directory.
func Open(path string, config Config) (*DB, error) {
	dir := locate(config.FS, path)
	_, err := dir.readLabel()
	if errors.Is(err, ErrNotFound) && !config.ReadOnly && !config.MustExist {
		err = dir.create()
	}
	if err != nil {
		return nil, err
	}
	db, err := lockDB(dir, config)
	if err != nil {
		return nil, err
	}
	if err := db.start(); err != nil {
		return nil, errors.Join(err, db.lock.Close())
	}
	return db, nil
}

func lockDB(dir directory, config Config) (*DB, error) {
	lock, err := dir.lock(config.ReadOnly)
	return &DB{dir: dir, config: config, lock: lock}, err
}

func (db *DB) start() (err error) {
	// Another process may have had its turn since the label was first read.
	if db.label, err = db.dir.readLabel(); errors.Is(err, ErrNotFound) {
		err = db.Label(0)
	} else if err == nil {
		err = db.checkManifest()
	}
	if err != nil {
		return err
	}
	if !db.config.ReadOnly {
		if err := db.dir.fs.RemoveAll(db.dir.join(stagingName)); err != nil {
			return err
		}
	}
	return db.openEngine(db.label.commit == 0 && !db.config.ReadOnly)
}

// Create starts a database that Open will refuse until it has been labelled.
func Create(path string, config Config) (*DB, error) {
	dir := locate(config.FS, path)
	vacant := func() error {
		names, err := dir.contents()
		if err == nil && len(names) > 0 {
			return fmt.Errorf("%s is not empty; name a new or empty directory", dir.path)
		}
		return err
	}
	if err := vacant(); err != nil {
		return nil, err
	}
	if err := dir.create(); err != nil {
		return nil, err
	}
	db, err := lockDB(dir, config)
	if err != nil {
		return nil, err
	}
	if err := vacant(); err != nil {
		return nil, errors.Join(err, db.lock.Close())
	}
	if err := db.openEngine(true); err != nil {
		return nil, errors.Join(err, db.Destroy())
	}
	return db, nil
}

// Path returns the directory.
func (db *DB) Path() string { return db.dir.path }

// Config returns the configuration that the database was opened with.
func (db *DB) Config() Config { return db.config }

// Writable readies the database for Commit. It reports whether Pebble was
// opened anew, after which the caller must read again what it remembers.
func (db *DB) Writable() (reopened bool, err error) {
	if db.config.ReadOnly {
		return false, fmt.Errorf("%s: %w", db.dir.path, ErrReadOnly)
	}
	if db.healthy() {
		return false, nil
	}
	db.mu.Lock()
	defer db.mu.Unlock()
	if err := db.closeEngine(); err != nil {
		db.config.Logger.Warn("closing the storage engine", "error", err)
	}
	if err = db.openEngine(true); err != nil {
		// Reading needs no room on the disk.
		db.absent = db.openEngine(false)
	}
	return true, err
}

func (db *DB) healthy() bool { return db.writable && db.fence.err() == nil }

// An Edit sets a key, or with a nil value deletes it.
type Edit struct{ Key, Value []byte }

// Commit ingests tables, then applies edits in one synced batch. After a
// failure, neither, the first or both may have happened.
func (db *DB) Commit(tables []*Table, edits []Edit) error {
	if len(tables) > 0 {
		paths := make([]string, len(tables))
		for i, table := range tables {
			paths[i] = table.path
			table.Close()
		}
		if err := db.check(db.engine.Ingest(context.Background(), paths)); err != nil {
			return err
		}
	}
	batch := db.engine.NewBatch()
	var err error
	for i := 0; i < len(edits) && err == nil; i++ {
		if edit := edits[i]; edit.Value == nil {
			err = batch.Delete(edit.Key, nil)
		} else {
			err = batch.Set(edit.Key, edit.Value, nil)
		}
	}
	if err == nil {
		err = batch.Commit(pebble.Sync)
	}
	return db.check(errors.Join(err, batch.Close()))
}

// Excise removes the keys in [from, to), and frees their tables at once.
func (db *DB) Excise(from, to []byte) error {
	return db.check(db.engine.Excise(context.Background(), pebble.KeyRange{Start: from, End: to}))
}

// Compact rewrites all tables, which frees the space of deleted keys.
func (db *DB) Compact() error {
	// A compaction that keeps failing would keep this one waiting for its turn.
	ctx, abandon := context.WithCancel(context.Background())
	defer abandon()
	db.log.abandon.Store(&abandon)
	return db.check(db.engine.Compact(ctx, []byte{0}, []byte{0xff}, false))
}

// check returns the true outcome of a write, and retires the engine if it failed.
func (db *DB) check(err error) error {
	if err != nil {
		db.fence.trip(err)
	}
	if err := db.fence.err(); err != nil {
		return fmt.Errorf("writing to %s: %w", db.dir.path, err)
	}
	return nil
}

// Get passes the value of a key to use, which must not keep it.
func (db *DB) Get(key []byte, use func(value []byte) error) (found bool, err error) {
	db.mu.RLock()
	defer db.mu.RUnlock()
	if db.engine == nil {
		return false, db.absent
	}
	value, closer, err := db.engine.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return false, nil
	} else if err != nil {
		return false, db.readError(err)
	}
	return true, errors.Join(use(value), closer.Close())
}

// Scan visits the keys in [from, to) until visit returns false. It holds up
// recovery from a failed write, so it should be brief.
func (db *DB) Scan(from, to []byte, visit func(key, value []byte) bool) error {
	db.mu.RLock()
	defer db.mu.RUnlock()
	if db.engine == nil {
		return db.absent
	}
	keys, err := db.engine.NewIter(&pebble.IterOptions{LowerBound: from, UpperBound: to})
	if err != nil {
		return db.readError(err)
	}
	for more := keys.First(); more; more = keys.Next() {
		if value, err := keys.ValueAndErr(); err != nil || !visit(keys.Key(), value) {
			break // Close returns the error
		}
	}
	if err := keys.Close(); err != nil {
		return db.readError(err)
	}
	return nil
}

func (db *DB) readError(err error) error {
	if info := pebble.ExtractDataCorruptionInfo(err); info != nil {
		return fmt.Errorf("%s: %w; restore a backup (%w)", info.Path, ErrDamaged, err)
	}
	if pebble.IsCorruptionError(err) {
		return db.Damaged(err.Error())
	}
	return fmt.Errorf("reading %s: %w", db.dir.path, err)
}

// Damaged returns the error for contents that make no sense.
func (db *DB) Damaged(what string) error {
	return fmt.Errorf("%s: %w; restore a backup (%s)", db.dir.path, ErrDamaged, what)
}

// Close releases the directory. If the caller vouches for a last commit, Close
// first empties the log into a table, so that the next Open need not replay
// it, and seals the label. A failure in either loses nothing.
func (db *DB) Close(commit uint64) error {
	tidy := commit > 0 && db.healthy()
	if tidy {
		// Behind the fence a flush always ends.
		_ = db.check(db.engine.Flush())
	}
	db.mu.Lock()
	defer db.mu.Unlock()
	err := db.closeEngine()
	if tidy && err == nil {
		if err := db.writeSeal(commit); err != nil {
			db.config.Logger.Warn("tidying the database", "error", err)
		}
	}
	return errors.Join(err, db.lock.Close())
}

func (db *DB) writeSeal(commit uint64) error {
	if err := db.check(nil); err != nil {
		return err
	}
	sealed, err := db.dir.seal(commit)
	if err != nil {
		return err
	}
	return db.dir.writeLabel(sealed)
}

// Destroy closes a database that Create started, and empties its directory.
func (db *DB) Destroy() error {
	err := db.closeEngine()
	names, listErr := db.dir.contents()
	for _, name := range names {
		err = errors.Join(err, db.dir.fs.RemoveAll(db.dir.join(name)))
	}
	return errors.Join(err, listErr, db.lock.Close())
}

// Size returns the bytes in the files of the database.
func (db *DB) Size() int64 { return db.dir.size() }

// Metrics returns Pebble's figures, which are zero while it is closed.
func (db *DB) Metrics() *pebble.Metrics {
	db.mu.RLock()
	defer db.mu.RUnlock()
	if db.engine == nil {
		return new(pebble.Metrics)
	}
	return db.engine.Metrics()
}
