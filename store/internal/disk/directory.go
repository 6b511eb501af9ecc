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

const (
	lockName = "LOCK"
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

// create makes the directory, and its name durable. It syncs every ancestor
// that allows it, since an interrupted attempt may have made any of them.
func (d directory) create() error {
	if err := d.fs.MkdirAll(d.path, 0o755); err != nil {
		return err
	}
	for path := d.path; path != d.fs.PathDir(path); path = d.fs.PathDir(path) {
		err := d.sync(d.fs.PathDir(path))
		refused := errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) ||
			errors.Is(err, syscall.EINVAL) || errors.Is(err, syscall.EROFS)
		if err != nil && !refused {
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

// journals names the files that Pebble reads when it opens.
func (d directory) journals() string {
	names, _ := d.contents() // the caller is already reporting a failure
	names = slices.DeleteFunc(names, func(name string) bool {
		return !strings.HasPrefix(name, "MANIFEST-") && !strings.HasPrefix(name, "OPTIONS-") && !strings.HasSuffix(name, ".log")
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
