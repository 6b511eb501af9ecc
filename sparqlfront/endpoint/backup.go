package endpoint

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/scops/scops/sparqlfront"
)

// backup sends a backup as a tar archive. It changes nothing, but it takes disk
// space on the server, so it is for those who may write.
func (s *server) backup(c *call) error {
	if err := c.body.skip(); err != nil {
		return err
	}
	if err := c.admit(s.reads, sparqlfront.Options{}); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "scops-backup-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	dir := filepath.Join(scratch, "backup")
	if err := s.service.Backup(c.context(), dir); err != nil {
		return err
	}
	c.setType("application/x-tar")
	c.Header().Set("Content-Disposition", `attachment; filename="scops-backup.tar"`)
	c.acceptsGzip = false // the tables are packed already
	archive := tar.NewWriter(c)
	if err := archive.AddFS(os.DirFS(dir)); err != nil {
		return err
	}
	return archive.Close()
}

// Unpack writes the answer of /backup to a directory, which must be missing or
// empty, and syncs it. If it fails it leaves the directory empty.
func Unpack(r io.Reader, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 0 {
		return errors.Join(err, fmt.Errorf("%s is not an empty directory", dir))
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	if err := unpack(tar.NewReader(r), root); err != nil {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			_ = root.RemoveAll(entry.Name())
		}
		return fmt.Errorf("unpacking the backup into %s: %w", dir, err)
	}
	return nil
}

func unpack(archive *tar.Reader, root *os.Root) error {
	directories := []string{"."}
	for {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF):
			syncDirectories(root, directories)
			return nil
		case err != nil:
		case header.Typeflag == tar.TypeDir:
			directories = append(directories, header.Name)
			err = root.MkdirAll(header.Name, 0o755)
		case header.Typeflag == tar.TypeReg:
			err = unpackFile(archive, root, header.Name)
		default:
			err = fmt.Errorf("%q is neither a file nor a directory", header.Name)
		}
		if err != nil {
			return err
		}
	}
}

func unpackFile(content io.Reader, root *os.Root, name string) error {
	file, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Sync(), file.Close())
}

// syncDirectories does what it can: not every system can sync a directory.
func syncDirectories(root *os.Root, names []string) {
	for _, name := range names {
		if directory, err := root.Open(name); err == nil {
			_ = directory.Sync()
			_ = directory.Close()
		}
	}
}
