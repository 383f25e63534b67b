package reference

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"
)

// shelf holds files by name. Each is made when first asked for, since most
// servers never are.
type shelf map[string]func() (*file, error)

// file is kept compressed, as Swagger UI's module has it and as nearly every client wants it.
type file struct {
	zipped []byte
	etag   string
}

func newFile(content []byte, err error) (*file, error) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, writeErr := w.Write(content)
	err = errors.Join(err, writeErr, w.Close())
	return newZippedFile(zipped.Bytes(), err)
}

func newZippedFile(zipped []byte, err error) (*file, error) {
	if err != nil {
		return nil, err
	}
	return &file{zipped, fmt.Sprintf(`W/"%.12x"`, sha256.Sum256(zipped))}, nil
}

func (f *file) plain() ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(f.zipped))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

// serve answers a route that has a {file} in its path.
func (s shelf) serve(e *core.RequestEvent) error {
	name := e.Request.PathValue("file")
	open, ok := s[name]
	if !ok {
		return e.NotFoundError("", nil)
	}
	f, err := open()
	if err != nil {
		return err
	}

	content, header := f.zipped, e.Response.Header()
	if strings.Contains(e.Request.Header.Get("Accept-Encoding"), "gzip") {
		header.Set("Content-Encoding", "gzip")
	} else if content, err = f.plain(); err != nil {
		return err
	}
	header.Add("Vary", "Accept-Encoding")
	header.Set("Content-Type", contentType(name))
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", f.etag)
	http.ServeContent(e.Response, e.Request, name, time.Time{}, bytes.NewReader(content))
	return nil
}

// contentType does without the mime package, whose table the machine can change.
func contentType(name string) string {
	switch path.Ext(name) {
	case ".js":
		return "text/javascript; charset=utf-8"
	case ".css":
		return "text/css; charset=utf-8"
	}
	return "application/json"
}
