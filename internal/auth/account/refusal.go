package account

import (
	"context"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// auditRefusal records a sign-in that the caller's credentials or account made fail.
func (s *Service) auditRefusal(ctx context.Context, userID string, id user.Identifier, err error) {
	f := fault.As(err)
	if f == nil || !slices.Contains([]fault.Code{
		fault.InvalidCredentials, fault.CodeInvalid, fault.TooManyLogins, fault.Rejected,
		fault.AccountPending, fault.AccountDisabled, fault.AccountBanned,
	}, f.Code) {
		return
	}
	detail := string(f.Code)

	// People type passwords into the wrong box, so only what is surely a name is kept.
	_, domain, _ := strings.Cut(id.Value, "@")
	if userID != "" || strings.Contains(domain, ".") || phone.Textable(id.Value) {
		detail += " for " + id.Value
	}
	s.Audit.Failure(ctx, userID, detail)
}

// auditCodeRefusal is auditRefusal for a code, about the account that it would have opened.
func (s *Service) auditCodeRefusal(ctx context.Context, t Target, err error) {
	if err == nil {
		return
	}
	var userID string
	if c, _ := claimsOn(s.App, t.ID, t.Class); c.owner() != nil { // the entry is worth having without one
		userID = c.owner().ID
	}
	s.auditRefusal(ctx, userID, t.ID, err)
}
