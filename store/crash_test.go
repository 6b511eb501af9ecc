package store

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// A flakyDisk loses power at one of its operations, and may fail some before.
type flakyDisk struct {
	files *vfs.MemFS

	mu               sync.Mutex
	random           *rand.Rand
	clock            int
	failFrom, failTo int
	crashAt          int
	survivor         *vfs.MemFS // what is left after the power loss
}

func newFlakyDisk(files *vfs.MemFS, seed uint64) *flakyDisk {
	r := rand.New(rand.NewPCG(seed, 2))
	d := &flakyDisk{files: files, random: r, crashAt: r.IntN(160)}
	if r.IntN(3) > 0 {
		d.failFrom = r.IntN(d.crashAt + 1)
		d.failTo = d.failFrom + 1<<r.IntN(6)
	}
	return d
}

func (d *flakyDisk) fs() vfs.FS { return errorfs.Wrap(d.files, errorfs.InjectorFunc(d.inject)) }

func (d *flakyDisk) inject(op errorfs.Op) error {
	if op.Kind.ReadOrWrite() == errorfs.OpIsRead || op.Kind == errorfs.OpFileClose {
		return nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.clock++; d.clock > d.crashAt && d.survivor == nil {
		kept := []int{0, 0, 50, 100}[d.random.IntN(4)]
		d.survivor = d.files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: kept, RNG: d.random})
	}
	if d.failFrom < d.clock && d.clock <= d.failTo {
		return errorfs.ErrInjected
	}
	return nil
}

func (d *flakyDisk) crashed() *vfs.MemFS {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.survivor
}

func requireOneOf(t *testing.T, s *Store, possible []model) model {
	t.Helper()
	snapshot := s.Snapshot()
	defer snapshot.Close()
	got := must(contents(snapshot))(t)
	if !slices.ContainsFunc(possible, got.equal) {
		t.Fatalf("commit %d, with %d quads, is none of the %d possible states", snapshot.Commit(), len(got.quads), len(possible))
	}
	return got
}

func requireInjected(t *testing.T, err error) {
	t.Helper()
	if !errors.Is(err, errorfs.ErrInjected) || errors.Is(err, ErrDamaged) {
		t.Fatalf("want the disk's own error, got: %v", err)
	}
}

// liveUntilCrash opens, writes and closes until the power goes. It takes and
// returns the states that the disk may hold.
func liveUntilCrash(t *testing.T, d *flakyDisk, w workload, possible []model) []model {
	for d.crashed() == nil {
		s, err := open(d.fs(), "/data/db", Options{Memory: []int64{64 << 10, 64 << 20}[w.IntN(2)]})
		if err != nil {
			requireInjected(t, err)
			continue
		}
		if requireOneOf(t, s, possible); w.IntN(4) == 0 {
			s.forest.Shrink() // many pages, so that some commits compact
		}
		for writes := w.IntN(12); writes > 0 && d.crashed() == nil; writes-- {
			possible = attemptWrite(t, s, d, w, possible)
		}
		if err := s.Close(); err != nil {
			requireInjected(t, err)
		}
	}
	return possible
}

func attemptWrite(t *testing.T, s *Store, d *flakyDisk, w workload, possible []model) []model {
	var before, after model
	_, err := s.Write(t.Context(), func(txn *Txn) error {
		before = requireOneOf(t, s, possible)
		after = before.clone()
		return errors.Join(w.step(txn, after), w.step(txn, after))
	})
	switch {
	case err != nil && after.quads == nil:
		requireInjected(t, err)
	case d.crashed() != nil:
		return append(possible, after)
	case err == nil:
		possible = []model{after}
	case strings.Contains(err.Error(), "may still take effect"):
		possible = []model{before, after}
	default:
		requireInjected(t, err)
		possible = []model{before}
	}
	requireOneOf(t, s, possible)
	return possible
}

