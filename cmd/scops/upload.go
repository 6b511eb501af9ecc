package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"net/url"
	"os"

	"github.com/scops/scops"
	"github.com/scops/scops/rdf/rdfio"
)

// Load streams the files as they are, in one request, which the server makes
// one commit. If a file cannot be read the request breaks off, and nothing is loaded.
func (r *remote) Load(ctx context.Context, in input) (scops.Change, error) {
	c := call{method: http.MethodPost, route: "store", parameters: url.Values{"default": {""}}}
	if in.graph != "" {
		c.parameters = url.Values{"graph": {in.graph.Value()}}
	}
	if in.options.Format != "" {
		c.parameters.Set("format", string(in.options.Format))
	}
	if in.options.Mode == rdfio.Lenient {
		c.parameters.Set("lenient", "true")
	}
	body, pipe := io.Pipe()
	defer body.Close()
	u := upload{input: in, parts: multipart.NewWriter(pipe)}
	c.contentType, c.body = u.parts.FormDataContentType(), body
	go func() { pipe.CloseWithError(u.write(ctx)) }()
	return decode[scops.Change](ctx, r, c)
}

type upload struct {
	input
	parts       *multipart.Writer
	sent, total int64
}

func (u *upload) write(ctx context.Context) error {
	for _, path := range u.files {
		if info, err := os.Stat(path); err == nil {
			u.total += info.Size()
		}
	}
	for _, path := range u.files {
		if err := u.writeFile(path); err != nil {
			return err
		}
	}
	if u.generated != nil {
		format := cmp.Or(u.options.Format, rdfio.Turtle)
		part, err := u.newPart("lubm" + format.Extension())
		if err != nil {
			return err
		}
		if err := writeRDF(ctx, part, format, lubmPrefixes(), u.generated); err != nil {
			return err
		}
	}
	return u.parts.Close()
}

func (u *upload) newPart(path string) (io.Writer, error) {
	return u.parts.CreatePart(textproto.MIMEHeader{
		"Content-Disposition": {multipart.FileContentDisposition("file", path)},
		"Content-Location":    {cmp.Or(u.options.Base, rdfio.FileIRI(path))},
	})
}

func (u *upload) writeFile(path string) error {
	content := u.options.Stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		content = file
	}
	part, err := u.newPart(path)
	for err == nil {
		var n int64
		n, err = io.CopyN(part, content, 4<<20)
		u.sent += n
		u.options.OnProgress(u.sent, u.total)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
