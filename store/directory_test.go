package store

import (
	"context"
	"errors"
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

func readFiles(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir))(t) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name())))(t))
	}
	return files
}

func writeFiles(t *testing.T, files map[string]string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range files {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return dir
}

// savedDatabase returns a closed database that a load and a small write made.
func savedDatabase(t *testing.T) (dir string, m model) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "new", "db")
	s := must(Open(dir, Options{Memory: 8 << 20}))(t)
	m = load(t, s, load(t, s, newModel(), people(0, 1500)), people(1500, 1))
	check(t, s.Close())
	return dir, m
}

func TestForeignAndNewerDirectoriesAreRefusedUntouched(t *testing.T) {
	ours, _ := savedDatabase(t)
	newer := readFiles(t, ours)
	newer["FORMAT"] = "scops database\nformat 2\nsomething else\n"
	delete(newer, "LOCK")
	otherPebble := t.TempDir()
	check(t, must(pebble.Open(otherPebble, &pebble.Options{}))(t).Close())
	for want, files := range map[string]map[string]string{
		"has format 2":       newer,
		"has no FORMAT file": readFiles(t, otherPebble),
		"is not empty":       {"thesis.tex": "words"},
		"another program's":  {"FORMAT": "A4"},
	} {
		dir := writeFiles(t, files)
		if _, err := Open(dir, Options{}); !errors.Is(err, ErrFormat) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got: %v", want, err)
		}
		if !maps.Equal(readFiles(t, dir), files) {
			t.Errorf("the directory that %s was changed", want)
		}
	}
}

func TestAMissingDatabaseIsNotCreatedForReaders(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "db")
	for _, options := range []Options{{MustExist: true}, {ReadOnly: true}} {
		if _, err := Open(dir, options); !errors.Is(err, ErrNotFound) {
			t.Errorf("%+v: %v", options, err)
		}
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the directory was made")
	}
}

func TestAnOpenDatabaseIsLocked(t *testing.T) {
	dir := t.TempDir()
	s := must(Open(dir, Options{}))(t)
	for _, spelling := range []string{dir, dir + "/."} {
		if _, err := Open(spelling, Options{ReadOnly: true}); !errors.Is(err, ErrLocked) {
			t.Errorf("opening %s again: %v", spelling, err)
		}
	}
	check(t, s.Close())
	check(t, must(Open(dir, Options{}))(t).Close())
}

func TestOpeningAndReadingChangeNoFileAndDecodeLittle(t *testing.T) {
	dir, m := savedDatabase(t)
	before := readFiles(t, dir)
	for _, readOnly := range []bool{false, true} {
		s := must(Open(dir, Options{ReadOnly: readOnly}))(t)
		if decoded := s.Metrics().CacheMisses; decoded > 0 {
			t.Errorf("opening decoded %d pages", decoded)
		}
		requireLatest(t, s, m)
		if readOnly {
			if _, err := s.Load(t.Context(), sourceOf(people(0, 1), 1)); !errors.Is(err, ErrReadOnly) {
				t.Errorf("writing: %v", err)
			}
		}
		check(t, s.Close())
	}
	if !maps.Equal(readFiles(t, dir), before) {
		t.Error("files were changed")
	}
}

// readEverything reads all pages, as a backup does, and returns the contents.
func readEverything(t *testing.T, dir string) (model, error) {
	s, err := Open(dir, Options{})
	if err != nil {
		return model{}, err
	}
	defer func() { check(t, s.Close()) }()
	snapshot := s.Snapshot()
	defer snapshot.Close()
	m, err := contents(snapshot)
	if err == nil {
		err = s.Backup(t.Context(), t.TempDir())
	}
	return m, err
}

func TestDamageIsNamedAndNeverGivesAWrongAnswer(t *testing.T) {
	dir, want := savedDatabase(t)
	intact, random, noticed := readFiles(t, dir), rand.New(rand.NewPCG(3, 3)), map[string]int{}
	for _, name := range slices.Sorted(maps.Keys(intact)) {
		for trial := 0; trial < scale(5, 30) && intact[name] != ""; trial++ {
			files, data := maps.Clone(intact), []byte(intact[name])
			switch at := random.IntN(len(data)); trial {
			case 0:
				delete(files, name)
			case 1:
				files[name] = string(data[:at])
			default:
				data[at] ^= 1 << random.IntN(8)
				files[name] = string(data)
			}
			got, err := readEverything(t, writeFiles(t, files))
			switch {
			case err == nil && !got.equal(want):
				t.Errorf("trial %d on %s gives other contents", trial, name)
			case err == nil:
			case !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrFormat), !strings.Contains(err.Error(), strings.TrimSuffix(name, ".sst")):
				t.Errorf("trial %d on %s: %v", trial, name, err)
			default:
				noticed[strings.Trim(name, "-.0123456789")]++
			}
		}
	}
	if noticed["sst"] == 0 || noticed["MANIFEST"] == 0 || noticed["FORMAT"] == 0 {
		t.Errorf("damage was noticed only in %v", noticed)
	}
}

