package media

import (
	"errors"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// caching lets a withdrawn image go within minutes. PocketBase's own header
// would let a proxy hand it out for a month.
const caching = "private, max-age=300"

// standing is what decides whether an image is served.
type standing struct {
	shown      bool // it is a live account's avatar, or a live account's upload that has not been one
	unstripped bool
}

func standingOf(app core.App, id string) (standing, error) {
	return store.First(app, func(row store.Row) (s standing, err error) {
		err = row.Scan(&s.shown, &s.unstripped)
		return s, err
	}, `SELECT EXISTS (SELECT 1 FROM users WHERE avatar = media.id AND deleted_at = '')
			OR EXISTS (SELECT 1 FROM users WHERE id = media.user AND deleted_at = '')
			AND NOT EXISTS (SELECT 1 FROM _former_avatars WHERE id = media.id),
		EXISTS (SELECT 1 FROM _unstripped WHERE id = media.id)
		FROM media WHERE id = ?`, id)
}

// guardDownload answers 404 for an image that was withdrawn. It goes by the
// file's place in storage, since a view may serve it under another name.
func (l *Library) guardDownload(e *core.FileDownloadRequestEvent) error {
	media, err := e.App.FindCachedCollectionByNameOrId(collection)
	if err != nil {
		return err
	}
	place, ours := strings.CutPrefix(e.ServedPath, media.BaseFilesPath()+"/")
	if !ours {
		return e.Next()
	}
	id, _, _ := strings.Cut(place, "/")

	s, err := standingOf(e.App, id)
	if err == nil && !s.shown {
		s.shown, err = pointedAt(e.App, id)
	}
	if err == nil && s.shown && s.unstripped {
		err = l.stripStored(id)
	}
	e.Response.Header().Set("Cache-Control", "no-store") // a restored account gets its photo back at once
	switch {
	case err != nil && !errors.Is(err, filesystem.ErrNotFound):
		return e.InternalServerError("", err)
	case err != nil, !s.shown:
		return e.NotFoundError("", err)
	}
	e.Response.Header().Set("Cache-Control", caching)
	return e.Next()
}

// pointedAt reports whether a developer's collection has a relation to an image.
func pointedAt(app core.App, id string) (bool, error) {
	return store.PointedAt(app, collection, id, avatarField)
}

// NoThumbnails is a middleware that stops PocketBase from making thumbnails of uploads. It would
// decode a whole image for anyone who asks, and a small file can hold a huge one.
func NoThumbnails(e *core.RequestEvent) error {
	if e.Request.URL.RawQuery != "" && e.Request.PathValue("filename") != "" {
		c, err := e.App.FindCachedCollectionByNameOrId(e.Request.PathValue("collection"))
		if err == nil && c.Name == collection {
			query := e.Request.URL.Query()
			query.Del("thumb")
			e.Request.URL.RawQuery = query.Encode()
		}
	}
	return e.Next()
}
