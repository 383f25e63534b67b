package media

import (
	"regexp"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// imageURL finds the id in an Image's path, behind any host and prefix.
var imageURL = regexp.MustCompile(`(?:^|/)files/` + collection + `/([^/]+)/`)

// Owner names who uploaded an image, or is empty if there is no such image.
func Owner(app core.App, id string) (string, error) {
	return store.First(app, store.Column[string], "SELECT user FROM media WHERE id = ?", id)
}

// Choose gives the avatar that an account has after it asks for one of its
// uploads, by id or by URL. The URL of a former avatar changes nothing: it
// comes from an old copy of the profile, and must not bring a removed photo back.
func Choose(app core.App, u *user.User, asked string) (string, error) {
	id := asked
	if found := imageURL.FindStringSubmatch(asked); found != nil {
		id = found[1]
	}
	if id == "" || id == u.Avatar {
		return u.Avatar, nil
	}
	owner, err := Owner(app, id)
	switch {
	case err != nil:
		return "", err
	case owner != u.ID:
		return "", fault.Broke(user.FieldAvatar, "own_upload")
	case id == asked:
		return id, nil
	}
	if former, err := store.First(app, store.Column[bool], "SELECT TRUE FROM _former_avatars WHERE id = ?", id); former || err != nil {
		return u.Avatar, err
	}
	return id, nil
}
