package disk

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"math"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/sstable"
)

// pebbleFormat has checksums on table footers, and logs that tell damage from
// a torn last write. It is part of Format.
const pebbleFormat = pebble.FormatTableFormatV6

func engineOptions() *pebble.Options {
	options := &pebble.Options{
		FormatMajorVersion: pebbleFormat,
		// Pages are cached above, decoded. This holds little but table indexes.
		CacheSize:                   16 << 20,
		MemTableSize:                4 << 20,
		MemTableStopWritesThreshold: 4,
		// A write stalled for a compaction would wait for ever behind a tripped fence.
		L0StopWritesThreshold: math.MaxInt32,
	}
	for i := range options.Levels {
		options.Levels[i].BlockSize = 8 << 10
		options.Levels[i].IndexBlockSize = 8 << 10
		options.Levels[i].Compression = func() *sstable.CompressionProfile { return sstable.MinLZCompression }
	}
	return options
}

func (db *DB) openEngine(writable bool) error {
	guard := newFence(db.dir.fs)
	log := &engineLog{logger: db.config.Logger, fence: guard}
	options := engineOptions()
	options.FS, options.Logger, options.ReadOnly = guard, log, !writable
	options.ErrorIfNotExists = db.label.commit > 0
	options.EventListener = &pebble.EventListener{
		BackgroundError: log.backgroundError,
		// The default ends the process. The read that met the damage reports it.
		DataCorruption: func(pebble.DataCorruptionInfo) {},
	}
	engine, err := pebble.Open(db.dir.path, options)
	if failed := guard.err(); failed != nil {
		if err == nil {
			_ = engine.Close() // it has written nothing since the failure
		}
		return fmt.Errorf("writing to %s: %w", db.dir.path, failed)
	}
	if err != nil {
		return db.openError(err)
	}
	db.engine, db.fence, db.log, db.writable = engine, guard, log, writable
	return nil
}

func (db *DB) openError(err error) error {
	var system *fs.PathError
	switch {
	case db.label.commit == 0 && errors.Is(err, pebble.ErrDBDoesNotExist):
		return fmt.Errorf("%s: %w", db.dir.path, ErrNotFound)
	case errors.As(err, &system) && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("opening %s: %w", db.dir.path, err)
	}
	return db.Damaged(fmt.Sprintf("reading %s: %v", db.dir.journals(), err))
}

func (db *DB) closeEngine() error {
	engine := db.engine
	db.engine, db.writable, db.absent = nil, false, ErrClosed
	if engine == nil {
		return nil
	}
	return engine.Close()
}

// engineLog passes Pebble's messages on.
type engineLog struct {
	logger *slog.Logger
	fence  *fence
	// failures counts those in the background; abandon is called at each.
	failures atomic.Int32
	abandon  atomic.Pointer[context.CancelFunc]
}

// backgroundError slows Pebble down. It retries a failed compaction of level 0
// at once, which on a full disk or a damaged table would take a whole core.
func (l *engineLog) backgroundError(err error) {
	if abandon := l.abandon.Load(); abandon != nil {
		(*abandon)()
	}
	failures := l.failures.Add(1)
	if failures&(failures-1) == 0 {
		l.Errorf("%v", err)
	}
	time.Sleep(time.Millisecond << min(failures-1, 7))
}

func (*engineLog) Infof(string, ...any) {}

func (l *engineLog) Errorf(format string, args ...any) {
	if l.fence.err() == nil {
		l.logger.Error("storage engine", "error", fmt.Sprintf(format, args...))
	}
}

// Fatalf is left with Pebble's broken invariants, since failed writes stop at
// the fence. Tripping it keeps them from the disk.
func (l *engineLog) Fatalf(format string, args ...any) {
	l.Errorf(format, args...)
	l.fence.trip(fmt.Errorf(format, args...))
}
