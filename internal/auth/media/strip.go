package media

import (
	"errors"
	"io"
	"os"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/auth/media/metadata"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	// InMemory is the size above which an image waits its turn in a temporary file.
	InMemory = 256 << 10

	// strippers is how many images are worked on at once. Each is in memory twice.
	strippers = 2
)

// stripOnSave takes the metadata out of a new file, whether it comes from an
// API, the dashboard or a developer's code.
func (l *Library) stripOnSave(e *core.RecordEvent) error {
	for _, file := range e.Record.GetUnsavedFiles(fileField) {
		sent := *file
		defer func() { *file = sent }() // a failed save may be tried again
		discard, err := l.strip(file)
		if err != nil {
			return err
		}
		defer discard()
	}
	return e.Next()
}

// strip points file at a copy without metadata, which lasts until discard is called.
func (l *Library) strip(file *filesystem.File) (discard func(), err error) {
	l.stripping <- struct{}{}
	defer func() { <-l.stripping }()

	source, err := file.Reader.Open()
	if err != nil {
		return nil, err
	}
	content := make([]byte, file.Size)
	_, err = io.ReadFull(source, content)
	if err := errors.Join(err, source.Close()); err != nil {
		return nil, err
	}
	content = metadata.Strip(content)
	if file.Size = int64(len(content)); cap(content) <= InMemory {
		file.Reader = &filesystem.BytesReader{Bytes: content}
		return func() {}, nil
	}

	spill, err := os.CreateTemp("", "miftah-image-")
	if err != nil {
		return nil, err
	}
	discard = func() { _ = os.Remove(spill.Name()) } // the system clears its temporary files too
	_, err = spill.Write(content)
	if err := errors.Join(err, spill.Close()); err != nil {
		discard()
		return nil, err
	}
	file.Reader = &filesystem.PathReader{Path: spill.Name()}
	return discard, nil
}

// stripStored rewrites, at the same URL, an image that _unstripped lists as
// having been stored with its metadata.
func (l *Library) stripStored(id string) error {
	l.rewriting.Lock()
	defer l.rewriting.Unlock()

	name, err := store.First(l.app, store.Column[string], "SELECT file FROM _unstripped JOIN media USING (id) WHERE id = ?", id)
	if name == "" {
		return err
	}
	media, err := l.app.FindCachedCollectionByNameOrId(collection)
	if err != nil {
		return err
	}
	files, err := l.app.NewFilesystem()
	if err != nil {
		return err
	}
	defer func() { _ = files.Close() }() // the upload has reported its own failure

	key := media.BaseFilesPath() + "/" + id + "/" + name
	file, err := files.GetReuploadableFile(key, true)
	if err != nil {
		return err
	}
	discard, err := l.strip(file)
	if err != nil {
		return err
	}
	defer discard()
	if err := files.UploadFile(file, key); err != nil {
		return err
	}
	return store.Exec(l.app, "DELETE FROM _unstripped WHERE id = ?", id)
}
