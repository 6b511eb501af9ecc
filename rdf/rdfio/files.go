package rdfio

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/decode"
	"github.com/scops/scops/rdf/internal/parse"
)

const stdinPath = "-"

// Files returns a source of the documents that [List] finds for the paths.
func Files(paths []string, o Options) rdf.Source {
	return func(ctx context.Context, emit func(*rdf.Batch) error) error {
		files, err := List(paths, nil)
		if err != nil {
			return err
		}
		inputs := make([]input, len(files))
		total, known := int64(0), true
		for i, path := range files {
			size, regular := int64(0), false
			if info, err := os.Stat(path); err == nil && path != stdinPath {
				size, regular = info.Size(), info.Mode().IsRegular()
			}
			inputs[i] = o.fileInput(path, regular)
			total, known = total+size, known && regular
		}
		if !known {
			total = 0
		}
		return o.run(ctx, inputs, total, emit)
	}
}

func (o *Options) fileInput(path string, regular bool) input {
	in := input{name: path, base: FileIRI(path)}
	open := func() (io.ReadCloser, error) { return os.Open(path) }
	if path == stdinPath {
		in = input{name: "<stdin>", base: "file:///dev/stdin"}
		open = func() (io.ReadCloser, error) {
			if o.Stdin != nil {
				return io.NopCloser(o.Stdin), nil
			}
			return io.NopCloser(os.Stdin), nil
		}
	}
	in.open = func(ctx context.Context) (io.ReadCloser, error) {
		if regular {
			return open()
		}
		return interruptible(ctx, open), nil
	}
	return in
}

// interruptible reads a terminal or a pipe, which can block for ever, on a
// goroutine that cancellation leaves behind. That ends when its read does.
func interruptible(ctx context.Context, open func() (io.ReadCloser, error)) io.ReadCloser {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		in, err := open()
		if err == nil {
			defer in.Close()
			// Hiding the file's WriteTo makes the copy use the larger buffer.
			_, err = io.CopyBuffer(w, struct{ io.Reader }{in}, make([]byte, 256<<10))
		}
		w.CloseWithError(err)
	}()
	return r
}

// FileIRI returns the file: IRI of a path, which is the default base of a file.
func FileIRI(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	// A Windows path starts with its drive.
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// List returns the files that paths stand for, each once. A file, or "-" for
// standard input, stands for itself. A directory stands for the RDF files in and
// below it, in the order of their names: those with an RDF extension, and those
// with .xml, .json, .txt or none whose content is RDF. Ignored, if not nil, is
// told the others, but for hidden ones. A directory without RDF is an error.
func List(paths []string, ignored func(path string)) ([]string, error) {
	l := lister{ignored: ignored, seen: map[string]bool{}}
	for _, path := range paths {
		if path == stdinPath {
			l.add(path, path)
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		before := l.found
		if !info.IsDir() {
			l.add(path, resolved(path))
		} else if err := l.walk(path, nil); err != nil {
			return nil, err
		}
		if l.found == before {
			return nil, fmt.Errorf("%s: there is no RDF file in this directory (.nt, .nq, .ttl, .n3, .trig, .rdf, .owl, .jsonld)", path)
		}
	}
	return l.files, nil
}

type lister struct {
	ignored func(string)
	files   []string
	found   int // repeats included
	seen    map[string]bool
}

// add leaves out a file met before, whose blank nodes would be doubled.
func (l *lister) add(path, identity string) {
	if l.found++; !l.seen[identity] {
		l.seen[identity] = true
		l.files = append(l.files, path)
	}
}

func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return FileIRI(path)
}

// walk follows symbolic links, except those to a directory that it is in.
func (l *lister) walk(dir string, above []string) error {
	self := resolved(dir)
	if slices.Contains(above, self) {
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		info, err := os.Stat(path)
		switch {
		case err == nil && info.IsDir():
			if err := l.walk(path, append(above, self)); err != nil {
				return err
			}
		case holdsRDF(path, info):
			l.add(path, resolved(path))
		case l.ignored != nil:
			l.ignored(path)
		}
	}
	return nil
}

// holdsRDF judges a file in a directory. Info is nil for a broken link, which
// counts if its name says RDF: reading it will then report the error.
func holdsRDF(path string, info fs.FileInfo) bool {
	switch extension(path) {
	case "", ".txt", ".xml", ".json":
		return info != nil && info.Mode().IsRegular() && contentIsRDF(path)
	}
	_, named := FormatOfFile(path)
	return named && (info == nil || info.Mode().IsRegular())
}

func contentIsRDF(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	text, err := decode.Open(context.Background(), file)
	if err != nil {
		return false
	}
	head, err := peekHead(bufio.NewReaderSize(text, headSize))
	return err == nil && head.looksLikeRDF(new(Options).document(path, FileIRI(path), new(parse.Pool)))
}
