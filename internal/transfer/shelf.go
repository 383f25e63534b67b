package transfer

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

// shelfFrom is about the number of rows at which their indexes outgrow the page cache.
const shelfFrom = 250_000

// shelf sets look-up indexes aside while a large import has the database to
// itself. Sorting once at the end costs far less than growing them at random.
// No unique index goes, so nothing wrong can be stored meanwhile.
type shelf struct {
	app     core.App
	indexes []string // those that may still be set aside
	holding bool
}

func (u *users) shelf(s *stage) (*shelf, error) {
	large, err := s.number("SELECT count(*) >= max(?, (SELECT count(*) FROM users)) FROM staged WHERE state = 'fresh'", shelfFrom)
	if large == 0 {
		return &shelf{}, err
	}
	return newUserShelf(u.app), nil
}

func newUserShelf(app core.App) *shelf {
	return &shelf{app: app, indexes: []string{"idx_users_id", "idx_users_email", "idx_users_phone", "idx_users_name", "idx_users_legacy"}}
}

func (h *shelf) setAside(s *stage) error {
	for _, name := range h.indexes {
		h.holding = true
		if err := s.exec("DROP INDEX IF EXISTS main." + name); err != nil {
			return err
		}
	}
	h.indexes = nil
	return nil
}

// putBack is final: whoever needed the indexes may come again.
func (h *shelf) putBack() error {
	h.indexes = nil
	if !h.holding {
		return nil
	}
	h.holding = false
	return user.RestoreIndexes(h.app)
}