func TestClearingGivesDiskSpaceBack(t *testing.T) {
	s := must(Open(t.TempDir(), Options{Memory: 16 << 20}))(t)
	random, quads := rand.New(rand.NewPCG(4, 4)), make([]rdf.Quad, 150_000)
	for i := range quads {
		quads[i] = rdf.Quad{Subject: iri("node", random.IntN(2000)), Predicate: rdfType, Object: iri("node", random.IntN(2000))}
	}
	must(s.Load(t.Context(), sourceOf(quads, 4000)))(t)
	full := must(s.Info())(t).DiskBytes
	must(s.Write(t.Context(), func(txn *Txn) error { return txn.Clear("") }))(t)
	check(t, s.Close())
	if left := s.db.Size(); left > full/4 {
		t.Errorf("%d of %d bytes are left", left, full)
	}
}

func TestABackupRestoresToTheSameDatabase(t *testing.T) {
	s := openInMemory(t, 0)
	held := s.Snapshot() // keeps replaced pages around, which the backup must leave out
	defer held.Close()
	m := load(t, s, load(t, s, newModel(), people(0, 2000)), people(1000, 2000))
	backup, restored := filepath.Join(t.TempDir(), "backup"), t.TempDir()
	check(t, s.Backup(t.Context(), backup))
	load(t, s, m, people(5000, 1))
	check(t, Restore(t.Context(), backup, restored))

	before := readFiles(t, restored)
	if err := Restore(t.Context(), backup, restored); err == nil || !maps.Equal(readFiles(t, restored), before) {
		t.Errorf("restoring over a database: %v", err)
	}
	copied := must(Open(restored, Options{MustExist: true}))(t)
	defer func() { check(t, copied.Close()) }()
	if commit := must(copied.Info())(t).Commit; commit != 3 {
		t.Errorf("the copy is of commit %d", commit)
	}
	requireLatest(t, copied, load(t, copied, m, people(9000, 5)))
	requireNoStrayPages(t, copied)
}

func TestACancelledBackupLeavesNoDatabase(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s, dir := openInMemory(t, 0), t.TempDir()
	if err := s.Backup(ctx, dir); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if _, err := Open(dir, Options{MustExist: true}); !errors.Is(err, ErrNotFound) {
		t.Fatal(err)
	}
	check(t, s.Backup(t.Context(), dir))
}

var writeFixture = flag.Bool("write-fixture", false, "make the fixture of the current format, if there is none")

// The fixture must never be made again: it stands for the databases in use.
func TestADatabaseOfFormat1Opens(t *testing.T) {
	const fixture = "testdata/format-1"
	quads := append(people(0, 600),
		rdf.Quad{Subject: rdf.Blank("b"), Predicate: iri("p", 0), Object: rdf.LangLiteral(strings.Repeat("é", 900), "fr"), Graph: iri("graph", 1)},
		rdf.Quad{Subject: rdf.Blank("b"), Predicate: rdfType, Object: iri("Class", 0), Graph: rdf.Blank("b0")})
	want := newModel()
	for _, q := range quads {
		want.quads[q] = true
	}
	want.meta["prefix/ex"] = "http://example.org/"
	if *writeFixture {
		s := openInMemory(t, 0)
		must(s.Write(t.Context(), func(txn *Txn) error {
			return errors.Join(txn.Load(sourceOf(quads, 100), nil), txn.SetMeta("prefix/ex", want.meta["prefix/ex"]))
		}))(t)
		check(t, s.Backup(t.Context(), fixture))
	}
	s := must(Open(writeFiles(t, readFiles(t, fixture)), Options{MustExist: true}))(t)
	defer func() { check(t, s.Close()) }()
	snapshot := s.Snapshot()
	defer snapshot.Close()
	verify(t, newWorkload(1, 1), snapshot, want, versionBook{})
	for id := tuple.ID(1); id < vocab.Count; id++ {
		if stored := must(snapshot.Lookup(rdf.Term(vocab.Term(id))))(t); stored != id {
			t.Errorf("%s has the fixed ID %d, but was stored as %d", vocab.Term(id), id, stored)
		}
	}
	requireLatest(t, s, load(t, s, want, people(590, 20)))
}
