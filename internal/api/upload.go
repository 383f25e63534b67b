package api

import (
	"errors"
	"net/http"

	"github.com/pocketbase/pocketbase/tools/filesystem"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/media"
)

// File hands an Upload route's file to use. It is gone when use returns.
func (r *Request) File(name string, use func(file *filesystem.File) error) error {
	const limit = media.MaxSize + maxBody
	tooLarge := &fault.Error{Code: fault.BodyTooLarge, Reason: "image"}

	in := r.Event.Request
	if in.ContentLength > limit {
		return tooLarge
	}
	body := in.Body
	if rereadable, ok := body.(*router.RereadableReadCloser); ok { // it would keep a copy in memory
		body = rereadable.ReadCloser
	}
	in.Body = http.MaxBytesReader(r.Event.Response, body, limit)

	err := in.ParseMultipartForm(media.InMemory)
	if in.MultipartForm != nil {
		defer func() { _ = in.MultipartForm.RemoveAll() }() // net/http tries again after the reply
	}
	switch {
	case isTooLarge(err):
		return tooLarge
	case errors.Is(err, http.ErrNotMultipart), err == nil && len(in.MultipartForm.File[name]) == 0:
		return fault.Broke(name, "required")
	case err != nil:
		return malformed("multipart")
	}

	file, err := filesystem.NewFileFromMultipart(in.MultipartForm.File[name][0])
	if err != nil {
		return err
	}
	return use(file)
}
