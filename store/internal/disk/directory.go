package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// Format is the version of everything in the directory.
const Format = 1

const (
	// The label says whose directory this is, before Pebble is let near it.
	labelName = "FORMAT"
	labelText = "scops database\nformat %d\ncommit %d\n"
	draftName = labelName + ".new"
	lockName  = "LOCK"
	// stagingName is the folder for the files of a write in progress.
	stagingName = "staging"
)

// A directory is the folder of one database.
type directory struct {
	fs   vfs.FS
	path string
}

// locate spells the path one way, since locks within a process go by name.
func locate(files vfs.FS, path string) directory {
	if files == vfs.Default {
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path = resolved
		}
	}
	return directory{files, path}
}

func (d directory) join(name string) string { return d.fs.PathJoin(d.path, name) }

// contents lists the directory, but for what an empty one may hold.
func (d directory) contents() ([]string, error) {
	names, err := d.fs.List(d.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return name == lockName || name == draftName || name == "lost+found" || name == ".DS_Store"
	}), err
}

// readLabel returns the last commit that the label vouches for. It changes
// nothing, and returns ErrNotFound for a missing or empty directory.
func (d directory) readLabel() (commit uint64, err error) {
	names, err := d.contents()
	switch {
	case err != nil:
		return 0, err
	case len(names) == 0:
		return 0, fmt.Errorf("%s: %w", d.path, ErrNotFound)
	case !slices.Contains(names, labelName):
		return 0, fmt.Errorf("%s: %w: it is not empty and has no %s file", d.path, ErrFormat, labelName)
	}
	file, err := d.fs.Open(d.join(labelName))
	if err != nil {
		return 0, err
	}
	text, err := io.ReadAll(io.LimitReader(file, 256))
	if err = errors.Join(err, file.Close()); err != nil {
		return 0, err
	}
	var format int
	_, err = fmt.Sscanf(string(text), labelText, &format, &commit)
	switch {
	case format > Format:
		return 0, fmt.Errorf("%s: %w: it has format %d and this version reads format %d; upgrade scops",
			d.path, ErrFormat, format, Format)
	case err != nil || format != Format:
		return 0, fmt.Errorf("%s: %w: its %s file is damaged or another program's", d.path, ErrFormat, labelName)
	}
	return commit, nil
}

// writeLabel replaces the label atomically.
func (d directory) writeLabel(commit uint64) error {
	file, err := d.fs.Create(d.join(draftName), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, labelText, Format, commit)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := d.fs.Rename(d.join(draftName), d.join(labelName)); err != nil {
		return err
	}
	return d.sync(d.path)
}

// create makes the directory, and its name durable.
func (d directory) create() error {
	existing := d.path
	for existing != d.fs.PathDir(existing) {
		if _, err := d.fs.Stat(existing); err == nil {
			break
		}
		existing = d.fs.PathDir(existing)
	}
	if err := d.fs.MkdirAll(d.path, 0o755); err != nil {
		return err
	}
	for path := d.path; path != existing; path = d.fs.PathDir(path) {
		if err := d.sync(d.fs.PathDir(path)); err != nil {
			return err
		}
	}
	return nil
}

func (d directory) sync(path string) error {
	dir, err := d.fs.OpenDir(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// lock excludes other users of the directory. A reader does without if it may
// not create the lock, as on a read-only volume.
func (d directory) lock(readOnly bool) (io.Closer, error) {
	lock, err := d.fs.Lock(d.join(lockName))
	var unopened *fs.PathError
	switch {
	case err == nil:
		return lock, nil
	case !errors.As(err, &unopened) && isContention(err):
		return nil, fmt.Errorf("%s: %w", d.path, ErrLocked)
	case readOnly && (errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)):
		return io.NopCloser(nil), nil
	}
	return nil, fmt.Errorf("locking %s: %w", d.path, err)
}

func isContention(err error) bool {
	const windowsSharingViolation = syscall.Errno(32)
	return errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.EACCES) ||
		runtime.GOOS == "windows" && errors.Is(err, windowsSharingViolation) ||
		strings.Contains(err.Error(), "lock held by current process")
}

// journals names the files that say what the database holds.
func (d directory) journals() string {
	names, _ := d.contents() // the caller is already reporting a failure
	names = slices.DeleteFunc(names, func(name string) bool {
		return !strings.HasPrefix(name, "MANIFEST-") && !strings.HasSuffix(name, ".log")
	})
	if len(names) == 0 {
		return "the manifest, which is missing"
	}
	slices.Sort(names)
	return strings.Join(names, ", ")
}

// size adds up the files in the directory, but for those of a write in progress.
func (d directory) size() (bytes int64) {
	names, _ := d.contents() // a figure for display: what cannot be read counts as nothing
	for _, name := range names {
		if info, err := d.fs.Stat(d.join(name)); err == nil && !info.IsDir() {
			bytes += info.Size()
		}
	}
	return bytes
}
