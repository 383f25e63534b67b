package transfer

import (
	"context"
	"errors"

	"github.com/pocketbase/pocketbase/core"
)

// SetIndexesAside does what a large import does once it finds itself alone.
func SetIndexesAside(ctx context.Context, app core.App) (putBack func() error, err error) {
	s, err := openStage(ctx, app, []string{"unused"})
	if err != nil {
		return nil, err
	}
	h := newUserShelf(app)
	return h.putBack, errors.Join(h.setAside(s), s.close())
}
