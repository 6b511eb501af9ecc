package disk

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/zeebo/xxh3"
)

// Format is the version of everything in the directory.
const Format = 1

const (
	labelName = "FORMAT"
	draftName = labelName + ".new"
	labelText = "scops database\nformat %d\ncommit %d\nmanifest %s %x\n"
	unsealed  = "-"
)

// A label says whose directory this is, before Pebble is let near it.
//
// It also says how the database was last closed. Pebble takes damage near the
// end of a log or manifest for a crash, opens an older state, and deletes the
// tables that this does not use. The label lets that be told from a crash.
type label struct {
	// commit is known to be durable; 0 means that creation has not finished.
	commit uint64
	// manifest had this checksum at the end. Pebble starts another before it
	// changes anything.
	manifest string
	checksum uint64
}

// readLabel changes nothing, and returns ErrNotFound for a missing or empty directory.
func (d directory) readLabel() (l label, err error) {
	names, err := d.contents()
	switch {
	case err != nil:
		return l, err
	case len(names) == 0:
		return l, fmt.Errorf("%s: %w", d.path, ErrNotFound)
	case !slices.Contains(names, labelName):
		return l, fmt.Errorf("%s: %w: it is not empty and has no %s file", d.path, ErrFormat, labelName)
	}
	file, err := d.fs.Open(d.join(labelName))
	if err != nil {
		return l, err
	}
	text, err := io.ReadAll(io.LimitReader(file, 256))
	if err = errors.Join(err, file.Close()); err != nil {
		return l, err
	}
	var format int
	_, err = fmt.Sscanf(string(text), labelText, &format, &l.commit, &l.manifest, &l.checksum)
	switch {
	case format > Format:
		return l, fmt.Errorf("%s: %w: its %s file has format %d and this version reads format %d; upgrade scops",
			d.path, ErrFormat, labelName, format, Format)
	case err != nil || format != Format:
		return l, fmt.Errorf("%s: %w: its %s file is damaged or another program's", d.path, ErrFormat, labelName)
	}
	return l, nil
}

// writeLabel replaces the label atomically.
func (d directory) writeLabel(l label) error {
	file, err := d.fs.Create(d.join(draftName), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, labelText, Format, l.commit, l.manifest, l.checksum)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := d.fs.Rename(d.join(draftName), d.join(labelName)); err != nil {
		return err
	}
	return d.sync(d.path)
}

// seal returns the label for the directory as it is, with Pebble closed.
func (d directory) seal(commit uint64) (label, error) {
	names, err := d.contents()
	if err != nil {
		return label{}, err
	}
	// The greatest marker names the manifest in use: marker.manifest.000002.MANIFEST-000007.
	marker := ""
	for _, name := range names {
		if strings.HasPrefix(name, "marker.manifest.") && (len(name) > len(marker) || len(name) == len(marker) && name > marker) {
			marker = name
		}
	}
	if marker == "" {
		return label{commit: commit, manifest: unsealed}, nil
	}
	manifest := marker[strings.LastIndexByte(marker, '.')+1:]
	file, err := d.fs.Open(d.join(manifest))
	if err != nil {
		return label{}, err
	}
	hash := xxh3.New()
	_, err = io.Copy(hash, file)
	return label{commit, manifest, hash.Sum64()}, errors.Join(err, file.Close())
}

// checkManifest refuses a manifest that has changed since it was sealed.
func (db *DB) checkManifest() error {
	if db.label.manifest == unsealed {
		return nil
	}
	now, err := db.dir.seal(db.label.commit)
	if err != nil {
		return db.openError(err)
	}
	if now.manifest == db.label.manifest && now != db.label {
		return db.Damaged(fmt.Sprintf("%s does not have the checksum that %s gives", now.manifest, labelName))
	}
	return nil
}

// CheckLabel refuses a database whose last commit is not the last one made.
func (db *DB) CheckLabel(commit uint64) error {
	if commit < db.label.commit {
		return db.Damaged(fmt.Sprintf("%s says that commit %d was made, but the last one found is %d: the fault is in %s",
			labelName, db.label.commit, commit, db.dir.journals()))
	}
	if commit == 0 && db.config.ReadOnly {
		return fmt.Errorf("%s: %w", db.dir.path, ErrNotFound)
	}
	return nil
}

// Label records that a commit is durable.
func (db *DB) Label(commit uint64) error {
	l := label{commit: commit, manifest: unsealed}
	if err := db.dir.writeLabel(l); err != nil {
		return fmt.Errorf("writing to %s: %w", db.dir.path, err)
	}
	db.label = l
	return nil
}
