package mobile

import (
	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/api"
)

func upload(r *api.Request) error {
	return r.File("file", func(file *filesystem.File) error {
		image, err := r.Media.Save(r.Context(), r.Identity, file)
		if err != nil {
			return err
		}
		return Reply(r, "uploaded", struct {
			ID  string `json:"id"`
			URL string `json:"url"`
		}{image.ID, r.URL(image.Path())})
	})
}
