package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/dossier"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// Export gives the caller all that we hold on them.
func (s *Service) Export(ctx context.Context, id *session.Identity) (*dossier.Dossier, error) {
	u, err := asFreshOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		return u, s.Audit.Record(ctx, tx, audit.Entry{Action: audit.Exported, User: u.ID, Detail: "by its owner"})
	})
	if err != nil {
		return nil, err
	}
	return dossier.Of(s.App, u, s.Now()) // outside the transaction, so that a long trail holds up no write
}
