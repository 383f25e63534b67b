package security

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/media"
)

func export(r *api.Request) error {
	held, err := r.Accounts.Export(r.Context(), r.Identity)
	if err != nil {
		return err
	}
	for i, upload := range held.Uploads {
		held.Uploads[i].URL = r.URL(media.Image{ID: upload.ID, File: upload.File}.Path())
	}
	return reply(r, "exported", held, nil)
}