func TestCrashesAndFailedWritesLoseNothingAcknowledged(t *testing.T) {
	const crashesEach = 5
	for seed := range uint64(scale(100, 1000) / crashesEach) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			files, w, possible := vfs.NewCrashableMem(), newWorkload(seed, 200), []model{newModel()}
			for life := range uint64(crashesEach) {
				d := newFlakyDisk(files, seed*crashesEach+life)
				possible = liveUntilCrash(t, d, w, possible)
				files = d.crashed()
			}
			s := must(open(files, "/data/db", Options{}))(t)
			defer func() { check(t, s.Close()) }()
			snapshot := s.Snapshot()
			verify(t, w, snapshot, requireOneOf(t, s, possible), versionBook{})
			snapshot.Close()
			requireNoStrayPages(t, s)
			requireNoStaging(t, files, "/data/db")
		})
	}
}

func requireNoStaging(t *testing.T, files vfs.FS, dir string) {
	t.Helper()
	if slices.Contains(must(files.List(dir))(t), "staging") {
		t.Fatal("staged files are left")
	}
}

func TestAFullDiskRefusesWritesAndGoesOnServing(t *testing.T) {
	var full atomic.Bool
	files := errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if full.Load() && op.Kind == errorfs.OpFileWrite {
			return syscall.ENOSPC
		}
		return nil
	}))
	s := must(open(files, "/db", Options{Memory: 1 << 20}))(t)
	defer func() { check(t, s.Close()) }()
	m := load(t, s, newModel(), people(0, 3000))
	early := s.Snapshot()
	defer early.Close()

	full.Store(true)
	for _, size := range []int{20000, 1, 1} {
		if _, err := s.Load(t.Context(), sourceOf(people(3000, size), 500)); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("adding %d people to a full disk: %v", size, err)
		}
		requireLatest(t, s, m)
		requireNoStaging(t, files, "/db")
	}
	full.Store(false)
	requireLatest(t, s, load(t, s, m, people(3000, 10)))
	requireContents(t, early, m)
}

func TestAWriteEndsThoughEveryCompactionFails(t *testing.T) {
	var failing atomic.Bool
	files := errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if failing.Load() && op.Kind == errorfs.OpFileReadAt && strings.HasSuffix(op.Path, ".sst") {
			return syscall.EIO
		}
		return nil
	}))
	var s *Store
	m := newModel()
	for n := range 2 { // each Close leaves a table in level 0
		s = must(open(files, "/db", Options{}))(t)
		s.forest.Shrink()
		if m = load(t, s, m, people(200*n, 200)); n == 0 {
			check(t, s.Close())
		}
	}
	must(s.Write(t.Context(), func(txn *Txn) error {
		defer failing.Store(true)
		return txn.Clear("")
	}))(t)
	failing.Store(false)
	requireLatest(t, s, load(t, s, newModel(), people(0, 1)))
	check(t, s.Close())
}

func TestALoadInterruptedBeforeItsCommitIsCleanedUpOnOpen(t *testing.T) {
	for _, moment := range []string{"staging", ".log"} {
		t.Run("at a write to "+moment, func(t *testing.T) {
			files := vfs.NewCrashableMem()
			var armed atomic.Bool
			var survivor *vfs.MemFS
			s := must(open(errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
				if op.Kind == errorfs.OpFileWrite && strings.Contains(op.Path, moment) && armed.CompareAndSwap(true, false) {
					survivor = files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 100, RNG: rand.New(rand.NewPCG(1, 1))})
				}
				return nil
			})), "/db", Options{Memory: 8 << 20}))(t)
			m := load(t, s, newModel(), people(0, 10))
			armed.Store(true)
			load(t, s, m, people(10, 20000))
			check(t, s.Close())

			s = must(open(survivor, "/db", Options{}))(t)
			requireLatest(t, s, m)
			requireNoStaging(t, survivor, "/db")
			check(t, s.Close())
			if size := s.db.Size(); size > 32<<10 {
				t.Errorf("%d bytes are left for ten people", size)
			}
		})
	}
}
