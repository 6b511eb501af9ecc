package endpoint

import (
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

// reportedSkips is how many of the lines that a lenient load skips are listed.
const reportedSkips = 20

// An upload is the content of a request to /store: one document, or several as
// multipart/form-data.
type upload struct {
	content  io.Reader
	boundary string // if it has parts
	options  rdfio.Options

	prefixes map[string]string
	skips    []string
	skipped  int
}

func (s *server) newUpload(c *call) (_ *upload, err error) {
	u := &upload{prefixes: map[string]string{}}
	u.options = rdfio.Options{
		Limits:   s.service.Config().Documents,
		Fetch:    s.service.Fetch,
		OnPrefix: func(name, namespace string) { u.prefixes[name] = namespace },
		OnSkip:   u.skip,
	}
	if u.options.Base, err = c.params.iri("base"); err != nil {
		return nil, err
	}
	lenient, err := c.params.flag("lenient")
	if err != nil {
		return nil, err
	}
	if lenient {
		u.options.Mode = rdfio.Lenient
	}
	if err := u.settleFormat(c.params.first("format"), c.request.Header.Get("Content-Type")); err != nil {
		return nil, err
	}
	u.content, err = c.content(s.config.MaxUpload, "--max-upload")
	return u, err
}

func (u *upload) settleFormat(name, header string) (err error) {
	mediaType, parameters := contentType(header)
	if mediaType == "multipart/form-data" {
		if u.boundary = parameters["boundary"]; u.boundary == "" {
			return refuse(http.StatusBadRequest, "the Content-Type multipart/form-data lacks its boundary")
		}
	}
	if name != "" {
		if u.options.Format, err = rdfio.ParseFormat(name); err != nil {
			return refuse(http.StatusBadRequest, "%v", err)
		}
		return nil
	}
	switch mediaType {
	case "", "multipart/form-data", formType, "text/plain", "application/octet-stream",
		"application/gzip", "application/x-gzip", "application/zstd", "application/x-bzip2", "application/x-xz":
		return nil // these say nothing of the syntax, which the content will tell
	}
	var known bool
	if u.options.Format, known = rdfio.FormatOfMediaType(mediaType); !known {
		return refuse(http.StatusUnsupportedMediaType, "%q is no RDF format; send %s", mediaType, listFormats(offersOf(rdfio.Formats()...)))
	}
	return nil
}

// read is the upload as an rdf.Source.
func (u *upload) read(ctx context.Context, emit func(*rdf.Batch) error) error {
	if u.boundary == "" {
		return rdfio.Read(u.content, "", u.options)(ctx, emit)
	}
	// A multipart.Reader reports content that ends within a part's headers as
	// it does the closing boundary, so it never gets to see the plain end.
	parts := multipart.NewReader(io.MultiReader(u.content, strings.NewReader("\r\n"), unexpectedEnd{}), u.boundary)
	for {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, u.content)
			return err
		}
		if err != nil {
			return malformedParts(err)
		}
		if err := u.readPart(ctx, part, emit); err != nil {
			return err
		}
	}
}

func (u *upload) readPart(ctx context.Context, part *multipart.Part, emit func(*rdf.Batch) error) error {
	o := u.options
	// Browsers guess a file's type, so its name is the better witness.
	if _, byName := rdfio.FormatOfFile(part.FileName()); o.Format == "" && !byName {
		o.Format, _ = rdfio.FormatOfMediaType(part.Header.Get("Content-Type"))
	}
	if base := part.Header.Get("Content-Location"); base != "" {
		if err := rdf.CheckIRI(base); err != nil {
			return refuse(http.StatusBadRequest, "Content-Location of %q: %v", part.FileName(), err)
		}
		o.Base = base
	}
	return rdfio.Read(partReader{part}, part.FileName(), o)(ctx, emit)
}

type unexpectedEnd struct{}

func (unexpectedEnd) Read([]byte) (int, error) { return 0, io.ErrUnexpectedEOF }

// A partReader blames the client for a part that breaks off.
type partReader struct{ part io.Reader }

func (r partReader) Read(p []byte) (int, error) {
	n, err := r.part.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = malformedParts(err)
	}
	return n, err
}

func malformedParts(err error) error {
	if _, known := errors.AsType[*problem](err); known {
		return err
	}
	return refuse(http.StatusBadRequest, "the multipart content is malformed or incomplete: %v", err)
}

func (u *upload) skip(fault *rdf.SyntaxError) {
	if u.skipped++; u.skipped <= reportedSkips {
		place := rdf.SyntaxError{File: fault.File, Line: fault.Line, Column: fault.Column, Message: fault.Message}
		u.skips = append(u.skips, "skipped "+place.Error())
	}
}

func (u *upload) warnings() []string {
	if u.skipped == 0 {
		return nil
	}
	return append(u.skips, fmt.Sprintf("bad lines skipped in all: %d", u.skipped))
}
