// Package media stores the images that users upload, without their metadata,
// and serves them for as long as they are wanted.
package media

import (
	"context"
	"errors"
	"image"
	"io"
	"sync"
	"time"

	// The formats that an upload may have.
	_ "image/gif"
	_ "image/jpeg"
	_ "image/png"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/filesystem"
	"github.com/pocketbase/pocketbase/tools/types"
	_ "golang.org/x/image/webp" // likewise

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
)

const (
	// MaxSize is the largest image, in bytes.
	MaxSize = 15 << 20

	// UploadsPerDay keeps one account from filling the disk.
	UploadsPerDay = 50

	// maxPixels admits a 108-megapixel phone photo.
	maxPixels = 120_000_000

	collection  = "media"
	fileField   = "file"
	avatarField = user.Collection + "." + user.FieldAvatar
)

// Image is a stored upload.
type Image struct {
	ID   string
	File string
}

// Path is where the image is served.
func (i Image) Path() string { return "/api/files/" + collection + "/" + i.ID + "/" + i.File }

// Library is the store of uploads.
type Library struct {
	app      core.App
	sessions *session.Service
	now      func() time.Time
	ttl      time.Duration // of an unused upload; 0 keeps it

	stripping chan struct{} // has a slot for each of the strippers
	rewriting sync.Mutex    // held while a stored file is replaced

	byAccount *limit.Limiter // counts images
	byAddress *limit.Limiter // counts MiB, since accounts cost nothing to make
}

// New builds the library, and binds it to every save and download of an image.
func New(app core.App, cfg *config.Config, sessions *session.Service, now func() time.Time) *Library {
	const day = 24 * time.Hour
	l := &Library{
		app: app, sessions: sessions, now: now, ttl: cfg.UploadTTL, stripping: make(chan struct{}, strippers),
		byAccount: limit.If(cfg.RateLimits, UploadsPerDay, day, now),
		byAddress: limit.If(cfg.RateLimits, cfg.UploadMiBPerAddress, day, now),
	}
	app.OnRecordCreateExecute(collection).BindFunc(l.stripOnSave)
	app.OnRecordUpdateExecute(collection).BindFunc(l.stripOnSave)
	app.OnFileDownloadRequest().BindFunc(l.guardDownload)
	return l
}

// Save stores the caller's image, judged by its content and not by its name.
func (l *Library) Save(ctx context.Context, id *session.Identity, file *filesystem.File) (Image, error) {
	format, err := formatOf(file)
	if err != nil {
		return Image{}, err
	}
	if _, err := l.sessions.Confirm(l.app, id); err != nil { // the upload may have taken minutes
		return Image{}, err
	}
	if err := l.spend(ctx, id.User.ID, file.Size); err != nil {
		return Image{}, err
	}
	media, err := l.app.FindCachedCollectionByNameOrId(collection)
	if err != nil {
		return Image{}, err
	}

	file.Name = "image_" + core.GenerateDefaultRandomId() + "." + format
	file.OriginalName = file.Name
	record := core.NewRecord(media)
	record.Set("user", id.User.ID)
	record.Set(fileField, file)
	created, _ := types.ParseDateTime(l.now()) // a time.Time always converts
	record.SetRaw("created", created)
	if err := l.app.SaveWithContext(context.WithoutCancel(ctx), record); err != nil {
		return Image{}, err
	}
	return Image{ID: record.Id, File: file.Name}, nil
}

func (l *Library) spend(ctx context.Context, userID string, size int64) error {
	if wait, ok := l.byAccount.Take(userID); !ok {
		return fault.Wait(fault.RateLimited, wait)
	}
	begunMiB := int((size + 1<<20 - 1) >> 20)
	if wait, ok := l.byAddress.TakeMany(audit.CallerOf(ctx).Network(), begunMiB); !ok {
		l.byAccount.Refund(userID)
		return fault.Wait(fault.RateLimited, wait)
	}
	return nil
}

func formatOf(file *filesystem.File) (format string, err error) {
	if file.Size > MaxSize {
		return "", &fault.Error{Code: fault.BodyTooLarge, Reason: "image"}
	}
	content, err := file.Reader.Open()
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, content.Close()) }()

	size, format, decodeErr := image.DecodeConfig(io.LimitReader(content, MaxSize))
	switch {
	case decodeErr != nil, format != "jpeg" && format != "png" && format != "webp" && format != "gif":
		return "", fault.Broke(fileField, "image")
	case int64(size.Width)*int64(size.Height) > maxPixels:
		return "", fault.Broke(fileField, "pixels")
	}
	return format, nil
}
